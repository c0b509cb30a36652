"""A state machine that yields whole records, and DMA channels that chain as the RP2350's do."""

import world
from chip import chip

from shaftline_node import pins

_RAM = 0x2001_0000
_channels = {}
_unfinished = {}  # MicroPython 1.26 does not abort a channel that it closes, and a busy one ignores its trigger


class PIO:
    OUT_LOW, OUT_HIGH, SHIFT_LEFT, SHIFT_RIGHT, JOIN_RX = 2, 3, 0, 1, 2


def asm_pio(**options):
    """The program itself is run cycle by cycle in test_pio.py."""
    return lambda _: options


class StateMachine:
    def __init__(self, number):
        assert number == 0
        self._running = False
        world.listeners.append(self)

    def init(self, program, *, freq, in_base, sideset_base):
        assert (in_base.number, sideset_base.number) == (pins.ADC_DOUT, pins.ADC_SCLK - 1)
        self._frequency_hz = freq
        world.functions[pins.ADC_CS] = world.functions[pins.ADC_SCLK] = "pio"

    def active(self, running):
        if running:
            assert self._frequency_hz == 6000 * chip.rate_hz
            assert world.functions[pins.ADC_DIN] == "gpio" and world.levels[pins.ADC_DIN] == 0
        self._running, self._read_until_us = running, world.now_us

    def mishap(self, action, amount):
        pass

    def catch_up(self):
        if not self._running:
            return
        first = chip.conversions_by(max(self._read_until_us, min(world.now_us, chip.halted_until_us)))
        end, self._read_until_us = chip.conversions_by(world.now_us), world.now_us
        while first < end:
            filler = next(channel for channel in _channels.values() if channel.source is self)
            assert filler.remaining, "DMA has stopped, so the FIFO overflows"
            assert filler.ctrl["treq_sel"] == 4 and filler.ctrl["bswap"] and not filler.ctrl["inc_read"]
            count = min(end - first, filler.remaining // 6)
            chip.write_records(filler.target, filler._write - _RAM, first, count)
            filler.transferred(6 * count)
            first += count


class _Registers:
    def __init__(self, channel, index=0):
        self.channel, self.index = channel, index

    def __getitem__(self, part):
        return _Registers(self.channel, part.start)


class DMA:
    def __init__(self):
        self.channel = next(number for number in range(2, 16) if number not in _channels)
        self.registers = _Registers(self)
        self.source, self.remaining, self._write = None, _unfinished.get(self.channel, 0), 0
        _channels[self.channel] = self

    @property
    def write(self):
        if world.owed_us:
            world.advance(0)
        return self._write

    def pack_ctrl(self, **fields):
        return dict({"inc_read": True, "inc_write": True, "bswap": False, "chain_to": self.channel}, **fields)

    def active(self, state):
        assert not state and not any(channel.ctrl.get("enable", True) for channel in _channels.values()), "erratum E5"
        self.remaining = 0

    def config(self, *, ctrl, read=None, write=None, count=None, trigger=False):
        if count is None:
            self.ctrl = ctrl
            return
        assert count < 1 << 28, "the top four bits are a mode"
        assert isinstance(write, _Registers) or 4 * count <= len(write)
        self.source, self.target, self.count, self.ctrl, self._write = read, write, count, ctrl, _RAM
        self.remaining = self.remaining or count * trigger

    def transferred(self, words):
        self._write += 4 * words
        self.remaining -= words
        if not self.remaining and self.ctrl["chain_to"] != self.channel:
            _channels[self.ctrl["chain_to"]].write_register()

    def write_register(self):
        assert self.count == 1 and not self.ctrl["inc_read"] and not self.ctrl["inc_write"]
        assert 4 * self.target.index == 0x2C, "not AL2_WRITE_ADDR_TRIG"
        other = self.target.channel
        other._write, other.remaining = self.source[0], other.count

    def close(self):
        _unfinished[self.channel] = self.remaining
        del _channels[self.channel]
