"""Checks a board, and replaces its firmware so that an interruption never leaves half a node running."""

import hashlib
import tempfile
from collections.abc import Callable
from pathlib import Path

from shaftline_node import budget
from shaftline_wire.envelope import FrameError, StreamSplitter
from shaftline_wire.seal import Seal

from ...base.errors import InputError, NodeError
from .board import Board, BoardFacts
from .image import MAIN, PACKAGES, NodeSettings, compile_firmware, main_script

LEAST_VERSION = (1, 26)  # before it, DMA chaining was wrong on this chip
_MPY_FORMAT = (6, 3)
_NEW_MAIN = "main.new"

_REMOVE = """
import os
def remove(path):
    try:
        is_folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    for name in os.listdir(path) if is_folder else ():
        remove(path + '/' + name)
    (os.rmdir if is_folder else os.remove)(path)
for path in {paths!r}:
    remove(path)
answer = 0
"""
_DIGEST = """
import binascii, hashlib
answer = [binascii.hexlify(hashlib.sha256(open(path, 'rb').read()).digest()).decode() for path in {paths!r}]
"""
_START = f"""
import os
os.rename({_NEW_MAIN!r}, {MAIN!r})
answer = 0
"""


def check_board(port: str, facts: BoardFacts, *, force: bool) -> None:
    version = ".".join(map(str, facts.version))
    if facts.version < LEAST_VERSION:
        raise InputError(
            f"{port}: MicroPython {version} is too old. Put {'.'.join(map(str, LEAST_VERSION))} or later on the "
            "board (docs/node.md)."
        )
    if facts.mpy_format != _MPY_FORMAT or facts.architecture is None:
        raise InputError(
            f"{port}: this shaftline cannot compile for that build of MicroPython {version}. Put MicroPython 1.26 to "
            "1.29 for the Pico 2 W on the board, or install a newer shaftline."
        )
    if "Pico 2 W" not in facts.machine and not force:
        raise InputError(f"{port}: this is {facts.machine!r}, not a Pico 2 W. To flash it all the same, add --force.")
    if facts.has_other_program and not force:
        raise InputError(f"{port}: the board has another program in {MAIN}. To replace it, add --force.")


def check_undelivered(board: Board, facts: BoardFacts, key: bytes | None) -> None:
    """Flashing leaves what the node holds alone, but under a new key it could never be downloaded."""
    frames = [frame for head in facts.undelivered_heads for frame in StreamSplitter().feed(head) if frame]
    try:
        for frame in frames:
            Seal(key or b"").open(frame)
    except FrameError:
        board.restart()
        raise InputError(
            f"{board.port}: the node holds {facts.undelivered_bytes // 1000:,} kB of a recording that never reached a "
            "laptop, under another key. Fetch it with `shaftline download` and that key, or flash with that key. To "
            "throw it away, add --erase-data."
        ) from None


def install(
    board: Board, facts: BoardFacts, settings: NodeSettings, tell: Callable[[str], None], *, erases_data: bool = False
) -> int:
    """Return the number of files that were verified."""
    assert facts.architecture
    # Only its owner can read this folder, and the key never goes on a command line.
    with tempfile.TemporaryDirectory(prefix="shaftline-") as name:
        folder = Path(name)
        tell("Compiling.")
        compile_firmware(folder, facts.architecture)
        (folder / budget.SETTINGS_FILE).write_text(settings.as_file(), encoding="utf-8")
        (folder / _NEW_MAIN).write_bytes(main_script())
        entries = [*PACKAGES, budget.SETTINGS_FILE, _NEW_MAIN]
        files = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())

        tell("Copying.")
        board.evaluate(_REMOVE.format(paths=[MAIN, *entries, budget.FAULT_FILE, *[budget.SPILL_FOLDER] * erases_data]))
        board.mpremote("fs", "cp", "-r", *entries, ":.", folder=folder)

        tell("Verifying.")
        for file, digest in zip(files, board.evaluate(_DIGEST.format(paths=files)), strict=True):
            if digest != hashlib.sha256((folder / file).read_bytes()).hexdigest():
                raise NodeError(f"{board.port}: {file} reads back wrong. Flash again, or try another cable or board.")
    board.evaluate(_START)
    board.restart()
    return len(files)
