"""The propeller: fatigue of its blades, and its keyless fit. Start at `blade.fatigue` or `fit.keyless`."""

import lazy_loader

# What other subjects may use is listed in __init__.pyi, and loaded on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
