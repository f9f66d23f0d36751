"""Linear algebra and a differential equation modulo a prime."""

from random import Random

from flint import nmod_mat
from timing import in_turns, report

from lazyseries import FiniteField, Matrix, q, solve_ode

SMALL, LARGE = 1000003, 16777259  # on either side of 2^24


def linear_algebra(n):
    random, field = Random(n), FiniteField(SMALL)
    rows = [[random.randrange(SMALL) for _ in range(n)] for _ in range(n + 1)]
    tall, square = Matrix.of(field, rows), Matrix.of(field, rows[:n])
    raw_tall, raw = nmod_mat(rows, SMALL), nmod_mat(rows[:n], SMALL)

    def relation():
        kernel, _ = raw_tall.transpose().nullspace()
        return kernel

    work = {
        "relations": (tall.relations, relation, lambda m: m[1, 0] / m[0, 0]),
        "inverse": (square.inverse, raw.inv, lambda m: m[0, 1]),
        "product": (lambda: square @ square, lambda: raw * raw, lambda m: m[0, 1]),
    }
    for name, (ours, peer, entry) in work.items():
        (answer, our_time), (theirs, peer_time) = in_turns(
            lambda _, ours=ours: ours(), lambda _, peer=peer: peer(), seconds=0.5
        )
        first, second = answer.rows()[0][:2]
        assert int(second / first if name == "relations" else second) == int(entry(theirs))
        yield f"{name}, {n} columns", our_time, peer_time


def elkies(p, n):
    """Elkies' equation for an isogeny."""

    def slope(y):
        return ((1 + 75 * y**4 + 16 * y**6) / (1 + q**4 + q**6)).sqrt()

    return solve_ode(slope, [0], field=FiniteField(p)).truncate(n)


def equation(n):
    (y, small), (_, large) = in_turns(lambda _: elkies(SMALL, n), lambda _: elkies(LARGE, n))
    assert (y.derivative() ** 2 * (1 + q**4 + q**6)).agrees_with(1 + 75 * y**4 + 16 * y**6, n - 1)
    return f"{n} terms", small, large


def against_peers():
    rows = (row for n in (120, 400) for row in linear_algebra(n))
    report(f"Matrices modulo {SMALL}, against nmod_mat", rows)
    report(f"An ODE modulo {SMALL}, against the same modulo {LARGE}", map(equation, (800, 4000)))
