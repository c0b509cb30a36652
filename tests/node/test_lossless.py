"""The firmware's logic and the recorder through a bad radio. The reference is the same run through a perfect one."""

import random

import pytest

from shaftline.recording.reader import Recording
from shaftline_node.budget import ride_out_s
from tests.recordings import Bench, bridges_toml, query, raw_frames


def hostile(seed):
    chance = random.Random(seed)

    def path(_time_s, frame):
        if chance.random() < 0.6:
            return []
        copies = [frame] * (1 + (chance.random() < 0.2))
        if chance.random() < 0.1:
            at = chance.randrange(len(frame))
            copies[0] = frame[:at] + bytes([frame[at] ^ 1 << chance.randrange(8)]) + frame[at + 1 :]
        return [(chance.expovariate(1 / 0.05), copy) for copy in copies]

    return path


def blackout(start_s, length_s):
    return lambda time_s, frame: [] if start_s <= time_s < start_s + length_s else [(0.002, frame)]


def setting(edited, tanker, rate_hz, bridges):
    return edited(tanker, add=f"{bridges_toml(bridges - 1)}[simulator]\nsample_rate_hz = {rate_hz}")


@pytest.fixture(scope="module")
def reference(tanker, tmp_path_factory):
    return raw_frames(Bench(tanker, step_s=0.1).record(tmp_path_factory.mktemp("link") / "clear.shaft", 60))


@pytest.mark.parametrize("seed", range(4))
def test_sixty_percent_loss_with_duplicates_reordering_and_corruption(tanker, tmp_path, reference, seed):
    out = Bench(tanker, hostile(seed)).record(tmp_path / "a.shaft", 60)
    assert raw_frames(out) == reference
    assert query(out, "SELECT * FROM gaps") == []
    assert query(out, "SELECT damaged_frames FROM links")[0][0] > 20


def test_sixty_percent_loss_at_the_fastest_setting(tanker, edited, tmp_path):
    ship = setting(edited, tanker, 4000, 3)
    out = Bench(ship, hostile(0), step_s=0.005).record(tmp_path / "a.shaft", 30)
    assert raw_frames(out) == raw_frames(Bench(ship, step_s=0.1).record(tmp_path / "b.shaft", 30))


@pytest.mark.parametrize("rpm", [10, 60, 82.7, 300, 600])
def test_a_fade_for_half_of_every_turn(tanker, tmp_path, reference, rpm):
    """At 300 and 600 rpm the fade keeps step with the polls, unless they wander."""
    for phase in (0.0, 0.5):
        fading = lambda time_s, frame: [(0.002, frame)] * ((time_s * rpm / 60 + phase + 0.25) % 1 < 0.5)  # noqa: B023, E731
        assert raw_frames(Bench(tanker, fading).record(tmp_path / f"{phase}.shaft", 20)) == reference[:200]


@pytest.mark.parametrize("start_s", [10, 55])
def test_a_blackout_of_twenty_seconds_even_over_the_end(tanker, tmp_path, reference, start_s):
    bench = Bench(tanker, blackout(start_s, 20))
    assert raw_frames(bench.record(tmp_path / "a.shaft", 60)) == reference
    assert "is silent" in bench.notices[0]


@pytest.mark.parametrize("rate_hz", [500, 1000, 2000, 4000])
@pytest.mark.parametrize("bridges", [1, 2, 3])
def test_each_setting_rides_out_what_is_stated_for_its_memory(tanker, edited, tmp_path, rate_hz, bridges):
    length_s = ride_out_s(rate_hz, bridges, stored_kb=0)
    bench = Bench(setting(edited, tanker, rate_hz, bridges), blackout(3, length_s), step_s=0.02)
    assert query(bench.record(tmp_path / "a.shaft", length_s + 5), "SELECT * FROM gaps") == []


def test_a_longer_blackout_is_a_gap_of_exactly_the_frames_that_were_lost(tanker, tmp_path, reference):
    out = Bench(tanker, blackout(5, 60)).record(tmp_path / "a.shaft", 60)
    ((_, first, count, cause),) = query(out, "SELECT * FROM gaps")
    assert cause == "link" and first == pytest.approx(10_000, abs=200)
    assert 60 - ride_out_s(2000, 1, stored_kb=0, bits=12) - 2 < count / 2000 <= 60 - ride_out_s(2000, 1, stored_kb=0)
    assert raw_frames(out) == [frame for frame in reference if not first <= frame[0] < first + count]


def test_a_node_that_never_comes_back_leaves_the_rest_as_a_gap(tanker, tmp_path):
    bench = Bench(tanker, blackout(5, 1e9))
    ((_, first, count, _),) = query(bench.record(tmp_path / "a.shaft", 10), "SELECT * FROM gaps")
    assert first + count == 20_000 and bench.recorder.lost_nodes


def test_a_node_that_restarts_leaves_a_marked_gap_and_keeps_the_time(tanker, tmp_path):
    bench = Bench(tanker, blackout(10, 4))
    first_node = bench.radio.nodes[0]

    def restart(_recorded_s):
        if bench.radio.elapsed_s > 12 and bench.radio.nodes[0] is first_node:
            bench.radio.nodes[0] = bench.new_node()

    out = bench.record(tmp_path / "a.shaft", 30, restart)
    ((_, first, count, cause),) = query(out, "SELECT * FROM gaps")
    assert cause == "restart"
    assert (first / 2000, (first + count) / 2000) == pytest.approx((10, 14), abs=0.15)
    assert query(out, "SELECT sum(sample_count) FROM frames") == [(60_000 - count,)]


def test_a_recorder_that_dies_and_resumes_loses_nothing(tanker, tmp_path, reference):
    def die(recorded_s):
        if recorded_s > 10.3:
            raise MemoryError

    bench = Bench(tanker)
    with pytest.raises(MemoryError):
        bench.record(tmp_path / "a.shaft", 60, die)
    bench.idle(15)
    assert raw_frames(bench.record(tmp_path / "a.shaft", 60)) == reference


class Crystal:
    """A node whose clock runs fast, and started earlier."""

    def __init__(self, node, error, lead_s):
        self._node, self._error, self._lead_s = node, error, lead_s
        self.started_s = None

    def step(self, now_s):
        self._node.step(now_s * (1 + self._error) + self._lead_s)
        if self.started_s is None and self._node.has_recorder:
            self.started_s = now_s


def test_two_nodes_are_aligned_within_the_stated_error(tanker, edited, tmp_path):
    chance = random.Random(0)
    bench = Bench(
        edited(tanker, add=bridges_toml(1, node=2)),
        lambda _, frame: [(0.001 + chance.expovariate(300), frame)],
        nodes=2,
    )
    first, second = bench.radio.nodes[:] = Crystal(bench.radio.nodes[0], 0, 0), Crystal(bench.radio.nodes[1], 80e-6, 5)
    with Recording(bench.record(tmp_path / "a.shaft", 120)) as recording:
        timebase = recording.timebase(2)
    assert timebase.error_s < 0.005
    for number in (0, 240_000):
        true_s = second.started_s - first.started_s + number / (2000 * (1 + 80e-6))
        assert timebase.time_s(number) == pytest.approx(true_s, abs=timebase.error_s)
    assert timebase.rate_hz / 2000 - 1 == pytest.approx(80e-6, abs=10e-6)
