"""What the bridge tells the engine room. Each scenario is a module of the same name."""

from collections.abc import Iterator
from importlib import import_module
from typing import Protocol, cast

from ...base.errors import InputError
from ...ship.particulars import Particulars
from ..vessel import Motion

SCENARIOS = ("crash-astern", "steady", "run-up", "slow-turn", "ice")


class Scenario(Protocol):
    USUAL_DURATION_S: float

    def motion(self, particulars: Particulars, duration_s: float | None, seed: int) -> Iterator[Motion]:
        """Stretches of `orders.STRETCH_S`. Given a duration, it goes on for at least that long."""


def find_scenario(name: str) -> Scenario:
    if name not in SCENARIOS:
        raise InputError(f"--scenario {name!r} is not known. Choose one of: {', '.join(SCENARIOS)}.")
    return cast(Scenario, import_module(f".{name.replace('-', '_')}", __name__))
