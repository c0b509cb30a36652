"""A ship held against the whole rule, in its stated class and in each of the others."""

from dataclasses import dataclass

from ...base.progress import OnProgress, unwatched
from ...ship.particulars import Particulars
from ..installation import load_keys, screw_of, stated_class
from ..response.methods import Response
from ..rule.classes import POLAR_CLASSES, PolarClass
from ..rule.loads import LoadCase, Screw
from .blades import check_blades
from .calculation import Calculation
from .design_loads import add_loads, load_cases
from .fits import check_fits
from .hub import check_hub
from .line_torques import LineTorques, check_places
from .shafts import check_shafts
from .ship import check_ship
from .transmission import GearSpectrum, check_gears, check_transmission


@dataclass(frozen=True)
class ClassAssessment:
    calc: Calculation
    screw: Screw
    load_cases: list[LoadCase]
    response: Response | None
    gear_spectra: list[GearSpectrum]


@dataclass(frozen=True)
class Assessment:
    stated: ClassAssessment
    calculations: list[Calculation]  # of every class, heaviest ice first

    @property
    def highest_class(self) -> str | None:
        return next((calc.polar_class.name for calc in self.calculations if self.passes_in(calc)), None)

    @property
    def passes(self) -> bool | None:
        return self.passes_in(self.stated.calc)

    def passes_in(self, calc: Calculation) -> bool | None:
        """None if nothing fails only because nothing that depends on the class could be assessed."""
        if calc.failed:
            return False
        outcomes = [{(check.name, check.value, check.limit) for check in each.checks} for each in self.calculations]
        return True if outcomes[self.calculations.index(calc)] - set.intersection(*outcomes) else None


def assess_class(
    particulars: Particulars, polar_class: PolarClass, on_progress: OnProgress = unwatched
) -> ClassAssessment:
    calc, screw = Calculation(particulars, polar_class, stated_class(particulars)), screw_of(particulars)
    check_places(particulars)
    add_loads(calc, screw)
    check_blades(calc, screw)
    check_hub(calc, screw)
    torques = LineTorques(calc, on_progress)
    check_fits(calc, torques)
    check_shafts(calc, screw, torques)
    spectra = check_gears(calc, screw, torques)
    check_transmission(calc, torques)
    check_ship(calc, screw)
    return ClassAssessment(calc, screw, load_cases(calc, screw), torques.response, spectra)


def assess(particulars: Particulars, on_progress: OnProgress = unwatched) -> Assessment:
    particulars.require(*load_keys(particulars))
    stated = assess_class(particulars, stated_class(particulars), lambda share: on_progress(share / len(POLAR_CLASSES)))
    calculations = [stated.calc]
    for polar_class in POLAR_CLASSES.values():
        if polar_class != stated.calc.polar_class:
            # Particulars of their own keep the other classes out of the list of inputs and defaults.
            calculations.append(assess_class(Particulars(particulars.file), polar_class).calc)
            on_progress(len(calculations) / len(POLAR_CLASSES))
    return Assessment(stated, sorted(calculations, key=lambda calc: calc.polar_class.number))
