"""Joins simulated nodes to the real recorder, on a clock that runs as fast as the computer can."""

import heapq
import itertools
import time
from collections import deque
from collections.abc import Callable
from typing import Protocol

from ..node import Arrival

# Given the time since the start and a frame, returns each copy that gets through, with its delay.
Path = Callable[[float, bytes], list[tuple[float, bytes]]]


def clear_path(_time_s: float, frame: bytes) -> list[tuple[float, bytes]]:
    return [(0.0, frame)]


class Steppable(Protocol):
    def step(self, now_s: float) -> None: ...


class RadioPort:
    """A node's end of the radio."""

    def __init__(self, transmit: Callable[[bytes], None]) -> None:
        self._transmit = transmit
        self.inbox: deque[bytes] = deque()

    def receive(self) -> tuple[bytes, object] | None:
        return (self.inbox.popleft(), None) if self.inbox else None

    def send(self, frame: bytes | memoryview, _address: object, /) -> bool:
        self._transmit(bytes(frame))
        return True


class SimulatedRadio:
    """`Links` for the recorder. Give each port to a node, and put the nodes in `nodes`."""

    def __init__(self, node_count: int, path: Path = clear_path, step_s: float = 0.1) -> None:
        self.names = [f"simulated node {link + 1}" for link in range(node_count)]
        self.ports = [self._port(link) for link in range(node_count)]
        self.nodes: list[Steppable] = []
        self.elapsed_s = 0.0
        self._path = path
        self._step_s = step_s
        self._epoch_s = float(int(time.time()))
        self._order = itertools.count()
        self._in_flight: list[tuple[float, int, int, bool, bytes]] = []

    def now_s(self) -> float:
        return self._epoch_s + self.elapsed_s

    def send(self, link: int, frame: bytes) -> None:
        self._launch(link, frame, to_node=True)

    def trouble(self, _link: int, /) -> None:
        return None

    def wait(self, timeout_s: float) -> list[Arrival]:
        if not self._in_flight or self._in_flight[0][0] > self.elapsed_s:
            next_s = self._in_flight[0][0] if self._in_flight else float("inf")
            self.elapsed_s = min(next_s, self.elapsed_s + max(1e-6, min(timeout_s + 1e-6, self._step_s)))
        arrivals = self._land()
        for node in self.nodes:
            node.step(self.elapsed_s)
        return arrivals + self._land()

    def _port(self, link: int) -> RadioPort:
        return RadioPort(lambda frame: self._launch(link, frame, to_node=False))

    def _launch(self, link: int, frame: bytes, *, to_node: bool) -> None:
        for delay_s, copy in self._path(self.elapsed_s, frame):
            heapq.heappush(self._in_flight, (self.elapsed_s + delay_s, next(self._order), link, to_node, copy))

    def _land(self) -> list[Arrival]:
        arrivals = []
        while self._in_flight and self._in_flight[0][0] <= self.elapsed_s:
            _, _, link, to_node, frame = heapq.heappop(self._in_flight)
            if to_node:
                self.ports[link].inbox.append(frame)
            else:
                arrivals.append(Arrival(link, self.now_s(), frame))
        return arrivals
