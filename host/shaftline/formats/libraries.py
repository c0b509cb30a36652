"""Other people's readers: loading one that is an extra, and passing on its failures and its warnings."""

import importlib.util
import logging
import re
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..base.errors import InputError

_MOST_NOTES = 20
_ABOUT_CODE = (DeprecationWarning, FutureWarning, ImportWarning, PendingDeprecationWarning, ResourceWarning)
# These say how a value would be displayed, and nothing of the value.
_ABOUT_LOOKS = re.compile(r"default style|extension is not supported|header or footer|Print area|'fmt' property")
_ONE_LISTENER = threading.RLock()  # Python has one list of warning filters for all threads


def install_advice(extra: str) -> str:
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f'Install its reader with: {python} -m pip install "shaftline[{extra}]"'


def check_installed(path: Path, kind: str, module: str, extra: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise InputError(f"{path}: this is {kind}. {install_advice(extra)}")


def load_extra(path: Path, kind: str, module: str, extra: str) -> Any:
    check_installed(path, kind, module, extra)
    try:
        return importlib.import_module(module)
    except (ImportError, NotImplementedError, OSError) as error:
        raise InputError(
            f"{path}: this is {kind}, whose reader does not run on this computer ({error}). Export it as CSV."
        ) from None


@contextmanager
def read_as(path: Path, kind: str) -> Iterator[None]:
    """Other makers' readers fail on a damaged file in every way there is."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: cannot be read as {kind} ({str(error)[:120] or type(error).__name__}). Check that it was "
            "copied whole, or save it again from the program that made it."
        ) from None


def pass_on(notes: list[str], message: object) -> None:
    note = f"The file's reader warns: {' '.join(str(message).split())[:300].rstrip('.')}."
    if note not in notes and len(notes) <= _MOST_NOTES and not _ABOUT_LOOKS.search(note):
        notes.append(note if len(notes) < _MOST_NOTES else "The file's reader has more warnings.")


class _Listener(logging.Handler):
    def __init__(self, notes: list[str]) -> None:
        super().__init__(logging.WARNING)
        self._notes = notes
        self.thread = threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self.thread:
            pass_on(self._notes, record.getMessage())


@contextmanager
def heeded(notes: list[str], logger_name: str | None = None) -> Iterator[None]:
    """Adds to `notes` what a library warns of, or logs, on this thread. Do not yield from within it."""
    listener, logger = _Listener(notes), logging.getLogger(logger_name or __name__)
    with _ONE_LISTENER, warnings.catch_warnings(action="always"):
        show = warnings.showwarning

        def hear(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
            if threading.get_ident() != listener.thread:
                show(message, category, *place, **more)
            elif not issubclass(category, _ABOUT_CODE):
                pass_on(notes, message)

        warnings.showwarning = hear
        handlers, level = logger.handlers, logger.level
        logger.handlers = [listener]
        logger.setLevel(logging.WARNING)
        try:
            yield
        finally:
            logger.handlers = handlers
            logger.setLevel(level)
