// An RP2350 from rp2350js, with the repairs that the firmware needs, and a loop that counts where the time goes.
import { RP2350, conditionPassed } from "rp2350js";

const CLOCK_HZ = 150e6;
const CYCLE_NS = 1e9 / CLOCK_HZ;
const BUSY_STRIDE = 40; // cycles between two looks at the peripherals
const IDLE_STRIDE = 300;
// MicroPython's sleep spins here, so the rig has the firmware raise a spare pin while it sleeps. Most of that is skipped.
const SLEEP_PIN = 22;
const ROM_BYTES = 0x8000;
const STUBS_AT = 0x7f00; // where the flash routines are said to be
const FLASH_ROUTINES = ["RE", "RP", "IF", "EX", "FC", "CX"];
const ERASE_NS = 45e6; // typical, for a sector and for a page
const PAGE_NS = 0.7e6;
const [SIO_IN, SIO_OUT, SIO_OE] = [0x04, 0x10, 0x30];
const [PUT, SET, CLEAR, TOGGLE] = [0, 8, 16, 24];

export class Chip {
  constructor(flash, spent, onReset) {
    const rp = (this.rp = new RP2350({ coreArch: "arm" }));
    rp.logger = { debug() {}, info() {}, warn() {}, error() {} };
    rp.clkSys = rp.clkPeri = CLOCK_HZ;
    rp.flash.set(flash);
    rp.reset();
    rp.watchdog.timer.frequency = 1e6; // it ticks at the RP2040's 2 MHz
    rp.watchdog.onWatchdogTrigger = onReset;
    rp.peripherals[0x400f0].state = (Math.random() * 2 ** 32) >>> 0 || 1; // or every boot would have one id
    rp.peripherals[0x400e8].readUint32 = () => (Math.random() * 2 ** 32) >>> 0;
    rp.dma.channels.forEach(keepByteSwap);
    this.spent = spent;
    this.stalledCycles = 0;
    this.lookUp = rp.readUint16(0x16) & ~1;
  }

  run(durationNs) {
    const { rp, spent } = this;
    const [core, other] = rp.core;
    for (const end = rp.clock.nanos + durationNs; rp.clock.nanos < end; ) {
      let cycles = 0;
      if (this.stalledCycles > 0) {
        this.stalledCycles -= cycles = IDLE_STRIDE;
        spent.flash += cycles;
      } else if (core.waiting) {
        spent.asleep += cycles = IDLE_STRIDE;
      } else {
        while (cycles < BUSY_STRIDE && !core.waiting) cycles += this.instruction(core);
        if (rp.sio.getPinValue(SLEEP_PIN)) spent.asleep += cycles += IDLE_STRIDE / 2;
        else spent.busy += cycles;
      }
      rp.currentCore = 1; // it only waits in the boot ROM
      for (let count = 0; count < 8 && !other.waiting; count++) other.executeInstruction();
      rp.currentCore = 0;
      for (const block of rp.pio) if (!block.stopped) stepPio(block, cycles);
      rp.clock.tick(cycles * CYCLE_NS);
    }
  }

  instruction(core) {
    const pc = core.regs.pc & ~1;
    if (pc < ROM_BYTES) return this.romCall(core, pc) || core.executeInstruction();
    const first = this.rp.readUint16(pc);
    if ((first & 0xfd00) !== 0xec00) return core.executeInstruction();
    const second = this.rp.readUint16(pc + 2);
    if (second & 0x0f00) return core.executeInstruction();
    return gpioInstruction(this.rp, core, first, second);
  }

  // The emulator cannot write flash, so the boot ROM's routines for it are replaced.
  romCall(core, pc) {
    const r = core.regs.r;
    if (pc === this.lookUp) {
      const index = FLASH_ROUTINES.indexOf(String.fromCharCode(r[0] & 0xff, r[0] >> 8));
      if (index < 0) return 0;
      r[0] = STUBS_AT + 2 * index + 1;
    } else if (pc < STUBS_AT || pc >= STUBS_AT + 2 * FLASH_ROUTINES.length) {
      return 0;
    } else if (pc === STUBS_AT) {
      this.rp.flash.fill(0xff, r[0], r[0] + r[1]);
      this.stalledCycles += ((r[1] / 4096) * ERASE_NS) / CYCLE_NS;
      this.spent.erases += r[1] / 4096;
    } else if (pc === STUBS_AT + 2) {
      for (let at = 0; at < r[2]; at++) this.rp.flash[r[0] + at] &= this.rp.readUint8(r[1] + at);
      this.stalledCycles += ((r[2] / 256) * PAGE_NS) / CYCLE_NS;
    }
    core.regs.pc = r[14] & ~1;
    return BUSY_STRIDE;
  }
}

// Only the cycles on which a state machine's divided clock ticks.
function stepPio(block, cycles) {
  for (const machine of block.machines) {
    if (!machine.enabled) continue;
    let phase = machine.curClockPhase + 256 * cycles;
    for (; phase >= machine.clockDiv; phase -= machine.clockDiv) {
      machine.curClockPhase = machine.clockDiv - 256;
      machine.step();
      block.checkChangedPins();
    }
    machine.curClockPhase = phase;
  }
}

// The emulator's mask for a DMA channel's control register drops BSWAP.
function keepByteSwap(channel) {
  const [BYTE_SWAP, CONTROL_OFFSETS] = [1 << 24, [0x0c, 0x10, 0x20, 0x30]];
  const write = channel.writeUint32.bind(channel);
  channel.writeUint32 = (offset, value) => {
    if (CONTROL_OFFSETS.includes(offset)) channel.ctrl = (channel.ctrl & ~BYTE_SWAP) | (value & BYTE_SWAP);
    write(offset, value);
  };
}

// Coprocessor 0, as section 3.6.1 of the RP2350's datasheet has it. The emulator decodes it otherwise.
function gpioInstruction(rp, core, first, second) {
  const r = core.regs.r;
  const [isPair, isRead, bank, register] = [!(first & 0x0200), first & 0x10, second & 15, second >> 12];
  const operation = isPair ? (second >> 4) & 15 : (first >> 5) & 7;
  const [one, two] = [r[register], r[first & 15]];
  const base = [SIO_OUT, SIO_OE, SIO_IN][bank >> 2];
  // It is still run, as a no-op, for the sake of its condition, of interrupts and of the program counter.
  if (!runAsNoOp(rp, core)) return 1;
  const write = (how, value) => rp.sio.writeUint32(base + how, value >>> 0, 0);
  if (isRead) {
    r[register] = bank & 1 ? 0 : rp.sio.readUint32(base, 0);
    if (isPair) r[first & 15] = 0;
  } else if (bank & 1) {
    return 1; // this package has no pins above 29
  } else if (operation < 4 || (operation >= 8 && two === 0)) {
    write([PUT, TOGGLE, SET, CLEAR][operation & 3], one);
  } else if (operation === 4 && one < 32) {
    write(two & 1 ? SET : CLEAR, 1 << one);
  } else if (operation < 8 && one < 32 && (!isPair || two & 1)) {
    write([TOGGLE, SET, CLEAR][operation - 5], 1 << one);
  }
  return 1;
}

function runAsNoOp(rp, core) {
  const pc = core.regs.pc & ~1;
  const isSkipped = core.regs.itState !== 0 && !conditionPassed(core.regs, (core.regs.itState >>> 4) & 15);
  const [memory, index] = pc >= 0x20000000 ? [rp.sram16, (pc - 0x20000000) >> 1] : [rp.flash16, (pc & 0xffffff) >> 1];
  const kept = memory.slice(index, index + 2);
  memory.set([0xea4f, 0x0000], index); // mov.w r0, r0
  core.executeInstruction();
  memory.set(kept, index);
  return !isSkipped && core.regs.pc === pc + 4;
}
