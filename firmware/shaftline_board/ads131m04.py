"""Sets up the converter over SPI. Source: TI datasheet SBAS890."""

import time

from machine import SPI, Pin

from shaftline_node import budget, pins
from shaftline_wire import messages
from shaftline_wire.messages import Settings

from .records import crc16

_FRAME_BYTES = 18
_NULL, _LOCK, _RREG, _WREG = 0x0000, 0x0555, 0xA000, 0x6000
_ID, _MODE, _CLOCK, _GAIN1, _CH0_CFG = 0x00, 0x02, 0x03, 0x04, 0x09
_MODE_RESET_FLAG_CLEARED = 0x0110
_CLOCK_ALL_ON_HIGH_RESOLUTION = 0x0F02
_WRITE_ATTEMPTS = 8
_RATE_CODES = {4000: 3, 2000: 4, 1000: 5, 500: 6}


class ConverterError(Exception):
    """The converter does not answer as its datasheet says."""


def input_of(mode: int) -> int:
    """The multiplexer's code: the modes for shorted and test inputs are numbered as the chip's."""
    return 0 if mode == messages.MODE_SHUNT else mode


class Converter:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._sync = Pin(pins.ADC_SYNC, Pin.OUT, value=1)
        self._sent = bytearray(_FRAME_BYTES)
        self._received = bytearray(_FRAME_BYTES)
        self.identity = 0

    def configure(self, mode: int) -> None:
        """Reset the chip, write every register, read each back, and lock them. The capture must be stopped."""
        self._select = Pin(pins.ADC_CS, Pin.OUT, value=1)
        self._spi = SPI(
            0, 4_000_000, polarity=0, phase=1, sck=Pin(pins.ADC_SCLK), mosi=Pin(pins.ADC_DIN), miso=Pin(pins.ADC_DOUT)
        )
        self._sync.value(0)
        time.sleep_us(1000)  # over 250 µs is a reset, which also unlocks; `sleep_ms(1)` can end after 24 µs
        self._sync.value(1)
        time.sleep_us(1000)
        self.identity = 0
        self.identity = self._ask(_RREG | _ID << 7)
        if self.identity >> 8 != messages.CONVERTER_ID_HIGH_BYTE:
            raise ConverterError("not an ADS131M04")
        settings = self._settings
        wanted = [
            (_MODE, _MODE_RESET_FLAG_CLEARED),
            (_CLOCK, _CLOCK_ALL_ON_HIGH_RESOLUTION | _RATE_CODES[settings.sample_rate_hz] << 2),
            (_GAIN1, settings.gain_codes),
        ]
        for channel in range(budget.MAX_BRIDGES):  # an input with no bridge would float out of range
            source = input_of(mode) if channel < settings.channel_count else messages.MODE_SHORTED
            wanted.append((_CH0_CFG + 5 * channel, source))
        for address, value in wanted:
            self._write(address, value)
        if self._ask(_LOCK) != _LOCK:
            raise ConverterError("cannot be locked")
        Pin(pins.ADC_DIN, Pin.OUT, value=0)  # from here on every frame is a NULL command

    def _write(self, address: int, value: int) -> None:
        for _ in range(_WRITE_ATTEMPTS):  # a write to CLOCK can corrupt its own frame
            self._exchange(_WREG | address << 7, value)
            try:
                if self._ask(_RREG | address << 7) == value:
                    return
            except ConverterError:
                continue
        raise ConverterError("a register reads back wrong")

    def _ask(self, command: int) -> int:
        """The answer to a command comes in the frame after it."""
        self._exchange(command)
        self._exchange(_NULL)
        frame = self._received
        if crc16(frame, 15, 0xFFFF) != frame[15] << 8 | frame[16]:
            raise ConverterError("bad CRC")
        return frame[0] << 8 | frame[1]

    def _exchange(self, command: int, value: int = 0) -> None:
        sent = self._sent
        sent[0], sent[1], sent[3], sent[4] = command >> 8, command & 0xFF, value >> 8, value & 0xFF
        self._select.value(0)
        self._spi.write_readinto(sent, self._received)
        self._select.value(1)
