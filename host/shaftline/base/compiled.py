"""The one place that says how inner loops are compiled."""

import functools
import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from numbers import Number
from pathlib import Path
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core import caching, environment, event
from numba.core.runtime import rtsys
from numba.extending import is_jitted
from numba.misc.appdirs import AppDirs

from .files import can_write_in
from .progress import on_compiling

_Function = TypeVar("_Function", bound=Callable[..., Any])
_QUICK_LOADING_TRIED_WITH = {(0, 68)}
_TOOLS = [Path(__file__).with_name(name) for name in ("compiled.py", "lanes.py", "vectors.py")]  # of every loop


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """numba keeps a loop until its own file changes, so after an upgrade it would run old copies of what it calls."""

    def _index_key(self, signature: object, codegen: object) -> object:
        parts = sorted({*_parts_of(self._py_func), *(_digest(str(path)) for path in _TOOLS)})
        return super()._index_key(signature, codegen), hashlib.sha256(repr(parts).encode()).hexdigest()


def _parts_of(function: Any, code: CodeType | None = None) -> Iterator[str]:
    """The sources of the loops that it calls, and the constants that they all read."""
    code = code or function.__code__
    for inner in code.co_consts:
        yield from _parts_of(function, inner) if isinstance(inner, CodeType) else ()
    for name in code.co_names:
        if is_jitted(used := function.__globals__.get(name)):
            yield _digest(used.py_func.__code__.co_filename)
            yield from _parts_of(used.py_func)
        elif isinstance(used, Number | tuple):
            yield f"{name} = {used}"


@functools.cache
def _digest(file_name: str) -> str:
    return hashlib.sha256(Path(file_name).read_bytes()).hexdigest()


class _QuickCache(_Cache):
    """Before it loads a compiled loop, numba imports and parses all that it would need to compile one, SciPy included.

    That is a third of a short run. The loop needs only the runtime. This leans on numba's insides, so it is used only
    with the versions that it was tried with.
    """

    def load_overload(self, signature: object, context: Any) -> object:
        rtsys.initialize(context)
        stored: Any = None
        real, environment.importlib = environment.importlib, SimpleNamespace(import_module=_module_or_its_name)
        try:
            with self._guard_against_spurious_io_errors():
                stored = self._cache_file.load(self._index_key(signature, context.codegen()))
        finally:
            environment.importlib = real
        if stored is None:
            return None
        (name, kind, (machine_code, bitcode)), description, *rest = stored
        context.codegen()._engine._defined_symbols.add(description.llvm_cpython_wrapper_name)
        no_bitcode = llvm.parse_assembly("").as_bitcode()
        loop = self._impl.rebuild(context, ((name, kind, (machine_code, no_bitcode)), description, *rest))
        loop.library._get_module_for_linking = functools.cache(lambda: llvm.parse_bitcode(bitcode))
        return loop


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
    loop = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    loop._compilation_chain_init_hook = lambda: None  # it would read every installed package, for extensions of numba
    with suppress(RuntimeError):
        if _has_cache():
            loop._cache = (_QuickCache if numba.version_info.short in _QUICK_LOADING_TRIED_WITH else _Cache)(function)
    return cast(_Function, loop)
