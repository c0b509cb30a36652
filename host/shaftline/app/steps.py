"""What a page may ask for: one of these commands, with these options, on files of its trial."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.files import file_stamp
from ..node import remembered_nodes
from ..recording.reader import Recording
from ..signals.source import COLUMN_OPTIONS
from .folder import Folder, Trial, free_name
from .jobs import Job, as_typed

_ON_A_RECORDING = ("calibrate zero", "calibrate turns", "calibrate shunt", "record")
_AT_A_NODE = (*_ON_A_RECORDING, "selftest", "flash", "download")
_ON_A_LEDGER = ("life add", "life show")
_COMMANDS = (
    *(*_AT_A_NODE, *_ON_A_LEDGER, "remember", "rehearse", "plot", "analyze", "export", "pdf", "recover", "criteria"),
    *("torsion", "align solve", "align optimise", "align measure", "align jack", "blade", "fit", "fit investigate"),
    *("ice check", "ice respond", "ice measure"),
)
_FILES_READ = ("ship", "key-file", "ship-speed", "moments")
_FILES_WRITTEN = ("report", "out")
_FLAGS = ("resume", "despike", "sweep", "no-wifi", "erase-data")
_TEXTS = (
    *(*COLUMN_OPTIONS, "rate", "from", "to", "zero-span", "lowpass", "encoding", "decimal", "date-order", "sheet"),
    *("where", "channel", "what", "node", "node-number", "pickup-wait", "duration", "nmea", "gain", "port"),
)
_MAX_TEXT_CHARACTERS = 500
_starting = threading.Lock()


def _file_word(trial: Trial, name: object) -> str:
    """Never to be read as an option, nor, on Windows, as a variable or a home folder."""
    word = trial.file(name).name
    return f"./{word}" if word[0] in "-~%$" else word


def _text_word(value: object) -> str:
    word = str(value)
    if not isinstance(value, str | int | float) or len(word) > _MAX_TEXT_CHARACTERS or not word.isprintable():
        raise InputError(f"A value is one line of at most {_MAX_TEXT_CHARACTERS} characters. Shorten it.")
    return word


def _option_words(trial: Trial, command: str, options: Mapping[str, object]) -> Iterator[str]:
    for name, value in options.items():
        if value is None or value is False or value == "":
            continue
        if name in _FLAGS or (name, command) == ("force", "flash"):
            yield f"--{name}"
        elif name in _FILES_WRITTEN and command not in _ON_A_RECORDING:
            yield from (f"--{name}", _file_word(trial, free_name(trial.path, trial.file(value).name)))
        elif name in (*_FILES_READ, *_FILES_WRITTEN):
            yield from (f"--{name}", _file_word(trial, value))
        elif name in _TEXTS and (name != "port" or value in serial_ports()):
            yield from (f"--{name}", _text_word(value))
        else:
            raise InputError(f"The app does not pass --{name[:40]} {value!r:.40} to a command.")


def _words(trial: Trial, command: object, files: object, options: object) -> list[str]:
    if command not in _COMMANDS or not isinstance(files, list) or not isinstance(options, dict):
        raise InputError("The app does not run that command.")
    named = [_file_word(trial, name) for name in files]
    if command == "rehearse":
        named = ["."]
    elif command in _ON_A_LEDGER and files:
        named[0] = "../" * bool(trial.name) + _file_word(Trial(trial.root, ""), files[0])
    return [*str(command).split(), *named, *_option_words(trial, str(command), options)]


def serial_ports() -> dict[str, str]:
    from serial.tools import list_ports

    return {port.device: port.description for port in list_ports.comports()}


def _urls(trial: Trial) -> set[str]:
    with suppress(InputError):
        return {node.url for node in remembered_nodes(trial.path).values()}
    return set()


def _check_nodes_are_free(folder: Folder, trial: Trial) -> None:
    """A node serves one program at a time, and a self-test would switch it away from the bridge."""
    for other in folder.trials():
        if other == trial or _urls(other) & _urls(trial):
            for job in Job.all_of(other):
                if job.note.get("name") in _AT_A_NODE and job.is_running:
                    where = f" in {other.name or 'this folder'!r}" * (other != trial)
                    raise InputError(f"The node is busy with `{job.note['name']}`{where}. Let that end first.")


def command_of(trial: Trial, asked: dict[str, Any]) -> str:
    return as_typed(_words(trial, asked.get("command"), asked.get("files", []), asked.get("options", {})))


def start_step(folder: Folder, trial: Trial, asked: dict[str, Any]) -> Job:
    command, job = asked.get("command"), Job(trial, asked.get("slot"))
    words = _words(trial, command, asked.get("files", []), asked.get("options", {}))
    written = [words[place + 1] for place, word in enumerate(words[:-1]) if word[2:] in _FILES_WRITTEN]
    noted = {"name": command, "asked": asked, "command": as_typed(words), "writes": written}
    with _starting:
        if command in _AT_A_NODE:
            _check_nodes_are_free(folder, trial)
        if command in (*_ON_A_RECORDING, "selftest"):
            trial.keep_run(trial.run)
        if job.is_running and job.note["name"] == "record":
            raise InputError("That is a recording. Stop it first.")
        job.cancel()
        if command == "plot":  # no command draws, but `info` reads the file as this does
            job.start("shaftline.app.plot", words[1:], **noted | {"command": as_typed(_as_info(words))})
        else:
            stopping = ["--no-open", "--stop-file", str(job.stop_file)] * (command == "record")
            job.start("shaftline", [*words, *stopping, "--json"], **noted)
    return job


def _as_info(words: list[str]) -> list[str]:
    place = words.index("--channel") if "--channel" in words else len(words)
    return ["info", *words[1:place], *words[place + 2 :]]


def stop_step(job: Job) -> None:
    """A recorder is only ever asked, so that its last frames come in."""
    if job.note.get("name") != "record":
        job.cancel()
    elif job.is_running:
        job.ask_to_stop()


def has_samples(trial: Trial) -> bool:
    """Whether the checklist's recording has begun, by a button or by a command."""
    path = trial.file(trial.run)
    return recording_job(trial).is_running or _holds_samples(path, file_stamp(path))


@lru_cache(maxsize=16)
def _holds_samples(path: Path, _stamp: str) -> bool:
    with suppress(InputError), Recording(path):
        return True
    return False


def recording_job(trial: Trial) -> Job:
    return Job(trial, f"{trial.run}.record")
