"""The status LED and the battery's voltage."""

from machine import ADC, Pin

from shaftline_node import pins

# Sixteen steps of 128 ms, first step in the lowest bit.
WAITING = 0x0001  # one short flash
RECORDING = 0xFFFF
RECORDER_MISSED = 0x0F0F
CONVERTER_FAULT = 0x5555
LOGGING = 0x0005  # two short flashes
CANNOT_LOG = 0x0015  # three
CANNOT_START = 0x3F15  # three short and a long one


class Panel:
    def __init__(self) -> None:
        self._led = Pin(pins.STATUS_LED, Pin.OUT, value=0)
        self._battery = ADC(Pin(pins.BATTERY))

    def show(self, pattern: int, now_ms: int) -> None:
        self._led.value(pattern >> (now_ms >> 7 & 15) & 1)

    def battery_mv(self) -> int:
        return sum(self._battery.read_u16() for _ in range(16)) // 16 * 3300 * pins.BATTERY_DIVIDER >> 16
