"""Keeps a frame's body to the key's holders: AES-128-CBC, then HMAC-SHA-256."""

import hashlib
import sys

from .envelope import CRC_BYTES, HEADER_BYTES, FrameError, Header, write_crc, write_header
from .fields import copy_into

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .envelope import Bytes

KEY_BYTES = 32
TAG_BYTES = 16
_BLOCK_BYTES = 16


class ForgeryError(FrameError):
    """An intact frame that was not sealed with our key."""


if sys.implementation.name == "micropython":
    import cryptolib

    def _cbc_in_place(key: bytes, iv: bytes, body: memoryview, encrypt: bool) -> None:
        cipher = cryptolib.aes(key, 2, iv)
        (cipher.encrypt if encrypt else cipher.decrypt)(body, body)

else:
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

    def _cbc_in_place(key: bytes, iv: bytes, body: memoryview, encrypt: bool) -> None:
        cipher = Cipher(algorithms.AES(key), modes.CBC(iv))
        body[:] = (cipher.encryptor() if encrypt else cipher.decryptor()).update(body)


def _sha256(first: "Bytes", second: "Bytes") -> bytes:
    digest = hashlib.sha256(first)
    digest.update(second)
    return digest.digest()


class Hmac:
    """RFC 2104 over SHA-256, for keys of up to 64 bytes. MicroPython has no `hmac` module."""

    def __init__(self, key: bytes) -> None:
        padded = key + bytes(64 - len(key))
        self._inner = bytes([byte ^ 0x36 for byte in padded])
        self._outer = bytes([byte ^ 0x5C for byte in padded])

    def digest(self, message: "Bytes") -> bytes:
        return _sha256(self._outer, _sha256(self._inner, message))


def sealed_bytes(body_bytes: int) -> int:
    """The length of the frame that carries a body of this length."""
    return HEADER_BYTES + body_bytes + -body_bytes % _BLOCK_BYTES + TAG_BYTES + CRC_BYTES


class Seal:
    def __init__(self, key: bytes) -> None:
        master = Hmac(key)
        self._cipher_key = master.digest(b"shaftline 1 cipher")[:16]
        self._iv_key = master.digest(b"shaftline 1 iv")[:16]
        self._signer = Hmac(master.digest(b"shaftline 1 tag"))

    def close(self, buffer: memoryview, header: Header, body_bytes: int) -> memoryview:
        """Make a frame, in place, of the body that lies at `buffer[HEADER_BYTES:]`."""
        frame = buffer[: sealed_bytes(body_bytes)]
        tag_at = len(frame) - CRC_BYTES - TAG_BYTES
        for index in range(HEADER_BYTES + body_bytes, tag_at):
            frame[index] = 0
        write_header(frame, header)
        _cbc_in_place(self._cipher_key, self._iv(frame), frame[HEADER_BYTES:tag_at], True)
        copy_into(frame, tag_at, self._signer.digest(frame[:tag_at])[:TAG_BYTES])
        write_crc(frame)
        return frame

    def open(self, frame: "Bytes") -> memoryview:
        """Return the body, with its padding, of a frame that has passed `read_header`."""
        view = memoryview(frame)
        tag_at = len(view) - CRC_BYTES - TAG_BYTES
        if tag_at <= HEADER_BYTES or (tag_at - HEADER_BYTES) % _BLOCK_BYTES:
            raise ForgeryError("not sealed")
        expected = self._signer.digest(view[:tag_at])
        difference = 0
        for index in range(TAG_BYTES):  # takes the same time wherever the first wrong byte is
            difference |= expected[index] ^ view[tag_at + index]
        if difference:
            raise ForgeryError("wrong key")
        body = memoryview(bytearray(view[HEADER_BYTES:tag_at]))
        _cbc_in_place(self._cipher_key, self._iv(view), body, False)
        return body

    def _iv(self, frame: memoryview) -> bytes:
        return _sha256(self._iv_key, frame[:HEADER_BYTES])[:_BLOCK_BYTES]
