"""What a node has in hand, and the words for it: the blackout it can ride out, its backlog, its card and its cell."""

from dataclasses import dataclass

import numpy as np

from shaftline_node import budget
from shaftline_wire import storage
from shaftline_wire.messages import Status

FULL_CELL_S = 10 * 3600  # the least life in hardware/budgets.md
# A lithium polymer cell under a light load, by the usual rule of thumb: volts, and the share of its charge left.
_CELL_V = (3.50, 3.61, 3.69, 3.73, 3.77, 3.80, 3.84, 3.87, 3.95, 4.02, 4.11, 4.20)
_CELL_SHARE = (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
_NO_CELL_BELOW_V = 2.5

CARD_STATES = {
    storage.ABSENT: "none",
    storage.READY: "ready",
    storage.FULL: "full",
    storage.SLOW: "too slow",
    storage.FAILED: "pulled or faulty",
    storage.UNFORMATTED: "not FAT32",
}


@dataclass(frozen=True)
class Reserves:
    ride_out_s: float
    waiting_s: float  # of this recording, still on the node
    earlier_s: float  # of other recordings, in the node's flash
    battery_left_s: float | None
    card: str  # one of CARD_STATES
    flash_failed: bool
    logging: bool

    @staticmethod
    def of(status: Status, *, silent_s: float = 0.0, waiting_s: float = 0.0, is_settled: bool = True) -> "Reserves":
        """`is_settled` says that nothing in the flash can be of this recording."""
        settings, told = status.settings, status.storage
        if told is None:  # firmware from before there was storage
            told = storage.Storage()
            told.ride_out_s = budget.ride_out_s(settings.sample_rate_hz, settings.channel_count, stored_kb=0, bits=24)
        return Reserves(
            ride_out_s=max(0.0, told.ride_out_s - silent_s),
            waiting_s=waiting_s,
            earlier_s=told.flash_s * is_settled,
            battery_left_s=battery_left_s(status.health.battery_mv / 1000),
            card=CARD_STATES.get(told.card, CARD_STATES[storage.FAILED]),
            flash_failed=bool(told.flags & storage.STORAGE_FLASH_FAILED),
            logging=bool(told.flags & storage.STORAGE_LOGGING),
        )

    @property
    def troubles(self) -> dict[str, str]:
        """By their kind."""
        found = {}
        if self.card not in ("none", "ready"):
            found["card"] = f"The card is {self.card}"
        elif self.logging and self.card == "none":
            found["card"] = "There is no card to log to"
        if self.flash_failed:
            found["flash"] = "The node cannot write its flash"
        if self.earlier_s:
            held = in_words(self.earlier_s)
            found["earlier"] = f"The node holds {held} of another recording, which `shaftline download` fetches"
        return found


def battery_left_s(volts: float) -> float | None:
    return FULL_CELL_S * float(np.interp(volts, _CELL_V, _CELL_SHARE)) if volts >= _NO_CELL_BELOW_V else None


def in_words(duration_s: float) -> str:
    """Rounded down."""
    for unit_s, unit in ((86_400, "days"), (3600, "h"), (60, "min")):
        if duration_s >= 2 * unit_s:
            return f"{int(duration_s / unit_s)} {unit}"
    return f"{int(duration_s)} s"
