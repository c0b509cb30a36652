"""The `shaftline` command: its subcommands, and its exit codes."""

import glob
import io
import os
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ..base.errors import InputError, NodeError, nearest
from ..base.memory import collect_seldom, reuse_freed_memory
from ..base.options import new_app
from ..base.progress import on_compiling
from ..report.terminal import printable, tell
from ..version import __version__
from .commands import COMMANDS, GROUPS


class _CommandList(TyperGroup):
    def list_commands(self, _context: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, context: Any, name: str) -> Any:
        if name not in COMMANDS:
            close = nearest(name, COMMANDS)
            context.fail(f"No such command {name!r}." + f" Did you mean {close!r}?" * bool(close))
        module, _, attribute = COMMANDS[name].target.partition(":")
        target, holder = getattr(import_module(f"shaftline.{module}"), attribute), new_app("")
        if isinstance(target, typer.Typer):
            holder.add_typer(target, name=name)
        else:
            holder.command(name)(target)
        return typer.main.get_group(holder).commands[name]

    def format_commands(self, _context: Any, formatter: Any) -> None:
        width = max(map(len, COMMANDS))
        for title, commands in GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(command.name.ljust(width), command.summary) for command in commands])


app = new_app("Strain telemetry and fatigue analysis for propeller shafts. Start with `shaftline demo`.")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"shaftline {__version__}")
        raise typer.Exit


@app.callback(cls=_CommandList)
def _options(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def expand_wildcards(words: list[str]) -> list[str]:
    """As a shell would, since Windows has none that does. But brackets are part of a name: `trial[1].csv`."""
    expanded = []
    for word in words:
        name = os.path.expanduser(os.path.expandvars(word))  # noqa: PTH111
        is_pattern = "*" in name or "?" in name
        found = glob.glob(name.replace("[", "[[]"), recursive=True) if is_pattern else []  # noqa: PTH207
        expanded += sorted(found) or [name]
    return expanded


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        collect_seldom()
        reuse_freed_memory()
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and its threads spin while idle
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # looking for them reads every package's folder
        on_compiling.append(lambda: tell("Compiling for this computer. Only a first run waits for this."))
        arguments = expand_wildcards(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some symbols
    try:
        app(arguments, prog_name="shaftline")
    except (InputError, NodeError) as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        sys.exit(3 if isinstance(error, NodeError) else 2)
    except OSError as error:
        print(f"error: {error.filename or 'a file'}: {error.strerror}. Check the disk and the file.", file=sys.stderr)
        sys.exit(2)
