"""`shaftline calibrate`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...base.errors import InputError
from ...report import terminal
from .node_options import KeyFile, Node, NodeNumber, OptionalTrialShip, TrialRecording

if TYPE_CHECKING:
    from ..calibration.procedures import Procedures
    from ..calibration.store import Store

app = options.new_app("Zero and check the bridges, and keep the readings in the recording.")

_MAX_READING_S = 1800


@app.command()
def zero(
    node: Node,
    key_file: KeyFile,
    out: TrialRecording,
    ship: OptionalTrialShip = None,
    duration: Annotated[float, typer.Option(metavar="S", min=0.1, max=_MAX_READING_S, help="Seconds to average.")] = 10,
    node_number: NodeNumber = 1,
    as_json: options.AsJson = False,
) -> None:
    """Take the zero with the shaft at rest. Again after the trial, it gives the drift."""
    with _at_node(node, key_file, out, ship, node_number, as_json=as_json) as (store, procedures):
        terminal.tell(f"Keep the shaft at rest, with the turning gear out, for {duration:g} s.")
        with terminal.progress_bar("Reading") as on_progress:
            store.add(procedures.zero(duration, on_progress))


@app.command()
def turns(
    node: Node,
    key_file: KeyFile,
    out: TrialRecording,
    ship: OptionalTrialShip = None,
    count: Annotated[int, typer.Option("--turns", metavar="N", min=1, max=20, help="Whole turns each way.")] = 1,
    direction: Annotated[str | None, typer.Option(metavar="ahead|astern", help="Only this way, for now.")] = None,
    duration: Annotated[
        float | None,
        typer.Option(metavar="S", min=0.1, max=_MAX_READING_S, help="With no pickup: the seconds that the turns take."),
    ] = None,
    node_number: NodeNumber = 1,
    as_json: options.AsJson = False,
) -> None:
    """Take the zero as the mean of slow turns ahead and astern, in which the bearings' friction cancels."""
    if direction not in (None, "ahead", "astern") or (duration and not direction):
        raise InputError("Give --direction as ahead or astern. With --duration, run this once for each.")
    with _at_node(node, key_file, out, ship, node_number, as_json=as_json) as (store, procedures):
        for way in [direction] if direction else ["ahead", "astern"]:
            terminal.tell(f"Turn the shaft {way} with the turning gear, until this says that it has read enough.")
            with terminal.progress_bar(f"Turning {way}") as on_progress:
                store.add(procedures.turns(way, count, duration, _MAX_READING_S, on_progress))
            terminal.tell(f"Enough {way}.")


@app.command()
def shunt(
    node: Node,
    key_file: KeyFile,
    out: TrialRecording,
    ship: OptionalTrialShip = None,
    node_number: NodeNumber = 1,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Switch the node's shunt resistor in, and hold the step against the calculated one."""
    with _at_node(node, key_file, out, ship, node_number, as_json=as_json, strict=strict) as (store, procedures):
        terminal.tell("Keep the shaft at rest for a few seconds.")
        store.add(procedures.shunt())


@app.command()
def leads(
    out: TrialRecording,
    ohm: Annotated[float, typer.Option(metavar="R", help="One lead's resistance, from the node to the bridge.")],
    channel: Annotated[str | None, typer.Option(metavar="NAME", help="Needed where there are several.")] = None,
    ship: OptionalTrialShip = None,
    as_json: options.AsJson = False,
) -> None:
    """Note the leads' resistance, which lowers the bridge's output and is then allowed for."""
    from ..calibration.store import Store

    store = Store(out, ship)
    store.add_leads(channel, ohm)
    _print(store, as_json=as_json, strict=False)


@app.command()
def show(
    recording: Annotated[Path, typer.Argument(metavar="FILE", help="A recording.")],
    ship: options.OptionalShip = None,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """List the readings, the zero in force, its drift and the shunt check."""
    from ..calibration.store import Store

    _print(Store(recording, ship, must_exist=True), as_json=as_json, strict=strict)


@contextmanager
def _at_node(
    url: str, key_file: Path, out: Path, ship: Path | None, node_number: int, *, as_json: bool, strict: bool = False
) -> Iterator[tuple["Store", "Procedures"]]:
    from ..calibration.procedures import Procedures
    from ..calibration.store import Store
    from ..link.address import parse_address
    from ..link.keys import read_key
    from ..link.probe import Probe
    from ..link.transports import NodeLinks

    store, key = Store(out, ship), read_key(key_file)
    indexes = store.particulars.bridges_of(node_number)
    with NodeLinks([parse_address(url)]) as links, Probe(links, key) as probe:
        probe.require_bridges(len(indexes))
        store.require_node(node_number, probe.answer.header.node_id)
        yield store, Procedures(probe, store.particulars, indexes, store.stage)
    _print(store, as_json=as_json, strict=strict)


def _print(store: "Store", *, as_json: bool, strict: bool) -> None:
    from ...report.frame import Table
    from ...trial import calibrations_table

    result = store.summary()
    terminal.warn(result["warnings"])
    if as_json:
        terminal.print_json(result)
    else:
        if store.entries:
            terminal.print_table(calibrations_table(store.entries))
        for channel in result["channels"]:
            terminal.say()
            terminal.print_table(Table((), [("Channel", channel["name"]), *_findings(channel.get)]))
    if strict and not result["passes"]:
        raise typer.Exit(1)


def _findings(found: Callable[[str], object]) -> list[tuple[str, str]]:
    def told(*parts: tuple[str, str]) -> str:
        return "".join(pattern.format(found(key)) for key, pattern in parts if found(key) is not None) or "not measured"

    return [
        ("Zero", told(("zero_mv_per_v", "{:+.5f} mV/V"), ("zero_from", " ({})"))),
        ("Drift", told(("drift_mv_per_v", "{:+.5f} mV/V"), ("drift_knm", ", or {:+.3g} kN·m"))),
        ("Shunt check", told(("shunt_error_percent", "{:+.2f} %"), ("expected_shunt_mv_per_v", " from {:.4f} mV/V"))),
        ("Each lead", told(("lead_resistance_ohm", "{:g} Ω"))),
    ]
