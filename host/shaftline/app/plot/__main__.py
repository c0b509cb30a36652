"""The process that reads a file for the app's plot. It takes the options of `info`, and prints one JSON object."""

import sys
from typing import Annotated

import typer

from ...base import options
from ...base.errors import InputError
from ...report import terminal
from ...signals.options import with_selection
from ...signals.source import Selection
from .reading import plot_of


@with_selection()
def plot(
    input_path: options.Input,
    ship: options.OptionalShip = None,
    channel: Annotated[str | None, typer.Option()] = None,
    *,
    selection: Selection,
) -> None:
    with terminal.progress_bar("Reading") as on_progress:
        terminal.print_json(plot_of(input_path, ship, selection, channel, on_progress))


if __name__ == "__main__":
    program = options.new_app("")
    program.command()(plot)
    try:
        program(sys.argv[1:])
    except (InputError, OSError) as error:
        sys.exit(f"error: {error}")
