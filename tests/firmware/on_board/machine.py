"""The parts of `machine` that the firmware uses."""

import gc

import world
from card import card
from chip import chip
from network import radio

from shaftline_node import pins

if "flash" in world.script:
    import flash

    flash.mount()
gc.threshold(-1)


class Pin:
    IN, OUT, PULL_UP = 0, 1, 1

    def __init__(self, number, mode=None, pull=None, *, value=None):
        assert number not in (23, 24, 25, 29), "the radio's pin"
        self.number = number
        if number == "WL_GPIO1":
            radio.command()
            world.log("low ripple", value)
        if mode is not None:
            world.functions[number] = "gpio"
        if value is not None:
            self.value(value)

    def value(self, level):
        assert world.functions[self.number] == "gpio"
        world.set_pin(self.number, level)


def SPI(block, baudrate, **options):
    return (_ConverterBus, _CardBus)[block](block, baudrate, **options)


class _CardBus:
    def __init__(self, block, baudrate, *, polarity, phase, sck, mosi, miso):
        assert (polarity, phase) == (0, 0) and (sck.number, mosi.number, miso.number) == (10, 11, 12)
        self.init(baudrate=baudrate)

    def init(self, *, baudrate):
        assert baudrate <= 25_000_000
        self._baudrate = baudrate

    def write(self, sent):
        if not world.levels[pins.CARD_CS]:
            card.write(sent, self._baudrate)

    def readinto(self, buffer, filler):
        assert filler == 0xFF and not world.levels[pins.CARD_CS]
        card.read(buffer, self._baudrate)

    def read(self, count, filler):
        buffer = bytearray(count)
        self.readinto(buffer, filler)
        return buffer


class _ConverterBus:
    def __init__(self, block, baudrate, *, polarity, phase, sck, mosi, miso):
        assert (block, polarity, phase) == (0, 0, 1) and baudrate <= 25_000_000
        assert (sck.number % 16, mosi.number % 16, miso.number % 16) in ((2, 3, 0), (2, 3, 4), (6, 7, 4))
        for pin in (sck, mosi, miso):
            world.functions[pin.number] = "spi"

    def write_readinto(self, sent, received):
        assert world.levels[pins.ADC_CS] == 0 and len(sent) == len(received) == 18
        assert world.functions[pins.ADC_SCLK] == world.functions[pins.ADC_DIN] == "spi"
        received[:] = chip.transfer(sent)


class ADC:
    def __init__(self, pin):
        assert 26 <= pin.number <= 28

    def read_u16(self):
        assert world.now_us < world.script.get("fault_s", 1e9) * 1e6, "a planted fault"
        return int(world.script.get("battery_v", 3.9) / 2 / 3.3 * 65535)


class WDT:
    def __init__(self, timeout):
        assert timeout <= 8388
        world.watchdog = [1000 * timeout, world.now_us]

    def feed(self):
        world.watchdog[1] = world.now_us


class _Memory:
    def __setitem__(self, address, value):
        assert (address, value) == (0x400DB000, 1 << 30)
        world.watchdog = None
        world.log("watchdog stopped")


mem32 = _Memory()


def unique_id():
    return b"a model!"


def reset():
    world.switch_off("reset", 8)
