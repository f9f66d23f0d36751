"""Higher differentials made of the forms, of which a curve has too few to be independent.

One form w is taken as w + s, for an unknown s = c q^e. With D = q d/dq, so that Ds = e s, each
differential is then a polynomial in s and e, with series for coefficients.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from random import Random
from typing import NamedTuple, TypeAlias

from lazyseries.rings import Poly

Perturbed: TypeAlias = dict[tuple[int, int], Poly]  # at (k, r), the coefficient of s^k e^r


class Shape(NamedTuple):
    """On a curve, any `rows` differentials of this weight are dependent."""

    weight: int
    rows: int
    degree: int  # in s


def shapes(g: int) -> list[Shape]:
    """The tests in this genus. The later ones see less, but need fewer terms."""
    if g == 2:
        return [Shape(6, 8, 6)]  # the square of the Wronskian is a sextic in the forms
    if g == 3:
        return [Shape(3, 11, 3)]
    # From here on, those that are linear in one form are enough.
    return [Shape(3, 5 * g - 4, 1), Shape(2, 3 * g - 2, 1), Shape(2, 2 * g, 1)]


def random_differential(
    forms: Sequence[Poly], suspect: int, shape: Shape, terms: int, random: Random
) -> Perturbed:
    """A product of forms, plus a power of a Wronskian. A factor q^k lets D serve for d/dq."""
    K = forms[0].field
    others = [w for i, w in enumerate(forms) if i != suspect]

    def form(with_suspect: bool) -> Perturbed:
        w = sum((v * random.getrandbits(20) for v in others), forms[suspect] * int(with_suspect))
        return {(0, 0): w, (1, 0): Poly.constant(K, 1)} if with_suspect else {(0, 0): w}

    def times(x: Perturbed, y: Perturbed) -> Perturbed:
        pairs = (((k + m, r + t), v, w) for (k, r), v in x.items() for (m, t), w in y.items())
        return _sum([{key: v.mul_low(w, terms)} for key, v, w in pairs])

    product = reduce(times, [form(k < shape.degree) for k in range(shape.weight)])
    power = shape.weight // 3
    if not power:
        return product
    v, w = form(True), form(False)
    minus_w = {(0, 0): -w[0, 0]}
    wronskian = _sum([times(v, _derivative(w)), times(minus_w, _derivative(v))])
    shifted = {key: series.left_shift(power) for key, series in product.items()}
    return _sum([shifted, reduce(times, [wronskian] * power)])


def _derivative(form: Perturbed) -> Perturbed:
    of_s = {(1, 1): form[1, 0]} if (1, 0) in form else {}
    return {(0, 0): form[0, 0].derivative().left_shift(1)} | of_s


def _sum(summands: Sequence[Perturbed]) -> Perturbed:
    total: Perturbed = {}
    for summand in summands:
        for key, series in summand.items():
            total[key] = total[key] + series if key in total else series
    return total
