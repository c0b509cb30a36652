"""An SDHC card on SPI, byte by byte as the SD Physical Layer Simplified Specification has it, kept in card.img."""

import os
import random

import micropython
import vfs
import world

_BLOCKS = 1 << 24  # 8 GiB
_READ_US, _BLOCK_US, _FINISH_US, _STALL_US, _START_US = 400, 250, 2000, 500_000, 250_000
_CALL_US = 15


@micropython.viper
def crc16(data: ptr8, length: int) -> int:  # noqa: F821
    check = 0
    for index in range(length):
        mixed = check >> 8 ^ data[index]
        mixed ^= mixed >> 4
        check = (check << 8 ^ mixed << 12 ^ mixed << 5 ^ mixed) & 0xFFFF
    return check


@micropython.viper
def crc7(data: ptr8) -> int:  # noqa: F821
    """By long division, unlike the firmware's."""
    rest = 0
    for bit in range(47):
        rest = rest << 1 | (data[bit >> 3] >> 7 - (bit & 7) & 1 if bit < 40 else 0)
        if rest & 0x80:
            rest ^= 0x89
    return rest


assert (crc7(b"\x40\0\0\0\0"), crc7(b"\x51\0\0\0\0"), crc16(b"\xff" * 512, 512)) == (0x4A, 0x2A, 0x7FA1)  # section 4.5


class Image:
    """The card in a laptop's reader."""

    def __init__(self):
        self._file = world.open_image("card.img", 512 * _BLOCKS)

    def readblocks(self, block, buffer):
        self._file.seek(512 * block)
        self._file.readinto(buffer)

    def writeblocks(self, block, buffer):
        if world.has_power:
            self._file.seek(512 * block)
            self._file.write(buffer)

    def ioctl(self, operation, _argument):
        return {4: _BLOCKS, 5: 512}.get(operation, 0)

    def prepare(self, free_kb):
        try:
            vfs.VfsFat(self).statvfs("/")
        except OSError:
            vfs.VfsFat.mkfs(self)
            if free_kb:  # the count of free clusters, in FAT32's FSInfo sector
                sector = bytearray(512)
                self.readblocks(0, sector)
                at = 1 + (sector[82:87] != b"FAT32") * int.from_bytes(sector[454:458], "little")
                self.readblocks(at, sector)
                assert sector[:4] == b"RRaA"
                sector[488:492] = (1024 * free_kb // vfs.VfsFat(self).statvfs("/")[0]).to_bytes(4, "little")
                self.writeblocks(at, sector)


class Card:
    def __init__(self):
        kind = world.script.get("card")
        self.image = Image() if kind else None
        if kind and kind != "blank":
            self.image.prepare(world.script.get("card_free_kb"))
        self._is_in, self._slow_until_us = bool(kind), 0
        self._block = bytearray(512)
        self._power_on()
        world.listeners.append(self)

    def _power_on(self):
        self._is_spi = self._is_ready = self._is_app = False
        self._ready_at_us, self._busy_until_us, self._data_at_us = None, 0, 0
        self._answer, self._data, self._writing, self._taken = b"", b"", None, b""

    def mishap(self, action, amount):
        if action in ("pull_card", "insert_card"):
            self._is_in = action == "insert_card"
            self._power_on()
        elif action == "slow_card":
            self._slow_until_us = world.now_us + int(amount * 1e6)

    def catch_up(self):
        pass

    def read(self, buffer, baudrate):
        world.owed_us += _CALL_US + len(buffer) * 8_000_000 // baudrate
        count, now_us = len(buffer), world.now_us + world.owed_us
        if self._answer:
            given, self._answer = self._answer[:count], self._answer[count:]
        elif self._data and now_us >= self._data_at_us:
            given, self._data = self._data[:count], self._data[count:]
        else:
            given = b"\0" * (now_us < self._busy_until_us)
            until_us = max(self._busy_until_us, self._data_at_us)
            if until_us > now_us:
                world.advance(min(until_us - now_us, 20_000))
        buffer[:] = given + b"\xff" * (count - len(given))

    def write(self, sent, baudrate):
        world.owed_us += _CALL_US + len(sent) * 8_000_000 // baudrate
        if not self._is_in:
            return
        assert self._is_ready or baudrate <= 400_000
        if self._writing is not None:
            self._take_data(bytes(sent))
        elif len(sent) == 6 and sent[0] >> 6 == 1:
            assert world.now_us + world.owed_us >= self._busy_until_us and sent[5] == crc7(sent) << 1 | 1
            if self._is_spi or sent[0] == 0x40:
                self._answer = b"\xff" + self._obey(sent[0] & 63, int.from_bytes(sent[1:5], "big"))

    def _obey(self, command, argument):
        is_app, self._is_app = self._is_app, command == 55
        if command == 0:
            self._power_on()
            self._is_spi = True
        elif command == 41 and is_app and argument >> 30:
            self._ready_at_us = self._ready_at_us or world.now_us + _START_US
            world.advance(10_000)
            self._is_ready = world.now_us >= self._ready_at_us
        elif command == 8:
            return b"\x01\0\0\x01\xaa"
        elif command not in (55, 58, 59) and not self._is_ready:
            return b"\x05"
        elif command == 9:
            self._offer(b"\x40" + bytes(6) + ((_BLOCKS >> 10) - 1).to_bytes(3, "big") + bytes(6))
        elif command == 17:
            self.image.readblocks(argument, self._block)
            self._offer(bytes(self._block))
        elif command == 25:
            self._writing = argument
        return bytes([not self._is_ready]) + {13: b"\0", 58: b"\xc0\xff\x80\0"}.get(command, b"")

    def _offer(self, data):
        self._data = b"\xfe" + data + crc16(data, len(data)).to_bytes(2, "big")
        self._data_at_us = world.now_us + world.owed_us + _READ_US

    def _take_data(self, sent):
        assert world.now_us + world.owed_us >= self._busy_until_us
        taken = self._taken = self._taken + sent
        if taken[0] == 0xFD:
            is_stall = world.now_us < self._slow_until_us or random.random() < world.script.get("stall_share", 0.005)
            self._writing, self._taken = None, b""
            self._busy_until_us = world.now_us + world.owed_us + (_STALL_US if is_stall else _FINISH_US)
        elif len(taken) == 515:
            assert taken[0] == 0xFC and crc16(taken[1:], 514) == 0
            is_cut = world.share_before_cut(_BLOCK_US) < 1
            self.image.writeblocks(self._writing, taken[1:513])
            self._writing, self._taken, self._answer = self._writing + 1, b"", b"\xe5"
            self._busy_until_us = world.now_us + world.owed_us + _BLOCK_US
            if is_cut:
                world.log("cut in a write")


def copy_out(files, folder, target):
    os.mkdir(target)
    for name, kind, *_ in files.ilistdir(folder):
        if kind == 0x4000:
            copy_out(files, f"{folder}/{name}", f"{target}/{name}")
        else:
            with files.open(f"{folder}/{name}", "rb") as source, open(f"{target}/{name}", "wb") as copy:
                while piece := source.read(16_384):
                    copy.write(piece)


if __name__ == "__main__":
    copy_out(vfs.VfsFat(Image()), "", "card")
else:
    card = Card()
