"""The vibration limits, the peak, and the rules' other conditions."""

import numpy as np
import pytest

from shaftline.signals.screening.droop import converter_gain
from tests.trial.judge.plants import TANKER, added, check, hump, noisy, said

CONTINUOUS, TRANSIENT, PASSAGE = "Vibration, continuous", "Vibration, transient", "Time through"


def sweep(plant, peak_mpa, critical=0.55, duration_s=100):
    return plant.run([(0, critical - 0.15), (duration_s, critical + 0.15)], hump(peak_mpa, critical))


@pytest.mark.parametrize(("share", "verdict"), [(0.95, "pass"), (1.05, "fail")])
def test_the_transient_limit_holds_however_quick_the_passage(judged, plant, share, verdict):
    peak_mpa = share * plant.transient_mpa(0.55)
    result = judged(plant, plant.crash(peak_mpa, passage_s=5))
    found = check(result, TRANSIENT)
    assert (found["value"], found["limit"]) == pytest.approx((peak_mpa, plant.transient_mpa(0.55)), rel=0.025)
    assert result["verdict"] == verdict and result["headline"].startswith(verdict.capitalize())


def test_the_peak_of_a_quick_passage_is_on_the_chart(shaftline, table, ship_of, tmp_path, open_page):
    path, report = table(**TANKER.crash(116)), tmp_path / "a.html"
    outcome = shaftline("analyze", path, "--ship", ship_of(TANKER.toml()), "--report", report, "--strict")
    assert outcome.code == 1 and outcome.out.startswith("Fail: vibration, transient limit.")
    with open_page(report) as page:
        assert [title.split(":")[0] for title in page.locator("h2").all_inner_texts()[:2]] == ["Fail", "Checks"]
        assert "transient limit" in page.inner_text("tr.failed")
        overall = "[...document.querySelectorAll('.plot')].flatMap((p) => p.data).filter((t) => t.name == 'Overall')"
        assert page.evaluate(f"Math.max(...{overall}.flatMap((t) => t.y))") == pytest.approx(116, rel=0.02)


@pytest.mark.parametrize("hunting", [0, 0.02])
def test_steady_running_over_the_continuous_limit_fails(judged, plant, hunting):
    knots = [(4 * step, 0.55 * (1 + hunting * (-1) ** step)) for step in range(21)]
    result = judged(plant, plant.run(knots, 85))
    found = check(result, CONTINUOUS)
    assert (result["verdict"], found["passes"]) == ("fail", False)
    assert (found["value"], found["limit"]) == pytest.approx((85, plant.continuous_mpa(0.55)), rel=0.03)


@pytest.mark.parametrize(("duration_s", "verdict"), [(15, "fail"), (5, "incomplete")])
def test_a_short_record_over_the_limit_does_not_pass(judged, duration_s, verdict):
    assert judged(TANKER, TANKER.steady(0.55, 85, duration_s))["verdict"] == verdict


def test_a_slow_sweep_is_only_remarked(judged):
    result = judged(TANKER, sweep(TANKER, 90, duration_s=300))
    assert result["verdict"] == "pass" and said(result, "slow measuring sweep")


def test_a_sweep_may_turn_back_but_a_drifting_speed_is_no_sweep(judged):
    assert judged(TANKER, TANKER.run([(0, 0.48), (120, 0.6), (240, 0.48)], hump(85, 0.55)))["verdict"] == "pass"
    drifting = TANKER.run([(0, 0.3), (10, 0.545), (210, 0.56), (220, 0.75), (230, 0.75)], hump(85, 0.55))
    assert judged(TANKER, drifting)["verdict"] == "fail"


def test_a_sweep_in_steps_must_be_declared(judged):
    steps = [(45 * step + at_s, 0.43 + 0.04 * step) for step in range(7) for at_s in (0, 42)]
    columns = TANKER.run(steps, hump(90, 0.55))
    assert [judged(TANKER, columns, sweep=declared)["verdict"] for declared in (False, True)] == ["fail", "pass"]


@pytest.mark.parametrize(("passage_s", "verdict"), [(16, "pass"), (24, "fail")])
def test_a_passage_is_held_to_the_approved_time(judged, passage_s, verdict):
    toml = TANKER.toml(vibration="barred_range_rpm = [46, 56]\nmax_passage_s = 5")
    result = judged(TANKER, TANKER.crash(80, passage_s), toml)
    assert check(result, PASSAGE)["value"] == pytest.approx(passage_s * 10 / (0.43 * 93.4), abs=0.3)
    assert result["verdict"] == verdict


@pytest.mark.parametrize(("share", "verdict"), [(1.3, "fail"), (0.5, "incomplete")])
def test_an_overspeed_never_passes(judged, plant, share, verdict):
    assert judged(plant, plant.steady(1.07, share * plant.continuous_mpa(1.05), 10))["verdict"] == verdict


def test_a_drop_of_load_is_no_vibration_but_one_swing_is(judged):
    drop = TANKER.run([(0, 0.95, 45), (10, 0.95, 45), (10.2, 0.95, 0), (20, 0.95, 0)], 25)
    assert check(judged(TANKER, drop), CONTINUOUS)["value"] == pytest.approx(25, rel=0.02)
    quiet = TANKER.steady(0.95, 0.5, 20)
    since_s = np.clip(quiet["time_s"] - 10.3, 0, 0.2)
    assert judged(TANKER, added(quiet, 45 * np.sin(10 * np.pi * since_s)))["verdict"] == "fail"


def test_the_peak_and_the_reversal(judged):
    columns = TANKER.run([(0, 0.5, 0), (10, 0.5, 100), (30, 0.5, -155), (40, 0.5, 0)], 2)
    assert "stress_concentration" in check(judged(TANKER, columns), "Torque reversal")["reason"]
    result = judged(TANKER, columns, TANKER.toml(fatigue="stress_concentration = 1.6"))
    peak, reversal = check(result, "Peak stress"), check(result, "Torque reversal")
    assert (peak["value"], peak["limit"]) == pytest.approx((157, 420 / 2.75), rel=0.01)
    assert (reversal["value"], reversal["limit"]) == pytest.approx((1.6 * 259, 840 / 1.25 / 3**0.5), rel=0.01)
    assert not (peak["passes"] or reversal["passes"])


@pytest.mark.parametrize("is_in_passing", [True, False])
def test_the_words_beside_a_stress_over_the_continuous_limit(shaftline, table, ship_of, is_in_passing):
    columns = TANKER.crash(85) if is_in_passing else TANKER.steady(0.9, 45)
    out = shaftline("analyze", table(**columns), "--ship", ship_of(TANKER.toml())).out
    assert ("leaves out the passages" in out, "higher than is allowed" in out) == (is_in_passing, not is_in_passing)


def test_no_barred_range_reaches_over_four_fifths_of_mcr(judged):
    columns = sweep(TANKER, 52, critical=0.765)
    found = check(judged(TANKER, columns), "Top of")
    assert (found["passes"], found["value"] / 93.4) == (False, pytest.approx(0.765 * (18 - 0.765) / 16, rel=0.005))
    assert judged(TANKER, columns, TANKER.toml(vibration="barred_range_rpm = [68, 74.5]"))["verdict"] == "pass"


@pytest.mark.parametrize(("approved", "verdict"), [([48, 54], "pass"), ([53, 60], "fail")])
def test_the_measured_range_stands_in_for_the_formula_s(judged, approved, verdict):
    result = judged(TANKER, sweep(TANKER, 68), TANKER.toml(vibration=f"barred_range_rpm = {approved}"))
    assert result["verdict"] == verdict and bool(result["warnings"]) == (verdict == "fail")


@pytest.mark.parametrize(
    ("sections", "rpm", "limit_mpa"),
    [
        ({"engine": 'type = "electric"'}, 50, 64.07),
        ({"engine": 'type = "electric"', "ship": 'rules = "kr"'}, 50, 48.05),
        (
            {"engine": "slip_coupling = true", "ship": 'rules = "kr"', "shaft": 'design_feature = "propeller-end"'},
            50,
            22.42,
        ),
        ({"shaft": 'steel = "austenitic"'}, 46.7, 40.7 - 30.5 / 4),
        ({"shaft": 'steel = "precipitation-hardened"'}, 90, 22.8),
    ],
)
def test_korean_register_s_own_limits(shaftline, ship_of, sections, rpm, limit_mpa):
    (row,) = shaftline.json("criteria", "--ship", ship_of(TANKER.toml(**sections)), "--rpm", rpm)["rows"]
    assert row["continuous_limit_mpa"] == pytest.approx(limit_mpa, abs=0.01)


def test_korean_register_s_own_checks_are_a_choice(judged):
    columns, shaft = sweep(TANKER, 20, critical=0.85), 'design_feature = "keyway-on-taper"\ninner_diameter_mm = 220'
    vibration = "barred_range_rpm = [40, 45]"
    plain = judged(TANKER, columns, TANKER.toml(shaft=shaft, vibration=vibration))
    korean = judged(TANKER, columns, TANKER.toml(shaft=shaft, vibration=vibration, ship='rules = "kr"'))
    names = "Least diameter", "Major critical", "No keyway"
    assert [check(plain, name)["passes"] for name in names] == [None] * 3 and said(plain, "special approval")
    assert [check(korean, name)["passes"] for name in names] == [False] * 3
    kw_per_rpm = 47 * TANKER.knm_per_mpa * np.pi / 30
    assert check(korean, names[0])["limit"] == pytest.approx(110 * (kw_per_rpm * 560 / 760 / (1 - 0.5**4)) ** (1 / 3))
    assert check(korean, names[1])["value"] == pytest.approx(0.85, abs=0.01)


def test_a_clutch_s_ringing_is_no_resonance_and_bars_nothing(judged, plant):
    columns = plant.run([(0, 0.53), (10, 0.53), (11, 0.48), (14, 0.53), (20, 0.53), (100, 1.0)], hump(20, 0.8))
    since_s, ringing_hz = (
        np.clip(columns["time_s"] - 10, 0, None),
        plant.mcr_rpm / 60 * (0.32 if plant.strokes == 4 else 1.5),
    )
    ringing_mpa = 90 * np.exp(-0.8 * since_s) * np.sin(2 * np.pi * ringing_hz * since_s)
    result = judged(plant, noisy(added(columns, ringing_mpa), 0.05))
    assert [(peak["order"], round(peak["amplitude_mpa"])) for peak in result["resonances"]] == [(plant.order, 20)]
    assert result["ringing"][0]["start_s"] == pytest.approx(10, abs=1.3)
    assert (result["barred_ranges"], result["verdict"]) == ([], "pass")


def test_the_converter_s_droop():
    """At 100 Hz, from the datasheet's filter."""
    droops = [1 - converter_gain(np.array(100.0), rate_hz) for rate_hz in (500, 2000)]
    assert droops == pytest.approx([0.066, 0.006], abs=5e-4)
