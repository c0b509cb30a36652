import tomllib

import pytest

from shaftline.app.ship_form import declaration, edited_text, read_form, save_text
from shaftline.base.errors import InputError
from shaftline.ship.catalogue import ship_tables
from shaftline.ship.examples import EXAMPLES

SHIPS = sorted(EXAMPLES.glob("*.toml"))


def test_every_key_has_a_field_with_its_help():
    fields = {(table["path"], key["name"]): key for table in declaration() for key in table["keys"]}
    assert fields.keys() == {(table.path, key.name) for table in ship_tables()[1:] for key in table.keys}
    assert all(key["help"] and key["label"] for key in fields.values())
    assert [fields["shaft", "outer_diameter_mm"][part] for part in ("label", "unit")] == ["outer_diameter", "mm"]


def as_new(values):
    if isinstance(values, list):
        return list(map(as_new, values))
    return (
        {name: as_new(one) for name, one in values.items() if name != "_from"} if isinstance(values, dict) else values
    )


@pytest.mark.parametrize("path", SHIPS, ids=lambda path: path.stem)
def test_a_ship_is_saved_unchanged_and_can_be_typed_in_anew(path):
    form = read_form(path)
    assert edited_text(form["text"], form["values"]) == (form["text"], {})
    text, problems = edited_text("", as_new(form["values"]))
    assert not problems and tomllib.loads(text) | {"format_version": 1} == tomllib.loads(form["text"]) | {
        "format_version": 1
    }


def test_only_what_was_changed_changes_and_comments_stay(tmp_path):
    path = tmp_path / "ship.toml"
    path.write_text(
        "# From drawing 7\n[shaft]\nouter_diameter_mm = 440.0   # measured\nsteel = 'carbon'\n\n"
        "[[channel]]\nname = 'a' # fore\nmeasures = 'torque'\n\n[[channel]]\nname = 'b' # aft\nmeasures = 'thrust'\n"
        "[drivetrain]\nmass = [\n  { name = 'm', inertia_kg_m2 = 1, stiffness_knm_per_rad = 5 }, # engine\n]\n"
    )
    form = read_form(path)
    values = form["values"]
    values["shaft"] |= {"outer_diameter_mm": "441", "steel": ""}
    values["channel"] = [values["channel"][1], {"name": 'c"\\', "measures": "torque", "inverted": "true"}]
    values["drivetrain"]["mass"].append({"name": "p", "inertia_kg_m2": "2e0"})
    values["trial"] = {"date": "2024-03-01", "sea_state": "3"}
    text, problems = edited_text(form["text"], values)
    assert not problems and "# fore" not in text and "steel" not in text
    assert all(kept in text for kept in ("# From drawing 7", "= 441   # measured", "name = 'b' # aft", "# engine"))
    found = tomllib.loads(text)
    assert found["channel"][1] == {"name": 'c"\\', "measures": "torque", "inverted": True}
    assert found["drivetrain"]["mass"][1] == {"name": "p", "inertia_kg_m2": 2.0} and found["trial"]["sea_state"] == 3

    path.write_text("# changed by hand")
    with pytest.raises(InputError, match="changed elsewhere"):
        save_text(path, text, form["stamp"])


@pytest.mark.parametrize(
    ("values", "place", "words"),
    [
        ({"shaft": {"outer_diameter_mm": "1,440"}}, "shaft.outer_diameter_mm", "point for decimals"),
        ({"shaft": {"outer_diameter_mm": "nan"}}, "shaft.outer_diameter_mm", "not a number"),
        ({"shaft": {"outer_diameter_mm": "0.44"}}, "shaft.outer_diameter_mm", "Check its unit"),
        ({"vibration": {"barred_range_rpm": "48,5"}}, "vibration.barred_range_rpm", "two ways"),
        ({"channel": [{"name": "a"}]}, "channel[1].measures", "missing"),
    ],
)
def test_a_problem_names_its_field(values, place, words):
    assert words in edited_text("", values)[1][place]
