"""Files of one line of secret text. A node's key is its line's SHA-256."""

import hashlib
import re
from pathlib import Path

from .errors import InputError
from .files import read_small_file, unicode_encoding

KEY_VARIABLE = "SHAFTLINE_KEY_FILE"  # names the key of a card's logs


def read_key(path: Path) -> bytes:
    text = read_secret(path, "a key file")
    if not re.fullmatch(r"[!-~]{32,}", text):
        raise InputError(
            f"{path}: not a key file, which is one line of at least 32 characters. Use the file that "
            "`shaftline flash` or `shaftline simulate --serve` made."
        )
    return hashlib.sha256(text.encode("ascii")).digest()


def read_secret(path: Path, kind: str) -> str:
    content = read_small_file(path, kind, 4096)
    return content.decode(unicode_encoding(content), errors="replace").strip()
