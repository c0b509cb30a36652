"""Strain telemetry and fatigue analysis for propeller shafts.

The names in `__all__` are the public Python interface. Subpackages are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .base.errors import InputError
from .version import __version__

if TYPE_CHECKING:
    from .api import analyze, count_cycles

__all__ = ["InputError", "__version__", "analyze", "count_cycles"]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `shaftline --help` need not wait for numba.
    if name in ("analyze", "count_cycles"):
        return getattr(import_module(".api", __name__), name)
    raise AttributeError(f"module 'shaftline' has no attribute {name!r}")
