"""Errors that the user can cure. Each message names the place and the cure."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file or an option is wrong. The command exits with 2."""


class NodeError(Exception):
    """A node cannot be reached, or refuses the key. The command exits with 3."""


def nearest(word: str, choices: Iterable[str]) -> str | None:
    matches = difflib.get_close_matches(word.lower(), list(choices), n=1, cutoff=0.6)
    return matches[0] if matches else None
