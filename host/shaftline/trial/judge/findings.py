"""What was found of a record, in order of weight, and the verdict that follows."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Literal

from ...base.checks import Check, failed

Outcome = Literal["pass", "incomplete", "fail"]
OUTCOMES: tuple[Outcome, ...] = ("pass", "incomplete", "fail")


@dataclass(frozen=True)
class Findings:
    """Add two to join them. A check that is not made holds back a pass only if `faults` or `unchecked` say so."""

    checks: list[Check] = field(default_factory=list)  # of the shaft; one that fails gives its reason as a sentence
    faults: list[str] = field(default_factory=list)  # of the data: why the damage cannot be taken as it stands
    unchecked: list[str] = field(default_factory=list)  # why sound data do not settle fatigue or a vibration limit
    cautions: list[str] = field(default_factory=list)

    def __add__(self, other: "Findings") -> "Findings":
        return Findings(*(getattr(self, part.name) + getattr(other, part.name) for part in fields(self)))

    def unless_failed(self, reason: str) -> "Findings":
        return replace(self, checks=unless_failed(self.checks, reason))

    @property
    def verdict(self) -> Outcome:
        return "fail" if failed(self.checks) else "incomplete" if self.faults or self.unchecked else "pass"

    @property
    def in_words(self) -> str:
        if failures := failed(self.checks):
            more = f"; and {len(failures) - 3} more" * (len(failures) > 3)
            return "Fail: " + "; ".join(check.name[0].lower() + check.name[1:] for check in failures[:3]) + more
        if self.faults:
            return "Incomplete: the data are faulty or too sparse"
        return "Incomplete: not every limit could be checked" if self.unchecked else "Pass"

    @property
    def failures(self) -> list[str]:
        return [*(check.reason for check in failed(self.checks)), *self.faults]

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys([*self.failures, *self.unchecked, *self.cautions]))


def not_made(check: Check, reason: str) -> Check:
    return replace(check, value=None, reason=reason)


def unless_failed(checks: Iterable[Check], reason: str) -> list[Check]:
    """For values that are only lower bounds: they can fail the shaft, but not pass it."""
    return [not_made(check, reason) if check.passes else check for check in checks]


def worst_of(outcomes: Iterable[Outcome]) -> Outcome:
    return max(outcomes, key=OUTCOMES.index)
