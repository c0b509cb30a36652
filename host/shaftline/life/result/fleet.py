"""A fleet as `--json` prints it."""

from typing import Any

from ..fleet.run import Fleet
from .life import life_json


def fleet_warnings(fleet: Fleet) -> list[str]:
    """Those that are not about one ship."""
    warnings = list(fleet.warnings)
    if fleet.failed:
        warnings.append(f"Files that could not be read: {len(fleet.failed):,}. Their damage is in no total.")
    if fleet.copies:
        copy, original = next(iter(fleet.copies.items()))
        warnings.append(f"Copies, counted once: {len(fleet.copies):,}. The first is {copy}, of {original}.")
    if fleet.passed_over:
        warnings.append(
            f"Files passed over for their ending: {len(fleet.passed_over):,}. The first is {fleet.passed_over[0]}. "
            "Name a file to have it read."
        )
    return warnings


def fleet_json(fleet: Fleet) -> dict[str, Any]:
    ships = [
        {"rank": rank, "imo_number": life.particulars.ship.ship.imo_number, **life_json(life)}
        for rank, life in enumerate(fleet.ships, 1)
    ]
    entries = sum(len(life.places) for life in fleet.ships)
    return {
        "ships": ships,
        "simulated": any(life.simulated for life in fleet.ships),
        "recordings": sum(ship["recordings"] for ship in ships),
        "files_read": len(fleet.read),
        "files_from_cache": entries + len(fleet.copies) - len(fleet.read),
        "failed": [{"path": path, "error": problem} for path, problem in fleet.failed.items()],
        "copies": [{"path": copy, "of": original} for copy, original in fleet.copies.items()],
        "passed_over": [str(path) for path in fleet.passed_over],
        "passes": not fleet.failed and all(ship["passes"] for ship in ships),
        "warnings": [
            *fleet.failed.values(),
            *fleet_warnings(fleet),
            *(f"{ship['ship']}: {warning}" for ship in ships for warning in ship["warnings"]),
        ],
    }
