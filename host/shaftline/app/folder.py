"""The folder of trials. Every name that a page sends becomes a path here, and nowhere else."""

import itertools
import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError
from ..base.files import keep_private
from ..node import RECORDING_FILE, SHIP_FILE, remember_node, remembered_nodes

_OWN_FOLDER = ".shaftline-app"
_MAX_NAME_BYTES = 200
_NOT_IN_A_NAME = re.compile(r"[/\\:\x00-\x1f\ud800-\udfff]")
_WINDOWS_DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)


def _is_plain(name: object) -> bool:
    return (
        isinstance(name, str)
        and not _NOT_IN_A_NAME.search(name)
        and 0 < len(name.encode()) <= _MAX_NAME_BYTES
        and not name.startswith(".")
        and not _WINDOWS_DEVICE.fullmatch(name)
    )


def portable_name(text: str) -> str:
    """What a user typed, as a name that every system can keep."""
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]+', "-", text).strip(" .")


def free_name(folder: Path, name: str) -> str:
    """`name`, or if that is taken, the same with a number."""
    stem, suffix = Path(name).stem, Path(name).suffix
    names = itertools.chain([name], (f"{stem}-{number}{suffix}" for number in itertools.count(2)))
    return next(one for one in names if not (folder / one).exists() and not (folder / one).is_symlink())


def _inside(root: Path, folder: Path, name: object) -> Path:
    if not _is_plain(name) or not (folder / str(name)).resolve().is_relative_to(root):
        raise InputError(f"{name!r:.80} is not a name inside the app's folder. Give a plain name, with no / \\ or :.")
    return folder / str(name)


def _entries(root: Path, folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir(), key=lambda path: path.name.casefold()):
        if _is_plain(path.name) and (not path.is_symlink() or (path.exists() and path.resolve().is_relative_to(root))):
            yield path


@dataclass(frozen=True)
class Trial:
    """One folder: a ship file, the remembered nodes, recordings and reports. The app's own has the name ""."""

    root: Path
    name: str

    @property
    def path(self) -> Path:
        return self.root / self.name

    @property
    def own(self) -> Path:
        """What the app keeps for itself. It may be deleted whenever nothing is being recorded."""
        return self.path / _OWN_FOLDER

    @property
    def ship(self) -> Path:
        return self.file(SHIP_FILE)

    def file(self, name: object) -> Path:
        return _inside(self.root, self.path, name)

    def files(self) -> list[Path]:
        return [
            path for path in _entries(self.root, self.path) if path.is_file() and not path.name.endswith("-journal")
        ]

    @property
    def run(self) -> str:
        """The recording that the checklist is about."""
        try:
            return self.file((self.own / "run").read_text(encoding="utf-8")).name
        except (OSError, ValueError):
            return free_name(self.path, RECORDING_FILE)

    def take_nodes_of(self, other: "Trial") -> None:
        """With a copy of each key that lies in the other's folder. Any other node has to be named again."""
        with suppress(InputError, OSError):
            for number, node in remembered_nodes(other.path).items():
                key_file = self.file(str(node.key_file))
                shutil.copy(other.file(key_file.name), key_file)
                keep_private(key_file)
                remember_node(self.path, node.url, key_file, number)

    def keep_run(self, name: str) -> None:
        self.own.mkdir(exist_ok=True)
        (self.own / "run").write_text(name, encoding="utf-8")


class Folder:
    def __init__(self, path: Path) -> None:
        self.root = path.resolve()

    def trial(self, name: object) -> Trial:
        if name != "" and not _inside(self.root, self.root, name).is_dir():
            raise InputError(f"There is no trial named {name!r:.80}. Choose one from the list.")
        return Trial(self.root, str(name))

    def trials(self) -> list[Trial]:
        own = Trial(self.root, "")
        inner = [Trial(self.root, path.name) for path in _entries(self.root, self.root) if path.is_dir()]
        return [own] * any(path.suffix != ".ledger" for path in own.files()) + inner

    def new_trial(self, title: str) -> Trial:
        path = _inside(self.root, self.root, portable_name(title))
        if path.exists():
            raise InputError(f"There is already a trial named {path.name!r}. Open it, or choose another name.")
        path.mkdir()
        return Trial(self.root, path.name)

    def ledgers(self) -> list[str]:
        """They outlast a trial, so they lie above them all."""
        return [path.name for path in Trial(self.root, "").files() if path.suffix == ".ledger"]
