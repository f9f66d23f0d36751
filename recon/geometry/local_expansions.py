"""The coordinates of a model near a point, as power series that go on when more is asked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Protocol

from flint import nmod_mat

from lazyseries import QQ, Family, Series, family_from_terms, from_terms

from ..algebra.reduced_quadrics import ReducedQuadrics
from ..algebra.reductions import (
    Degenerate,
    Jet,
    Reduction,
    Scalars,
    as_jet,
    as_poly,
    one_like,
    series_field,
)
from .continuation.newton import Newton
from .continuation.recurrences import Recurrence
from .continuation.sparse import SparseRecurrence
from .polynomial_rows import PolynomialRows

_LEAST_COORDINATES = 5  # from which the recurrence pays
# Its cost is quadratic in the terms. Past so many for each coordinate, Newton's iteration wins.
_RECURRENCE_MODULO_P, _RECURRENCE_OVER_Q = 100, 30


class Equations(Protocol):
    """The equations of a model, in the forms that are made on request."""

    @property
    def equations(self) -> PolynomialRows: ...
    def reduced_quadrics(self, reduction: Reduction) -> ReducedQuadrics | None: ...


class Arc:
    """A point that moves on a model, with coordinates that are power series in some t.

    A function vanishes along it at most `ramification` times as often as at its centre.
    """

    def __init__(
        self, scalars: Scalars, terms: Callable[[int], Sequence[Jet]], ramification: int = 1
    ) -> None:
        self.scalars, self.ramification = scalars, ramification
        self._more = terms
        self._known: tuple[int, Sequence[Jet]] = 0, ()  # one attribute, in case of an interrupt

    def terms(self, n: int) -> list[Jet]:
        """The coordinates modulo t^n, for n >= 1."""
        return [s.truncate(n) for s in self._reaching(n)]

    def _reaching(self, n: int) -> Sequence[Jet]:
        known, x = self._known
        if n > known:
            x = self._more(n)
            self._known = n, x
        return x

    def coordinate(self, i: int) -> Series:
        """One coordinate as a lazy series of its own, which is quicker to plan than a member."""
        field = series_field(self.scalars)
        return from_terms(lambda n: as_poly(field, self._reaching(n)[i]), field=field)

    @cached_property
    def family(self) -> Family:
        """The coordinates as lazy series."""
        return self.lazily(self.terms)

    def values(self, polynomials: PolynomialRows) -> Family:
        """Polynomials in the coordinates, as lazy series."""
        return self.lazily(lambda n: polynomials.at(self.scalars, self.terms(n), n))

    def jet(self, series: Series, n: int) -> Jet:
        """A lazy power series modulo t^n, in the form that `terms` has."""
        return as_jet(self.scalars, series.truncate(n).aligned(0))

    def lazily(self, terms: Callable[[int], Sequence[Jet]]) -> Family:
        """The lazy series of which a function gives the first terms, in the form of `terms`."""
        field = series_field(self.scalars)
        return family_from_terms(
            lambda n: [as_poly(field, s) for s in terms(max(n, 1))], field=field
        )


class LocalExpansion(Arc):
    """The expansion of a model at a point, over the point's field or modulo a prime.

    The coordinate `chart` is constant and the coordinate `parameter` is linear in t, unless
    `along` gives those two as polynomials. Terms past the first raise Degenerate at a singular
    point.
    """

    def __init__(
        self,
        scalars: Scalars,
        equations: Equations,
        point: Sequence[Jet],
        chart: int,
        along: Sequence[Jet] | None = None,
    ) -> None:
        super().__init__(scalars, self._continued)
        self.point, self.chart, self._model, self._along = point, chart, equations, along
        self._known = 1, point

    @property
    def parameter(self) -> int:
        """A coordinate that is a local parameter."""
        return (self._recurrence or self._newton).parameter

    @cached_property
    def _newton(self) -> Newton:
        return Newton(self.scalars, self._model.equations, self.point, self.chart)

    @cached_property
    def _recurrence(self) -> Recurrence | SparseRecurrence | None:
        return self._recurrence_in(None)

    def _recurrence_in(self, frame: nmod_mat | None) -> Recurrence | SparseRecurrence | None:
        scalars, model = self.scalars, self._model
        if isinstance(scalars, Reduction):
            with suppress(Degenerate):  # all of the equations may still show a smooth point
                quadrics = model.reduced_quadrics(scalars)
                if quadrics and quadrics.has_full_table:
                    return SparseRecurrence(quadrics, self.point, self.chart, frame)
        elif scalars.field != QQ:
            return None
        if len(self.point) >= _LEAST_COORDINATES and model.equations.pairs:
            return Recurrence(scalars, model.equations, self.point, self.chart, frame)
        return None

    def terms_in(self, frame: nmod_mat, n: int) -> list[Jet]:
        """`terms` modulo a prime, if possible in a t that makes two linear forms 1 and c + t.

        The first of them must be 1 at the point. Products with the second are then cheap.
        """
        if (recurrence := self._recurrence_in(frame)) is None:
            return self.terms(n)
        one = one_like(self.point[0])
        return recurrence.extend(self.point, 1, n, [one, one.left_shift(1)])

    def _continued(self, terms: int) -> Sequence[Jet]:
        known, x = self._known
        if known == 1:
            x = self._start()
        reach = _RECURRENCE_MODULO_P if isinstance(self.scalars, Reduction) else _RECURRENCE_OVER_Q
        recurrence = self._recurrence
        if recurrence is None or (isinstance(recurrence, Recurrence) and terms > reach * len(x)):
            return self._newton.extend(x, known, terms)
        given = x[self.chart], x[self.parameter]
        longer = recurrence.extend(x, known, terms, given)
        longer[self.chart], longer[self.parameter] = given  # they may have more terms
        return longer

    def _start(self) -> list[Jet]:
        """The point, with the two coordinates that the equations do not decide in full."""
        x, j = list(self.point), self.parameter
        if self._along:
            x[self.chart], x[j] = self._along[self.chart], self._along[j]
        else:
            x[j] += one_like(x[j]).left_shift(1)
        return x
