"""Gathers the files of an alignment survey, each under its condition."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...formats.writers.marks import is_noted_simulated
from ...recording.schema import is_recording
from ...ship.particulars import Particulars
from ..description import index_named, plain_name, shaft_line
from ..gauges.readings import GaugeReading, fitted_moment, given_moment
from ..jack.curve import jack_curve
from ..jack.factor import jack_correction
from ..jack.jacked import Jacked
from ..solver import LineSolver
from ..survey import Survey, survey_line
from .short_table import Files
from .tables import read_jack, read_moments, read_strains

MAX_CONDITIONS = 20


@dataclass(frozen=True)
class JackOptions:
    bearing: str | None = None
    position_m: float | None = None
    factor: float | None = None


def jack_without_ship(path: Path, files: Files, options: JackOptions) -> tuple[list[Jacked], list[str]]:
    """The tests in a file, and warnings."""
    tests, warnings = _jack_tests(path, files, options)
    jacks = [Jacked(name, jack_curve(*readings, _origin(path, name)), options.factor) for name, readings in tests]
    return jacks, [*warnings, *(doubt for jack in jacks for doubt in jack.doubts())]


def _origin(path: Path, bearing: str | None) -> str:
    return f"{path}, {bearing}" if bearing else str(path)


def _jack_tests(
    path: Path, files: Files, options: JackOptions
) -> tuple[Sequence[tuple[str | None, tuple[Floats, Floats]]], list[str]]:
    found, warnings = read_jack(path, files)
    wanted = options.bearing and plain_name(options.bearing)
    tests = [
        (name or options.bearing, pair)
        for name, pair in found.items()
        if not (name and wanted) or plain_name(name) == wanted
    ]
    if not tests:
        raise InputError(f"{path}: no readings are of {options.bearing!r}. Choose from: {', '.join(map(str, found))}.")
    if len(tests) > 1 and (options.factor, options.position_m) != (None, None):
        raise InputError(
            f"{path}: it holds {list(found)[:5]}, and the factor or position is for one bearing. Add --bearing."
        )
    return tests, warnings


class Campaign:
    """A file's condition may be None, for the ship file's first."""

    def __init__(self, particulars: Particulars, files: Files | None = None) -> None:
        self._particulars = particulars
        self._files = files or Files()
        self._line = shaft_line(particulars)
        self._solver = LineSolver(self._line)
        self._readings: dict[str, list[GaugeReading]] = {}
        self._jacked: dict[str, list[Jacked]] = {}
        self._simulated = False

    def add_turn(self, condition: str | None, path: Path, on_progress: OnProgress = unwatched) -> None:
        """A recording, or a table of strain by angle."""
        if is_recording(path):
            from .recording import read_slow_turn

            sweeps, simulated = read_slow_turn(path, self._files, self._line, self._particulars, on_progress)
            self._simulated |= simulated
        else:
            sweeps = read_strains(path, self._files, self._line, self._particulars)
            self._simulated |= is_noted_simulated(path)
        for gauge, own in sweeps.items():
            self._add(condition, fitted_moment(self._particulars, self._solver, gauge, own, str(path)), str(path))

    def add_moments(self, condition: str | None, path: Path) -> None:
        for row in read_moments(path, self._files, self._line, self._particulars):
            if condition and row.condition:
                raise InputError(f"{path}: it has a condition column. Leave out {condition}= before its name.")
            reading = given_moment(self._particulars, self._solver, row.gauge, row.moment_knm, row.uncertainty_knm)
            self._add(condition or row.condition, reading, row.place)
        self._simulated |= is_noted_simulated(path)

    def add_jack(self, condition: str | None, path: Path, options: JackOptions) -> None:
        tests, warnings = _jack_tests(path, self._files, options)
        self._simulated |= is_noted_simulated(path)
        condition = self._condition(condition, str(path))
        jacks = self._jacked.setdefault(condition, [])
        for name, readings in tests:
            if name is None:
                raise InputError(
                    f"{path}: it does not say which bearing was jacked. Add a column headed bearing, or with "
                    "`align jack` the option --bearing."
                )
            index = index_named(name, "bearing", self._line.bearings, str(path))
            name = self._line.bearings[index].name
            if any(jack.bearing == name for jack in jacks):
                raise InputError(f"{path}: {name!r} is jacked twice in {condition!r}. Write CONDITION=FILE for each.")
            curve = jack_curve(*readings, _origin(path, name))
            factor = (
                (options.factor, None) if options.factor else self._correction(condition, index, options.position_m)
            )
            jacks.append(Jacked(name, curve, *factor))
            warnings += jacks[-1].doubts()
        for warning in warnings:
            self._particulars.warn(warning)

    def survey(self) -> Survey:
        readings = {name: sorted(found, key=lambda reading: reading.gauge) for name, found in self._readings.items()}
        return survey_line(self._particulars, self._line, readings, self._jacked, simulated=self._simulated)

    def _correction(self, condition: str, index: int, position_m: float | None) -> tuple[float, float]:
        bearings, length_m = list(self._line.bearings), self._particulars.ship.line.length_m
        if position_m is not None:
            if not 0 <= position_m <= length_m:
                raise InputError(f"--position-m is {position_m:g}, off the shaft. Give from 0 to {length_m:g} m.")
            bearings[index] = replace(bearings[index], jack_position_m=position_m)
            self._line = replace(self._line, bearings=tuple(bearings))
        solver = LineSolver(self._line)
        solution = solver.solve(next(known for known in self._line.conditions if known.name == condition))
        if (correction := jack_correction(solver, solution, index)) is None:
            raise InputError(
                f"{self._particulars.file.origin}: this needs jack_position_m on the bearing {bearings[index].name!r}. "
                "Add it to the ship file, or with `align jack` give --position-m or --factor."
            )
        return correction.factor, correction.stiffness_kn_per_mm

    def _condition(self, name: str | None, place: str) -> str:
        """A ship file that names no conditions takes any name, as another state of the same loads."""
        conditions = self._line.conditions
        if name is None:
            if len(self._particulars.ship.line.condition) > 1:
                self._particulars.warn(
                    f"A file with no condition was taken to be of {conditions[0].name!r}. For another, write "
                    "CONDITION=FILE."
                )
            return conditions[0].name
        known = [plain_name(condition.name) for condition in conditions]
        if not self._particulars.ship.line.condition and plain_name(name) not in known:
            if len(conditions) > MAX_CONDITIONS:
                raise InputError(f"{place}: over {MAX_CONDITIONS} conditions. Measure fewer at a time.")
            self._line = replace(self._line, conditions=(*conditions, replace(conditions[0], name=name.strip())))
        return self._line.conditions[index_named(name, "condition", self._line.conditions, place)].name

    def _add(self, condition: str | None, reading: GaugeReading, place: str) -> None:
        readings = self._readings.setdefault(name := self._condition(condition, place), [])
        if any(other.gauge == reading.gauge for other in readings):
            raise InputError(
                f"{place}: gauge {self._line.gauges[reading.gauge].name!r} is read twice in the condition {name!r}. "
                "Keep one reading, or give each file its condition as CONDITION=FILE."
            )
        readings.append(reading)
