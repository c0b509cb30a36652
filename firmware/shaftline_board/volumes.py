"""The Pico's own flash and the card, as the node's `Volume`s."""

import os

import vfs

from shaftline_node import budget
from shaftline_wire.storage import ABSENT, FAILED, UNFORMATTED

from .sd_card import STEP_MS, SdCard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FLASH_SPARE_KB = 48  # littlefs's lists of files, and the record of a fault
_CARD_SPARE_KB = 1024  # FAT searches the whole of a full card before it says so
_FIRST_MOUNT_MS = 6000  # nothing is sampled yet; the watchdog allows 8 s
_MOUNT_POINT = "/card"
_EIO = 5


def _free_kb(path: str) -> int:
    facts: "Any" = os.statvfs(path)
    return facts[1] * facts[4] >> 10


class FlashVolume:
    root = budget.SPILL_FOLDER
    trouble = FAILED

    def mount(self) -> int:
        return max(0, _free_kb(os.getcwd()) - _FLASH_SPARE_KB)

    def check(self) -> None:
        pass

    def unmount(self) -> None:
        pass


class CardVolume:
    root = _MOUNT_POINT + "/" + budget.CARD_FOLDER

    def __init__(self) -> None:
        self._card: "SdCard | None" = None
        self._allowed_ms = _FIRST_MOUNT_MS
        self._is_mounted = False
        self.trouble = ABSENT

    def begin_step(self) -> None:
        self._allowed_ms = STEP_MS
        if self._card:
            self._card.begin_step()

    def mount(self) -> int:
        self._card = SdCard(self._allowed_ms)
        self.check()
        files: "Any" = vfs  # the stubs want a subclass of their block device
        files.mount(files.VfsFat(self._card), _MOUNT_POINT)
        self._is_mounted = True
        return max(0, _free_kb(_MOUNT_POINT) - _CARD_SPARE_KB)

    def check(self) -> None:
        if self._card is None or self._card.check():
            raise OSError(_EIO)

    def unmount(self) -> None:
        if card := self._card:
            if card.trouble is None:  # the card is sound, so its file system is not
                card.trouble = FAILED if self._is_mounted else UNFORMATTED
            self.trouble = card.trouble
        if self._is_mounted:
            vfs.umount(_MOUNT_POINT)
        self._card, self._is_mounted = None, False
