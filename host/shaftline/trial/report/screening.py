"""The parts of a report that say where a signal is faulty."""

from ...report.frame import Part, Table
from ...report.numbers import figure
from ...signals.screening.faults import Faults
from ...signals.screening.quality import SpanLog, is_slow_log
from ..result.fault_damage import FaultDamage

_SPANS_LISTED = 10


def span_parts(name: str, log: SpanLog, remark: str = "") -> list[Part]:
    if not log.count:
        return []
    rows = [(f"{span.start_s:.3f}", f"{span.end_s:.3f}", f"{span.samples:,}") for span in log.spans[:_SPANS_LISTED]]
    more = f" The first {_SPANS_LISTED} are listed." if log.count > _SPANS_LISTED else ""
    return [f"{name}: {log.count:,}.{remark}{more}", Table(("From, s", "To, s", "Samples"), rows, text_columns=())]


def fault_parts(faults: Faults, added: FaultDamage, sample_rate_hz: float) -> list[Part]:
    if is_slow_log(sample_rate_hz):
        return ["A slow log is not screened for clipping, flat lines or spikes: any leap in it may be real."]
    fate = "They were removed, as asked, and would have added" if added.has_spikes_removed else "Left in, they add"
    parts = [
        *span_parts(
            "Clipped stretches", faults.clipping, f" Their cycles hold a damage of {figure(added.clipping, 3)}."
        ),
        *span_parts("Flat lines", faults.flat_lines, f" They add {figure(added.flat_lines, 3)} to the damage."),
        *span_parts("Lone spikes", faults.spikes, f" {fate} {figure(added.spikes, 3)} to the damage."),
    ] or ["No clipping, flat line or lone spike was found."]
    if added.is_treated:
        parts.append(f"Before its treatment, the signal gives a damage of {figure(added.as_it_came, 3)}.")
    return parts
