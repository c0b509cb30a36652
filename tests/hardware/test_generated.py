"""The drawings and tables are up to date, and the schematic as drawn is the netlist."""

import re
import shutil
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import pytest
from scipy.cluster.hierarchy import DisjointSet

import hardware
from hardware.__main__ import generate
from hardware.design import ratings, spice
from hardware.design.circuit_sheet import CircuitSheet
from hardware.design.netlist import PARTS
from hardware.design.outputs import TABLE_IN_PAGE, sheets, with_fresh_tables
from hardware.design.sheet import Text
from hardware.design.tables import TABLES

FOLDER = Path(hardware.__file__).parent
PAGES = {page.name: page.read_text(encoding="utf-8") for page in sorted(FOLDER.glob("*.md"))}
SHEETS = sheets()
STALE = "out of date: run python -m hardware"


def assert_drawings_are_current(folder):
    """By the digest of their source and by their words, as the bytes differ between versions of schemdraw."""
    assert {path.name for path in folder.iterdir()} == set(SHEETS)
    for name, sheet in SHEETS.items():
        svg = (folder / name).read_text(encoding="utf-8")
        assert sheet.digest() in svg, f"{name} is {STALE}"
        shown = ("".join(text.itertext()).strip() for text in ElementTree.fromstring(svg).findall(".//{*}text"))
        assert sorted(shown) == sorted(mark.words for mark in sheet.marks if isinstance(mark, Text))


def test_drawings_are_current():
    assert_drawings_are_current(FOLDER / "drawings")


@pytest.mark.parametrize("name", PAGES)
def test_tables_are_current_and_links_lead_somewhere(name):
    assert PAGES[name] == with_fresh_tables(PAGES[name]), STALE
    assert [link for link in re.findall(r"\]\(([^)#]+)", PAGES[name]) if not (FOLDER / link).exists()] == []


def test_a_changed_circuit_is_not_quoted_with_the_old_simulation(monkeypatch):
    monkeypatch.setattr(ratings, "SWITCH_ON_OHM", 40)
    with pytest.raises(ValueError, match="python -m hardware simulate"):
        spice.stored()


def test_every_table_and_drawing_is_on_a_page():
    text = "".join(PAGES.values())
    assert sorted(found[2] for found in TABLE_IN_PAGE.finditer(text)) == sorted(TABLES)
    assert [name for name in SHEETS if f"(drawings/{name})" not in text] == []


def test_one_command_makes_the_drawings_and_mends_a_stale_table(tmp_path):
    parts = Path(shutil.copy(FOLDER / "parts.md", tmp_path))
    parts.write_text(PAGES["parts.md"].replace("ADS131M04IPWR", "stale"), encoding="utf-8")
    generate(tmp_path)
    assert parts.read_text(encoding="utf-8") == PAGES["parts.md"]
    assert_drawings_are_current(tmp_path / "drawings")


def test_tracing_the_schematics_wires_and_labels_gives_the_netlist():
    joined, pin_at = DisjointSet(), []
    for name, sheet in SHEETS.items():
        if not isinstance(sheet, CircuitSheet):
            continue
        links = [((name, wire[0]), (name, point)) for wire in sheet.wires for point in wire]
        links += [((name, point), net) for point, net in sheet.labels]
        links += [((name, point), (name, point)) for point, _, _ in sheet.terminals]
        pin_at += [((name, point), (reference, pin.number)) for point, reference, pin in sheet.terminals]
        for first, second in links:
            joined.add(first)
            joined.add(second)
            joined.merge(first, second)
    traced, listed = defaultdict(list), defaultdict(list)
    for place, pin in pin_at:
        traced[joined[place]].append(pin)
    for part in PARTS:
        for pin in part.pins:
            listed[pin.net or (part.reference, pin.number)].append((part.reference, pin.number))
    assert sorted(map(sorted, traced.values())) == sorted(map(sorted, listed.values()))
