"""All that depends on KiCad's version: its design rule check, and its plotting. Both take the pours as saved."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

_PCBNEW = ("/usr/bin/python3", "-I", Path(__file__).with_name("pcbnew_script.py"))


class Violation(NamedTuple):
    kind: str
    is_error: bool
    text: str


def _run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    if done.returncode:
        raise RuntimeError(f"KiCad failed. Is it installed? {done.stdout} {done.stderr}")
    return done.stdout


def _has_command_line() -> bool:
    """Version 7 has the program, but not its check."""
    return shutil.which("kicad-cli") is not None and not _run("kicad-cli", "version").startswith("7.")


def violations(report: str) -> list[Violation]:
    """From the text report, which has one form in versions 6 to 9. Whatever is not called a warning is an error."""
    counts = re.findall(r"Found (\d+) (?:DRC violations|unconnected pads|Footprint errors)", report)
    entries = re.findall(r"^\[(\w+)\]:(.*(?:\n[ \t]+.*)*)", report, re.MULTILINE)
    if len(counts) < 2 or sum(map(int, counts)) != len(entries):
        raise RuntimeError(f"KiCad's report is not in the expected form:\n{report}")
    return [Violation(kind, not re.search(r"(Severity:|;) warning", text), text) for kind, text in entries]


def check(board: Path) -> list[Violation]:
    """Works on a copy, as KiCad leaves files beside the board."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(board.parent, Path(scratch, "boards")) / board.name
        report = Path(scratch, "report.txt")
        if _has_command_line():
            _run("kicad-cli", "pcb", "drc", "--output", report, copy)
        else:
            _run(*_PCBNEW, "drc", copy, report)
        return violations(report.read_text(encoding="utf-8"))


def plot(board: Path, folder: Path, layers: list[str]) -> None:
    """Gerber and drill files, measured from the board's drill origin."""
    if _has_command_line():
        export, into = ("kicad-cli", "pcb", "export"), ("--output", f"{folder}/")
        options = ("--layers", ",".join(layers), "--use-drill-file-origin", "--subtract-soldermask")
        _run(*export, "gerbers", *into, *options, board)
        _run(*export, "drill", *into, "--drill-origin", "plot", "--excellon-separate-th", board)
    else:
        _run(*_PCBNEW, "plot", board, folder, *layers)
