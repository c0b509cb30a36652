"""`shaftline demo`."""

import itertools
from pathlib import Path
from typing import Annotated

import typer

from ...base import options
from ...base.files import make_folder, whole_file
from ...report import terminal
from ...ship.examples import EXAMPLES
from ...trial import analyse_and_report, print_analysis
from .simulate import simulate_to_file

_EXAMPLE = EXAMPLES / "tanker.toml"


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to put the files.")] = Path("shaftline-demo"),
    open_report: options.Open = True,
    as_json: options.AsJson = False,
) -> None:
    """Simulate a tanker's crash astern, record it, and report the fatigue damage."""
    from ...signals.source import Selection

    make_folder(out)
    if not (out / _EXAMPLE.name).exists():
        with whole_file(out / _EXAMPLE.name) as draft:
            draft.write_bytes(_EXAMPLE.read_bytes())
    recording, report = _free_names(out)
    terminal.tell("Simulating a crash astern: bridge, firmware, radio frames, recorder.")
    simulate_to_file(_EXAMPLE, "crash-astern", recording, duration_s=None, seed=0, truth=None)
    terminal.tell("Calibrating the recording and counting its cycles.")
    analysis = analyse_and_report(recording, None, Selection(), report)
    print_analysis(analysis, {"recording": str(recording.resolve()), "report": str(report.resolve())}, as_json=as_json)
    if open_report and not as_json:
        terminal.open_in_browser(report.resolve().as_uri())


def _free_names(folder: Path) -> tuple[Path, Path]:
    """A second run leaves the first one's files alone."""
    stems = ("crash-astern" + (f"-{run}" if run > 1 else "") for run in itertools.count(1))
    pairs = ((folder / f"{stem}.shaft", folder / f"{stem}.html") for stem in stems)
    return next(pair for pair in pairs if not any(path.exists() for path in pair))
