"""Adds to a ledger and takes from it. All the reading comes first; then it changes in one step or not at all."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from ...base.errors import InputError
from ...base.files import file_stamp
from ...base.progress import OnProgress, unwatched
from ...ship.file import ShipFile
from ...ship.particulars import Particulars
from ...signals.source import EVERYTHING, Selection
from ...trial import fatigue_method
from ..entry import Entry, Stretch
from ..inputs.reading import read_entry
from ..ships import is_miscounted, is_same_ship, ship_key
from ..timeline import Place, arrange
from ..totals import Life
from .file import Ledger, load, load_existing, save

_MISSING_LISTED = 10
_LEAST_ID_CHARACTERS = 6


@dataclass(frozen=True)
class Addition:
    paths: Sequence[Path]
    ship_file: ShipFile | None = None
    selection: Selection = EVERYTHING
    voyage: str | None = None
    start_utc_s: float | None = None
    keep_missing: bool = False
    force: bool = False


@dataclass
class Change:
    """The recordings by name, and the ledger's life after."""

    life: Life
    added: list[str] = field(default_factory=list)
    already_held: list[tuple[str, str]] = field(default_factory=list)  # as given, and as the ledger knows it
    recounted: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    damage_before: float = 0.0


def add(path: Path, addition: Addition, on_progress: OnProgress = unwatched) -> Change:
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist. Make it, or choose another.")

    def edit(editor: _Editor) -> None:
        for done, input_path in enumerate(addition.paths):
            editor.take(input_path, partial(_share_of_one, on_progress, done, len(addition.paths)))

    return _changed(path, addition, edit, on_progress)


def _share_of_one(on_progress: OnProgress, done: int, total: int, share: float) -> None:
    on_progress((done + share) / total)


def remove(path: Path, names: Sequence[str], on_progress: OnProgress = unwatched) -> Change:
    load_existing(path)
    return _changed(path, Addition(()), lambda editor: editor.drop(names), on_progress)


def _changed(path: Path, addition: Addition, edit: Callable[["_Editor"], None], on_progress: OnProgress) -> Change:
    while True:
        before = load(path)
        ship_file = _ship_file(path, before, addition)
        before = before or Ledger(ship_file)
        editor = _Editor(path, before, ship_file, addition)
        edit(editor)
        editor.bring_up_to_date(on_progress)
        after = Ledger(ship_file, editor.entries)
        change = replace(editor.change, life=after.life())
        is_same = before.revision and (before.entries, before.ship_file.text) == (after.entries, ship_file.text)
        if is_same or save(path, before, after):
            return change


def _ship_file(path: Path, ledger: Ledger | None, addition: Addition) -> ShipFile:
    given = addition.ship_file
    if ledger is None and not (given and addition.paths):
        raise InputError(f"{path}: there is no ledger yet. Start it with a recording and --ship SHIP.")
    if ledger and given and not addition.force and not is_same_ship(ledger.ship_file.ship, given.ship):
        ours, theirs = (_title(ship_file) for ship_file in (ledger.ship_file, given))
        raise InputError(
            f"{path}: this is the ledger of {ours}, and {given.origin} is of {theirs}. Give that ship a ledger of "
            "its own or, if this one was renamed, add --force."
        )
    ship_file = given or (ledger and ledger.ship_file)
    assert ship_file
    fatigue_method(Particulars(ship_file), has_speed=False)  # a file that lacks keys is at fault, not a recording
    return ship_file


def _title(ship_file: ShipFile) -> str:
    general = ship_file.ship.ship
    return repr(general.name or "a ship") + f" (IMO {general.imo_number})" * (general.imo_number is not None)


class _Editor:
    def __init__(self, path: Path, ledger: Ledger, ship_file: ShipFile, addition: Addition) -> None:
        self._path, self._ship_file, self._addition = path, ship_file, addition
        self._folder = path.resolve().parent
        self._key = ship_key(ship_file.ship)
        self._named: set[str] = set()
        self.entries = dict(ledger.entries)
        self.change = Change(Life(Particulars(ship_file), []))
        with suppress(InputError):  # what is out of date has no total until it is counted again
            self.change.damage_before = ledger.life().damage
        self._unchanged = {(entry.path, entry.stamp): entry for entry in ledger.entries.values()}
        self._by_rows = {rows: key for key, entry in ledger.entries.items() if (rows := _rows_of(entry))}

    def take(self, path: Path, on_progress: OnProgress) -> None:
        selection = self._addition.selection
        new = self._unchanged.get((str(path.resolve()), file_stamp(path)))
        is_read = new is None or selection not in (EVERYTHING, new.selection)
        if new is None or is_read:
            new = read_entry(path, self._ship_file, selection, on_progress=on_progress)
        identity = new.coverage.identity
        old = self.entries.pop(identity, None) or self.entries.pop(self._by_rows.get(_rows_of(new), ""), None)
        if old is None:
            self.change.added.append(new.name)
        else:
            self.change.already_held.append((path.name, old.name))
            new = self._merged(old, new) if is_read else old
        addition = self._addition
        new = replace(
            self._located(new, Path(new.path)) if is_read else new,
            voyage=new.voyage if addition.voyage is None else addition.voyage or None,
            stated_utc_s=new.stated_utc_s if addition.start_utc_s is None else addition.start_utc_s,
        )
        self.entries[new.coverage.identity] = new
        self._named.add(new.coverage.identity)
        if rows := _rows_of(new):
            self._by_rows[rows] = new.coverage.identity

    def drop(self, names: Sequence[str]) -> None:
        for name in names:
            resolved = str(Path(name).resolve())
            found = [
                identity
                for identity, entry in self.entries.items()
                if name == entry.name
                or resolved == entry.path
                or (len(name) >= _LEAST_ID_CHARACTERS and identity.startswith(name))
            ]
            if len(found) != 1:
                ids = ", ".join(f"{identity[:12]} ({self.entries[identity].path})" for identity in found[:10])
                problem = f"more than one recording is called {name!r}. Give an id: {ids}"
                unknown = f"no recording is called {name!r}. `shaftline life show --list` gives the names and ids"
                raise InputError(f"{self._path}: {problem if found else unknown}.")
            self.change.removed.append(self.entries.pop(found[0]).name)

    def bring_up_to_date(self, on_progress: OnProgress) -> None:
        """Count again whatever another ship file, method or overlap has made stale."""
        missing: dict[str, str] = {}
        while stale := [
            place
            for place in arrange(self.entries.values())
            if self._is_stale(place) and place.entry.coverage.identity not in missing
        ]:
            for done, place in enumerate(stale):
                identity = place.entry.coverage.identity
                try:
                    self.entries[identity] = self._read_again(place.entry, place.left_out)
                except InputError as error:
                    missing[identity] = str(error)
                    if place.is_out_of_date:
                        raise self._cannot_recount([str(error)], is_overlap=True) from None
                on_progress((done + 1) / len(stale))
        # One that only an earlier method has made stale stays, marked: it must not block what is added now.
        missing = {
            identity: why for identity, why in missing.items() if self._has_other_ship_file(self.entries[identity])
        }
        if missing and not self._addition.keep_missing:
            raise self._cannot_recount(list(missing.values()), is_overlap=False)
        for identity in missing:
            self.entries[identity] = replace(self.entries[identity], excused_from=self._key)

    def _is_stale(self, place: Place) -> bool:
        is_old = self._has_other_ship_file(place.entry) or is_miscounted(place.entry, Particulars(self._ship_file))
        return place.is_out_of_date or (place.is_counted and is_old)

    def _has_other_ship_file(self, entry: Entry) -> bool:
        is_excused = entry.excused_from == self._key and entry.coverage.identity not in self._named
        return entry.count.ship_key != self._key and not is_excused

    def _merged(self, old: Entry, new: Entry) -> Entry:
        """The same samples again. They may have moved, gained a calibration, or come with other options."""
        has_new_options = new.selection not in (EVERYTHING, old.selection)
        has_new_calibrations = new.calibrations > old.calibrations
        if not (has_new_options or has_new_calibrations):
            is_in_place = file_stamp(Path(old.path)) == old.stamp
            stays = is_in_place or new.calibrations < old.calibrations
            return old if stays else replace(old, path=new.path, stamp=new.stamp)
        if new.selection != old.selection and not has_new_options:
            new = read_entry(Path(new.path), self._ship_file, old.selection)
        self.change.recounted.append(old.name)
        return replace(new, name=old.name, voyage=old.voyage, stated_utc_s=old.stated_utc_s)

    def _read_again(self, old: Entry, left_out: Sequence[Stretch]) -> Entry:
        beside = [self._folder / old.relative_path] if old.relative_path else []
        problem = f"{old.path}: no such file."
        for path in filter(Path.is_file, dict.fromkeys([Path(old.path), *beside])):
            try:
                new = read_entry(path, self._ship_file, old.selection, left_out)
            except InputError as error:
                problem = str(error)
                continue
            if new.coverage.identity != old.coverage.identity and (_rows_of(new) or None) != _rows_of(old):
                problem = f"{path}: it no longer holds the samples that were added."
            elif new.calibrations < old.calibrations:
                problem = f"{path}: this copy lacks calibrations that the recording had."
            else:
                if old.name not in self.change.added + self.change.recounted:
                    self.change.recounted.append(old.name)
                renewed = replace(old, stamp=new.stamp, calibrations=new.calibrations, count=new.count)
                return self._located(renewed, path)
        raise InputError(problem)

    def _located(self, entry: Entry, path: Path) -> Entry:
        """Also from the ledger's folder, so that both can be moved together."""
        try:
            relative = Path(os.path.relpath(path.resolve(), self._folder)).as_posix()
        except ValueError:  # another drive
            relative = None
        return replace(entry, path=str(path.resolve()), relative_path=relative)

    def _cannot_recount(self, problems: list[str], *, is_overlap: bool) -> InputError:
        why = "an overlap has changed" if is_overlap else "the ship file has changed"
        rest = len(problems) - _MISSING_LISTED
        listed = problems[:_MISSING_LISTED] + [f"and {rest:,} more."] * (rest > 0)
        last_resort = (
            "take it out with `shaftline life remove`."
            if is_overlap
            else "add --keep-missing to `life add`: its damage by the earlier ship file is then kept, and marked."
        )
        return InputError(
            "\n".join(
                [
                    f"{self._path}: {why}, so recordings must be read again, and these cannot be:",
                    *(f"  {problem}" for problem in listed),
                    "The ledger is unchanged. Name a recording that has moved as an INPUT of `life add`.",
                    f"If it is lost, {last_resort}",
                ]
            )
        )


def _rows_of(entry: Entry) -> str:
    """Names a span of one table's bytes, whichever columns were read. Empty for a recording."""
    files = (name for name in entry.coverage.shared_clocks if name.startswith("file "))
    return "".join(f"{name} {entry.selection.start} {entry.selection.end}" for name in files)
