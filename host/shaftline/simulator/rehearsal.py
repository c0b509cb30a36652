"""Every node of a ship, served on loopback, with the ship under the telegraph's orders."""

import itertools
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from ..base.errors import InputError
from ..node import UdpAddress, parse_address, read_or_make_key, remember_node, remembered_nodes
from ..ship.particulars import Particulars
from .driven import driven_motion
from .node import SimulatedNode
from .sampler import SimulatedSampler
from .serve import open_port
from .telegraph import TELEGRAPH_FILE, answer, orders_from, ring
from .volume import FolderVolume

_KEY_FILE = "rehearsal.key"
_LOOPBACK = "127.0.0.1"
_STEP_S = 0.005


def check_folder(folder: Path) -> None:
    if remembered_nodes(folder) and not (folder / TELEGRAPH_FILE).exists():
        raise InputError(f"{folder}: this folder remembers a real node, which a rehearsal would replace. Name another.")


def run_rehearsal(folder: Path, particulars: Particulars, tell: Callable[[str], None], ready: str) -> None:
    """Until it is interrupted. The nodes come back at their old addresses, so that a recorder finds them again."""
    ring(folder, "stop")
    key, before = read_or_make_key(folder / _KEY_FILE), remembered_nodes(folder)
    count = max((channel.node for channel in particulars.ship.channel), default=1)
    # Each node simulates the ship for itself, so all must hear an order in the same stretch.
    orders = itertools.tee(orders_from(folder, lambda order: tell(f"Telegraph: {order}.")), count)
    with ExitStack() as stack:
        nodes = []
        for number in range(1, count + 1):
            port_number = getattr(parse_address(before[number].url), "port", 0) if number in before else 0
            try:
                port = stack.enter_context(open_port(UdpAddress(_LOOPBACK, port_number)))
            except InputError:
                port = stack.enter_context(open_port(UdpAddress(_LOOPBACK, 0)))
            motion = driven_motion(particulars, orders[number - 1], partial(answer, folder))
            sampler = SimulatedSampler(particulars, number, motion, None, 0)
            nodes.append(SimulatedNode(sampler, number, key, port, flash=FolderVolume.flash(None)))
            remember_node(folder, str(port.address), folder / _KEY_FILE, number)
        started_s = time.perf_counter()
        for node in nodes:
            node.start(started_s)
        tell(ready)
        while True:
            for node in nodes:
                node.step(time.perf_counter())
            time.sleep(_STEP_S)
