"""Each maker's file gives the clean result and its date, or a refusal that names the cause."""

import struct
import sys
import tracemalloc
import zipfile
from datetime import UTC, datetime, timedelta

import h5py
import numpy as np
import openpyxl
import pytest
import soundfile
import xlwt
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat, wavfile

from shaftline import InputError, analyze
from shaftline.base.progress import unwatched
from shaftline.formats.opening import open_table
from tests.formats.building import catman_bytes, lvm_text, uff_text

START = datetime(2025, 3, 14, 9, 30, tzinfo=UTC)
START_S = START.timestamp()


def names_and_date(path):
    table = open_table(path)
    return [column.name for column in table.columns if column.is_numeric], table.zero_utc_s


def values_of(path, index):
    return np.concatenate([rows.values[0] for rows in open_table(path).read([index], unwatched)])


YOKOGAWA = (
    '"Header Size",9\n"Model Name","DL850"\n"TraceName","Torque  ","Speed  "\n"Date","2025/03/14","2025/03/14"\n'
    '"Time","09:30:00.00","09:30:00.00"\n"VUnit","kNm","rpm"\n"HResolution",5.0E-03,5.0E-03\n"HOffset",0,0\n'
    '"HUnit","s","s"\n \n'
)
HIOKI = (
    '"File name","A.CSV","V 1.00"\n"Title comment",""\n"Trigger Time","\'25-03-14 09:30:00"\n"Ch","CH1-1","CH1-2",\n'
    '"Comment","Torque","Speed",\n"Ratio","2.75E+00","2.0E+01",\n"Time","CH1-1[kNm]","CH1-2[rpm]"'
)
KYOWA = (
    '"ID番号","EDX-200A"\n"試験日時","2025/03/14","09:30:00"\n"サンプリング周波数(Hz)",200\n"CH名称","トルク","回転数"\n'
    '"CH No","CH1","CH2"\n"レンジ",5000,5000\n"校正係数",1,1\n"オフセット",0,0\n"単位","kNm","rpm"'
)


@pytest.mark.parametrize(
    ("header", "has_times", "names"),
    [
        (YOKOGAWA, True, ["Time", "Torque", "Speed"]),
        (YOKOGAWA, False, ["Torque", "Speed"]),
        (HIOKI, True, ["Time", "Torque", "Speed"]),
        (KYOWA, True, ["トルク", "回転数"]),
    ],
    ids=["Yokogawa", "Yokogawa without times", "HIOKI", "Kyowa"],
)
def test_recorders_headers(trial, saved, same_as_clean, header, has_times, names):
    path = saved(trial.text(header, trial.rows(None if has_times else [""] * 1200)), "cp932")
    same_as_clean(path)
    assert names_and_date(path) == (names, START_S)


def test_graphtec_with_its_milliseconds_apart_and_spaces_after_signs(trial, saved, same_as_clean):
    header = (
        'Vendor,"GRAPHTEC Corporation"\nModel,"GL840"\nAMP settings\nCH,Signal name,Input,Range\nCH1,"Torque",DC,10V\n'
        'CH2," CH 2",DC,10V\nData\nNumber,Date&Time,ms,CH1,CH2,AlarmOut\nNO.,Time,ms,"kNm","rpm",A1234'
    )
    rows = [
        [f"{at + 1}", f"2025/03/14 09:30:0{at // 200}", f"{at % 200 * 5}", f"{q:=+9.2f}", f"{n:=+8.3f}", "LLLL"]
        for at, (q, n) in enumerate(zip(trial.torque_knm, trial.speed_rpm, strict=True))
    ]
    same_as_clean(path := saved(trial.text(header, rows)))
    assert names_and_date(path) == (["Number", "Date&Time", "Torque", "CH2"], START_S - 9.5 * 3600)


@pytest.mark.parametrize(
    "write",
    [
        lambda at: f"{at:%Y%m%d%H%M%S%f}"[:-3],
        lambda at: f"{at:%Y%m%dT%H%M%S.%f}Z",
        lambda at: f"{at:%H:%M:%S}:{at.microsecond // 1000}",
        lambda at: f"{at:%Y-%m-%d %H:%M:%S}.{at.microsecond // 1000}",
        lambda at: f"{at:%H:%M:%S.%f}".rstrip("0").rstrip("."),
    ],
)
def test_times_of_digits_alone_and_fractions_without_their_zeros(trial, saved, same_as_clean, write):
    times = [write(START + timedelta(seconds=57 + t)) for t in trial.time_s]
    same_as_clean(saved(trial.text("Time,Torque [kNm],Speed [rpm]", trial.rows(times))))


def test_whole_seconds_of_digits_alone(saved):
    path = saved("Time,q\n20250314235958,1\n20250314235959,2\n20250315000000,3\n")
    assert values_of(path, 0).tolist() == [86_398, 86_399, 86_400]


def test_a_solvers_units_in_brackets(trial, saved, same_as_clean):
    header = "\nMade on 14-Mar-2025 at 09:30:00.\n\n    Time      Torque     Speed\n   (sec)       (kNm)     (rpm)"
    same_as_clean(saved(trial.text(header, between="    ")))


@pytest.mark.parametrize("between", [",", ";", "\t"])
def test_channels_in_rows(trial, saved, same_as_clean, between):
    rows = zip(["Time", "Torque", "Speed"], ["s", "kNm", "rpm"], *trial.rows(), strict=True)
    text = trial.text("Trial 3", list(rows), between)
    same_as_clean(saved(text.replace(".", ",") if between == ";" else text))


def test_channels_in_a_sheets_rows(trial, path, same_as_clean):
    book = openpyxl.Workbook()
    for name, values in [("t [s]", trial.time_s), ("q [kNm]", trial.torque_knm), ("n [rpm]", trial.speed_rpm)]:
        book.active.append([None, name, *values])
    book.save(path)
    same_as_clean(path)


def test_xls_with_its_own_dates(trial, path, same_as_clean):
    book, style = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm:ss.000")
    book.add_sheet("Cover").write(0, 0, "Sea trial")
    sheet = book.add_sheet("Data")
    for column, name in enumerate(["Time", "Torque [kNm]", "Speed [rpm]"]):
        sheet.write(0, column, name)
    for row, (t, q, n) in enumerate(zip(trial.time_s, trial.torque_knm, trial.speed_rpm, strict=True), 1):
        sheet.write(row, 0, 45_730.5 + t / 86_400, style)
        sheet.write(row, 1, q)
        sheet.write(row, 2, n)
    book.save(path)
    same_as_clean(path)
    assert names_and_date(path)[1] == START_S - 9.5 * 3600


def with_sheet(path, rows, compression=zipfile.ZIP_DEFLATED):
    openpyxl.Workbook().save(plain := path.with_suffix(".xlsx"))
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w", compression) as target:
        for name in source.namelist():
            content = source.read(name).replace(b"<sheetData />", b"<sheetData/>")
            content = content.replace(b"<sheetData></sheetData>", b"<sheetData/>")
            target.writestr(name, content.replace(b"<sheetData/>", f"<sheetData>{rows}</sheetData>".encode()))
    return path


def test_an_empty_cell_in_the_last_column_is_no_column(path):
    rows = "".join(f'<row r="{r}"><c r="A{r}"><v>{r}</v></c><c r="XFD{r}" s="0"/></row>' for r in range(1, 300))
    assert values_of(with_sheet(path, rows), 0).tolist() == list(range(1, 300))


@pytest.mark.parametrize(
    ("packing", "words"), [(zipfile.ZIP_DEFLATED, "100 times"), (zipfile.ZIP_STORED, "a row takes")]
)
def test_a_row_of_millions_of_cells_is_refused_unread(shaftline, path, packing, words):
    assert words in shaftline.error("info", with_sheet(path, f"<row>{'<c/>' * 2_000_000}</row>", packing))


def test_a_librarys_warning_reaches_the_result(shaftline, path):
    book = openpyxl.Workbook()
    for row in [["q [kNm]"], [1], [1e12], [3]]:
        book.active.append(row)
    book.active["A3"].number_format = "yyyy-mm-dd"
    book.save(path)
    assert "reader warns: Cell A3 is marked as a date" in shaftline.json("info", path)["warnings"][0]


def segments(path, trial, second, first=None):
    """The trial in two segments, of which the second has these properties."""
    usual = {"wf_increment": 0.005, "wf_start_time": np.datetime64("2025-03-14T09:30:00")} | (first or {})
    with TdmsWriter(path) as writer:
        for span, changed in [(slice(600), {}), (slice(600, None), second)]:
            channels = [("Torque", trial.torque_knm, "kNm"), ("Speed", trial.speed_rpm, "rpm")]
            writer.write_segment(
                [ChannelObject("G", name, v[span], usual | {"unit_string": u} | changed) for name, v, u in channels]
            )
    return path


@pytest.mark.parametrize("start", ["09:30:00", "09:30:03", "09:30:03.020"])
def test_tdms_segments_that_follow_on(trial, path, same_as_clean, start):
    same_as_clean(segments(path, trial, {"wf_start_time": np.datetime64(f"2025-03-14T{start}")}))
    assert names_and_date(path) == (["Torque", "Speed"], START_S)


def test_a_pause_between_tdms_segments(trial, path, tanker):
    result = analyze(segments(path, trial, {"wf_start_time": np.datetime64("2025-03-14T09:30:04")}), tanker)
    assert result["gaps"] == [{"start_s": 3, "end_s": 4, "samples": 200}]


_SCALE = {"NI_Scaling_Status": "unscaled", "NI_Number_Of_Scales": 1}
_LINEAR = _SCALE | {"NI_Scale[0]_Scale_Type": "Linear", "NI_Scale[0]_Linear_Y_Intercept": 0.0}


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({}, {"wf_increment": 0.001}, "step in time changes from 0.005 to 0.001 at sample 601"),
        ({}, {"unit_string": "Nm"}, "unit changes from kNm to Nm"),
        (
            _LINEAR | {"NI_Scale[0]_Linear_Slope": 1.0},
            {"NI_Scale[0]_Linear_Slope": 2.0},
            "scale changes from 1.0 to 2.0",
        ),
        (_SCALE | {"NI_Scale[0]_Scale_Type": "Reciprocal"}, {}, "of the type Reciprocal"),
    ],
)
def test_tdms_that_would_be_misread(shaftline, trial, path, first, second, words):
    assert words in shaftline.error("info", segments(path, trial, second, first))


def test_tdms_in_volts_per_volt(path):
    with TdmsWriter(path) as writer:
        writer.write_segment([ChannelObject("G", "Bridge_0", np.arange(3.0), {"unit_string": "Volts/Volt"})])
    assert open_table(path).columns[0].unit == "V/V"


@pytest.mark.parametrize(
    ("x0_s", "time", "missing"),
    [(4, "09:30:00", 200), (0, "09:30:04", 200), (3, "09:30:03.4", 0), (0, "09:30:03.02", 0)],
)
def test_a_pause_between_lvm_segments(trial, saved, tanker, clean, x0_s, time, missing):
    path = saved(lvm_text([(0, "09:30:00", trial.rows()[:600]), (x0_s, time, trial.rows()[600:])]))
    result = analyze(path, tanker)
    assert (result["samples"], result["missing_samples"], result["damage"]) == (1200, missing, clean["damage"])
    assert names_and_date(path)[1] == START_S


@pytest.mark.parametrize(
    ("write", "per_line"),
    [
        (lambda value: f"{value:20.12E}".replace("E", "D"), 4),
        ("{:18.9E}".format, 4),
        (lambda value: f"{value:13.5E}".replace("E+", "E+0")[-13:], 6),
        (lambda value: f"{value:.6E}".replace("E+", "E+0") if value > 0 else f"{value:13.5E}", 6),
    ],
    ids=["D", "wide", "joined by signs", "joined"],
)
def test_uff_numbers(trial, saved, write, per_line):
    path = saved(uff_text("Torque", "kNm", trial.torque_knm, write, per_line))
    assert values_of(path, 0).tolist() == trial.torque_knm.tolist()
    assert names_and_date(path) == (["Torque"], START_S)


@pytest.mark.parametrize("kind", ["uff", "mat"])
def test_a_long_file_is_not_held_in_memory(path, kind):
    values = np.arange(400_000.0)
    if kind == "uff":
        path.write_text(uff_text("q", "kNm", values))
    else:
        savemat(path, {name: np.column_stack([-values, values]) for name in "abcd"}, appendmat=False)
    tracemalloc.start()
    table = open_table(path)
    held_bytes, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held_bytes < values.nbytes / 4 and peak_bytes < path.stat().st_size
    assert np.array_equal(values_of(path, len(table.columns) - 1), values)


@pytest.mark.parametrize("step", [{"dt": 0.005}, {"dt_ms": 5}, {"dt": 5, "dt_unit": "ms"}])
def test_a_mat_files_step(trial, path, same_as_clean, step):
    savemat(path, {"torque_knm": trial.torque_knm, "speed_rpm": trial.speed_rpm} | step, appendmat=False)
    same_as_clean(path)


@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_matlab_tables(trial, tmp_path, same_as_clean, version):
    import matio
    import pandas as pd

    columns = {"torque_knm": trial.torque_knm, "speed_rpm": trial.speed_rpm}
    timed = pd.DataFrame(columns, pd.Timestamp("2025-03-14 09:30") + pd.to_timedelta(np.arange(1200) * 5, "ms"))
    for frame in (pd.DataFrame({"time_s": trial.time_s} | columns), timed):
        matio.save_to_mat(path := str(tmp_path / "run.mat"), {"run": frame, "note": np.array(["x"])}, version=version)
        same_as_clean(path)
    assert values_of(tmp_path / "run.mat", 0)[0] + open_table(tmp_path / "run.mat").zero_utc_s == START_S


def test_hdf5_with_attributes(trial, path, same_as_clean):
    with h5py.File(path, "w") as file:
        file.attrs["start_time"] = START.isoformat()
        for name, values, unit in [("torque", trial.torque_knm, "kN m"), ("speed", trial.speed_rpm, b"rpm")]:
            file.create_dataset(f"run/{name}", data=values, compression="gzip").attrs["units"] = unit
        file["run"].attrs["sample_rate"] = 200
        file["run/again"] = file["run"]
    same_as_clean(path)
    assert names_and_date(path) == (["run.speed", "run.torque"], START_S)


def test_hdf5_with_records(trial, path, same_as_clean):
    with h5py.File(path, "w") as file:
        file["log"] = np.rec.fromarrays([trial.time_s, trial.torque_knm, trial.speed_rpm], names="time_s,q_knm,n_rpm")
    same_as_clean(path)


def test_hdf5_packed_as_netcdf_packs_it(path):
    with h5py.File(path, "w") as file:
        file["q"], file["time"] = np.array([1, -7, 3], np.int16), [0.0, 1.0, 2.0]
        file["q"].attrs.update({"scale_factor": [0.5], "add_offset": [10.0], "_FillValue": [-7]})
        file["time"].attrs["units"] = "seconds since 2025-03-14 09:30:00"
    np.testing.assert_array_equal(values_of(path, 0), [10.5, np.nan, 11.5])
    assert (open_table(path).columns[1].unit, names_and_date(path)[1]) == ("s", START_S)


def test_hdf5_that_declares_what_it_never_wrote(shaftline, path):
    with h5py.File(path, "w") as file:
        file.create_dataset("q", (10**12,), "f8", chunks=(1000,))
    assert "never written" in shaftline.error("info", path)


@pytest.mark.parametrize("version", ["3.30", "4.10"])
def test_mdf_at_two_rates(trial, tmp_path, same_as_clean, version):
    from asammdf import MDF, Signal

    with MDF(version=version) as file:
        file.append([Signal(trial.torque_knm, trial.time_s, "kNm", "Torque")])
        file.append([Signal(50 + np.arange(14) / 2, np.arange(14) / 2, "rpm", "Speed")])
        file.start_time = START
        path = file.save(tmp_path / "trial").rename(tmp_path / "trial.bin")
    same_as_clean(path)
    assert names_and_date(path) == (["1/time", "Torque", "2/time", "Speed"], START_S)


def test_mdf_is_scaled_and_its_invalid_samples_are_gaps(tmp_path):
    from asammdf import MDF, Signal

    raw, invalid = np.arange(4, dtype=np.int16), np.array([False, True, False, False])
    with MDF() as file:
        file.append([Signal(raw, raw / 10, "kNm", "q", conversion={"a": 2.0, "b": 1.0}, invalidation_bits=invalid)])
        path = file.save(tmp_path / "trial")
    np.testing.assert_array_equal(values_of(path, 1), [1, np.nan, 5, 7])


def test_wav_needs_a_scale(shaftline, trial, path, tanker, same_as_clean):
    wavfile.write(path, 200, np.column_stack([trial.torque_knm / 2048, trial.speed_rpm / 128]))
    assert "--torque" in shaftline.error("analyze", path, "--ship", tanker)
    same_as_clean(path, torque="1:2048 kNm", speed="2:128 rpm")


def test_a_cut_off_broadcast_wav_of_24_bits(path):
    soundfile.write(path, np.arange(-50, 50) / 64, 200, "PCM_24", format="WAV")
    chunk = b"bext" + struct.pack("<I", 602) + (bytes(320) + b"2025-03-1409:30:00").ljust(602, b"\0")
    content = path.read_bytes()
    path.write_bytes(content[:12] + chunk + content[12:-30])
    assert values_of(path, 0).tolist() == (np.arange(-50, 40) / 64).tolist()
    assert (names_and_date(path)[1], "cut off" in open_table(path).warnings[0]) == (START_S, True)


def test_the_ledger_orders_files_by_their_headers_dates(shaftline, trial, tmp_path, tanker):
    paths = [tmp_path / name for name in ("a.bin", "b.uff", "c.csv")]
    paths[0].write_bytes(catman_bytes([(b"Torque", b"kNm", 5, trial.torque_knm)], start_day=45_730.5))
    paths[1].write_text(uff_text("Torque", "kNm", 0.9 * trial.torque_knm))
    paths[2].write_text(trial.text("Start time: 2025-03-14 08:00:00\nTime [s],Torque [kNm],Speed [rpm]"))
    assert shaftline("life", "add", tmp_path / "ledger", *paths, "--ship", tanker).code == 0
    entries = shaftline.json("life", "show", tmp_path / "ledger")["entries"]
    assert [entry["start_utc"][11:16] for entry in entries] == ["08:00", "09:30", "12:00"]


@pytest.mark.parametrize(
    ("start", "module", "words"),
    [
        (b"MDF     4.10    ", "asammdf", 'pip install "shaftline[mdf]"'),
        (b"MULTI_STREAM_FILE_VER02", "dwdatareader", '"shaftline[dewesoft]"'),
        (b"|CF,2,1,1;", "imctermite", '"shaftline[imc]"'),
        (b"%WDF", "", "Yokogawa WDF"),
        (b"CDF\1", "", "netCDF"),
        (b'[{"time": 1}]', "", "JSON"),
    ],
)
def test_a_format_that_is_not_read_is_named(shaftline, saved, monkeypatch, start, module, words):
    monkeypatch.setitem(sys.modules, module, None)
    assert words in " ".join(shaftline.error("info", saved(start + bytes(200))).split())


@pytest.mark.parametrize(
    "start", [b"MDF     4.10    ", b"MULTI_STREAM_FILE_VER02", b"\x89HDF\r\n\x1a\n", b"RIFF0000WAVE"]
)
def test_a_damaged_file_is_refused_with_its_format(shaftline, saved, start):
    assert "cannot be read as" in shaftline.error("info", saved(start + bytes(range(200))))


def test_hioki_with_a_row_for_each_channel(trial, saved, same_as_clean):
    header = (
        '"File name","WAVE0001.CSV","V 1.00"\n"Title comment",""\n"Trigger Time","\'25-03-14 09:30:00"\n'
        '"Ch","Mode","Range","Comment","Scaling","Ratio","Offset"\n'
        '"CH-1","Voltage","10V","Shaft","On","100","0"\n"CH-2","Voltage","10V","","On","20","0"\n'
        '"CH-3","Voltage","10V","Rudder","On","20","0"\n"Time","CH-1[kNm]","CH-2[rpm]","CH-3[kNm]"'
    )
    same_as_clean(saved(trial.text(header, [[*row, "450"] for row in trial.rows()])))


def test_hdf5_counts_beside_a_gain_are_not_taken_for_torque(trial, path, tanker, same_as_clean):
    with h5py.File(path, "w") as file:
        file.attrs.update({"sample_rate": 0.2, "sample_rate_unit": "kHz"})
        file["torque"], file["speed_rpm"] = (100 * trial.torque_knm).round().astype("i4"), trial.speed_rpm
        file["torque"].attrs.update({"units": "kNm", "gain": 0.01, "offset": 0})
    with pytest.raises(InputError, match=r"counts \(gain 0.01, to kNm\).*torque:FACTOR UNIT"):
        analyze(path, tanker)
    same_as_clean(path, torque="torque:0.01 kNm")
