"""A simulated trial, flat out, through the firmware, the link and the recorder into a file."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import astuple, fields
from pathlib import Path

from shaftline_wire.seal import KEY_BYTES

from ..base.files import whole_file
from ..formats.writers.marks import SIMULATED_COLUMN
from ..node import Recorder
from ..recording.writer import RecordingWriter
from ..ship.particulars import Particulars
from .gps import GpsReceiver
from .node import SimulatedNode
from .radio import SimulatedRadio
from .sampler import SimulatedSampler, Truth
from .scenarios import find_scenario

_COMMIT_INTERVAL_S = 60.0  # of simulated time; each commit waits for the disk


def make_sampler(
    particulars: Particulars,
    scenario: str,
    duration_s: float | None,
    seed: int,
    node: int = 1,
    on_truth: Callable[[Truth], None] | None = None,
) -> SimulatedSampler:
    motion = find_scenario(scenario).motion(particulars, duration_s, seed)
    return SimulatedSampler(particulars, node, motion, duration_s, seed, on_truth)


def simulate_trial(
    particulars: Particulars,
    scenario: str,
    path: Path,
    *,
    duration_s: float | None = None,
    seed: int = 0,
    on_truth: Callable[[Truth], None] | None = None,
    on_progress: Callable[[float], None] = lambda _: None,
) -> None:
    """`on_progress` is given the simulated seconds recorded so far."""
    node_count = max((channel.node for channel in particulars.ship.channel), default=1)
    key = secrets.token_bytes(KEY_BYTES)
    radio = SimulatedRadio(node_count)
    samplers = []
    for node, port in enumerate(radio.ports, 1):
        sampler = make_sampler(particulars, scenario, duration_s, seed, node, on_truth if node == 1 else None)
        radio.nodes.append(SimulatedNode(sampler, node, key, port))
        samplers.append(sampler)
    bridges = [sampler.settings.channel_count for sampler in samplers]
    receiver = GpsReceiver(seed)
    with RecordingWriter.create(path, particulars.file, {"scenario": scenario, "seed": str(seed)}) as writer:

        def on_step(recorded_s: float) -> None:
            while samplers[0].ship_speeds_kn:
                time_s, speed_kn = samplers[0].ship_speeds_kn.popleft()
                if scenario == "crash-astern" and time_s % 1 == 0:
                    writer.add_sentence(time_s, receiver.sentence(speed_kn))
            on_progress(recorded_s)

        Recorder(writer, radio, [key] * node_count, bridges, commit_interval_s=_COMMIT_INTERVAL_S).run(on_step)


@contextmanager
def truth_table(path: Path) -> Iterator[Callable[[Truth], None]]:
    """Yield a function that adds rows to a CSV file."""
    with whole_file(path) as draft, draft.open("w", encoding="ascii", newline="\n") as file:
        file.write(",".join([*(field.name for field in fields(Truth)), SIMULATED_COLUMN]) + "\n")

        def add_rows(truth: Truth) -> None:
            rows = zip(*(column.tolist() for column in astuple(truth)), strict=True)
            file.writelines(map("%.5f,%.7g,%.6g,%.5g,1\n".__mod__, rows))

        yield add_rows
