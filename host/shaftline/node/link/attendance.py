"""What a recorder needs of the laptop: to stay awake, and to be asked to stop in a way that loses nothing."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...base.errors import InputError

# Windows sends SIGBREAK for Ctrl-Break, and when the console is closed.
_STOPPING_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
_LOOK_EVERY_S = 0.2
_MAY_SLEEP = "This computer could not be kept awake. If it sleeps when idle, turn that off."


@contextmanager
def _beside(work: Callable[[threading.Event], None]) -> Iterator[None]:
    """`work` runs on a thread until its event is set. It is not waited for long, since it may be stuck."""
    done = threading.Event()
    thread = threading.Thread(target=work, args=(done,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join(2.0)


@contextmanager
def kept_awake(notify: Callable[[str], None]) -> Iterator[None]:
    def hold(done: threading.Event) -> None:
        try:
            from wakepy import keep

            with keep.running(on_fail="error"):
                done.wait()
        except Exception:  # whatever a desktop answers, the recording goes on
            if not done.is_set():
                notify(_MAY_SLEEP)

    with _beside(hold):
        yield


def check_stop_file(path: Path | None) -> None:
    if path and path.exists():
        raise InputError(f"--stop-file {path} exists, and would end the recording at once. Name one that does not.")


@contextmanager
def stopping_gently(stop: Callable[[], None], stop_file: Path | None = None) -> Iterator[None]:
    """The first Ctrl-C lets the last frames come in, as does making `stop_file`. A second ends at once."""

    def on_signal(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop()

    def look_for_file(done: threading.Event) -> None:
        while stop_file and not done.wait(_LOOK_EVERY_S):
            with suppress(OSError):
                if stop_file.exists():
                    stop()
                    if not stop_file.stat().st_size:  # one with something in it is somebody's file
                        stop_file.unlink()

    before = {number: signal.signal(number, on_signal) for number in _STOPPING_SIGNALS}
    try:
        with _beside(look_for_file):
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
