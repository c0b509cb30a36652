import pytest

from shaftline.ship.file import load_ship


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("inner_diameter_mm = 0", "inner_diameter_mm = 500", ["line 20", "less than outer_diameter_mm"]),
        ("outer_diameter_mm", "outer_diamter_mm", ["line 19", "Did you mean outer_diameter_mm?"]),
        ("yield_strength_mpa = 420", "yield_strength_mpa = 700", ["line 22", "tensile_strength_mpa"]),
        ("outer_diameter_mm = 440", "outer_diameter_mm = 0.44", ["line 19", "unit"]),
        ("outer_diameter_mm = 440", 'outer_diameter_mm = "440 mm"', ["without quotes"]),
        ("outer_diameter_mm = 440", "outer_diameter_mm = nan", ["line 19"]),
        ("mcr_speed_rpm = 93.4", "mcr_speed_rpm = 93,4", ["line 9", "point for decimals"]),
        ("[[channel]]", "[channel]", ["double brackets"]),
        ("yield_strength_mpa = 420", "", ["needs shaft.yield_strength_mpa"]),
        ("[ship]", "format_version = 2\n[ship]", ["newer shaftline"]),
        ("[ship]", "a = " + "[" * 5000 + "\n[ship]", ["nested too deeply"]),
    ],
)
def test_a_wrong_ship_file_is_named_with_the_place_and_the_cure(shaftline, tanker, edited, old, new, expected):
    ship = edited(tanker, {old: new})
    message = shaftline.error("criteria", "--ship", ship)
    assert all(part in message for part in [str(ship), *expected]), message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_ship_file_saved_by_notepad(tanker, tmp_path, encoding):
    text = "# 20 °C\n" + tanker.read_text(encoding="utf-8")
    (tmp_path / "a.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_ship(tmp_path / "a.toml").ship == load_ship(tanker).ship


def test_defaults_are_listed(shaftline, tanker, edited):
    result = shaftline.json("criteria", "--ship", edited(tanker, {"high_cycle_safety = 1.6": ""}))
    assert result["defaults"] == {"fatigue.high_cycle_safety": 1.6}


@pytest.mark.parametrize(
    "typed",
    [
        {'"diesel"': '"DIESEL"'},
        {'"diesel"': "“Diesel ”"},
        {"outer_diameter_mm = 440": "outer_diameter_mm\u00a0=\u00a0440\u200b"},
        {"outer_diameter_mm = 440": "\u3000outer_diameter_mm ＝ ４４０"},
        {"cylinders = 6": "cylinders = 6.0"},
        {"[ship]": "```toml\n[ship]"},
    ],
)
def test_a_ship_file_as_people_type_it(tanker, edited, typed):
    assert load_ship(edited(tanker, typed)).ship == load_ship(tanker).ship


@pytest.mark.parametrize(
    ("value", "cure"),
    [
        ("440 mm", "number alone"),
        ("1 440", "nothing for thousands"),
        (".44", "0.5"),
        ("", "a value"),
        ("4.4e2³", "line 19"),
    ],
)
def test_a_mistyped_number_is_named_with_its_cure(shaftline, tanker, edited, value, cure):
    ship = edited(tanker, {"outer_diameter_mm = 440": f"outer_diameter_mm = {value}"})
    assert cure in shaftline.error("criteria", "--ship", ship)


def test_what_is_within_quotes_is_kept(tmp_path):
    name = "“Ａ” –\u00a0" + "x." * 20 + " = TRUE"
    (tmp_path / "a.toml").write_text(f'[ship]\nname = "{name}" # {"." * 50}\n', encoding="utf-8")
    assert load_ship(tmp_path / "a.toml").ship.ship.name == name


def test_code_page_932_is_read_or_named(shaftline, tmp_path):
    """The second byte of 表 and of ソ is a backslash."""
    path = tmp_path / "a.toml"
    path.write_bytes('[ship]\nname = "ソラ丸の表"\n'.encode("cp932"))
    assert load_ship(path).ship.ship.name == "ソラ丸の表"
    for name in ("表", "日本丸表"):
        path.write_bytes(f'[ship]\nname = "{name}"\n'.encode("cp932"))
        assert "not UTF-8" in shaftline.error("criteria", "--ship", path)


@pytest.mark.parametrize("line", ["{} = 1", "[{}]", "x = {{ {} = 1 }}"])
@pytest.mark.parametrize("part", ["a", '"="'])
def test_a_key_of_very_many_parts_is_refused(shaftline, tmp_path, line, part):
    (tmp_path / "a.toml").write_text(line.format(".".join([part] * 40_000)))
    assert "line 1: a key has over 16 parts" in shaftline.error("criteria", "--ship", tmp_path / "a.toml")
