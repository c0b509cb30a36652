"""`shaftline app`, `shaftline pdf` and `shaftline offline`."""

import signal
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ..base import options
from ..base.files import check_output, make_folder
from ..report import terminal


def app(
    folder: Annotated[
        Path | None,
        typer.Argument(metavar="[FOLDER]", help="Of trials. Otherwise this one if it has a ship.toml, or ./trials."),
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65_535, help="On loopback. 0 is any free one.")] = 0,
    opens: options.Open = True,
) -> None:
    """Set up, run, analyse and rehearse trials in a browser. Ctrl-C ends it, but never a recording."""
    from ..base.web import Listener
    from ..node import SHIP_FILE
    from .site import Site

    folder = folder or Path("." if Path(SHIP_FILE).exists() else "trials")
    make_folder(folder)
    site = Site(folder)
    for name in {"SIGTERM", "SIGHUP", "SIGBREAK"} & set(dir(signal)):  # so that closing its window ends a rehearsal too
        if signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with suppress(KeyboardInterrupt), Listener(site.pages, port, "--port") as listener:
        terminal.tell(f"shaftline is at {listener.url} with the trials in {folder.resolve()}. Ctrl-C ends it.")
        if opens:
            terminal.open_in_browser(listener.url)
        while True:
            time.sleep(0.2)
    for recording in site.close():
        terminal.tell(f"The recording in {recording} goes on. To stop it, start the app again.")


def pdf(
    report: Annotated[Path, typer.Argument(metavar="REPORT.html", help="A report that shaftline wrote.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE.pdf", help="Otherwise beside the report.")] = None,
    force: options.Force = False,
    as_json: options.AsJson = False,
) -> None:
    """Print a report to A4, through the Edge, Chrome or Chromium on this computer."""
    from .printing import print_to_pdf

    out = out or report.parent / f"{report.stem}.pdf"
    check_output(out, force=force, inputs=[report])
    print_to_pdf(report, out)
    if as_json:
        terminal.print_json({"out": str(out)})
    else:
        terminal.say(f"Wrote {out}.")


def offline(
    system: Annotated[
        str, typer.Option("--for", metavar="SYSTEM", help="windows, macos, macos-intel, linux or linux-arm.")
    ],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Otherwise shaftline-for-SYSTEM.")] = None,
    pythons: Annotated[
        list[str] | None,
        typer.Option("--python", metavar="3.N", help="The laptop's version. Otherwise each from 3.11 to 3.14."),
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Make a folder with every wheel and a file to double-click, for a laptop that has Python but no internet."""
    from .offline.folder import make_offline_folder

    result = make_offline_folder(system, out or Path(f"shaftline-for-{system}"), pythons or [], terminal.tell)
    terminal.warn(result["warnings"])
    if as_json:
        terminal.print_json(result)
    else:
        terminal.say(
            f"{result['out']}: {result['wheels']} wheels, {result['size_mb']:,.0f} MB, for Python "
            f"{', '.join(result['pythons'])}. Copy it to the laptop's disk, and double-click {result['start']}."
        )
