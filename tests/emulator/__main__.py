"""Runs the shipped firmware on a MicroPython image for the Pico 2 W, in an emulator. See docs/node.md.

    python -m tests.emulator IMAGE.uf2

The commands are the real ones. Only their clock is replaced, by the emulator's, which is several times slower.
"""

import argparse
import io
import json
import shutil
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from importlib import resources
from pathlib import Path
from unittest import mock

from shaftline.cli.main import main
from shaftline.node.flashing.board import Board
from shaftline.node.link.transports import NodeLinks
from tests.emulator.emulated import HERE, EmulatedBoard
from tests.model_link import checked_spans
from tests.recordings import bridges_toml

_CONFIGURE = """
from shaftline_board.ads131m04 import Converter, ConverterError
from shaftline_wire.messages import Settings
import random, time
converter, answer = Converter(Settings(4000, 3, 0x666, 1)), 0
for attempt in range(100):
    time.sleep_us(random.randrange(1000))
    try:
        converter.configure(attempt % 4)
        answer += 1
    except ConverterError:
        pass
"""
_WEIGH = """
import gc, json, machine, time
from shaftline_board.run import Board
gc.collect()
board = Board(json.load(open('shaftline.json')))
board.keeper.record_from(0)
while board.keeper.backlog.next_sequence < 20:
    board.step()
    time.sleep_ms(2)
gc.collect()
answer = [gc.mem_free() // 1000, board.keeper.flash.free_kb]
board.keeper.end_recording()
board.close()
del board
"""
_SHOW_SLEEP = """
import machine, time
from shaftline_board import run
pin = machine.Pin(22, machine.Pin.OUT, value=0)
class Sleep:
    def sleep_ms(duration_ms):
        pin(1)
        time.sleep_ms(duration_ms)
        pin(0)
run.time = Sleep
"""
_FORMAT_CARD = """
import vfs
from shaftline_board.sd_card import SdCard
answer = vfs.VfsFat.mkfs(SdCard(60_000))
"""


class Rig:
    def __init__(self, board, folder, rate_hz, bridges):
        self.board, self.folder, self.rate_hz, self.failures = board, folder, rate_hz, 0
        self.console, self.ship = Board(board.device), folder / "ship.toml"
        tanker = (resources.files("shaftline") / "examples" / "tanker.toml").read_text(encoding="utf-8")
        self.ship.write_text(f"{tanker}\n{bridges_toml(bridges - 1)}", encoding="utf-8")
        self.common = ["--ship", self.ship, "--key-file", folder / "node.key"]
        self.node = ["--node", f"serial://{board.device}", *self.common]

    def judge(self, passes, text):
        self.failures += not passes
        print(f"{'pass' if passes else 'FAIL'}  {text}", flush=True)

    def command(self, *arguments):
        with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()) as told:
            try:
                main([*map(str, arguments), "--json"])
            except SystemExit as ending:
                if ending.code:
                    sys.exit(f"FAIL  `shaftline {arguments[0]}` ended with {ending.code}: {told.getvalue()[-500:]}")
        return json.loads(printed.getvalue())

    def restart(self):
        self.console.mpremote("reset")
        self.board.wait(3)

    def flash(self):
        self.board.wait(0.5)
        result = self.command("flash", *self.common, "--port", self.board.device, "--rate", self.rate_hz)
        self.judge(True, f"flash: {result['files_verified']} files, on MicroPython {result['micropython_version']}")
        self.board.wait(3)

    def configure(self):
        done = self.console.evaluate(_CONFIGURE)
        self.judge(done == 100, f"converter: {done} of 100 configurations")
        heap_kb, flash_kb = self.console.evaluate(_WEIGH)
        self.judge(heap_kb >= 30, f"free: {heap_kb} kB of heap, and {flash_kb} kB of flash for a blackout")
        self.console.evaluate(f"with open('boot.py', 'w') as file: answer = file.write({_SHOW_SLEEP!r})")
        self.restart()

    def selftest(self):
        checks = self.command("selftest", *self.node)["checks"]
        failed = [f"{check['name']} ({check['found']})" for check in checks if not check["passes"]]
        self.judge(not failed, f"selftest: {len(checks) - len(failed)} of {len(checks)} checks. {', '.join(failed)}")

    def record(self, name, blackout_s):
        """Five seconds of clear link, the blackout, and then the backlog."""
        start_s, out, duration_s = self.board.now_s, self.folder / f"{name}.shaft", 7 + blackout_s
        back_s = start_s + 5 + blackout_s
        self.board.blackout_s = start_s + 5, back_s
        result = self.command("record", *self.node, "--out", out, "--duration", duration_s, "--no-live")
        spans, end_s = checked_spans(out), self.board.now_s
        clear, _, erases_before = self.board.shares(start_s + 2, start_s + 5)
        awake, flashing, _ = self.board.shares(back_s - 4, back_s)
        erases = self.board.shares(start_s + 5, end_s)[2]
        is_whole = spans == [(0, duration_s)] and not result["missing_samples"]
        self.judge(
            is_whole and not erases_before and (erases > 8) == (name == "flash"),
            f"blackout of {blackout_s} s, to the {name}: {result['samples']:,} samples, each checked, and "
            f"{result['missing_samples']} missing; {erases:.0f} sectors erased; all in {end_s - back_s:.1f} s after it",
        )
        if not is_whole:
            print(f"      it has, in seconds: {spans[:10]}; {result['nodes'][0]['converter_faults']} converter faults")
        print(f"      processor: {clear:.0%} with a link; without, {awake:.0%} and {flashing:.0%} waiting for flash")

    def insert_card(self):
        self.board.insert_card()
        self.board.wait(0.1)
        self.console.evaluate(_FORMAT_CARD)
        self.restart()


def run():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path, help="MicroPython for RPI_PICO2_W, on Arm: .uf2, .hex or .bin")
    parser.add_argument("--rate", type=int, default=4000, choices=(500, 1000, 2000, 4000))
    parser.add_argument("--bridges", type=int, default=3, choices=(1, 2, 3))
    parser.add_argument("--blackout", type=int, default=8, metavar="S", help="it must outlast the node's memory")
    given = parser.parse_args()
    if not given.image.is_file():
        parser.error(f"{given.image} is not a file. Download the .uf2 for the Pico 2 W from micropython.org.")
    if not shutil.which("node") or not (HERE / "node_modules").is_dir():
        parser.error(f"the emulator is not installed. With Node.js 18 or later: npm install --prefix {HERE}")
    with (
        tempfile.TemporaryDirectory() as folder,
        EmulatedBoard(given.image.resolve()) as board,
        mock.patch.object(NodeLinks, "now_s", lambda _: 1.8e9 + board.now_s),
        mock.patch("shaftline.node.flashing.board._TIMEOUT_S", 1800),
    ):
        rig = Rig(board, Path(folder), given.rate, given.bridges)
        rig.flash()
        rig.configure()
        rig.selftest()
        rig.record("flash", given.blackout)
        rig.insert_card()
        rig.record("card", given.blackout)
    sys.exit(bool(rig.failures))


run()
