"""Spikes, flat lines and clipping are flagged with their times and their damage; clean signals are not."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shaftline.signals.block import Block
from shaftline.signals.screening.faults import Faults


def found(values, cuts=(), rate_hz=500, notable=2.5):
    numbers = np.arange(len(values))
    block, faults = Block.of(numbers, numbers / rate_hz, np.asarray(values, float)), Faults(rate_hz, False, notable)
    for first, end in zip([0, *cuts], [*cuts, len(values)], strict=True):
        faults.feed(block[first:end])
    faults.finish()
    return faults


def spans(faults):
    return faults.spikes.spans, faults.flat_lines.spans, faults.clipping.spans


def test_a_clean_record_draws_no_warning(analysed, trial):
    result = analysed(trial)
    assert (result["warnings"], result["spikes"], result["flat_lines"], result["clipping"]) == ([], [], [], [])


def test_a_spike_is_flagged_with_its_time_and_damage_and_left_in(analysed, trial, shaftline, saved, tanker):
    clean = analysed(trial)["damage"]
    trial[4321] = 2600
    result = analysed(trial)
    assert result["spikes"] == [{"start_s": 8.642, "end_s": 8.642, "samples": 1}]
    assert result["damage"] > 100 * clean
    assert result["damage"] - result["damage_from_spikes"] == pytest.approx(clean, rel=1e-4)
    assert "1 lone spike, at 8.642 s" in result["warnings"][0]
    assert shaftline("analyze", saved(trial), "--ship", tanker, "--strict").code == 1


def test_despike_restores_the_damage_and_says_so(analysed, trial, tmp_path):
    clean = analysed(trial)["damage"]
    trial[[0, 100, 104, 2000, 2001, 7000, 7001, 7002, -1]] = 9e3, -4e3, 5e3, 3e3, -3e3, 8e3, 8e3, 8e3, 1e6
    result = analysed(trial, "--despike", "--report", tmp_path / "report.html")
    assert [spike["samples"] for spike in result["spikes"]] == [1, 1, 1, 2, 3, 1]
    assert result["damage"] == pytest.approx(clean, rel=0.01)
    assert result["damage_untreated"] == analysed(trial)["damage"]
    assert (result["passes"], result["missing_samples"]) == (True, 0)
    assert "lone spikes removed" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_despike_leaves_a_clean_record_alone(analysed, trial):
    assert analysed(trial, "--despike")["damage"] == analysed(trial)["damage"]


def test_cycles_warns_of_a_spike_and_can_remove_it(shaftline, saved, trial):
    trial[500] = 1e5
    path = saved(trial)
    assert "spikes" in shaftline.json("cycles", path, "--channel", 2)["warnings"][0]
    assert max(cycle["range"] for cycle in shaftline.json("cycles", path, "--channel", 2, "--despike")["cycles"]) < 800


def test_a_spike_on_a_constant_is_found():
    values = np.full(400, 30.0)
    values[200] = 90
    assert found(values).spikes.spans[0].start_s == 0.4


@pytest.mark.parametrize("digits", ["%.17g", "%.1f"])
def test_clipping_is_found_from_the_shape_of_the_signal(analysed, trial, digits):
    result = analysed(np.clip(trial, 250, 830), digits=digits)
    written = np.char.mod(digits, np.clip(trial, 250, 830)).astype(float)
    at_rail = (written == 250) | (written == 830)
    assert result["clipped_samples"] == at_rail.sum()
    assert result["clipping"][0]["start_s"] == np.argmax(at_rail) / 500
    assert 0.5 * result["damage"] < result["damage_from_clipping"] <= result["damage"]
    assert not result["passes"]


def test_clipping_of_an_exactly_periodic_sine_is_found():
    assert found(np.minimum(40 * np.sin(np.arange(2000) * np.pi / 10), 30)).clipping.count == 100


def test_a_filter_does_not_hide_clipping(analysed, trial):
    clipped = np.minimum(trial, 830)
    assert analysed(clipped, "--lowpass", 50)["clipped_samples"] == (clipped == 830).sum()


def test_a_stuck_sensor_is_a_flat_line(analysed, trial):
    trial[3000:4000] = trial[3000]
    result = analysed(trial)
    assert result["flat_lines"] == [{"start_s": 6.0, "end_s": 7.998, "samples": 1000}]
    assert any("flat line" in warning for warning in result["warnings"])


def test_a_dropout_to_zero_is_a_flat_line_with_its_damage(analysed, trial):
    trial[3000:3050] = np.nan
    without = analysed(trial)["damage"]
    result = analysed(np.nan_to_num(trial))
    assert result["flat_lines"] == [{"start_s": 6.0, "end_s": 6.098, "samples": 50}]
    assert result["damage_from_flat_lines"] == pytest.approx(result["damage"] - without)
    assert result["damage_from_flat_lines"] > 0


def test_a_dead_channel_is_a_flat_line(analysed):
    assert analysed(np.zeros(3000))["flat_lines"][0]["samples"] == 3000


_TIME_S = np.arange(30_000) / 500
_RANDOM = np.random.default_rng(2)
_SINE = 30 + 20 * np.sin(2 * np.pi * 3.1 * _TIME_S)
INNOCENT = {
    "white noise": _RANDOM.normal(0, 10, 2_000_000),
    "few digits": np.round(_SINE),
    "few digits and noise": np.round(_SINE + _RANDOM.normal(0, 0.3, len(_SINE)), 1),
    "a coarse converter": np.round(np.round(_SINE / 0.0731) * 0.0731, 4),
    "each value held": np.repeat(_SINE[::5], 5),
    "at rest, then running": np.concatenate((np.zeros(2000), _SINE - 30)),
    "the last digit flickers": 0.1 * (_RANDOM.random(20_000) < 0.002),
    "a step": _SINE + 60 * (_TIME_S > 20),
    "a blow that rings": 80 * np.exp(-8 * (_TIME_S % 5)) * np.sin(2 * np.pi * 41 * (_TIME_S % 5)) + 1e-3 * _SINE,
}


@pytest.mark.parametrize("name", INNOCENT)
def test_no_false_alarm(name):
    assert spans(found(INNOCENT[name])) == ([], [], [])


@pytest.mark.parametrize(("name", "column"), [("thruster-ice.csv", 6), ("thruster-ice.csv", 7)])
@pytest.mark.parametrize("notable", [np.inf, 2.5, 0.01])
def test_no_false_alarm_on_measured_loads(measured, name, column, notable):
    values = np.loadtxt(measured / name, delimiter=",", skiprows=1, usecols=column)
    assert spans(found(values, rate_hz=1000, notable=notable)) == ([], [], [])


def test_the_two_outliers_of_the_long_series_are_found(measured):
    """Its steps are about 30; these two samples stand 634 and 397 beyond both their neighbours."""
    faults = found(np.loadtxt(measured / "long-series.csv"), rate_hz=1, notable=np.inf)
    assert [span.start_s for span in faults.spikes.spans] == [2463, 5067]


@settings(max_examples=25)
@given(st.lists(st.integers(0, 6000), max_size=40))
def test_findings_do_not_depend_on_where_blocks_are_cut(cuts):
    values = np.minimum(_SINE[:6000] + np.random.default_rng(3).normal(0, 0.05, 6000), 47)
    values[[0, 700, 701, 5999]], values[2000:2700], values[4000:4010] = 200, values[2000], -40
    whole, cut = found(values), found(values, sorted([*cuts, 700, 701, 702, 2001]))
    assert all(spans(whole))
    assert spans(cut) == spans(whole)
    assert cut.screen.state.tolist() == whole.screen.state.tolist()
