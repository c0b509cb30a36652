"""The ship file's model beside the one that was tuned to a record, and what was changed between them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.block import Block
from ...torsion import MOST_SHIFT, MassElastic, MeasuredMode, damping_ratio, mass_elastic, measuring_model
from ..vibration.orders import OrderCurves, OrderTracker
from ..vibration.resonances import Resonance, find_resonances
from .mode_fit import fit_modes, nearest_mode

_NOTABLE_CHANGE = 0.001


@dataclass(frozen=True)
class TunedModel:
    calculated: MassElastic
    model: MassElastic
    modes: list[MeasuredMode]  # that were fitted to the record
    stray_hz: float | None  # of the largest resonance, if the model has no mode near it

    @property
    def stiffness_changes(self) -> dict[int, float]:
        """By spring, as shares."""
        changes = self.model.stiffnesses_nm_per_rad / self.calculated.stiffnesses_nm_per_rad - 1
        return {spring: change for spring, change in enumerate(changes.tolist()) if abs(change) >= _NOTABLE_CHANGE}

    def as_json(self) -> dict[str, Any]:
        return {
            "modes": [
                {
                    "mode": each.mode + 1,
                    "calculated_hz": float(self.calculated.natural_frequencies_hz()[each.mode]),
                    "speed_rpm": each.speed_rpm,
                    "fitted_hz": each.frequency_hz,
                    "calculated_damping_ratio": damping_ratio(self.calculated, each.mode, each.speed_rpm),
                    "fitted_damping_ratio": each.damping_ratio,
                }
                for each in self.modes
            ],
            "natural_frequencies_hz": self.model.natural_frequencies_hz()[:3].tolist(),
            "stiffness_changes": [
                {"name": self.model.names[spring], "change_percent": 100 * change}
                for spring, change in self.stiffness_changes.items()
            ],
        }


def tuned_model(
    particulars: Particulars,
    curves: Sequence[OrderCurves] = (),
    resonances: Sequence[Resonance] = (),
    *,
    with_damping: bool = True,
) -> TunedModel:
    """Where nothing can be fitted, the frequencies that the ship file states as measured still apply."""
    calculated = mass_elastic(particulars)
    calculated_hz = calculated.natural_frequencies_hz()

    def is_near(frequency_hz: float) -> bool:
        return bool(abs(frequency_hz / calculated_hz[nearest_mode(frequency_hz, calculated_hz)] - 1) <= MOST_SHIFT)

    fitted = fit_modes(curves, [peak for peak in resonances if is_near(peak.frequency_hz)], calculated_hz)
    fitted = fitted if with_damping else [replace(each, damping_ratio=None) for each in fitted]
    stray_hz = next((peak.frequency_hz for peak in resonances[:1] if not is_near(peak.frequency_hz)), None)
    return TunedModel(calculated, measuring_model(particulars, fitted), fitted, stray_hz)


def tuned_to_torque(particulars: Particulars, blocks_knm: Iterable[Block], sample_rate_hz: float) -> TunedModel:
    """From blocks of torque at the propeller's speed. Damping stays: what is measured includes the water's, which
    the ice estimate learns by itself."""
    tracker = OrderTracker(particulars, sample_rate_hz)
    for block in blocks_knm:
        tracker.feed(block)
    has_rating = particulars.has(KEYS.engine.mcr_torque_knm) or particulars.has(KEYS.engine.mcr_power_kw)
    curves = tracker.curves()
    resonances = find_resonances(curves, particulars.mcr_torque_knm() if has_rating else 0.0, lambda _peak, _s: False)
    return tuned_model(particulars, curves, resonances, with_damping=False)
