"""`shaftline info`."""

from typing import TYPE_CHECKING, Any

from ...base import options
from ...report import terminal
from ..options import SPAN, TREATMENTS, with_selection

if TYPE_CHECKING:
    from ..source import Selection


@with_selection(without=("zero_span", *SPAN, *TREATMENTS))
def info(
    input_path: options.Input,
    ship: options.OptionalShip = None,
    *,
    selection: "Selection",
    as_json: options.AsJson = False,
) -> None:
    """List an input's channels, with their units and ranges."""
    from ...ship.file import load_ship
    from ..opening import open_source

    with (
        open_source(input_path, load_ship(ship) if ship else None, selection.reading) as source,
        terminal.progress_bar("Reading") as on_progress,
    ):
        result = {
            **source.summary(selection, on_progress),
            "simulated": source.simulated,
            "warnings": (warnings := source.warnings),
        }
    terminal.warn(warnings)
    if as_json:
        terminal.print_json(result)
    else:
        _print_summary(str(input_path), result)


def _print_summary(name: str, result: dict[str, Any]) -> None:
    from ...report.frame import Table
    from ...report.numbers import figure
    from ..origin import PulseFindings, rate_in_words

    rate = rate_in_words(result["sample_rate_hz"])
    terminal.say(f"{name}: {rate}{' (simulated data)' * result['simulated']}\n")
    has_own_rates = len({channel.get("sample_rate_hz") for channel in result["channels"]}) > 1
    rows = [
        (
            channel["name"],
            channel["unit"] or "?",
            f"{channel['samples']:,}",
            *(figure(channel[key], 6) for key in ("min", "mean", "max")),
            *[figure(channel.get("sample_rate_hz"), 6)] * has_own_rates,
        )
        for channel in result["channels"]
    ]
    headings = ["Channel", "Unit", "Samples", "Least", "Mean", "Most", *["Rate, Hz"] * has_own_rates]
    terminal.print_table(Table(headings, rows, (0, 1)))
    if pulses := result.get("pulses"):
        terminal.say(f"\nPulses: {PulseFindings(**pulses)}.")
    for node in result.get("nodes", []):
        terminal.say(
            f"\nNode {node['node']} ({node['node_id']}): {node['missing_samples']:,} samples missing, "
            f"{node['damaged_frames']:,} damaged frames skipped, {node['restarts']} restarts."
        )
        if node["clock_error_s"]:
            terminal.say(f"It starts at {node['start_s']:.4f} s, to within {1e3 * node['clock_error_s']:.1f} ms.")
        for gap in node["gaps"]:
            terminal.say(f"  gap at {gap['start_s']:.3f} s: {gap['samples']:,} samples ({gap['cause']})")
    for mark in result.get("marks", []):
        terminal.say(f"Mark at {mark['time_s']:.2f} s: {mark['name']}")
