"""The one place that says how inner loops are compiled."""

import functools
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, environment, event
from numba.core.runtime import rtsys
from numba.misc.appdirs import AppDirs

from .files import can_write_in
from .progress import on_compiling

_Function = TypeVar("_Function", bound=Callable[..., Any])
_QUICK_LOADING_TRIED_WITH = {(0, 68)}


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Before it loads a compiled loop, numba imports all that it would need to compile one, SciPy included.

    That is a third of a short run. The loop needs only the runtime. This leans on numba's insides, so it is used only
    with the versions that it was tried with.
    """

    def load_overload(self, signature: object, context: object) -> object:
        rtsys.initialize(context)
        real, environment.importlib = environment.importlib, SimpleNamespace(import_module=_module_or_its_name)
        try:
            with self._guard_against_spurious_io_errors():
                return self._load_overload(signature, context)
        finally:
            environment.importlib = real


def _module_or_its_name(name: str) -> ModuleType:
    """A loop names the modules that its parts came from, but never looks into numba's."""
    return sys.modules.get(name) or (ModuleType(name) if name.startswith("numba.") else import_module(name))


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
    """Compile on first use, and keep the result on disk if there is a folder to write to.

    Dividing by zero gives infinity, as in numpy: a test for it would keep a loop from using vector instructions.
    """
    loop = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):
        if _has_cache() and numba.version_info.short in _QUICK_LOADING_TRIED_WITH:
            loop._cache = _QuickCache(function)
        elif _has_cache():
            loop.enable_caching()
    return cast(_Function, loop)
