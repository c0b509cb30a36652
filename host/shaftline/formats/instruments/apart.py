"""Runs a compiled reader in a process of its own, since it may print its warnings, or crash on a damaged file."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable
from typing import IO, Any, TypeVar

from ...base.errors import InputError

_Result = TypeVar("_Result")


def _end(process: "subprocess.Popen[bytes]", printed: IO[bytes]) -> None:
    try:
        process.communicate(timeout=5)  # with its input closed, it closes its file and ends
    except (subprocess.TimeoutExpired, OSError):
        process.kill()
        process.wait()
    printed.close()


class Apart:
    """The process lasts as long as this does."""

    def __init__(self) -> None:
        self._printed = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._printed,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        self._lock = threading.Lock()
        weakref.finalize(self, _end, self._process, self._printed)

    def call(self, function: Callable[..., _Result], *arguments: Any) -> _Result:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        with self._lock:
            try:
                pickle.dump((function, arguments), requests)
                requests.flush()
                result: _Result
                result, error = pickle.load(answers)
            except (EOFError, OSError, pickle.UnpicklingError):
                raise ValueError("its reader crashed; it is damaged or cut off") from None
        if error:
            raise error
        return result

    def printed(self) -> list[str]:
        with self._lock:
            self._printed.seek(0)
            return [line for line in self._printed.read().decode(errors="replace").splitlines() if line.strip()]


def serve() -> None:
    answer: tuple[Any, Exception | None]
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
            function, arguments = pickle.load(sys.stdin.buffer)
            try:
                answer = function(*arguments), None
            except Exception as error:
                answer = None, error if isinstance(error, InputError) else ValueError(str(error))
            pickle.dump(answer, answers)
            answers.flush()
