import re

import pytest

from shaftline.ship.file import load_ship, parse_ship
from shaftline.ship.template import template_text


def test_the_ship_file_works_as_it_is_and_is_not_replaced(shaftline, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "Replace each" in shaftline("init").out
    assert shaftline.json("criteria", "--ship", "ship.toml", "--rpm", 10)["rows"][0]["low_cycle_limit_mpa"] > 100
    assert (
        shaftline("simulate", "--ship", "ship.toml", "--scenario", "steady", "--duration", 1, "--out", "a.shaft").code
        == 0
    )
    assert shaftline.json("analyze", "a.shaft")["ship"].startswith("EXAMPLE")
    assert "--force" in shaftline.error("init")
    assert shaftline.json("init", "--out", "ship.toml", "--force")["out"] == "ship.toml"


def test_every_commented_key_is_a_real_one():
    text, keys = re.subn(r"(?m)^# (\w+ = )", r"\1", template_text())
    assert keys > 15
    assert parse_ship(text, "template").ship.fatigue.notch_radius_mm == 100


@pytest.mark.parametrize(("name", "encoding"), [("한바다 3호", "cp949"), ("Sjøvær", "cp1252")])
def test_a_name_survives_notepads_ansi(tmp_path, name, encoding):
    text = template_text().replace("EXAMPLE: replace these values", name)
    (tmp_path / "ship.toml").write_text(text, encoding=encoding)
    assert load_ship(tmp_path / "ship.toml").ship.ship.name == name


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp949"])
def test_it_opens_after_notepad_has_saved_it(shaftline, tmp_path, encoding):
    path = tmp_path / "ship.toml"
    shaftline("init", path)
    before = shaftline.json("criteria", "--ship", path)
    path.write_bytes(f"# 시운전\n{path.read_text(encoding='utf-8')}".replace("\n", "\r\n").encode(encoding))
    assert shaftline.json("criteria", "--ship", path) == before
