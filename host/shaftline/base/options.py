"""Arguments and options that several commands share."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .errors import InputError

MAX_DURATION_S = 366 * 86_400.0


class _WholeLines(TyperGroup):
    def format_commands(self, _context: Any, formatter: Any) -> None:
        """Each subcommand's first paragraph, folded where the library would cut it off."""
        with formatter.section("Commands"):
            formatter.write_dl([(name, (each.help or "").split("\n\n")[0]) for name, each in self.commands.items()])


def new_app(description: str) -> typer.Typer:
    # Plain help: drawing it with rich would take longer than all the rest.
    return typer.Typer(
        cls=_WholeLines,
        help=description,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )


Input = Annotated[Path, typer.Argument(metavar="INPUT", help="A recording (.shaft), a table, or an instrument's file.")]
Ship = Annotated[Path, typer.Option("--ship", metavar="SHIP", help="The ship file (TOML).")]
OptionalShip = Annotated[
    Path | None,
    typer.Option("--ship", metavar="SHIP", help="The ship file (TOML). A recording carries its own; this replaces it."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Force = Annotated[bool, typer.Option("--force", help="Replace an existing output file. Never a recording.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 1 if a check fails.")]
Open = Annotated[bool, typer.Option("--open/--no-open", help="Show the page in a browser.")]
ReportFile = Annotated[Path | None, typer.Option("--report", metavar="FILE.html", help="Write a report.")]

Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="A text file's code page, such as cp949 or cp1252.")
]
Decimal = Annotated[
    str | None, typer.Option("--decimal", metavar="point|comma", help="The decimal mark, where 1,234 could be either.")
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="A workbook's sheet: a name, or a number from 1.")
]


def parse_numbers(option: str, text: str, separator: str, example: str) -> list[float]:
    try:
        values = [float(part) for part in text.split(separator)]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise InputError(f"{option} {text!r} is not understood. Write it like {example}.")
    return values


def parse_span(option: str, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    times_s = parse_numbers(option, text, ":", "0:10")
    if len(times_s) != 2:
        raise InputError(f"{option} {text!r} needs a start and an end. Write it like 0:10.")
    return times_s[0], times_s[1]


def check_duration(duration_s: float | None) -> None:
    if duration_s is not None and not 0.01 <= duration_s <= MAX_DURATION_S:
        raise InputError(f"--duration is {duration_s:g}. Give seconds, from 0.01 to {MAX_DURATION_S:.0f} (a year).")
