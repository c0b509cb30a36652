import re

import pytest

from shaftline.cli.commands import COMMANDS, GROUPS
from shaftline.ship.file import load_ship


def test_help_groups_every_command_on_a_line_of_its_own(shaftline):
    text = shaftline("--help").out
    assert all(f"{title}:" in text for title in GROUPS)
    assert all(re.search(rf"(?m)^  {name} +{re.escape(each.summary)}$", text) for name, each in COMMANDS.items())


@pytest.mark.parametrize("name", COMMANDS)
def test_no_line_of_a_commands_help_is_cut_off(shaftline, name):
    outcome = shaftline(name, "--help")
    assert outcome.code == 0 and f"shaftline {name}" in outcome.out
    assert "..." not in outcome.out.partition("Commands:")[2]


def test_a_mistyped_command_is_guessed(shaftline):
    assert "Did you mean 'analyze'?" in shaftline.error("analyse")


def test_every_example_is_listed_and_can_be_copied_out_once(shaftline, examples, tmp_path):
    for example in shaftline.json("examples")["examples"]:
        assert load_ship(tmp_path / shaftline.json("examples", example["name"], "--out", tmp_path)["files"][0])
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in examples.iterdir()}
    assert "--force" in shaftline.error("examples", "tanker", "--out", tmp_path)
    assert "Did you mean tanker?" in shaftline.error("examples", "tankr")
