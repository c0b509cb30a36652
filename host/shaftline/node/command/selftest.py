"""`shaftline selftest`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...report import terminal
from .node_options import KeyFile, Node, NodeNumber, OptionalTrialShip

if TYPE_CHECKING:
    from ...ship.particulars import Particulars
    from ..selftest.procedure import Bridge


def selftest(
    node: Node,
    key_file: KeyFile,
    ship: OptionalTrialShip = None,
    node_number: NodeNumber = 1,
    pickup_wait: Annotated[
        float,
        typer.Option(metavar="S", min=0, max=3600, help="How long to wait for a magnet. 0 if there is no pickup."),
    ] = 15,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Check a node's converter, bridges, pickup, battery, storage and link. Keep the shaft at rest until asked."""
    from shaftline_wire.messages import SETTING_SIMULATED

    from ...ship.file import load_ship
    from ...ship.particulars import Particulars
    from ..link.address import parse_address
    from ..link.keys import read_key
    from ..link.probe import Probe
    from ..link.reserves import Reserves
    from ..link.transports import NodeLinks
    from ..selftest.procedure import run_selftest

    particulars, key = Particulars(load_ship(ship)) if ship else None, read_key(key_file)
    indexes = particulars.bridges_of(node_number) if particulars else []
    with NodeLinks([parse_address(node)]) as links, Probe(links, key) as probe:
        settings = probe.status.settings
        probe.require_bridges(len(indexes))
        results = run_selftest(
            probe, _bridges(particulars, indexes, settings.channel_count), pickup_wait, terminal.tell
        )
    failed = [check for check in results if not check.passes]
    simulated = bool(settings.flags & SETTING_SIMULATED)
    if as_json:
        node_id = probe.answer.header.node_id.hex()
        terminal.print_json(
            {
                "node_id": node_id,
                "simulated": simulated,
                "passes": not failed,
                **asdict(Reserves.of(probe.status)),
                "checks": [asdict(check) for check in results],
            }
        )
    else:
        width = max(len(check.name) for check in results)
        for check in results:
            terminal.say(f"{'pass' if check.passes else 'FAIL'}  {check.name.ljust(width)}  {check.found}")
            if check.advice:
                terminal.say(f"      {check.advice}")
        verdict = f"{len(failed)} of {len(results)} checks fail" if failed else f"All {len(results)} checks pass"
        terminal.say(f"\n{verdict}{' (simulated node)' * simulated}.")
    if strict and failed:
        raise typer.Exit(1)


def _bridges(particulars: "Particulars | None", indexes: list[int], count: int) -> list["Bridge"]:
    from shaftline_node.budget import SHUNT_OHM

    from ...ship.keys import KEYS
    from ...signals.gauges import bridge, calibration
    from ..selftest.procedure import Bridge

    if particulars is None:
        usual_ohm = KEYS.channel.entry(1).gauge_resistance_ohm.default
        return [Bridge(f"bridge {n + 1}", usual_ohm, bridge.shunt_mv_per_v(usual_ohm, SHUNT_OHM)) for n in range(count)]
    return [
        Bridge(
            particulars.ship.channel[index].name,
            calibration.gauge_ohm(particulars, index),
            calibration.expected_shunt_mv_per_v(particulars, index),
        )
        for index in indexes
    ]
