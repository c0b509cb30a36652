"""`shaftline criteria`."""

from typing import Annotated

import typer

from ...base import options
from ...report import terminal

_HEADINGS = ("Speed, rpm", "Low-cycle, MPa", "High-cycle, MPa", "Continuous, MPa", "Transient, MPa")


def criteria(
    ship: options.Ship,
    rpm: Annotated[str | None, typer.Option(metavar="10,30,50", help="Speeds. Otherwise tenths of MCR speed.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Give the stress amplitudes that the shaft may bear, against speed."""
    from ...ship.file import load_ship
    from ...ship.particulars import Particulars
    from ..result.criteria import criteria_at

    speeds_rpm = None if rpm is None else options.parse_numbers("--rpm", rpm, ",", "10,30,50")
    result = criteria_at(Particulars(load_ship(ship)), speeds_rpm)
    terminal.warn(result["warnings"])
    if as_json:
        terminal.print_json(result)
        return
    from ...report.frame import Table

    rows = [["–" if value is None else f"{value:.2f}" for value in row.values()] for row in result["rows"]]
    terminal.print_table(Table(_HEADINGS, rows, ()))
    terminal.say("\nLow- and high-cycle: the S-N line at 10,000 and 3,000,000 cycles. The others: IACS UR M68.")
    terminal.print_defaults(result["defaults"])
