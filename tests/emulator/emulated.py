"""The emulator as a process, with its USB port on a pseudo-terminal."""

import json
import os
import subprocess
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from shaftline_node import pins
from tests.model_link import NOISE_BITS
from tests.processes import cable

HERE = Path(__file__).parent


class EmulatedBoard(ExitStack):
    def __init__(self, image):
        super().__init__()
        self.state = {"time_s": 0.0, "boots": 0, "connected": False}
        self.blackout_s = (0.0, 0.0)  # the cable carries nothing between these times
        self.history = []  # a state for each tenth of a second
        self._end, self.device = self.enter_context(cable())
        numbers = {name: value for name, value in vars(pins).items() if name.isupper()}
        told = json.dumps({"image": str(image), "pins": numbers, "noiseBits": NOISE_BITS})
        self._process = self.enter_context(
            subprocess.Popen(["node", HERE / "board.js", told], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        )
        self.callback(self._process.kill)
        os.set_blocking(self._end.fileno(), False)
        self._is_card_due = False
        threading.Thread(target=self._carry, daemon=True).start()

    @property
    def now_s(self):
        if self._process.poll() is not None:
            raise RuntimeError("the emulator has stopped")
        return self.state["time_s"]

    def wait(self, duration_s):
        """In emulated time, from when the board is on USB."""
        while not self.state["connected"]:
            assert self.now_s < 10 or self.state["boots"] > 1, "the image does not start"
            time.sleep(0.05)
        end_s = self.now_s + duration_s
        while self.now_s < end_s:
            time.sleep(0.05)

    def insert_card(self):
        self._is_card_due = True

    def shares(self, from_s, to_s):
        """Of the processor's time: awake, and waiting for the flash. And the number of sectors erased."""
        first, *_, last = (state for state in self.history if from_s <= state["time_s"] <= to_s)
        busy, flash, asleep, erases = (last[key] - first[key] for key in ("busy", "flash", "asleep", "erases"))
        return busy / (busy + flash + asleep), flash / (busy + flash + asleep), erases

    def _carry(self):
        with suppress(ValueError, OSError):
            for line in self._process.stdout:
                self.state = json.loads(line)
                if self.state["time_s"] >= len(self.history) / 10:
                    self.history.append(self.state)
                is_up = not self.blackout_s[0] <= self.state["time_s"] < self.blackout_s[1]
                with suppress(OSError):  # nobody has the port open, or nobody reads it
                    os.write(self._end.fileno(), bytes.fromhex(self.state["bytes"]) * is_up)
                heard = b""
                with suppress(OSError):
                    heard = os.read(self._end.fileno(), 4096) * is_up
                if heard or self._is_card_due:
                    self._process.stdin.write(
                        b"%s\n" % json.dumps({"bytes": heard.hex(), "card": self._is_card_due}).encode()
                    )
                    self._process.stdin.flush()
                    self._is_card_due = False
