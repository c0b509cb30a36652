"""Polar class machinery, IACS UR I3 Rev. 2. Start at `checks.assessment`, or `measuring.estimator`.

Clause numbers are those of Korean Register's text of 2024.
"""

import lazy_loader

# What other subjects may use is listed in __init__.pyi, and loaded on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
