"""What was read: which columns or channels a result rests on, in which units."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Used:
    name: str  # as the file has it
    unit: str | None  # with the factor and zero, if it was given any

    def __str__(self) -> str:
        return f"{self.name!r} in {self.unit}" if self.unit else repr(self.name)


@dataclass(frozen=True)
class PulseFindings:
    per_turn: int
    count: int
    missed: int
    doubled: int
    threshold: float  # in the column's unit: a pulse rises through it
    hysteresis: float  # and must first have been this far below it
    unevenness_percent: float | None  # of the gap that is furthest from even, if the spacing was learnt
    direction: str | None  # the column that gave it
    is_doubtful: bool = False  # a warning says why

    def __str__(self) -> str:
        uneven = f"; spacing learnt, up to {self.unevenness_percent:.0f} % from even" if self.unevenness_percent else ""
        return (
            f"{self.count:,}, rising through {self.threshold:.3g} with a hysteresis of {self.hysteresis:.3g}; "
            f"{self.missed:,} missed and {self.doubled:,} doubled were mended{uneven}; "
            + (f"direction from {self.direction}" if self.direction else "no direction")
        )


@dataclass(frozen=True)
class Origin:
    load: Used | None = None
    speed: Used | None = None
    time: Used | None = None  # None where the rate is stated
    pulses: PulseFindings | None = None
    is_timed: bool = True  # or else its rows are only numbered

    def as_json(self) -> dict[str, Any]:
        roles = {"load": self.load, "speed": self.speed, "time": self.time}
        return {
            "columns": {role: used and used.name for role, used in roles.items()},
            "column_units": {role: used and used.unit for role, used in roles.items()},
            **({"pulses": asdict(self.pulses)} if self.pulses else {}),
        }

    def in_words(self, rate_hz: float | None) -> str:
        parts = [str(self.load)] if self.load else []
        parts += [f"{role} from {used}" for role, used in (("speed", self.speed), ("time", self.time)) if used]
        return "; ".join([*parts, rate_in_words(rate_hz if self.is_timed else None)])


def rate_in_words(rate_hz: float | None) -> str:
    if not rate_hz:
        return "sample rate not known"
    return f"{rate_hz:,.6g} samples a second" if rate_hz >= 1 else f"a sample every {1 / rate_hz:,.6g} s"
