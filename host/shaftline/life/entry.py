"""What is kept of one recording. These fields are the ledger's format: add to them with defaults, never rename."""

from dataclasses import dataclass, field

from ..signals.source import Selection

Stretch = tuple[float, float]  # from and up to, in seconds from the input's start
METHOD = 2  # 1 charged noise on a high peak as overloads, counted any yield strength, and ignored `inverted` in tables
NO_SPEED = "speed not measured"


@dataclass(frozen=True)
class Coverage:
    """Which samples a recording holds and when they were taken. No ship file changes it."""

    identity: str
    simulated: bool
    sample_rate_hz: float
    samples: int
    start_s: float
    end_s: float
    stretches: list[Stretch]  # what the samples cover, brief gaps included
    utc_s: float | None  # at the input's start, since 1970
    own_clock_s: float | None  # what a table's time column reads at the input's start
    shared_clocks: dict[str, float]  # the same for a node's boot or a file, which other inputs may share
    node: str
    sketch: str  # see fingerprint.py

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


@dataclass(frozen=True)
class Share:
    damage: float
    duration_s: float


@dataclass(frozen=True)
class PhaseShare:
    name: str
    start_s: float
    damage: float
    duration_s: float
    end_known: bool = True


@dataclass(frozen=True)
class SectionCount:
    """As `Count`, of a section whose stress was worked out from the gauges'."""

    name: str
    damage: float = 0.0
    max_amplitude_mpa: float = 0.0
    overloads: int = 0
    open_reversals: str = ""
    reason: str = ""  # why it was not assessed


@dataclass(frozen=True)
class Count:
    """One ship file's result. Its damage is that of the cycles which no other recording can change."""

    ship_key: str
    left_out: list[Stretch]  # which other recordings hold
    samples: int
    missing_samples: int
    has_speed: bool
    max_amplitude_mpa: float
    overloads: int
    crash_asterns: int
    phases: list[PhaseShare]
    band_rpm: float
    bands: dict[int, Share]  # band n runs from n × band_rpm; empty without speed
    open_reversals: str  # see open_cycles.py
    failures: list[str]
    cautions: list[str]
    defaults: dict[str, float | str | bool]
    method: int = 1
    columns: dict[str, str | None] = field(default_factory=dict)
    column_units: dict[str, str | None] = field(default_factory=dict)
    what_was_read: str = ""
    sections: list[SectionCount] = field(default_factory=list)


@dataclass(frozen=True)
class Entry:
    name: str
    path: str
    stamp: str  # see `file_stamp`
    selection: Selection
    calibrations: int
    coverage: Coverage
    count: Count
    relative_path: str | None = None  # from the ledger's folder
    voyage: str | None = None
    stated_utc_s: float | None = None
    excused_from: str | None = None  # the key of a ship file that came when the recording was lost

    @property
    def saved_ns(self) -> int:
        return int(self.stamp.partition(" ")[2] or 0)

    @property
    def utc_s(self) -> float | None:
        return self.coverage.utc_s if self.stated_utc_s is None else self.stated_utc_s
