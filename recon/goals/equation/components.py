"""Whether a plane equation is absolutely irreducible, and its factors if it is not."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, count, islice

from flint import fmpq_mpoly, fmpz, nmod_mpoly_ctx, nmod_poly

from lazyseries import Embedding, Matrix
from lazyseries.rings import Poly, Scalar

from ...algebra.polynomial_rings import Ring, monomials
from ...errors import InputError, NotACurve
from ...geometry.birational import PlaneCurve
from .branch_expansions import Neighbourhood
from .smooth_points import smooth_point

_PRIMES, _LINES = 3, 30  # that are tried for a quick proof, before the factors are sought
_FIRST_PRIME = 2**30
_MOST_ENTRIES = 20_000  # rational numbers in the system for one factor


def require_irreducible(plane: PlaneCurve) -> None:
    """It raises NotACurve, with the factors or their field."""
    if plane.degree == 1 or any(islice(_reductions_prove_it(plane), _PRIMES)):
        return
    ring, found = plane.ring, _factors(plane)
    if [e for _, e in found] != [1]:
        shown = (f"({ring.text(f)})" + (f"^{e}" if e > 1 else "") for f, e in found)
        raise NotACurve(f"the equation is reducible, with the factors {' * '.join(shown)}")
    near = smooth_point(plane)
    assert near is not None
    L = near.ground.field
    # Conjugate components have one degree, and their field lies in that of a smooth point.
    for parts in range(plane.degree, 1, -1):
        if plane.degree % parts == 0 and near.ground.degree % parts == 0:
            factor = _least_through(near, Embedding.identity(L), plane.degree // parts)
            if factor is not None:
                field = _generated(Ring(L, "xy"), factor, near.ground)
                raise NotACurve(
                    f"the equation is irreducible over {plane.field}, but it splits into {parts} "
                    f"conjugate factors. One is defined over {field}"
                )


def _reductions_prove_it(plane: PlaneCurve) -> Iterator[bool]:
    """A reduction of the same degree does, if it is irreducible and has a smooth point (Ragot)."""
    modulus, F = plane.field.modulus.numer(), plane.monic
    denominators = [c.q for c in F.coeffs()]
    for p in (p for p in count(_FIRST_PRIME) if fmpz(p).is_prime()):
        if modulus[modulus.degree()] % p == 0 or any(d % p == 0 for d in denominators):
            continue
        for root, _ in nmod_poly(modulus, p).roots()[:1]:
            terms: dict[tuple[int, ...], int] = {}
            for e, c in F.terms():
                key, power = (int(e[0]), int(e[1])), root ** int(sum(e[2:]))
                terms[key] = int(power * c.p / c.q + terms.get(key, 0))
            reduced = nmod_mpoly_ctx.get(("x", "y"), modulus=p).from_dict(terms)
            yield (
                reduced.total_degree() == plane.degree
                and [e for _, e in reduced.factor()[1]] == [1]
                and any(_has_simple_root(terms, x, p) for x in range(_LINES))
            )


def _has_simple_root(terms: dict[tuple[int, ...], int], x: int, p: int) -> bool:
    fibre = [0] * (max(j for _, j in terms) + 1)
    for (i, j), c in terms.items():
        fibre[j] += c * x**i
    f = nmod_poly(fibre, p)
    return f.degree() > 0 and any(e == 1 for _, e in f.roots())


def _factors(plane: PlaneCurve) -> list[tuple[fmpq_mpoly, int]]:
    """The factors over the curve's own field. Over a number field, repeated ones stay together."""
    if plane.field.degree == 1:
        return list(plane.F.factor()[1])
    if (near := smooth_point(plane)) is None:
        raise NotACurve("the equation is reducible: it has a repeated factor")
    ring = plane.ring
    for degree in range(1, plane.degree):
        if (factor := _least_through(near, near.ground, degree)) is not None:
            rest, quotient = plane.F, 0 * factor
            while not rest.is_zero():
                step, rest = divmod(rest, factor)
                quotient, rest = quotient + step, ring.reduce(rest)
            return [(factor, 1), (ring.reduce(quotient), 1)]
    return [(plane.F, 1)]


def _least_through(near: Neighbourhood, over: Embedding, degree: int) -> fmpq_mpoly | None:
    """A monic polynomial that vanishes near the point, if there is one of this degree."""
    basis, n = monomials(3, degree), degree * near.plane.degree + 1  # past Bezout's number
    if len(basis) * n * near.ground.field.degree > _MOST_ENTRIES:
        raise InputError(
            f"the equation very likely factors, over its field or an extension: {_PRIMES} of its "
            f"reductions were not shown to be irreducible. The search for a factor of degree "
            f"{degree} is over its budget, so give one component"
        )
    found = over.flatten(near.monomials(basis, n), n).relations()
    if not found.height:
        return None
    return Ring(over.base, "xy").from_matrix(found.echelon(), [e[:2] for e in basis])[0]


def _generated(ring: Ring, factor: fmpq_mpoly, ground: Embedding) -> str:
    """The field of a polynomial's coefficients, by a polynomial over the ground field."""
    values: list[Scalar] = list(ring.terms(factor).values())
    n = ground.degree_generated(values)
    sums = (sum((c * k**i for i, c in enumerate(values)), ring.field.zero) for k in count(1))
    a = next(a for a in chain(values, sums) if ground.degree_generated([a]) == n)
    powers: Matrix = ground.flatten([Poly.constant(ring.field, a**k) for k in range(n, -1, -1)], 1)
    line = Ring(ground.base, "a")
    (minimal,) = line.from_matrix(powers.relations().echelon(), [(k,) for k in range(n, -1, -1)])
    return f"the extension by a root of {line.text(minimal)}"
