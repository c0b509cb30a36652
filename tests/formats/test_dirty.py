"""Faults of a cell or of the clock become gaps or warnings, never loads."""

import numpy as np
import pytest

from shaftline import InputError, analyze
from shaftline.formats.text import blocks as text_blocks


@pytest.fixture
def analysed(trial, saved, tanker):
    return lambda rows, **options: analyze(saved(trial.text(rows=rows)), tanker, **options)


def said(result, words):
    return any(words in warning for warning in result["warnings"])


MARKS = ["", "NaN", "#N/A", "#DIV/0!", "inf", "-1.#INF", "OVER", "---", "9.9E+37", "-3.4e38", "-9999", "-1000000"]


@pytest.mark.parametrize(("mark", "clock"), [*((m, {}) for m in MARKS), ("", {"rate": 200}), ("-9999", {"rate": 200})])
def test_a_missing_value_is_a_gap(trial, analysed, mark, clock):
    rows, lost = trial.rows(), [0, 500, 501, 502, 1199]
    without = analysed([row for place, row in enumerate(rows) if place not in lost])
    for place in lost:
        rows[place][1] = mark
    result = analysed(rows, **clock)
    assert [(gap["start_s"], gap["samples"]) for gap in result["gaps"]] == [(0, 1), (2.5, 3), (5.995, 1)]
    assert (result["damage"], result["torque_knm"]) == (without["damage"], without["torque_knm"])


def test_a_load_may_pass_through_the_value_of_a_mark(trial, analysed):
    torques = [f"{q:.0f}" for q in -999 + 5 * (np.arange(1200) - 600)]
    assert analysed(trial.rows(torques=torques))["missing_samples"] == 0


def test_a_word_among_the_loads_names_its_line(trial, analysed):
    rows = trial.rows()
    rows[700][1] = "about 12"
    with pytest.raises(InputError, match="line 702: 'about 12' in 'Torque"):
        analysed(rows)


@pytest.mark.parametrize("cut", [2, 5, 8, 11, 17])
def test_a_cut_off_last_line_is_left_out(trial, saved, tanker, analysed, cut):
    result = analyze(saved(trial.text()[:-cut]), tanker)
    assert said(result, "The last line is cut off")
    assert (result["samples"], result["damage"]) == (1199, analysed(trial.rows()[:-1])["damage"])


def test_a_line_cut_in_the_middle_of_the_file_is_a_gap(trial, analysed):
    rows = trial.rows()
    rows[400] = ["2.000", "-4"]
    result = analysed(rows)
    assert said(result, "short of fields were read as gaps (first in line 402; 1 in all)")
    assert result["missing_samples"] == 1


@pytest.mark.parametrize("footer", ["Total,480000,63000", "End of data", "Maximum value,99000,56"])
def test_a_footer_is_no_load(shaftline, trial, saved, same_as_clean, footer):
    path = saved(f"{trial.text()}{footer}\n")
    same_as_clean(path, warns="first in line 1202")
    assert shaftline.json("cycles", path, "--channel", 2)["samples"] == 1200


def test_files_joined_with_their_headers(trial, saved, same_as_clean):
    rows = trial.rows()
    same_as_clean(saved(trial.text(rows=rows[:600]) + trial.text(rows=rows[600:])), warns="first in line 602")


def test_a_jump_forward_is_a_gap(trial, analysed, clean):
    result = analysed(trial.rows([f"{t + 10 * (t >= 3):.3f}" for t in trial.time_s]))
    assert result["gaps"] == [{"start_s": 3.0, "end_s": 13.0, "samples": 2000}]
    assert result["damage"] == clean["damage"]


@pytest.mark.parametrize("back_s", [0.4, 3, 3600])
def test_a_jump_back_loses_nothing(trial, saved, same_as_clean, back_s):
    times = [f"{t - back_s * (t >= 3):.3f}" for t in trial.time_s]
    same_as_clean(saved(trial.text(rows=trial.rows(times))), warns="The clock jumps back")


@pytest.mark.parametrize(
    ("time", "words"), [("0.000", "stray"), ("1e9", "stray"), ("", "no time"), ("2.995", "repeat")]
)
def test_one_wrong_time_loses_nothing(trial, saved, same_as_clean, time, words):
    rows = trial.rows()
    rows[600][0] = time
    same_as_clean(saved(trial.text(rows=rows)), warns=words)


def test_a_first_row_with_no_time(trial, saved, same_as_clean):
    rows = trial.rows()
    rows[0][0] = ""
    same_as_clean(saved(trial.text(rows=rows)), warns="no time")


@pytest.mark.parametrize("again", [1, 150])
def test_rows_sent_twice_count_once(trial, saved, same_as_clean, again):
    rows = trial.rows()
    same_as_clean(saved(trial.text(rows=rows[:700] + rows[700 - again :])), warns=f"; {again} in all")


@pytest.mark.parametrize("tick_s", [1, 0.1, 0.01])
def test_a_clock_too_coarse_for_the_rate(trial, saved, same_as_clean, tick_s):
    times = [f"{np.floor(t / tick_s + 1e-6) * tick_s:.2f}" for t in trial.time_s]
    same_as_clean(saved(trial.text(rows=trial.rows(times))), warns=f"rounded to {tick_s} s")


@pytest.mark.parametrize("rate_hz", [300, 512, 600, 800, 1024, 2048])
def test_times_rounded_to_milliseconds_lose_no_sample(trial, analysed, clean, rate_hz):
    result = analysed(trial.rows([f"{row / rate_hz:.3f}" for row in range(1200)]))
    assert (result["samples"], result["missing_samples"], result["damage"]) == (1200, 0, clean["damage"])
    assert result["sample_rate_hz"] == pytest.approx(rate_hz, rel=1e-3)


@pytest.mark.parametrize(("rate_hz", "start_s", "digits"), [(200, 998, 6), (1000, 99.3, 5), (200, 9996, 6)])
def test_times_that_grow_coarser_as_they_grow(trial, analysed, clean, rate_hz, start_s, digits):
    rows = trial.rows([f"{start_s + row / rate_hz:.{digits}g}" for row in range(1200)])
    result = analysed(rows)
    assert (result["samples"], result["missing_samples"], result["damage"]) == (1200, 0, clean["damage"])
    assert result["duration_s"] == pytest.approx(1200 / rate_hz, rel=0.01)


def test_a_gap_among_times_with_too_few_digits_still_shows(trial, analysed):
    rows = trial.rows([f"{96 + t:.5g}" for t in trial.time_s])
    result = analysed(rows[:1000] + rows[1100:])
    assert (result["samples"], result["missing_samples"]) == (1100, 100)
    assert said(result, "too few digits")


def test_times_of_arrival_in_bunches_name_the_cure(trial, analysed):
    result = analysed(trial.rows([f"{row // 10 * 0.05 + row % 10 * 1e-4:.4f}" for row in range(1200)]))
    assert said(result, "give --rate; about 201")


def test_a_clock_that_stalls_now_and_then_keeps_its_rate(trial, analysed):
    steps_s = np.where(np.arange(1200) % 100 > 96, 1e-6, 0.005)
    assert analysed(trial.rows([f"{t:.6f}" for t in np.cumsum(steps_s)]))["sample_rate_hz"] == 200


@pytest.mark.parametrize("torn", ["2.000,12\0\0\0\x0034.5,52", "2.000,12.5,5\0\0\0.005,13,52"])
def test_zero_bytes_from_a_power_cut_are_a_gap(trial, analysed, torn):
    rows = trial.rows()
    without = analysed(rows[:400] + rows[401:])
    result = analysed([*rows[:400], [torn], *rows[401:]])
    assert (result["missing_samples"], result["torque_knm"]) == (1, without["torque_knm"])


def test_a_speed_that_ends_early_is_said_to(trial, analysed):
    rows = [[time, torque, speed * (float(time) < 2)] for time, torque, speed in trial.rows()]
    assert said(analysed(rows), "gives no speed for 4 s, from 2.0 s")


@pytest.mark.parametrize(("rate_hz", "every"), [(1000, 10), (1000, 100), (200, 4)])
def test_rows_lost_at_even_intervals_are_not_taken_for_rounding(trial, analysed, rate_hz, every):
    rows = trial.rows([f"{row / rate_hz:.3f}" for row in range(1200)])
    result = analysed([row for place, row in enumerate(rows) if place % every != 2])
    assert (result["sample_rate_hz"], result["missing_samples"]) == (rate_hz, 1200 // every)


def test_cycles_follow_a_regular_clock_and_take_a_list_of_peaks_in_turn(shaftline, trial, saved):
    rows = trial.rows()
    result = shaftline.json("cycles", saved(trial.text(rows=rows[:400] + rows[380:700] + rows[750:])), "--channel", 2)
    assert (result["samples"], result["missing_samples"]) == (1150, 50)
    peaks = shaftline.json("cycles", saved("t [s],x\n0,-2\n1,1\n5,-3\n5.5,5\n20,-1\n"), "--channel", "x")
    assert (peaks["warnings"], max(cycle["end"] for cycle in peaks["cycles"])) == ([], 4)


def test_newest_first_is_refused(trial, analysed):
    with pytest.raises(InputError, match="earliest first"):
        analysed(trial.rows()[::-1])


def test_an_empty_speed_column_is_no_speed(trial, analysed):
    result = analysed([[time, torque, ""] for time, torque, _ in trial.rows()])
    assert (result["mean_stress"], said(result, "is empty")) == ("measured", True)


def test_the_result_does_not_depend_on_where_blocks_are_cut(trial, analysed, monkeypatch):
    rows = trial.rows([f"{t - 2 * (t >= 4):.3f}" for t in trial.time_s])
    for place in range(30, 1100, 37):
        rows[place][0], rows[place + 9][1], rows[place + 20][1] = "777", "-9999", ""
    results = []
    for block_bytes in (257, 1000, 1 << 22):
        monkeypatch.setattr(text_blocks, "BLOCK_BYTES", block_bytes)
        results.append(analysed(rows[:285] + rows[255:]))
        results[-1]["warnings"].sort()
    assert results[0] == results[1] == results[2]
    assert results[0]["samples"] == 1200 - 2 * 29
