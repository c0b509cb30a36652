import numpy as np
import pytest

from shaftline import InputError
from shaftline.signals.ship_speed import ShipSpeedLog, from_log

ROWS = [f"{second},{12 - second / 10:.1f}" for second in range(100, 140)]


def read(tmp_path, heading, rows):
    (path := tmp_path / "log.csv").write_text("\n".join([heading, *rows, ""]))
    warnings = []
    return from_log(ShipSpeedLog(path, 5.0), None, 60.0, warnings.append), warnings


@pytest.mark.parametrize("heading", ["time_s,speed_kn", "TIME_S,SPEED_KN", "Time [s],Speed Kn", "Time [s],SOG [Knots]"])
def test_a_heading_is_read_however_it_is_capitalised(tmp_path, heading):
    speed, warnings = read(tmp_path, heading, ROWS)
    assert speed.time_s.tolist() == list(range(5, 45))
    assert speed.speed_kn == pytest.approx(2 - np.arange(40) / 10)
    assert not warnings


def test_a_force_is_no_speed(tmp_path):
    with pytest.raises(InputError, match="found no ship's speed"):
        read(tmp_path, "time_s,V [kN]", ROWS)


def test_rows_without_a_speed_do_not_move_the_log(tmp_path):
    speed, _ = read(tmp_path, "time_s,speed_kn", ["100,", "101,", *ROWS[2:]])
    assert (speed.time_s[0], speed.speed_kn[0]) == (7.0, 1.8)


def test_an_unreadable_first_time_is_named(tmp_path):
    _, warnings = read(tmp_path, "time_s,speed_kn", ["1O0,2.0", *ROWS[1:]])
    assert [warning for warning in warnings if warning.startswith("log.csv: ")]
