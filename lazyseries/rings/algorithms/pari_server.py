"""The helper process that holds PARI: a request a line in, an answer a line out.

It is run as a script, and imports nothing of this package, so that it starts fast.
"""

import os
import signal
import sys

_STACK_LIMIT = 2**32


def _end_with_parent(lifeline: int) -> None:
    """Fork a process that kills this one once the pipe's other end closes.

    A thread could not, as PARI holds the GIL. Nor could SIGIO, which macOS discards.
    """
    if sys.platform == "win32":
        return
    server = os.getpid()
    if os.fork() == 0:
        try:
            os.closerange(0, 2)  # or the host would not see the server end
            os.read(lifeline, 1)
            if os.getppid() == server:  # else it has ended, and its number may be another's
                os.kill(server, signal.SIGKILL)
        finally:
            os._exit(0)


def _serve() -> None:
    # PARI may print, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    from cypari import PariError, pari

    pari.default("debugmem", 0)
    pari.allocatemem(pari.stacksize(), _STACK_LIMIT, silent=True)
    closures = {}
    for line in sys.stdin:
        code, *arguments = line.rstrip("\n").split("\t")
        try:
            pari.setrand(1)  # the same input gives the same output
            if code not in closures:
                closures[code] = pari(code)
            answer = f"={closures[code](*map(pari, arguments))}"
        except (PariError, MemoryError) as error:
            answer = "!" + " ".join(str(error).split())
        print(answer, file=answers, flush=True)


if __name__ == "__main__":
    _end_with_parent(int(sys.argv[1]))
    _serve()
