"""The KiCad boards are the netlist, and the files to order with are the boards."""

import csv
import math
import re
import zipfile
from dataclasses import replace

import pytest

from hardware.design.netlist import BOARDS
from hardware.design.pickup import PITCH_MM
from hardware.layout import board as boards
from hardware.layout import kicad, lists
from shaftline_node import pins

READ = {name: boards.read(name) for name in BOARDS}
NODE = READ["node"]
STALE = "out of date: run python -m hardware order"
# The Pico's GPIO on each of its pads, from the pinout in KiCad's library.
GPIO_PADS = dict(zip(range(16), (1, 2, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15, 16, 17, 19, 20), strict=True)) | {26: 31}


def order_folder(name):
    return boards.FOLDER.parent / "order" / f"{name}-rev-{READ[name].revision.lower()}"


def plotted(name, ending):
    with zipfile.ZipFile(order_folder(name) / "gerbers.zip") as archive:
        return "".join(archive.read(each).decode() for each in archive.namelist() if each.endswith(ending))


def rewired(board, reference, nets):
    pads = (
        replace(pad, net=nets.get(pad.number, pad.net)) if pad.reference == reference else pad for pad in board.pads
    )
    return replace(board, pads=tuple(pads))


def misplaced_gpios(board):
    nets = {pad.number: pad.net for pad in board.pads if pad.reference == "U1"}
    named = {name: gpio for name, gpio in vars(pins).items() if name.isupper() and name != "BATTERY_DIVIDER"}
    return [name for name, gpio in named.items() if nets[str(GPIO_PADS[gpio])] != name]


@pytest.mark.parametrize("name", BOARDS)
def test_the_board_is_the_netlist(name):
    assert lists.differences(name, READ[name]) == []
    assert (boards.FOLDER / f"{name}.net").read_text(encoding="utf-8") == lists.kicad_netlist(name)
    assert all(
        (boards.FOLDER / f"shaftline.pretty/{each.name}.kicad_mod").exists() for each in READ[name].footprints.values()
    )


@pytest.mark.parametrize(
    ("planted", "named"),
    [
        (rewired(NODE, "U2", {"5": "AIN1P", "6": "AIN1N"}), "U2 pin 5 AIN1P: only on the board"),
        (replace(NODE, pads=tuple(pad for pad in NODE.pads if pad.reference != "C8")), "C8 pin 1 CAP: only listed"),
        (
            replace(NODE, footprints=NODE.footprints | {"R10": replace(NODE.footprints["R10"], value="1 kΩ")}),
            "R10 R_0805 1 kΩ: only on the board",
        ),
    ],
)
def test_a_planted_difference_is_named(planted, named):
    assert named in lists.differences("node", planted)


def test_the_firmwares_pins_are_on_their_pads():
    assert misplaced_gpios(NODE) == []
    assert misplaced_gpios(rewired(NODE, "U1", {"15": "CARD_MISO", "16": "CARD_MOSI"})) == ["CARD_MOSI", "CARD_MISO"]


def test_the_hall_switches_are_as_far_apart_as_calculated():
    assert math.dist(*(READ["pickup"].footprints[switch].at for switch in ("U5", "U6"))) == pytest.approx(PITCH_MM)


@pytest.mark.parametrize("name", BOARDS)
def test_the_order_is_of_this_board(name):
    folder = order_folder(name)
    with zipfile.ZipFile(folder / "gerbers.zip") as archive:
        assert archive.comment.decode() == boards.digest(name), STALE
    assert (folder / "parts.csv").read_text() == lists.parts_list(name), STALE
    assert (folder / "placement.csv").read_text() == lists.placement(name, READ[name]), STALE
    layers = re.findall(r"TF\.FileFunction,Copper,L(\d)", plotted(name, ""))
    assert sorted(map(int, layers)) == list(range(1, len(READ[name].layers) + 1))


@pytest.mark.parametrize("name", BOARDS)
def test_the_drill_files_have_every_hole_in_its_place(name):
    board = READ[name]
    holes = [item.at for item in (*board.pads, *board.vias) if item.drill_mm]
    drilled = [
        (float(x), board.size_mm[1] - float(y)) for x, y in re.findall(r"^X(\S+)Y(\S+)", plotted(name, ".drl"), re.M)
    ]
    assert len(drilled) == len(holes)
    assert max(min(math.dist(hole, each) for each in drilled) for hole in holes) < 0.002


@pytest.mark.parametrize("name", BOARDS)
def test_each_part_is_placed_amid_its_pads_in_the_gerber(name):
    """KiCad labels each pad that it plots, so this checks the list's origin and axes against KiCad's own."""
    labelled = (piece.partition(",") for piece in plotted(name, ".gtl").split("%TO.P,")[1:])
    found = [
        (reference, *at)
        for reference, _, rest in labelled
        for at in re.findall(r"X(-?\d+)Y(-?\d+)D03", rest.partition("%TD*%")[0])
    ]
    rows = list(csv.DictReader((order_folder(name) / "placement.csv").read_text().splitlines()))
    listed = csv.DictReader((order_folder(name) / "parts.csv").read_text().splitlines())
    assert [row["Designator"] for row in rows] == [each for row in listed for each in row["Designator"].split(",")]
    for row in rows:
        pads = [(1e-6 * int(x), 1e-6 * int(y)) for reference, x, y in found if reference == row["Designator"]]
        middle = [(min(axis) + max(axis)) / 2 for axis in zip(*pads, strict=True)]
        allowed_mm = 0.6 if row["Designator"] == "J7" else 0.01  # the card socket's pads are not even about its body
        assert math.dist(middle, [float(row[key].removesuffix("mm")) for key in ("Mid X", "Mid Y")]) < allowed_mm


@pytest.mark.parametrize("report", ["", "** Found 1 DRC violations **\n** Found 0 unconnected pads **\n"])
def test_a_report_that_cannot_be_read_does_not_pass(report):
    with pytest.raises(RuntimeError, match="expected form"):
        kicad.violations(report)
