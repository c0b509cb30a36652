"""Runs under either release: `driver.py options`, or `driver.py run` with command lines as JSON on standard input."""

import contextlib
import inspect
import io
import json
import sys

import typer

import shaftline
from shaftline.cli.main import app, main


def options(command, path=""):
    """Every command's arguments and options, and whether each is required."""
    found = {
        f"{path} {name}".strip(): parameter.required
        for parameter in command.params
        for name in [*parameter.opts, *parameter.secondary_opts]
    }
    if hasattr(command, "list_commands"):
        for name in command.list_commands(None):
            found |= options(command.get_command(None, name), f"{path} {name}")
    return found


def keywords():
    return {
        f"{function.__name__}({name})": parameter.default is parameter.empty
        for function in (shaftline.analyze, shaftline.count_cycles)
        for name, parameter in inspect.signature(function).parameters.items()
    }


def run(line):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main([*line.split(), "--json"])
    return json.loads(out.getvalue() or "null")


if __name__ == "__main__":
    if sys.argv[1] == "options":
        result = options(typer.main.get_command(app)) | keywords()
    else:
        result = {line: run(line) for line in json.load(sys.stdin)}
    print(json.dumps({"package": shaftline.__file__, "result": result}))
