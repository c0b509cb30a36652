"""A finished blade assessment: its verdict, its warnings, and the object that `--json` prints."""

from dataclasses import asdict, dataclass
from typing import Any

from ...ship.particulars import Particulars
from ..blade.fatigue import EXTREME_SKEW_DEG, HIGH_SKEW_DEG
from ..blade.points import PointRating, ServiceCondition
from ..blade.revolutions import FleetEstimate
from ..materials import grade_of
from .history import BladeHistory

_LEAST_CYCLES_DRAWN = 1e7  # by Kim and Kang (2004)


@dataclass(frozen=True)
class BladeResult:
    particulars: Particulars
    cycles: float | None  # the life asked
    cycles_origin: str | None
    revolutions_per_year: float | None
    conditions: list[ServiceCondition]
    fleet: FleetEstimate | None
    points: list[PointRating]
    history: BladeHistory | None
    proof_strength_mpa: float | None  # None where no stress was rated
    input_warnings: list[str]

    @property
    def worst(self) -> PointRating | None:
        return min(self.points, key=lambda point: point.cycles_to_crack or float("inf"), default=None)

    def years(self, cycles: float | None) -> float | None:
        return cycles / self.revolutions_per_year if cycles and self.revolutions_per_year else None

    @property
    def passes(self) -> bool | None:
        """None where nothing was held against a life."""
        if self.failures:
            return False
        judged = [point.passes for point in self.points]
        judged += [None if self.history.lifetime_damage is None else True] if self.history else []
        return True if judged and all(judged) else None

    @property
    def failures(self) -> list[str]:
        failures = [
            f"At {point.name} a crack starts after {point.cycles_to_crack:.3g} cycles, short of the {self.cycles:.3g} "
            f"asked. The blade needs {point.thickness_factor:.3f} times its thickness there."
            for point in self.points
            if (point.damage or 0) > 1
        ]
        peaks_mpa = [(f"At {point.name}", point.peak_stress_mpa) for point in self.points]
        peaks_mpa += [("In the history", self.history.peak_stress_mpa)] if self.history else []
        failures += [
            f"{place} the stress reaches {peak_mpa:.4g} MPa, beyond the proof strength of {self.proof_strength_mpa:g} "
            "MPa. The blade bends, and the fatigue curve does not apply."
            for place, peak_mpa in peaks_mpa
            if self.proof_strength_mpa and peak_mpa > self.proof_strength_mpa
        ]
        return failures + (self.history.failures if self.history else [])

    @property
    def cautions(self) -> list[str]:
        cautions = [*self.particulars.warnings, *self.input_warnings, *self._skew_notes()]
        material = self.particulars.ship.propeller.material
        if material and grade_of(material) != "CU3" and (self.points or self.history):
            cautions.append(
                f"The curve is for nickel-aluminium bronze (CU3) in sea water, and this propeller is {material!r}. "
                "The result may err on either side: use that alloy's own line."
            )
        if names := [point.name for point in self.points if self._is_ever_compressive(point)]:
            cautions.append(
                f"At {', '.join(names)} a mean stress is compressive. It was taken as zero, since the curve's tests "
                "had none. Check the blade's other face, which is then in tension."
            )
        if names := [point.name for point in self.points if point.cycles_to_crack is None]:
            cautions.append(f"At {', '.join(names)} the stress does not vary, so it does no fatigue damage.")
        worst_cycles = self.worst and self.worst.cycles_to_crack
        if worst_cycles and min(worst_cycles, self.cycles or worst_cycles) < _LEAST_CYCLES_DRAWN:
            cautions.append("The curve is drawn by its authors from 1e7 cycles up; below that it is extrapolated.")
        if self.points and self.cycles is None:
            cautions.append(
                "No life was asked, so nothing passes or fails. Give --cycles, --fleet or [[blade.condition]] entries."
            )
        return cautions + (self.history.cautions if self.history else [])

    def _is_ever_compressive(self, point: PointRating) -> bool:
        return any(point.mean_mpa * factor < 0 for factor in [each.mean_factor for each in self.conditions] or [1.0])

    def _skew_notes(self) -> list[str]:
        skew_deg, notes = self.particulars.ship.propeller.skew_deg or 0.0, []
        if skew_deg > HIGH_SKEW_DEG:
            is_covered = any(0.5 <= (point.radius_ratio or 0) <= 0.6 for point in self.points)
            notes.append(
                f"A skew of {skew_deg:g}° is above {HIGH_SKEW_DEG:g}°, which moves the highest stress from 0.25 R to "
                f"0.5–0.6 R.{'' if is_covered else ' No point is known to lie there.'}"
            )
        if skew_deg > EXTREME_SKEW_DEG:
            notes.append(f"Above {EXTREME_SKEW_DEG:g}° of skew, class asks for a detailed analysis of the blade.")
        return notes

    def as_json(self) -> dict[str, Any]:
        worst = asdict(self.worst) if self.worst else {}
        return {
            "ship": self.particulars.ship.ship.name,
            "cycles": self.cycles,
            "worst_point": worst.get("name"),
            **{key: worst.get(key) for key in ("cycles_to_crack", "allowable_amplitude_mpa", "thickness_factor")},
            "years": self.years(self.cycles),
            "years_to_crack": self.years(worst.get("cycles_to_crack")),
            "revolutions_per_year": self.revolutions_per_year,
            "damage": worst.get("damage"),
            "passes": self.passes,
            "points": [asdict(point) | {"years_to_crack": self.years(point.cycles_to_crack)} for point in self.points],
            "conditions": [asdict(condition) for condition in self.conditions],
            "fleet": self.fleet and asdict(self.fleet),
            "history": self.history and self.history.as_json(),
            "defaults": self.particulars.defaults,
            "warnings": [*self.failures, *self.cautions],
        }
