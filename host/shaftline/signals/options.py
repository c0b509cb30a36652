"""The options that choose an input's columns, span and treatment, declared once for every command that reads one."""

import functools
import inspect
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..base import options
from ..base.key_file import KEY_VARIABLE, read_key

if TYPE_CHECKING:
    from .source import Selection


def _column(name: str, what: str) -> object:
    return Annotated[str | None, typer.Option(f"--{name}", metavar="COLUMN[:UNIT]", help=what)]


_OPTIONS = {
    "time": _column("time", "The time column: a name, or a number from 1."),
    "rate_hz": Annotated[
        float | None, typer.Option("--rate", metavar="HZ", help="Samples a second, in place of a time column.")
    ],
    "speed": _column("speed", "The shaft speed column."),
    "angle": _column("angle", "A cumulative shaft angle, in place of speed."),
    "pulses": Annotated[
        str | None,
        typer.Option("--pulses", metavar="COLUMN[:PER_TURN]", help="A tacho's raw signal, in place of speed."),
    ],
    "direction": Annotated[
        str | None,
        typer.Option(
            "--direction", metavar="COLUMN", help="Beside --pulses: a second pickup, or a level that is high ahead."
        ),
    ],
    "torque": _column(
        "torque", 'The torque column, or a recording\'s torque channel. For volts, give a factor: "CH1:100 kNm".'
    ),
    "stress": _column("stress", "A shear stress column, in place of torque."),
    "strain": _column("strain", "One gauge's strain, in place of torque."),
    "bridge": _column("bridge", "A bridge's output, in place of torque."),
    "power": _column("power", "The shaft's power, in place of torque."),
    "pitch": Annotated[
        str | None, typer.Option("--pitch", metavar="COLUMN", help="A controllable propeller's pitch, positive ahead.")
    ],
    "zero_span": Annotated[
        str | None, typer.Option("--zero-span", metavar="START:END", help="Take the zero from these seconds at rest.")
    ],
    "start": Annotated[
        str | None,
        typer.Option("--from", metavar="S|MARK", help="Start at these seconds from the input's start, or at a mark."),
    ],
    "end": Annotated[
        str | None, typer.Option("--to", metavar="S|MARK", help="Stop before these seconds, or at a mark.")
    ],
    "despike": Annotated[bool, typer.Option("--despike", help="Remove lone spikes. The result says so.")],
    "lowpass_hz": Annotated[
        float | None, typer.Option("--lowpass", metavar="HZ", help="Filter out what is faster. The result says so.")
    ],
    "encoding": options.Encoding,
    "decimal": options.Decimal,
    "date_order": Annotated[
        str | None, typer.Option("--date-order", metavar="dmy|mdy|ymd", help="How to read a date such as 01/02/2024.")
    ],
    "sheet": options.Sheet,
    "where": Annotated[
        list[str] | None, typer.Option("--where", metavar="COLUMN=VALUE", help="Only these rows. It may be repeated.")
    ],
    "key_file": Annotated[
        Path | None, typer.Option("--key-file", metavar="FILE", help="The node's key, for a log from its card.")
    ],
}
_READING = ("encoding", "decimal", "date_order", "sheet")
LOADS = ("torque", "stress", "strain", "bridge", "power", "pitch")
SPEEDS = ("speed", "angle", "pulses", "direction")
SPAN = ("start", "end")
TREATMENTS = ("despike", "lowpass_hz")


def with_selection(without: Sequence[str] = ()) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Puts the options in the place of a command's `selection` argument, and hands it their values."""
    added = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=False if name == "despike" else None, annotation=annotation
        )
        for name, annotation in _OPTIONS.items()
        if name not in without
    ]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**given: Any) -> None:
            selection = _selection({option.name: given.pop(option.name) for option in added})
            command(**given, selection=selection)

        declared = inspect.signature(command).parameters.values()
        parameters = [one for own in declared for one in (added if own.name == "selection" else [own])]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def _selection(given: dict[str, Any]) -> "Selection":
    from ..formats.table import Reading
    from .source import Selection

    if key_file := given.pop("key_file"):
        read_key(key_file)
        os.environ[KEY_VARIABLE] = str(key_file.resolve())  # so that the fleet's workers have it too
    reading = Reading(**{name: given.pop(name) for name in _READING}, where=tuple(given.pop("where") or ()))
    zero_span_s = options.parse_span("--zero-span", given.pop("zero_span", None))
    return Selection(**given, zero_span_s=zero_span_s, reading=reading)
