// An ADS131M04 at its pins, with bridges and a Hall pair. Its codes are those of tests/firmware/on_board/chip.py.
import { GPIOPinState } from "rp2350js";

const AT_RESET = { 0x00: 0x2403, 0x02: 0x0510, 0x03: 0x0f0e, 0x04: 0, 0x09: 0, 0x0e: 0, 0x13: 0, 0x18: 0 };
const RATES_HZ = { 3: 4000, 4: 2000, 5: 1000, 6: 500 };
const CRYSTAL = 1 + 40e-6;
const RESET_NS = 250e3;
const FRAME_BITS = 144;
const SAMPLES_A_TURN = 1000;
const HALL_LEVELS = [1, 3, 2, 0];

export class Converter {
  constructor(rp, pins, noiseBits) {
    Object.assign(this, { rp, pins, noiseBits, bit: FRAME_BITS, number: 0, unread: [], syncFellNs: null });
    [this.sent, this.heard] = [new Uint8Array(18), new Uint8Array(18)];
    const onLevel = (pin, act) => rp.gpio[pin].addListener((state) => act(state !== GPIOPinState.Low));
    onLevel(pins.ADC_CS, (isHigh) => (isHigh ? this.endFrame() : this.beginFrame()));
    onLevel(pins.ADC_SYNC, (isHigh) => this.onSync(isHigh));
    const [dataIn, dataOut] = [rp.gpio[pins.ADC_DIN], rp.gpio[pins.ADC_DOUT]];
    rp.gpio[pins.ADC_SCLK].addListener((state) => {
      if (state === GPIOPinState.High) dataOut.rawInputValue = Boolean(this.shift(dataIn.outputValue));
    });
    // The emulator's SPI block does not drive pins, so its bytes are clocked through here.
    const done = rp.clock.createAlarm(() => rp.spi[0].completeTransmit(this.byte));
    rp.spi[0].onTransmit = (value) => {
      this.byte = [7, 6, 5, 4, 3, 2, 1, 0].reduce((byte, bit) => (byte << 1) | this.shift((value >> bit) & 1), 0);
      done.schedule(8e9 / rp.spi[0].clockFrequency);
    };
    for (const pin of [pins.HALL_A, pins.HALL_B, pins.ADC_DRDY]) rp.gpio[pin].setInputValue(true);
    this.conversion = rp.clock.createAlarm(() => this.convert());
    this.reset();
    this.convert();
  }

  reset() {
    Object.assign(this, { registers: { ...AT_RESET }, isLocked: false, response: 0xff24, unread: [] });
  }

  onSync(isHigh) {
    if (isHigh && this.syncFellNs !== null && this.rp.clock.nanos - this.syncFellNs >= RESET_NS) this.reset();
    this.syncFellNs = isHigh ? null : this.rp.clock.nanos;
  }

  // It holds two unread conversions, and gives the older first.
  convert() {
    const periodNs = 1e9 / (CRYSTAL * RATES_HZ[(this.registers[0x03] >> 2) & 7]);
    const number = Math.round(this.rp.clock.nanos / periodNs);
    this.unread = [...this.unread.slice(-1), number];
    this.rp.gpio[this.pins.ADC_DRDY].setInputValue(false);
    const levels = HALL_LEVELS[Math.min(3, (number % SAMPLES_A_TURN) >> 1)];
    this.rp.gpio[this.pins.HALL_A].rawInputValue = !(levels & 1);
    this.rp.gpio[this.pins.HALL_B].rawInputValue = !(levels & 2);
    this.conversion.schedule((number + 1) * periodNs - this.rp.clock.nanos);
  }

  beginFrame() {
    const ready = this.unread.length ? 15 : 0;
    this.number = this.unread.shift() ?? this.number;
    this.rp.gpio[this.pins.ADC_DRDY].setInputValue(true);
    const status = (this.isLocked << 15) | (this.registers[0x02] & 0x0700) | ready;
    const put = (word, value) => this.sent.set([value >> 16, value >> 8, value], 3 * word);
    put(0, (this.response ?? status) << 8);
    for (let channel = 0; channel < 4; channel++) put(1 + channel, this.code(channel));
    let crc = 0xffff;
    for (let at = 0; at < 120; at++) {
      const feedback = (crc >> 15) ^ ((this.sent[at >> 3] >> (7 - (at & 7))) & 1);
      crc = ((crc << 1) & 0xffff) ^ (0x1021 * feedback);
    }
    put(5, crc << 8);
    this.heard.fill(0);
    this.bit = 0;
  }

  shift(level) {
    if (this.bit >= FRAME_BITS) return 0;
    const [at, place] = [this.bit >> 3, 7 - (this.bit++ & 7)];
    this.heard[at] |= level << place;
    return (this.sent[at] >> place) & 1;
  }

  endFrame() {
    const [command, value] = [(this.heard[0] << 8) | this.heard[1], (this.heard[3] << 8) | this.heard[4]];
    const address = (command >> 7) & 63;
    this.response = null;
    if (command === 0x0555 || command === 0x0655) {
      [this.isLocked, this.response] = [command === 0x0555, command];
    } else if (command >> 13 === 5) {
      this.response = this.registers[address] ?? 0;
    } else if (command >> 13 === 3 && !this.isLocked) {
      const isCorrupted = address === 0x03 && Math.random() < 2 / 12;
      [this.registers[address], this.response] = [value ^ (0x0100 * isCorrupted), command - 0x2000];
    }
    this.heard.fill(0);
    this.bit = FRAME_BITS;
  }

  code(channel) {
    const fullScaleV = 1.2 / (1 << ((this.registers[0x04] >> (4 * channel)) & 7));
    const source = this.registers[0x09 + 5 * channel] & 3;
    const isShunted = this.rp.gpio[this.pins.SHUNT].value === GPIOPinState.High;
    const lowerOhm = 1 / (1 / 1000 + 1 / 300e3);
    let volts = 2.5 * ((channel + 1) / 1e4 + isShunted * (350 / (350 + 1 / (1 / 350 + 1 / 87150)) - 0.5));
    if (channel === 3) volts = (2.5 * lowerOhm) / (2000 + lowerOhm);
    if (source) volts = [0, 2 / 15, -2 / 15][source - 1] * fullScaleV;
    const span = 1 << (source || channel === 3 ? 10 : this.noiseBits);
    const hash = Math.floor((this.number * 40503 + (this.number >> 7) * 977 + channel * 7919) / 8);
    return Math.round((volts / fullScaleV) * 2 ** 23) + (hash % span) - span / 2;
  }
}
