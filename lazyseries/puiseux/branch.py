"""One branch of a plane curve: its series, and the terms of the curve that it needs."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from attrs import evolve, frozen

from ..bounds import Bound, as_bound
from ..graph import Demand
from ..passes.plans import Plan
from ..precision import Rules, check_rules
from ..rings import Embedding, factor_over
from ..series import Series
from .charts import Chart
from .fractional import PuiseuxSeries


@frozen(slots=False, eq=False, repr=False)
class Branch:
    """One Galois orbit of branches of a plane curve, as x = c t^e and a lazy series y in t.

    `branches` makes these. The parameter t is written q. The field is built when first used.

    Attributes:
        ramification: The exponent e.
        degree: The degree of the branch's field over that of the curve. As `branches` gives it,
            that is the number of branches in the orbit.

    >>> from lazyseries import branches, q
    >>> (cusp,) = branches([-2 * q**3, 0, 1])
    >>> cusp.ramification, cusp.x, cusp.y.truncate(6)
    (2, 2*q^2, 4*q^3 + O(q^6))
    """

    ramification: int
    degree: int
    _make_chart: Callable[[], Chart]
    _contact: int  # the chart has the terms of y up to this exponent
    _slope: int  # the valuation of dF/dy
    _decided_by: tuple[Demand, ...]  # what the polygons read on the way here

    @cached_property
    def _chart(self) -> Chart:
        return self._make_chart()

    @property
    def embedding(self) -> Embedding:
        """The `Embedding` of the field of the curve in that of the branch."""
        return self._chart.embedding

    @cached_property
    def x(self) -> Series:
        """The series c t^e."""
        return self._chart.x

    @cached_property
    def y(self) -> Series:
        """The series in t with F(x, y) = 0. It may have a pole."""
        if len(coefficients := self._chart.coefficients) == 2:
            return -coefficients[0] / coefficients[1]
        return self._chart.root(self._contact, self._slope)

    def separation(self, rules: Rules = "tight") -> Plan:
        """The `Plan` of the terms that separate this branch from all others, under these `rules`.

        Any curve with the same first terms has a branch with the same field and ramification.

        >>> from lazyseries import branches, from_function
        >>> f = from_function(lambda k: int(k >= 5), name="f")
        >>> branches([-f, 0, 1])[0].separation().inputs
        {'f': 6}
        """
        return Plan(*(demand._replace(rules=check_rules(rules)) for demand in self._decided_by))

    def plan(self, order: Bound, rules: Rules = "tight") -> Plan:
        """The `Plan` of the terms that separate the branch, and give y up to O(t^order).

        Args:
            order: An exponent of t, or a formula.
            rules: The precision rules, as for `Series.plan`.

        >>> from lazyseries import branches, from_function
        >>> f = from_function(lambda k: int(k >= 5), name="f")
        >>> branches([-f, 0, 1])[0].plan(21).inputs
        {'f': 13}
        """
        wanted = Demand(self.y.node, as_bound(order), check_rules(rules), "the branch")
        return Plan(*self.separation(rules).demands, wanted)

    def normalised(self) -> Branch:
        """The same branch with x = t^e, over a field that has an e-th root of c.

        >>> from lazyseries import branches, q
        >>> cusp = branches([-2 * q**3, 0, 1])[0].normalised()
        >>> cusp.x, cusp.y[3] ** 2, cusp.degree
        (q^2, 2, 2)
        """
        chart, e = self._chart, self.ramification
        if chart.scale == 1:
            return self
        field = chart.embedding.field
        factor = min(factor_over(field, [-chart.scale, *[field.zero] * (e - 1), field(1)]), key=len)
        extended, root = chart.adjoined(factor)
        monic = extended.substituted(1 / root, 1)
        return evolve(self, degree=monic.embedding.degree, make_chart=lambda: monic)

    def series(self) -> PuiseuxSeries:
        """The `PuiseuxSeries` of y in x, which is written q, over the field of `normalised`.

        >>> from lazyseries import branches, q
        >>> branches([-q**3 - q**4, 0, 1])[0].series().truncate(3)
        q^(3/2) + 1/2*q^(5/2) + O(q^3)
        """
        return PuiseuxSeries(self.normalised().y, self.ramification)

    def __repr__(self) -> str:
        return f"<branch of ramification {self.ramification} and degree {self.degree}>"
