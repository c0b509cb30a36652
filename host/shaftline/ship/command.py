"""`shaftline init` and `shaftline examples`."""

from pathlib import Path
from typing import Annotated

import typer

from ..base import options
from ..base.errors import InputError
from ..base.files import check_output, make_folder, whole_file
from ..report import terminal
from .examples import example_files, example_ships


def init(
    path: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Where to write; ship.toml if left out.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The same, as the other commands name it.")] = None,
    force: options.Force = False,
    as_json: options.AsJson = False,
) -> None:
    """Write a commented ship file to start from."""
    from .template import template_text

    if path and out:
        raise InputError("FILE and --out both name the ship file. Give one of them.")
    path = path or out or Path("ship.toml")
    check_output(path, force=force)
    with whole_file(path) as draft:
        draft.write_text(template_text(), encoding="utf-8")
    warning = "Its values are an example's. Replace each with your ship's before you trust a result."
    if as_json:
        terminal.print_json({"out": str(path), "defaults": {}, "warnings": [warning]})
    else:
        terminal.say(f"Wrote {path}. {warning}")


def examples(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The one to copy out.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to put its files.")] = Path(),
    force: options.Force = False,
    as_json: options.AsJson = False,
) -> None:
    """List the example ships, or copy one out with its data files."""
    if name is None:
        _list_examples(as_json=as_json)
        return
    copies = {out / source.name: source for source in example_files(name)}
    make_folder(out)
    for copy in copies:
        check_output(copy, force=force)
    for copy, source in copies.items():
        with whole_file(copy) as draft:
            draft.write_bytes(source.read_bytes())
    if as_json:
        terminal.print_json({"files": list(map(str, copies))})
    else:
        terminal.say(f"Wrote {' and '.join(map(str, copies))}.")


def _list_examples(*, as_json: bool) -> None:
    ships = example_ships()
    if as_json:
        terminal.print_json({"examples": [{"name": name, "about": about} for name, about in ships.items()]})
        return
    for name, about in ships.items():
        terminal.say(f"{name:{max(map(len, ships))}}  {about}")
    terminal.say("\nTo copy one here: shaftline examples NAME")
