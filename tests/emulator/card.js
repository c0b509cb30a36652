// A small SDHC card on SPI1, with typical waits. It checks no CRC: tests/firmware/on_board/card.py does.
import { GPIOPinState } from "rp2350js";

const BLOCKS = 1 << 17;
const [READ_NS, BLOCK_NS, FINISH_NS] = [400e3, 250e3, 2e6];

function withCrc(data) {
  let crc = 0;
  for (let at = 0; at < 8 * data.length; at++) {
    crc = ((crc << 1) & 0xffff) ^ (0x1021 * ((crc >> 15) ^ ((data[at >> 3] >> (7 - (at & 7))) & 1)));
  }
  return [0xfe, ...data, crc >> 8, crc & 0xff];
}

// `slot.blocks` is a Map while there is a card, and outlasts a reset.
export function connectCard(rp, pins, slot) {
  let [answer, data, taken, writing, untilNs, byte] = [[], [], [], null, 0, 0];

  function obey(command, argument) {
    answer = [0xff, ...({ 0: [1], 8: [1, 0, 0, 1, 0xaa], 13: [0, 0], 55: [1], 58: [0, 0xc0, 0xff, 0x80, 0] }[command] ?? [0])];
    if (command === 9) data = withCrc([0x40, 0, 0, 0, 0, 0, 0, 0, 0, (BLOCKS >> 10) - 1, 0, 0, 0, 0, 0, 0]);
    if (command === 17) [data, untilNs] = [withCrc(slot.blocks.get(argument) ?? Array(512).fill(0)), rp.clock.nanos + READ_NS];
    if (command === 25) writing = argument;
  }

  function exchange(value) {
    if (answer.length) return answer.shift();
    if (rp.clock.nanos < untilNs) return data.length ? 0xff : 0;
    if (data.length) return data.shift();
    if (taken.length || value !== 0xff) taken.push(value);
    if (writing === null && taken.length && taken[0] >> 6 !== 1) {
      taken = [];
    } else if (writing === null && taken.length === 6) {
      obey(taken[0] & 63, Buffer.from(taken).readUInt32BE(1));
      taken = [];
    } else if (taken[0] === 0xfd) {
      [taken, writing, untilNs] = [[], null, rp.clock.nanos + FINISH_NS];
    } else if (taken.length === 515) {
      slot.blocks.set(writing++, taken.slice(1, 513));
      [taken, answer, untilNs] = [[], [0xe5], rp.clock.nanos + BLOCK_NS];
    }
    return 0xff;
  }

  const done = rp.clock.createAlarm(() => rp.spi[1].completeTransmit(byte));
  rp.spi[1].onTransmit = (value) => {
    byte = slot.blocks && rp.gpio[pins.CARD_CS].value === GPIOPinState.Low ? exchange(value) : 0xff;
    done.schedule(8e9 / rp.spi[1].clockFrequency);
  };
}
