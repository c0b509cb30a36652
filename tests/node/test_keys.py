"""Only the key's holder can command a node, read it, or write into a recording."""

import pytest

from shaftline.base.errors import NodeError
from shaftline.node.link.probe import Probe
from shaftline_wire import envelope, messages
from tests.recordings import KEY, Bench, query, raw_frames


class Tap:
    """A clear path that remembers what went over it."""

    def __init__(self):
        self.frames = []

    def __call__(self, _time_s, frame):
        self.frames.append(frame)
        return [(0.001, frame)]

    def of_kind(self, kind):
        return [frame for frame in self.frames if frame[3] == kind]


def test_another_key_gets_nothing_but_refusals_and_leaves_no_file(tanker, tmp_path):
    tap = Tap()
    with pytest.raises(NodeError, match="refuses the key"):
        Bench(tanker, tap).record(tmp_path / "a.shaft", 1, key=bytes(32))
    assert {frame[3] for frame in tap.frames} == {envelope.POLL, envelope.REFUSED}
    assert not (tmp_path / "a.shaft").exists()


def test_neither_samples_nor_the_key_can_be_read_off_the_air_or_the_file(tanker, tmp_path):
    tap = Tap()
    out = Bench(tanker, tap).record(tmp_path / "a.shaft", 2)
    assert not any(frame[3][:12] in b"".join(tap.frames) for frame in raw_frames(out))
    assert KEY not in out.read_bytes() and KEY.hex().encode() not in out.read_bytes()


@pytest.mark.parametrize("node_restarts", [False, True])
def test_replayed_commands_are_refused(tanker, node_restarts):
    tap = Tap()
    bench = Bench(tanker, tap)
    with Probe(bench.radio, KEY) as probe:
        assert probe.frames(messages.MODE_SHUNT, 0.5)
    bench.idle(5)
    polls = tap.of_kind(envelope.POLL)
    if node_restarts:
        bench.radio.nodes[0] = bench.new_node()
    tap.frames.clear()
    for poll in polls:
        bench.radio.send(0, poll)
        bench.idle(0.1)
        assert not bench.radio.nodes[0].has_recorder
    assert not tap.of_kind(envelope.DATA)


def test_frames_replayed_from_an_earlier_boot_stay_out_of_a_recording(tanker, tmp_path):
    tap = Tap()
    Bench(tanker, tap, scenario="run-up").record(tmp_path / "old.shaft", 5)
    old = iter(frame for frame in tap.frames * 100 if frame[3] != envelope.POLL)
    replaying = lambda _, frame: [(0.001, next(old)), (0.002, frame)]  # noqa: E731
    out = Bench(tanker, replaying).record(tmp_path / "new.shaft", 5)
    assert raw_frames(out) == raw_frames(Bench(tanker).record(tmp_path / "clear.shaft", 5))
    assert query(out, "SELECT count(*) FROM streams") == [(1,)]


def test_the_shunt_goes_off_when_its_recorder_vanishes(tanker, tmp_path):
    bench = Bench(tanker)
    assert Probe(bench.radio, KEY).__enter__().frames(messages.MODE_SHUNT, 0.5)
    bench.idle(5)
    assert bench.radio.nodes[0].sampler._mode == messages.MODE_MEASURE
    modes = query(
        bench.record(tmp_path / "a.shaft", 8),
        "SELECT mode FROM frames JOIN settings ON id = settings ORDER BY sequence",
    )
    assert set(modes) == {(messages.MODE_MEASURE,)}
