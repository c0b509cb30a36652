"""The one report frame: a verdict, then sections of text, tables and figures, in a single offline HTML file."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib import resources
from pathlib import Path
from typing import Literal

from markupsafe import Markup

from ..base.files import whole_file
from ..ship.particulars import Particulars
from ..version import __version__
from .figures import Figure
from .numbers import figure


@dataclass(frozen=True)
class Verdict:
    headline: str
    tone: Literal["pass", "caution", "fail"]
    key_figures: Sequence[tuple[str, str]] = ()  # label and value
    remarks: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    """With no headings it is a list of facts, each a label and its value."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: Sequence[int] = (0,)  # the others hold numbers, and are set flush right
    failed_rows: Sequence[int] = ()
    is_form: bool = False  # its rows leave room to write in

    @staticmethod
    def of(
        records: Sequence[Mapping[str, str]], text_columns: Sequence[int] = (0,), failed_rows: Sequence[int] = ()
    ) -> "Table":
        """From rows that each map the headings to their cells."""
        return Table(
            list(records[0]) if records else (),
            [list(record.values()) for record in records],
            text_columns,
            failed_rows,
        )


@dataclass(frozen=True)
class Listing:
    text: str


Part = str | Table | Figure | Listing


@dataclass(frozen=True)
class Section:
    title: str
    parts: Sequence[Part]


@dataclass(frozen=True)
class Report:
    """All strings are plain text, and are escaped."""

    title: str
    subject: str
    verdict: Verdict
    sections: Sequence[Section] = field(default_factory=list)
    simulated: bool = False


def inputs_section(particulars: Particulars) -> Section:
    """Every value taken from the ship file, every default, and the file itself."""
    rows = [
        (
            used.key,
            figure(used.value, 6)
            if used.origin not in ("ship file", "default") and isinstance(used.value, float)
            else _as_written(used.value),
            used.origin,
        )
        for used in sorted(particulars.used, key=lambda used: used.key)
    ]
    return Section(
        "Inputs and defaults",
        [
            Table(("Key", "Value", "Source"), rows, (0, 2)),
            f"From {Path(particulars.file.origin).name}:",
            Listing(particulars.file.text),
        ],
    )


def _as_written(value: float | str | bool) -> str:
    return (
        str(value).lower() if isinstance(value, bool) else f"{value:.10g}" if isinstance(value, float) else str(value)
    )


def static_text(name: str) -> str:
    return (resources.files(__package__) / "static" / name).read_text(encoding="utf-8")


def _plotly_script() -> Iterator[str]:
    """In pieces: whole, its copies would be a tenth of an analysis's memory."""
    with (resources.files("plotly") / "package_data" / "plotly.min.js").open(encoding="utf-8") as file:
        while piece := file.read(1 << 16):
            yield piece


def _render(report: Report) -> Iterator[str]:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("shaftline.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda part: type(part).__name__
    environment.policies["json.dumps_function"] = json.dumps
    environment.policies["json.dumps_kwargs"] = {"allow_nan": False, "separators": (",", ":")}
    return environment.get_template("report.html").generate(
        report=report,
        made=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        version=__version__,
        style=Markup(static_text("report.css")),
        script=Markup(static_text("report.js")),
        plotly=map(Markup, _plotly_script()),
    )


def write_report(report: Report, path: Path) -> None:
    with whole_file(path) as draft, draft.open("w", encoding="utf-8", errors="replace") as file:
        file.writelines(_render(report))
