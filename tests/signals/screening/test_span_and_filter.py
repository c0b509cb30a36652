import numpy as np
import pytest
from scipy import signal

import shaftline as package
from shaftline.signals.block import Block
from shaftline.signals.screening.lowpass import LowPass


def test_a_span_gives_the_damage_of_those_rows_alone(analysed, trial):
    result, alone = analysed(trial, "--from", 4, "--to", 10.5), analysed(trial[2000:5250])
    assert (result["start_s"], result["duration_s"], result["samples"], result["missing_samples"]) == (4, 6.5, 3250, 0)
    assert result["damage"] == alone["damage"]
    assert result["worst_cycles"][0]["time_s"] == pytest.approx(4 + alone["worst_cycles"][0]["time_s"])


def test_only_the_part_of_a_gap_within_the_span_is_missing(analysed, trial):
    trial[100:200] = trial[1950:2030] = trial[4990:5100] = np.nan
    result = analysed(trial, "--from", 4, "--to", 10)
    assert [gap["samples"] for gap in result["gaps"]] == [30, 10]
    assert (result["samples"], result["duration_s"]) == (2960, 6)


def test_cycles_in_a_span_keep_the_inputs_sample_numbers(shaftline, saved, trial):
    cycles = shaftline.json("cycles", saved(trial), "--channel", "Torque", "--from", 4, "--to", 6)["cycles"]
    assert [cycle["start"] for cycle in cycles] == (2000 + package.count_cycles(trial[2000:3000]).start).tolist()


def test_a_span_of_a_recording(shaftline, tanker, tmp_path):
    path = tmp_path / "trial.shaft"
    shaftline("simulate", "--ship", tanker, "--scenario", "steady", "--duration", 4, "--out", path)
    result = package.analyze(path, start=1, end=2.5)
    assert (result["samples"], result["missing_samples"]) == (3000, 0)
    assert result["duration_s"] == pytest.approx(1.5, abs=1e-3)


def test_a_span_past_the_end_is_noted(analysed, trial):
    result = analysed(trial, "--to", 60)
    assert (result["missing_samples"], result["warnings"]) == (0, ["--to is 60 s, but the input ends at 20 s."])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--from", 30), "the last is at 19.998 s"),
        (("--from", 5, "--to", 5), "earlier time"),
        (("--from", "noon"), "seconds from the start"),
        (("--to", "nan"), "seconds from the start"),
        (("--lowpass", 250), "less than 250 Hz"),
        (("--lowpass", 0), "frequency to cut off"),
    ],
)
def test_bad_options_are_refused(shaftline, saved, trial, tanker, options, words):
    assert words in shaftline.error("analyze", saved(trial), "--ship", tanker, *options)


def test_the_filter_takes_out_hum_and_the_report_says_so(analysed, trial, tmp_path):
    hum = 60 * np.sin(2 * np.pi * 120.3 * np.arange(len(trial)) / 500)
    result = analysed(trial + hum, "--lowpass", 30, "--report", tmp_path / "report.html")
    assert result["max_amplitude_mpa"] == pytest.approx(360 / 16.726, rel=0.01)
    assert result["damage_untreated"] > 2 * result["damage"]
    assert "low-pass filtered at 30 Hz" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_filter_is_scipys_wherever_blocks_are_cut_and_restarts_after_a_gap(trial):
    numbers = np.arange(len(trial)) + 50 * (np.arange(len(trial)) >= 6000)
    block, lowpass = Block.of(numbers, numbers / 500, trial), LowPass(30, 500)
    filtered = np.concatenate([lowpass.feed(block[first : first + 777]).values for first in range(0, len(trial), 777)])
    sections = signal.butter(4, 30, fs=500, output="sos")
    expected = [
        signal.sosfilt(sections, part, zi=signal.sosfilt_zi(sections) * part[0])[0] for part in np.split(trial, [6000])
    ]
    assert filtered == pytest.approx(np.concatenate(expected), rel=1e-11)
