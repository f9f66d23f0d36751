"""Solutions of equations over balls, each with a proof that the balls hold a true solution.

A residual that holds 0 proves nothing. The first terms are enclosed by a map that takes a box into
itself, and so has a fixed point there. All later ones follow by identities in ball arithmetic.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import acb, arb

from ..errors import DomainError, Undecidable
from ..graph import Members
from ..operations.programs import Program
from ..rings import Poly, Truncated
from ..rings.balls.ball import Ball
from .linearisation import Linearisation

_ROUNDS = 8  # in which first terms may settle
_NEWTON_STEPS = 40  # on midpoints, each of which doubles the digits
_MARGIN = 64  # terms, for what poles in the equation cost its derivative
_UNPROVED = (
    "no solution is proved to begin with these terms: give narrower balls for them, or more digits"
)


def require_overlap(found: Poly, given: Poly, terms: int) -> None:
    for n in range(terms):
        ball: Any = found[n]
        if not ball.overlaps(given[n]):
            raise DomainError(
                f"no solution begins with these terms: that of q^{n} would be {ball}, and not "
                f"{given[n]}. Give an approximate one with a radius, as in '1.41 +/- 0.01'"
            )


def invariant_start(
    images: Callable[[Sequence[Poly], int], list[Poly]], first: Sequence[Poly], terms: int
) -> list[Poly]:
    """First terms whose balls the map takes into themselves."""
    box = list(first)
    for _ in range(_ROUNDS + len(first)):
        moved = images(box, terms)
        pairs: list[Any] = [
            (old[k], new[k]) for old, new in zip(box, moved, strict=True) for k in range(terms)
        ]
        if all(old.contains(new) for old, new in pairs):
            return moved
        box = moved
    raise Undecidable(_UNPROVED)


class IntervalNewton:
    """The root of one pointwise equation F, whose derivative has valuation k.

    By Hensel's lemma it is fixed by k + 1 terms at which F is O(q^(2k + 1)).
    """

    def __init__(
        self,
        program: Program,
        known: Sequence[Members],
        value: Callable[[Poly, int], Truncated],
        k: int,
    ) -> None:
        if any(len(members) > 1 for members in known):
            raise DomainError("over balls, an equation cannot put its unknown into a family")
        self.program, self.known, self.value, self.k = program, known, value, k

    def solved(self, first: Poly, terms: int, order: int) -> Poly:
        k = self.k
        y, done = self._start(first.truncate(k + 1)), k + 1
        while done < max(order, terms):
            goal = min(2 * done - k, max(order, terms))
            value = self.value(y, goal + k)  # its true terms below q^(done + k) are zero
            rest = Truncated(Poly.of(y.field, value[done + k :]), done + k, goal + k)
            step = rest.over(self._slope(y, goal - done))
            y, done = y - Poly.of(y.field, step[0:goal]), goal
        require_overlap(y, first, terms)
        return y

    def _slope(self, y: Poly, terms: int) -> Truncated:
        order = terms + 2 * self.k + _MARGIN
        leaves = [Truncated(x.poly, x.start, order + x.start) for (x,) in self.known]
        linear = Linearisation(self.program, [Truncated(y, 0, order), *leaves], order)
        (slope,) = linear.changes({0: Truncated(Poly.constant(y.field, 1), 0, order)})
        if slope is None or slope.valuation != self.k:
            raise DomainError(
                f"the derivative of the equation is not shown to have valuation {self.k}: "
                "give its valuation as `slope`, or more first terms"
            )
        return slope

    def _start(self, first: Poly) -> Poly:
        """The first terms, with the last one enclosed as a simple root of F's term in q^(2k)."""
        k, field = self.k, first.field

        def ending(c: Any) -> Poly:
            return first.truncate(k) + Poly.constant(field, c).left_shift(k)

        def correction(at: Ball, box: Ball) -> Any:
            return self.value(ending(at), 2 * k + 1)[2 * k] / self._slope(ending(box), 1)[k]

        self._slope(first, 1)
        if not self.value(first, 2 * k + 1):
            return first
        given: Any = first[k]
        centre = _middle(given)
        for _ in range(_NEWTON_STEPS):
            if (step := correction(centre, centre)).contains(0):
                break
            centre = _middle(centre - step)
        if given.residue.is_zero():  # plans rest on the valuation that the first terms show
            self._require_zero(self.value(first, 2 * k + 1))
        box = _widened(centre, correction(centre, centre))
        root = centre - correction(centre, box)
        if not box.contains(root):
            raise Undecidable(_UNPROVED)
        require_overlap(ending(root), first, k + 1)
        self._slope(
            ending(given._apply(lambda x: x.union(box.residue))), 1
        )  # so it is the only one
        self._require_zero(self.value(ending(box), 2 * k))
        return ending(root)

    @staticmethod
    def _require_zero(value: Truncated) -> None:
        if value.valuation is not None:
            raise DomainError("no solution begins with these terms: check them, and `slope`")


def _middle(x: Ball) -> Ball:
    return x._apply(lambda ball: ball.mid())


def _widened(centre: Ball, step: Ball) -> Ball:
    """A box about the centre, with room for the step and for rounding."""

    def box(x: Any) -> Any:
        error = arb(0, 4 * abs(step.residue) + abs(x) * arb(2) ** (4 - centre.field._bits))
        return x + (acb(error, error) if isinstance(x, acb) else error)

    return centre._apply(box)
