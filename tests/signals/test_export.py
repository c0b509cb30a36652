"""Each export is read back by its format's usual library."""

import csv
import json

import numpy as np
import openpyxl
import pytest
import pyuff
import rainflow
from nptdms import TdmsFile
from pyarrow import parquet
from scipy.io import loadmat, savemat

from shaftline.formats.writers import tables as tables_out
from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.simulator.trial import simulate_trial

FORMATS = ["csv", "parquet", "xlsx", "mat", "tdms", "uff"]
TIME_S = np.arange(1500) / 250
TORQUE_KNM = 400 + 900 * np.sin(31 * TIME_S) * np.cos(0.4 * TIME_S) + np.random.default_rng(5).normal(0, 3, 1500)
SPEED_RPM = 50 + TIME_S
MPA_PER_KNM = 16e6 / (np.pi * 440**3)


def _headed(headings, rows):
    values = np.array([[np.nan if cell in ("", None) else float(cell) for cell in row] for row in rows])
    return dict(zip(headings, values.reshape(-1, len(headings)).T, strict=True))


def _heading(name, unit):
    return f"{name} [{unit}]" if unit not in ("", "NONE") else name


def read_back(path):
    """Each column under `name [unit]`."""
    if path.suffix == ".csv":
        headings, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
        return _headed(headings, rows)
    if path.suffix == ".xlsx":
        headings, *rows = openpyxl.load_workbook(path).worksheets[0].values
        return _headed(headings, rows)
    if path.suffix == ".parquet":
        table = parquet.read_table(path)
        return {name: table[name].to_numpy() for name in table.column_names}
    if path.suffix == ".tdms":
        return {_heading(c.name, c.properties["unit_string"]): c[:] for c in TdmsFile.read(path).groups()[0].channels()}
    if path.suffix == ".mat":
        found = loadmat(path)
        names = [name for name in found if f"{name}_unit" in found]
        return {_heading(*("".join(found[f"{n}_{part}"]) for part in ("name", "unit"))): found[n][:, 0] for n in names}
    file = pyuff.UFF(str(path))
    sets = [file.read_sets(place) for place in range(file.get_n_sets())]
    times = {"time [s]": sets[0]["x"]} if sets[0]["func_type"] == 1 else {}
    return times | {_heading(found["id1"], found["ordinate_axis_units_lab"]): found["data"] for found in sets}


def save(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), "%.17g", ",", header=header, comments="", encoding="utf-8")
    return path


@pytest.fixture
def trial(tmp_path):
    return save(tmp_path / "trial.csv", "Time [s],Torque [kNm],Speed [rpm]", TIME_S, TORQUE_KNM, SPEED_RPM)


@pytest.fixture
def exported(shaftline, tmp_path):
    def export(source, ending, *options):
        out = tmp_path / f"out.{ending}"
        shaftline.json("export", source, "--out", out, "--force", *options)
        return out

    return export


@pytest.mark.parametrize("ending", FORMATS)
def test_a_span_of_channels_comes_back_equal(exported, trial, ending):
    back = read_back(exported(trial, ending, "--from", 1, "--to", 5))
    assert list(back) == ["time [s]", "Torque [kNm]", "Speed [rpm]"]
    assert back["time [s]"] == pytest.approx(TIME_S[250:1250], abs=1e-12)
    assert back["Torque [kNm]"].tolist() == TORQUE_KNM[250:1250].tolist()
    assert back["Speed [rpm]"].tolist() == SPEED_RPM[250:1250].tolist()


@pytest.mark.parametrize("ending", FORMATS)
def test_calibrated_channels_give_the_same_damage_again(shaftline, exported, trial, tanker, ending):
    out = exported(trial, ending, "--ship", tanker)
    back = read_back(out)
    assert back["torque stress [MPa]"] == pytest.approx(TORQUE_KNM * MPA_PER_KNM, rel=1e-12)
    assert back["power [kW]"] == pytest.approx(TORQUE_KNM * SPEED_RPM * np.pi / 30, rel=1e-12)
    again, first = (shaftline.json("analyze", path, "--ship", tanker) for path in (out, trial))
    assert (again["damage"], again["warnings"]) == (pytest.approx(first["damage"], rel=1e-11), [])


@pytest.mark.parametrize("ending", FORMATS)
def test_cycles_equal_the_rainflow_packages(exported, trial, ending):
    back = read_back(exported(trial, ending, "--what", "cycles", "--channel", "Torque", "--from", 2))
    assert list(back) == ["range [kNm]", "mean [kNm]", "count", "start", "end", "start time [s]", "end time [s]"]
    expected = [(*rest, 500 + start, 500 + end) for *rest, start, end in rainflow.extract_cycles(TORQUE_KNM[500:])]
    assert sorted(zip(*list(back.values())[:5], strict=True)) == sorted(expected)
    assert back["end time [s]"].tolist() == (back["end"] / 250).tolist()


@pytest.mark.parametrize("ending", FORMATS)
def test_each_cell_of_the_matrix_counts_its_cycles(exported, trial, tanker, ending):
    out = exported(trial, ending, "--what", "matrix", "--ship", tanker, "--bins", 8)
    back, cycles = read_back(out), list(rainflow.extract_cycles(TORQUE_KNM * MPA_PER_KNM))
    assert list(back)[:2] == ["range from [MPa]", "range to [MPa]"]
    for low, high, least, most, count in zip(*back.values(), strict=True):
        assert count == sum(cycle[2] for cycle in cycles if low <= cycle[0] < high and least <= cycle[1] < most)
    assert back["count"].sum() == sum(cycle[2] for cycle in cycles)
    if ending == "mat":
        assert loadmat(out)["matrix"].ravel().tolist() == back["count"].tolist()
    if ending == "xlsx":
        grid = list(openpyxl.load_workbook(out)["grid"].values)
        assert [cell for row in grid[1:] for cell in row[1:]] == back["count"].tolist()


@pytest.mark.parametrize("ending", FORMATS)
def test_a_gap_stays_a_gap(shaftline, exported, tmp_path, tanker, ending):
    torque = np.where((TIME_S >= 2) & (TIME_S < 2.2), np.nan, TORQUE_KNM)
    source = save(tmp_path / "gap.csv", "Time [s],Torque [kNm],Speed [rpm]", TIME_S, torque, SPEED_RPM)
    out = exported(source, ending)
    np.testing.assert_array_equal(read_back(out)["Torque [kNm]"], torque)
    assert shaftline.json("analyze", out, "--ship", tanker)["missing_samples"] == 50


@pytest.mark.parametrize("ending", FORMATS)
def test_channels_at_two_rates_are_not_resampled(shaftline, exported, tmp_path, ending):
    fast, slow = {"data": TORQUE_KNM, "fs": 250, "unit": "kNm"}, {"data": SPEED_RPM[::100], "fs": 3, "unit": "rpm"}
    savemat(tmp_path / "rates.mat", {"torque": fast, "speed": slow})
    out = exported(tmp_path / "rates.mat", ending)
    speed = read_back(out)["speed.data [rpm]"]
    assert speed[~np.isnan(speed)].tolist() == SPEED_RPM[::100].tolist()
    channels = shaftline.json("info", out)["channels"][-2:]
    assert [(channel["samples"], channel["sample_rate_hz"]) for channel in channels] == [(1500, 250), (15, 3)]


def test_counting_a_spike_draws_a_warning(shaftline, trial, tmp_path):
    spiked = np.where(np.arange(1500) == 700, 9000, TORQUE_KNM)
    path, out = save(tmp_path / "spiked.csv", "Time [s],Torque [kNm]", TIME_S, spiked), tmp_path / "out.csv"
    options = ("--what", "matrix", "--channel", "Torque", "--out", out, "--force")
    assert shaftline.json("export", trial, *options)["warnings"] == []
    assert "Lone spikes: 1." in shaftline.json("export", path, *options)["warnings"][0]


def test_a_recording(shaftline, exported, tanker, tmp_path):
    recording = tmp_path / "trial.shaft"
    shaftline("simulate", "--ship", tanker, "--scenario", "steady", "--duration", 4, "--out", recording)
    out = exported(recording, "parquet", "--from", 1, "--to", 3, "--lowpass", 100)
    back, result = read_back(out), shaftline.json("analyze", recording, "--from", 1, "--to", 3, "--lowpass", 100)
    assert list(back)[:4] == ["time [s]", "torque [kNm]", "speed [rpm]", "power [kW]"]
    assert (len(back["time [s]"]), back["torque [kNm]"].max()) == (4000, pytest.approx(result["torque_knm"]["max"]))
    assert shaftline.json("analyze", out, "--ship", tanker)["damage"] == pytest.approx(result["damage"], rel=1e-9)
    notes = json.loads(parquet.read_schema(out).metadata[b"shaftline"])
    assert "simulated" in notes["Input"]
    assert "100 Hz" in notes["Treatment"]


def test_a_table_with_no_clock(exported, tmp_path):
    back = read_back(exported(save(tmp_path / "loads.csv", "", [3, -1, 4]), "csv"))
    assert {name: values.tolist() for name, values in back.items()} == {"sample": [0, 1, 2], "column 1": [3, -1, 4]}


def test_text_that_looks_like_a_formula_stays_text(exported, edited, tanker, tmp_path):
    names = ["=1+1", "+SUM(A1:A2)*2", "-aft", "@port", "a;=2+2"]
    source = save(tmp_path / "names.csv", ",".join(["Time [s]", *names]), TIME_S, *[SPEED_RPM] * 5)
    assert list(read_back(exported(source, "csv")))[1:] == ["'=1+1", "'+SUM(A1:A2)*2", "'-aft", "'@port", "a;'=2+2"]
    ship = edited(tanker, {"50,000 DWT tanker": "=2*3"})
    book = openpyxl.load_workbook(exported(source, "xlsx", "--ship", ship, "--channel", "=1+1"))
    texts = [book["channels"]["B1"], book["about"]["B3"]]
    assert [(cell.value, cell.data_type) for cell in texts] == [("=1+1", "s"), ("=2*3", "s")]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--what", "peaks"), "channels, cycles, matrix"),
        (("--what", "cycles"), "--channel"),
        (("--what", "matrix", "--channel", 2, "--bins", 0), "--bins"),
        (("--channel", "Thrust"), "no column"),
        (("--torque", 2), "needs --ship"),
        (("--from", 100), "no sample between"),
    ],
)
def test_a_refusal_leaves_no_file(shaftline, trial, tmp_path, options, words):
    assert words in shaftline.error("export", trial, "--out", tmp_path / "out.csv", *options)
    assert list(tmp_path.iterdir()) == [trial]


def test_no_file_is_harmed(shaftline, exported, trial, tmp_path, monkeypatch):
    out = exported(trial, "xlsx", "--to", 1)
    before = out.read_bytes()
    assert "--force" in shaftline.error("export", trial, "--out", out)
    assert "one of the inputs" in shaftline.error("export", trial, "--out", trial, "--force")
    assert ".parquet" in shaftline.error("export", trial, "--out", tmp_path / "out.doc")
    monkeypatch.setattr(tables_out, "MAX_SHEET_ROWS", 1000)
    assert "too many for a worksheet" in shaftline.error("export", trial, "--out", out, "--force")
    assert out.read_bytes() == before


@pytest.fixture(scope="module")
def simulated(tmp_path_factory, tanker):
    path = tmp_path_factory.mktemp("export") / f"{'a long name ' * 8}.shaft"
    simulate_trial(Particulars(load_ship(tanker)), "steady", path, duration_s=1)
    return path


@pytest.mark.parametrize("ending", FORMATS)
def test_simulated_data_say_so_and_are_known_again(shaftline, exported, simulated, trial, tanker, tmp_path, ending):
    out = exported(simulated, ending, "--channel", "torque")
    assert ("simulated" in read_back(out)) == (ending == "csv")
    assert shaftline.json("analyze", out, "--ship", tanker, "--damage-only")["simulated"]
    assert shaftline.json("export", out, "--what", "cycles", "--out", tmp_path / "again.csv")["simulated"]
    assert not shaftline.json("analyze", exported(trial, ending), "--ship", tanker, "--damage-only")["simulated"]
