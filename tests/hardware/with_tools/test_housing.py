"""All fits the housing, which is closed, printable, and no heavier than its strength was calculated for."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from hardware.__main__ import FOLDER, main
from hardware.design import pickup
from hardware.housing import contents, sizes, solids, strength
from hardware.layout import board as boards

NODE, PICKUP = boards.read("node"), boards.read("pickup")
DIAMETERS_MM = (100, 122, 440, 1000)  # the saddle is heaviest at 122
FITTINGS_KG = 0.08  # glands, switch and screws


def corners_in(path):
    records = np.frombuffer(path.read_bytes(), dtype=[("values", "<f4", (4, 3)), ("spare", "<u2")], offset=84)
    return records["values"][:, 1:].astype(float)


@pytest.fixture(scope="module")
def things():
    return contents.everything(440, NODE)


@pytest.mark.parametrize("diameter_mm", DIAMETERS_MM)
def test_nothing_clashes_and_the_masses_are_within_those_calculated(diameter_mm):
    things = contents.everything(diameter_mm, NODE)
    assert contents.clashes(things | {"shaft": solids.shaft(diameter_mm, (-100, 200))}) == []
    body_kg, lid_kg = (things[name].volume() * strength.PLASTIC_KG_PER_MM3 for name in ("body", "lid"))
    masses_kg = (body_kg, lid_kg, strength.CELL_KG, strength.BOARD_KG, FITTINGS_KG)
    heights_mm = [contents.centre_height_mm(things[name]) for name in ("body", "lid", "cell", "board", "gland 1")]
    assert lid_kg < strength.LID_KG
    assert sum(masses_kg) < strength.NODE_KG
    assert np.average(heights_mm, weights=masses_kg) < strength.CENTRE_MM
    assert solids.head(diameter_mm, PICKUP).volume() * strength.PLASTIC_KG_PER_MM3 + 0.01 < strength.HEAD_KG


def test_the_board_and_cell_are_inside_and_held(things):
    for name in ("board", "cell"):
        assert (things[name] - solids.inside()).volume() < 0.01
    assert (contents.laminate(NODE).translate((0, 0, -0.2)) ^ things["body"]).volume() > 6 * 0.2 * 20  # on six posts
    for shift_mm, holder in (((0, 0, 1.5), "lid"), ((0, 0, -0.5), "body"), ((0, 1, 0), "body"), ((1.5, 0, 0), "body")):
        assert (things["cell"].translate(shift_mm) ^ things[holder]).volume() > 1


@pytest.mark.parametrize(
    ("name", "value", "clash"),
    [
        ("CELL_DIAMETER", 21.0, ("body", "cell")),
        ("RIM", 29.0, ("lid", "board")),
        ("GLAND_Z", 18.0, ("gland 1", "band 1")),
        ("CELL_X", -12.0, ("cell", "cables")),
    ],
)
def test_a_planted_misfit_is_found(things, monkeypatch, name, value, clash):
    monkeypatch.setattr(sizes, name, value)
    planted = contents.everything(440, NODE) | {"body": things["body"]}
    assert contents.clashes({each: planted[each] for each in clash}) == [clash]


def test_a_board_with_a_moved_socket_does_not_fit():
    socket = NODE.footprints["J6"]
    moved = replace(socket, courtyard=tuple((x + 5, y) for x, y in socket.courtyard))
    assert ("body", "board") in contents.clashes(
        contents.everything(440, replace(NODE, footprints=NODE.footprints | {"J6": moved}))
    )


def test_with_its_openings_stopped_the_box_is_closed(things):
    """The air inside is then a piece apart from the air outside."""
    aft, forward = (sizes.AFT - sizes.WALL, sizes.AFT), (sizes.FORWARD, sizes.FORWARD + sizes.SWITCH_PANEL)
    stops = [solids.rod(aft, y, sizes.GLAND_Z, 14) for y in sizes.GLAND_Y]
    stops += [solids.rod(forward, sizes.SWITCH_Y, sizes.SWITCH_Z, 8), things["lid"].translate((0, 0, -0.01))]

    def is_closed(stops):
        air = solids.block((-99, 199), (-99, 99), (-99, 99)) - things["body"] - solids.together(stops)
        return any(1e5 < piece.volume() < 1e6 for piece in air.decompose())

    assert is_closed(stops)
    assert not is_closed(stops[1:])


def test_the_lid_cannot_be_screwed_on_backwards():
    turned_x = sorted(sizes.AFT + sizes.FORWARD - x for x in sizes.SCREW_X)
    assert max(abs(np.subtract(turned_x, sizes.SCREW_X))) > sizes.SCREW_HOLE


def test_the_groove_has_room_for_the_cord_and_no_screw_breaks_into_it():
    assert 0.7 < np.pi / 4 * sizes.CORD**2 / (sizes.GROOVE_WIDTH * sizes.GROOVE_DEPTH) < 0.9
    holes = solids.together(solids.post(at, sizes.SCREW_HOLE + 2, (0, 50)) for at in solids.screws())
    assert (holes ^ solids.groove()).is_empty()


@pytest.mark.parametrize("diameter_mm", DIAMETERS_MM)
def test_the_pickup_board_fits_its_block(diameter_mm):
    (width, length), z = PICKUP.size_mm, sizes.HEAD_BOARD_Z
    leads = [pad for pad in PICKUP.pads if pad.drill_mm and not pad.reference.startswith("H")]
    under = [solids.post(solids.from_head_board(pad.at, PICKUP), max(pad.size), (z - 2.5, z)) for pad in leads]
    things = {
        "block": solids.head(diameter_mm, PICKUP),
        "board": solids.together([solids.block((0, length), (-width / 2, width / 2), (z, z + 3)), *under]),
        "band": contents.band(diameter_mm, solids.head_track(), sizes.HEAD_HALF_WIDTH),
    }
    assert contents.clashes(things) == []
    assert sizes.RUBBER + z + sizes.BOARD_THICKNESS + 1 == pytest.approx(pickup.SWITCH_HEIGHT_MM)


def test_the_shipped_files_are_current_and_watertight(tmp_path):
    main(["housing", "--out", str(tmp_path)])
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in (FOLDER / "print").iterdir()}
    for path in (FOLDER / "print").iterdir():
        shipped, fresh = corners_in(path), corners_in(tmp_path / path.name)
        assert np.linalg.det(shipped).sum() == pytest.approx(np.linalg.det(fresh).sum(), rel=1e-4), path.name
        edges = Counter((tuple(each[n - 1]), tuple(each[n])) for each in shipped for n in range(3))
        assert all(count == 1 and edges[end, start] == 1 for (start, end), count in edges.items()), path.name


@pytest.mark.parametrize("diameter_mm", DIAMETERS_MM)
def test_each_part_is_one_piece_that_sits_on_its_shaft(diameter_mm):
    for part in (solids.body(diameter_mm, NODE), solids.head(diameter_mm, PICKUP)):
        assert len(part.decompose()) == 1
        touching = part ^ solids.shaft(diameter_mm, (-100, 200)).translate((0, 0, 0.1))
        assert touching.bounding_box()[4] > 0.95 * min(sizes.saddle_half_width(diameter_mm), part.bounding_box()[4] - 2)
