"""Puts the node together from its settings, and keeps it going."""

import gc
import io
import json
import os
import sys
import time
from binascii import unhexlify

import machine
import micropython

from shaftline_node import budget
from shaftline_node.backlog import Backlog
from shaftline_node.keeper import Keeper
from shaftline_node.node import Node
from shaftline_node.pacing import PacedPort
from shaftline_node.ticks import ticks_since
from shaftline_wire.messages import Health, Settings, gain_codes, node_flags
from shaftline_wire.storage import READY

from . import panel
from .clock import ticks_ms
from .sampler import BoardSampler
from .usb import UsbPort
from .volumes import CardVolume, FlashVolume
from .wifi import WifiPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from shaftline_node.interfaces import Port

_WATCHDOG_MS = 8000
_WATCHDOG_CTRL_CLEAR = 0x400D8000 + 0x3000
_WATCHDOG_ENABLE = 1 << 30
_CTRL_C = 3
_START_UP_MS = 3000


class Board:
    def __init__(self, stored: "dict[str, Any]", feed_watchdog: "Callable[[], None]" = lambda: None) -> None:
        if not 1 <= stored["version"] <= budget.SETTINGS_VERSION:
            raise ValueError("These settings are for other firmware. Run `shaftline flash` again.")
        rate_hz, bridges = stored["sample_rate_hz"], stored["bridges"]
        flags = node_flags(stored.get("node_number", 1))
        settings = Settings(rate_hz, bridges, gain_codes(stored["gain"], bridges), budget.DIVIDER_PPM, flags)
        self._health = Health()
        # The two large buffers come first, while the heap is in one piece.
        gc.collect()
        backlog = Backlog(budget.backlog_bytes(rate_hz))
        self.sampler = BoardSampler(settings, self._health)
        self._panel = panel.Panel()
        self._card = CardVolume()
        self.keeper = Keeper(backlog, settings, os.urandom(8), FlashVolume(), self._card)
        feed_watchdog()
        self._card.begin_step()
        if stored.get("log"):
            self.keeper.set_logging(True)
        self._ports = [PacedPort(UsbPort(), ticks_ms)]
        self._wifi = None
        if wifi := stored["wifi"]:
            self._wifi = WifiPort(wifi["name"], wifi["password"], wifi["client"], wifi["udp_port"])
            self._ports.append(PacedPort(self._wifi, ticks_ms))
        ports: "list[Port]" = list(self._ports)
        node_id = (machine.unique_id() + bytes(8))[:8]
        self.node = Node(unhexlify(stored["key"]), node_id, settings, self._health, self.sampler, ports, self.keeper)
        self._was_alive = False
        self._feed_watchdog = feed_watchdog
        self._tend(ticks_ms())

    def step(self) -> None:
        now_ms, session = ticks_ms(), self.node.session
        for port in self._ports:
            port.begin_step()
        self._card.begin_step()
        self.node.step(now_ms)
        if session.alive != self._was_alive:
            self._was_alive = session.alive
            micropython.kbd_intr(-1 if session.alive else _CTRL_C)  # a stray byte must not end a recording
        self._panel.show(self._pattern(), now_ms)
        # The radio can block here too, so not in a step that it has blocked already.
        if ticks_since(now_ms, self._tended_ms) >= 1000 and ticks_since(ticks_ms(), now_ms) < 200:
            self._tend(now_ms)

    def close(self) -> None:
        self.sampler.close()
        self._card.begin_step()
        self.keeper.rescue(self._feed_watchdog)
        if self._wifi:
            self._wifi.close()

    def _pattern(self) -> int:
        if not self.sampler.capture.running:
            return panel.CONVERTER_FAULT
        if self.node.session.alive:
            return panel.RECORDING
        if self.keeper.logging:
            return panel.LOGGING if self.keeper.card.state == READY else panel.CANNOT_LOG
        return panel.RECORDER_MISSED if self.keeper.recording else panel.WAITING

    def _tend(self, now_ms: int) -> None:
        self._tended_ms = now_ms
        self._health.battery_mv = self._panel.battery_mv()
        if self._wifi:
            keeper, session = self.keeper, self.node.session
            is_missed = (keeper.recording or session.open) and not session.alive
            self._wifi.tend(is_missed, keeper.ride_out_s() if keeper.log else 0, keeper.is_busy())
            self._health.signal_dbm = self._wifi.signal_dbm


def run() -> None:
    watchdog = machine.WDT(timeout=_WATCHDOG_MS)
    board, started_ms, has_started = None, ticks_ms(), False
    try:
        try:
            with open(budget.SETTINGS_FILE) as file:
                board = Board(json.load(file), watchdog.feed)
            started_ms = ticks_ms()
            while True:
                watchdog.feed()
                board.step()
                has_started = has_started or ticks_since(ticks_ms(), started_ms) > _START_UP_MS
                time.sleep_ms(4)
        except Exception as error:
            micropython.kbd_intr(_CTRL_C)
            _keep_traceback(error)
            if has_started:
                _close(board)
                machine.reset()
            # Starting again would fail again, too quickly for `flash` to break in.
            light = panel.Panel()
            while True:
                watchdog.feed()
                light.show(panel.CANNOT_START, ticks_ms())
                time.sleep_ms(20)
    except KeyboardInterrupt:
        # MicroPython cannot stop the watchdog, which would reset the board in the middle of a flash.
        machine.mem32[_WATCHDOG_CTRL_CLEAR] = _WATCHDOG_ENABLE
        _close(board)


def _close(board: "Board | None") -> None:
    try:
        if board:
            board.close()
    except Exception as error:
        sys.print_exception(error)


def _keep_traceback(error: Exception) -> None:
    """Only the first since the board was flashed: a fault that repeats must not wear the flash out."""
    sys.print_exception(error)
    try:
        if budget.FAULT_FILE not in os.listdir():
            text: "Any" = io.StringIO()
            sys.print_exception(error, text)
            with open(budget.FAULT_FILE, "w") as file:
                file.write(text.getvalue())
    except (OSError, MemoryError):
        pass
