"""What a node keeps by itself: getting it back by `record`, by `download`, and from the card."""

import math
import random
import shutil
from contextlib import nullcontext

import pytest

from shaftline.node.link.probe import Probe
from shaftline.node.link.recorder import Recorder
from shaftline.node.link.tally import Tally
from shaftline.node.live.progress import Progress, recorder_alarms
from shaftline.recording.target import Splitting, open_for_recording
from shaftline.simulator.node import SimulatedNode
from shaftline.simulator.radio import clear_path
from shaftline.simulator.trial import make_sampler
from shaftline.simulator.volume import FolderVolume
from tests.recordings import KEY, KEY_TEXT, Bench, bridges_toml, query, raw_frames


class StoringBench(Bench):
    """The fastest setting, at which the memory lasts about five seconds. It stands in for the commands' links too."""

    def __init__(self, ship, folder, path=clear_path, *, has_card=False):
        self.flash, self.card = folder / "flash", folder / "card"
        self.flash.mkdir()
        if has_card:
            self.card.mkdir()
        super().__init__(ship, path, step_s=0.02)
        self.node = ["--node", "udp://127.0.0.1:1", "--key-file", folder / "node.key"]

    def new_node(self, number=1):
        sampler = make_sampler(self.particulars, "steady", 3600, 0)
        volumes = {"flash": FolderVolume.flash(self.flash), "card": FolderVolume.card(self.card)}
        return SimulatedNode(sampler, number, KEY, self.radio.ports[0], **volumes)

    def abandon(self, out, for_s):
        """The laptop dies two seconds into a recording."""

        def die(recorded_s):
            if recorded_s > 2:
                raise MemoryError

        with pytest.raises(MemoryError):
            self.record(out, None, die)
        self.idle(for_s)

    def spilled(self):
        return list(self.flash.rglob("*.SLG"))


@pytest.fixture(scope="module")
def ship(tanker, tmp_path_factory):
    path = tmp_path_factory.mktemp("stored") / "ship.toml"
    path.write_text(
        f"{tanker.read_text(encoding='utf-8')}\n{bridges_toml(2)}[simulator]\nsample_rate_hz = 4000\n", "utf-8"
    )
    return path


@pytest.fixture(scope="module")
def reference(ship):
    return raw_frames(Bench(ship, step_s=0.1).record(ship.with_name("clear.shaft"), 32))


@pytest.fixture
def bench_of(ship, tmp_path, monkeypatch):
    def make(*more, **options):
        bench = StoringBench(ship, tmp_path, *more, **options)
        (tmp_path / "node.key").write_text(KEY_TEXT)
        monkeypatch.setattr("shaftline.node.link.transports.NodeLinks", lambda _: nullcontext(bench.radio))
        monkeypatch.setattr("shaftline.node.link.attendance.kept_awake", lambda _: nullcontext())
        return bench

    monkeypatch.setenv("SHAFTLINE_KEY_FILE", "")
    return make


def blackout(start_s, end_s, loss=0.0):
    chance = random.Random(0)
    return lambda time_s, frame: [] if start_s <= time_s < end_s or chance.random() < loss else [(0.002, frame)]


def test_a_tally_agrees_with_a_set():
    chance, tally, come = random.Random(0), Tally(5, [(0, 3), (9, 12)]), {0, 1, 2, 3, 4, 9, 10, 11}
    for sequence in chance.sample(range(700), 700):
        tally.add(sequence)
        come.add(sequence)
        lacking = [number for number in range(max(come)) if number not in come]
        first = lacking[0] if lacking else max(come) + 1
        assert (tally.settled_before, tally.lacking) == (first, len(lacking))
        assert int.from_bytes(tally.wanted(), "little") == sum(1 << n - first for n in lacking if n < first + 512)


def test_a_spill_comes_back_through_a_bad_link_into_the_files_that_it_belongs_to(
    bench_of, reference, tmp_path, monkeypatch
):
    monkeypatch.setattr("shaftline.recording.series._OPEN_AFTER_END_S", 0.5)
    bench = bench_of(blackout(3, 25, loss=0.4))
    with open_for_recording(tmp_path / "a.shaft", bench.particulars.file, Splitting(2), resume=False) as target:
        Recorder(target.writer, bench.radio, [KEY], [3], duration_s=32).run()
    assert len(target.paths) > 3 and [frame for path in target.paths for frame in raw_frames(path)] == reference
    bench.idle(1)
    assert not bench.spilled()


def test_the_operator_sees_the_reserves_and_live_data_come_first(bench_of, tmp_path):
    bench, seen, shown_s = bench_of(blackout(2, 24)), {}, {}

    def watch(_):
        status = Progress.of(recorder, bench.particulars.ship).status(recorder.recorded_s, has_ended=False)
        seen[int(bench.radio.elapsed_s)] = status
        if 24.3 < bench.radio.elapsed_s < 24.4:
            recorder.stop()

    on_runs = {1: lambda run: shown_s.setdefault(run.first_number // 4000, bench.radio.elapsed_s)}
    with open_for_recording(tmp_path / "a.shaft", bench.particulars.file, Splitting(), resume=False) as target:
        recorder = Recorder(target.writer, bench.radio, [KEY], [3], notify=bench.notices.append, on_runs=on_runs)
        recorder.run(watch)
    assert (seen[1].waiting_text, seen[1].battery_left_text) == ("nothing waiting", "about 9 h")
    assert seen[1].ride_out_s > 60 and seen[1].ride_out_s - seen[22].ride_out_s == pytest.approx(21, abs=1)
    assert seen[22].waiting_s == pytest.approx(21, abs=1)
    assert shown_s[24] < 24.5 and "came late" in recorder_alarms(seen[24], None)[-1].text
    assert any(notice.startswith("Waiting for ") for notice in bench.notices)
    assert query(tmp_path / "a.shaft", "SELECT * FROM gaps") == []


def test_a_recording_that_ends_in_a_blackout_says_what_is_left_and_resumes_whole(
    shaftline, bench_of, ship, reference, tmp_path
):
    bench, out = bench_of(blackout(2, 45)), tmp_path / "a.shaft"
    arguments = "record", *bench.node, "--ship", ship, "--out", out, "--duration", 12.8, "--no-live"
    outcome = shaftline(*arguments)
    assert outcome.code == 3 and "has 10 s of it" in outcome.err and "--resume" in outcome.err
    assert shaftline.json(*arguments, "--resume")["missing_samples"] == 0
    assert raw_frames(out) == reference[:400]


def test_a_dead_laptop_s_trial_outlasts_a_self_test_and_is_downloaded(shaftline, bench_of, reference, tmp_path):
    bench, out = bench_of(), tmp_path / "b.shaft"
    bench.abandon(tmp_path / "a.shaft", 20)
    (check,) = [c for c in shaftline.json("selftest", *bench.node)["checks"] if c["name"] == "storage"]
    assert not check["passes"] and "shaftline download" in check["advice"]
    result = shaftline.json("download", *bench.node, "--out", out)
    assert result["missing_samples"] == 0 and result["samples"] > 20 * 4000
    assert {frame[:2] for frame in reference[:680]} <= {
        frame[:2] for frame in raw_frames(tmp_path / "a.shaft") + raw_frames(out)
    }
    bench.idle(10)
    assert not bench.spilled() and "no log to download" in shaftline.error("download", *bench.node, "--out", out)


def test_a_new_recording_leaves_an_older_one_s_spill_alone_and_says_so(bench_of, tmp_path):
    bench = bench_of()
    bench.abandon(tmp_path / "a.shaft", 12)
    before = bench.spilled()
    bench.record(tmp_path / "b.shaft", 15)
    bench.idle(1)
    assert before and bench.spilled() == before and "of another recording" in bench.notices[-1]


def log_for(shaftline, bench, duration_s):
    assert shaftline.json("log", "start", *bench.node)["logging"]
    bench.idle(duration_s)
    return shaftline.json("log", "stop", *bench.node)


def test_an_interrupted_download_resumes_and_equals_the_card(shaftline, bench_of, ship, tmp_path):
    frames_left = math.inf

    def path(_, frame):
        nonlocal frames_left
        frames_left -= 1
        return [(0.002, frame)] * (frames_left > 0)

    bench, out = bench_of(path, has_card=True), tmp_path / "a.shaft"
    log_for(shaftline, bench, 25)
    first, second = log_for(shaftline, bench, 1)["logs"]
    assert first["duration_s"] == pytest.approx(25, abs=1)

    arguments, frames_left = ("download", *bench.node, "--out", out, "--ship", ship), 300
    outcome = shaftline(*arguments)
    assert outcome.code == 3 and "--resume" in outcome.err
    assert 0 < len(raw_frames(out)) < 700
    frames_left = math.inf
    bench.idle(4)
    assert "add --resume" in shaftline.error(*arguments)
    result = shaftline.json(*arguments, "--resume")
    assert [file["recording"] for file in result["files"]] == [str(out), str(tmp_path / "a-log2.shaft")]
    assert (result["samples"], result["missing_samples"]) == (
        round(4000 * (first["duration_s"] + second["duration_s"])),
        0,
    )
    on_card = shaftline.json("info", bench.card / "shaftline" / first["name"], "--ship", ship)
    assert on_card["channels"] == shaftline.json("info", out)["channels"]
    assert "Name the folder of one" in shaftline.error("info", bench.card)


def test_logging_needs_a_card_and_goes_on_after_a_restart(shaftline, bench_of):
    bench = bench_of()
    outcome = shaftline("log", "start", *bench.node)
    assert outcome.code == 3 and "FAT32" in outcome.err
    bench.card.mkdir()
    bench.idle(6)
    shaftline.json("log", "start", *bench.node)
    bench.idle(2)
    bench.radio.nodes[0] = bench.new_node()
    bench.idle(2)
    shown = shaftline.json("log", "show", *bench.node)
    assert shown["logging"] and [log["number"] for log in shown["logs"]] == [1, 2]


def test_damage_to_a_card_s_file_costs_only_the_frames_that_it_touches(shaftline, bench_of, tmp_path):
    bench, chance = bench_of(has_card=True), random.Random(1)
    log_for(shaftline, bench, 6)
    (path,) = bench.card.rglob("*.SLG")
    shaftline.json("download", *bench.node, "--out", tmp_path / "whole.shaft")
    content = bytearray(path.read_bytes())
    for _ in range(5):
        at = chance.randrange(2000, len(content) - 3000)
        content[at : at + 512] = chance.choice([bytes(512), chance.randbytes(512)])
    path.write_bytes(content[:-100])
    bench.radio.nodes[0] = bench.new_node()
    fetched = shaftline.json("download", *bench.node, "--out", tmp_path / "damaged.shaft")
    assert 5 * 128 <= fetched["missing_samples"] <= 10 * 128
    assert set(raw_frames(tmp_path / "damaged.shaft")) < set(raw_frames(tmp_path / "whole.shaft"))
    assert (
        shaftline.json("info", path)["samples_sha256"]
        == shaftline.json("info", tmp_path / "damaged.shaft")["samples_sha256"]
    )


def test_a_log_is_sealed_and_counts_once_however_it_is_read(shaftline, bench_of, ship, tmp_path, tmp_path_factory):
    bench, ledger = bench_of(has_card=True), tmp_path / "shaft.ledger"
    log_for(shaftline, bench, 3)
    shaftline.json("download", *bench.node, "--out", tmp_path / "a.shaft")
    card = shutil.copytree(bench.card, tmp_path_factory.mktemp("elsewhere") / "card")
    assert "is sealed" in shaftline.error("info", card)
    assert "--ship" in shaftline.error("analyze", card, "--key-file", tmp_path / "node.key")
    once = shaftline.json("life", "add", ledger, card, "--ship", ship)
    twice = shaftline.json("life", "add", ledger, tmp_path / "a.shaft", "--ship", ship)
    assert twice["damage"] == once["damage"] > 0
    with Probe(bench.radio, KEY) as probe:
        assert probe.status.storage.flags == 0
