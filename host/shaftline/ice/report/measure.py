"""The report of `shaftline ice measure`."""

from ...report.frame import Report, Section, Table, Verdict, inputs_section
from ...report.numbers import figure, hours
from ..measuring.errors import MODEL_SHARE
from ..measuring.open_water import BASELINE_TURNS
from ..result.record import IceRecord
from ..rule.spectrum import LEAST_PEAKS_TO_FIT
from .figures import record_figure, spectrum_figure, worst_impact_figure
from .response import SOURCE

_EVENTS_LISTED = 10
_SENSORS = {
    "encoder": "encoder: it follows the vibration, so nothing is assumed of the engine",
    "pickup": "pickup: a mean over each turn, so faster changes rest on the whole drivetrain model. Near a resonance, "
    "an error in its first natural frequency can come back several times as large in the peaks",
}


def _knm(value: float | None) -> str:
    return "–" if value is None else f"{figure(value)} kN·m"


def verdict(record: IceRecord) -> Verdict:
    log = record.tally.log
    if not record.searched_s:
        headline = "The shaft did not turn fast enough to look for ice"
    elif not log.impact_count:
        headline = f"No ice impact above {_knm(record.estimator.threshold_knm)} was found"
    else:
        bound = f" ± {figure(record.peak_bound.total_knm, 2)}" if record.peak_bound else ""
        headline = f"The ice torque peaked at {figure(record.peak_knm)}{bound} kN·m"
        if record.rule:
            headline += f", {record.peak_over_rule:.0%} of the rule's for {record.rule.polar_class}"
    figures = [
        ("Impacts", f"{log.impact_count:,}"),
        ("Events", f"{log.event_count:,}"),
        ("Bandwidth", f"{record.estimator.bandwidth_hz:g} Hz"),
        ("Damage (1 is failure)", figure(record.fatigue.damage, 3) if record.fatigue else "not assessed"),
    ]
    if record.slip and record.slip.least:
        figures.append(("Least slip margin (slips at 1)", figure(record.slip.least.margin, 3)))
    failures, cautions = record.failures, record.cautions
    return Verdict(headline, "fail" if failures else "caution" if cautions else "pass", figures, [*failures, *cautions])


def _events_table(record: IceRecord) -> Table:
    return Table.of(
        [
            {
                "Largest events: from, s": f"{event.start_s:.2f}",
                "To, s": f"{event.end_s:.2f}",
                "Impacts": f"{event.impacts:,}",
                "Peak ice torque, kN·m": figure(event.peak_ice_torque_knm),
                "Least speed, rpm": f"{event.least_speed_rpm:.1f}",
            }
            for event in record.tally.log.events[:_EVENTS_LISTED]
        ],
        text_columns=(),
    )


def _comparison_table(record: IceRecord) -> Table:
    rule, weibull, threshold_knm = record.rule, record.weibull, record.estimator.threshold_knm
    shape, scale_knm = (weibull.shape, weibull.scale) if weibull else (None, None)
    measured = {
        "Greatest ice torque, kN·m": figure(record.peak_knm),
        f"Impacts above {_knm(threshold_knm)}": f"{record.tally.log.impact_count:,}",
        "Weibull shape": figure(shape, 3),
        "Weibull scale, kN·m": figure(scale_knm),
        "Peak in the rule's number of impacts, kN·m": figure(record.lifetime_peak_knm),
    }
    expected = ["–"] * len(measured)
    if rule:
        torque, impacts = figure(rule.ice_torque_knm), figure(rule.cycles_above(threshold_knm))
        expected = [torque, impacts, "1.00", figure(rule.weibull_scale_knm), torque]
    rows = list(zip(measured, measured.values(), expected, strict=True))
    return Table(("", "This record", "The rule, in a ship's life"), rows)


def _effects_table(record: IceRecord) -> Table:
    rows = [(item.name, f"not assessed; it needs {item.reason}") for item in record.not_assessed]
    if record.fatigue:
        life = f"{hours(record.fatigue.life_used_hours)} of the shaft's life, as the fatigue report counts it"
        rows.insert(0, ("Fatigue damage of the whole record", f"{figure(record.fatigue.damage, 3)}: {life}"))
    if record.slip and (least := record.slip.least):
        margin = f"{_knm(least.slip_torque_knm)} of slip torque over {_knm(abs(least.torque_knm))} in the shaft"
        rows.insert(0, ("Least slip margin", f"{figure(least.margin, 3)} at {least.time_s:.2f} s: {margin}"))
    return Table((), rows)


def _searched(record: IceRecord) -> str:
    return f"{figure(record.searched_s)} s of {figure(record.duration_s)} s"


def _errors(record: IceRecord) -> list[str]:
    estimator, notes = record.estimator, []
    if estimator.bandwidth_hz < estimator.widest_hz:
        notes.append(
            f"The record's noise narrowed the bandwidth from {estimator.widest_hz:g} to {estimator.bandwidth_hz:g} Hz."
        )
    if bound := record.peak_bound:
        notes.append(
            f"The peak's bound is the sum of {figure(bound.noise_knm, 2)} kN·m for noise, "
            f"{figure(bound.bandwidth_knm, 2)} for what the bandwidth may take off a short impact, and "
            f"{figure(bound.model_knm, 2)} for an assumed error of {MODEL_SHARE:.0%} in what the drivetrain model adds."
        )
    return notes


def summary(record: IceRecord) -> list[str | Table]:
    how = f"Searched {_searched(record)}. Speed from the {_SENSORS[record.signal.sensor]}."
    how += f" First natural frequency: {_first_mode(record)}."
    return [
        f"Read: {record.signal.torque.what_was_read}.",
        how,
        *_errors(record),
        _comparison_table(record),
        _events_table(record),
        _effects_table(record),
    ]


def _first_mode(record: IceRecord) -> str:
    tuned = record.tuned
    used_hz, written_hz = (model.natural_frequencies_hz()[0] for model in (tuned.model, tuned.calculated))
    if tuned.modes or tuned.stiffness_changes:
        return f"{used_hz:.4g} Hz, fitted to a measurement; the model as written has {written_hz:.4g}"
    return f"{used_hz:.4g} Hz, as calculated; --run-up fits it"


def _method_table(record: IceRecord) -> Table:
    estimator = record.estimator
    facts = {
        "Input": record.path.name,
        "Read": record.signal.torque.what_was_read,
        **record.signal.torque.facts,
        "Samples used; missing": f"{record.samples:,}; {record.missing_samples:,}",
        "Searched": f"{_searched(record)}; not within {estimator.settling_s:.2g} s of a gap or an end, nor near rest",
        "Speed sensor": _SENSORS[record.signal.sensor],
        "Propeller's torque": "the drivetrain model, inverted at each frequency; all is at the propeller's speed",
        "First natural frequency": _first_mode(record),
        "Bandwidth": f"{estimator.bandwidth_hz:g} Hz: a fourth-order Butterworth filter, run both ways",
        "Engine orders taken out": ", ".join(f"{order:g}" for order in estimator.removed_orders) or "none",
        "Ice torque": "the propeller's torque less that of open water, whose level, blade-order ripple and change with "
        f"speed are learned from the {BASELINE_TURNS * estimator.turn_s:.3g} s around",
        "Impact": f"a peak above {_knm(estimator.threshold_knm)}, at most one for each blade's passage",
        "Event": "impacts less than two turns apart, the first of which rose within a turn",
        "Weibull fit": f"by greatest likelihood, cut off at the threshold; it needs {LEAST_PEAKS_TO_FIT} impacts",
        "The rule": SOURCE,
    }
    return Table((), list(facts.items()))


def report(record: IceRecord) -> Report:
    sections = [Section("The record", [record_figure(record)])]
    if around := record.tally.around_worst:
        sections += [
            Section("Impacts", [worst_impact_figure(around), _events_table(record)]),
            Section("Against the rule", [spectrum_figure(record), _comparison_table(record)]),
        ]
    sections += [
        Section("What it did to the shaft", [_effects_table(record)]),
        Section("Data and method", [*_errors(record), _method_table(record)]),
        inputs_section(record.particulars),
    ]
    subject = f"{record.particulars.name} · {record.path.name}"
    return Report("Measured ice loads", subject, verdict(record), sections, record.simulated)
