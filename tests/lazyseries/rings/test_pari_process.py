"""PARI's process under the conditions of other systems, which are simulated."""

import errno
import os
import select
import signal
import sys
from contextlib import suppress

import psutil
import pytest

from lazyseries.rings import PariFailure, call_pari

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it needs signals and a FIFO")

# macOS discards SIGIO, and a child inherits that. PARI opens the FIFO, writes, and never ends.
HOST = """
import signal, sys
from lazyseries.rings import call_pari
signal.signal(signal.SIGIO, signal.SIG_IGN)
call_pari(f'n -> my(f = fileopen("{sys.argv[1]}", "w")); filewrite(f, n); fileflush(f); while(1,)', 7)
"""
PATIENCE = 60  # seconds, which only a failure waits for


def test_a_busy_process_ends_with_its_host_where_sigio_is_discarded(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    reader = os.open(fifo, os.O_RDONLY | os.O_NONBLOCK)
    with psutil.Popen([sys.executable, "-c", HOST, fifo]) as host:
        try:
            assert select.select([reader], [], [], PATIENCE)[0]
            assert os.read(reader, 9) == b"7\n"
            (server,) = host.children()
        finally:
            host.kill()
    ended = select.select([reader], [], [], PATIENCE)[0] and os.read(reader, 9) == b""
    os.close(reader)
    with suppress(psutil.NoSuchProcess):
        server.kill()
    assert ended


def server():
    assert call_pari("n -> n + 1", 1) == 2
    (found,) = (p for p in psutil.Process().children() if "pari_server" in " ".join(p.cmdline()))
    return found


@pytest.mark.parametrize("code", [errno.EINVAL, errno.EPIPE], ids=["Windows", "POSIX"])
def test_a_write_to_a_dead_process_is_a_failure_of_pari(code, monkeypatch):
    process = server()

    def write(descriptor, data):
        process.kill()
        raise OSError(code, os.strerror(code))

    with monkeypatch.context() as patch:
        patch.setattr(os, "write", write)
        with pytest.raises(PariFailure, match=f"ended with status {-signal.SIGKILL}"):
            call_pari("n -> n", 1)
    assert call_pari("n -> n^2", 3) == 9


def test_an_error_from_a_signal_handler_of_the_host_passes(monkeypatch):
    def write(descriptor, data):
        raise TimeoutError

    with monkeypatch.context() as patch:
        patch.setattr(os, "write", write)
        with pytest.raises(TimeoutError):
            call_pari("n -> n", 1)
    assert call_pari("n -> n^2", 3) == 9
