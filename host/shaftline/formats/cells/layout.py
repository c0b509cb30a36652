"""Works out from a table's first rows what its columns hold, and how their cells are written."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from ...base.errors import InputError
from ..dates import written_s
from ..row_choice import ALL, SETTING, VALUE_NAME, RowChoice, is_same, wanted_values
from ..table import Column, Reading, check_width
from ..units import split_heading
from .headings import Headings, cells_of, holds_values, sample_of
from .kinds import is_value, is_word
from .numbers import NumberStyle, decimal_marks_shown, first_ambiguous, written
from .stamps import midnight_s, stamp_kind, unpadded_digits

_Row = list[str]
_FRACTIONS_S = {"ms": 1e-3, "msec": 1e-3, "millisecond": 1e-3, "milliseconds": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6}
# A bare "Date" may be that of the export, which would put two runs on top of each other.
_START_KEY = re.compile(r"(start(ed)?|trigger|test|recording)[ _]?(date|time|date.{0,5}time|at)?\W*", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    columns: list[Column]
    headings: Headings
    styles: list[NumberStyle]
    first_stamps: dict[int, str]  # of each column of dates or times
    date_columns: dict[int, int]  # for a column of times of day, the column that has their dates
    fractions: dict[int, tuple[int, float]]  # for a column of whole seconds, that of their parts, and its unit in s
    unpadded: dict[int, int]  # for a column of times whose fraction has lost its leading zeros, its full digits
    reading: Reading
    above: list[_Row]  # the rows and the comments before the data
    choice: RowChoice
    zero_utc_s: float | None
    other_tags: dict[str, Column]  # in a log of tags, the values of those not chosen, by the condition that reads each
    is_ragged: bool  # rows leave out the empty cells at their end

    @property
    def first_date(self) -> str | None:
        return next(filter(has_date, self.first_stamps.values()), None)


def _past_settings(rows: list[_Row], headings: Headings) -> Headings:
    """Settings under the headings have a word in a column that is empty beside the samples."""
    first = headings.first_data_row
    for index in [index for index, cell in enumerate(rows[first]) if is_word(cell)][:3] if first < len(rows) else ():
        labels = ["".join(row[index : index + 1]) for row in rows[first : first + 100]]
        count = next((place for place, label in enumerate(labels) if not is_word(label)), len(labels))
        is_setting = SETTING.fullmatch(labels[0]) or re.fullmatch("(?i)zero|tare|cal", labels[0])
        if len(set(labels[:count])) == count < len(labels) / 2 and (
            is_setting or (count > 1 and not any(labels[count:]))
        ):
            passed_over = [*headings.passed_over, *range(first, first + count)]
            return replace(headings, first_data_row=first + count, passed_over=passed_over)
    return headings


def find_layout(path: Path, rows: list[_Row], headings: Headings, reading: Reading, delimiter: str | None) -> Layout:
    headings = headings if reading.is_list else _past_settings(rows, headings)
    data = [row for row in rows[headings.first_data_row :] if any(map(is_value, row))]
    if not data:
        raise InputError(f"{path}: there are no rows of numbers under the headings. Check that it was saved whole.")
    lengths = Counter(map(len, data))
    usual = lengths.most_common(1)[0][0]
    width = max(usual, len(headings.names))
    check_width(path, width)
    named = len(headings.names)
    unnamed = [
        Column.headed(" ".join(name.split())) for name in [*headings.names, *[""] * width][:width] if reading.where
    ]
    wanted = {at: value for at, value in wanted_values(path, unnamed, reading).items() if value not in (ALL, "")}
    chosen = [row for row in data if all(is_same("".join(row[at : at + 1]), value) for at, value in wanted.items())]
    sample = sample_of(chosen or data)
    if 1 < named < usual and any(holds_values(cells_of(sample, index)) for index in range(named, usual)):
        raise InputError(
            f"{path}, line {headings.first_data_row + 1}: {usual} fields, under {named} headings. Give each column "
            "a heading. If commas mark decimals as well as fields, save the file with semicolons."
        )
    cells = [cells_of(sample, index) for index in range(width)]
    kinds = [Counter(map(stamp_kind, filter(is_value, column))).most_common(1) for column in cells]
    stamps = {
        index: kind[0][0] for index, kind in enumerate(kinds) if kind and kind[0][0] and holds_values(cells[index])
    }
    columns = [_column(index, headings, cells[index], stamps.get(index)) for index in range(width)]
    date_columns = {
        index: beside
        for index, kind in stamps.items()
        for beside in (index + 1, index - 1)
        if kind in ("clock", "pair") and stamps.get(beside) == "date"
    }
    first_stamps = {index: next(filter(stamp_kind, cells[index])) for index in stamps}
    for clock, dates in date_columns.items():
        columns[clock], columns[dates] = columns[clock].as_stamp(), replace(columns[dates], is_numeric=False)
        first_stamps[clock] = first_stamps[dates]
    fractions = {
        index: (index + 1, unit_s)
        for index, kind in stamps.items()
        if kind in ("clock", "both") and index + 1 < width and re.fullmatch(r".*\d:\d\d:\d\d", cells[index][0])
        if (unit_s := _FRACTIONS_S.get(columns[index + 1].name.casefold()))
        and all(cell.isdigit() and len(cell) < 7 and int(cell) * unit_s < 1 for cell in cells[index + 1])
    }
    for index, _ in fractions.values():
        columns[index] = replace(columns[index], is_numeric=False, is_stamp=True)
    other_tags = _other_tags(columns, data, wanted)
    if chosen and wanted:
        columns = _with_tag(columns, chosen[0], [*wanted])
    numbers = [[] if index in stamps or not columns[index].is_numeric else cells[index] for index in range(width)]
    short_rows = sum(count for length, count in lengths.items() if length < width)
    is_ragged = delimiter is not None and (usual < width or short_rows > max(2, len(data) // 20))
    styles = _styles(path, columns, numbers, reading, delimiter)
    return Layout(
        columns=columns,
        headings=headings,
        styles=styles,
        first_stamps=first_stamps,
        date_columns=date_columns,
        fractions=fractions,
        unpadded={index: digits for index in stamps if (digits := unpadded_digits(cells_of(chosen or data, index)))},
        reading=reading,
        above=(above := [*rows[: headings.first_data_row], *headings.comments]),
        choice=RowChoice(path, columns, reading, lambda at: ["".join(row[at : at + 1]) for row in chosen or data]),
        zero_utc_s=_zero_utc_s([*first_stamps.values()], above, reading.date_order),
        other_tags=other_tags,
        is_ragged=is_ragged,
    )


def _with_tag(columns: list[Column], row: _Row, tags: list[int]) -> list[Column]:
    """In a log of tags and values, the values take their meaning and their unit from the rows that were chosen."""
    name, unit = next((split_heading(row[at]) for at in tags if not columns[at].is_numeric), ("", None))
    units = [at for at, column in enumerate(columns[: len(row)]) if _is_unit_column(column)]
    unit = (row[units[0]] if units else None) or (unit if len(tags) == 1 else None)
    return [
        replace(column, bare_name=name or column.bare_name, unit=column.unit or Column.headed(name, unit).unit)
        if VALUE_NAME.fullmatch(column.bare_name)
        else column
        for column in columns
    ]


def _other_tags(columns: list[Column], data: list[_Row], wanted: dict[int, str]) -> dict[str, Column]:
    """Only where one condition chooses the rows: of several, any could be the tag."""
    values = [at for at, column in enumerate(columns) if VALUE_NAME.fullmatch(column.bare_name) and not column.unit]
    if len(wanted) != 1 or len(values) != 1:
        return {}
    ((at, chosen),) = wanted.items()
    rows = {row[at]: row for row in data if len(row) > at and row[at] and not is_same(row[at], chosen)}
    kept = [columns[at], columns[values[0]], *(column for column in columns if _is_unit_column(column))][:3]
    places = [columns.index(column) for column in kept]
    return {
        f"{at + 1}={tag}": replace(_with_tag(kept, ["".join(row[p : p + 1]) for p in places], [0])[1], name=tag)
        for tag, row in rows.items()
    }


def _is_unit_column(column: Column) -> bool:
    return column.name.casefold() in ("unit", "units", "uom")


def has_date(stamp: str) -> bool:
    return stamp_kind(stamp) in ("date", "both")


def _zero_utc_s(first_stamps: list[str], above: list[_Row], date_order: str | None) -> float | None:
    if first_stamps:
        return midnight_s(next(filter(has_date, first_stamps), ""), date_order)
    settings = (re.split(r"(?<=[a-z]) *[:=] *|\t", "\t".join(filter(None, row)), maxsplit=1) for row in above)
    texts = [setting[1].replace("\t", " ") for setting in settings if setting[1:] and _START_KEY.fullmatch(setting[0])]
    return next(filter(None, (written_s(text, date_order) for text in [*texts, " ".join(texts)])), None)


def _column(index: int, headings: Headings, cells: _Row, stamp: str | None) -> Column:
    name, unit = ("".join(row[index : index + 1]) for row in (headings.names, headings.units))
    column = Column.headed(" ".join(name.split()) or f"column {index + 1}", unit)
    if stamp == "pair":  # its unit is that of its second number
        hint = f"{column.name} {unit}".casefold()
        return replace(column, unit="s" if "m:ss" in hint else "min" if "h:mm" in hint else None, is_stamp=True)
    if stamp:
        return column.as_stamp()
    if column.unit is None and len(units := {number.unit for number in map(written, cells[:20]) if number}) == 1:
        column = replace(column, unit=units.pop())
    is_empty = not any(map(is_word, cells)) and bool(name or any(cells))
    return replace(column, is_numeric=holds_values(cells) or is_empty)


def _styles(
    path: Path, columns: list[Column], cells: list[_Row], reading: Reading, delimiter: str | None
) -> list[NumberStyle]:
    if reading.decimal:
        return [NumberStyle("," if reading.decimal == "comma" else ".", True, column.unit) for column in columns]
    shown = [decimal_marks_shown(column) for column in cells]
    in_file = set().union(*shown)
    styles = []
    for column, own, texts in zip(columns, shown, cells, strict=True):
        marks = own if len(own) == 1 else in_file
        decimal = next(iter(marks)) if len(marks) == 1 else "."
        doubtful = first_ambiguous(texts, "," if decimal == "." else ".")
        if doubtful and not marks and delimiter == ";" and not first_ambiguous(texts, "."):
            decimal, doubtful = ",", None
        # A column that has decimals elsewhere would have them on its thousands too, but for a whole number.
        is_grouped = any("." in text and "," in text for text in texts)
        if doubtful and (len(marks) != 1 or (own and not is_grouped)):
            raise InputError(
                f"{path}: in {column.name!r}, {doubtful!r} could have decimals or thousands. Give --decimal point "
                "or --decimal comma."
            )
        styles.append(NumberStyle(decimal, bool(doubtful) or is_grouped, column.unit))
    return styles
