"""Where a result may differ from the released one, and why. The key itself must still be there."""

from typing import NamedTuple


class Correction(NamedTuple):
    command: str  # a pattern for the start of the command line
    key: str  # a pattern for the whole dotted key; an entry of a list is its number
    reason: str
    only_grows: bool = False  # a list that keeps every entry it had


CORRECTIONS: list[Correction] = [
    Correction(
        r"analyze \w+\.shaft|compare", r"(runs\.\d\.)?warnings", "A missing shunt check is remarked.", only_grows=True
    ),
    Correction(
        "analyze|compare",
        r"(runs\.\d\.)?orders\.\d\.amplitude_mpa",
        "An order between two lines read low, and so did a recording's through the converter's filter.",
    ),
    Correction(
        "analyze trial|compare",
        r"(runs\.0\.)?(resonances\.0\.(speed_rpm|frequency_hz|amplitude_mpa)|natural_frequencies\.0\.measured_hz)",
        "A recording's orders are corrected for the converter's filter.",
    ),
    Correction("analyze steady.csv", "has_zero", "No zero was taken of another instrument's file."),
    Correction("ice measure", "damage|life_used_hours", "The yield strength counts up to 0.7 of the tensile."),
    Correction(
        "align (solve|optimise|jack|measure)",
        "checks",
        "UR M52's length of the aft bearing is one more check",
        only_grows=True,
    ),
    Correction(r"export .*\.csv", "columns", "a CSV file of simulated data says so in a last column", only_grows=True),
]
