"""Real files from other people's instruments give the values that their own readers give."""

import numpy as np
import pytest

from shaftline.base.progress import unwatched
from shaftline.formats.opening import open_table


def values_of(path, name):
    table = open_table(path)
    index = next(place for place, column in enumerate(table.columns) if name in (column.name, place))
    return np.concatenate([rows.values[0] for rows in table.read([index], unwatched)])


@pytest.mark.parametrize(
    ("name", "channel", "rate_hz", "samples", "firsts"),
    [
        ("catman.bin", "poti5k", 300, 100, [0.6104955, 0.63642013]),
        ("catman.uff", 0, 20_000, 13, [-3.81956, -3.56616]),
        ("binary.uff", 0, 100, 250, [0, 0.30901697]),
        ("decimal-comma.lvm", "Excitation (Trigger)", 25_600, 10, [0.914018]),
        ("two-clocks.lvm", "Voltage", 51_200, 3, [-0.035229]),
        ("two-clocks.lvm", "Acceleration", 51_200, 3, [0.532608]),
        ("campbell.dat", "AirTC_Avg", 1 / 60, 9, [9.77, 9.78]),
    ],
)
def test_listed_values(shaftline, measured, name, channel, rate_hz, samples, firsts):
    values = values_of(measured / name, channel)
    assert (len(values), values[: len(firsts)].tolist()) == (samples, pytest.approx(firsts, abs=1e-8))
    assert shaftline.json("info", measured / name)["sample_rate_hz"] == pytest.approx(rate_hz, rel=1e-9)


def test_the_last_value_of_a_part_filled_uff_line(measured):
    assert values_of(measured / "catman.uff", 0)[-1] == -5.84096


def test_catmans_overflow_mark_is_no_load(shaftline, measured):
    result = shaftline.json("info", measured / "catman.bin")
    assert [channel["samples"] for channel in result["channels"]] == [100, 100, 0, 0, *[100] * 6]
    assert len(result["warnings"]) == 2


def test_the_thruster_benchs_lower_torque(shaftline, measured):
    result = shaftline.json("info", measured / "thruster-ice.csv", "--time", "time:s")
    lower = result["channels"][-1]
    assert (result["sample_rate_hz"], lower["samples"]) == (1000, 12_000)
    assert (lower["min"], lower["mean"], lower["max"]) == pytest.approx((4.01886, 12.71934, 30.138245), abs=1e-5)


def test_a_clock_with_jitter_has_no_gaps(shaftline, measured):
    path = measured / "thruster-ice-motor.csv"
    result = shaftline.json("cycles", path, "--channel", "propeller real", "--time", "time:s", "--verify")
    assert (result["samples"], result["missing_samples"], result["verified"]) == (12_610, 0, True)


@pytest.mark.parametrize("name", ["decimal-comma.lvm", "two-clocks.lvm"])
def test_lvm_equals_lvm_read(measured, name):
    import lvm_read

    (peer,) = [lvm_read.read(str(measured / name), read_from_pickle=False, dump_file=False)[0]]
    for place, heading in enumerate(peer["Channel names"][: peer["data"].shape[1]]):
        if heading not in ("X_Value", "Comment"):
            assert values_of(measured / name, heading).tolist() == peer["data"][:, place].tolist()


@pytest.mark.parametrize(
    ("name", "channel", "unit", "rate_hz", "samples", "least", "most"),
    [
        ("dewesoft.d7d", "GPSvel", "kph", 100, 9580, -0.09765625, 89.35546875),
        ("yokogawa.csv", "CH1", "V", 1.25e6, 1250, -0.000453, 0.016863),
        ("matlab-tables.mat", "table_numeric.Var1", None, None, 3, 1.1, 3.3),
        ("under-way.nmea", "speed over ground", "kn", 1, 250, 7.6, 10.8),
    ],
)
def test_listed_channels(shaftline, measured, name, channel, unit, rate_hz, samples, least, most):
    (found,) = [each for each in shaftline.json("info", measured / name)["channels"] if each["name"] == channel]
    assert (found["unit"], found["samples"], found["min"], found["max"]) == (unit, samples, least, most)
    assert rate_hz is None or found["sample_rate_hz"] == pytest.approx(rate_hz, rel=1e-3)


def test_a_research_ships_first_fix(measured):
    assert values_of(measured / "under-way.nmea", 1)[0] == 9.1


# Each as its header writes it.
@pytest.mark.parametrize(
    ("name", "date"),
    [
        ("catman.uff", "2020-04-30T19:12:52"),
        ("two-clocks.lvm", "2016-08-23T10:45:47"),
        ("decimal-comma.lvm", "2013-02-19T09:51:40"),
        ("yokogawa.csv", "2019-11-26T12:33:56"),
        ("campbell.dat", "2025-01-27T00:00:00"),
    ],
)
def test_dates(measured, name, date):
    assert str(np.datetime64(int(open_table(measured / name).zero_utc_s), "s")) == date


@pytest.mark.parametrize("name", ["catman.uff", "binary.uff"])
def test_uff_equals_pyuff(measured, name):
    import pyuff

    peer = pyuff.UFF(str(measured / name)).read_sets(0)
    assert values_of(measured / name, 0).tolist() == peer["data"][: peer["num_pts"]].tolist()


def test_a_cut_off_dewesoft_file_crashes_only_its_reader(shaftline, measured, saved):
    path = saved((measured / "dewesoft.d7d").read_bytes()[:700_000])
    assert "cannot be read as a Dewesoft file" in shaftline.error("info", path)


def test_a_real_ships_hourly_log(shaftline, measured):
    path = measured / "ship-hourly.csv"
    found = {each["name"]: (each["min"], each["max"]) for each in shaftline.json("info", path)["channels"]}
    assert found["Shaft Torque (kNm)"] == pytest.approx((0.129040, 1170.604), rel=1e-5)
    assert found["Shaft Speed (RPM)"] == pytest.approx((-7.110, 88.252), abs=5e-4)
    cycles = shaftline.json("cycles", path, "--channel", "Shaft Torque")["cycles"]
    assert sum(cycle["count"] for cycle in cycles) == 308
