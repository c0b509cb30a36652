"""A board on a serial port, as mpremote reaches it."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shaftline_node import budget
from shaftline_wire.envelope import MAX_FRAME_BYTES

from ...base.errors import InputError, NodeError

_RASPBERRY_PI_VENDOR = 0x2E8A
_MICROPYTHON_PRODUCT = 0x0005
_TIMEOUT_S = 120
_ANSWER = "shaftline:"
# By the number in bits 10 to 13 of `sys.implementation._mpy`.
_ARCHITECTURES = {1: "x86", 2: "x64", 4: "armv6m", 5: "armv7m", 6: "armv7em", 7: "armv7emsp", 11: "rv32imc"}

_DESCRIBE = f"""
import binascii, machine, os, sys
def read(path, size):
    try:
        with open(path, 'rb') as file:
            return file.read(size)
    except OSError:
        return b''
def names(folder):
    try:
        return [folder + '/' + name for name in os.listdir(folder)]
    except OSError:
        return []
main = read('main.py', 200)
logs = [[(os.stat(path)[6], path) for path in names(log)] for log in names({budget.SPILL_FOLDER!r})]
logs = [log for log in logs if log and max(log)[0]]
about = sys.implementation
identity = machine.unique_id() if hasattr(machine, 'unique_id') else b''
answer = [
    about.version[:3], getattr(about, '_machine', sys.platform), getattr(about, '_mpy', 0),
    binascii.hexlify(identity).decode(), bool(main.strip()) and b'shaftline' not in main,
    read({budget.FAULT_FILE!r}, 2000).decode(), sum(size for log in logs for size, _ in log),
    [binascii.hexlify(read(max(log)[1], {MAX_FRAME_BYTES})).decode() for log in logs[:8]],
]
"""


@dataclass(frozen=True)
class BoardFacts:
    version: tuple[int, ...]
    machine: str
    mpy_format: tuple[int, int]
    architecture: str | None
    node_id: str
    has_other_program: bool
    fault: str = ""  # the traceback that the firmware kept
    undelivered_bytes: int = 0
    undelivered_heads: tuple[bytes, ...] = ()  # the start of a file of each log


def find_board() -> str:
    from serial.tools import list_ports  # it cannot be loaded under Wine, where --port still works

    found = [
        port.device
        for port in list_ports.comports()
        if (port.vid, port.pid) == (_RASPBERRY_PI_VENDOR, _MICROPYTHON_PRODUCT)
    ]
    if not found:
        raise NodeError(
            "No Pico with MicroPython is on USB. Use a cable that carries data; on a new board, put MicroPython on "
            "first (docs/node.md). Or name the port with --port."
        )
    if len(found) > 1:
        raise InputError(f"There are boards on {' and '.join(found)}. Choose one with --port.")
    return found[0]


class Board:
    def __init__(self, port: str) -> None:
        self.port = port

    def describe(self) -> BoardFacts:
        version, machine, mpy, node_id, has_other_program, fault, size_bytes, heads = self.evaluate(_DESCRIBE)
        mpy_format, architecture = (mpy & 0xFF, mpy >> 8 & 3), _ARCHITECTURES.get(mpy >> 10 & 15)
        return BoardFacts(
            version=tuple(version),
            machine=machine,
            mpy_format=mpy_format,
            architecture=architecture,
            node_id=node_id,
            has_other_program=has_other_program,
            fault=fault,
            undelivered_bytes=size_bytes,
            undelivered_heads=tuple(map(bytes.fromhex, heads)),
        )

    def restart(self) -> None:
        """Speaking to a board stops its program."""
        if self.evaluate("import machine\nanswer = hasattr(machine, 'reset')"):
            self.mpremote("reset")

    def evaluate(self, code: str) -> Any:
        """Run `code` on the board, and return what it calls `answer`."""
        printed = self.mpremote("exec", f"{code}\nimport json\nprint({_ANSWER!r} + json.dumps(answer))")
        try:
            return json.loads(printed.rpartition(_ANSWER)[2].splitlines()[0])
        except (ValueError, IndexError):
            raise self._failure("its answer was garbled") from None

    def mpremote(self, *arguments: str, folder: Path | None = None) -> str:
        # Without `resume`, a soft reset would also restart whatever boot.py does.
        command = [sys.executable, "-m", "mpremote", "connect", f"port:{self.port}", "resume", *arguments]
        try:
            done = subprocess.run(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_TIMEOUT_S,
                encoding="utf-8",
                errors="replace",
            )
        except subprocess.TimeoutExpired:
            raise self._failure(f"no answer in {_TIMEOUT_S} s") from None
        if done.returncode:
            # Only the last line: the rest can quote the bytes that were on their way, the key among them.
            raise self._failure((done.stderr.strip() or done.stdout.strip() or "no answer").splitlines()[-1][:100])
        return done.stdout

    def _failure(self, cause: str) -> NodeError:
        return NodeError(
            f"{self.port}: mpremote failed ({cause}). Check the cable, stop any recorder or other program that uses "
            "the board, and flash again."
        )
