"""Listens to the ship's NMEA 0183 talker, on a serial port or as UDP datagrams. It never sends."""

import socket
import threading
import time
from collections.abc import Callable
from typing import Self

import serial

from ...base.errors import InputError
from ...formats.nmea import MAX_SENTENCE_CHARACTERS, is_sound, sentence_in
from .address import Address, UdpAddress

_TIMEOUT_S = 0.2
_LEAST_INTERVAL_S = 0.2  # between sentences of one kind: a gyro can send fifty a second


class NmeaListener:
    def __init__(self, address: Address, baud_rate: int, on_sentence: Callable[[str], None]) -> None:
        self._address = address
        self._baud_rate = baud_rate
        self._on_sentence = on_sentence
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._listen, daemon=True)
        self.sentences = 0
        try:
            self._source: socket.socket | serial.Serial | None = self._open()
        except (OSError, ValueError) as error:
            raise InputError(f"--nmea {address}: cannot be opened ({error}). Check the port.") from None

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._thread.join()
        if self._source:
            self._source.close()

    def _open(self) -> socket.socket | serial.Serial:
        if not isinstance(self._address, UdpAddress):
            return serial.Serial(self._address.device, self._baud_rate, timeout=_TIMEOUT_S)
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)  # a chart program may listen too
        udp.bind((self._address.host, self._address.port))
        udp.settimeout(_TIMEOUT_S)
        return udp

    def _read(self) -> bytes:
        try:
            source = self._source = self._source or self._open()
            return (
                source.recv(65_536) + b"\n"
                if isinstance(source, socket.socket)
                else source.read(source.in_waiting or 1)
            )
        except TimeoutError:
            return b""
        except Exception:  # a pulled cable: the shaft's recording matters more, so wait for it to come back
            source_lost, self._source = self._source, None
            if source_lost:
                source_lost.close()
            self._closing.wait(_TIMEOUT_S)
            return b""

    def _listen(self) -> None:
        pending, kept_s = "", dict[str, float]()
        while not self._closing.is_set():
            *lines, pending = (
                (pending[-MAX_SENTENCE_CHARACTERS:] + self._read().decode("latin-1")).replace("\r", "\n").split("\n")
            )
            for sentence in filter(None, map(sentence_in, lines)):
                if time.monotonic() - kept_s.get(sentence[3:6], -1.0) >= _LEAST_INTERVAL_S and is_sound(sentence):
                    kept_s[sentence[3:6]] = time.monotonic()
                    self.sentences += 1
                    self._on_sentence(sentence)
