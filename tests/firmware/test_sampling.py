"""The drivers under the real MicroPython, against register-level models. The model's samples carry their own time."""

from itertools import pairwise

import pytest

from shaftline_wire import messages
from tests.model_board import conversion_of, run_offline


def gaps(frames):
    return [(a[0] + a[1], b[0] - a[0] - a[1]) for a, b in pairwise(frames) if b[0] != a[0] + a[1]]


def time_errors(frames):
    """For each frame of load, how many samples its number is off the conversion's."""
    return [conversion_of(frame[4], frame[0]) - frame[0] for frame in frames if not frame[2] and frame[1] >= 4]


@pytest.mark.parametrize(("rate_hz", "bridges"), [(500, 1), (1000, 2), (2000, 1), (2000, 3), (4000, 1), (4000, 3)])
def test_one_and_a_half_seconds_without_the_processor_cost_nothing(tmp_path, rate_hz, bridges):
    stalls = [[1 + 2.013 * index, "stall", 1.5] for index in range(8)]
    seen = run_offline(tmp_path, {"duration_s": 18, "events": stalls}, rate_hz=rate_hz, bridges=bridges)
    assert gaps(seen["frame"]) == []
    assert len(set(time_errors(seen["frame"]))) == 1
    assert seen["frame"][-1][0] > 17.7 * rate_hz
    assert seen["end"][0][2:4] == [0, 0]


@pytest.mark.parametrize("stall_s", [1.75, 2.0, 2.9])
def test_an_overrun_is_a_gap_of_the_right_length_and_shifts_no_time(tmp_path, stall_s):
    seen = run_offline(tmp_path, {"duration_s": 8, "events": [[2.05, "stall", stall_s]]})
    ((start, length),) = gaps(seen["frame"])
    assert start == pytest.approx(2.05 * 2000, abs=200)
    assert start + length == pytest.approx((2.05 + stall_s - 1.68) * 2000, abs=25)
    assert len(set(time_errors(seen["frame"]))) == 1
    assert seen["end"][0][2] == 1


@pytest.mark.parametrize("laps", [2, 3, 4])
def test_whole_laps_of_the_ring_are_counted(tmp_path, laps):
    seen = run_offline(tmp_path, {"duration_s": 12, "events": [[2, "stall", 1.7 * laps]]})
    assert len(gaps(seen["frame"])) == 1
    assert len(set(time_errors(seen["frame"]))) == 1


def test_a_record_with_a_bad_crc_is_a_gap_of_one_sample(tmp_path):
    seen = run_offline(tmp_path, {"duration_s": 3, "events": [[1.234, "corrupt", 0]]})
    assert [length for _, length in gaps(seen["frame"])] == [1]
    assert len(set(time_errors(seen["frame"]))) == 1
    assert seen["end"][0][3] == 1


@pytest.mark.parametrize("rate_hz", [2000, 4000])
@pytest.mark.parametrize(("mishap", "longest_gap_s"), [("brown_out", 0.15), ("halt_clock", 0.9)])
def test_a_converter_that_resets_or_stops_is_set_up_again(tmp_path, rate_hz, mishap, longest_gap_s):
    seen = run_offline(tmp_path, {"duration_s": 4, "events": [[1.55, mishap, 0.5]]}, rate_hz=rate_hz)
    ((start, length),) = gaps(seen["frame"])
    assert 0 < length < longest_gap_s * rate_hz
    # A frame at the gain of a reset chip would match no conversion.
    errors = time_errors(seen["frame"])
    assert max(errors) - min(errors) <= 3
    assert [frame[0] for frame in seen["frame"][1:] if frame[3] & messages.DATA_CLOCK_ESTIMATED] == [start + length]
    assert seen["end"][0][3] >= 1


@pytest.mark.parametrize("fault", [{"no_converter": True}, {"stuck_register": 4}])
def test_a_converter_that_fails_its_set_up_gives_no_samples_but_time_goes_on(tmp_path, fault):
    seen = run_offline(tmp_path, {"duration_s": 2, **fault})
    frames, clock_sample, _, faults = seen["end"][0]
    assert frames == 0 and faults >= 4
    assert clock_sample == pytest.approx(4000, abs=30)


def test_the_shunt_costs_no_sample_and_never_passes_for_load(tmp_path):
    seen = run_offline(tmp_path, {"duration_s": 4, "modes": [[1.03, messages.MODE_SHUNT], [2.03, 0]]})
    assert gaps(seen["frame"]) == []
    assert len(set(time_errors(seen["frame"]))) == 1
    shunted = [frame for frame in seen["frame"] if frame[2] == messages.MODE_SHUNT]
    assert sum(frame[1] for frame in shunted) == pytest.approx(2000, abs=30)
    assert shunted[2][4][0] / 2**23 * 1.2 / 64 / 2.5 == pytest.approx(1.102e-3, abs=1e-6)


def test_edges_are_timed_within_a_sixth_of_a_sample(tmp_path):
    seen = run_offline(tmp_path, {"duration_s": 3, "samples_per_turn": 777})
    (error,) = set(time_errors(seen["frame"]))
    edges = [(frame[0] + error + (word >> 8) / 4096, word & 0xFF) for frame in seen["frame"] for word in frame[5]]
    edges = [edge for edge in edges if 700 < edge[0] < 6 * 777 + 100]
    assert [at % 777 for at, _ in edges] == pytest.approx([3 / 6, 10 / 6, 17 / 6, 24 / 6] * 6, abs=0.15)
    assert [code for _, code in edges] == [0x11, 0x17, 0x1E, 0x18] * 6


def test_a_chattering_switch_costs_no_sample_and_is_flagged(tmp_path):
    seen = run_offline(tmp_path, {"duration_s": 4, "events": [[1, "chatter", 2]]})
    assert gaps(seen["frame"]) == []
    assert len(seen["frame"]) < 50
    assert 18 <= sum(bool(frame[3] & messages.DATA_EDGES_LOST) for frame in seen["frame"]) <= 22


@pytest.mark.long
def test_a_day_crosses_every_wrap_with_time_intact_and_a_steady_heap(tmp_path):
    """Microsecond ticks wrap 80 times, millisecond ticks once; the sample number passes 2**32."""
    first = 2**32 - 20_000_000
    script = {"duration_s": 86_400, "step_ms": 1000, "open_every": 8000, "weigh_every": 3600, "first_sample": first}
    seen = run_offline(tmp_path, script, rate_hz=500)
    frames, clock_sample, overruns, faults = seen["end"][0]
    assert (overruns, faults) == (0, 0)
    ((elapsed_us,),) = seen["elapsed_us"]  # the steps take time too, so the last ends a little after the day
    assert elapsed_us / 1e6 == pytest.approx(86_400, abs=2)
    assert clock_sample - first == pytest.approx(elapsed_us / 1e6 * 500 * (1 + 40e-6), abs=3)
    assert frames == pytest.approx((clock_sample - first) / 50, abs=40)
    assert len({conversion_of(frame[4], frame[0] - first) - frame[0] for frame in seen["frame"]}) == 1
    heap_bytes = [used for (used,) in seen["heap"]]
    assert len(heap_bytes) >= 23 and max(heap_bytes) - min(heap_bytes) < 2000
