"""What a worker process does first. It loads nothing heavy, so that it is in force while the rest is loaded."""

import multiprocessing
import os
import signal
import threading

from ...base.cores import share_cores
from ...base.memory import collect_seldom


def start_worker(workers: int) -> None:
    collect_seldom()
    share_cores(workers)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C then prints no traceback a worker
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)
