"""`shaftline replay`."""

import time
from contextlib import nullcontext, suppress
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...report import terminal
from ...signals.options import SPAN, TREATMENTS, with_selection
from ..live import console

if TYPE_CHECKING:
    from ...signals.source import Selection


@with_selection(without=(*SPAN, *TREATMENTS))
def replay(
    input_path: options.Input,
    ship: options.OptionalShip = None,
    pace: Annotated[float, typer.Option(metavar="X", help="Times real time. inf is as fast as can be.")] = 1.0,
    start: Annotated[
        str | None, typer.Option("--from", metavar="S|MARK", help="Begin here. Damage still counts from the start.")
    ] = None,
    has_page: Annotated[bool, typer.Option("--live/--no-live", help="Serve the live page.")] = True,
    live_port: console.LivePort = 0,
    opens: options.Open = True,
    *,
    selection: "Selection",
    as_json: options.AsJson = False,
) -> None:
    """Play a record on the live page, until Ctrl-C. With --json or --no-live it ends with the record."""
    from ...report.numbers import figure
    from ...signals.opening import open_with_ship
    from ..live.replay import Replay, check_pace

    check_pace(pace)
    with open_with_ship(input_path, ship, selection.reading) as (source, particulars):
        stress = source.stress(selection, particulars)
        feed = Replay(source, stress, particulars, pace)
        feed.control(None, None, None if start is None else source.seconds_at("--from", start))
        page = console.live_page(feed, live_port, opens=opens and not as_json) if has_page else nullcontext("")
        with suppress(KeyboardInterrupt), page as address, feed, console.StatusLine(feed) as status_line:
            status_line.tell(f"Replaying {input_path}. Ctrl-C stops. {address}".strip())
            while not feed.failure and not (feed.ended.is_set() and (as_json or not has_page)):
                time.sleep(0.05)
    if feed.failure:
        raise feed.failure
    monitor, reached_s = feed.monitor, feed.status().time_s
    assert monitor
    if as_json:
        terminal.print_json(
            {
                "verdict": monitor.findings.verdict,
                "checks": [check.as_json() for check in monitor.findings.checks],
                **stress.read_as_json(),
                "simulated": feed.simulated,
                "replayed_s": reached_s,
                "damage": monitor.damage,
                "life_used_hours": monitor.life_used_hours,
                "warnings": monitor.findings.warnings + feed.notices + monitor.notices,
            }
        )
    else:
        terminal.say(f"{monitor.findings.in_words}.")
        terminal.say(f"Read: {stress.what_was_read}.")
        terminal.warn(monitor.findings.warnings)
        terminal.say(
            f"Damage to {reached_s:,.1f} s: {figure(monitor.damage, 3)}{' (simulated data)' * feed.simulated}."
        )
