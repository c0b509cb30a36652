"""A simulated node in real time, on a UDP port or a serial port."""

import socket
import time
from collections import deque
from contextlib import closing
from typing import Any

import serial

from shaftline_wire.envelope import LineSplitter

from ..base.errors import InputError
from ..node import BAUD_RATE, Address, SerialAddress, UdpAddress
from .node import SimulatedNode

_STEP_S = 0.005


class UdpPort:
    def __init__(self, address: UdpAddress) -> None:
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.bind((address.host, address.port))
        self._socket.setblocking(False)
        self.address: Address = UdpAddress(*self._socket.getsockname())

    def receive(self) -> tuple[bytes, object] | None:
        try:
            return self._socket.recvfrom(65_536)
        except OSError:
            return None

    def send(self, frame: bytes | memoryview, address: Any, /) -> bool:
        try:
            self._socket.sendto(frame, address)
        except OSError:
            return False
        return True

    def close(self) -> None:
        self._socket.close()


class SerialPort:
    def __init__(self, address: SerialAddress) -> None:
        self._port = serial.Serial(address.device, BAUD_RATE, timeout=0, write_timeout=0.1)
        self._splitter = LineSplitter()
        self._frames: deque[bytes] = deque()
        self.address: Address = address

    def receive(self) -> tuple[bytes, object] | None:
        try:
            self._frames.extend(self._splitter.feed(self._port.read(4096)))
        except OSError:
            return None
        return (self._frames.popleft(), None) if self._frames else None

    def send(self, frame: bytes | memoryview, _address: object, /) -> bool:
        try:
            self._port.write(frame)
        except OSError:
            return False
        return True

    def close(self) -> None:
        self._port.close()


def open_port(address: Address) -> closing[UdpPort | SerialPort]:
    try:
        return closing(UdpPort(address) if isinstance(address, UdpAddress) else SerialPort(address))
    except (OSError, ValueError) as error:
        raise InputError(f"--serve {address}: cannot be opened ({error}). Choose another address.") from None


def serve(node: SimulatedNode) -> None:
    """Return once the scenario has ended and its recorder has said goodbye."""
    try:
        while not node.sampler.finished or node.has_recorder:
            node.step(time.perf_counter())
            time.sleep(_STEP_S)
    finally:
        node.keeper.rescue(lambda: None)
