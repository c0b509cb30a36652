"""The commented ship file that `init` writes."""

import textwrap

from .catalogue import KeyEntry, as_toml, ship_tables
from .section import Section

_OPENING = """\
# A shaftline ship file. The values are an example's: REPLACE EACH WITH YOUR SHIP'S.
#
# A key's name ends in its unit. Write numbers with a point for decimals, and text in straight "quotes".
# What follows a # is a comment. To use a key that is commented out, delete the # before it.
# A command asks only for the keys that it needs, and lists the defaults that it used.
# To check this file:  shaftline criteria --ship ship.toml
"""
_COMMENT_COLUMN, _WIDTH = 32, 120


def template_text() -> str:
    lines = [_OPENING]
    for table in ship_tables():
        if keys := [key for key in table.keys if key.template]:
            lines += [_commented(table.heading, table.help), *map(_line, keys), ""]
    return "\n".join(lines)


def example_values(section: Section) -> dict[str, object]:
    """What the template sets in a table of this kind. It is far quicker than reading the template."""
    notes = {name: field.json_schema_extra for name, field in type(section).model_fields.items()}
    return {
        name: note.get("example", note.get("usual"))
        for name, note in notes.items()
        if isinstance(note, dict) and note.get("template") not in (None, "comment")
    }


def _line(key: KeyEntry) -> str:
    value = key.default if key.example is None else key.example
    assert value is not None, f"{key.name} needs an example or a default"
    note = key.help + (f": {key.allowed}" if key.choices else "")
    note += f"; otherwise {key.otherwise}" if key.otherwise and key.template == "comment" else ""
    return _commented(f"{'# ' * (key.template == 'comment')}{key.name} = {as_toml(value)}", note)


def _commented(text: str, comment: str) -> str:
    lead = f"{text} ".ljust(_COMMENT_COLUMN)
    parts = textwrap.wrap(comment, _WIDTH - len(lead) - 2, break_on_hyphens=False)
    return lead + f"\n{' ' * _COMMENT_COLUMN}".join(f"# {part}" for part in parts)
