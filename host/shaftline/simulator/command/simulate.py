"""`shaftline simulate`."""

from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Annotated

import typer

from ...base import options
from ...base.errors import InputError
from ...base.files import check_new_recording, check_output
from ...node import print_recorded
from ...report import terminal


def simulate(
    ship: options.Ship,
    scenario: Annotated[str, typer.Option(metavar="NAME", help="crash-astern, steady, run-up, slow-turn or ice.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Run flat out into this recording.")] = None,
    serve: Annotated[
        str | None, typer.Option(metavar="URL", help="Be a node in real time, at udp://127.0.0.1:PORT.")
    ] = None,
    key_file: Annotated[Path | None, typer.Option(metavar="FILE", help="The key, for --serve. Made if absent.")] = None,
    duration: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds. Otherwise the scenario's own length.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same samples.")] = 0,
    truth: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Also write the true torque and speed.")
    ] = None,
    node_number: Annotated[int, typer.Option(metavar="N", min=1, help="Which of the ship file's nodes to serve.")] = 1,
    card: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="For --serve: this folder is the node's microSD card.")
    ] = None,
    flash: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="For --serve: keep the node's flash here, from run to run.")
    ] = None,
    logs: Annotated[bool, typer.Option("--log", help="For --card: log from the start, with no recorder.")] = False,
    force: options.Force = False,
    as_json: options.AsJson = False,
) -> None:
    """Simulate a shaft and its node, into a recording or in real time."""
    options.check_duration(duration)
    if (logs and not card) or ((card or flash) and not serve):
        raise InputError("--card and --flash need --serve, and --log needs --card.")
    if truth:
        check_output(truth, force=force, inputs=[ship, key_file])
        if out and truth.resolve() == out.resolve():
            raise InputError(f"{truth}: --truth and --out name one file. Give each its own.")
    if out and not serve:
        check_new_recording(out)
        defaults = simulate_to_file(ship, scenario, out, duration_s=duration, seed=seed, truth=truth)
        print_recorded([out], as_json=as_json, more={"defaults": defaults})
        if not as_json:
            terminal.print_defaults(defaults)
    elif serve and key_file and not out:
        samples = _serve(
            ship=ship,
            scenario=scenario,
            url=serve,
            key_file=key_file,
            duration_s=duration,
            seed=seed,
            truth=truth,
            number=node_number,
            card=card,
            flash=flash,
            logs=logs,
        )
        if as_json:
            terminal.print_json({"simulated": True, "samples": samples})
    else:
        raise InputError("Give either --out FILE, or --serve URL with --key-file FILE.")


def simulate_to_file(
    ship: Path, scenario: str, out: Path, *, duration_s: float | None, seed: int, truth: Path | None
) -> dict[str, float | str | bool]:
    """Return the defaults that were used."""
    from ...ship.file import load_ship
    from ...ship.particulars import Particulars
    from ..scenarios import find_scenario
    from ..trial import simulate_trial, truth_table

    particulars = Particulars(load_ship(ship))
    expected_s = duration_s or find_scenario(scenario).USUAL_DURATION_S
    with terminal.progress_bar("Simulating") as on_progress, truth_table(truth) if truth else nullcontext() as on_truth:
        simulate_trial(
            particulars,
            scenario,
            out,
            duration_s=duration_s,
            seed=seed,
            on_truth=on_truth,
            on_progress=lambda recorded_s: on_progress(min(1.0, recorded_s / expected_s)),
        )
    terminal.warn(particulars.warnings)
    return particulars.defaults


def _serve(
    ship: Path,
    scenario: str,
    url: str,
    key_file: Path,
    duration_s: float | None,
    seed: int,
    truth: Path | None,
    number: int,
    card: Path | None,
    flash: Path | None,
    logs: bool,
) -> int:
    from ...node import parse_address, read_or_make_key
    from ...ship.file import load_ship
    from ...ship.particulars import Particulars
    from ..serve import open_port, serve
    from ..volume import FolderVolume

    particulars, address = Particulars(load_ship(ship)), parse_address(url)
    for folder in filter(None, (card, flash)):
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be used as a folder ({error.strerror}). Name another.") from None
    with open_port(address) as port:
        key = read_or_make_key(key_file)
        from ..node import SimulatedNode
        from ..trial import make_sampler, truth_table

        with truth_table(truth) if truth else nullcontext() as on_truth:
            sampler = make_sampler(particulars, scenario, duration_s, seed, number, on_truth)
            node = SimulatedNode(
                sampler,
                number,
                key,
                port,
                flash=FolderVolume.flash(flash),
                card=FolderVolume.card(card) if card else None,
            )
            if logs:
                node.keeper.set_logging(True)
            starts = f"It logs to {card}." if node.keeper.logging else "It starts when a recorder connects."
            terminal.tell(f"A simulated node is at {port.address}. {starts} Ctrl-C ends it.")
            with suppress(KeyboardInterrupt):
                serve(node)
    return sampler.framed_samples
