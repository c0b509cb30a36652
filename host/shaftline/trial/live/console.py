"""The live page and its stand-in on the terminal, which `record` and `replay` share."""

import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Self

import typer

from ...base.errors import InputError
from ...report import terminal

if TYPE_CHECKING:
    from .alarm import Alarm
    from .feed import Feed

LivePort = Annotated[
    int, typer.Option("--live-port", metavar="PORT", min=0, max=65_535, help="For the live page. 0 is any free one.")
]
_PLAIN_INTERVAL_S = 10.0
_STEP_S = 0.25


@contextmanager
def live_page(feed: "Feed", port: int, *, opens: bool) -> Iterator[str]:
    """Yield the line that says where it is."""
    from .server import LiveServer

    with LiveServer(feed, port) as server:
        if opens:
            threading.Thread(target=terminal.open_in_browser, args=(server.url,), daemon=True).start()
        yield f"Live page: {server.url}"


@dataclass(frozen=True)
class Readout:
    """What the terminal shows of a feed's calculations."""

    time_s: float | None = None
    figures: tuple[str, ...] = ()
    alarms: tuple["Alarm", ...] = ()
    notices: tuple[str, ...] = ()
    damage: float | None = None
    failure: str = ""
    is_final: bool = False


def readout_of(feed: "Feed") -> Readout:
    from ...report.numbers import figure

    monitor, failure = feed.monitor, "" if feed.failure is None else str(feed.failure) or repr(feed.failure)
    notices = (*feed.notices, *(monitor.notices if monitor else ()))
    if not monitor or not (readings := monitor.readings):
        return Readout(notices=notices, failure=failure)
    values = (
        (readings.torque_knm, "{} kN·m"),
        (readings.bridge_mv_per_v, "{} mV/V"),
        (readings.speed_rpm, "{} rpm"),
        (readings.power_kw, "{} kW"),
        (readings.vibration_mpa, "±{} MPa"),
        (monitor.damage, "damage {}"),
    )
    figures = [pattern.format(figure(value, 3)) for value, pattern in values if value is not None]
    figures += [f"{monitor.missing_samples:,} missing"] * bool(monitor.missing_samples)
    return Readout(readings.time_s, tuple(figures), tuple(feed.bridge_alarms()), notices, monitor.damage, failure)


def essentials(feed: "Feed", readout: Readout) -> str:
    status = feed.status()
    parts = [f"{status.state.upper()} {status.time_s:,.0f} s"]
    parts += [f"! {alarm.text}" for alarm in feed.alarms(status)]
    parts += readout.figures if status.state != "stale" else ()
    parts[1:1] = [status.waiting_text] * bool(status.waiting_s)  # before anything that a narrow window cuts off
    parts += [f"rides out {status.ride_out_text}"] * bool(status.ride_out_text)
    parts += [f"{status.battery_v:.2f} V {status.battery_left_text}".strip()] if status.battery_v else []
    return "  ".join(parts)


class StatusLine:
    """Written by a thread of its own: a console that is paused, or a pipe that is full, blocks whoever writes."""

    def __init__(
        self, feed: "Feed", readout: Callable[[], Readout] | None = None, greeting: Callable[[], str] | None = None
    ) -> None:
        """`greeting` gives the first line, and may take its time."""
        self._feed, self._greeting = feed, greeting
        self._readout = readout or (lambda: readout_of(feed))
        self._messages: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._write, daemon=True)
        self._told: set[str] = set()
        self._redraws = sys.stderr.isatty() and _can_move_cursor()

    def __enter__(self) -> Self:
        if sys.stdin and sys.stdin.isatty():
            if sys.platform != "win32":
                signal.signal(signal.SIGTTIN, signal.SIG_IGN)  # or a recorder in the background would be stopped
            threading.Thread(target=self._read_marks, daemon=True).start()
            self.tell("Enter drops a mark; type its name first.")
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._messages.put(None)
        self._thread.join()

    def tell(self, text: str) -> None:
        self._messages.put(text)

    def _read_marks(self) -> None:
        # Not os.read: on Windows that holds a lock which a library needs in order to load. And not through the
        # buffer, whose lock Python needs in order to exit. A Windows console gives UTF-8 this way.
        keyboard = sys.stdin.buffer.raw  # type: ignore[union-attr]
        with suppress(OSError):
            while typed := keyboard.read(4096):
                self._draw("\r\x1b[2A\x1b[J\n")  # or the old status would stay behind, looking live
                try:
                    self._feed.add_mark(typed.decode(sys.stdin.encoding, "replace"))
                except InputError as error:
                    self.tell(str(error))

    def _write(self) -> None:
        """When it redraws, the status stands above the line that the user types on."""
        feed, mark_count = self._feed, len(self._feed.status().marks)
        next_plain_s, outline = 0.0, ""
        if self._greeting:
            terminal.tell(self._greeting())
        self._draw("\n")
        while True:
            try:
                if (message := self._messages.get(timeout=_STEP_S)) is None:
                    self._draw("\r\x1b[1A\x1b[J")
                    return
                messages = [message]
            except queue.Empty:
                messages = []
            status, readout = feed.status(), self._readout()
            notices = readout.notices
            messages += [f"warning: {notice}" for notice in notices if notice not in self._told]
            if status.duration_s is None:
                messages += [f"Marked {mark.name!r} at {mark.time_s:.2f} s." for mark in status.marks[mark_count:]]
            self._told.update(notices)
            mark_count = len(status.marks)
            for message in messages:
                self._draw("\r\x1b[1A\x1b[J")
                terminal.tell(message)
                self._draw("\n")
            if self._redraws:
                width = max(20, os.get_terminal_size(2).columns or 80) - 1
                line = terminal.printable(essentials(feed, readout))[:width]
                self._draw(f"\x1b7\r\x1b[1A\x1b[K{line}\x1b8")
            elif status.state != "waiting":
                before, outline = outline, f"{status.state} {len(feed.alarms(status))} {bool(readout.figures)}"
                if outline != before or time.monotonic() >= next_plain_s:
                    terminal.tell(essentials(feed, readout))
                    next_plain_s = time.monotonic() + _PLAIN_INTERVAL_S

    def _draw(self, codes: str) -> None:
        if self._redraws:
            print(codes, end="", file=sys.stderr, flush=True)


def _can_move_cursor() -> bool:
    from rich.console import Console

    console = Console(stderr=True)
    return not (console.legacy_windows or console.is_dumb_terminal)
