"""The example ships that come with the package."""

import re
from pathlib import Path

from ..base.errors import InputError, nearest

EXAMPLES = Path(__file__).parent.parent / "examples"
_DATA_FILES = {"vlcc-line": ["vlcc-jack.csv"]}


def example_ships() -> dict[str, str]:
    """Each name, with the first sentence of its file."""
    return {
        path.stem: re.split(r"(?<!al)\.\s", path.read_text(encoding="utf-8").removeprefix("# "))[0] + "."
        for path in sorted(EXAMPLES.glob("*.toml"), key=lambda path: path.stem)
    }


def example_files(name: str) -> list[Path]:
    """The ship file comes first."""
    name, known = name.removesuffix(".toml"), example_ships()
    if name not in known:
        guess = f"Did you mean {close}? " if (close := nearest(name, known)) else ""
        raise InputError(f"There is no example named {name[:60]!r}. {guess}The examples are: {', '.join(known)}.")
    return [EXAMPLES / file for file in (f"{name}.toml", *_DATA_FILES.get(name, ()))]
