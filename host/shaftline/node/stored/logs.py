"""Asks a node which logs it holds."""

from dataclasses import dataclass

from shaftline_node.shelf import log_name
from shaftline_wire import storage
from shaftline_wire.storage import LogPart, Storage

from ...base.errors import NodeError
from ..link.probe import Probe
from ..link.reserves import in_words

_PLACES = {storage.IN_MEMORY: "memory", storage.IN_FLASH: "flash", storage.ON_CARD: "card"}


@dataclass(frozen=True)
class Log:
    """Its parts may overlap."""

    parts: list[LogPart]

    @property
    def number(self) -> int:
        return self.parts[0].number

    @property
    def name(self) -> str:
        return log_name(self.number, self.parts[0].boot_id)

    @property
    def first(self) -> LogPart:
        return min(self.parts, key=lambda part: part.first_sequence)

    @property
    def last(self) -> LogPart:
        return max(self.parts, key=lambda part: part.end_sequence)

    @property
    def places(self) -> list[str]:
        return [_PLACES.get(part.place, "elsewhere") for part in self.parts]

    @property
    def has_other_key(self) -> bool:
        return any(part.flags & storage.LOG_OTHER_KEY for part in self.parts)

    @property
    def duration_s(self) -> float | None:
        if self.has_other_key:
            return None
        return (self.last.end_sample - self.first.first_sample) / self.first.sample_rate_hz

    def as_json(self) -> dict[str, object]:
        return {"number": self.number, "name": self.name, "duration_s": self.duration_s, "places": self.places}

    def __str__(self) -> str:
        held = "sealed with another key" if self.duration_s is None else in_words(self.duration_s)
        return f"Log {self.number}: {held} ({', '.join(self.places)})"


def require_storage(probe: Probe) -> Storage:
    if probe.status.storage is None:
        raise NodeError(f"{probe.name} has firmware that stores nothing. Flash it with this shaftline.")
    return probe.status.storage


def list_logs(probe: Probe) -> list[Log]:
    """Oldest first."""
    require_storage(probe)
    parts: dict[tuple[int, bytes], list[LogPart]] = {}
    index = count = 1
    while index <= count:
        probe.orders.log_index = index
        part = probe.next_status().log_part
        if not part.flags & storage.LOG_EMPTY:
            parts.setdefault((part.number, part.boot_id), []).append(part)
        index, count = index + 1, part.count
    probe.orders.log_index = 0
    return [Log(parts[key]) for key in sorted(parts)]
