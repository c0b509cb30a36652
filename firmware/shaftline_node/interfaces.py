"""What the node needs from its hardware, or from a simulator. For type checking only: never imported."""

from typing import Protocol

from shaftline_wire.messages import Data


class Sampler(Protocol):
    @property
    def converter_id(self) -> int: ...

    @property
    def pickup_levels(self) -> int: ...

    @property
    def finished(self) -> bool:
        """Every sample that there will ever be has been handed over."""

    def fill(self, data: Data, max_samples: int) -> bool:
        """Put the next frame's samples and edges in `data`, or return False. Lost samples move `first_sample` on."""

    def clock_sample(self) -> int:
        """How many sample periods have passed since boot."""

    def set_mode(self, mode: int) -> None: ...


class Port(Protocol):
    def receive(self) -> tuple[bytes, object] | None:
        """A frame and where it came from, without waiting."""

    def send(self, frame: bytes | memoryview, address: object, /) -> bool:
        """False if the frame could not be sent."""


class Volume(Protocol):
    """A file system that may come and go. Its files are reached through `open` and `os`."""

    @property
    def root(self) -> str: ...

    @property
    def trouble(self) -> int:
        """Why it last failed: ABSENT, SLOW, FAILED or UNFORMATTED of `shaftline_wire.storage`."""

    def mount(self) -> int:
        """Return the kB that may be used, or raise OSError."""

    def check(self) -> None:
        """Raise OSError if it has gone."""

    def unmount(self) -> None: ...
