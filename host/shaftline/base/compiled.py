"""The one place that says how inner loops are compiled."""

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.misc.appdirs import AppDirs

from .files import can_write_in
from .progress import on_compiling

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _event: object) -> None:
        while on_compiling:
            on_compiling.pop()()

    def on_end(self, _event: object) -> None:
        pass


event.register("numba:compile", _Announcer())


@functools.cache
def _has_cache() -> bool:
    """Chooses the folder. Left to itself, numba on Windows would try a read-only one for ever."""
    if not numba.config.CACHE_DIR and can_write_in(Path(__file__).with_name("__pycache__")):
        return True
    folders = filter(None, (numba.config.CACHE_DIR, AppDirs(appname="numba", appauthor=False).user_cache_dir))
    if folder := next((folder for folder in folders if can_write_in(Path(folder))), None):
        numba.config.CACHE_DIR = os.environ["NUMBA_CACHE_DIR"] = folder
    return bool(folder)


def compiled(function: _Function) -> _Function:
    """Compile on first use, and keep the result on disk if there is a folder to write to."""
    try:
        return cast(_Function, numba.njit(cache=_has_cache(), nogil=True)(function))
    except RuntimeError:
        return cast(_Function, numba.njit(nogil=True)(function))
