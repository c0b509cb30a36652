"""The work on one file, which any process on any machine can do."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from ...base.errors import InputError
from ...base.files import file_stamp
from ...recording.reader import ship_file_of
from ...recording.schema import is_recording
from ...ship.file import ShipFile, parse_ship
from ...signals.source import Selection
from ...version import __version__
from ..entry import METHOD, Entry, Stretch
from ..inputs.reading import read_entry
from ..ships import is_same_ship
from .finding import SHIP_FILE_NAME


@dataclass(frozen=True)
class ShipText:
    """Travels with the job, so that workers need to see only the recordings."""

    text: str
    origin: str

    def parsed(self) -> ShipFile:
        return parse_ship(self.text, self.origin)


@dataclass(frozen=True)
class Job:
    path: str
    stamp: str
    ship: ShipText | None
    is_for_any_ship: bool  # False for --ship, which leaves another ship's recording its own file
    selection: Selection  # for tables
    left_out: tuple[Stretch, ...] = ()
    version: str = __version__

    @property
    def size_bytes(self) -> int:
        return int(self.stamp.partition(" ")[0] or 0)

    @property
    def key(self) -> str:
        """Of all that sets the result."""
        facts = self.path, self.stamp, self.ship and self.ship.text, self.is_for_any_ship, self.selection, self.version
        return hashlib.sha256(ascii((*facts, self.left_out, METHOD)).encode()).hexdigest()


@dataclass(frozen=True)
class Done:
    entry: Entry
    ship: ShipText


Outcome = Done | str  # or what is wrong with the file


def run_job(job: Job) -> Outcome:
    path = Path(job.path)
    if job.version != __version__:
        return f"{path}: its worker has shaftline {__version__}. Install {job.version} on every worker."
    if job.stamp and not file_stamp(path):
        return f"{path}: its worker cannot see it. Every worker must reach the files by the same path."
    try:
        ship_file, selection = _ship_file_and_selection(job, path)
        return Done(read_entry(path, ship_file, selection, job.left_out), ShipText(ship_file.text, ship_file.origin))
    except InputError as error:
        return str(error) if job.path in str(error) else f"{path}: {error}"
    except Exception as error:  # whatever one file does, the rest must go on
        return f"{path}: could not be analysed ({type(error).__name__}: {error}). Try it with `shaftline analyze`."


def _ship_file_and_selection(job: Job, path: Path) -> tuple[ShipFile, Selection]:
    given = job.ship.parsed() if job.ship else None
    if not is_recording(path):
        if given is None:
            raise InputError(
                f"{path}: only a recording carries its own ship file. Put a {SHIP_FILE_NAME} in its folder, or give "
                "--ship."
            )
        return given, job.selection
    own = ship_file_of(path)
    applies = given is not None and (job.is_for_any_ship or is_same_ship(own.ship, given.ship))
    return given if given and applies else own, Selection(despike=job.selection.despike)
