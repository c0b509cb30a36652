"""Runs the board flat out against a recorder inside this process, and prints what that saw, as JSON."""

import gc
import json
import struct

import world

from shaftline_board.run import Board
from shaftline_node import budget
from shaftline_wire import envelope
from shaftline_wire.messages import Data, Poll, Status
from shaftline_wire.seal import Seal


def first_codes_and_edges(data, packed):
    """Up to four codes of the first channel, unpacked as SPEC.md says."""
    width, least = packed[6], int.from_bytes(packed[3:6], "big")
    codes, bits = (
        [int.from_bytes(packed[:3], "big")],
        int.from_bytes(packed[7:16], "big") << 8 * max(0, 16 - len(packed)),
    )
    for index in range(1, min(4, data.sample_count)):
        codes.append(codes[-1] + least + (bits >> 72 - index * width) % (1 << width) & 0xFFFFFF)
    at = 0
    for _ in range(data.settings.channel_count):
        at += 7 + (packed[at + 6] * (data.sample_count - 1) + 7) // 8
    return codes, struct.unpack_from(">%dI" % data.edge_count, packed, at)  # noqa: UP031


class Peer:
    """A port that plays the recorder. It opens every `every`-th frame."""

    def __init__(self, every):
        self._seal, self._every = Seal(bytes(32)), every
        self._buffer = memoryview(bytearray(200))
        self._header = envelope.Header(envelope.POLL, envelope.NO_ID, b"recorder", 0)
        self.poll = Poll()
        self.due = False
        self.frames = 0
        self.status = None
        self.seen = []

    def begin_step(self):
        pass

    def receive(self):
        if not self.due:
            return None
        self.due = False
        self._header.sequence += 1
        self.poll.acknowledged_before = self.frames  # or the node would store them all
        body_bytes = self.poll.write(self._buffer[envelope.HEADER_BYTES :])
        return bytes(self._seal.close(self._buffer, self._header, body_bytes)), None

    def send(self, frame, _address):
        self.frames += frame[3] == envelope.DATA
        if frame[3] == envelope.STATUS and (self._every == 1 or not self.poll.challenge or self.frames % 100 == 0):
            self.status = Status.read(self._seal.open(frame))
            self.poll.boot_id = envelope.read_header(frame).boot_id
            self.poll.challenge = self.poll.challenge or self.status.challenge
        elif frame[3] == envelope.DATA and self.frames % self._every == 0:
            body = self._seal.open(frame)
            data = Data.read_head(body)
            codes, edges = first_codes_and_edges(data, body[Data.FIXED_BYTES :])
            print(json.dumps(["frame", data.first_sample, data.sample_count, data.mode, data.flags, codes, edges]))
        return True


script = world.script
with open(budget.SETTINGS_FILE) as file:
    board = Board(json.load(file))
peer = Peer(script.get("open_every", 1))
board.node._ports.append(peer)
board.sampler.capture.clock.count = script.get("first_sample", 0)
step_us, modes = 1000 * script.get("step_ms", 10), script.get("modes", [])
steps, began_us = 0, world.now_us
while world.now_us < script["duration_s"] * 1_000_000:
    if modes and world.now_us >= modes[0][0] * 1e6:
        peer.poll.mode = modes.pop(0)[1]
    peer.due = steps * step_us % 100_000 < step_us and world.now_us < script.get("recorder_vanishes_s", 1e9) * 1e6
    board.step()
    world.advance(step_us)
    steps += 1
    if steps % script.get("weigh_every", 1 << 30) == 0:
        gc.collect()
        print(json.dumps(["heap", gc.mem_alloc()]))
health = board._health
print(json.dumps(["elapsed_us", world.now_us - began_us]))
print(json.dumps(["end", peer.frames, board.sampler.clock_sample(), health.overruns, health.converter_faults]))
