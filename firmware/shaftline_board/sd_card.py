"""An SD card as a block device on SPI1. Source: SD Physical Layer Simplified Specification, chapter 7.

Every wait is bounded and every transfer has a CRC. After one failure it leaves the card alone for good: a file that
is collected later must not write to whatever card is there by then.
"""

import micropython
from machine import SPI, Pin

from shaftline_node import pins
from shaftline_node.ticks import ticks_since
from shaftline_wire.storage import ABSENT, FAILED, SLOW

from .clock import ticks_ms, ticks_us
from .records import crc16

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    ptr8: TypeAlias = Any

_BLOCK_BYTES = 512
_GO_IDLE, _SEND_IF_COND, _SEND_CSD, _SEND_STATUS, _SET_BLOCKLEN = 0, 8, 9, 13, 16
_READ_BLOCK, _WRITE_BLOCKS, _SEND_OP_COND, _APP_COMMAND, _READ_OCR, _CRC_ON = 17, 25, 41, 55, 58, 59
_READ_TOKEN, _WRITE_TOKEN, _STOP_TOKEN = 0xFE, b"\xfc", b"\xfd\xff"
_IDLE, _ACCEPTED, _HIGH_CAPACITY = 1, 5, 1 << 30
_IOCTL_BLOCK_COUNT, _IOCTL_BLOCK_SIZE = 4, 5
_EIO = 5

# The sample ring lasts 1.7 s. The card may hold up one step for this long, and stall for half of all the time.
STEP_MS = 1200
_USUAL_WAIT_US = 5000


class _Trouble(Exception):
    """Its argument is the card's state."""


@micropython.viper
def _crc7(command: ptr8) -> int:
    crc = 0
    for index in range(5):
        crc ^= command[index]
        for _ in range(8):
            crc = (crc << 1 ^ 0x12 * (crc >> 7)) & 0xFF
    return crc | 1


class SdCard:
    def __init__(self, allowed_ms: int) -> None:
        self._select = Pin(pins.CARD_CS, Pin.OUT, value=1)
        miso = Pin(pins.CARD_MISO, Pin.IN, Pin.PULL_UP)  # an empty slot reads as ones
        self._spi = SPI(1, 400_000, polarity=0, phase=0, sck=Pin(pins.CARD_SCK), mosi=Pin(pins.CARD_MOSI), miso=miso)
        self._sent, self._byte, self._pair = bytearray(6), bytearray(1), bytearray(2)
        self._step_ms, self._allowed_ms, self._patience_us = ticks_ms(), allowed_ms, 1000 * allowed_ms
        self._blocks, self._address_shift = 0, 9
        self.trouble: "int | None" = None
        self._run(self._start, 0, None)

    def begin_step(self) -> None:
        now_ms = ticks_ms()
        self._patience_us = min(1000 * STEP_MS, self._patience_us + 500 * ticks_since(now_ms, self._step_ms))
        self._step_ms, self._allowed_ms = now_ms, STEP_MS

    def check(self) -> int:
        return self._run(self._ask_status, 0, None)

    def readblocks(self, block: int, buffer: bytearray) -> int:
        return self._run(self._read, block, memoryview(buffer)) if self.trouble is None else -_EIO

    def writeblocks(self, block: int, buffer: bytearray) -> int:
        # A file that is being collected calls this, and then nothing may be allocated.
        return self._run(self._write, block, memoryview(buffer)) if self.trouble is None else -_EIO

    def ioctl(self, operation: int, _argument: int) -> int:
        return self._blocks if operation == _IOCTL_BLOCK_COUNT else _BLOCK_BYTES * (operation == _IOCTL_BLOCK_SIZE)

    def _run(self, work: "Any", block: int, buffer: "memoryview | None") -> int:
        if self.trouble is None:
            try:
                work(block, buffer)
            except _Trouble as trouble:
                self.trouble = trouble.args[0]
            self._select.value(1)
            self._spi.write(b"\xff")
        return 0 if self.trouble is None else -_EIO

    def _start(self, *_: object) -> None:
        self._spi.write(b"\xff" * 10)
        self._select.value(0)
        # The board may have been reset in the middle of a write: finish that block, and end the write.
        for ending in (b"\xff", b"\xff" * (_BLOCK_BYTES + 3), _STOP_TOKEN):
            self._spi.write(ending)
            if self._command(_GO_IDLE, 0) == _IDLE:
                break
        else:
            raise _Trouble(ABSENT)
        is_version_2 = self._command(_SEND_IF_COND, 0x1AA) == _IDLE
        self._spi.read(4, 0xFF)
        self._command(_CRC_ON, 1)
        while self._command(_APP_COMMAND, 0) == _IDLE and self._command(_SEND_OP_COND, _HIGH_CAPACITY * is_version_2):
            pass
        self._demand(_READ_OCR, 0)
        if self._spi.read(4, 0xFF)[0] & 0x40:
            self._address_shift = 0
        self._spi.init(baudrate=12_500_000)
        self._demand(_SET_BLOCKLEN, _BLOCK_BYTES)
        self._demand(_SEND_CSD, 0)
        csd = bytearray(16)
        self._receive(memoryview(csd))
        if csd[0] >> 6:
            self._blocks = ((csd[7] & 0x3F) << 16 | csd[8] << 8 | csd[9]) + 1 << 10
        else:
            size = (csd[6] & 3) << 10 | csd[7] << 2 | csd[8] >> 6
            self._blocks = size + 1 << ((csd[9] & 3) << 1 | csd[10] >> 7) + (csd[5] & 15) - 7

    def _ask_status(self, *_: object) -> None:
        self._demand(_SEND_STATUS, 0)
        if self._next_byte():
            raise _Trouble(FAILED)

    def _read(self, block: int, buffer: memoryview) -> None:
        for at in range(0, len(buffer), _BLOCK_BYTES):
            self._demand(_READ_BLOCK, block + at // _BLOCK_BYTES << self._address_shift)
            self._receive(buffer[at : at + _BLOCK_BYTES])

    def _write(self, block: int, buffer: memoryview) -> None:
        spi, pair = self._spi, self._pair
        self._demand(_WRITE_BLOCKS, block << self._address_shift)
        for at in range(0, len(buffer), _BLOCK_BYTES):
            part = buffer[at : at + _BLOCK_BYTES]
            crc = crc16(part, _BLOCK_BYTES, 0)
            pair[0], pair[1] = crc >> 8, crc & 0xFF
            self._wait(True)
            spi.write(_WRITE_TOKEN)
            spi.write(part)
            spi.write(pair)
            if self._next_byte() & 0x1F != _ACCEPTED:
                raise _Trouble(FAILED)
        self._wait(True)
        spi.write(_STOP_TOKEN)
        self._ask_status()  # a card that has been pulled also seems to have finished

    def _receive(self, buffer: memoryview) -> None:
        if self._wait(False) != _READ_TOKEN:
            raise _Trouble(FAILED)
        self._spi.readinto(buffer, 0xFF)
        self._spi.readinto(self._pair, 0xFF)
        if crc16(buffer, len(buffer), 0) != self._pair[0] << 8 | self._pair[1]:
            raise _Trouble(FAILED)

    def _demand(self, command: int, argument: int) -> None:
        if self._command(command, argument):
            raise _Trouble(FAILED)

    def _command(self, command: int, argument: int) -> int:
        sent = self._sent
        self._select.value(0)
        self._wait(True)
        sent[0] = 0x40 | command
        for index in range(4):
            sent[1 + index] = argument >> 24 - 8 * index & 0xFF
        sent[5] = _crc7(sent)
        self._spi.write(sent)
        for _ in range(9):
            if (answer := self._next_byte()) < 0x80:
                break
        return answer

    def _wait(self, for_ones: bool) -> int:
        """For a byte of ones, as from a card that is not busy, or for any other."""
        started_us, waited_us = ticks_us(), 0
        while ticks_since(ticks_ms(), self._step_ms) <= self._allowed_ms and waited_us <= self._patience_us:
            if ((byte := self._next_byte()) == 0xFF) == for_ones:
                self._patience_us -= max(0, waited_us - _USUAL_WAIT_US)
                return byte
            waited_us = ticks_since(ticks_us(), started_us)
        raise _Trouble(SLOW)

    def _next_byte(self) -> int:
        self._spi.readinto(self._byte, 0xFF)
        return self._byte[0]
