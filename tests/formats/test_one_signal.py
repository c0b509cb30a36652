"""A table that is not one signal is read rightly, or stopped with an option that reads it rightly."""

import re

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
from pyarrow import parquet
from scipy.io import savemat

from shaftline import InputError, analyze

HEADER = "Time [s],Torque [kNm],Speed [rpm]"


@pytest.fixture
def stop(tanker):
    """The line at which a file is refused, and each --where that the message offers."""

    def refusal(path, **options):
        with pytest.raises(InputError) as error:
            analyze(path, tanker, **options)
        offers = re.findall(r'--where "?([^\s,"]+?)"?[.,]?(?:\s|$)', str(error.value))
        return int(re.search(r", line (\d+):", str(error.value))[1]), offers

    return refusal


def stacked(trial, labels, interleaved):
    own = [[t, labels[0], q, n] for t, q, n in trial.rows()]
    other = [[t, labels[1], "300", "70"] for t, _, _ in trial.rows()]
    return [row for pair in zip(own, other, strict=True) for row in pair] if interleaved else own + other


@pytest.mark.parametrize("interleaved", [True, False])
@pytest.mark.parametrize(
    ("name", "labels"), [("Shaft", ("PORT", "STBD")), ("Shaft", "12"), ("Strang", "AB"), ("Line", "12")]
)
def test_stacked_shafts(trial, saved, stop, same_as_clean, name, labels, interleaved):
    path = saved(trial.text(f"Time [s],{name},Torque [kNm],Speed [rpm]", stacked(trial, labels, interleaved)))
    line, offers = stop(path)
    assert (line, offers) == (3 if interleaved else 1202, [f"{name}={label}" for label in (*labels, "*")])
    same_as_clean(path, where=offers[0].lower())


@pytest.mark.parametrize("kind", ["xlsx", "parquet", "mat"])
def test_stacked_shafts_in_other_formats(trial, path, stop, same_as_clean, kind):
    names, rows = ["time_s", "Shaft", "torque_knm", "speed_rpm"], np.array(stacked(trial, "12", True), float)
    if kind == "xlsx":
        book = openpyxl.Workbook()
        for row in [names, *rows.tolist()]:
            book.active.append(row)
        book.save(path)
    elif kind == "parquet":
        columns = dict(zip(names, rows.T, strict=True))
        parquet.write_table(pa.table(columns | {"Shaft": columns["Shaft"].astype(int).astype(str)}), path)
    else:
        savemat(path, dict(zip(names, rows.T, strict=True)), appendmat=False)
    same_as_clean(path, where=stop(path)[1][0])


def test_a_label_that_heads_its_rows_only_once(trial, saved, stop, same_as_clean):
    rows = [[t, label * (t == "0.000"), q, n] for t, label, q, n in stacked(trial, ("PORT", "STBD"), False)]
    path = saved(trial.text("Time [s],Shaft,Torque [kNm],Speed [rpm]", rows))
    same_as_clean(path, where=stop(path)[1][0], warns="empty label")


def test_labels_that_describe_one_signal_do_not_stop_it(trial, saved, stop, same_as_clean):
    rows = [[*row, "AHEAD" if place // 90 % 2 else "ASTERN", "AB"[place % 2]] for place, row in enumerate(trial.rows())]
    same_as_clean(saved(trial.text(f"{HEADER},Shaft", [row[:4] for row in rows])))
    winds = np.random.default_rng(0).choice(["N", "NE", "E", "SE", "S", "SW", "W", "NW"], 1200)
    same_as_clean(saved(trial.text(f"{HEADER},Wind", [[*row, w] for row, w in zip(trial.rows(), winds, strict=True)])))
    path = saved(trial.text(f"{HEADER},Order,Buffer", rows))
    same_as_clean(path, where=stop(path)[1][-1])


@pytest.mark.parametrize(
    ("name", "labels"), [("Position", ("PORT", "STBD")), ("Welle", ("Backbord", "Steuerbord")), ("UoM", ("kNm", "tfm"))]
)
def test_a_label_that_changes_while_the_clock_runs_on(trial, saved, stop, name, labels):
    rows = [[*row, labels[place >= 600]] for place, row in enumerate(trial.rows())]
    assert stop(saved(trial.text(f"{HEADER},{name}", rows)))[0] == 602


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        (f"{HEADER},Heartbeat", ("A", "B")),
        (f"{HEADER},Signal", ("weak", *["good"] * 70)),
        ("Time [s],Value [kNm],Speed [rpm],Order", ["half"] * 600 + ["full"] * 600),
    ],
)
def test_a_state_is_no_second_signal(trial, saved, same_as_clean, header, labels):
    same_as_clean(saved(trial.text(header, [[*row, labels[at % len(labels)]] for at, row in enumerate(trial.rows())])))


def test_a_log_of_tags_and_values_gives_the_load_and_its_speed(shaftline, trial, saved, stop, same_as_clean, tanker):
    rows = [
        row for t, q, n in trial.rows() for row in ([t, "Q", q, "kNm"], [t, "N", n, "rpm"], [t, "State", "RUN", ""])
    ]
    path = saved(trial.text("Time [s],Point,Value,Unit", rows))
    line, offers = stop(path)
    same_as_clean(path, where=offers[0])
    result = shaftline.json("analyze", path, "--ship", tanker, "--where", offers[0])
    assert (line, result["columns"]["speed"], result["speed_rpm"]["max"]) == (3, "N", 55.995)


def test_tags_keep_their_own_times_across_midnight_and_a_speed_in_doubt_is_asked_for(trial, saved, tanker):
    times = np.datetime64("2025-03-14T23:59:59.500") + np.arange(1200) * np.timedelta64(5, "ms")
    rows = []
    for place, (time, q, n) in enumerate(trial.rows(times.astype(str))):
        rows.append([time, "Torque [kNm]", q])
        speeds = [[time, "Port speed [rpm]", n], [time, "Stbd speed [rpm]", "70"], [time, "T/C [rpm]", "9000"]]
        rows += speeds * (place % 100 == 0 < place)
    path = saved(trial.text("Timestamp,Tag,Value", rows))
    with pytest.raises(InputError, match=r'--speed "Port speed \[rpm\]" or --speed "Stbd speed \[rpm\]"\.'):
        analyze(path, tanker, where="Tag=Torque [kNm]")
    result = analyze(path, tanker, where="Tag=Torque [kNm]", speed="Port speed")
    assert list(result["speed_rpm"].values()) == pytest.approx([50.5, 53, 55.5], abs=0.01)


def test_a_value_that_no_row_has(shaftline, trial, saved):
    path = saved(trial.text("Time [s],Shaft,Torque [kNm],Speed [rpm]", stacked(trial, ("PORT", "STBD"), True)))
    assert "'Shaft' holds PORT, STBD" in shaftline.error("info", path, "--where", "Shaft=centre")
    assert "'Side' is no column" in shaftline.error("info", path, "--where", "Side=PORT")
    assert "COLUMN=VALUE" in shaftline.error("info", path, "--where", "PORT")


OTHER_TABLES = {
    "another unit": ("Time [s],Torque [tfm],Speed [rpm]", 3),
    "another order": ("Time [s],Speed [rpm],Torque [kNm]", 3),
    "a row of units": ("s,Nm,rpm", 3),
    "a comment": ("# Time [s],Torque [Nm],Speed [rpm]", 3),
    "narrower": ("t,thrust", 2),
    "wider": ("t,a,b,c", 4),
}


@pytest.mark.parametrize("kind", OTHER_TABLES)
def test_a_second_table(trial, saved, stop, same_as_clean, kind):
    heading, width = OTHER_TABLES[kind]
    other = trial.text(heading, [[f"{6 + place / 200:.3f}", *["7"] * (width - 1)] for place in range(700)])
    path = saved(trial.text() + other)
    assert stop(path) == (1202, ["line=1-1201", "line=1202-"])
    same_as_clean(path, where="line=1-1201")
    same_as_clean(saved(other + trial.text()), where="line=702-")


@pytest.mark.parametrize(("first", "second"), [("Rate,200", "Rate,100"), ("Port shaft", "Starboard shaft")])
def test_the_same_heading_under_another_setting(trial, saved, stop, same_as_clean, first, second):
    path = saved(trial.text(f"{first}\n{HEADER}") + trial.text(f"{second}\n{HEADER}"))
    line, offers = stop(path)
    assert line == 1203
    for offer in offers:
        same_as_clean(path, where=offer)


def test_joined_files_and_a_summary_are_one_signal(trial, saved, same_as_clean):
    rows = trial.rows()
    first = trial.text(f"Part,1\nRate,200\n{HEADER}", rows[:600])
    second = trial.text("Part,2\nRate,200\ntime (s),torque (kN·m),speed (rpm)", rows[600:])
    same_as_clean(saved(f"{first}{second}\nStatistic,Torque,Speed\nMean,400,53\n"), warns="first in line 604")


def test_lines_from_the_middle_keep_the_headings(shaftline, trial, saved):
    time = shaftline.json("info", saved(trial.text()), "--where", "line=802-1001")["channels"][0]
    assert (time["name"], time["samples"], time["min"], time["max"]) == ("Time [s]", 200, 4, 4.995)


@pytest.mark.parametrize("words", [("Range", "Zero"), ("Messbereich", "Nullpunkt"), ("Zero",)])
@pytest.mark.parametrize("place", [0, 2])
def test_settings_rows(trial, saved, same_as_clean, words, place):
    rows = [["Label", "Torque [kNm]", "Speed [rpm]"], *([word, "2000", "200"] for word in words)]
    rows += [["max speed" * (t == "3.000"), q, n] for t, q, n in trial.rows()[:1200]]
    rows = [[*row[1 : place + 1], row[0], *row[place + 1 :]] for row in rows]
    same_as_clean(saved(trial.text("", rows)), rate=200, warns=f"first in line 2; {len(words)} in all")


def test_a_remark_of_two_lines_loses_no_row_and_stray_quotes_swallow_none(trial, saved, same_as_clean):
    rows = [[t, "", q, n] for t, q, n in trial.rows()]
    rows[0][1], rows[700][1] = '"first line\nsecond line"', '"stop,\n\nthen astern"'
    rows[900][1], rows[903][1] = '2" pipe', '3" pipe'
    same_as_clean(saved(trial.text("Time [s],Remark,Torque [kNm],Speed [rpm]", rows)))
