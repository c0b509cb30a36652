"""Finds a text file's encoding. Numbers read the same in every code page; only names and units can suffer."""

import codecs
import re
from pathlib import Path

from ..base.errors import InputError
from ..base.files import unicode_encoding

_WINDOWS_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950"]


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(content)  # the last character may be cut
    except UnicodeError:
        return None


def code_page(content: bytes) -> tuple[str, bool]:
    """The encoding of text with no byte-order mark, and whether it is beyond much doubt."""
    as_utf8 = content.decode(errors="replace")
    faults = as_utf8.count("\ufffd") - content.count("\ufffd".encode())
    if not faults or len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 2 * faults:  # a stray byte is no code page
        return "utf-8-sig", True
    # Western text decodes as Korean too, but to rare syllables that the basic set lacks, or to Chinese characters.
    korean = _decoded(content, "euc_kr")
    if korean is not None and not re.search("[\u3040-\u30ff\u4e00-\u9fff\uf900-\ufaff]", korean):
        return "cp949", True
    # Kana start with a byte that Western text has only as a rare sign.
    if re.search("[\u3041-\u30fc]{2}", _decoded(content, "cp932") or ""):
        return "cp932", True
    if not re.search(rb"[\x80-\xff]{3}", content):
        return "cp1252", True
    from charset_normalizer import from_bytes

    lines = [line for line in content.splitlines() if not line.isascii()]
    best = from_bytes(b"\n".join(lines[:50]), cp_isolation=_WINDOWS_CODE_PAGES).best()
    return best.encoding if best else "cp1252", False


def sure_encoding(content: bytes) -> str:
    """Of a whole small file, such as Notepad saves as ANSI. UTF-8 if its code page is in doubt."""
    marked = unicode_encoding(content)
    if marked != "utf-8-sig" or content.startswith(codecs.BOM_UTF8):
        return marked
    encoding, is_sure = code_page(content)
    return encoding if is_sure else marked


def decode_label(content: bytes, given: str | None = None) -> str:
    """A name or a unit inside a binary file."""
    return content.decode(given or code_page(content)[0], errors="replace").strip("\0 ")


def check_encoding(name: str) -> None:
    try:
        is_text = "1".encode(name).decode(name, errors="replace") == "1"
    except (LookupError, ValueError):
        is_text = False
    if not is_text:
        raise InputError(f"--encoding {name!r} is not known. Give one such as utf-8, utf-16, cp1252 or cp949.")


def find_encoding(path: Path, head: bytes, given: str | None, warnings: list[str]) -> str:
    marked = unicode_encoding(head)
    if marked != "utf-8-sig" or head.startswith(codecs.BOM_UTF8):
        return marked
    if given:
        if codecs.lookup(given).name.startswith(("utf-16", "utf-32")) and b"\0" not in head:
            raise InputError(f"{path}: the text is not {given}. Leave out --encoding, or give a code page.")
        return given
    encoding, is_sure = code_page(head[: head.rfind(b"\n") + 1] or head)
    if not is_sure:
        warnings.append(f"The text is not UTF-8, and was read as {encoding}. If names look wrong, give --encoding.")
    return encoding
