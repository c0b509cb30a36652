"""What an analysis says of a dirty signal."""

from ...signals.screening.faults import Faults
from ...signals.screening.quality import SpanLog
from .fault_damage import FaultDamage

_TIMES_NAMED = 3


def _times(log: SpanLog) -> str:
    named = ", ".join(f"{span.start_s:.3f}" for span in log.spans[:_TIMES_NAMED])
    return f"at {named} s{' and later' if log.count > _TIMES_NAMED else ''}"


def _share(amount: float, added: FaultDamage) -> str:
    return f"{amount:.3g} ({amount / added.as_it_came:.1%})" if amount and not added.is_treated else f"{amount:.3g}"


def _spikes_found(faults: Faults) -> str:
    return f"{faults.spikes.count:,} lone spike{'s' * (faults.spikes.count > 1)}, {_times(faults.spikes)},"


def _spikes_left_in(faults: Faults, added: FaultDamage) -> str:
    return (
        f"{_spikes_found(faults)} added {_share(added.spikes, added)} to the damage. A shaft's load does not jump "
        "like that: add --despike to remove spikes."
    )


def fault_failures(faults: Faults, added: FaultDamage) -> list[str]:
    failures = [_spikes_left_in(faults, added)] if added.spikes_matter else []
    if (clipping := faults.clipping).samples:
        failures.append(
            f"{clipping.samples:,} samples are clipped, the first at {clipping.spans[0].start_s:.2f} s. The cycles "
            f"that turn on them hold {_share(added.clipping, added)} of the damage. The true peaks and the true "
            "damage are larger."
        )
    if (flat := faults.flat_lines).samples:
        failures.append(
            f"The signal is a flat line for {flat.samples:,} samples, {_times(flat)}, as from a stuck or "
            f"disconnected sensor. That added {_share(added.flat_lines, added)} to the damage, and hides the true "
            "load of that time. Choose a sound span with --from and --to."
        )
    return failures


def fault_cautions(faults: Faults, added: FaultDamage, damage: float) -> list[str]:
    cautions = []
    if faults.spikes.count and added.has_spikes_removed:
        cautions.append(f"{_spikes_found(faults)} would have added {added.spikes:.3g} to the damage.")
    elif faults.spikes.count and not added.spikes_matter:
        cautions.append(_spikes_left_in(faults, added))
    if added.is_treated and f"{added.as_it_came:.3g}" != f"{damage:.3g}":
        cautions.append(f"Untreated, the signal gives a damage of {added.as_it_came:.3g}, against {damage:.3g}.")
    return cautions
