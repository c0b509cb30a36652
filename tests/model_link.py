"""Joins the real recorder to the shipped firmware on the model board, on the model's clock and flat out."""

import json
import os
import socket
from contextlib import ExitStack

import numpy as np

from shaftline.node.link.recorder import Recorder
from shaftline.node.link.transports import Arrival
from shaftline.recording.reader import Recording
from shaftline.recording.writer import RecordingWriter
from tests.model_board import MODELS, compiled_firmware, conversion_of, expected_codes, free_port, prepare, running
from tests.recordings import KEY

# Differences then take 16 bits: more than a crash astern's, on average.
NOISE_BITS = 15
# Making frames for three bridges at 4000 a second then takes 41 % of the processor; the emulator gives 48 % for a whole
# blackout (docs/node.md). The cost of a send over Wi-Fi is a guess.
COSTS = {"byte_us": 15, "send_us": 3000}


def between(start_s, end_s):
    return lambda time_s: start_s <= time_s < end_s


class ModelLink(ExitStack):
    """`Links` of one node. Each of `boots` is a script for on_board/world.py, and the next follows when one ends."""

    def __init__(self, folder, *boots, rate_hz=2000, bridges=1, is_down=lambda _: False, off_s=2.0, **settings):
        super().__init__()
        self.names, self.notices, self.boots_s = ["model node"], [], []
        self.folder, self.is_down, self.elapsed_s, self.erases = folder, is_down, 0.0, 0
        self._boots, self.off_s, self._port = list(boots) or [{}], off_s, free_port()
        self._settings = {"key": KEY, "rate_hz": rate_hz, "bridges": bridges, "udp_port": self._port, **settings}
        self._socket = self.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        self._socket.bind(("127.0.0.1", 0))
        self._socket.setblocking(False)
        self._board = self.enter_context(ExitStack())
        self._has_sent = False
        self._boot()

    def _boot(self):
        files = sorted(compiled_firmware().rglob("*"))
        sizes = {str(p.relative_to(compiled_firmware())): p.stat().st_size if p.is_file() else None for p in files}
        (hears, self._say), (self._hear, says) = os.pipe(), os.pipe()
        script = {"flash": sizes, "noise_bits": NOISE_BITS, "pipes": [hears, says], **COSTS}
        prepare(self.folder, {**script, **self._boots.pop(0)}, **self._settings)
        self._board.enter_context(running(self.folder, self.folder / "main.py", pass_fds=(hears, says)))
        for descriptor in (hears, says):
            os.close(descriptor)
        for descriptor in (self._hear, self._say):
            self._board.callback(os.close, descriptor)
        self.boots_s.append(self.elapsed_s)
        self._hear_board()
        self.erases_at_start = self.erases

    def now_s(self):
        return 1.8e9 + self.elapsed_s

    def trouble(self, _link):
        return None

    def send(self, _link, frame):
        if not self.is_down(self.elapsed_s):
            self._socket.sendto(frame, ("127.0.0.1", self._port))
            self._has_sent = True

    def wait(self, timeout_s):
        self._run_for(0.0 if self._has_sent else timeout_s)  # so that an answer is timed as it comes
        self._has_sent = False
        frames = []
        try:
            while True:
                frames.append(self._socket.recv(2000))
        except BlockingIOError:
            return [] if self.is_down(self.elapsed_s) else [Arrival(0, self.now_s(), frame) for frame in frames]

    def idle(self, duration_s):
        end_s = self.elapsed_s + duration_s
        while self.elapsed_s < end_s:
            self.wait(end_s - self.elapsed_s)

    def _run_for(self, duration_s):
        if not self._is_on:
            self.elapsed_s += max(duration_s, 0.01)
            if self._boots and self.elapsed_s >= self._ended_s + self.off_s:
                self._boot()
            return
        os.write(self._say, b"%d\n" % (1e6 * (self.elapsed_s - self.boots_s[-1] + duration_s)))
        self._hear_board()

    def _hear_board(self):
        said = os.read(self._hear, 100)
        assert said, self.log()
        now_us, self.erases, self._is_on = json.loads(said)
        self.elapsed_s = self._ended_s = self.boots_s[-1] + now_us / 1e6
        if not self._is_on:
            self._board.close()

    def log(self):
        return "".join(path.read_text() for path in sorted(self.folder.glob("*.log")))

    def record(self, out, ship_file, duration_s, on_progress=lambda _: None, *, allows_traceback=False):
        with RecordingWriter(out) if out.exists() else RecordingWriter.create(out, ship_file) as writer:
            self.recorder = Recorder(writer, self, [KEY], [1], duration_s=duration_s, notify=self.notices.append)
            self.recorder.run(on_progress)
        assert allows_traceback or "Traceback" not in self.log(), self.log()
        self.started_s = self.time_errors_s(out)[0]
        return out

    def time_errors_s(self, path):
        """For each boot, the true time of a sample less its time in the recording."""
        errors_s = []
        with Recording(path) as recording:
            for stream, boot_s in zip(recording.streams, self.boots_s, strict=False):
                run = next(recording.runs(1, stream.position))
                true_s = boot_s + _conversion_of(run, stream) / stream.sample_rate_hz
                errors_s.append(true_s - run.first_number / stream.sample_rate_hz)
        return errors_s

    def card_files(self):
        """Switch off, and copy what the card holds to a folder."""
        self._board.close()
        with running(self.folder, MODELS / "card.py") as copying:
            assert copying.wait(600) == 0, self.log()
        return self.folder / "card"


def _conversion_of(run, stream):
    """The converter was running before the firmware began to count."""
    near = run.first_number - stream.number_of(0) + 20_000
    return conversion_of(run.codes[0, :20], near, 20_000, NOISE_BITS)


def checked_spans(path):
    """Each unbroken stretch of a recording, in seconds. Every sample must be the model's, and in its own place."""
    spans, offsets = [], {}
    with Recording(path) as recording:
        for run in recording.runs(1):
            stream = [stream for stream in recording.streams if stream.position <= run.first_number][-1]
            if stream.id not in offsets:
                offsets[stream.id] = _conversion_of(run, stream) - run.first_number
            conversions = offsets[stream.id] + run.first_number + np.arange(run.sample_count)
            for channel, found in enumerate(run.codes):
                assert np.array_equal(found, expected_codes(conversions, channel, NOISE_BITS))
            if spans and spans[-1][1] == run.first_number:
                spans[-1][1] += run.sample_count
            else:
                spans.append([run.first_number, run.first_number + run.sample_count])
        return [(first / stream.sample_rate_hz, end / stream.sample_rate_hz) for first, end in spans]
