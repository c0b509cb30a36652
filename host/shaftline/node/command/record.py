"""`shaftline record`."""

import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...base.errors import InputError, NodeError
from ...report import terminal
from ...trial import LivePort, StatusLine, live_page

if TYPE_CHECKING:
    from ..link.nmea_listener import NmeaListener


def record(
    ship: options.Ship,
    node: Annotated[
        list[str], typer.Option(metavar="URL", help="udp://HOST:PORT or serial://PORT. Repeat for more nodes.")
    ],
    key_file: Annotated[list[Path], typer.Option(metavar="FILE", help="The key: one for all nodes, or one each.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The recording to make.")],
    duration: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds by the node's clock. Otherwise until Ctrl-C.")
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Carry on with a recording that was interrupted.")] = False,
    split_every: Annotated[
        float | None, typer.Option(metavar="S", help="Start a new file after so many seconds.")
    ] = None,
    split_size: Annotated[float | None, typer.Option(metavar="MB", help="Start a new file at this size.")] = None,
    nmea: Annotated[
        str | None, typer.Option(metavar="URL", help="Listen for the ship's speed: serial://PORT or udp://HOST:PORT.")
    ] = None,
    nmea_baud: Annotated[int, typer.Option(metavar="N", min=300, max=921_600, help="For a serial --nmea.")] = 4800,
    is_live: Annotated[
        bool, typer.Option("--live/--no-live", help="Show torque and damage, and serve the page.")
    ] = True,
    live_port: LivePort = 0,
    opens: options.Open = True,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Record from one node or several into a file, with a live page."""
    from ...recording.target import Splitting, open_for_recording
    from ...ship.file import load_ship
    from ..link.address import parse_address
    from ..link.keys import read_key
    from ..link.recorder import Recorder
    from ..link.transports import NodeLinks
    from ..live.feed import NodeFeed

    options.check_duration(duration)
    splitting = Splitting(split_every, split_size)
    ship_file, addresses = load_ship(ship), [parse_address(url) for url in node]
    if len(key_file) not in (1, len(node)) or len(set(addresses)) < len(node):
        raise InputError("Give each --node once, and either one --key-file or one for each node.")
    bridges = [len(ship_file.ship.channels_of(number)) for number in range(1, len(node) + 1)]
    if not all(bridges) or sum(bridges) < len(ship_file.ship.channel):
        raise InputError(
            f"{ship}: the [[channel]] entries do not match the {len(node)} --node given. List each node's bridges, "
            "with `node = 2` on those of the second node, and so on."
        )
    keys = [read_key(path) for path in key_file] * (len(node) // len(key_file))
    with ExitStack() as stack:
        links = stack.enter_context(NodeLinks(addresses))
        target = stack.enter_context(open_for_recording(out, ship_file, splitting, resume=resume))
        if any(stream.node > len(node) for stream in target.writer.streams):
            raise InputError(f"{out}: it was begun with more nodes. Give the same --node options again.")
        feed = NodeFeed(ship_file, out, target.calibrations, target.earlier, calculates=is_live)
        status_line = StatusLine(feed)
        target.notify = status_line.tell
        recorder = feed.recorder = Recorder(
            target.writer, links, keys, bridges, duration_s=duration, notify=status_line.tell, on_runs=feed.on_runs
        )
        listener = nmea and stack.enter_context(_nmea_listener(nmea, nmea_baud, recorder.add_sentence))
        page = stack.enter_context(live_page(feed, live_port, opens=opens and not as_json)) if is_live else ""
        status_line.tell(f"Recording to {target.paths[0]}. Ctrl-C stops. {page}".strip())
        with status_line, feed, _stopping_gently(recorder.stop):
            recorder.run()
    if listener and not listener.sentences:
        terminal.warn([f"No NMEA sentence with a speed came from {nmea}. Check its address, or --nmea-baud."])
    damage = feed.monitor.damage if feed.monitor and not feed.failure else None
    missing_samples = print_recorded(target.paths, as_json=as_json, more={"damage": damage})
    if recorder.lost_nodes:
        raise NodeError(
            f"{' and '.join(recorder.lost_nodes)} fell silent before the end. {out} is intact; what a node still "
            "holds can be fetched with --resume."
        )
    if strict and missing_samples:
        raise typer.Exit(1)


def _nmea_listener(url: str, baud_rate: int, on_sentence: Callable[[str], None]) -> "NmeaListener":
    from ..link.address import parse_address
    from ..link.nmea_listener import NmeaListener

    try:
        address = parse_address(url)
    except InputError:
        raise InputError(f"--nmea {url!r} is not understood. Write serial://COM4, or udp://0.0.0.0:10110.") from None
    return NmeaListener(address, baud_rate, on_sentence)


@contextmanager
def _stopping_gently(stop: Callable[[], None]) -> Iterator[None]:
    """The first Ctrl-C lets the last frames come in. A second ends at once."""

    def on_signal(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop()

    before = {number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def print_recorded(paths: Sequence[Path], *, as_json: bool, more: Mapping[str, object]) -> int:
    """Say what the files hold, read back from the disk. Return the number of missing samples."""
    from ...recording.reader import Recording
    from ...recording.summary import link_summary

    files = []
    for path in paths:
        with Recording(path) as recording:
            files.append({"recording": str(path), "simulated": recording.simulated, **link_summary(recording)})
    totals = {key: sum(file[key] for file in files) for key in ("samples", "missing_samples", "duration_s")}
    missing: int = totals["missing_samples"]
    if missing:
        terminal.warn([f"{missing:,} samples are missing. `shaftline info` lists the gaps."])
    if as_json:
        listed = [{key: file[key] for key in ("recording", *totals)} for file in files]
        terminal.print_json({**files[0], **totals, "files": listed, **more})
    for file in [] if as_json else files:
        terminal.say(
            f"{file['recording']}: {file['samples']:,} {'simulated ' * file['simulated']}samples in "
            f"{file['duration_s']:,.1f} s, {file['missing_samples']:,} missing."
        )
    return missing
