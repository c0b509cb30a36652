"""Ten seconds across midnight, timed in each way that ships and loggers have."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from shaftline.formats.nmea_log import NmeaLog
from shaftline.signals.ship_speed import ShipSpeedLog, from_log
from tests.formats.building import sentence

START = datetime(2025, 3, 14, 23, 59, 55, tzinfo=UTC)
PLACE = "3506.0,N,12902.0,E"
SPEED = sentence("VDVBW,12.4,0.1,A,12.6,0.1,A")


def gga(at):
    return sentence(f"GPGGA,{at:%H%M%S}.00,{PLACE},1,9,0.9,5,M,25,M,,")


def zda(at):
    return sentence(f"GPZDA,{at:%H%M%S}.00,{at:%d,%m,%Y},00,00")


DATED = {
    "ZDA": lambda at: f"{zda(at)}\n{SPEED}",
    "RMC": lambda at: sentence(f"GPRMC,{at:%H%M%S},A,{PLACE},12.4,90,{at:%d%m%y},,"),
    "GGA, and one ZDA after midnight": lambda at: f"{gga(at)}\n{SPEED}" + f"\n{zda(at)}" * (at.second == 2),
    "tag block": lambda at: f"\\s:VD0001,c:{at.timestamp():.0f}*23\\{SPEED}",
    "tag block in milliseconds": lambda at: f"\\c:{at.timestamp():.0f}000*23\\{SPEED}",
    "ISO": lambda at: f"{at.isoformat()} {SPEED}",
    "compact": lambda at: f"{at:%Y%m%d%H%M%S};{SPEED}",
    "compact, apart": lambda at: f"{at:%Y%m%d %H%M%S}.000 {SPEED}",
    "day first": lambda at: f"{at:%d/%m/%Y,%H:%M:%S}.000,{SPEED}",
    "twelve hours": lambda at: f"[{at:%m/%d/%Y %I:%M:%S %p}] {SPEED}",
    "seconds since 1970 behind": lambda at: f"{SPEED},{at.timestamp():.3f}",
    "ship's time, and ZDA": lambda at: "\n".join(f"{at + timedelta(hours=9):%H:%M:%S} {s}" for s in (zda(at), SPEED)),
}
UNDATED = {
    "GGA": lambda at: f"{gga(at)}\n{sentence('GPGGA,000000,,,,,0,0,,,,,,,')}\n{SPEED}",
    "GLL": lambda at: f"{sentence(f'GPGLL,{PLACE},{at:%H%M%S},A')}\n{SPEED}",
    "time of day": lambda at: f"{at:%H:%M:%S}.000\t{SPEED}",
}


def log(saved, write):
    return saved("".join(f"{write(START + timedelta(seconds=second))}\r\n" for second in range(10)))


@pytest.mark.parametrize("kind", DATED | UNDATED)
def test_ten_fixes(shaftline, saved, kind):
    path = log(saved, (DATED | UNDATED)[kind])
    first_s = START.timestamp() if kind in DATED else 86_395
    fixes = [(fix.time_s, fix.speed_kn) for fix in NmeaLog(path).fixes() if fix.kind in ("VBW", "RMC")]
    assert fixes == [(first_s + second, 12.4) for second in range(10)]
    assert shaftline.json("info", path)["channels"][1]["samples"] == 10


def test_a_log_that_has_the_speed_over_ground_only(shaftline, saved):
    path = log(saved, lambda at: f"{at.isoformat()} {sentence('VDVBW,,,V,-2.6,0.1,A')}")
    speed = shaftline.json("info", path)["channels"][1]
    assert (speed["name"], speed["samples"], speed["max"]) == ("speed over ground", 10, -2.6)


@pytest.mark.parametrize(("input_utc_s", "first_s"), [(START.timestamp() + 7, -7), (None, 0)])
def test_a_log_without_a_date_is_placed_with_a_warning(saved, input_utc_s, first_s):
    warnings = []
    speed = from_log(ShipSpeedLog(log(saved, UNDATED["GGA"])), input_utc_s, 60, warnings.append)
    assert (speed.time_s.tolist(), len(warnings)) == ((first_s + np.arange(10)).tolist(), 1)


def test_a_log_without_a_time_names_what_it_needs(shaftline, saved):
    assert "ZDA, GGA or GLL" in shaftline.error("info", log(saved, lambda at: SPEED))
