"""Opening users' files with errors that help, and writing ours without harming any."""

import codecs
import errno
import hashlib
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .errors import InputError

SQLITE_MAGIC = b"SQLite format 3\0"
# Windows says "Permission denied" of a file that another program has open, too.
_READING_CURE = "Check who may open it" + ", and close it in other programs" * (sys.platform == "win32") + "."


def open_input(path: Path) -> BinaryIO:
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is a pipe or a device. Save its content to a file first.")
        return path.open("rb")
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {_READING_CURE}") from None


def read_head(path: Path, size_bytes: int) -> bytes:
    with open_input(path) as file:
        return file.read(size_bytes)


def sha256_of(path: Path) -> str:
    digest = hashlib.sha256()
    with open_input(path) as file:
        while chunk := file.read(1 << 20):
            digest.update(chunk)
    return digest.hexdigest()


def read_small_file(path: Path, kind: str, max_bytes: int) -> bytes:
    content = read_head(path, max_bytes + 1)
    if len(content) > max_bytes:
        raise InputError(f"{path}: over {max_bytes:,} bytes, too large for {kind}. Is it the right file?")
    return content


def unicode_encoding(head: bytes) -> str:
    """The Unicode encoding that a text file's first bytes point to; UTF-8 if they point to none."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even_nuls, odd_nuls = head[0:400:2].count(0), head[1:400:2].count(0)
    if max(even_nuls, odd_nuls) > min(len(head), 400) / 3 and min(even_nuls, odd_nuls) == 0:
        return "utf-16-be" if even_nuls else "utf-16-le"
    return "utf-8-sig"


def check_output(path: Path, *, force: bool, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any work is done, an output that would cost the user a file."""
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist. Make it, or choose another.")
    if not path.exists():
        return
    if not path.is_file():
        raise InputError(f"{path}: this is a folder or a device. Give the name of a file to write.")
    if read_head(path, len(SQLITE_MAGIC)) == SQLITE_MAGIC:
        raise InputError(f"{path}: this is a recording or a database, and is never replaced. Choose another name.")
    if any(other is not None and other.exists() and path.samefile(other) for other in inputs):
        raise InputError(f"{path}: this is one of the inputs. Choose another name for the output.")
    if not force:
        raise InputError(f"{path}: already exists. Choose another name, or add --force to replace it.")


def check_new_recording(path: Path, other_cure: str = "") -> None:
    if path.exists():
        raise InputError(f"{path}: already exists, and a recording replaces nothing. Choose another name.{other_cure}")


def writing_cure(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
        return "Free some space, or choose another disk."
    if isinstance(error, PermissionError):
        return "Close it in any program that has it open, or choose a folder that you may write to."
    return "Choose another folder."


def new_hidden_folder(parent: Path) -> Path:
    """Not by `tempfile`, which on Windows tries a closed folder for ever, and leaves its files to their owner alone."""
    folder = parent / f".shaftline-{os.urandom(6).hex()}"
    folder.mkdir()
    return folder


def can_write_in(folder: Path) -> bool:
    """It is made if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        new_hidden_folder(folder).rmdir()
    except OSError:
        return False
    return True


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a path to write to. It becomes `path` only if the block ends well."""
    try:
        folder = new_hidden_folder(path.parent)
        try:
            yield folder / path.name
            (folder / path.name).replace(path)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror or error}). {writing_cure(error)}") from None


def keep_private(path: Path) -> None:
    """On Windows, where a file's mode means nothing, leave it to its owner. A FAT stick keeps no rights at all."""
    if sys.platform == "win32":
        import ctypes

        security, descriptor = ctypes.windll.advapi32, ctypes.c_void_p()
        rights = "D:P(A;;FA;;;OW)(A;;FA;;;SY)(A;;FA;;;BA)"  # nothing inherited; owner, system and administrators
        if security.ConvertStringSecurityDescriptorToSecurityDescriptorW(rights, 1, ctypes.byref(descriptor), None):
            security.SetFileSecurityW(str(path), 4, descriptor)  # 4 is the list of rights
            ctypes.windll.kernel32.LocalFree(descriptor)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be used as a folder ({error.strerror}). Choose another with --out.") from None


def file_stamp(path: Path) -> str:
    """Changes when the file does. Empty if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size} {status.st_mtime_ns}"
