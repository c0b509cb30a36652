"""The real cipher, which also charges the processor's time: making a frame costs about the same for each byte."""

import ucryptolib
import world

_BYTE_US = world.script.get("byte_us", 0)


def aes(key, mode, iv):
    return _Charged(ucryptolib.aes(key, mode, iv))


class _Charged:
    def __init__(self, cipher):
        self._cipher, self.decrypt = cipher, cipher.decrypt

    def encrypt(self, plain, out):
        world.owed_us += _BYTE_US * len(plain)
        self._cipher.encrypt(plain, out)
