"""The analogue rules hold on the copper, and each fails on a fault planted against it."""

from dataclasses import replace
from itertools import pairwise

import pytest
import shapely

from hardware.layout import board as boards
from hardware.layout import copper, rules
from hardware.layout.board import Pour, Track, Via

NODE = boards.read("node")


def laid(net, *points, layer="F.Cu", width_mm=0.2, instead_of=()):
    kept = (track for track in NODE.tracks if track not in instead_of)
    return replace(NODE, tracks=(*kept, *(Track(net, layer, *ends, width_mm) for ends in pairwise(points))))


def way(first, second, net):
    return copper.path(NODE, NODE.pad(first, net), NODE.pad(second, net))


def detoured(first, second, net, by_mm):
    """The longest track between two parts, taken out sideways and back."""
    track = max(way(first, second, net), key=lambda each: each.length_mm)
    aside = [(x + by_mm[0], y + by_mm[1]) for x, y in (track.start, track.end)]
    old = (track, replace(track, start=track.end, end=track.start))
    return laid(net, track.start, *aside, track.end, instead_of=old)


def slotted(*bounds):
    pieces = shapely.get_parts(copper.poured(NODE, rules.GROUND_LAYER) - shapely.box(*bounds))
    # Only outlines are kept, so the slot must reach the board's edge.
    cut = [Pour("GND", rules.GROUND_LAYER, tuple(piece.exterior.coords)) for piece in pieces]
    return replace(NODE, pours=(*(pour for pour in NODE.pours if pour.layer != rules.GROUND_LAYER), *cut))


def chained():
    first, second = (NODE.pad(socket, "EXC").at for socket in ("J1", "J2"))
    return laid("EXC", second, first, layer="B.Cu", width_mm=1, instead_of=way("U3", "J1", "EXC")[-1:])


def thinned():
    spoke = way("U3", "J1", "EXC")
    return replace(NODE, tracks=tuple(replace(each, width_mm=0.2) if each in spoke else each for each in NODE.tracks))


def without_vias_near(reference):
    near = shapely.Point(NODE.pad(reference, "GND").at).buffer(3)
    return replace(NODE, vias=tuple(via for via in NODE.vias if not near.contains(shapely.Point(via.at))))


FAULTS = {
    "loop": lambda: detoured("R101", "U2", "AIN0P", (3, 0)),
    "mismatch": lambda: detoured("R202", "U2", "AIN1N", (0, -1.5)),
    "vias": lambda: replace(NODE, vias=(*NODE.vias, Via("S3−", (17, 47.65), 0.6, 0.3))),
    "ground tracks": lambda: laid("3V3", (30, 55), (35, 55), layer=rules.GROUND_LAYER),
    "ground": lambda: slotted(61, -1, 61.3, 61),
    "guard": lambda: slotted(34, -1, 34.3, 20),
    "star": chained,
    "spoke": thinned,
    "decoupling": lambda: detoured("U2", "C4", "AVDD", (2, 0)),
    "return": lambda: without_vias_near("C7"),
    "clock": lambda: laid("CLOCK", (56, 28), (40, 20), layer="B.Cu"),
    "spi": lambda: laid("ADC_SCLK", (60, 18), (39, 18), layer="B.Cu"),
    "card": lambda: laid("SD_CLK", (59, 43), (48, 43)),
    "antenna": lambda: laid("STATUS_LED", (65, 55), (84, 55), layer="B.Cu"),
}


@pytest.mark.parametrize("name", rules.RULES)
def test_the_rule_holds_and_fails_on_its_planted_fault(name):
    rule = rules.RULES[name]
    assert rule.holds(NODE), f"{rule.what}: {rule.measure(NODE)}"
    assert not rule.holds(FAULTS[name]())


def test_a_cut_input_is_not_measured_as_a_short_one():
    cut = replace(NODE, tracks=tuple(track for track in NODE.tracks if track.net != "S2+"))
    with pytest.raises(ValueError, match="R201 is not joined"):
        rules.loop_mm2(cut)


def test_the_page_quotes_this_board():
    page = (boards.FOLDER.parent / "layout.md").read_text(encoding="utf-8")
    assert all(rule.what in page for rule in rules.RULES.values())
    assert page == rules.with_fresh_table(page, NODE), "out of date: run python -m hardware order"
