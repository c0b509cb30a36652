"""KiCad's design rule check, and the order that is made with it."""

import re
import shutil
import zipfile

import pytest

from hardware.design.netlist import BOARDS
from hardware.layout import board as boards
from hardware.layout import kicad, order


@pytest.fixture
def plant(tmp_path, monkeypatch):
    """Edits a copy of a board, which then stands for the real one."""
    monkeypatch.setattr(boards, "FOLDER", shutil.copytree(boards.FOLDER, tmp_path / "boards"))

    def edit(name, pattern, replacement):
        path = boards.path_of(name)
        text, count = re.subn(pattern, replacement, path.read_text(encoding="utf-8"))
        assert count
        path.write_text(text, encoding="utf-8")
        return path

    return edit


@pytest.mark.parametrize("name", BOARDS)
def test_no_error_and_nothing_unconnected(name):
    assert [each.text for each in kicad.check(boards.path_of(name)) if each.is_error] == []


@pytest.mark.parametrize(
    ("pattern", "replacement", "kinds"),
    [
        (r"(\(segment[^w]*\(width) [\d.]+", r"\1 0.14", {"track_width"}),
        (r"(\(segment[^w]*\(width) [\d.]+", r"\1 3", {"clearance", "shorting_items"}),
        (r'(\(segment[^"]*)"F.Cu"', r'\1"B.Cu"', {"unconnected_items"}),
        (r"(\(via\s[^d]*\(drill) [\d.]+", r"\1 0.25", {"drill_out_of_range"}),
    ],
)
def test_a_planted_fault_is_an_error(plant, pattern, replacement, kinds):
    assert kinds & {each.kind for each in kicad.check(plant("pickup", pattern, replacement)) if each.is_error}


def test_a_planted_fault_in_an_inner_layer_is_an_error(plant):
    """The excitation's spokes, widened into the ground around them."""
    planted = plant("node", r'\(width 1\)(\s*\(layer "In2.Cu"\))', r"(width 1.4)\1")
    assert "clearance" in {each.kind for each in kicad.check(planted) if each.is_error}


def test_an_order_can_be_made_again(tmp_path):
    made, kept = order.write("pickup", tmp_path), boards.FOLDER.parent / "order"
    assert {path.name for path in made.iterdir()} == {path.name for path in (kept / made.name).iterdir()}
    with zipfile.ZipFile(made / "gerbers.zip") as archive:
        endings = {name.rpartition(".")[2] for name in archive.namelist()}
    assert endings >= {"gtl", "gbl", "gts", "gbs", "gto", "gbo", "gtp", "gm1", "drl"}


def test_a_faulty_board_gives_no_order(plant, tmp_path):
    plant("pickup", r"(\(segment[^w]*\(width) [\d.]+", r"\1 0.1")
    with pytest.raises(ValueError, match="not fit to order"):
        order.write("pickup", tmp_path / "order")
    assert not (tmp_path / "order").exists()
