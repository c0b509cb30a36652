"""Mends what a word processor or a keyboard puts into TOML, where only one thing can be meant."""

import re
import unicodedata
from collections.abc import Iterator

_TEXT_OR_COMMENT = re.compile(
    r'"""[\s\S]*?(?:"{3,5}|\Z)|\'\'\'[\s\S]*?(?:\'{3,5}|\Z)|"(?:[^"\\\n]|\\.)*+"?|\'[^\'\n]*+\'?|#[^\n]*+'
    r'|(?P<curly>[“”„][^“”"\n]*+[“”"]?|[‘’][^‘’\n]*+[‘’]?)'
)
_ALIKE = str.maketrans({"−": "-", "–": "-"} | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\x1a", ""))


def _parts(text: str) -> Iterator[tuple[str, re.Match[str] | None]]:
    """Each stretch of keys, numbers and signs, and the text or the comment that follows it."""
    start = 0
    for match in _TEXT_OR_COMMENT.finditer(text):
        yield text[start : match.start()], match
        start = match.end()
    yield text[start:], None


def bare(text: str) -> str:
    """Without its texts and comments. The lines keep their numbers."""
    return "".join(code + "\n" * (match[0].count("\n") if match else 0) for code, match in _parts(text))


def _plain(code: str) -> str:
    """Odd spaces and full-width signs become plain ones. A raised digit stays: 10³ is not 103."""
    code = re.sub(r"[^\S\n\t]|[\uff01-\uff5e]", lambda odd: unicodedata.normalize("NFKC", odd[0]), code)
    code = re.sub(r"(?m)^```(toml)?$", "", code)  # as copied from a page of Markdown
    return re.sub(r"(?i)(= *)(true|false)\b", lambda word: word[0].lower(), code.translate(_ALIKE))


def _straight(match: re.Match[str] | None) -> str:
    if match and (curly := match["curly"]) and len(curly) > 1 and curly[-1] in '“”"‘’':
        return f'"{curly[1:-1]}"'
    return match[0] if match else ""


def mended(text: str) -> str:
    """Valid TOML keeps its meaning."""
    return "".join(_plain(code) + _straight(match) for code, match in _parts(text))
