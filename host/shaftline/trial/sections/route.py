"""Which sections a record reaches, and the stream of stress to each."""

from collections.abc import Callable
from dataclasses import dataclass

from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.block import Block
from ...torsion import LineSection, MassElastic, line_sections
from ..fatigue.stream import FatigueMethod, fatigue_method
from .ratios import why_unreached
from .transfer import Transfer, Trust


@dataclass(frozen=True)
class Stop:
    """A section that has a diameter."""

    section: LineSection
    own: Particulars
    is_measured: bool  # the very section and notch that [shaft] and [fatigue] describe
    method: FatigueMethod | None  # None unless its stress is worked out from the gauges'
    reason: str  # why it is neither


def stops_of(particulars: Particulars, model: MassElastic, *, has_speed: bool) -> list[Stop]:
    sections, ship, stops = line_sections(particulars, model), particulars.ship, []
    gauged = sections[model.gauge_spring]
    is_placed = (
        ship.drivetrain.gauges_after is not None or gauged.keys.outer_diameter_mm == ship.shaft.outer_diameter_mm
    )
    for section in sections:
        if own := section.own:
            is_measured = section.is_gauged and _judged_by(own) == _judged_by(particulars)
            reason, method = "" if is_measured else why_unreached(section, gauged, model), None
            if not is_placed and section.carries_drive and not is_measured:
                reason = f"It needs {KEYS.drivetrain.gauges_after}, to say where on the line the gauges are."
            try:
                method = None if reason or is_measured else fatigue_method(own, has_speed)
            except InputError as error:
                reason = str(error)
            stops.append(Stop(section, own, is_measured, method, reason))
    return stops


class Route:
    """Feed it blocks of the gauges' stress. `deliver` is given a place in `stops`, and that section's stress."""

    def __init__(
        self,
        particulars: Particulars,
        model: MassElastic,
        sample_rate_hz: float,
        *,
        has_speed: bool,
        deliver: Callable[[int, Block], None],
        is_prompt: bool = False,
    ) -> None:
        self.stops = stops_of(particulars, model, has_speed=has_speed)
        self._places = [place for place, stop in enumerate(self.stops) if stop.method]
        reached = [self.stops[place].section for place in self._places]
        self._transfer = Transfer(
            particulars,
            model,
            reached,
            sample_rate_hz,
            lambda path, block: deliver(self._places[path], block),
            is_prompt=is_prompt,
        )
        self.rate_hz = self._transfer.rate_hz

    @property
    def has_work(self) -> bool:
        return bool(self._places)

    def feed(self, block: Block) -> None:
        if self._places:
            self._transfer.feed(block)

    def finish(self) -> None:
        self._transfer.finish()

    def trust(self, place: int) -> Trust:
        stop = self.stops[place]
        return self._transfer.trust(self._places.index(place)) if stop.method else Trust(0.0, stop.reason)


def _judged_by(particulars: Particulars) -> tuple[object, ...]:
    shaft = particulars.ship.shaft.model_dump() | {"inner_diameter_mm": particulars.ship.shaft.inner_diameter_mm or 0}
    return shaft, particulars.ship.fatigue.model_dump()
