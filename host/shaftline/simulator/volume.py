"""A folder that stands in for the node's flash or its card. To pull the card, rename the folder."""

import shutil
import tempfile
import weakref
from pathlib import Path

from shaftline_node import budget
from shaftline_wire.storage import ABSENT, FAILED

CARD_KB = 31_000_000


class FolderVolume:
    def __init__(self, folder: Path, name: str, size_kb: int) -> None:
        self._folder, self._size_kb = folder, size_kb
        self.root = str(folder / name)
        self.trouble = ABSENT

    @staticmethod
    def flash(folder: Path | None = None) -> "FolderVolume":
        """Without a folder it lasts as long as the object."""
        volume = FolderVolume(
            folder or Path(tempfile.mkdtemp(prefix="shaftline-")), budget.SPILL_FOLDER, budget.SPILL_KB
        )
        if folder is None:
            weakref.finalize(volume, shutil.rmtree, volume._folder, ignore_errors=True)
        return volume

    @staticmethod
    def card(folder: Path, size_kb: int = CARD_KB) -> "FolderVolume":
        return FolderVolume(folder, budget.CARD_FOLDER, size_kb)

    def mount(self) -> int:
        self.check()
        self.trouble = FAILED
        sectors = sum(-(-path.stat().st_size // budget.SECTOR_BYTES) for path in Path(self.root).glob("*/*"))
        return max(0, min(self._size_kb - 4 * sectors, shutil.disk_usage(self._folder).free >> 10))

    def check(self) -> None:
        self._folder.stat()

    def unmount(self) -> None:
        pass
