"""The parts of a report that a surveyor checks it by: ship, conditions, sensors, calibration and uncertainty."""

from collections.abc import Sequence

from ...recording.notes import Calibration
from ...report.frame import Part, Section, Table
from ...report.numbers import figure
from ..result.analysis import Analysis


def particulars_section(analysis: Analysis) -> Section:
    ship = analysis.particulars.ship
    engine, shaft, trial = ship.engine, ship.shaft, ship.trial

    def listed(*parts: tuple[object, str]) -> str:
        return ", ".join(pattern.format(value) for value, pattern in parts if value is not None)

    facts = {
        "Ship": listed((analysis.particulars.name, "{}"), (ship.ship.imo_number, "IMO {}")),
        "Engine": listed(
            (engine.type, "{}"),
            (engine.cylinders, "{} cylinders"),
            (engine.strokes, "{}-stroke"),
            (engine.mcr_power_kw, "{:,g} kW"),
            (engine.mcr_speed_rpm, "{:g} rpm at the shaft"),
        ),
        "Shaft at the gauges": listed(
            (shaft.outer_diameter_mm, "{:g} mm"), (shaft.inner_diameter_mm or None, "bore {:g} mm")
        ),
        "Propeller": listed((ship.propeller.blades, "{} blades"), (ship.propeller.diameter_m, "{:g} m")),
        "Trial": listed((trial.date, "{}"), (trial.place, "{}")),
        "Draught": listed((trial.draught_fore_m, "{:g} m fore"), (trial.draught_aft_m, "{:g} m aft")),
        "Weather and water": listed(
            (trial.wind, "wind {}"), (trial.sea_state, "sea state {}"), (trial.water_depth_m, "depth {:g} m")
        ),
        **{
            f"Position of the {channel.measures} bridge “{channel.name}”": channel.position or ""
            for channel in ship.channel
        },
        "Position of the speed pickup": ship.pickup.position or "",
        **({"Notes": trial.notes} if trial.notes else {}),
    }
    return Section(
        "Ship, conditions and sensors", [Table((), [(name, text or "not given") for name, text in facts.items()])]
    )


def calibrations_table(entries: Sequence[Calibration]) -> Table:
    rows = [
        {
            "Calibration": entry.kind,
            "Channel": entry.channel,
            "When (UTC)": f"{entry.utc[:19].replace('T', ' ')}, {entry.stage}",
            "Reading": f"{entry.value:.3f} Ω" if entry.kind == "leads" else f"{entry.value:+.5f} mV/V",
            "Scatter, mV/V": f"{entry.deviation_mv_per_v:.5f}" if entry.samples else "–",
            "Samples": f"{entry.samples:,}" if entry.samples else "–",
        }
        for entry in entries
    ]
    return Table.of(rows, text_columns=(0, 1, 2))


def calibration_section(analysis: Analysis) -> Section:
    stress, provenance = analysis.stress, analysis.provenance
    zero = next(
        (used for used in analysis.particulars.used if "zero_mv" in used.key or used.key.startswith("zero")), None
    )
    facts = {"Zero": "as the instrument had it; none was taken here"}
    if not provenance.has_bound:
        facts["Zero"] = "none: mean torque, mean stress and power include an offset"
    elif zero:
        facts["Zero"] = f"{stress.zero:.6g}{' mV/V' * ('zero_mv' in zero.key)} ({zero.origin})"
    if provenance.at_rest_knm is not None:
        facts["Torque at the first rest"] = f"{provenance.at_rest_knm:+.3g} kN·m"
    if provenance.drift_knm is not None:
        facts["Drift of the zero"] = f"{provenance.drift_knm:+.3g} kN·m"
    parts: list[Part] = []
    if record := stress.calibration:
        facts["Scale"] = f"{figure(stress.factor * analysis.measured.knm_per_mpa, 5)} kN·m per mV/V"
        facts["Shunt check"] = "not measured"
        facts.setdefault("Drift of the zero", "not measured")
        if record.drift_mv_per_v is not None:
            facts["Drift of the zero"] = f"{record.drift_mv_per_v:+.5f} mV/V, or {provenance.drift_knm:+.3g} kN·m"
        if record.shunt_error_percent is not None:
            facts["Shunt check"] = (
                f"{record.shunt_error_percent:+.2f} % from the calculated {record.expected_shunt_mv_per_v:.4f} mV/V"
            )
        parts += [calibrations_table(record.entries)] * bool(record.entries)
    return Section("Calibration", [Table((), list(facts.items())), *parts])


def uncertainty_section(analysis: Analysis) -> Section:
    budget, totals = analysis.provenance.budget, analysis.uncertainty()

    def cells(*percents: float | None) -> list[str]:
        return ["no bound" if percent is None else f"{percent:.2f}" if percent else "–" for percent in percents]

    has_power = analysis.measured.has_speed
    rows = [
        [part.name, part.basis, *cells(part.stress_percent, part.torque_percent, has_power * part.power_percent)]
        for part in budget.contributions
    ]
    rows.append(
        [
            "Together",
            "root of the sum of squares",
            *cells(totals["stress_percent"], totals["torque_percent"], totals["power_percent"] if has_power else 0),
        ]
    )
    text = (
        f"Torque and power are at {figure(budget.at_torque_knm)} kN·m. The ship file's [uncertainty] sets the bounds."
    )
    if analysis.provenance.has_bound and not analysis.provenance.has_zero:
        text += " The instrument's zero was not checked, and any error in it comes on top."
    if analysis.is_lower_bound:
        text += " The record misses part of the load, so its damage is a lower bound."
    elif budget.damage_exponent:
        both = " and the two choices of mean stress differ," * (analysis.other_damage is not None)
        which = "it" if both else "by the result's own method it"
        text += (
            f" Damage goes with amplitude to the power {budget.damage_exponent:.1f},{both} so {which} lies between "
            f"{figure(totals['least_damage'], 3)} and {figure(totals['most_damage'], 3)}. "
            "The scatter of the S-N line is not included."
        )
    return Section(
        "Uncertainty", [Table(("Source", "Bound", "Amplitude, %", "Torque, %", "Power, %"), rows, (0, 1)), text]
    )


def signatures_section(analysis: Analysis) -> Section:
    trial = analysis.particulars.ship.trial
    rows = [
        (role, name or "", "", "") for role, name in (("Measured by", trial.engineer), ("Surveyor", trial.surveyor))
    ]
    return Section("Signatures", [Table(("", "Name", "Date", "Signature"), rows, (0, 1, 2, 3), is_form=True)])
