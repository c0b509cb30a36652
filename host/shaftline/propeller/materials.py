"""The materials of a boss and its shaft. Source: IACS UR K3."""

import re
from dataclasses import dataclass

_MPA_PER_KGF_MM2 = 9.80665


@dataclass(frozen=True)
class Material:
    modulus_mpa: float
    poisson_ratio: float
    expansion_per_k: float


STEEL = Material(21_000 * _MPA_PER_KGF_MM2, 0.29, 12.0e-6)
_MANGANESE_BRONZE = Material(11_000 * _MPA_PER_KGF_MM2, 0.33, 17.5e-6)
_ALUMINIUM_BRONZE = Material(12_000 * _MPA_PER_KGF_MM2, 0.33, 17.5e-6)
GRADES = {
    "CU1": _MANGANESE_BRONZE,
    "CU2": _MANGANESE_BRONZE,
    "CU3": _ALUMINIUM_BRONZE,
    "CU4": _ALUMINIUM_BRONZE,
    "steel": STEEL,
    "cast iron": Material(10_000 * _MPA_PER_KGF_MM2, 0.26, 12.0e-6),
}
_GRADE_BY_SPELLING = {
    **{grade.casefold(): grade for grade in GRADES},
    **dict.fromkeys(("caststeel", "forgedsteel"), "steel"),
    **dict.fromkeys(("castiron", "greycastiron", "graycastiron", "greyiron", "grayiron"), "cast iron"),
    **dict.fromkeys(("albc3", "nab", "nialbr", "nialbronze", "nickelaluminiumbronze", "nickelaluminumbronze"), "CU3"),
}


def grade_of(name: str) -> str | None:
    """The key in `GRADES` that a name such as `Cu 3` or `Ni-Al bronze` stands for."""
    return _GRADE_BY_SPELLING.get(re.sub(r"[\s._-]", "", name.casefold()))


def is_cast_iron(name: str) -> bool:
    """Also the kinds whose constants the rule does not list, and the names of their standards."""
    return bool(re.search(r"iron\b|\b(GJ[LS]|GGG?|FCD?)[\s-]?\d", name, re.IGNORECASE))
