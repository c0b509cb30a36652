"""Fetches a node's log into a recording. It may be interrupted at any moment, and taken up again."""

from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from shaftline_wire import envelope, storage
from shaftline_wire.envelope import Header
from shaftline_wire.messages import Settings

from ...base.errors import InputError, NodeError
from ...recording.card.reading import bare_ship_file, note_health
from ...recording.schema import Stream
from ...recording.tables import Tables
from ...recording.target import holds_only_calibrations
from ...recording.writer import RecordingWriter
from ...ship.file import ShipFile
from ..link.conversation import Delivery
from ..link.fetch import Fetch
from ..link.probe import Probe
from ..link.recorder import COMMIT_INTERVAL_S
from ..link.reserves import CARD_STATES
from .logs import Log, require_storage

_LOG_FACT = "node_log"
_CARD_PATIENCE_S = 20.0  # the node looks for it again every 5 s
_END_OF_BOOT = 2**32 - 1


def choose_paths(out: Path, logs: list[Log], *, resume: bool) -> list[Path]:
    """`out` is for the log that it already holds, or else the first. Each other is named by its number."""
    held = _log_in(out)
    owner = held or logs[0].name
    paths = [out if log.name == owner else out.with_stem(f"{out.stem}-log{log.number}") for log in logs]
    paths = [
        out.with_stem(f"{out.stem}-log{log.name}") if paths.count(path) > 1 else path
        for log, path in zip(logs, paths, strict=True)
    ]
    for path, name in {out: owner, **dict(zip(paths, (log.name for log in logs), strict=True))}.items():
        is_ours = _log_in(path) == name
        if path.exists() and not (resume and is_ours) and not holds_only_calibrations(path):
            cure = " To carry on with its download, add --resume." * is_ours
            raise InputError(f"{path}: already exists, and a recording replaces nothing. Choose another name.{cure}")
    return paths


def download_log(
    probe: Probe,
    log: Log,
    path: Path,
    ship_file: ShipFile | None,
    on_progress: Callable[[float], None] = lambda _: None,
) -> None:
    first = log.first
    settings = Settings(first.sample_rate_hz, first.channel_count, 0, 0, first.setting_flags)
    if ship_file and (listed := len(ship_file.ship.channels_of(settings.node_number))) > settings.channel_count:
        raise InputError(f"{ship_file.origin}: lists {listed} bridges, and log {log.number} has {first.channel_count}.")
    with (
        RecordingWriter(path) if path.exists() else RecordingWriter.create(path, ship_file or bare_ship_file(settings))
    ) as writer:
        if not writer.streams:
            header = Header(envelope.DATA, first.node_id, first.boot_id, first.first_sequence)
            writer.add_stream(Stream.of(header, settings, header.sequence, first.first_sample))
            writer.set_fact(_LOG_FACT, log.name)
            if ship_file:
                writer.set_ship_file(ship_file)
        stream, answer = writer.streams[0], probe.answer
        stream.end_sample = max(stream.end_sample, log.last.end_sample)
        if answer.header.boot_id == stream.boot_id:  # only the present boot's clock can be read
            writer.add_clock(stream, answer.status.clock_sample, answer.host_time_s, answer.round_trip_s)
        try:
            _fetch(probe, log, writer, stream, on_progress)
        finally:
            probe.on_delivery, probe.orders = None, storage.Orders()
            writer.commit(patient=True)


def end_abandoned_recording(probe: Probe, log: Log) -> bool:
    """Whether the node was still keeping this log, now downloaded, for a recorder that had vanished."""
    if "memory" not in log.places or not require_storage(probe).flags & storage.STORAGE_RECORDING:
        return False
    orders = probe.orders
    orders.flags, orders.boot_id = storage.ORDER_END_RECORDING, log.first.boot_id
    orders.safe_from, orders.safe_before, orders.wanted_from = log.first.first_sequence, _END_OF_BOOT, _END_OF_BOOT
    probe.next_status()
    probe.orders = storage.Orders()
    return True


def _fetch(
    probe: Probe, log: Log, writer: RecordingWriter, stream: Stream, on_progress: Callable[[float], None]
) -> None:
    fetch, frames = Fetch(writer, stream), log.last.end_sequence - stream.start_sequence
    fetch.tally.end_before(log.last.end_sequence)

    def take(delivery: Delivery) -> None:
        if fetch.take_delivery(delivery):
            note_health(writer, stream, delivery.header.sequence, delivery.data)

    probe.on_delivery, seen = take, probe.answer
    committed_s = readable_s = seen.host_time_s
    while not fetch.is_done:
        fetch.order(probe.orders)
        probe.step()
        if (answer := probe.answer) is seen:
            continue
        seen, card = answer, require_storage(probe).card
        if "card" not in log.places or card in (storage.READY, storage.FULL):
            readable_s = answer.host_time_s
            fetch.take_holding(answer.status.holding)
        elif answer.host_time_s - readable_s > _CARD_PATIENCE_S:
            state = CARD_STATES.get(card)
            raise NodeError(f"The card of {probe.name} is {state}. Seat it again, or read it in a laptop.")
        if answer.host_time_s - committed_s >= COMMIT_INTERVAL_S or fetch.tally.complete:
            committed_s = answer.host_time_s
            if writer.commit():
                fetch.tally.mark_safe()
            on_progress(1 - fetch.tally.lacking / max(1, frames))


def _log_in(path: Path) -> str | None:
    with suppress(InputError), closing(Tables(path, writable=False)) as tables:
        return tables.about().get(_LOG_FACT)
    return None
