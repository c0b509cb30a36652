"""The key file and the Wi-Fi password file, which are made when they are absent."""

import os
import re
import secrets
from pathlib import Path

from ...base.errors import InputError
from ...base.files import keep_private
from ...base.key_file import read_key as read_key
from ...base.key_file import read_secret

_PREFIX = "shaftline-key-1-"
_EASY_TO_TYPE = "abcdefghjkmnpqrstuvwxyz23456789"


def read_or_make_key(path: Path) -> bytes:
    _make_if_absent(path, _PREFIX + secrets.token_hex(32))
    return read_key(path)


def read_wifi_password(path: Path) -> str:
    text = read_secret(path, "a password file")
    if not re.fullmatch(r"[ -~]{8,63}", text):
        raise InputError(f"{path}: a Wi-Fi password is one line of 8 to 63 plain characters. Mend the file.")
    return text


def read_or_make_wifi_password(path: Path) -> str:
    _make_if_absent(path, "".join(secrets.choice(_EASY_TO_TYPE) for _ in range(16)))
    return read_wifi_password(path)


def _make_if_absent(path: Path, secret: str) -> None:
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
        with os.fdopen(descriptor, "w", encoding="ascii") as file:
            keep_private(path)
            file.write(f"{secret}\n")
            file.flush()
            os.fsync(descriptor)
    except FileExistsError:
        pass
    except OSError as error:
        raise InputError(f"{path}: cannot be made ({error.strerror}). Choose another folder.") from None
