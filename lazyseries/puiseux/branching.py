"""The branches of F(x, y) = 0 above x = 0, by Duval's rational Newton polygons."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial, reduce
from typing import NamedTuple

from ..bounds import as_int
from ..errors import DomainError, IncompatibleSeries, Undecidable
from ..expression import Number
from ..graph import Demand, Node
from ..operations.inputs import Exact
from ..rings import Embedding, Poly, Scalar, factor_over
from ..series import Series
from ..sources import polynomial
from .branch import Branch
from .charts import Chart
from .polygons import SEPARATION, Edge, Polygon, Vertex, is_plainly_zero
from .squarefree import is_squarefree

_STEPS_BEFORE_A_TEST = 24  # few singularities take more, and the test for repeated factors is slow


def branches(
    coefficients: Sequence[Series | Number], *, centre: Number | None = None, limit: int = 200
) -> list[Branch]:
    """A `Branch` for each Galois orbit of branches of F(q, y) = 0 above q = 0.

    Those where y has a pole are among them, so degree times ramification adds up to the degree of
    F in y. Only the terms of F that separate the branches are read.

    Args:
        coefficients: Those of the squarefree polynomial F, from y^0 up, as series or numbers.
        centre: An element of their field. Only the branches on which y tends to it are found.
        limit: How many slopes the Newton polygons may try on the way to one branch. It does not
            bind if the coefficients are polynomials, and F is shown to be squarefree.

    Raises:
        DomainError: F is zero or not squarefree, or the characteristic divides a ramification.
        IncompatibleSeries: A coefficient is a multiple of dq, or they have no common field.
        TooFewTerms: An input is too short to separate the branches.
        Undecidable: Some branches still agree when `limit` is reached.
        UnknownValuation: The last coefficient is zero as far as it was searched.

    >>> from lazyseries import branches, q
    >>> [branch.y.truncate(4) for branch in branches([-q**2 - q**3, 0, 1])]
    [q + 1/2*q^2 - 1/8*q^3 + O(q^4), -q - 1/2*q^2 + 1/8*q^3 + O(q^4)]
    >>> (node,) = branches([q**2 + q**3, 0, 1])
    >>> node.embedding.field, node.y.truncate(3)
    (Q[z]/(z^2 + 1), z*q + 1/2*z*q^2 + O(q^3))
    """
    given = _over_one_field(coefficients)
    field, n = given[0].field, len(given) - 1
    if n > 1 and is_plainly_zero(given[0]) and is_plainly_zero(given[1]):
        raise DomainError("the polynomial is not squarefree: y^2 divides it")
    v = given[-1].valuation()
    if n == 1:  # y is a quotient, and plans need the valuation of the divisor
        read = Demand(given[1].node, v + 1, "tight", SEPARATION)
        given[1] = given[1].within(v, v, because="read from the data")
    chart = Chart(given, Embedding.identity(field), field(1), 1, {})
    point = None if centre is None else field(centre)
    if n == 1:
        only = Branch(1, 1, lambda: chart, 0, 0, (read,))
        return [only] if point is None or not (only.y - point).truncate(1) else []
    search = _Search(given, as_int(limit))
    return search.run(chart, Vertex(n, v), point)


def _over_one_field(coefficients: Sequence[Series | Number]) -> list[Series]:
    if not isinstance(coefficients, Sequence) or isinstance(coefficients, str):
        raise DomainError("give the coefficients of the polynomial in y as a list, from y^0 up")
    given = [a if isinstance(a, Series) else polynomial([a]) for a in coefficients]
    if any(a.weight != 0 for a in given):
        raise IncompatibleSeries("the coefficients must be functions, not multiples of dq")
    if given:
        field = reduce(lambda K, L: K.join(L), (a.field for a in given))
        if not field.is_exact:
            raise Undecidable("balls cannot show that branches meet: they need an exact field")
        given = [_worked_out(a.over(field)) for a in given]
    while given and is_plainly_zero(given[-1]):
        given.pop()
    if not given:
        raise DomainError("the zero polynomial has no branches")
    return given


def _worked_out(a: Series) -> Series:
    if isinstance(a.node.operation, Exact) or (whole := a._polynomial()) is None:
        return a
    return Series(Node(Exact(whole.poly, whole.start if whole else 0), (), a.field))


class _Cluster(NamedTuple):
    """Roots that agree up to t^contact. Their number is the power of `corner`."""

    chart: Chart
    corner: Vertex
    contact: int
    steps: int
    decided_by: tuple[Demand, ...]


class _Search:
    """A walk through the tree of polygons. `steps` and `decided_by` are of the current path."""

    def __init__(self, given: Sequence[Series], limit: int) -> None:
        self.given, self.limit, self.steps = given, limit, 0
        self.decided_by: tuple[Demand, ...] = ()
        self.clusters: list[_Cluster] = []

    @cached_property
    def is_squarefree(self) -> bool | None:
        return is_squarefree(self.given)

    def spend(self) -> None:
        self.steps += 1
        if self.steps <= min(_STEPS_BEFORE_A_TEST, self.limit) or self.is_squarefree:
            return
        if self.is_squarefree is False:
            raise DomainError("the polynomial is not squarefree: divide out its repeated factors")
        if self.steps > self.limit:
            raise Undecidable(
                f"some branches still agree after {self.limit} slopes of Newton polygons: "
                "the polynomial is not squarefree, or it needs a higher `limit`"
            )

    def run(self, chart: Chart, corner: Vertex, centre: Scalar | None) -> list[Branch]:
        found = list(self.split(chart, Polygon(self.given, corner, None, self.spend), centre))
        while self.clusters:
            chart, corner, contact, self.steps, self.decided_by = self.clusters.pop()
            self.spend()
            coefficients = chart.taylor_coefficients(corner.power + 1)
            found += self.split(chart, Polygon(coefficients, corner, contact, self.spend), None)
        return found

    def split(self, chart: Chart, polygon: Polygon, centre: Scalar | None) -> Iterator[Branch]:
        """The branches that this polygon separates. The others join `clusters`."""
        for edge in polygon.edges():
            read = (*self.decided_by, *polygon.demands())
            if centre is None or (edge.slope == 0 if centre else edge.slope > 0):
                yield from self.along(chart, edge, centre, read)
            if edge.left.power == 1:
                contact = polygon.contact_of_last_root(edge)
                e, degree = chart.ramification, chart.embedding.degree
                last = Branch(e, degree, lambda: chart, contact, edge.left.valuation, read)
                if centre is None or _tends_to(last, centre, contact):
                    yield last

    def along(
        self, chart: Chart, edge: Edge, centre: Scalar | None, read: tuple[Demand, ...]
    ) -> Iterator[Branch]:
        field, m, d = chart.embedding.field, edge.slope.numerator, edge.slope.denominator
        if field.characteristic and d % field.characteristic == 0:
            raise DomainError(
                f"a branch is wildly ramified or inseparable, as {field.characteristic} divides "
                "its ramification: Newton polygons give no Puiseux series for it"
            )
        residual = Poly.of(field, edge.residual)
        level = d * edge.left.valuation + m * edge.left.power
        for factor in [[-centre, field(1)]] if centre else _factors(residual):
            count = _multiplicity(Poly.of(field, factor), residual)
            corner = Vertex(count, level - m * count)
            continued = partial(_continued, chart, factor, m, d)
            if count == 1:
                degree = chart.embedding.degree * (len(factor) - 1)
                yield Branch(chart.ramification * d, degree, continued, m, corner.valuation, read)
            elif count:
                self.clusters.append(_Cluster(continued(), corner, m, self.steps, read))


def _tends_to(branch: Branch, centre: Scalar, contact: int) -> bool:
    """For the branch of highest valuation, which is over `contact`."""
    return not centre if contact >= 0 else not (branch.y - centre).truncate(1)


def _continued(chart: Chart, factor: Sequence[Scalar], m: int, d: int) -> Chart:
    extended, root = chart.adjoined(factor)
    return extended.continued(root, m, d)


def _factors(f: Poly) -> list[list[Scalar]]:
    """The distinct monic irreducible factors. The power of a linear one, as at a cusp, is quick."""
    field, n, monic = f.field, f.degree(), f.monic()
    if field(n):
        linear = Poly.of(field, [monic[n - 1] / field(n), 1])
        if linear.pow_trunc(n, n + 1) == monic:
            return [linear.coeffs()]
    return factor_over(field, f.coeffs())


def _multiplicity(factor: Poly, f: Poly) -> int:
    count = 0
    while (division := divmod(f, factor))[1].is_zero():
        f, count = division[0], count + 1
    return count
