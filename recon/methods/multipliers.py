"""The linear system of the paper's Step 6, which the sharp method uses as well."""

from __future__ import annotations

from lazyseries import Family, Lazy, Matrix, Series, Step, lazy

from ..algebra.denominators import common_denominators
from ..errors import NotACurve
from .setting import Setting


def multipliers(
    s: Setting, space: Family, w: Series, dimension: int, step: Step, name: str
) -> Lazy[Matrix]:
    """The S in a space such that, for every form v, some R in it has w R = S v.

    These are the S that vanish along the zeros of w. One v with no zero in common with w finds
    them, and having the known dimension proves it. Else every form is used.
    """
    generic = s.regular_form(s.combine(s.forms, lazy(s.random_matrix, 1, s.g)))
    quick, full = (
        s.solver.coefficients(space.outer(Family.of(w, others)).named(name), step)
        for others in (generic, s.forms)
    )

    def solve() -> Matrix:
        found = _common_solutions(quick.get(), 2)
        if found.height > dimension:
            found = _common_solutions(full.get(), s.genus + 1)
        if found.height != dimension:
            raise NotACurve(f'"{step.name}" has {found.height} solutions in place of {dimension}')
        return found.shortened()

    return Lazy(solve, [quick, full])


def _common_solutions(products: Matrix, count: int) -> Matrix:
    """Row i * count + j is the i-th element of the space times the j-th form, w being first."""
    times_w, *others = (products.take(range(j, products.height, count)) for j in range(count))
    return common_denominators(times_w, others)
