"""The design torques that the parts of the line are checked against."""

from ...base.errors import InputError, nearest
from ...base.progress import OnProgress
from ...ship.ice.section import NAMED_LISTS
from ...ship.keys import IceLinePartKeys
from ...ship.particulars import Particulars
from ..response.methods import Response, response_keys
from ..rule.milling import TABLE_BLADES
from .calculation import Calculation, Input, Known, Lacking


def check_places(particulars: Particulars) -> None:
    springs = [mass.name for mass in particulars.ship.drivetrain.mass or []][:-1]
    for table in NAMED_LISTS:
        for number, entry in enumerate(getattr(particulars.ship.ice, table) or [], 1):
            after = getattr(entry, "after", None)
            if springs and after is not None and after not in springs:
                close = nearest(after, springs)
                raise InputError(
                    f"{particulars.file.origin}: ice.{table}[{number}].after is {after!r}, but no spring of "
                    f"[drivetrain] follows such a mass. {f'Did you mean {close!r}? ' if close else ''}"
                    f"Write one of: {', '.join(springs)}."
                )


class LineTorques:
    """A part is named by its keys. With no key it is the spring next to the propeller."""

    def __init__(self, calc: Calculation, on_progress: OnProgress) -> None:
        self._particulars = particulars = calc.particulars
        self._needs = tuple(key for key in response_keys(particulars) if not particulars.has(key))
        self.response = None if self._needs else Response(particulars, calc.polar_class, on_progress)
        self.elements = self.response.design if self.response else []
        if self._needs:
            calc.leave("Design torque of the shaft line", "305.6(4)", ", ".join(self._needs))
            if particulars.ship.propeller.blades not in TABLE_BLADES:
                particulars.warn(
                    f"The rule's milling tables cover 3 to 6 blades, not {particulars.ship.propeller.blades}, so the "
                    "shaft line's response to ice cannot be calculated."
                )

    def peak(self, part: IceLinePartKeys | None = None) -> Known:
        spring = self._spring(part)
        return spring if isinstance(spring, Lacking) else Input("Q_peak", self.elements[spring].peak_knm, "kN·m")

    def amplitude(self, part: IceLinePartKeys) -> Known:
        if isinstance(spring := self._spring(part), Lacking):
            return spring
        if (amplitude_knm := self.elements[spring].amplitude_knm) is None:
            return Lacking(('a torque amplitude, which ice.design_torque = "estimate" does not give',))
        return Input("Q_Amax", amplitude_knm, "kN·m")

    def at_mcr(self, part: IceLinePartKeys) -> Known:
        spring = self._spring(part)
        if isinstance(spring, Lacking) or self.response is None:
            return self.peak(part)
        plant = self.response.plant
        torques_knm = self.response.in_own_knm(plant.mcr_torque_nm * plant.model.carried_shares())
        return Input("Q_n", float(torques_knm[spring]), "kN·m")

    def speed_ratio(self, part: IceLinePartKeys) -> float | None:
        spring = self._spring(part)
        if isinstance(spring, Lacking) or self.response is None:
            return None
        return float(self.response.plant.model.speed_ratios[spring])

    def _spring(self, part: IceLinePartKeys | None) -> int | Lacking:
        place = () if part is None or self._particulars.has(part.after) else (part.after,)
        if self.response is None or place:
            return Lacking((*self._needs, *place))
        return self.response.plant.model.names.index(self._particulars.text(part.after)) if part else -1
