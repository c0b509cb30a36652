"""PIO and two DMA channels fill a ring with conversions, with no help from the processor."""

from array import array

import rp2
from machine import Pin

from shaftline_node import budget, pins
from shaftline_node.sample_clock import SampleClock
from shaftline_node.ticks import ticks_since

from . import pio_program
from .clock import ticks_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_DREQ_PIO0_RX0 = 4
_WRITE_ADDRESS_AND_TRIGGER = 11  # AL2_WRITE_ADDR_TRIG, among a channel's registers
_SIMULTANEOUS_US = 200


class Capture:
    """Record n of `clock` lies at `slot_of(n)` in `ring`."""

    def __init__(self, sample_rate_hz: int) -> None:
        self.ring_records = budget.ring_records(sample_rate_hz)
        self.ring = bytearray(budget.RECORD_BYTES * self.ring_records)
        self.clock = SampleClock(sample_rate_hz, self.ring_records, ticks_us())
        self._frequency_hz = pio_program.CYCLES_PER_SAMPLE * sample_rate_hz
        self._ring_address = array("I", [0])
        self._machine = rp2.StateMachine(0)  # the radio uses the highest PIO block
        self._channels: "Any" = None  # a collected DMA object closes its channel
        self._first_number = 0
        for number in (pins.HALL_A, pins.HALL_B, pins.ADC_DRDY):
            Pin(number, Pin.IN, Pin.PULL_UP)

    @property
    def running(self) -> bool:
        return self._channels is not None

    def slot_of(self, number: int) -> int:
        return (number - self._first_number) % self.ring_records

    def start(self) -> None:
        self._machine.init(
            pio_program.program, freq=self._frequency_hz, in_base=Pin(pins.ADC_DOUT), sideset_base=Pin(pins.ADC_CS)
        )
        filler: "Any" = rp2.DMA()  # the stubs lack its attributes
        rewinder: "Any" = rp2.DMA()
        self._channels = filler, rewinder
        # DMA's own ring is too small, so at the ring's end a second channel starts the first again.
        filling = filler.pack_ctrl(inc_read=False, treq_sel=_DREQ_PIO0_RX0, bswap=True, chain_to=rewinder.channel)
        filler.config(read=self._machine, write=self.ring, count=len(self.ring) // 4, ctrl=filling, trigger=True)
        self._ring_address[0] = filler.write
        rewinder.config(
            read=self._ring_address,
            write=filler.registers[_WRITE_ADDRESS_AND_TRIGGER:],
            count=1,
            ctrl=rewinder.pack_ctrl(inc_read=False, inc_write=False),
        )
        self._machine.active(1)
        self.clock.restart(ticks_us())
        self._first_number = self.clock.count

    def stop(self) -> None:
        if self._channels:
            self._machine.active(0)
            # `close` alone leaves a channel part way through its count, and the ring would next wrap too soon.
            for channel in self._channels:  # erratum E5: both are disabled before either is aborted
                channel.config(ctrl=channel.pack_ctrl(enable=False))
            for channel in self._channels:
                channel.active(0)
                channel.close()
            self._channels = None

    def update(self) -> bool:
        """Bring `clock` up to date. False if the converter has lost step with real time."""
        if not self._channels:
            self.clock.restart(ticks_us())
            return True
        while True:  # the radio's interrupt can come between the two readings
            now_us = ticks_us()
            written_bytes = self._channels[0].write - self._ring_address[0]
            if ticks_since(ticks_us(), now_us) < _SIMULTANEOUS_US:
                return self.clock.follow(now_us, written_bytes // budget.RECORD_BYTES)
