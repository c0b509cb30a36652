"""The process that calculates the live view and serves its page. `watcher` starts it, and speaks to it by pipes.

It hears a `Subject` and a port, then the new runs again and again, some with a `Progress`, then None.
It says the page's address, and then a `Readout` now and then, and the name of each mark made on the page.
"""

import gc
import os
import pickle
import threading
import time
from dataclasses import replace
from typing import BinaryIO

from ...trial import LiveServer, readout_of
from .feed import NodeFeed

_READOUT_EVERY_S = 0.2


def _own_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Off the standard descriptors: on Windows, a library that is loading waits for whoever is reading those."""
    heard, said = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    return heard, said


def _show(heard: BinaryIO, said: BinaryIO) -> None:
    speaking = threading.Lock()

    def say(message: object) -> None:
        with speaking:
            pickle.dump(message, said)
            said.flush()

    subject, port = pickle.load(heard)
    feed, told_s = NodeFeed(subject, say), 0.0
    with LiveServer(feed, port) as server:
        say(server.url)
        with feed:
            while (news := _next_news(heard)) is not None:
                feed.hand_over(*news)  # type: ignore[misc]
                if time.monotonic() - told_s >= _READOUT_EVERY_S:
                    told_s = time.monotonic()
                    say(readout_of(feed))
        say(replace(readout_of(feed), is_final=True))


def _next_news(heard: BinaryIO) -> object:
    try:
        return pickle.load(heard)
    except (EOFError, pickle.UnpicklingError):
        os._exit(1)  # the recorder was killed, and nobody wants what is still being calculated


if __name__ == "__main__":
    gc.set_threshold(200_000, 20, 100)  # sweeping the libraries' objects would stall the page
    _show(*_own_pipes())
    os._exit(0)
