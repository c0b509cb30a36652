// The emulated board. It speaks lines of JSON: it hears bytes for its USB port, and says bytes and the time.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { RP2350, USBCDC } from "rp2350js";
import { connectCard } from "./card.js";
import { Chip } from "./chip.js";
import { Converter } from "./converter.js";

const SLICE_NS = 1e6;
const FLASH_BYTES = 4 << 20;
const BATTERY_CODE = Math.round((3.9 / 2 / 3.3) * 4096);
const { image, pins, noiseBits } = JSON.parse(process.argv[2]);
const spent = { busy: 0, asleep: 0, flash: 0, erases: 0 };
const slot = { blocks: null };
let [chip, port, isConnected, mustReset, nowNs, boots, toBoard, fromBoard] = [null, null, false, false, 0, 0, [], []];

function boot(flash) {
  [isConnected, mustReset, toBoard] = [false, false, []];
  boots++;
  chip = new Chip(flash, spent, () => {
    mustReset = true;
    chip.stalledCycles = Infinity;
  });
  new Converter(chip.rp, pins, noiseBits);
  connectCard(chip.rp, pins, slot);
  chip.rp.adc.channelValues[pins.BATTERY - 26] = BATTERY_CODE;
  port = new USBCDC(chip.rp.usbCtrl);
  port.onDeviceConnected = () => (isConnected = true);
  port.onSerialData = (bytes) => fromBoard.push(...bytes);
}

function slice() {
  const startedMs = performance.now();
  if (mustReset) boot(chip.rp.flash.subarray(0, FLASH_BYTES));
  if (isConnected && toBoard.length) {
    // Filled first, so that a packet carries as much as a real host's would.
    const bytes = toBoard.splice(0, port.txFIFO.size - port.txFIFO.itemCount);
    bytes.slice(0, -1).forEach((byte) => port.txFIFO.push(byte));
    if (bytes.length) port.sendSerialByte(bytes.at(-1));
  }
  chip.run(SLICE_NS);
  nowNs += SLICE_NS;
  if (fromBoard.length || nowNs % (5 * SLICE_NS) === 0) {
    const bytes = Buffer.from(fromBoard.splice(0)).toString("hex");
    console.log(JSON.stringify({ time_s: nowNs / 1e9, boots, connected: isConnected, bytes, ...spent }));
  }
  // Never faster than real time, by which mpremote waits.
  if (performance.now() - startedMs < SLICE_NS / 1e6) setTimeout(slice, 1);
  else setImmediate(slice);
}

function readImage() {
  if (/\.bin$/i.test(image)) return readFileSync(image);
  return new RP2350({ coreArch: "arm", loadFirmware: image }).flash.subarray(0, FLASH_BYTES);
}

createInterface({ input: process.stdin })
  .on("line", (line) => {
    const told = JSON.parse(line);
    toBoard.push(...Buffer.from(told.bytes ?? "", "hex"));
    if (told.card) slot.blocks = new Map();
  })
  .on("close", () => process.exit());
boot(readImage());
slice();
