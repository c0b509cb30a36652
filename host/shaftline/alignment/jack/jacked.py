"""A jack-up test: its curve, and the reaction that follows from it."""

from collections.abc import Iterator
from dataclasses import dataclass

from .curve import JackCurve

_STIFFNESS_RATIO = 2.0
_BRANCH_RATIO = 1.5
_FRICTION_SHARE = 0.2
_SCATTER_SHARE = 0.1


@dataclass(frozen=True)
class Jacked:
    bearing: str | None
    curve: JackCurve
    factor: float | None  # None without a ship file
    expected_stiffness_kn_per_mm: float | None = None

    @property
    def reaction_kn(self) -> float | None:
        return None if self.factor is None else self.factor * self.curve.load_kn

    @property
    def uncertainty_kn(self) -> float | None:
        """From the scatter about the two lines alone."""
        return None if self.factor is None else self.factor * self.curve.uncertainty_kn

    def doubts(self) -> Iterator[str]:
        curve, subject = self.curve, f"The jack at {self.bearing!r}" if self.bearing else "The jack"
        if self.factor is None:
            yield f"{subject} gives its own load only. For the reaction, add --ship or --factor."
        if curve.dial_zero_mm:
            yield f"{subject} starts at a lift of {curve.dial_zero_mm:g} mm with no load. That was taken as zero."
        if curve.friction_kn < -curve.uncertainty_kn - 1e-3 * curve.load_kn:
            yield f"{subject} carried more coming down than going up, which friction cannot cause. Check the readings."
        if curve.friction_kn > _FRICTION_SHARE * curve.load_kn:
            yield f"{subject} has friction of {curve.friction_kn / curve.load_kn:.0%} of its load. Use a load cell."
        if curve.uncertainty_kn > _SCATTER_SHARE * curve.load_kn:
            yield f"{subject} gave too few or too scattered readings beyond the break. Look at the plot, and take more."
        if len(curve.up.lift_mm) - curve.up.used.stop >= 3:
            yield f"{subject} shows a second break. The straight part before it was used: look at the plot."
        gentler, steeper = sorted((curve.up.stiffness_kn_per_mm, curve.down.stiffness_kn_per_mm))
        if steeper > _BRANCH_RATIO * gentler + _SCATTER_SHARE * curve.load_kn / curve.up.lift_mm.max():
            yield f"{subject} has lines up and down that are far from parallel. Look at the plot."
        expected = self.expected_stiffness_kn_per_mm
        if (
            expected
            and expected > 1e-6
            and not 1 / _STIFFNESS_RATIO < curve.stiffness_kn_per_mm / expected < _STIFFNESS_RATIO
        ):
            yield (
                f"{subject} rose at {curve.stiffness_kn_per_mm:.4g} kN/mm beyond the break, where the model gives "
                f"{expected:.4g}. Check the bearing's name, the units, and whether a neighbour is unloaded."
            )
