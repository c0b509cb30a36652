"""Every command that reads a signal names its columns, units and rate, and takes a raw one."""

import html

import numpy as np
import pytest

TIME_S = np.arange(5000) / 500
WAVE = np.sin(2 * np.pi * 8 * TIME_S)
RAW = {"t [s]": TIME_S, "CH1 [V]": 6 + WAVE, "CH2 [V]": 5 * (TIME_S * 80 / 60 * 4 % 1 < 0.3)}
TORQUE = "--torque", "CH1:100 kNm zero 1", "--pulses", "CH2:4"
READ = "'CH1 [V]' in 100 kNm zero 1; speed from 'CH2 [V]' in pulses, 4 a turn; "
READ += "time from 't [s]' in s; 500 samples a second"
COLUMNS = {"load": "CH1 [V]", "speed": "CH2 [V]", "time": "t [s]"}


@pytest.mark.parametrize(
    ("command", "ship", "keys"),
    [
        ("analyze", "tanker", ()),
        ("compare --to 5 --to 10", "tanker", ("runs", 1)),
        ("fleet --workers 1 --no-cache", "tanker", ("ships", 0, "entries", 0)),
        ("fit --recording", "bulk-carrier", ("record",)),
        ("ice measure", "polar-vessel", ()),
    ],
)
def test_result_terminal_and_report_say_what_was_read(shaftline, logged, examples, tmp_path, command, ship, keys):
    line = *command.split(), logged(RAW), "--ship", examples / f"{ship}.toml", *TORQUE
    result = shaftline.json(*line)
    for key in keys:
        result = result[key]
    assert (result["columns"], result["sample_rate_hz"]) == (COLUMNS, 500)
    assert result["column_units"] == {"load": "100 kNm zero 1", "speed": "pulses, 4 a turn", "time": "s"}
    assert READ in " ".join(shaftline(*line, "--report", tmp_path / "report.html").out.split())
    assert READ in html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))


def test_an_export_says_it_too_and_is_not_scaled_again(shaftline, logged, edited, tanker, tmp_path):
    ship = edited(tanker, add='[columns]\ntorque = "2:100 kNm zero 1"\npulses = "3:4"')
    assert READ in " ".join(shaftline("export", logged(RAW), "--ship", ship, "--out", tmp_path / "a.csv").out.split())
    again = shaftline.json("export", tmp_path / "a.csv", "--ship", ship, "--out", tmp_path / "b.csv")
    assert again["read"][0]["columns"] == {"load": "torque [kNm]", "speed": "speed [rpm]", "time": "time [s]"}
    means = {channel["name"]: channel["mean"] for channel in shaftline.json("info", tmp_path / "b.csv")["channels"]}
    assert (means["torque [kNm]"], means["speed [rpm]"]) == pytest.approx((500, 80), rel=1e-3)


def test_a_blades_gauge_takes_its_scale(shaftline, logged):
    line = "blade", "--history", logged(RAW), "--channel", "CH1:20 MPa zero 4", "--pulses", "CH2:4"
    history = shaftline.json(*line)["history"]
    assert history["columns"] == COLUMNS
    assert list(history["stress_mpa"].values()) == pytest.approx([20, 40, 60], rel=1e-3)
    assert history["revolutions"] == pytest.approx(80 / 6, rel=1e-3)


def test_rows_without_a_clock_claim_no_rate(shaftline, logged):
    path = logged({"load": WAVE})
    assert shaftline.json("cycles", path, "--channel", "load")["sample_rate_hz"] is None
    assert "Read: 'load'; sample rate not known." in shaftline("cycles", path, "--channel", "load").out


def test_the_ledger_reads_by_the_ship_files_columns_and_follows_a_corrected_factor(shaftline, logged, edited, tanker):
    path = logged(RAW)
    ledger, damages = path.with_suffix(".ledger"), []
    for factor in (100, 120):
        ship = edited(tanker, add=f'[columns]\ntorque = "CH1:{factor} kNm zero 1"\npulses = "CH2:4"')
        life = shaftline.json("life", "add", ledger, path, "--ship", ship)
        assert life["recordings"] == 1
        assert life["damage"] == pytest.approx(
            shaftline.json("analyze", path, "--ship", ship)["damage"], rel=1e-6, abs=0
        )
        damages.append(life["damage"])
    assert damages[1] > damages[0]
    assert READ.replace("100", "120") in " ".join(shaftline("life", "show", ledger).out.split())


def test_replay_says_it_too(shaftline, logged, tanker):
    line = "replay", logged(RAW), "--ship", tanker, *TORQUE, "--pace", "inf", "--no-live"
    assert READ in " ".join(shaftline(*line).out.split())
    assert shaftline.json(*line)["columns"] == COLUMNS


def test_alignment_names_its_columns_and_their_units(shaftline, examples, tmp_path):
    ship, jack = ("--ship", examples / "vlcc-line.toml"), examples / "vlcc-jack.csv"
    gauge = shaftline.json("align", "solve", *ship)["gauges"][0]["name"]
    (moments := tmp_path / "moments.csv").write_text(f"Remark,Gauge,Moment [tfm],Torque [kNm]\nfine,{gauge},-5,0\n")
    for line, words in (
        (("measure", "--moments", moments), "'Moment [tfm]' in tfm, 'Gauge'"),
        (("jack", jack), "vlcc-jack.csv: 'lift_mm' in mm, 'load_kn' in kN"),
    ):
        assert words in " ".join(shaftline("align", *line, *ship).out.split())
    assert shaftline.json("align", "measure", "--moments", moments, *ship)["read"][0]["columns"] == [
        {"name": "Moment [tfm]", "unit": "tfm"},
        {"name": "Gauge", "unit": None},
    ]
