"""Stands in for the ship, the shaft, the chips and the radio, and never for our own code. Start at `trial`."""

import lazy_loader

# What other subjects may use is listed in __init__.pyi, and loaded on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
