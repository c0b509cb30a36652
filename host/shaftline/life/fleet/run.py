"""Reads a fleet's files, adds up each ship as a ledger would, and ranks the ships."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from ...base.errors import InputError
from ...base.files import file_stamp
from ...base.progress import OnProgress, unwatched
from ...ship.file import ShipFile, load_ship
from ...ship.particulars import Particulars
from ...signals.source import EVERYTHING, Selection
from ..ships import plain, ship_key
from ..timeline import Place, arrange
from ..totals import Life, add_up
from .cache import Cache
from .finding import Found
from .job import Done, Job, Outcome, ShipText

Runner = Callable[[Sequence[Job]], Iterator[tuple[Job, Outcome]]]


@dataclass
class Fleet:
    ships: list[Life] = field(default_factory=list)  # the most damaged first
    failed: dict[str, str] = field(default_factory=dict)  # by path
    copies: dict[str, str] = field(default_factory=dict)  # each with the file that stands for it
    passed_over: list[Path] = field(default_factory=list)
    read: set[str] = field(default_factory=set)  # in this run
    warnings: list[str] = field(default_factory=list)


def assess_fleet(
    found: Found,
    runner: Runner,
    *,
    ship_path: Path | None = None,
    selection: Selection = EVERYTHING,
    cache_path: Path | None = None,
    on_progress: OnProgress = unwatched,
) -> Fleet:
    fleet = Fleet(failed={str(path): problem for path, problem in found.unreadable.items()})
    fleet.passed_over = [path for path in found.passed_over if not cache_path or path != cache_path.resolve()]
    results = _Results(fleet, runner, Cache(cache_path), on_progress)
    results.get(_jobs(found, _text_of(ship_path) if ship_path else None, selection, fleet))
    while True:  # a file that overlaps another is read again, without what the other holds
        histories = results.histories()
        stale = [place for _, places in histories for place in places if place.is_out_of_date]
        if not stale:
            break
        results.get([replace(results.job_of(place), left_out=tuple(place.left_out)) for place in stale])
    ships = [add_up(places, Particulars(ship_file)) for ship_file, places in histories]
    fleet.ships = sorted(ships, key=lambda life: (-life.worst_damage, life.particulars.name))
    fleet.failed = dict(sorted(fleet.failed.items()))
    for life in fleet.ships:
        _note_unread_files(life, fleet, found)
    return fleet


def _note_unread_files(life: Life, fleet: Fleet, found: Found) -> None:
    """A file that cannot be read cannot say whose it is, so its ship.toml or its folder does."""

    def home(path: str) -> Path:
        return (found.files.get(Path(path)) or Path(path)).parent

    homes = {home(place.entry.path) for place in life.places}
    if count := sum(home(path) in homes for path in fleet.failed if Path(path) in found.files):
        life.shortfalls.append(
            f"Files beside its recordings that could not be read: {count:,}. Its total may be short."
        )


def _text_of(path: Path) -> ShipText:
    ship_file = load_ship(path)
    return ShipText(ship_file.text, ship_file.origin)


def _jobs(found: Found, given: ShipText | None, selection: Selection, fleet: Fleet) -> list[Job]:
    jobs, text_of = [], cache(_text_of)
    for path, ship_path in found.files.items():
        try:
            ship = text_of(ship_path) if ship_path else given
            jobs.append(Job(str(path), file_stamp(path), ship, ship_path is not None, selection))
        except InputError as error:
            fleet.failed[str(path)] = f"{path}: its ship file is wrong. {error}"
    return jobs


class _Results:
    def __init__(self, fleet: Fleet, runner: Runner, store: Cache, on_progress: OnProgress) -> None:
        self._fleet, self._runner, self._cache, self._on_progress = fleet, runner, store, on_progress
        self._jobs: dict[str, Job] = {}
        self._done: dict[str, Done] = {}
        self._parsed = cache(lambda text: ShipText(text, "the ship file").parsed())
        fleet.warnings = store.warnings

    def job_of(self, place: Place) -> Job:
        return self._jobs[place.entry.path]

    def get(self, jobs: Sequence[Job]) -> None:
        known = self._cache.recall(jobs)
        for job, done in known.items():
            self._note(job, done)
        # The largest first, so that no worker is left with one at the end.
        new = sorted((job for job in jobs if job not in known), key=lambda job: -job.size_bytes)
        for count, (job, outcome) in enumerate(self._runner(new) if new else (), 1):
            self._note(job, outcome)
            if isinstance(outcome, Done):
                self._cache.keep(job, outcome)
                self._fleet.read.add(job.path)
            self._on_progress(count / len(new))

    def histories(self) -> list[tuple[ShipFile, list[Place]]]:
        """Each ship's recordings in order, with the ship file of its latest."""
        ships = defaultdict(list)
        for path in sorted(self._done):
            ship = self._parsed(self._done[path].ship.text).ship
            name = plain(ship.ship.name), plain(ship.ship.imo_number)
            ships[name if any(name) else ship_key(ship)].append(self._done[path])
        self._fleet.copies = {}
        return [self._history(results) for results in ships.values()]

    def _history(self, results: Iterable[Done]) -> tuple[ShipFile, list[Place]]:
        originals: dict[str, Done] = {}
        for done in sorted(results, key=lambda done: -done.entry.calibrations):
            if (original := originals.setdefault(done.entry.coverage.identity, done)) is not done:
                self._fleet.copies[done.entry.path] = original.entry.path
        places = arrange(done.entry for done in originals.values())
        latest = next(place for place in reversed(places) if place.is_counted)
        return self._done[latest.entry.path].ship.parsed(), places

    def _note(self, job: Job, outcome: Outcome) -> None:
        self._jobs[job.path] = job
        if isinstance(outcome, Done):
            self._done[job.path] = replace(outcome, entry=replace(outcome.entry, path=job.path))
        else:
            self._done.pop(job.path, None)
            self._fleet.read.discard(job.path)
            self._fleet.failed[job.path] = outcome
