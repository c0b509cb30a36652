import numpy as np
import pytest


def said(result, words):
    return any(words in warning for warning in result["warnings"])


def test_a_rate_too_low_for_the_engines_order(analysed, trial):
    assert said(analysed(trial[::20], rate_hz=25), "too low to catch the peaks of order 6, at 7.93 Hz")
    assert not said(analysed(trial[::5], rate_hz=100), "too low")


def test_a_rate_too_low_for_the_signals_own_vibration(analysed):
    torque = 500 + 400 * np.sin(2 * np.pi * 97 * np.arange(5000) / 500)
    assert said(analysed(torque), "near 97 Hz")


@pytest.mark.parametrize(("factor", "unit"), [(1, "Nm"), (1000, "kNm"), (1, "tf·m"), (1, "kgf·m")])
def test_a_wrong_unit_gives_implausible_stress(analysed, trial, factor, unit):
    assert said(analysed(trial * factor, unit=unit), "The stress is implausible")


def test_a_spike_is_not_taken_for_a_wrong_unit(analysed, trial):
    trial[900] = 1e6
    assert not said(analysed(trial), "implausible")


def test_an_engines_speed_given_for_the_shafts(analysed, trial):
    assert said(analysed(trial, speed=750), "The speed is implausible")


def test_speed_without_a_sign_while_torque_reverses(analysed):
    speed = np.interp(np.arange(12_000), [0, 3000, 8000, 12_000], [80, 80, -55, -55])
    torque = 0.09 * speed * np.abs(speed) + 100 * np.sin(np.arange(12_000) / 7.3)
    signed, unsigned = analysed(torque, speed=speed, rate_hz=200), analysed(torque, speed=abs(speed), rate_hz=200)
    assert said(unsigned, "the speed has no sign")
    assert not said(signed, "no sign")
    assert unsigned["damage"] == signed["damage"]


@pytest.mark.parametrize("scenario", ["steady", "run-up", "crash-astern"])
def test_the_simulators_scenarios_raise_no_alarm(shaftline, edited, tanker, tmp_path, scenario):
    ship, path = edited(tanker, add="[simulator]\nsample_rate_hz = 500"), tmp_path / "trial.shaft"
    assert shaftline("simulate", "--ship", ship, "--scenario", scenario, "--out", path).code == 0
    result = shaftline.json("analyze", path)
    assert (result["spikes"], result["flat_lines"], result["clipping"]) == ([], [], [])
    assert not any(said(result, words) for words in ("implausible", "too low", "no sign"))
