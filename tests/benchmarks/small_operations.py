"""The cost of one operation on ten terms, where the graph costs more than the arithmetic."""

from cypari import pari
from timing import in_turns, report

from lazyseries import from_data

A, B = [1, 2, 3, 4, 5, 6, 7, 8, 9, 1], [1, -2, 3, 1, 5, -6, 7, 8, 2, 1]
OPERATIONS = 1000  # so that a time in milliseconds is that of one operation in microseconds


def chain(a, b):
    x = a
    for _ in range(50):
        x = x * b + a
    return x


def against_pari():
    lazy, theirs = [from_data(A), from_data(B)], [pari(f"Ser({c}, q)") for c in (A, B)]

    def row(name, formula, size, given):
        repeats = range(OPERATIONS // size)
        (ours, our_time), (peers, peer_time) = in_turns(
            lambda _: [formula(*given).truncate(10) for _ in repeats],
            lambda _: [formula(*theirs) for _ in repeats],
        )
        assert str(ours[-1][9]) == str(pari.polcoef(peers[-1], 9))
        return name, our_time, peer_time

    rows = [
        row("in a graph of 100", chain, 100, lazy),
        row("one product, with its own `truncate`", lambda a, b: a * b, 1, lazy),
        row("on truncations", chain, 100, [x.truncate(10) for x in lazy]),
    ]
    report(f"{OPERATIONS} operations on ten terms, against PARI", rows)
