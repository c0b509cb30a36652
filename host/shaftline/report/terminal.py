"""Results go to standard output; progress and warnings to standard error."""

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..base.progress import OnProgress, unwatched

if TYPE_CHECKING:
    from .frame import Table

# A program that runs the commands sets this variable, and reads their progress from such lines.
PROGRESS_VARIABLE = "SHAFTLINE_PROGRESS"
PROGRESS_LINE = re.compile(r"^progress: (\d\.\d\d)$", re.MULTILINE)


def printable(text: str) -> str:
    """A user's text must not be able to drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)


def say(text: str = "") -> None:
    print(printable(text))


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"warning: {warning}")


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps(result, allow_nan=False))


def print_table(table: "Table") -> None:
    """Never folded or cut to the terminal's width, which would hide digits."""
    rows = [table.headings, *table.rows] if table.headings else table.rows
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell.ljust(width) if index in table.text_columns or not table.headings else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        say("  ".join(cells).rstrip())


def print_defaults(defaults: Mapping[str, object]) -> None:
    if defaults:
        say("Defaults used: " + ", ".join(f"{key} = {json.dumps(value)}" for key, value in defaults.items()))


def open_in_browser(url: str) -> None:
    """Only for a person at a screen."""
    has_screen = sys.platform != "linux" or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    if has_screen and sys.stdout.isatty():
        import webbrowser

        webbrowser.open(url)


def _progress_lines() -> OnProgress:
    last = ""

    def on_progress(share: float) -> None:
        nonlocal last
        if (line := f"progress: {min(max(share, 0), 1):.2f}") != last:
            tell(last := line)

    return on_progress


@contextmanager
def progress_bar(description: str, *, has_end: bool = True, has_thread: bool = True) -> Iterator[OnProgress]:
    """Drawn only on a terminal. Without an end, it is given seconds rather than a share.

    Without a thread of its own, it is drawn again only when it is given one.
    """
    if not sys.stderr.isatty():
        yield _progress_lines() if has_end and os.environ.get(PROGRESS_VARIABLE) else unwatched
        return
    from rich import progress
    from rich.console import Console

    amount = progress.TaskProgressColumn() if has_end else progress.TextColumn("{task.completed:,.0f} s")
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        amount,
        progress.TimeElapsedColumn(),
    )
    console = Console(stderr=True)
    with progress.Progress(
        *columns, console=console, auto_refresh=has_thread, transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(description, total=1 if has_end else None)
        yield lambda done: bar.update(task, completed=done, refresh=not has_thread)
