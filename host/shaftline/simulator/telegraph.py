"""The engine telegraph of a rehearsal: a one-word file in its folder, which any program can ring."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from ..base.errors import InputError

TELEGRAPH_FILE = "shaftline-telegraph.txt"
_AT_REST_FILE = ".shaftline-at-rest"
ORDERS = ("ahead", "stop", "crash-astern")


def ring(folder: Path, order: str) -> None:
    if order not in ORDERS:
        raise InputError(f"{order[:40]!r} is not on the telegraph. Choose one of: {', '.join(ORDERS)}.")
    try:
        (folder / TELEGRAPH_FILE).write_text(order, encoding="ascii")
    except OSError as error:
        raise InputError(f"{folder / TELEGRAPH_FILE}: cannot be written ({error.strerror}). Ring again.") from None


def rung(folder: Path) -> str | None:
    """None if there is no telegraph, or it is being rung."""
    try:
        order = (folder / TELEGRAPH_FILE).read_text(encoding="ascii", errors="replace").strip()
    except OSError:
        return None
    return order if order in ORDERS else None


def answer(folder: Path, is_at_rest: bool) -> None:
    with suppress(OSError):  # it is answered again in a moment
        if is_at_rest and not lies_at_rest(folder):
            (folder / _AT_REST_FILE).touch()
        elif not is_at_rest:
            (folder / _AT_REST_FILE).unlink(missing_ok=True)


def lies_at_rest(folder: Path) -> bool:
    return (folder / _AT_REST_FILE).exists()


def orders_from(folder: Path, on_change: Callable[[str], None]) -> Iterator[str]:
    """The order that stands, whenever it is asked for."""
    standing = "stop"
    while True:
        if (order := rung(folder) or standing) != standing:
            on_change(standing := order)
        yield standing
