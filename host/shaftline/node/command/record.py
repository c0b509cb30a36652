"""`shaftline record`."""

import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...base.errors import InputError, NodeError
from ...report import terminal
from ...trial import LivePort, StatusLine
from .node_options import KeyFiles, Nodes, TrialRecording, TrialShip

if TYPE_CHECKING:
    from ..link.nmea_listener import NmeaListener
    from ..link.recorder import Recorder

_PAGE_PATIENCE_S = 60.0


def record(
    ship: TrialShip,
    node: Nodes,
    key_file: KeyFiles,
    out: TrialRecording,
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
    stop_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Stop, as for Ctrl-C, when another program makes this file.")
    ] = None,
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
    from ..link.attendance import check_stop_file, kept_awake, stopping_gently
    from ..link.keys import read_key
    from ..link.recorder import Recorder
    from ..link.transports import NodeLinks
    from ..live.feed import Subject
    from ..live.watcher import Watcher

    options.check_duration(duration)
    check_stop_file(stop_file)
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
    # The display is closed last: the file must not wait for it.
    with ExitStack() as display, ExitStack() as stack:
        links = stack.enter_context(NodeLinks(addresses))
        target = stack.enter_context(open_for_recording(out, ship_file, splitting, resume=resume))
        if any(stream.node > len(node) for stream in target.writer.streams):
            raise InputError(f"{out}: it was begun with more nodes. Give the same --node options again.")
        subject = Subject.of(ship_file, target.paths[0], target.calibrations, target.writer.streams)
        watcher = Watcher(subject, live_port if is_live else None)

        def greeting() -> str:
            url = watcher.page_url(_PAGE_PATIENCE_S)
            if url and opens and not as_json:
                threading.Thread(target=terminal.open_in_browser, args=(url,), daemon=True).start()
            return f"Recording to {subject.path}. Ctrl-C stops." + f" Live page: {url}" * bool(url)

        status_line = StatusLine(watcher, watcher.readout, greeting)
        target.notify = status_line.tell
        recorder = watcher.recorder = Recorder(
            target.writer, links, keys, bridges, duration_s=duration, notify=status_line.tell, on_runs=watcher.on_runs
        )
        listener = nmea and stack.enter_context(_nmea_listener(nmea, nmea_baud, recorder.add_sentence))
        with stopping_gently(recorder.stop, stop_file), kept_awake(status_line.tell):
            display.enter_context(status_line)
            display.enter_context(watcher)
            try:
                recorder.run(watcher.pass_on)
            except KeyboardInterrupt:
                status_line.tell(_left_on_nodes(recorder, out))
                raise
    if listener and not listener.sentences:
        terminal.warn([f"No NMEA sentence with a speed came from {nmea}. Check its address, or --nmea-baud."])
    missing_samples = print_recorded(target.paths, as_json=as_json, more={"damage": watcher.damage})
    if recorder.lost_nodes:
        raise NodeError(
            f"{' and '.join(recorder.lost_nodes)} fell silent before the end. {_left_on_nodes(recorder, out)}"
        )
    if strict and missing_samples:
        raise typer.Exit(1)


def _left_on_nodes(recorder: "Recorder", out: Path) -> str:
    from ..link.reserves import in_words

    held = [f"{name} has {in_words(own.waiting_s)}" for name, own in recorder.reserves().items() if own.waiting_s]
    lacking = f", but {' and '.join(held)} of it" * bool(held)
    return (
        f"{out} is intact{lacking}. To fetch what a node still holds, leave it switched on, and run this command again "
        "with --resume."
    )


def _nmea_listener(url: str, baud_rate: int, on_sentence: Callable[[str], None]) -> "NmeaListener":
    from ..link.address import parse_address
    from ..link.nmea_listener import NmeaListener

    try:
        address = parse_address(url)
    except InputError:
        raise InputError(f"--nmea {url!r} is not understood. Write serial://COM4, or udp://0.0.0.0:10110.") from None
    return NmeaListener(address, baud_rate, on_sentence)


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
