"""The one way to state a check, whatever its rule."""

import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

Relation = Literal["≥", ">", "≤", "<"]
_HOLDS = {"≥": operator.ge, ">": operator.gt, "≤": operator.le, "<": operator.lt}
_ROUNDING = 1e-12
_Check = TypeVar("_Check", bound="Check")


@dataclass(frozen=True, kw_only=True)
class Check:
    """A value held against a limit. It is passed or failed; with no value or no limit it is not assessed."""

    name: str
    clause: str = ""
    value: float | None = None
    relation: Relation = "≤"
    limit: float | None = None
    unit: str = ""
    reason: str = ""  # why it is not assessed, or what its failure means

    @property
    def passes(self) -> bool | None:
        """A value on its limit is not decided by rounding."""
        if self.value is None or self.limit is None:
            return None
        value = self.limit if math.isclose(self.value, self.limit, rel_tol=_ROUNDING) else self.value
        return bool(_HOLDS[self.relation](value, self.limit))

    @property
    def compared(self) -> tuple[float, float]:
        """The value and the limit of a check that was made."""
        assert self.value is not None and self.limit is not None, f"{self.name} was not assessed"
        return self.value, self.limit

    @property
    def margin_percent(self) -> float | None:
        """The distance from the limit, as a share of it; negative on the wrong side. A temperature has none."""
        if self.value is None or self.limit is None or self.limit <= 0 or self.unit == "°C":
            return None
        return 100 * (self.value / self.limit - 1) * (1 if self.relation in "≥>" else -1) + 0.0

    def as_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "clause": self.clause,
            "value": self.value,
            "limit": self.limit,
            "unit": self.unit,
            "passes": self.passes,
            **({"reason": self.reason} if self.reason and not self.passes else {}),
        }


def failed(checks: Iterable[_Check]) -> list[_Check]:
    return [check for check in checks if check.passes is False]
