"""How long work reports its progress without knowing who watches."""

from collections.abc import Callable

OnProgress = Callable[[float], None]  # given the share done, from 0 to 1


def unwatched(_share: float) -> None:
    """For work that nobody is waiting on."""


# Each is called once, and removed, when a loop has to be compiled because no earlier run has kept it.
on_compiling: list[Callable[[], None]] = []
