"""A few rational points on the line or on a conic, and those in some fibres of a map."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import gcd

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from lazyseries import QQ

from ....algebra.integers import Factorer
from ....algebra.polynomial_rings import line
from ....errors import ReconError
from ....geometry.functions import Map, Sum
from ....models import ConicModel, LineModel
from ....reduction.changes import parametrisation
from ....reduction.double_covers.conics import point_on
from .double_covers import Points
from .in_space import primitive

_LINE = line(QQ)


def on_line(model: LineModel, height: int, j: Map | None, values: Sequence[fmpq]) -> Points:
    small = {fmpq(a, b) for a in range(-height, height + 1) for b in range(1, height + 1)}
    finite = small | _fibres(j, _LINE.gens, values)
    return {(fmpq(1), fmpq()), *((x, fmpq(1)) for x in finite)}


def on_conic(model: ConicModel, height: int, j: Map | None, values: Sequence[fmpq]) -> Points:
    start = point_on(model.conic, Factorer())
    if start is None:
        raise ReconError("it is undecided whether the conic has a rational point")
    if isinstance(start, str):
        return set()
    path = parametrisation(model, start)
    vectors = [[f(x) for f in path] for x in _fibres(j, path, values)]
    vectors += [start, [f.to_dict().get((2,), fmpq()) for f in path]]
    found = {primitive(list(map(int, fmpq_mat([v]).numer_denom()[0].entries()))) for v in vectors}
    box = product(range(height + 1), *[range(-height, height + 1)] * 2)
    found |= {primitive(v) for v in box if gcd(*v) == 1 and not model.Q(*map(fmpq, v))}
    return {tuple(map(fmpq, v)) for v in found}


def _fibres(j: Map | None, path: Sequence[fmpq_mpoly], values: Sequence[fmpq]) -> set[fmpq]:
    """The finite x at which j, along a path, takes one of the values."""
    if j is None:
        return set()

    def along(terms: Sum) -> fmpq_poly:
        constant, factors = j.as_term(terms)
        total = fmpq_poly([constant])  # type: ignore[list-item]
        for f, e in factors:
            dense = _LINE.to_poly(f.compose(*path, ctx=_LINE.context))
            total *= fmpq_poly(dense.parts[0], dense.denominator) ** e
        return total

    F, G = along(j.top), along(j.bottom)
    common = F.gcd(G)
    return {x for value in values for x, _ in ((F - G * value) // common).roots()}
