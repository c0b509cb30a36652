"""Whether two ship files are of one ship, and whether they give the same damage."""

import hashlib
import json

from ..ship.model import Ship
from ..ship.particulars import Particulars
from ..trial import is_yield_capped
from .entry import METHOD, Entry

_SECTIONS_THAT_SET_DAMAGE = {"engine", "shaft", "fatigue", "channel", "pickup", "columns"}


def ship_key(ship: Ship) -> str:
    """Comments, the design life and the sections of other commands do not change it."""
    values = ship.model_dump(mode="json", include=_SECTIONS_THAT_SET_DAMAGE, exclude_defaults=True)
    if ship.drivetrain.has_diameters:
        values |= {"drivetrain": ship.drivetrain.model_dump(exclude_defaults=True), "blades": ship.propeller.blades}
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]


def is_miscounted(entry: Entry, particulars: Particulars) -> bool:
    """Whether an earlier method counted it, and the present one would give another damage."""
    if entry.count.method >= METHOD:
        return False
    ship = particulars.ship
    is_turned = not entry.coverage.node and (ship.pickup.inverted or any(one.inverted for one in ship.channel))
    return bool(entry.count.overloads or is_turned or is_yield_capped(particulars))


def is_same_ship(one: Ship, other: Ship) -> bool:
    """As far as both files say."""
    pairs = (one.ship.name, other.ship.name), (one.ship.imo_number, other.ship.imo_number)
    return all(None in pair or plain(pair[0]) == plain(pair[1]) for pair in pairs)


def plain(name: object) -> str:
    return " ".join(str(name or "").casefold().split()).removeprefix("imo ")
