"""Live, replayed and offline damage, for the same samples."""

import random

import numpy as np
import pytest

from shaftline import analyze
from shaftline.node.link.recorder import Recorder
from shaftline.node.live.feed import NodeFeed, Subject
from shaftline.node.live.progress import Progress
from shaftline.recording.target import Splitting, open_for_recording
from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.signals.block import Block
from shaftline.trial.live.monitor import Monitor, spectrum
from tests.recordings import KEY, Bench


def record_live(bench, out, duration_s):
    ship_file = bench.particulars.file
    with open_for_recording(out, ship_file, Splitting(), resume=True) as target:
        feed = NodeFeed(Subject.of(ship_file, out, target.calibrations, target.writer.streams), print)
        on_runs = {1: lambda run: feed.hand_over(Progress.of(recorder, ship_file.ship), [(1, run)])}
        recorder = Recorder(target.writer, bench.radio, [KEY], [1], duration_s=duration_s, on_runs=on_runs)
        with feed:
            recorder.run()
    assert feed.failure is None
    return feed


def rough_path():
    """Half the frames lost, the rest out of order, and a blackout that is too long."""
    chance = random.Random(3)
    return lambda time_s, frame: [] if chance.random() < 0.5 or 5 < time_s < 60 else [(chance.uniform(0, 0.3), frame)]


def test_through_a_rough_link_with_a_true_gap(shaftline, tanker, tmp_path):
    out = tmp_path / "a.shaft"
    monitor = record_live(Bench(tanker, rough_path(), step_s=0.05), out, 70).monitor
    offline, replayed = analyze(out), shaftline.json("replay", out, "--pace", "inf", "--no-live")
    assert monitor.damage == replayed["damage"] == offline["damage"] > 0
    assert monitor.missing_samples == offline["missing_samples"] > 0


def test_across_a_resumed_recording(tanker, tmp_path):
    bench, out = Bench(tanker, step_s=0.05), tmp_path / "a.shaft"
    bench.record(out, 6.05)
    bench.idle(3)
    assert record_live(bench, out, 14).monitor.damage == analyze(out)["damage"]


def test_with_a_zero_from_a_span_and_measured_means(tanker, edited, tmp_path):
    changes = {"zero_mv_per_v = 0.083": "zero_span_s = [0, 3]", "[fatigue]": '[fatigue]\nmean_stress = "measured"'}
    feed = record_live(Bench(edited(tanker, changes), step_s=0.05), tmp_path / "a.shaft", 8)
    assert feed.monitor.damage == analyze(tmp_path / "a.shaft")["damage"]
    assert any("turned during the zero span" in notice for notice in feed.notices)


def test_cycles_from_before_the_speed_is_known_are_not_plotted_at_a_standstill(tanker, tmp_path):
    limits = record_live(Bench(tanker), tmp_path / "a.shaft", 6).monitor.limits
    plotted_rpm = limits.speeds_rpm[~np.isnan(limits.peaks_mpa)]
    assert len(plotted_rpm) and plotted_rpm == pytest.approx(82.7, abs=1.5)


def test_a_ship_file_that_cannot_give_damage_does_not_stop_the_recording(shaftline, tanker, edited, tmp_path):
    feed = record_live(Bench(edited(tanker, {"yield_strength_mpa = 420": ""})), tmp_path / "a.shaft", 3)
    assert feed.monitor.damage is None and "yield_strength_mpa" in feed.monitor.notices[0]
    assert feed.monitor.readings.torque_knm == pytest.approx(5344 / 82.7 * 30 / np.pi, rel=0.1)


def test_a_replay_from_the_middle_of_a_crash_astern_counts_all_of_it(shaftline, crash_astern):
    replayed = shaftline.json("replay", crash_astern.recording, "--from", 700, "--pace", 2000, "--no-live")
    assert replayed["damage"] == analyze(crash_astern.recording)["damage"]


@pytest.mark.parametrize(
    ("speed_rpm", "amplitude_mpa", "levels"),
    [(50, 63, []), (-50, 65, ["warning"]), (50, 110, ["alarm"]), (85, 40, ["alarm"]), (105, 40, ["alarm"])],
)
def test_the_alarms_follow_the_limits_and_then_clear(tanker, speed_rpm, amplitude_mpa, levels):
    """At 50 rpm the tanker's limits are 64.07 and 108.92 MPa. Above 74.7 rpm there is no passing through."""
    monitor = Monitor(Particulars(load_ship(tanker)), 1000, has_speed=True, is_stress=True)
    number = np.arange(20_000)
    stress_mpa = 10 + np.where(number < 10_000, amplitude_mpa, 1) * np.sin(2 * np.pi * 5 * number / 1000)
    block = Block(number, number / 1000, stress_mpa, np.full(20_000, float(speed_rpm)), np.zeros(20_000, bool))
    monitor.show(block[:10_000])
    assert [alarm.level for alarm in monitor.alarms()] == levels
    step_hz, amplitudes_mpa = spectrum(monitor.recent, 1000, 3.3)
    assert (step_hz * amplitudes_mpa.argmax(), amplitudes_mpa.max()) == pytest.approx((5, amplitude_mpa), rel=0.015)
    block.clipped[-1] = True
    monitor.show(block[10_000:])
    assert ["clipping" in alarm.text for alarm in monitor.alarms()] == [True]


def test_the_page_s_spectrum_follows_a_change_of_tone(tanker):
    monitor = Monitor(Particulars(load_ship(tanker)), 1000, has_speed=False, is_stress=True)
    time_s = np.arange(10_000) / 1000
    block = Block.of(np.arange(10_000), time_s, 20 * np.sin(2 * np.pi * np.where(time_s < 5, 5, 12) * time_s))
    peaks_hz = []
    for first in range(0, 10_000, 100):
        monitor.show(block[first : first + 100])
        step_hz, amplitudes_mpa = monitor.recent_spectrum()
        peaks_hz.append(step_hz * amplitudes_mpa.argmax())
    # The tone changes at 5 s, which is the middle of the window 1.9 s later.
    assert peaks_hz[10:66] + peaks_hz[73:] == pytest.approx([5] * 56 + [12] * 27, abs=0.15)
