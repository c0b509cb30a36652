"""The report of `shaftline blade`."""

from dataclasses import replace

from ...report.frame import Report, Section, Table, Verdict, inputs_section
from ...report.numbers import count, figure, hours
from ..blade.points import PointRating
from ..blade.revolutions import FleetEstimate
from ..result.blade import BladeResult
from ..result.history import BladeHistory
from .figures import constant_life_figure, endurance_figure, history_figure

_FORMULAS = (
    ("Cycles to a crack", "N = 5.31×10¹⁷·(σa + 0.3·σm)^−5.85: one cycle a revolution, and no endurance limit"),
    ("It holds for", "nickel-aluminium bronze (CU3) in sea water. No safety factor is added."),
    ("A compressive mean; no amplitude", "is taken as zero; does no damage"),
    ("Damage", "D = Σ revolutions / N over the conditions, or Σ count / N over a history's rainflow cycles"),
    ("Years", "cycles over a year's revolutions: the profile's, or else the life asked over the design life"),
    ("Allowable amplitude", "σa·D^(−1/5.85): mean and amplitude scaled together, keeping R = σmin/σmax"),
    ("Thickness factor", "√(σa / allowable), since bending stress falls with thickness squared"),
    ("Skew", "Above 25° the highest stress moves from 0.25 R to 0.5–0.6 R; above 60° class asks for detailed analysis"),
    ("A fleet's interval", "mean ± t·s/√n, with Student's t for n − 1 degrees of freedom"),
    ("Source", "Kim and Kang (2004)"),
)


def _cycles(value: float | None) -> str:
    return "–" if value is None else f"{value:.3e}"


def _life(point: PointRating) -> str:
    return _cycles(point.cycles_to_crack) if point.cycles_to_crack else "no crack"


def _verdict(result: BladeResult) -> Verdict:
    worst, history = result.worst, result.history
    if result.failures and history and result.failures == history.losses:
        headline = "Incomplete data: the blade's damage may be more than is shown"
    elif result.failures:
        headline = "The blade fails the fatigue check"
    elif result.passes:
        headline = "The blade lasts the life asked"
    elif worst or history:
        headline = "The blade was rated, but not held against a life"
    else:
        headline = f"The propeller turns {result.cycles:.3g} times in its life"
    key_figures = [("Life asked, cycles", _cycles(result.cycles))] if result.cycles else []
    if years := result.years(result.cycles):
        key_figures.append(("Life asked, years", figure(years, 3)))
    if worst:
        key_figures += [("Worst point", worst.name)] if result.points[1:] else []
        key_figures.append(("Cycles to a crack", _life(worst)))
        if years := result.years(worst.cycles_to_crack):
            key_figures.append(("Years to a crack", figure(years, 3)))
    if worst and worst.thickness_factor:
        key_figures += [
            ("Allowable amplitude", f"{figure(worst.allowable_amplitude_mpa)} MPa"),
            ("Thickness factor", f"{worst.thickness_factor:.3f}"),
        ]
    if history:
        key_figures.append(("Damage of the history", figure(history.miner.damage, 3)))
    return Verdict(
        headline,
        "fail" if result.failures else "caution" if result.cautions else "pass",
        key_figures,
        [*result.failures, *result.cautions],
    )


def _points_section(result: BladeResult) -> Section:
    has_thickness = any(point.required_thickness_mm for point in result.points)
    records = [
        {
            "Point": point.name,
            "Mean, MPa": f"{point.mean_mpa:g}",
            "Amplitude, MPa": f"{point.amplitude_mpa:g}",
            "R": figure(point.stress_ratio, 2),
            "Cycles to a crack": _life(point),
            **({"Years": figure(result.years(point.cycles_to_crack), 3)} if result.revolutions_per_year else {}),
            "Damage": figure(point.damage, 3),
            "Allowable, MPa": figure(point.allowable_amplitude_mpa),
            "Thickness factor": figure(point.thickness_factor),
            **({"Needs, mm": figure(point.required_thickness_mm)} if has_thickness else {}),
        }
        for point in result.points
    ]
    failed = [index for index, point in enumerate(result.points) if point.passes is False]
    origin = [f"The life asked is {_cycles(result.cycles)} cycles, {result.cycles_origin}."] if result.cycles else []
    return Section("Stress points", [Table.of(records, failed_rows=failed), *origin])


def _lines_section(result: BladeResult) -> list[Section]:
    rows = [
        (rating.name, point.name, figure(rating.allowable_amplitude_mpa), figure(rating.thickness_factor))
        for point in result.points
        for rating in point.lines
        if rating.thickness_factor
    ]
    table = Table(("Line", "Point", "Allowable, MPa", "Thickness factor"), rows, (0, 1))
    note = "For comparison only: each point as given, where its own R meets the line. They do not alter the verdict."
    return [Section("Against the lines supplied", [table, note])] if rows else []


def _profile_section(result: BladeResult) -> Section:
    worst = result.worst
    damages = worst.condition_damage if worst else []
    records = [
        {
            "Condition": condition.name,
            "Days a year": f"{condition.days_per_year:g}",
            "Speed, rpm": f"{condition.speed_rpm:g}",
            "Revolutions": _cycles(condition.revolutions),
            "Mean ×": f"{condition.mean_factor:g}",
            "Amplitude ×": f"{condition.amplitude_factor:g}",
            **({f"Damage at {worst.name}": figure(damages[index], 3)} if worst and damages else {}),
        }
        for index, condition in enumerate(result.conditions)
    ]
    note = "The conditions share the life asked in proportion to their revolutions."
    return Section("Operating profile", [Table.of(records), note])


def _fleet_section(fleet: FleetEstimate) -> Section:
    facts = {
        "Ships": f"{fleet.ships:,}",
        "Mean revolutions in a life": _cycles(fleet.mean_revolutions),
        f"{100 * fleet.confidence:g} % confidence interval of the mean": (
            f"{_cycles(fleet.lower_revolutions)} to {_cycles(fleet.upper_revolutions)}"
        ),
        "Ships that turn more than its upper end": f"{fleet.ships_above_upper:,}",
    }
    return Section("The fleet", [Table((), list(facts.items())), "The interval bounds the mean, not any one ship."])


def _history_section(history: BladeHistory) -> Section:
    miner, stress_mpa = history.miner, history.stress_mpa
    facts = {
        "Input": history.path.name,
        "Read": history.read.what_was_read,
        "Samples used; missing; clipped": (
            f"{miner.stress_mpa.count:,}; {history.missing_samples:,}; {miner.clipped_samples:,}"
        ),
        "Duration, s; revolutions": f"{figure(history.duration_s)}; {figure(history.revolutions)}",
        "Least; mean; most": f"{'; '.join(map(figure, (stress_mpa.min, stress_mpa.mean, stress_mpa.max)))} MPa",
        f"Cycles of {miner.gate_mpa:g} MPa amplitude or more": count(miner.cycle_count),
        "Largest amplitude": f"{figure(miner.max_amplitude_mpa)} MPa",
        "Damage (1 is a crack)": figure(miner.damage, 3),
        "Damage of the smaller cycles, left out": figure(miner.gated_damage, 3),
        "Running time to a crack, at this load": hours(history.hours_to_crack) if history.hours_to_crack else "–",
        "Damage if kept up for the life asked": figure(history.lifetime_damage, 3),
    }
    return Section("Measured history", [history_figure(history), Table((), list(facts.items()))])


def blade_summary(result: BladeResult) -> list[Section]:
    return [
        *([_points_section(result)] if result.points else []),
        *_lines_section(result),
        *([_profile_section(result)] if result.conditions else []),
        *([_fleet_section(result.fleet)] if result.fleet else []),
        *([_history_section(result.history)] if result.history else []),
    ]


def blade_report(result: BladeResult) -> Report:
    particulars, history = result.particulars, result.history
    inputs = inputs_section(particulars)
    sections = [
        *blade_summary(result),
        Section("Endurance diagram", [endurance_figure(result)]),
        Section("Constant-life diagram", [constant_life_figure(result)]),
        Section("Formulas", [Table((), _FORMULAS)]),
        inputs if particulars.file.text else replace(inputs, parts=inputs.parts[:1]),
    ]
    subject = (particulars.ship.ship.name or "Propeller blade") + (f" · {history.path.name}" if history else "")
    return Report("Blade fatigue report", subject, _verdict(result), sections, bool(history and history.simulated))
