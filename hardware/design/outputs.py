"""What is generated: the drawings, and the tables between markers in the pages."""

import re

from .bench import bench_sheet
from .gauges import LAYOUTS
from .schematic import analog_sheet, digital_sheet, pickup_and_card_sheet
from .shaft_drawings import gauge_sheet, mounting_sheet, pickup_sheet
from .sheet import Sheet
from .tables import TABLES
from .wiring import wiring_sheet

TABLE_IN_PAGE = re.compile(r"(<!-- calculated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def sheets() -> dict[str, Sheet]:
    return {
        "schematic-1.svg": digital_sheet(),
        "schematic-2.svg": analog_sheet(),
        "schematic-3.svg": pickup_and_card_sheet(),
        "wiring.svg": wiring_sheet(),
        "bench.svg": bench_sheet(),
        **{f"gauges-{measures}.svg": gauge_sheet(measures) for measures in LAYOUTS},
        "pickup.svg": pickup_sheet(),
        "mounting.svg": mounting_sheet(),
    }


def with_fresh_tables(page: str) -> str:
    return TABLE_IN_PAGE.sub(lambda found: f"{found[1]}\n{TABLES[found[2]]()}\n\n{found[3]}", page)
