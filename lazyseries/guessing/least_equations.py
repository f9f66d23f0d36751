"""The algebraic or the linear differential equation of a series, guessed from its terms."""

from __future__ import annotations

from collections.abc import Sequence

from ..bounds import Bound, concrete
from ..errors import DomainError
from ..graph import Lazy
from ..odes.operators import DifferentialEquation, derivative_names, derivatives
from ..printing import format_power
from ..series import Series
from ..sources import polynomial
from .guesses import Guess, function, natural
from .least_relations import Relation, combination, confirmed, unconfirmed

_SPARE = 10
_ALGEBRAIC = "algebraic equation"


def guess_algebraic(
    f: Series, degree: int, q_degree: Bound, *, spare: Bound | None = None
) -> Lazy[Guess]:
    """A polynomial equation P(q, y) = 0 that the terms of a series satisfy, lazily.

    It has the least degree in y, and then the least degree of the last coefficient. That begins
    with 1, except over Q, where it begins positive and all coefficients are coprime integers.

    Args:
        f: The series.
        degree: The most that the degree in y can be.
        q_degree: The most that the degree in q can be. For a plan it may be a formula.
        spare: How many terms to read beyond those that always allow an equation. By default all
            that stored data hold, which must be at least one, and 10 of an endless series.

    Raises:
        UnexpectedRank: There is no such equation, or none that a spare term confirms.
        TooFewTerms: An input is too short. The answer's `get` raises both.

    >>> from lazyseries import from_data, guess_algebraic
    >>> guess_algebraic(from_data([1, 1, 2, 5, 14, 42, 132, 429]), 2, 1).get()
    q*y^2 - y + 1 = O(q^8)   [a guess, confirmed by 3 spare terms]
    """
    powers = [polynomial([1], field=function(f).field), f]
    for _ in range(_positive(degree, "the degree in y") - 1):
        powers.append(powers[-1] * f)

    def answer(found: Relation) -> Guess:
        if not _singles_out_a_root(found):
            raise unconfirmed(_ALGEBRAIC, found)
        coefficients = _coefficients(found)
        names = [format_power("y", j) for j in range(len(coefficients))]
        return Guess(coefficients, names, found.residual.order, found.spare)

    return _relation(powers, q_degree, _ALGEBRAIC, spare).map(answer)


def _singles_out_a_root(found: Relation) -> bool:
    """Hensel's condition. Without it P is small for another reason, as y^2 is for a small y."""
    slopes = [p * j for j, p in enumerate(found.polynomials)][1:]
    if all(p.is_zero() for p in slopes):
        return False
    pole = max(-found.values[1].start, 0)  # the condition is for q^pole y, a power series
    scale = pole * (len(_coefficients(found)) - 1)
    slope = combination(slopes, found.values)
    return bool(slope) and found.residual.order + scale > 2 * (slope.start + scale - pole)


class GuessedEquation(Guess, DifferentialEquation):
    """A guess that is a differential equation too."""

    def __init__(self, found: Relation, theta: bool) -> None:
        DifferentialEquation.__init__(self, _coefficients(found), theta=theta)
        names = derivative_names(self.order, theta)
        Guess.__init__(self, self.coefficients, names, found.residual.order, found.spare)


def guess_differential(
    f: Series, order: int, degree: Bound, *, theta: bool = False, spare: Bound | None = None
) -> Lazy[GuessedEquation]:
    """A homogeneous linear differential equation that the terms of a series satisfy, lazily.

    The answer is both a `Guess` and a `DifferentialEquation`. It has the least order that the
    degree allows, and is chosen and scaled as by `guess_algebraic`.

    Args:
        f: The series.
        order: The most that the order can be.
        degree: The most that the degree of a coefficient can be. For a plan it may be a formula.
        theta: Whether to write it in theta = q d/dq, in place of d/dq.
        spare: How many terms to read beyond those that always allow an equation. By default all
            that stored data hold, which must be at least one, and 10 of an endless series.

    Raises:
        UnexpectedRank: There is no such equation, or none that a spare term confirms.
        TooFewTerms: An input is too short. The answer's `get` raises both.

    >>> from lazyseries import guess_differential, q
    >>> guess_differential(q.atan(), 2, 2).get()
    (1 + q^2)*y'' + 2*q*y' = O(q^18)   [a guess, confirmed by 10 spare terms]
    """
    members = derivatives(function(f), _positive(order, "the order"), theta)
    found = _relation(members, degree, "differential equation", spare)
    return found.map(lambda relation: GuessedEquation(relation, theta))


def _positive(value: int, name: str) -> int:
    if (count := concrete(value)) < 1:
        raise DomainError(f"{name} must be at least 1")
    return count


def _relation(
    members: Sequence[Series], degree: Bound, name: str, spare: Bound | None
) -> Lazy[Relation]:
    degrees = [natural(degree, "a degree")] * len(members)
    more = _SPARE if spare is None else natural(spare, "spare")
    return confirmed(members, degrees, name, more, or_all=spare is None)


def _coefficients(found: Relation) -> list[Series]:
    last = max(j for j, p in enumerate(found.polynomials) if not p.is_zero())
    return [polynomial(p) for p in found.polynomials[: last + 1]]
