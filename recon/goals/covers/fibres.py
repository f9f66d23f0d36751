"""All rational points at which a function takes one value, by exact algebra and no search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from random import Random

from flint import fmpq

from lazyseries import QQ, Embedding, Matrix
from lazyseries.rings import Poly, Scalar, monomial_values

from ...algebra.reductions import one_like
from ...geometry.functions import Map
from ...geometry.monomial_bases import MonomialBases
from ...geometry.places import normalised
from ..points.search.double_covers import Points


def in_projective_space(
    function: Map, poles: int, ground: Embedding, point: Sequence[Scalar], value: fmpq
) -> Points:
    """The fibre of a function with at most so many poles, on a model with a known point.

    The forms of a high degree, modulo those that vanish on the fibre, are its ring of functions.
    Its points are the common eigenvectors of the coordinates there.
    """
    ambient, random = function.ambient, Random(0)
    bases, m = MonomialBases(ambient, ground, point), ground.degree_generated(point)
    degree = (poles + 2 * ambient.genus - 2) // ambient.degree + 1
    n = ((degree + 1) * ambient.degree + poles) // m + 1
    branch = ambient.at(ground, point).terms
    x, series = branch(n), function.series(ground, branch, n)
    pole = max(-series.start, 0)
    difference = series.jet.left_shift(series.start + pole) - (one_like(x[0]) * value).left_shift(
        pole
    )

    def forms(k: int) -> list[Poly]:
        return monomial_values(x, bases.basis(k), lambda a, b: a.mul_low(b, n), one_like(x[0]))

    def rows(factor: Poly, others: Sequence[Poly]) -> Matrix:
        return ground.flatten([factor.mul_low(s, n) for s in others], n)

    # A form vanishes on the fibre just if it is the difference times another.
    vanishing, lower = rows(difference, forms(degree + 1)), forms(degree)
    multiples = [rows(s.left_shift(pole), lower) for s in x]
    pivots = Matrix.stack([vanishing, *multiples]).transpose().pivots()
    for size in count(1):  # until the form u has no zero on the fibre
        weights = Matrix.of(QQ, [[random.randint(-size, size) for _ in x]])
        times_u = rows(ground.combinations(weights, x, n)[0].left_shift(pole), lower)
        own = Matrix.stack([vanishing, times_u]).transpose().pivots()
        if len(own) == len(pivots):
            break
    chosen = [k - vanishing.height for k in own[vanishing.height :]]
    products = Matrix.stack([block.take(chosen) for block in multiples])
    ratios = Matrix.stack([vanishing, times_u.take(chosen)]).express(products)
    ratios, d = ratios.take(None, range(vanishing.height, ratios.width)), len(chosen)
    matrices = [ratios.take(range(i * d, (i + 1) * d)).transpose() for i in range(len(x))]
    return {normalised(ambient, QQ, P) for P in _eigenvalues(Matrix.identity(QQ, d), matrices)}


def _eigenvalues(space: Matrix, matrices: Sequence[Matrix]) -> Iterator[tuple[fmpq, ...]]:
    """The rational eigenvalues of commuting matrices at each common eigenvector in a row space."""
    if not matrices:
        yield ()
        return
    own = space.express(space @ matrices[0]).parts[0]
    for root, _ in own.charpoly().roots():
        shifted = own - Matrix.identity(QQ, space.height).parts[0] * root
        smaller = Matrix(QQ, [shifted]).relations() @ space
        yield from ((root, *rest) for rest in _eigenvalues(smaller, matrices[1:]))
