"""An upper bound, modulo p, for the coordinate ring R of a model: cut it with two hyperplanes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from random import Random
from typing import Any

from flint import nmod_mat, nmod_mpoly_ctx, nmod_poly

from lazyseries.rings import monomial_values

from ..algebra.polynomial_rings import Exponents, monomials, pair_places
from ..algebra.reductions import random_matrix

_FEW = 6
GENERIC_FORMS = 5


def is_small_enough(
    g: int, basis: Sequence[Exponents], equations: nmod_mat, random: Random
) -> bool:
    """Whether the section has the dimensions 1, g-2, g-2, 1, 0, as a canonical curve's has."""
    n, p = g - 2, equations.modulus()
    quadrics, cubics = _section(g, basis, equations, random)
    functionals, dimension = quadrics.nullspace()
    if dimension != n:
        return False
    # The class of x_i x_j in degree 2.
    classes = [[functionals[k, b] for b in range(n)] for k in range(functionals.nrows())]
    places = pair_places(n)
    product = [[classes[places[i * n + j]] for j in range(n)] for i in range(n)]
    table = nmod_mat([[c for vector in row for c in vector] for row in product], p)

    if n > _FEW and not cubics:
        generic = (random_matrix(GENERIC_FORMS, n, p, random) * table).tolist()
        if has_one_functional([nmod_mat(n, n, row, p) for row in generic], random):
            return True
    # A functional in degree 3 is a pairing phi of degrees 1 and 2 that kills the cubics,
    # and has phi(x_i, c x_j) = phi(x_j, c x_i) for each linear form c.
    rows = _cubic_conditions(n, cubics, product)
    for count in (3, n):
        forms = random_matrix(count, n, p, random)
        for times_c in (forms * table).tolist():
            negated = [-c for c in times_c]
            for i, j in combinations(range(n), 2):
                row: list[Any] = [0] * (n * n)
                row[i * n : (i + 1) * n] = times_c[j * n : (j + 1) * n]
                row[j * n : (j + 1) * n] = negated[i * n : (i + 1) * n]
                rows.append(row)
        pairings, nullity = nmod_mat(rows, p).nullspace()
        if nullity <= 1:
            # Degree 4 vanishes unless the functional is the cube of a linear one.
            return nmod_mat(n, n, [pairings[k, 0] for k in range(n * n)], p).rank() > 1
    return False


def has_one_functional(multiplications: Sequence[nmod_mat], random: Random) -> bool:
    """Whether degrees 3 and 4 have dimensions 1 and 0, from the matrices of a few linear forms.

    That is a test in n unknowns in place of n^2. False may be the fault of the choices.

    Let c multiply degree 1 onto degree 2, and let T = c'/c. Then phi(c a b) is symmetric in a and
    b, as is phi(c (T a) b). So for a cyclic T it is lambda(a b), with a and b polynomials in T.
    """
    c, *others = multiplications
    n, p = c.nrows(), c.modulus()
    if c.rank() < n:
        return False
    inverse = c.inv()
    T, *others = (other * inverse for other in others)
    powers = [random_matrix(1, n, p, random)]
    for _ in range(n - 1):
        powers.append(powers[-1] * T)
    basis = nmod_mat([vector.entries() for vector in powers], p)
    if basis.rank() < n:
        return False
    inverse = basis.inv()
    modulus, zeros = T.charpoly(), [0] * n
    rows: list[list[Any]] = []
    for other in others:  # lambda((T' a) b) = lambda(a (T' b)), for a = 1 and T
        images = [nmod_poly(row, p) for row in (basis * other * inverse).tolist()]
        for i, j in ((i, j) for i in (0, 1) for j in range(n)):
            difference = (images[i].left_shift(j) - images[j].left_shift(i)) % modulus
            rows.append([*difference.coeffs(), *zeros][:n])
    kernel, nullity = nmod_mat(rows, p).nullspace()
    # Degree 4 vanishes unless the functional is the cube of a linear one, which has rank 1.
    return nullity == 1 and kernel[0, 0] * kernel[2, 0] != kernel[1, 0] ** 2


def _section(
    g: int, basis: Sequence[Exponents], equations: nmod_mat, random: Random
) -> tuple[nmod_mat, list[list[Any]]]:
    """The quadrics and cubics once the last two variables are random forms in the others."""
    n, p = g - 2, equations.modulus()
    if all(sum(e) == 2 for e in basis):
        return equations * _quadric_substitution(g, basis, p, random), []
    context = nmod_mpoly_ctx.get(("x", n), modulus=p)
    last = [context.from_dict({e: random.getrandbits(59) for e in monomials(n, 1)}) for _ in "uv"]
    images = monomial_values(
        [*context.gens(), *last], basis, lambda a, b: a * b, context.constant(1)
    )
    blocks = []
    for degree in (2, 3):
        place = (
            {e: k for k, e in enumerate(monomials(n, degree))}
            if any(sum(e) == degree for e in basis)
            else {}
        )
        substitution = nmod_mat(len(basis), len(place), p)
        for i, image in enumerate(images):
            if sum(basis[i]) == degree:
                for e, c in image.terms():
                    substitution[i, place[e]] = c
        blocks.append(equations * substitution)
    return blocks[0], [row for row in blocks[1].tolist() if any(row)]


def _quadric_substitution(g: int, basis: Sequence[Exponents], p: int, random: Random) -> nmod_mat:
    n, places = g - 2, pair_places(g - 2)
    images = [[(i, 1)] for i in range(n)]
    images += [[(i, random.getrandbits(59)) for i in range(n)] for _ in "uv"]
    substitution = nmod_mat(len(basis), n * (n + 1) // 2, p)
    for row, e in enumerate(basis):
        first, second = (image for image, k in zip(images, e, strict=True) for _ in range(k))
        for i, a in first:
            for j, b in second:
                substitution[row, places[i * n + j]] += a * b
    return substitution


def _cubic_conditions(
    n: int, cubics: list[list[Any]], product: list[list[list[Any]]]
) -> list[list[Any]]:
    rows = []
    for cubic in cubics:
        row: list[Any] = [0] * (n * n)
        for e, c in zip(monomials(n, 3), cubic, strict=True):
            i, j, k = (v for v in range(n) for _ in range(e[v]))
            for b, x in enumerate(product[j][k]):
                row[i * n + b] += c * x
        rows.append(row)
    return rows
