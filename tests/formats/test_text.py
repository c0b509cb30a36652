"""A signal gives the same damage however its table is saved."""

import math
from datetime import UTC, datetime, timedelta, timezone

import pytest

from shaftline import InputError, analyze
from shaftline.formats.opening import open_table
from shaftline.formats.units import split_heading

HEADER = "Time [s],Torque [kNm],Speed [rpm]"


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("utf-8", "Time (s),Torque (kN·m),Speed (min⁻¹)"),
        ("utf-8-sig", HEADER),
        ("utf-16", "시간 [s],토크 [kN·m],회전수 [rpm]"),
        ("utf-16-le", HEADER),
        ("utf-16-be", HEADER),
        ("cp1252", "Zeit [s],Drehmoment groß [kN·m],Drehzahl [1/min]"),
        ("cp949", "시간 [초],토크 [kN·m],회전수 [rpm]"),
    ],
)
def test_encodings(trial, saved, same_as_clean, encoding, header):
    path = saved(trial.text(header).replace("\n", "\r\n"), encoding)
    same_as_clean(path)
    assert [column.name for column in open_table(path).columns] == header.split(",")


def test_a_doubtful_code_page_is_named_and_can_be_given(trial, saved, same_as_clean):
    path = saved(trial.text("Время [s],Крутящий момент [kNm],Частота вращения [rpm]"), "cp1251")
    same_as_clean(path, warns="--encoding")
    same_as_clean(path, encoding="cp1251", torque="Крутящий момент")


def _grouped(trial, thousands, decimal):
    return trial.rows(torques=[f"{q:,.2f}".translate({44: thousands, 46: decimal}) for q in trial.torque_knm])


LAYOUTS = {
    "returns alone": lambda t: t.text().replace("\n", "\r"),
    "doubled returns": lambda t: t.text().replace("\n", "\r\r\n"),
    "tabs": lambda t: t.text().replace(",", "\t"),
    "semicolons": lambda t: t.text().replace(",", ";"),
    "decimal commas": lambda t: t.text().replace(",", ";").replace(".", ","),
    "tabs and decimal commas": lambda t: t.text().replace(",", "\t").replace(".", ","),
    "quoted decimal commas": lambda t: t.text(rows=[[f'"{c}"'.replace(".", ",") for c in row] for row in t.rows()]),
    "sep line": lambda t: "sep=;\n" + t.text().replace(",", ";"),
    "spaces after commas": lambda t: t.text().replace(",", ", "),
    "aligned": lambda t: t.text(
        "  Time [s]  Shaft torque [kN m]  Speed [rpm]", [[f"{c:>12}" for c in row] for row in t.rows()], ""
    ),
    "single spaces": lambda t: t.text("time_s torque_knm speed_rpm", between=" "),
    "aligned, units row": lambda t: t.text("Time   Torque   Speed\n s      kNm     rpm", between="   "),
    "thousands commas": lambda t: t.text(HEADER.replace(",", "\t"), _grouped(t, ",", "."), "\t"),
    "thousands points": lambda t: t.text(
        HEADER.replace(",", ";"), _grouped(t, "_", "."), ";"
    ).replace(".", ",").replace("_", "."),
    "true minus": lambda t: t.text().replace("-", "−"),
    "words after the unit": lambda t: t.text(HEADER.replace("[kNm]", "[kNm] aft")),
    "units row": lambda t: t.text("Time,Torque,Speed\ns,kN·m,rpm"),
    "bracketed units row": lambda t: t.text("Time,Torque,Speed\n[s],[kNm],[rpm]\n,,"),
    "units in cells": lambda t: t.text("Time [s],Torque,Speed [rpm]", [[a, f"{b} kNm", c] for a, b, c in t.rows()]),
    "wrapped headings": lambda t: t.text('"Time\n[s]","Torque\n[kNm]","Speed\n[rpm]"'),
    "other times beside": lambda t: t.text(
        "Time [s],Torque [kNm],Date,Run time [h],Speed [rpm]", [[a, b, "2024-02-01", "812", c] for a, b, c in t.rows()]
    ),
    "titles": lambda t: t.text(f"Sea trial, hull 2041\n\nRate,200\nGauge factor,2.1,\n14,3,2024\n\n{HEADER}\n"),
    "groups above names": lambda t: t.text(f"Clock,Shaft,Shaft\n{HEADER}"),
    "more header rows": lambda t: t.text("Time,Torque,Speed\ns,kNm,rpm\nslot A,slot B,slot C\nlinear,linear,linear"),
    "comments": lambda t: t.text(f"# trial 3\n{HEADER}").replace("\n3.000,", "\n# astern, 1, 2\n\n3.000,"),
    "commented header": lambda t: t.text(f"# {HEADER}"),
    "blank rows": lambda t: t.text().replace("\n2.000,", "\n\n,,\n2.000,") + ",,\n" * 60,
    "trailing separator": lambda t: t.text().replace("\n", ",\n"),
    "a column of remarks": lambda t: t.text(f"{HEADER},Remark").replace("\n2.000,", ',"stop, then 2"\n2.000,'),
    "no final line break": lambda t: t.text().rstrip(),
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(trial, saved, same_as_clean, layout):
    same_as_clean(saved(LAYOUTS[layout](trial)))


def test_no_header(trial, saved, same_as_clean, tanker):
    same_as_clean(saved(trial.text("Ship: X\nRate: 200 Hz\n", between="  ")), rate=200, torque="2:kNm", speed="3:rpm")
    path = saved(trial.text(""))
    same_as_clean(path, time="1:s", torque="2:kNm", speed="3:rpm")
    same_as_clean(path, rate=200, torque="2:kNm", speed="3:rpm")
    with pytest.raises(InputError, match="--torque"):
        analyze(path, tanker)


_START = datetime(2024, 2, 1, 23, 59, 57, tzinfo=UTC)
_EPOCH_S = _START.timestamp()
TIMES = {
    "clock across midnight": lambda at: f"{at:%H:%M:%S.%f}"[:-3],
    "minutes and seconds": lambda at: f"{at:%M:%S.%f}"[:-3],
    "ISO": lambda at: f"{at:%Y-%m-%dT%H:%M:%S.%f}",
    "ISO, changing offset": lambda at: at.astimezone(timezone(timedelta(hours=1 + at.day))).isoformat(),
    "day first": lambda at: f"{at:%d/%m/%Y %H:%M:%S.%f}",
    "month first": lambda at: f"{at.month}/{at.day}/{at:%y %I:%M:%S.%f %p}",
    "dots": lambda at: f"{at:%d.%m.%Y %H:%M:%S.%f}",
    "month's name": lambda at: f"{at:%d-%b-%Y %H:%M:%S.%f}",
    "time first": lambda at: f"{at:%I:%M:%S.%f %p} {at.month}/{at.day}/{at.year}",
    "digits only": lambda at: f"{at:%Y%m%d %H:%M:%S.%f}",
    "weekday and zone": lambda at: f"{at:%a %b %d %Y %H:%M:%S.%f} KST",
    "days and hours": lambda at: f"{at.day - 1} days {at:%H:%M:%S.%f}",
    "Korean": lambda at: f"{at:%Y. %m. %d.} {'오후' if at.hour > 11 else '오전'} {at:%I:%M:%S.%f}",
}


def _stamped(trial, write):
    return trial.rows([write(_START + timedelta(seconds=t)) for t in trial.time_s])


@pytest.mark.parametrize("style", TIMES)
def test_dates_and_times(trial, saved, same_as_clean, style):
    same_as_clean(saved(trial.text("Timestamp,Torque [kNm],Speed [rpm]", _stamped(trial, TIMES[style]))))


@pytest.mark.parametrize(("header", "between"), [("Date;Time", ";"), ("Date Time", " "), ("Timestamp", " ")])
def test_date_and_time_apart(trial, saved, same_as_clean, header, between):
    rows = _stamped(trial, lambda at: f"{at:%d.%m.%Y}{between}{at:%H:%M:%S.%f}")
    same_as_clean(saved(trial.text(between.join([header, "Torque[kNm]", "Speed[rpm]"]), rows, between)))


@pytest.mark.parametrize(("per_s", "digits", "symbol"), [(1, 3, "s"), (1e3, 0, "ms"), (1e6, 0, "us"), (1e9, 0, "ns")])
def test_epoch_numbers(trial, saved, same_as_clean, per_s, digits, symbol):
    rows = trial.rows([f"{(_EPOCH_S + t) * per_s:.{digits}f}" for t in trial.time_s])
    path = saved(trial.text("timestamp,Torque [kNm],Speed [rpm]", rows))
    same_as_clean(path, warns=f"as {symbol} since 1970, from 2024-02-01 23:59")
    same_as_clean(path, time=f"timestamp:{symbol}")


# NIST Special Publication 811, appendix B.
@pytest.mark.parametrize(
    ("unit", "newton_metres"),
    [
        ("N·m", 1),
        ("N m", 1),
        ("kN-m", 1e3),
        ("KNM", 1e3),
        ("MN·m", 1e6),
        ("kgf·m", 9.80665),
        ("kgf-m", 9.80665),
        ("tf·m", 9806.65),
        ("tonne-force·m", 9806.65),
        ("tonf.m", 9806.65),
        ("lbf·ft", 1.355818),
        ("ft-lb", 1.355818),
        ("lbf·in", 0.1129848),
        ("in-lbf", 0.1129848),
        ("Foot Pounds", 1.355818),
        ("kip·ft", 1355.818),
        ("daN·m", 10),
    ],
)
def test_units_of_torque(trial, saved, same_as_clean, unit, newton_metres):
    rows = trial.rows(torques=[f"{q * 1e3 / newton_metres:.12g}" for q in trial.torque_knm])
    same_as_clean(saved(trial.text(HEADER.replace("kNm", unit), rows)), rel=1e-5)


_MPA_PER_KNM = 16e6 / (math.pi * 440**3)
_MICROSTRAIN_PER_KNM = _MPA_PER_KNM / (2 * 82.4e3) * 1e6


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [
        *[(f"Gauge [{u}]", "utf-8") for u in ("µε", "με", "μϵ", "uε", "ue", "uE", "µm/m", "microstrain", "µStrain")],
        *[(f"Strain [{u}]", "utf-8") for u in ("µS", "×10⁻⁶", "1e-6")],
        ("Gauge (µm/m)", "cp1252"),
        ("Gauge [µ?]", "cp1252"),
        ("Gauge [με]", "cp949"),
        ("gauge_microstrain", "utf-8"),
    ],
)
def test_microstrain_however_it_is_spelt(trial, saved, same_as_clean, heading, encoding):
    rows = trial.rows(torques=[f"{q * _MICROSTRAIN_PER_KNM:.14g}" for q in trial.torque_knm])
    same_as_clean(saved(trial.text(f"Time [s],{heading},Speed [rpm]", rows), encoding))


@pytest.mark.parametrize(
    ("heading", "per_knm", "zero"),
    [("Shear stress [N/mm²]", _MPA_PER_KNM, 0), ("Bridge [µV/V]", 2.1 * _MICROSTRAIN_PER_KNM, 83)],
)
def test_stress_and_bridge_output(trial, saved, same_as_clean, heading, per_knm, zero):
    rows = trial.rows(torques=[f"{q * per_knm + zero:.14g}" for q in trial.torque_knm])
    same_as_clean(saved(trial.text(f"Time [s],{heading},Speed [rpm]", rows)))


@pytest.mark.parametrize("heading", ["torque_min", "strain", "speed_m_s", "time", "Torque d", "q[0-1]"])
def test_a_unit_is_never_guessed(heading):
    assert split_heading(heading)[1] is None


@pytest.mark.parametrize(
    ("text", "words", "options", "most"),
    [
        ("load\tn\n1,234\t1\n2,500\t2\n", "--decimal", ("--decimal", "comma"), 2.5),
        ("load\tn\n1,234\t1\n2,500\t2\n", "--decimal", ("--decimal", "point"), 2500),
        ("12,5\n3,25\n7,5\n", "one number or two", ("--decimal", "comma"), 12.5),
        ("when,x\n01/02/2024 10:00:00,1\n05/02/2024 10:00:00,2\n", "--date-order", ("--date-order", "dmy"), 381_600),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(shaftline, saved, text, words, options, most):
    assert words in shaftline.error("info", saved(text))
    assert shaftline.json("info", saved(text), *options)["channels"][0]["max"] == most


@pytest.mark.parametrize("heading", ["Torque x1000 [Nm]", "Torque 10^3 Nm", "Strain [10^6]", "Strain [mStrain]"])
def test_a_multiplier_leaves_the_unit_to_the_user(shaftline, trial, saved, tanker, heading):
    path = saved(trial.text(HEADER.replace("Torque [kNm]", heading)))
    assert f'"{heading}:UNIT"' in shaftline.error("analyze", path, "--ship", tanker)


def test_a_stray_byte_in_utf_8_spoils_no_unit(trial, saved, same_as_clean):
    text = trial.text("Zeit [s],Drehmoment groß [kN·m],Drehzahl [min⁻¹]").encode()
    same_as_clean(saved(b"# Caf\xe9\n" + text))


@pytest.mark.parametrize(
    ("heading", "per_knm", "has_gauge"),
    [("Torque [kNm]", 1, False), ("Strain [µε]", _MICROSTRAIN_PER_KNM, True), ("Bridge [µV/V]", 1, True)],
)
def test_the_uncertainty_is_that_of_what_was_measured(trial, saved, tanker, heading, per_knm, has_gauge):
    rows = trial.rows(torques=[f"{q * per_knm:.9g}" for q in trial.torque_knm])
    budget = analyze(saved(trial.text(f"Time [s],{heading},Speed [rpm]", rows)), tanker)["uncertainty"]
    assert ("Gauge factor" in [part["name"] for part in budget["contributions"]]) == has_gauge


def test_one_column_with_decimal_commas(shaftline, saved):
    (channel,) = shaftline.json("info", saved("Torque [kNm]\n12,5\n-3,25\n7,5\n"))["channels"]
    assert (channel["min"], channel["max"]) == (-3.25, 12.5)


def test_two_loads_must_be_chosen_between(shaftline, saved, tanker):
    path = saved("t [s],port [kNm],starboard [kNm]\n0,1,2\n1,2,3\n")
    assert '--torque "port [kNm]" or --torque "starboard [kNm]"' in shaftline.error("analyze", path, "--ship", tanker)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"a,b\n", "no rows of numbers"),
        (b"a,b\n1,5,2,5\n2,5,3,5\n", "4 fields, under 2 headings"),
        (b"1," * 600_000, "longer than 1,048,576 bytes"),
        (b"1," * 10_001 + b"1\n", "limit is 10,000"),
        (bytes(range(256)), "format that is known"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(shaftline, saved, content, words):
    assert words in shaftline.error("info", saved(content))


@pytest.mark.parametrize("option", ["--encoding", "--decimal", "--date-order", "--sheet"])
def test_a_bad_reading_option_is_named(shaftline, saved, trial, option):
    assert option in shaftline.error("info", saved(trial.text()), option, "hex")
