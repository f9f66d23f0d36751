"""The precision table of a graph, as text, Markdown, LaTeX or CSV."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..bounds import INFINITY, MINUS_INFINITY, Bound, symbol
from ..expression import Expression
from ..graph import ancestors
from ..passes.forward import forward
from ..passes.plans import Plan
from ..precision import Range, Rules, check_rules
from ..printing import render

_HEADER = ("object", "valuation", "absolute", "relative", "dq", "reason for the range")


class Row(NamedTuple):
    """The precision of one series in a `Table`.

    Attributes:
        name: The name of the series, or else that of its operation.
        valuation: The bounds `low` and `high` on its valuation, as a pair.
        absolute: The n such that it is known up to + O(q^n).
        relative: The n such that it is known up to a factor 1 + O(q^n).
        weight: The power of dq that it multiplies.
        because: The reason that was declared for its range, or "".

    >>> from lazyseries import Table, unknown
    >>> (row,) = Table(unknown("x", valuation=(1, 2))).rows
    >>> row.name, row.absolute, row.relative
    ('x', B, B - 2)
    """

    name: str
    valuation: Range
    absolute: Bound
    relative: Bound
    weight: Bound
    because: str


class Table:
    """A table of how well each named series in a computation is known. It reads no data.

    Args:
        *series: Series, families or plans. Each series or family has a row, as has every named
            one that they or the plans are computed from.
        terms: The n such that every input is known up to O(q^n), or a dict with an n for each
            input by name. The default is the symbol B.
        rules: The precision rules, "tight" or "table".

    Attributes:
        rows: A `Row` for each series, after those that it is computed from.

    >>> from lazyseries import Table, unknown
    >>> x = unknown("x", valuation=(1, 2))
    >>> [(row.name, row.absolute) for row in Table((1 / x).named("y"), terms=10).rows]
    [('x', 10), ('y', 6)]
    """

    def __init__(
        self,
        *series: Expression | Plan,
        terms: Bound | Mapping[str, Bound] | None = None,
        rules: Rules = "tight",
    ) -> None:
        shown = [s.node for s in series if isinstance(s, Expression)]
        roots = shown + [d.node for s in series if isinstance(s, Plan) for d in s.demands]
        known = forward(roots, symbol("B") if terms is None else terms, check_rules(rules))
        rows = (
            Row(
                node.label,
                *known[node],
                node.weight,
                node.declared.because if node.declared else "",
            )
            for node in ancestors(roots)
            if node.name or node in shown
        )
        self.rows = list(dict.fromkeys(rows))

    def render(self, style: str = "text") -> str:
        """The table as a string in a `style`, which is "text", "markdown", "latex" or "csv".

        Raises:
            DomainError: There is no such style.

        >>> from lazyseries import Table, unknown
        >>> x = unknown("x", valuation=(1, 2))
        >>> print(Table((1 / x).named("y")).render("csv"))
        object,valuation,absolute,relative,dq,reason for the range
        x,"[1, 2]",B,B - 2,0,
        y,"[-2, -1]",B - 4,B - 2,0,
        """
        return render(_HEADER, [_cells(row) for row in self.rows], style)

    def __repr__(self) -> str:
        return self.render()

    def _repr_markdown_(self) -> str:
        return self.render("markdown")


def _cells(row: Row) -> list[str]:
    errors = [
        "exact" if n is INFINITY else "" if n is MINUS_INFINITY else str(n)
        for n in (row.absolute, row.relative)
    ]
    return [row.name, str(row.valuation), *errors, str(row.weight), row.because]
