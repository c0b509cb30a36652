"""Speed from a tacho's raw signal. Every signal is made here from a shaft's angle, in closed form."""

import numpy as np
import pytest

from shaftline.base.errors import InputError
from shaftline.formats.instruments import channels
from shaftline.signals.pulses.edges import EdgeFinder, Trigger
from shaftline.signals.table import tacho

RATE_HZ = 1000
UNEVEN = np.array([0.0, 0.2, 0.55, 0.7])


def turning(times_s, speeds_rpm, rate_hz=RATE_HZ):
    time_s = np.arange(0, times_s[-1], 1 / rate_hz)
    speed_rpm = np.interp(time_s, times_s, speeds_rpm)
    return time_s, speed_rpm, 0.137 + np.cumsum(speed_rpm) / 60 / rate_hz


def square(turns, per_turn, width=0.3):
    return 5.0 * (turns * per_turn % 1 < width)


def at_marks(turns, marks, width=0.03):
    return 5.0 * ((turns[:, None] - marks) % 1 < width).any(axis=1)


def noise(size, spread, seed=1):
    return np.random.default_rng(seed).normal(0, spread, size)


@pytest.fixture
def speed_of(logged, read_stress):
    def read(time_s, volts, per_turn, second=None, direction="B"):
        columns = {"Time [s]": time_s, "Torque [kNm]": 500.0, "A [V]": volts} | (
            {} if second is None else {"B": second}
        )
        more = {} if second is None else {"direction": direction}
        block, origin, warnings = read_stress(logged(columns), pulses=f"A:{per_turn}", **more)
        return block.speed_rpm, origin.pulses, warnings

    return read


def worst_error(found_rpm, true_rpm, inside=slice(2 * RATE_HZ, -2 * RATE_HZ)):
    return np.abs(found_rpm / true_rpm - 1)[inside].max()


SHAPES = {
    "logic": lambda turns, rpm, n: square(turns, n),
    "active low, 24 V": lambda turns, rpm, n: 24 - 4.6 * square(turns, n),
    "noisy": lambda turns, rpm, n: square(turns, n) + noise(len(turns), 0.4),
    "millivolts on an offset": lambda turns, rpm, n: 2.5 + 0.004 * square(turns, n) + noise(len(turns), 3e-4),
    "magnetic, growing with speed": lambda turns, rpm, n: (rpm / 90) ** 1.5 * np.sin(2 * np.pi * n * turns),
    "with hum": lambda turns, rpm, n: square(turns, n) + 0.6 * np.sin(np.arange(len(turns)) * np.pi / 10),
    "with great spikes": lambda turns, rpm, n: (
        square(turns, n) + 80.0 * np.isin(np.arange(len(turns)), [7001, 9500, 22222])
    ),
}


@pytest.mark.parametrize("per_turn", [1, 60])
@pytest.mark.parametrize("shape", SHAPES)
def test_any_pulse_gives_the_speed_of_a_run_up(speed_of, shape, per_turn):
    time_s, speed_rpm, turns = turning([0, 40], [40, 90])
    found_rpm, _, _ = speed_of(time_s, SHAPES[shape](turns, speed_rpm, per_turn), per_turn)
    assert worst_error(found_rpm, speed_rpm) < (0.02 if "magnetic" in shape else 0.008)


def test_edges_are_timed_between_samples_wherever_the_blocks_are_cut():
    time_s = np.arange(0, 10, 0.01)
    wave, finder = np.sin(2 * np.pi * 1.37 * time_s), EdgeFinder(Trigger(-0.3, 0.0), 0.02)
    edges_s = np.concatenate([finder.feed(time_s[at : at + 7], wave[at : at + 7]) for at in range(0, 1000, 7)])
    assert edges_s == pytest.approx(np.arange(1, 14) / 1.37, abs=1e-5)


def test_uneven_marks_are_learnt_and_not_mended(speed_of):
    time_s, speed_rpm, turns = turning([0, 120], [12, 30])
    found_rpm, pulses, warnings = speed_of(time_s, at_marks(turns, UNEVEN), 4)
    assert worst_error(found_rpm, speed_rpm, slice(4000, -4000)) < 0.01
    assert (pulses.missed, pulses.doubled, warnings) == (0, 0, "")
    assert pulses.unevenness_percent == pytest.approx(40, abs=1)


@pytest.mark.parametrize("marks", [np.zeros(1), np.arange(8) / 8, UNEVEN], ids=["one", "even", "uneven"])
def test_missed_and_doubled_pulses_are_mended_and_counted(speed_of, marks):
    time_s, speed_rpm, turns = turning([0, 60], [60, 90])
    volts = at_marks(turns, marks)
    for turn in (2, 10, 20, 21, 50):
        volts[(turns >= turn) & (turns < turn + 0.05)] = 0
    for stray in (14.09, 30.46, 60.94):
        volts[(turns >= stray) & (turns < stray + 0.005)] = 5
    found_rpm, pulses, warnings = speed_of(time_s, volts, len(marks))
    assert (pulses.missed, pulses.doubled) == (5, 3)
    assert "5 missed and 3 doubled" in warnings
    assert worst_error(found_rpm, speed_rpm) < 0.005


@pytest.mark.parametrize("drift_rad_per_s", [0, 0.05, 1])
def test_strong_torsional_vibration_is_no_fault_of_the_pulses(speed_of, drift_rad_per_s):
    time_s, speed_rpm, turns = turning([0, 60], [50, 90])
    swing = 0.3 * np.sin(np.pi * time_s / 60) / (12 * np.pi) * np.sin(12 * np.pi * turns + drift_rad_per_s * time_s)
    found_rpm, pulses, _ = speed_of(time_s, square(turns + swing, 60), 60)
    assert (pulses.missed, pulses.doubled) == (0, 0)
    assert worst_error(found_rpm, speed_rpm) < 0.01


def test_pulses_shorter_than_a_sample_are_mended_and_a_lost_magnet_is_doubted(speed_of):
    time_s, speed_rpm, turns = turning([0, 60], [50, 90])
    found_rpm, pulses, _ = speed_of(time_s, square(turns, 1, 0.0009), 1)
    assert pulses.count + pulses.missed == 70
    assert worst_error(found_rpm, speed_rpm) < 0.005
    assert "speed is in doubt" in speed_of(time_s, np.where(time_s < 30, square(turns, 2), square(turns, 1)), 2)[2]


def test_a_speed_in_doubt_never_passes(shaftline, logged, tanker):
    time_s, _, turns = turning([0, 40], [80, 80], 250)
    sound = square(turns, 2)
    mended, halved = sound * (np.floor(turns) != 9), np.where(time_s < 20, sound, square(turns, 1))
    for volts, verdict in ((mended, "pass"), (halved, "incomplete")):
        path = logged({"Time [s]": time_s, "Torque [kNm]": 570 + 50 * np.sin(12 * np.pi * turns), "A": volts})
        result = shaftline.json("analyze", path, "--ship", tanker, "--pulses", "A:2")
        assert (result["verdict"], result["pulses"]["is_doubtful"]) == (verdict, verdict != "pass")


@pytest.mark.parametrize("marks", [[0, 0.04], [0, 0.02, 0.35, 0.7]])
def test_a_mark_that_passes_for_a_bounce_puts_the_speed_in_doubt(speed_of, marks):
    time_s, speed_rpm, turns = turning([0, 30], [80, 80])
    volts = at_marks(turns, np.array(marks), 0.01)
    assert speed_of(time_s, volts, len(marks))[1].is_doubtful
    found_rpm, pulses, _ = speed_of(time_s, volts, len(marks) - 1)
    assert worst_error(found_rpm, speed_rpm) < 0.003
    assert pulses.is_doubtful == (len(marks) > 2)


def test_a_contact_that_bounces_every_time_counts_once(speed_of):
    time_s, speed_rpm, turns = turning([0, 30], [80, 80])
    found_rpm, pulses, _ = speed_of(time_s, at_marks(turns, np.array([0, 0.02]), 0.01), 1)
    assert pulses.doubled == pulses.count == 40
    assert worst_error(found_rpm, speed_rpm) < 0.003


def test_a_dropout_is_bridged_and_a_dead_pickup_is_named(speed_of):
    time_s, speed_rpm, turns = turning([0, 60], [80, 80])
    found_rpm, pulses, _ = speed_of(time_s, square(turns, 12) * ((time_s < 20) | (time_s > 23)), 12)
    assert worst_error(found_rpm, speed_rpm) < 0.02
    assert pulses.missed == pytest.approx(48, abs=1)
    found_rpm, _, warnings = speed_of(time_s, square(turns, 12) * (time_s < 20), 12)
    assert not found_rpm[21_000:].any()
    assert "stop without slowing at 20.0 s" in warnings


CRASH = [0, 5, 15, 30, 45, 55, 70, 80, 95, 110], [0, 0, 80, 80, 30, -30, -60, -60, 0, 0]


@pytest.mark.parametrize("per_turn", [1, 24])
@pytest.mark.parametrize("second", ["quadrature", "narrow pickups apart", "level", "swapped"])
def test_a_second_channel_gives_the_direction_through_rest_and_reversal(speed_of, second, per_turn):
    time_s, speed_rpm, turns = turning(*CRASH)
    width = 0.1 if "narrow" in second else 0.5
    later = square(turns - 0.25 / per_turn, per_turn, width)
    other = {"level": 24.0 * (speed_rpm >= 0), "swapped": 5 - later}.get(second, later) + noise(len(turns), 0.05)
    found_rpm, pulses, warnings = speed_of(
        time_s, square(turns, per_turn, width), per_turn, other, "B:-1" if second == "swapped" else "B"
    )
    assert (pulses.missed, pulses.doubled, warnings) == (0, 0, "")
    unseen_rpm = np.sqrt(2 * 8 * 60 / per_turn)  # gained within one gap from rest, at 8 rpm a second
    assert np.abs(found_rpm - speed_rpm).max() < unseen_rpm
    assert np.abs(found_rpm - speed_rpm)[np.abs(speed_rpm) > 45].max() < 3
    assert not found_rpm[(time_s < 3) | (time_s > 100)].any()


def test_a_direction_that_shows_nothing_is_remarked(speed_of):
    time_s, _, turns = turning([0, 20], [80, 80])
    assert "shows no reversal" in speed_of(time_s, square(turns, 4), 4, noise(len(turns), 0.01))[2]
    assert "no clear direction" in speed_of(time_s, square(turns, 4), 4, square(turns, 4))[2]


@pytest.mark.parametrize("spread", [0.0, 0.1])
@pytest.mark.parametrize("per_turn", [1, 60])
def test_a_flat_or_noisy_channel_gives_no_speed(speed_of, spread, per_turn):
    time_s = np.arange(20_000) / RATE_HZ
    with pytest.raises(InputError, match="no regular pulses"):
        speed_of(time_s, 2 + noise(len(time_s), spread), per_turn)


def test_hum_on_a_dead_channel_is_remarked(speed_of):
    time_s = np.arange(5000) / RATE_HZ
    assert "mains hum" in speed_of(time_s, 0.1 * np.sin(100.1 * np.pi * time_s), 60)[2]


def test_the_speed_does_not_depend_on_how_the_file_is_read(tmp_path, read_stress, monkeypatch):
    from scipy.io import savemat

    time_s, speed_rpm, turns = turning([0, 30], [50, 90])
    path = tmp_path / "log.mat"
    savemat(path, {"time_s": time_s, "torque_knm": 0 * time_s, "tacho": square(turns, 30) + noise(len(turns), 0.2)})
    monkeypatch.setattr(tacho, "_EDGES_AT_ONCE", 200)
    whole = read_stress(path, pulses="tacho:30")[0].speed_rpm
    monkeypatch.setattr(channels, "_MOST_ROWS_AT_ONCE", 777)
    assert np.array_equal(read_stress(path, pulses="tacho:30")[0].speed_rpm, whole)
    assert worst_error(whole, speed_rpm) < 0.008


def test_two_pulses_are_enough(shaftline, logged, tanker):
    number = np.arange(200)
    path = logged({"Time [s]": number / 100, "Torque [kNm]": 500 + np.sin(number), "Tacho [V]": 5 * (number % 75 < 5)})
    assert '--pulses "Tacho [V]:PER_TURN"' in " ".join(shaftline.json("analyze", path, "--ship", tanker)["warnings"])
    result = shaftline.json("analyze", path, "--ship", tanker, "--pulses", "Tacho")
    assert list(result["speed_rpm"].values()) == pytest.approx([80, 80, 80])
    assert shaftline.json("info", path, "--pulses", "Tacho")["pulses"]["count"] == 2
    assert "whole number" in shaftline.error("analyze", path, "--ship", tanker, "--pulses", "Tacho:0.5")


@pytest.mark.parametrize("marks", [np.zeros(1), UNEVEN, np.arange(30) / 30], ids=["one", "uneven", "thirty"])
def test_a_run_up_in_volts_and_pulses_gives_the_resonance_of_torque_and_rpm(shaftline, logged, tanker, marks):
    """One mass on a spring, driven by order 6: its peak is 60 MPa at 55 rpm."""
    time_s, speed_rpm, turns = turning([0, 200], [35, 80], 500)
    tuning = speed_rpm / 55
    response = 60 * 0.06 / (1 - tuning**2 + 0.06j * tuning)
    stress_mpa = 47 * (speed_rpm / 93.4) ** 2 + np.imag(response * np.exp(12j * np.pi * turns))
    torque_knm = stress_mpa * np.pi * 0.44**3 / 16 * 1e3
    tacho_v = at_marks(turns, marks, 0.012) * (np.floor(turns + 0.01) != 70) + noise(len(turns), 0.15)
    plain = logged({"Time [s]": time_s, "Torque [kNm]": torque_knm, "Speed [rpm]": speed_rpm})
    raw = logged({"t [s]": time_s, "CH1 [V]": 2.5 - torque_knm / 400 + noise(len(turns), 0.002, 2), "CH2 [V]": tacho_v})
    expected = shaftline.json("analyze", plain, "--ship", tanker)["resonances"][0]
    options = "--torque", "CH1:-400 kNm zero 2.5", "--pulses", f"CH2:{len(marks)}"
    found = shaftline.json("analyze", raw, "--ship", tanker, *options)["resonances"][0]
    assert found["order"] == expected["order"] == 6
    assert (found["speed_rpm"], expected["speed_rpm"]) == pytest.approx((55, 55), rel=0.01)
    assert found["speed_rpm"] == pytest.approx(expected["speed_rpm"], rel=0.01)
    assert found["amplitude_mpa"] == pytest.approx(expected["amplitude_mpa"], rel=0.02)
    assert found["amplitude_mpa"] == pytest.approx(60, rel=0.03)
