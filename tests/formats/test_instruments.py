"""Each file is written by its format's usual library, or after its maker's layout, under a name that says nothing."""

import zipfile
from datetime import datetime, timedelta

import h5py
import numpy as np
import openpyxl
import pyarrow as pa
import pytest
import pyuff
from nptdms import ChannelObject, TdmsWriter
from pyarrow import parquet
from scipy.io import savemat

from shaftline import analyze
from shaftline.formats import table
from tests.formats.building import catman_bytes

HEADINGS = ["Time [s]", "Torque [kNm]", "Speed [rpm]"]
START = datetime(2024, 2, 1, 23, 59, 57)


@pytest.fixture
def slow_speed():
    """The trial's speed twice a second, from before its torque starts to after it ends."""
    return 50 + np.arange(14) / 2


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def columns(trial):
    return [trial.time_s, trial.torque_knm, trial.speed_rpm]


def test_a_workbook_with_a_cover_sheet_and_a_title(trial, path, same_as_clean):
    rows = [[None, *row] for row in [["Sea trial"], [], ["Time", "Torque", "Speed"], ["s", "kN·m", "rpm"]]]
    rows += [[None, *row] for row in np.column_stack(columns(trial)).tolist()]
    same_as_clean(workbook(path, Cover=[["Hull", 2041], ["Draught", 9.5]], Data=rows))


@pytest.mark.parametrize("kind", [lambda at: at, datetime.time, lambda at: at - START])
def test_a_workbooks_own_dates_and_times(trial, path, same_as_clean, kind):
    rows = [[kind(START + timedelta(seconds=t)), q, n] for t, q, n in np.column_stack(columns(trial)).tolist()]
    same_as_clean(workbook(path, Data=[["Time", *HEADINGS[1:]], *rows]))


def test_two_sheets_of_data_need_a_choice(shaftline, trial, path, same_as_clean):
    rows = [HEADINGS, *np.column_stack(columns(trial)).tolist()]
    workbook(path, Ahead=rows[:500], Astern=rows)
    assert '--sheet "Ahead" or --sheet "Astern"' in shaftline.error("info", path)
    same_as_clean(path, sheet="astern")


def test_a_workbook_that_unpacks_beyond_the_limit(shaftline, path):
    with zipfile.ZipFile(workbook(path, Data=[[1]]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(20_000_000))
    assert "over 100 times larger" in shaftline.error("info", path)


def tdms(path, *channels):
    with TdmsWriter(path) as writer:
        writer.write_segment([ChannelObject(*channel) for channel in channels])
    return path


def test_tdms_waveforms_at_two_rates(trial, path, slow_speed, same_as_clean, shaftline):
    started = np.datetime64(START)
    torque = {"unit_string": "kN·m", "wf_increment": 0.005, "wf_start_time": started}
    speed = {"unit_string": "rpm", "wf_increment": 0.5, "wf_start_time": started + np.timedelta64(0, "s")}
    tdms(path, ("Fast", "Torque", trial.torque_knm, torque), ("Slow", "Speed", slow_speed, speed))
    same_as_clean(path)
    listed = shaftline.json("info", path)
    assert [(c["samples"], c["sample_rate_hz"]) for c in listed["channels"]] == [(1200, 200), (14, 2)]
    assert "Rate, Hz" in shaftline("info", path).out


def test_tdms_channels_that_start_at_different_times(trial, path, slow_speed, clean, tanker):
    started = np.datetime64(START)
    torque = {"unit_string": "kNm", "wf_increment": 0.005, "wf_start_time": started}
    speed = {"unit_string": "rpm", "wf_increment": 0.5, "wf_start_time": started - np.timedelta64(1, "s")}
    tdms(path, ("G", "Torque", trial.torque_knm, torque), ("G", "Speed", np.append([49, 49.5], slow_speed), speed))
    result = analyze(path, tanker)
    assert (result["damage"], result["missing_samples"]) == (pytest.approx(clean["damage"]), 0)


def test_tdms_with_a_channel_of_timestamps(trial, path, same_as_clean):
    stamps = np.datetime64(START) + np.arange(1200) * np.timedelta64(5000, "us")
    values = zip(HEADINGS[1:], columns(trial)[1:], strict=True)
    same_as_clean(tdms(path, ("G", "Time", stamps), *(("G", *channel, {"wf_increment": 1.0}) for channel in values)))


def test_tdms_with_labviews_default_step_beside_times_without_a_unit(shaftline, trial, path, same_as_clean, tanker):
    values = zip(HEADINGS[1:], columns(trial)[1:], strict=True)
    tdms(path, ("G", "Time", trial.time_s), *(("G", *channel, {"wf_increment": 1.0}) for channel in values))
    assert '--time "Time:UNIT"' in shaftline.error("analyze", path, "--ship", tanker)
    same_as_clean(path, time="Time:s")


def test_a_cut_off_tdms_file(trial, path, tanker):
    tdms(path, ("G", "Torque [kNm]", trial.torque_knm, {"wf_increment": 0.005}))
    path.write_bytes(path.read_bytes()[:-803])
    result = analyze(path, tanker)
    assert (result["samples"], "cut off" in " ".join(result["warnings"])) == (1099, True)


@pytest.mark.parametrize(("binary", "even"), [(0, 1), (1, 1), (0, 0)])
def test_uff_at_two_rates(trial, path, slow_speed, same_as_clean, binary, even):
    for name, unit, x, values in [
        ("Torque", "kNm", trial.time_s, trial.torque_knm),
        ("Speed", "rpm", np.arange(14) / 2, slow_speed),
    ]:
        data_set = pyuff.prepare_58(
            binary=binary,
            func_type=1,
            id1=name,
            rsp_node=1,
            rsp_dir=1,
            ref_node=1,
            ref_dir=1,
            x=x,
            data=values,
            abscissa_spacing=even,
            abscissa_axis_units_lab="s",
            ordinate_axis_units_lab=unit,
            orddenom_spec_data_type=0,
        )
        pyuff.UFF(str(path)).write_sets(data_set, mode="add")
    same_as_clean(path)


@pytest.mark.parametrize("version", ["4", "5"])
def test_mat_variables(trial, path, same_as_clean, version):
    variables = dict(zip(["time_s", "torque_knm", "speed_rpm"], columns(trial), strict=True))
    savemat(path, variables, appendmat=False, format=version)
    same_as_clean(path)


def test_mat_structures_with_units_and_rates(trial, path, slow_speed, same_as_clean):
    torque, speed = {"data": trial.torque_knm, "unit": "kNm"}, {"data": slow_speed, "unit": "rpm", "fs": 2}
    savemat(path, {"run": {"fs": 200, "torque": torque, "speed": speed}}, appendmat=False, do_compression=True)
    same_as_clean(path)


def test_a_mat_matrix(trial, path, same_as_clean):
    savemat(path, {"data": np.column_stack(columns(trial))}, appendmat=False)
    same_as_clean(path, time="1:s", torque="data 2:kNm", speed="3:rpm")


@pytest.mark.parametrize("kind", [object, str])
def test_a_mat_matrix_with_its_names_and_units(trial, path, same_as_clean, kind):
    lists = {"names": np.array(["Time", "Torque", "Speed"], kind), "units": np.array(["s", "kNm", "rpm"], kind)}
    savemat(path, {"data": np.column_stack(columns(trial))} | lists, appendmat=False)
    same_as_clean(path)


def test_a_mat_files_rate_is_not_that_of_a_shorter_channel(shaftline, trial, path, slow_speed, tanker):
    savemat(path, {"fs": 200, "torque_knm": trial.torque_knm, "speed_rpm": slow_speed}, appendmat=False)
    assert "speed_rpm" in shaftline.error("analyze", path, "--ship", tanker)


def test_a_mat_files_times_show_a_pause_that_its_rate_cannot(trial, path, tanker):
    times_s = trial.time_s + (trial.time_s >= 3)
    savemat(path, {"fs": 200, "time_s": times_s, "torque_knm": trial.torque_knm}, appendmat=False)
    assert analyze(path, tanker)["missing_samples"] == 200


def test_a_speed_of_another_length_needs_a_clock(shaftline, trial, path, slow_speed, tanker):
    savemat(path, {"time_s": trial.time_s, "torque_knm": trial.torque_knm, "speed_rpm": slow_speed}, appendmat=False)
    assert "speed_rpm" in shaftline.error("analyze", path, "--ship", tanker)
    assert "no clock of its own" in shaftline.error("analyze", path, "--ship", tanker, "--rate", 200)


def test_mat_version_7_3(trial, path, same_as_clean):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in zip(["time_s", "torque", "speed_rpm"], columns(trial), strict=True):
            file[name] = values[np.newaxis]
        file["torque_unit"] = np.array([[ord(letter)] for letter in "kNm"], np.uint16)
        file["torque_unit"].attrs["MATLAB_class"] = np.bytes_("char")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    same_as_clean(path)


def test_a_mat_file_that_unpacks_beyond_the_limit(shaftline, path, monkeypatch):
    savemat(path, {"x": np.zeros(200_000)}, appendmat=False, do_compression=True)
    monkeypatch.setattr(table, "MAX_UNPACKED_BYTES", 1_000_000)
    assert "unpacked it takes 1,600,0" in shaftline.error("info", path)


@pytest.mark.parametrize("times", ["seconds", "timestamps", "text"])
def test_parquet(trial, path, same_as_clean, times):
    stamps = np.datetime64(START) + np.arange(1200) * np.timedelta64(5000, "us")
    time = {"seconds": {"time_s": trial.time_s}, "timestamps": {"at": stamps}, "text": {"at": stamps.astype(str)}}
    others = {"Torque [kNm]": trial.torque_knm, "Speed [rpm]": trial.speed_rpm, "remark": ["ok"] * 1200}
    parquet.write_table(pa.table(time[times] | others), path, row_group_size=500)
    same_as_clean(path)


def catman(path, channels):
    path.write_bytes(catman_bytes(channels))
    return path


def test_catman_at_two_rates_with_a_western_unit(trial, path, slow_speed, same_as_clean):
    microstrain = trial.torque_knm * 16e6 / (np.pi * 440**3) / (2 * 82.4e-3)
    channels = [
        (b"Zeit", b"s", 5, trial.time_s),
        (b"DMS", b"\xb5m/m", 5, microstrain),
        (b"n", b"1/min", 500, slow_speed),
    ]
    same_as_clean(catman(path, channels))


@pytest.mark.parametrize("digits", [3, 2, None])
def test_catmans_text_export(trial, saved, slow_speed, same_as_clean, tanker, digits):
    """With times in full, rounded, or left out; and a slow speed that has only its step."""
    first = ("Time  1 - default sample rate", "s") if digits else ("Supply", "V")
    header = (
        "HBM_CATMAN_DATAFILE_40\n\n01.02.2024\n23:59\nCHANNELS: 3\nSEPARATOR: 9\nMAXLINES: 1200   \n\n"
        f"{first[0]}\tShaft\tn\n{first[1]}\tkN·m\t1/min\ndt =5 ms\tdt =5 ms\tdt =500 ms\n"
        "Tare value: 0 s\tTare value: 0 kNm\tTare value: 0 rpm\n\n"
    )
    speeds = [*map(str, slow_speed), *[""] * 1186]
    rows = zip(trial.time_s + 1e-6, trial.torque_knm, speeds, strict=True)
    text = header + "".join(f"{t:.{digits or 0}f}\t{q}\t{n}\t\n" for t, q, n in rows).replace(".", ",")
    if digits != 2:
        same_as_clean(saved(text, "cp1252"))
        return
    result = analyze(saved(text, "cp1252"), tanker)
    assert (result["sample_rate_hz"], result["samples"], result["missing_samples"]) == (200, 1200, 0)
    assert "rounded to 0.01 s" in result["warnings"][0]


def test_campbell(trial, saved, same_as_clean):
    stamps = [f'"{START + timedelta(seconds=t)}"'.rstrip() for t in trial.time_s]
    header = (
        '"TOA5","shaft","CR6","1","OS","CPU:a.CR6","2","Fast"\n"TIMESTAMP","Q","N"\n"TS","kN m","RPM"\n"","Smp","Smp"'
    )
    same_as_clean(saved(trial.text(header, trial.rows(stamps))))


def test_sensorconnect_with_a_slow_channel_on_rows_of_its_own(trial, saved, same_as_clean):
    header = (
        "FILE_INFO\nListSeparator=,\n\nSESSION_INFO\nDateTimeFormat,MM/DD/YY h:mm:ss.nnnnnnnnn\n\nCHANNEL_INFO\n"
        "Channel,Type,SampleRate,Equation,Coefficients,Unit,UnitSymbol,WhereApplied,WhenApplied\n"
        "411:ch1,Timeseries,200Hz,Linear,1;0,Kilonewton Meters,kNm,,\n412:ch1,Timeseries,2Hz,,,RPM,rpm,,\n\n"
        "DATA_START\nTime,411:ch1,412:ch1"
    )
    rows = [(t, f"{q:.2f}", "") for t, q in zip(trial.time_s, trial.torque_knm, strict=True)]
    rows += [(t, "", f"{50 + t:.4f}") for t in [0, *np.arange(0.2512, 5.9, 0.5), 5.995]]
    rows = [[f"{START + timedelta(seconds=t):%m/%d/%y %H:%M:%S.%f}000", *rest] for t, *rest in sorted(rows)]
    same_as_clean(saved(trial.text(header, rows)))


def test_a_table_with_a_time_column_for_each_rate(trial, saved, slow_speed, same_as_clean):
    slow = [[f"{place / 2}", f"{speed}"] for place, speed in enumerate(slow_speed)] + [["", ""]] * 1186
    rows = [[*row[:2], *more] for row, more in zip(trial.rows(), slow, strict=True)]
    same_as_clean(saved(trial.text("Time 1,Torque,Time 2,Speed\ns,kNm,s,rpm", rows)))
    path = saved(trial.text("Time 1,Torque [kNm],Time 2,Speed [rpm]", rows))
    same_as_clean(path, time="Time 1:s", warns="'Time 2', was read as times in s")


def lvm(trial, x_columns, segments, steps="0.005\t0.005"):
    start = (
        f"LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t.\nX_Columns\t{x_columns}\n***End_of_Header***\t"
    )
    segment = (
        f"\t\nChannels\t2\t\t\nSamples\t600\t600\t\nY_Unit_Label\tkN·m\trpm\t\nX_Dimension\tTime\tTime\t\n"
        f"X0\t0\t0\t\nDelta_X\t{steps}\t\n***End_of_Header***\t\t\t\nX_Value\tTorque\tSpeed\tComment"
    )
    return start + "\n" + "".join(trial.text(segment, rows, "\t") for rows in segments)


def test_lvm_in_segments(trial, saved, same_as_clean):
    rows = trial.rows()
    same_as_clean(saved(lvm(trial, "One", [rows[:600], rows[600:]]), "cp1252"))
    rows = trial.rows([""] * 1200)
    same_as_clean(saved(lvm(trial, "No", [rows[:600], rows[600:]])), warns="joined end to end")


def test_lvm_at_two_rates(trial, saved, slow_speed, same_as_clean):
    speeds = [*map(str, slow_speed), *[""] * 1186]
    rows = [["", row[1], speed] for row, speed in zip(trial.rows(), speeds, strict=True)]
    same_as_clean(saved(lvm(trial, "No", [rows], "0.005\t0.5")))


def test_lvm_segments_in_different_units_are_refused(shaftline, trial, saved):
    first, second = lvm(trial, "One", [trial.rows()[:600], trial.rows()[600:]]).rsplit("kN·m", 1)
    assert "other channels, units or rates" in shaftline.error("info", saved(f"{first}N·m{second}"))


@pytest.mark.parametrize("kind", ["xlsx", "mat", "parquet", "catman"])
def test_a_cut_off_binary_file_is_refused(shaftline, trial, path, kind):
    {
        "xlsx": lambda: workbook(path, Data=[[1], [2]]),
        "mat": lambda: savemat(path, {"x": trial.time_s}, appendmat=False),
        "parquet": lambda: parquet.write_table(pa.table({"x": trial.time_s}), path),
        "catman": lambda: catman(path, [(b"x", b"s", 5, trial.time_s)]),
    }[kind]()
    path.write_bytes(path.read_bytes()[:-1000])
    assert str(path) in shaftline.error("info", path)
