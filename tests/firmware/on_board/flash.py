"""The Pico's flash under the real littlefs, kept in flash.img. Times are those of the W25Q32's datasheet."""

import os
import random

import vfs
import world

_SECTOR, _PAGE, _SECTORS = 4096, 256, 640
_ERASE_US, _WORST_ERASE_US, _PAGE_US, _WORST_PAGE_US = 45_000, 400_000, 700, 3000


class Flash:
    def __init__(self):
        self._file = world.open_image("flash.img", _SECTOR * _SECTORS)
        self._ones = memoryview(b"\xff" * _PAGE)
        self.is_timed = False

    def readblocks(self, block, buffer, offset=0):
        self._file.seek(block * _SECTOR + offset)
        self._file.readinto(buffer)
        if self.is_timed:
            world.owed_us += 30 + len(buffer) // 4  # with littlefs's own checksums

    def writeblocks(self, block, buffer, offset=0):
        assert offset % _PAGE == len(buffer) % _PAGE == 0
        self._change(block * _SECTOR + offset, buffer, len(buffer) // _PAGE * self._time(_PAGE_US, _WORST_PAGE_US))

    def ioctl(self, operation, block):
        if operation == 6:
            world.erases += self.is_timed
            self._change(block * _SECTOR, b"\xff" * _SECTOR, self._time(_ERASE_US, _WORST_ERASE_US))
        return {4: _SECTORS, 5: _SECTOR}.get(operation, 0)

    def _time(self, typical_us, worst_us):
        return worst_us if random.random() < world.script.get("worst_share", 0.02) else typical_us

    def _change(self, at, content, duration_us):
        """A cut in the middle leaves the first part changed, and a page of noise after it."""
        if not world.has_power:
            return
        done = world.share_before_cut(duration_us) if self.is_timed else 1
        if done < 1:
            part = int(done * len(content))
            content = bytes(content[:part]) + os.urandom(min(_PAGE, len(content) - part))
            world.log("cut in a write")
        self._file.seek(at)
        self._file.write(content)
        if self.is_timed:
            world.advance(duration_us)


def mount():
    """As `_boot.py` does. A new one gets the settings, and files as large as the firmware's."""
    with open("shaftline.json") as file:
        settings = file.read()
    device = Flash()
    try:
        files, is_new = vfs.VfsLfs2(device, progsize=_PAGE), False
    except OSError:
        world.log("flash formatted")
        vfs.VfsLfs2.mkfs(device, progsize=_PAGE)
        files, is_new = vfs.VfsLfs2(device, progsize=_PAGE), True
    vfs.mount(files, "/pico")
    os.chdir("/pico")
    for name, size in sorted(world.script["flash"].items()) if is_new else ():
        if size is None:
            os.mkdir(name)
        else:
            with open(name, "wb") as file:
                file.write(bytes(size))
    if is_new:
        with open("shaftline.json", "w") as file:
            file.write(settings)
        if spare_kb := world.script.get("spare_kb"):  # so that it fills sooner
            with open("ballast", "wb") as file:
                for _ in range(os.statvfs("/pico")[4] - spare_kb // 4 - 14):
                    file.write(bytes(_SECTOR))
    device.is_timed = True
