"""Splits lines of text into fields, and finds what separates them."""

import csv
import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

from ...base.errors import InputError
from ..cells.grid import is_comment
from ..cells.kinds import is_value, is_word
from ..cells.numbers import is_missing, is_number

_MOST_WRAPPED_LINES = 20
# What spaces do not separate: a date from its time, and a time from AM or PM.
_WITHIN_STAMP = re.compile(r"(?<=[-/.]\d\d) (?=\d\d?:\d\d)|(?<=[-/.]\d{4}) (?=\d\d?:\d\d)|(?<=\d) (?=[AP]M\b)")


def split_fields(line: str, delimiter: str | None) -> list[str]:
    """With no delimiter, runs of spaces separate the fields."""
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)] if line.strip(" ") else []
    try:
        text = line.strip(" ") if delimiter else line.strip().replace("\t", " ")
        return [field.strip() for field in next(csv.reader([text], delimiter=delimiter or " ", skipinitialspace=True))]
    except csv.Error:
        return [line]


def joined_stamps(line: str) -> str:
    return _WITHIN_STAMP.sub(lambda space: "" if line[space.end()] in "AP" else "T", line)


def split_spaced_heading(line: str, width: int) -> list[str] | None:
    """Names may hold spaces themselves, so try each way in which they could stand apart."""
    for between in (r"\s+(?![\[(])", r"\s{2,}|\t", r"\s+", r"(?<=[\])])\s+"):
        if len(fields := re.split(between, line.strip())) == width:
            return [field.strip() for field in fields]
    return None


def with_wrapped_headings_joined(lines: list[str]) -> list[str]:
    """A spreadsheet's heading may run over two lines within its quotes. The lines keep their numbers."""
    lines = list(lines)
    for start in range(min(len(lines), 50)):
        if (
            lines[start].count('"') % 2
            and re.match(r'"?[^\W\d]', lines[start])
            and re.search(r'(^|[,;\t])"', lines[start])
        ):
            end = next((end for end in range(start + 1, len(lines))[:200] if lines[end].count('"') % 2), start)
            if not any(re.match(r"[-+]?\d", line) for line in lines[start : end + 1]):
                lines[start : end + 1] = [" ".join(lines[start : end + 1]), *[""] * (end - start)]
    return lines


def with_wrapped_cells_joined(lines: list[str], delimiter: str, width: int) -> list[str]:
    """A remark may run over several lines within its quotes. A stray quote must not swallow the rows below it."""
    lines = list(lines)
    for start in range(len(lines)):
        if lines[start].count('"') % 2:
            following = range(start + 1, min(len(lines), start + _MOST_WRAPPED_LINES))
            end = next((end for end in following if lines[end].count('"') % 2), start)
            joined = " ".join(lines[start : end + 1])
            has_rows = any(line.count(delimiter) >= width - 1 for line in lines[start + 1 : end])
            is_row = is_value(lines[end].partition(delimiter)[0]) and lines[end].count(delimiter) >= width - 1
            if end > start and not (has_rows or is_row) and len(split_fields(joined, delimiter)) == width:
                lines[start : end + 1] = [joined, *[""] * (end - start)]
    return lines


def uncommented(line: str) -> str:
    return line.lstrip().lstrip("#/%").lstrip(" ")


def find_delimiter(path: Path, lines: list[str], decimal: str | None) -> str | None:
    if lines and (stated := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0].strip(" "), re.IGNORECASE)):
        return stated[1]
    content = [line[:5000] for line in lines if line.strip(" \t,;|") and not is_comment(line)]
    if not content:
        raise InputError(f"{path}: the file holds no data. Check that it was saved or copied whole.")
    places = [place for place, line in enumerate(content) if re.search(r'(^|[\s,;|"])[-+−(]?[.,]?\d', line)]
    places = places[len(places) // 2 if len(places) > 5 else 0 :][-200:]
    body = [re.sub(r'"[^"]*"', "0", content[place]) for place in places]

    def most(test: "re.Pattern[str] | str") -> bool:
        return 2 * sum(re.search(test, line) is not None for line in body) > len(body)

    spaced = [line.split() for line in body]
    is_spaced = most(r"\S\s+\S") and 2 * sum(all(map(is_value, row)) for row in spaced) > len(body)
    if most(";"):
        return ";"
    if most(r"\|"):
        return "|"
    if most("\t") and not most(",\t"):
        # Tabs that only align the columns come in varying numbers.
        is_aligned = is_spaced and len({line.count("\t") for line in body}) > 1 and len(set(map(len, spaced))) == 1
        return None if is_aligned else "\t"
    has_comma_heading = bool(body) and any(
        0 < line.count(",") == body[-1].count(",") and not re.search(r"\d,\d", line) for line in content[:50]
    )
    if is_spaced and not has_comma_heading and not most(r",\s"):
        return None
    if most(",") and not all(map(is_number, body)):
        return ","
    if any("," in line for line in body) and all(is_number(line) or is_missing(line) for line in body):
        above = [line for line in content[: places[-1]] if any(map(is_word, line.split(",")))]
        return ";" if _is_one_column(path, above, body, decimal) else ","
    is_stamps = all(is_value(line.strip()) for line in body)
    widths = Counter(map(len, spaced))
    return None if widths and widths.most_common(1)[0][0] > 1 and not is_stamps else ";"


def _is_one_column(path: Path, above: list[str], body: list[str], decimal: str | None) -> bool:
    """Lines such as 12,5 are one number or two."""
    if above:
        return len(split_fields(above[-1], ",")) == 1 or (decimal == "comma" and "." not in "".join(body))
    if decimal or not all("," in line for line in body):
        return decimal != "point"
    firsts = [line.split(",")[0] for line in body]
    counts_up = all(map(str.isdigit, firsts)) and len({int(b) - int(a) for a, b in pairwise(firsts)} - {0}) == 1
    if (counts_up and len(set(firsts)) == len(firsts) > 2) or "." in "".join(body) or body[0].count(",") > 1:
        return False
    raise InputError(
        f"{path}: a line such as {body[0]!r} could be one number or two. Give --decimal comma for one, or "
        "--decimal point for two."
    )
