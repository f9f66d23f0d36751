"""A smooth point of low degree on a plane curve."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import permutations
from math import gcd

from flint import fmpq

from lazyseries import Embedding, polynomial, solve
from lazyseries.rings import Poly

from ...geometry.birational import PlaneCurve
from .branch_expansions import Neighbourhood
from .charts import Chart, Point, adjoin, factors, fibre, shifted

_HEIGHT = 6  # of the lines that are searched for a point of lower degree
_HEIGHT_OVER_NUMBER_FIELDS = 2  # where factoring costs more


def smooth_point(plane: PlaneCurve) -> Neighbourhood | None:
    """The curve near one. There is none just if every factor is repeated."""
    K = plane.field
    charts = [Chart(*pair) for pair in permutations(range(3), 2)]
    equations = [chart.equation(plane) for chart in charts]
    same, enough = Embedding.identity(K), _HEIGHT if K.degree == 1 else _HEIGHT_OVER_NUMBER_FIELDS
    found: list[tuple[tuple[int, int], Chart, fmpq, Poly]] = []
    for height in range(1, max(plane.degree, enough) + 1):  # more lines than can be tangent
        for u in _rationals(height):
            for chart, equation in zip(charts, equations, strict=True):
                f = fibre(equation, same, K(u))
                simple = (g for g in factors(f) if not (f.derivative() % g).is_zero())
                found += [((g.degree(), g.height_bits() + height), chart, u, g) for g in simple]
        if found and (height >= enough or min(size for size, *_ in found)[0] == 1):
            _, chart, u, g = min(found, key=lambda candidate: candidate[0])
            ground, v = adjoin(g)
            return _near(plane, Point(chart, ground, ground.field(u), v))
    return None


def _rationals(height: int) -> Iterator[fmpq]:
    if height == 1:
        yield from map(fmpq, (0, 1, -1))
    for k in (k for k in range(1, height) if gcd(k, height) == 1):
        yield from (fmpq(height, k), fmpq(-height, k), fmpq(k, height), fmpq(-k, height))


def _near(plane: PlaneCurve, P: Point) -> Neighbourhood:
    L = P.ground.field
    moved = (shifted(P.ground.lift(f), P.u) for f in reversed(P.chart.equation(plane)))
    parts = [polynomial(f.coeffs(), field=L) for f in moved]
    v = solve(lambda v: reduce(lambda total, c: total * v + c, parts), [P.v])
    return Neighbourhood(plane, P.chart, P.ground, polynomial([P.u, 1], field=L), v)
