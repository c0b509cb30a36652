"""Where a result may differ from the released one, and why. The key itself must still be there."""

from typing import NamedTuple


class Correction(NamedTuple):
    command: str  # a pattern for the start of the command line
    key: str  # a pattern for the whole dotted key; an entry of a list is its number
    reason: str


CORRECTIONS: list[Correction] = []
CORRECTIONS += [
    Correction(
        "analyze trial|compare",
        r"(runs\.0\.)?(damage_measured_mean|warnings)",
        "Noise on the tip of a swing was charged as overloads.",
    ),
    Correction("align (solve|optimise|jack|measure)", "checks", "UR M52's length of the aft bearing is one more check"),
    Correction(r"export .*\.csv", "columns", "a CSV file of simulated data says so in a last column"),
]
