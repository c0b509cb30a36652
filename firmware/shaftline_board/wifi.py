"""The radio, as an access point or a client, and the UDP port on it.

The driver hides its errors. On a stalled radio each command blocks for a second, so only one is ever tried.
"""

import select
import socket

import network
from machine import Pin

from shaftline_node import recovery
from shaftline_node.ticks import ticks_since
from shaftline_wire.envelope import MAX_FRAME_BYTES

from .clock import ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LINK_UP = 3
_STALLED_MS = 400


class WifiPort:
    def __init__(self, name: str, password: str, is_client: bool, udp_port: int) -> None:
        self._name = name
        self._password = password
        self._is_client = is_client
        self._udp_port = udp_port
        self._radio: "Any" = network.WLAN(network.WLAN.IF_STA if is_client else network.WLAN.IF_AP)
        self._socket: "socket.socket | None" = None
        self._poller = select.poll()
        self._recovery = recovery.Recovery()
        self._is_tuned = self._is_stalled = self._can_join = False
        self.signal_dbm = 0  # where the radio cannot tell, as an access point cannot
        self._start()

    def receive(self) -> "tuple[bytes, object] | None":
        for _ in self._poller.ipoll(0):  # `recvfrom` allocates a whole frame even when nothing has come
            try:
                return self._socket.recvfrom(MAX_FRAME_BYTES) if self._socket else None
            except OSError:
                break
        return None

    def send(self, frame: "bytes | memoryview", address: "Any") -> bool:
        if self._socket is None:
            return False
        try:
            self._socket.sendto(frame, address)
        except OSError:  # lwIP is out of memory, or the driver gave up after blocking for a second
            return False
        return True

    def tend(self, recorder_is_missed: bool, ride_out_s: int, is_busy: bool) -> None:
        """Call once a second."""
        try:
            self._tend(recorder_is_missed, ride_out_s, is_busy)
        except OSError:
            pass  # the next remedy follows in its turn, and sampling goes on

    def close(self) -> None:
        if self._socket:
            self._poller.unregister(self._socket)
            self._socket.close()
            self._socket = None

    def _tend(self, recorder_is_missed: bool, ride_out_s: int, is_busy: bool) -> None:
        radio = self._radio
        if self._socket is None:
            self._start()
            return
        is_up = radio.status() == _LINK_UP  # the driver's own note; `active()` only repeats what it was told
        if self._recovery.is_due(recorder_is_missed or self._is_stalled or not is_up, ride_out_s):
            self._probe()
            remedy = self._recovery.remedy(self._is_stalled, is_busy)
            has_started = self._can_join if self._is_client else is_up
            if remedy == recovery.RESTART_RADIO or (remedy and not has_started):
                self.close()
                radio.deinit()  # unlike `active(False)`, it cuts the power; the start waits for the next call
            elif remedy and self._is_client:
                radio.disconnect()
                radio.connect(self._name, self._password)
        elif is_up and not self._is_stalled and (self._is_client or not self._is_tuned):
            self._probe()
            if not (self._is_tuned or self._is_stalled):
                radio.config(pm=network.WLAN.PM_NONE)  # only takes effect once the radio is on
                Pin("WL_GPIO1", Pin.OUT, value=1)  # the Pico's supply, in its mode of least ripple
                self._is_tuned = True

    def _probe(self) -> None:
        started_ms, signal_dbm = ticks_ms(), 0
        if self._is_client and self._radio.status() == _LINK_UP:
            signal_dbm = max(-128, min(0, self._radio.status("rssi")))
        else:
            self._radio.config("channel")
        self._is_stalled = ticks_since(ticks_ms(), started_ms) > _STALLED_MS
        self.signal_dbm = 0 if self._is_stalled else signal_dbm

    def _start(self) -> None:
        radio = self._radio
        self._is_tuned = self._is_stalled = self._can_join = False
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        udp.bind(socket.getaddrinfo("0.0.0.0", self._udp_port)[0][-1])
        udp.setblocking(False)
        self._poller.register(udp, select.POLLIN)
        self._socket = udp
        if self._is_client:
            radio.active(True)
            try:
                radio.connect(self._name, self._password)
                self._can_join = True
            except OSError:
                pass  # the radio did not start
        else:
            was_active = radio.active()  # if so, `config` starts it
            radio.config(ssid=self._name, key=self._password, security=network.WLAN.SEC_WPA_WPA2)
            if not was_active:
                radio.active(True)
