"""The only way to PARI, which lives in a helper process and sees only numbers.

Loaded here, it would take over the signal handlers, refuse to start in a thread, and make the
PARI of Sage abort on its next error.
"""

from __future__ import annotations

import atexit
import errno
import json
import os
import re
import sys
import threading
from contextlib import suppress
from typing import Any

from flint import fmpq

from ...errors import SeriesError

_NUMBER = re.compile(r"-?[0-9/]+")


class PariFailure(SeriesError):
    """The error that PARI could not be loaded, or gave up on a computation.

    >>> from lazyseries.rings import call_pari
    >>> call_pari("n -> 1 / n", 0)
    Traceback (most recent call last):
    lazyseries.rings.algorithms.pari.PariFailure: PARI: ...
    """


class _Helper:
    """Its pipes are bare descriptors: with no buffer and no lock, a forked child can drop them."""

    def __init__(self) -> None:
        import subprocess  # late, as many commands need no PARI

        (stdin, self._requests), (self._answers, stdout), (watched, lifeline) = (
            os.pipe() for _ in range(3)
        )
        self._descriptors = self._requests, self._answers, lifeline
        script = os.path.join(os.path.dirname(__file__), "pari_server.py")
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-S", script, str(watched)],
                stdin=stdin,
                stdout=stdout,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, sys.path)))},
                pass_fds=() if sys.platform == "win32" else (watched,),
                start_new_session=True,  # Ctrl-C is for the host, which then stops the helper
            )
        except (OSError, TypeError, ValueError) as error:
            _close(*self._descriptors)
            raise PariFailure(f"PARI's process could not start: {error}") from None
        finally:
            _close(stdin, stdout, watched)

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def ask(self, request: str) -> str:
        unsent, pieces = memoryview(f"{request}\n".encode()), []
        try:
            while unsent:
                unsent = unsent[os.write(self._requests, unsent) :]
            while piece := os.read(self._answers, 2**16):
                pieces.append(piece)
                if piece.endswith(b"\n"):
                    return b"".join(pieces).decode().rstrip()
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the latter is Windows' broken pipe
                raise
        raise PariFailure(
            f"PARI's process ended with status {self._process.wait()}: "
            "memory ran out, or cypari is not installed"
        )

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        _close(*self._descriptors)

    def disown(self) -> None:
        _close(*self._descriptors)
        self._process.returncode = 0  # it is the parent's to wait for


def _close(*descriptors: int) -> None:
    for descriptor in descriptors:
        os.close(descriptor)


class _Connection:
    """The one helper of this process, which threads take turns to use."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._helper: _Helper | None = None
        atexit.register(self._stop)
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=self._forget)

    def start(self) -> None:
        with self._lock:
            self._running()

    def ask(self, request: str) -> str:
        with self._lock:
            helper = self._running()
            try:
                return helper.ask(request)
            except BaseException:  # after an interrupt, its answer would go to the next request
                self._stop()
                raise

    def _running(self) -> _Helper:
        if self._helper is None or not self._helper.is_running:
            self._stop()
            self._helper = _Helper()
        return self._helper

    def _stop(self) -> None:
        helper, self._helper = self._helper, None
        if helper:
            helper.stop()

    def _forget(self) -> None:
        helper, self._helper, self._lock = self._helper, None, threading.Lock()
        if helper:
            helper.disown()


_connection = _Connection()


def start_pari() -> None:
    """Start PARI's process ahead of the first `call_pari`, so that it loads during other work.

    This is optional, and does not wait. A failure shows at the first call.

    >>> from lazyseries.rings import start_pari
    >>> start_pari()
    """
    with suppress(PariFailure):
        _connection.start()


def call_pari(code: str, *arguments: Any) -> Any:
    """The value of a GP closure at some rationals, or nested lists of them.

    PARI runs in a process of its own, which threads take turns to use.

    Args:
        code: The closure, in the language GP. Line breaks count as spaces.
        arguments: Its arguments: each an int, an `fmpz` or an `fmpq`, or nested lists of them.

    Returns:
        An `fmpq`, or nested lists of them.

    Raises:
        PariFailure: If PARI cannot start, reports an error, or returns anything else.

    >>> from lazyseries.rings import call_pari
    >>> call_pari("(v, n) -> [vecsum(v) / n, divisors(n)]", [1, 2], 6)
    [1/2, [1, 2, 3, 6]]
    """
    answer = _connection.ask("\t".join([" ".join(code.split()), *map(_literal, arguments)]))
    if answer[0] == "!":
        raise PariFailure(f"PARI: {answer[1:]}")
    try:
        return _numbers(json.loads(_NUMBER.sub(r'"\g<0>"', answer[1:].replace("~", ""))))
    except ValueError:
        raise PariFailure("PARI: the answer is not made of lists and rationals") from None


def _literal(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_literal, value))}]"
    return str(fmpq(value))


def _numbers(value: Any) -> Any:
    return list(map(_numbers, value)) if isinstance(value, list) else fmpq(value)
