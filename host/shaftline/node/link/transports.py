"""Moves frames to and from nodes. Each link is read on a thread of its own, so a slow disk drops nothing."""

import math
import queue
import socket
import sys
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, Protocol, Self

import serial

from shaftline_wire.envelope import StreamSplitter, to_line

from ...base.errors import NodeError
from .address import Address, SerialAddress, UdpAddress

_READ_TIMEOUT_S = 0.1
_MAX_WAITING_FRAMES = 10_000
# Waking costs more than a frame does. Frames that come this often are short, and so can wait for the next poll.
_BUSY_FRAMES_A_SECOND = 28
BAUD_RATE = 115_200  # USB ignores it


def _elapsed_s() -> float:
    """A clock that nobody can set, and that runs on while the laptop sleeps."""
    if sys.platform == "win32":
        return time.perf_counter()
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


class Arrival(NamedTuple):
    link: int
    time_s: float
    frame: bytes


class Links(Protocol):
    """The recorder's whole outside world, so that a simulator can stand in for it, clock and all."""

    names: list[str]

    def now_s(self) -> float:
        """Seconds since 1970, never stepping back."""

    def send(self, link: int, frame: bytes) -> None: ...

    def wait(self, timeout_s: float) -> list[Arrival]:
        """What has arrived: as soon as anything has or, while every link is busy, when the time is up."""

    def trouble(self, link: int, /) -> str | None:
        """Why the link is down, if the operating system says."""


class _UdpTransport:
    def __init__(self, address: UdpAddress) -> None:
        self.trouble: str | None = None
        try:
            self._peer = socket.getaddrinfo(address.host, address.port, socket.AF_INET, socket.SOCK_DGRAM)[0][4]
        except (OSError, UnicodeError):
            raise NodeError(f"{address}: no such host. Give the node's IPv4 address.") from None
        # Not connected: the laptop's own address can change when it rejoins the node's network.
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        self._socket.bind(("127.0.0.1" if str(self._peer[0]).startswith("127.") else "", 0))
        self._socket.settimeout(_READ_TIMEOUT_S)

    def send(self, frame: bytes) -> None:
        try:
            self._socket.sendto(frame, self._peer)
            self.trouble = None
        except OSError as error:
            self.trouble = f"{error.strerror or error}; join the node's Wi-Fi"

    def read(self) -> list[bytes]:
        try:
            frame, sender = self._socket.recvfrom(65_536)
        except OSError:  # a time-out, or Windows reporting that nobody listens
            return []
        return [frame] if sender == self._peer else []

    def close(self) -> None:
        self._socket.close()


class _SerialTransport:
    """Opens the port again whenever the cable comes back."""

    def __init__(self, address: SerialAddress) -> None:
        self.trouble: str | None = None
        self._device = address.device
        self._splitter = StreamSplitter()
        try:
            self._port: serial.Serial | None = self._open()
        except (OSError, ValueError) as error:
            raise NodeError(
                f"{address}: cannot be opened ({error}). Check the cable and the port's name, and close any "
                "other program that uses it."
            ) from None

    def _open(self) -> serial.Serial:
        return serial.Serial(self._device, BAUD_RATE, timeout=_READ_TIMEOUT_S, write_timeout=0.1, exclusive=True)

    def send(self, frame: bytes) -> None:
        # The reading thread deals with a dead port, and may close it in the middle of this write.
        with suppress(OSError, TypeError, AttributeError):
            if port := self._port:
                port.write(to_line(frame))

    def read(self) -> list[bytes]:
        try:
            self._port = self._port or self._open()
            chunk = self._port.read(max(1, self._port.in_waiting))
        except Exception:  # a port that vanishes raises termios.error as well as OSError
            self.trouble = "the serial port is gone; plug the cable in again"
            self.close()
            time.sleep(_READ_TIMEOUT_S)
            return []
        self.trouble = None
        return self._splitter.feed(chunk)

    def close(self) -> None:
        port, self._port = self._port, None
        if port:
            with suppress(OSError):
                port.close()


class NodeLinks:
    """`Links` over real sockets and serial ports."""

    def __init__(self, addresses: Sequence[Address]) -> None:
        self.names = [str(address) for address in addresses]
        self._epoch_s = time.time() - _elapsed_s()
        self._inbox: queue.SimpleQueue[Arrival] = queue.SimpleQueue()
        self._arrived_s = [deque([-math.inf], _BUSY_FRAMES_A_SECOND) for _ in addresses]
        self._closing = threading.Event()
        self._transports: list[_UdpTransport | _SerialTransport] = []
        self._threads: list[threading.Thread] = []
        try:
            for link, address in enumerate(addresses):
                transport = _UdpTransport(address) if isinstance(address, UdpAddress) else _SerialTransport(address)
                self._transports.append(transport)
                self._threads.append(threading.Thread(target=self._read, args=(link,), daemon=True))
                self._threads[-1].start()
        except NodeError:
            self.__exit__()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        for thread, transport in zip(self._threads, self._transports, strict=True):
            thread.join()
            transport.close()

    def now_s(self) -> float:
        return self._epoch_s + _elapsed_s()

    def send(self, link: int, frame: bytes) -> None:
        self._transports[link].send(frame)

    def wait(self, timeout_s: float) -> list[Arrival]:
        timeout_s, second_ago_s = max(0.0, timeout_s), self.now_s() - 1.0
        if all(times_s[0] > second_ago_s for times_s in self._arrived_s):
            time.sleep(timeout_s)
            timeout_s = 0.0
        try:
            first = self._inbox.get(timeout=timeout_s)
        except queue.Empty:
            return []
        arrivals = [first, *(self._inbox.get() for _ in range(self._inbox.qsize()))]
        for arrival in arrivals:
            self._arrived_s[arrival.link].append(arrival.time_s)
        return arrivals

    def trouble(self, link: int) -> str | None:
        return self._transports[link].trouble

    def _read(self, link: int) -> None:
        while not self._closing.is_set():
            for frame in self._transports[link].read():
                if self._inbox.qsize() < _MAX_WAITING_FRAMES:  # else it is unacknowledged, and is asked for again
                    self._inbox.put(Arrival(link, self.now_s(), frame))
