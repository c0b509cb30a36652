"""The PIO program, cycle by cycle in rp2040-pio-emulator, against the converter's SPI timing (TI SBAS890)."""

import random
import runpy
import sys
from itertools import pairwise
from types import SimpleNamespace

import pytest
from pioemu import State, emulate

from shaftline_node import pins
from tests.model_board import ROOT

# What MicroPython's own assembler makes of the program, and where it wraps to.
OPCODES = [
    0xEB25, 0xE057, 0xB142, 0x0182, 0x0041, 0xEB25, 0xE057, 0xB142, 0x0187, 0x0046, 0xEB25, 0x2823, 0xE057,
    0xB142, 0x4001, 0x008D, 0x004C, 0xE837, 0xA8E8, 0x6861, 0x48E2, 0xE85E, 0x0E96, 0x0852,
]  # fmt: skip
WRAP_TARGET = 10


class Assembler:
    """Enough of `rp2.asm_pio` to show that the source still gives OPCODES."""

    def __init__(self):
        self.words, self.labels, self.jumps = [], {}, {}

    def emit(self, word, target=None):
        self.jumps[len(self.words)] = target
        self.words.append(word)
        return self

    def side(self, value):
        self.words[-1] |= value << 11
        return self

    def __getitem__(self, delay):
        self.words[-1] |= delay << 8

    def assemble(self, function):
        function.__globals__.update(
            pins=0,
            x=1,
            y=2,
            null=3,
            osr=7,
            pin=1,
            x_dec=2,
            y_dec=4,
            invert=lambda source: source | 8,
            label=lambda name: self.labels.update({name: len(self.words)}),
            wrap_target=lambda: self.labels.update(wrap=len(self.words)),
            jmp=lambda condition, target: self.emit(condition << 5, target),
            wait=lambda level, source, index: self.emit(0x2000 | level << 7 | source << 5 | index),
            in_=lambda source, bits: self.emit(0x4000 | source << 5 | bits),
            out=lambda target, bits: self.emit(0x6000 | target << 5 | bits),
            mov=lambda target, source: self.emit(0xA000 | target << 5 | source),
            nop=lambda: self.emit(0xA042),
            set=lambda target, value: self.emit(0xE000 | target << 5 | value),
        )
        function()
        return [word | self.labels.get(self.jumps[at], 0) for at, word in enumerate(self.words)], self.labels["wrap"]


@pytest.fixture
def source(monkeypatch):
    constants = SimpleNamespace(OUT_LOW=2, OUT_HIGH=3, SHIFT_LEFT=0, SHIFT_RIGHT=1, JOIN_RX=2)
    fake = SimpleNamespace(PIO=constants, asm_pio=lambda **options: lambda body: (*Assembler().assemble(body), options))
    monkeypatch.setitem(sys.modules, "rp2", fake)
    return SimpleNamespace(**runpy.run_path(str(ROOT / "firmware" / "shaftline_board" / "pio_program.py")))


def test_the_source_assembles_to_the_known_opcodes(source):
    assert source.program[:2] == (OPCODES, WRAP_TARGET)
    assert len(OPCODES) <= 32


class Wires:
    """The converter's pins and the Hall pair, in nanoseconds. It starts with two stale conversions unread."""

    def __init__(self, period_ns, chance):
        self._period_ns, self._chance = period_ns, chance
        self._unread, self._bits = [chance.randbytes(18), chance.randbytes(18)], ""
        self.conversions, self.ready_ns, self.clock_edges_ns, self.selects_ns = [], [], [], []
        self._select, self._clock, self._out, self._out_valid_ns = 1, 0, 0, 0

    def hall_levels(self, time_ns):
        return int(time_ns / self._period_ns * 7.3) % 4

    def drive(self, time_ns, select, clock):
        if select != self._select:
            assert not clock and not self._bits, "a frame was cut short"
            self.selects_ns.append(time_ns)
            if not select:
                self._bits = f"{int.from_bytes(self._unread.pop(0), 'big'):0144b}"
        if clock != self._clock:
            self.clock_edges_ns.append(time_ns)
            if clock:
                assert not select and time_ns - self.selects_ns[-1] >= 16
                self._out, self._bits, self._out_valid_ns = int(self._bits[0]), self._bits[1:], time_ns + 50
        self._select, self._clock = select, clock

    def read(self, time_ns):
        time_ns -= 14  # the input synchroniser
        if time_ns >= (len(self.conversions) + 0.6) * self._period_ns:
            assert not self._unread, "a conversion was not read in time"
            self.ready_ns.append((len(self.conversions) + 0.6) * self._period_ns)
            self.conversions.append(self._chance.randbytes(18))
            self._unread.append(self.conversions[-1])
        out = self._out if time_ns >= self._out_valid_ns else 1 - self._out
        return out | (3 - self.hall_levels(time_ns)) << 1 | (not self._unread) << pins.ADC_DRDY - pins.ADC_DOUT


@pytest.mark.parametrize(("rate_hz", "crystal_error"), [(4000, 5e-4), (4000, -5e-4), (2000, 0), (500, 5e-4)])
def test_every_conversion_and_the_hall_pair_are_read_in_time(source, rate_hz, crystal_error):
    assert [pins.HALL_A, pins.HALL_B, pins.ADC_SCLK] == [pins.ADC_DOUT + 1, pins.ADC_DOUT + 2, pins.ADC_CS + 1]
    cycle_ns, options = 1e9 / (rate_hz * source.CYCLES_PER_SAMPLE), source.program[2]
    wires, stored = Wires(1e9 / rate_hz / (1 + crystal_error), random.Random(0)), b""

    def read_pins(state: State):
        return wires.read(state.clock * cycle_ns)

    # The emulator reads from pin 0, so the input pins are moved there and the side-set pins above them.
    for before, after in emulate(
        OPCODES,
        stop_when=lambda _, state: state.clock > 6.6 * source.CYCLES_PER_SAMPLE,
        initial_state=State(pin_directions=0x300, pin_values=0x100),
        input_source=read_pins,
        auto_push=options["autopush"],
        push_threshold=options["push_thresh"],
        shift_isr_right=bool(options["in_shiftdir"]),
        shift_osr_right=bool(options["out_shiftdir"]),
        side_set_base=8,
        side_set_count=2,
        wrap_target=WRAP_TARGET,
    ):
        wires.drive(before.clock * cycle_ns, after.pin_values >> 8 & 1, after.pin_values >> 9 & 1)
        while after.receive_fifo:
            stored += after.receive_fifo.popleft().to_bytes(4, "big")

    records = [stored[at : at + 24] for at in range(0, 6 * 24, 24)]
    assert [record[:18] for record in records] == wires.conversions[:6]
    assert min(b - a for a, b in pairwise(wires.clock_edges_ns)) >= 20  # 25 MHz
    assert min(b - a for a, b in pairwise(wires.selects_ns)) >= 20
    for record, ready_ns in zip(records, wires.ready_ns, strict=False):
        for view in range(source.VIEWS):
            at_ns = ready_ns + (source.FIRST_VIEW_CYCLE + source.VIEW_CYCLES * view) * cycle_ns
            near = {wires.hall_levels(at_ns + cycles * cycle_ns) for cycles in (-2, 2)}
            assert record[18 + view // 4] >> 6 - 2 * (view % 4) & 3 in near
