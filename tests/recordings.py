"""Reading a recording's raw content with SQL alone, and making one through an imperfect radio."""

import hashlib

import numpy as np

from shaftline.node.link.recorder import Recorder
from shaftline.recording.writer import RecordingWriter
from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.simulator.node import SimulatedNode
from shaftline.simulator.radio import SimulatedRadio, clear_path
from shaftline.simulator.trial import make_sampler
from tests.stored import as_format_1 as as_format_1
from tests.stored import query as query

KEY_TEXT = "a-key-for-tests-and-for-nothing-else"
KEY = hashlib.sha256(KEY_TEXT.encode()).digest()


def raw_frames(path):
    return query(path, "SELECT first_sample, excitation_code, edges, samples FROM frames ORDER BY stream, sequence")


def raw_codes(path, channels=1):
    packed = np.frombuffer(b"".join(row[3] for row in raw_frames(path)), np.uint8).reshape(-1, channels, 3).astype(int)
    return (packed[..., 0] << 16 | packed[..., 1] << 8 | packed[..., 2]) - (packed[..., 0] >> 7 << 24)


def bridges_toml(count, node=1):
    entry = '[[channel]]\nname = "bridge {0}-{1}"\nmeasures = "torque"\ngauge_factor = 2.1\nnode = {0}\n'
    return "".join(entry.format(node, index) for index in range(count))


class Bench:
    """Simulated nodes and the real recorder, on a clock of their own."""

    def __init__(self, ship, path=clear_path, *, nodes=1, step_s=0.01, scenario="steady"):
        self.particulars, self._scenario = Particulars(load_ship(ship)), scenario
        self.radio = SimulatedRadio(nodes, path, step_s)
        self.radio.nodes += [self.new_node(number) for number in range(1, nodes + 1)]
        self.notices = []

    def new_node(self, number=1):
        sampler = make_sampler(self.particulars, self._scenario, 3600, 0, number)
        return SimulatedNode(sampler, number, KEY, self.radio.ports[number - 1])

    def record(self, out, duration_s, on_progress=lambda _: None, *, key=KEY):
        count = len(self.radio.nodes)
        with RecordingWriter(out) if out.exists() else RecordingWriter.create(out, self.particulars.file) as writer:
            self.recorder = Recorder(
                writer, self.radio, [key] * count, [1] * count, duration_s=duration_s, notify=self.notices.append
            )
            self.recorder.run(on_progress)
        return out

    def idle(self, duration_s):
        end_s = self.radio.elapsed_s + duration_s
        while self.radio.elapsed_s < end_s:
            self.radio.wait(0.1)
