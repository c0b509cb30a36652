"""An ADS131M04 at register level, from its datasheet, with bridges on its inputs and a Hall pair beside it."""

import random
from array import array

import micropython
import world

from shaftline_node import pins

_AT_RESET = {0x00: 0x2403, 0x02: 0x0510, 0x03: 0x0F0E, 0x04: 0, 0x06: 0x0600, 0x09: 0, 0x0E: 0, 0x13: 0, 0x18: 0}
_CORRUPT_SHARE = 0 if world.script.get("sound_clock_register") else 2 / 12
_RATES_HZ = {3: 4000, 4: 2000, 5: 1000, 6: 500}


def crc(data):
    """Bit by bit, unlike the firmware's."""
    value = 0xFFFF
    for byte in data:
        for bit in range(7, -1, -1):
            value = (value << 1 & 0xFFFF) ^ (0x1021 if (value >> 15) ^ (byte >> bit & 1) else 0)
    return value


@micropython.viper
def stream(memory: ptr8, at: int, count: int, told: ptr32):  # noqa: F821
    """Write records as the state machine would. A sample's noise is a hash of its conversion's number."""
    number = told[0]
    place = told[1]
    turn = told[2]
    for _ in range(count):
        memory[at] = told[3] >> 8
        memory[at + 1] = told[3]
        memory[at + 2] = 0
        for channel in range(4):
            code = told[4 + channel]
            if code != 0x7FFFFF and code != 0x800000:
                code += ((number * 40503 + (number >> 7) * 977 + channel * 7919) >> 3 & told[10]) - (told[10] + 1 >> 1)
            memory[at + 3 + 3 * channel] = code >> 16
            memory[at + 4 + 3 * channel] = code >> 8
            memory[at + 5 + 3 * channel] = code
        check = 0xFFFF
        for index in range(15):
            mixed = check >> 8 ^ memory[at + index]
            mixed ^= mixed >> 4
            check = (check << 8 ^ mixed << 12 ^ mixed << 5 ^ mixed) & 0xFFFF
        memory[at + 15] = check >> 8
        memory[at + 16] = check
        for index in range(7):
            memory[at + 17 + index] = 0
        if place < 5 or told[9]:
            for view in range(24):
                cycle = 6000 * place + 590 + 222 * view
                seen = 0
                if 3000 <= cycle and cycle < 17000:  # noqa: SIM300
                    seen = 1
                if 10000 <= cycle and cycle < 24000:  # noqa: SIM300
                    seen |= 2
                if told[9]:
                    seen = view & 1
                memory[at + 18 + (view >> 2)] |= (seen & told[8]) << 6 - 2 * (view & 3)
        number = number + 1 & 0xFFFFFF
        place += 1
        if place == turn:
            place = 0
        at += 24


class Chip:
    def __init__(self):
        self._told = array("I", bytes(44))
        self._told[10] = (1 << world.script.get("noise_bits", 10)) - 1
        self._sync_fell_us = None
        self.halted_until_us = 0
        self.corrupt_next = False
        self._chattering_until_us = 0
        self.reset()
        world.pin_listeners.append(self._on_pin)

    def reset(self):
        self.registers = dict(_AT_RESET)
        self._locked = False
        self._response = 0xFF24

    def mishap(self, action, amount):
        if action == "brown_out":
            self.reset()
        elif action == "halt_clock":
            self.halted_until_us = world.now_us + int(amount * 1e6)
        elif action == "corrupt":
            self.corrupt_next = True
        elif action == "chatter":
            self._chattering_until_us = world.now_us + int(amount * 1e6)

    def catch_up(self):
        pass

    @property
    def rate_hz(self):
        return _RATES_HZ[self.registers[0x03] >> 2 & 7]

    def conversions_by(self, time_us):
        return time_us * self.rate_hz * (1_000_000 + world.script.get("crystal_ppm", 40)) // 10**12

    def transfer(self, sent):
        """One SPI frame."""
        if world.script.get("no_converter") or world.now_us < self.halted_until_us:
            return bytes([255] * 18)
        body = bytes([self._response >> 8, self._response & 255]) + bytes(13)
        self._response = self._obey(sent[0] << 8 | sent[1], sent)
        return body + bytes([crc(body) >> 8, crc(body) & 255, 0])

    def write_records(self, memory, at, first, count):
        told, turn = self._told, world.script.get("samples_per_turn", 1000)
        told[0], told[1], told[2], told[3] = first & 0xFFFFFF, first % turn, turn, self._status()
        for channel in range(4):
            told[4 + channel] = self._code(channel) & 0xFFFFFF
        told[8], told[9] = world.script.get("hall_mask", 3), world.now_us <= self._chattering_until_us
        stream(memory, at, count, told)
        if self.corrupt_next:
            memory[at + 4] ^= 0x10
            self.corrupt_next = False

    def _status(self):
        return self._locked << 15 | self.registers[0x02] & 0x0700 | self.registers[0x03] >> 8 & 15

    def _obey(self, command, sent):
        address = command >> 7 & 63
        if command in (0x0555, 0x0655):
            self._locked = command == 0x0555
            return command
        if command == 0x0011 and not self._locked:
            self.reset()
            return 0xFF24
        if command >> 13 == 5:
            return self._status() if address == 1 else self.registers.get(address, 0)
        if command >> 13 == 3 and not self._locked:
            for index in range((command & 127) + 1):
                if address + index != world.script.get("stuck_register"):
                    self.registers[address + index] = sent[3 + 3 * index] << 8 | sent[4 + 3 * index]
                if address + index == 0x03 and random.random() < _CORRUPT_SHARE:  # CLOCK can corrupt its own frame
                    self.registers[0x03] ^= 0x0100
            return command - 0x2000
        return self._status()

    def _code(self, channel):
        full_scale_v = 1.2 / (1 << (self.registers[0x04] >> 4 * channel & 7))
        excitation_v = world.script.get("excitation_v", 2.5)
        if source := self.registers[0x09 + 5 * channel] & 3:
            input_v = (0, 2 / 15, -2 / 15)[source - 1] * full_scale_v
        elif channel == 3:
            lower_ohm = 1 / (1 / 1000 + 1 / 300_000)
            input_v = excitation_v * lower_ohm / (2000 + lower_ohm)
        else:
            ratio = world.script.get("bridges_mv_per_v", (0.1, 0.2, 0.3))[channel] / 1000
            if world.levels.get(pins.SHUNT) and channel not in world.script.get("dead_shunts", ()):
                ratio += 350 / (350 + 1 / (1 / 350 + 1 / 87_150)) - 0.5
            input_v = excitation_v * ratio
        return max(-(1 << 23), min((1 << 23) - 1, round(input_v / full_scale_v * (1 << 23))))

    def _on_pin(self, number, level):
        if number == pins.ADC_SYNC and not level:
            self._sync_fell_us = world.now_us
        elif number == pins.ADC_SYNC and self._sync_fell_us is not None:
            if world.now_us - self._sync_fell_us >= 250:
                self.reset()
            self._sync_fell_us = None


chip = Chip()
world.listeners.append(chip)
