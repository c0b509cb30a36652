"""A report as a PDF file, printed by a browser with no window."""

import os
import shutil
import subprocess
from pathlib import Path

from ..base.errors import InputError
from ..base.files import read_head, whole_file

_PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "microsoft-edge", "msedge", "chrome")
_ON_WINDOWS = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe")
_ON_MACOS = ("Google Chrome", "Microsoft Edge", "Chromium")
# Our reports forbid themselves every other file and address. Any other page could print one.
_REPORT_OPENING = (
    b'<!DOCTYPE html><htmllang="en"><head><metacharset="utf-8">'
    b'<metaname="viewport"content="width=device-width,initial-scale=1">'
    b'<metahttp-equiv="Content-Security-Policy"content="default-src\'none\';'
).replace(b" ", b"")
_BY_HAND = "Open the report in a browser, press Ctrl-P, and choose Save as PDF."
_PATIENCE_S = 300


def find_browser() -> str | None:
    homes = filter(None, map(os.environ.get, ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA")))
    places = [f"{home}/{program}" for home in homes for program in _ON_WINDOWS]
    places += [f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS]
    return next(filter(None, map(shutil.which, (*_PROGRAMS, *places))), None)


def print_to_pdf(report: Path, out: Path) -> None:
    if not b"".join(read_head(report, 1000).split()).startswith(_REPORT_OPENING):
        raise InputError(f"{report}: not a shaftline report. Name a file that --report wrote.")
    if not (browser := find_browser()):
        raise InputError(f"There is no Edge, Chrome or Chromium on this computer. {_BY_HAND}")
    with whole_file(out) as draft:
        command = [
            browser,
            "--headless",
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--no-pdf-header-footer",
            "--virtual-time-budget=20000",
            f"--user-data-dir={draft.resolve().parent / 'profile'}",
            f"--print-to-pdf={draft.resolve()}",
            *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),  # it will not start as root otherwise
            report.resolve().as_uri(),
        ]
        try:
            subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE_S)
        except subprocess.TimeoutExpired:
            draft.unlink(missing_ok=True)
        if not draft.exists():
            raise InputError(f"{browser} did not print {report}. {_BY_HAND}")
