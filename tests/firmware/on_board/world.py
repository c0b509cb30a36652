"""The model board's clock, wiring and script of mishaps, read from board.json. Runs on MicroPython."""

import gc
import json
import os
import random

import utime

gc.threshold(20_000)  # until `machine` is loaded, or compiling the models would leave the heap in pieces
with open("board.json") as file:
    script = json.load(file)

random.seed(script.get("seed", 1))
folder = os.getcwd()
has_power = True
now_us = 0
owed_us = 0  # spent, but too little to be worth telling the listeners yet
sends = erases = 0
levels = {}  # GPIO number: level
functions = {}  # GPIO number: "gpio", "spi" or "pio"
listeners = []  # told whenever time has moved
pin_listeners = []
blocked_sends = 0
watchdog = None  # [timeout, last fed], in µs
_events = sorted(script.get("events", []))
_real_us = utime.ticks_us()
_cut_us = int(script.get("power_cut_s", 1e9) * 1e6)
_pipes = [open(number, mode) for number, mode in zip(script.get("pipes", ()), ("rb", "wb"))]
_until_us = _woke_us = _sends_before = 0


def log(*words):
    with open(folder + "/board.log", "a") as file:
        print(now_us, *words, file=file)


def open_image(name, size_bytes):
    if name not in os.listdir(folder):
        with open(f"{folder}/{name}", "wb") as file:
            file.seek(size_bytes - 1)
            file.write(b"\0")
    return open(f"{folder}/{name}", "r+b")


def share_before_cut(duration_us):
    global _cut_us
    if now_us >= script.get("cut_writing_s", 1e9) * 1e6:
        _cut_us = min(_cut_us, now_us + owed_us + random.randrange(duration_us))
    return min(1, max(0, _cut_us - now_us - owed_us) / duration_us)


def switch_off(why, code):
    """Nothing is written after this, not even by a file that is closed on the way out."""
    global has_power
    if has_power:
        has_power = False
        log(why)
        _tell()
        raise SystemExit(code)


def _tell():
    if _pipes:
        _pipes[1].write(json.dumps([now_us, erases, has_power]).encode())


def advance(duration_us):
    global blocked_sends, owed_us
    end_us, owed_us = now_us + owed_us + duration_us, 0
    while _events and _events[0][0] * 1e6 <= end_us:
        at_s, action, amount = _events.pop(0)
        _move_to(max(now_us, int(at_s * 1e6)))
        if action == "stall":
            end_us = max(end_us, now_us + int(amount * 1e6))
        elif action == "note":
            log(action)
        elif action == "block_sends":
            blocked_sends = amount
        else:
            for listener in listeners:
                listener.mishap(action, amount)
    _move_to(end_us)


def _move_to(time_us):
    global now_us
    now_us = min(time_us, _cut_us)
    if now_us == _cut_us:
        switch_off("power cut", 7)
    if watchdog and now_us - watchdog[1] > watchdog[0]:
        switch_off("watchdog", 9)
    for listener in listeners:
        listener.catch_up()


def sleep(duration_ms):
    """Model time follows real time at the script's speed, but a busy test machine is no stall of the board."""
    global _real_us
    if duration_ms < 2:  # it ends at the next tick
        return advance(random.randrange(24, 1055))
    if _pipes:
        return _keep_step(duration_ms)
    speed = script.get("speed", 1)
    if not speed:
        return advance(1000 * duration_ms)
    utime.sleep_ms(duration_ms)
    real_us = utime.ticks_us()
    passed_us, _real_us = utime.ticks_diff(real_us, _real_us), real_us
    return advance(min(speed * passed_us, 100_000))


def _keep_step(duration_ms):
    """With tests/model_link.py. An idle loop is skipped, to save the test's time."""
    global _until_us, _woke_us, _sends_before
    is_idle = now_us + owed_us - _woke_us < 20_000 and sends - _sends_before < 4 and _until_us > now_us
    advance(min(_until_us - now_us, 100_000) if is_idle else 1000 * duration_ms)
    if now_us >= _until_us:
        _tell()
        _until_us = int(_pipes[0].readline())
    _woke_us, _sends_before = now_us, sends


def set_pin(number, level):
    levels[number] = int(level)
    for listener in pin_listeners:
        listener(number, int(level))
