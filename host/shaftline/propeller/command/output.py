"""The end of each of the propeller's commands: the report, the warnings, and the result as text or JSON."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...report import terminal

if TYPE_CHECKING:
    from ...report.frame import Report, Section


def finish(
    result: dict[str, Any], report: "Report", summary: Sequence["Section"], path: Path | None, *, as_json: bool
) -> None:
    from ...report.frame import Table, write_report

    if path:
        write_report(report, path)
    terminal.warn(result["warnings"])
    if as_json:
        terminal.print_json(result | ({"report": str(path)} if path else {}))
        return
    terminal.say(report.subject + " (simulated data)" * report.simulated)
    terminal.say(f"{report.verdict.headline}.\n")
    terminal.print_table(Table((), report.verdict.key_figures))
    for section in summary:
        terminal.say(f"\n{section.title}")
        for part in section.parts:
            if isinstance(part, Table):
                terminal.print_table(part)
    terminal.say()
    defaults = result["defaults"].items()
    terminal.print_defaults({key: float(f"{v:.6g}") if isinstance(v, float) else v for key, v in defaults})
    if path:
        terminal.say(f"Report: {path}")
