"""How the three `ice` commands hand over their results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ...report import terminal
from ...report.frame import Report, Table, Verdict, write_report

_Result = TypeVar("_Result", contravariant=True)


class View(Protocol[_Result]):
    """A module of views."""

    def verdict(self, result: _Result, /) -> Verdict: ...

    def summary(self, result: _Result, /) -> list[str | Table]: ...

    def report(self, result: _Result, /) -> Report: ...


def present(
    values: dict[str, Any], view: View[_Result], result: _Result, files: Mapping[str, Path | None], *, as_json: bool
) -> None:
    if report := files.get("report"):
        write_report(view.report(result), report)
    written = {name: str(path) for name, path in files.items() if path}
    terminal.warn(values["warnings"])
    if as_json:
        terminal.print_json(values | written)
        return
    verdict = view.verdict(result)
    terminal.say(values["ship"] + " (simulated data)" * values.get("simulated", False))
    terminal.say(f"{verdict.headline}.")
    for part in (Table((), verdict.key_figures), *view.summary(result)):
        if isinstance(part, str):
            terminal.say(f"\n{part}")
        elif part.rows:
            terminal.say()
            terminal.print_table(part)
    terminal.say()
    terminal.print_defaults(values["defaults"])
    for name, path in written.items():
        terminal.say(f"{name.capitalize()}: {path}")
