"""The precision table, read off a method's graphs."""

from __future__ import annotations

import json
from typing import Any

from attrs import field, frozen

import lazyseries
from lazyseries import (
    INFINITY,
    Bound,
    DomainError,
    Row,
)

from ..errors import InputError
from ..values.arguments import (
    MethodName,
    RulesName,
    Style,
)
from .choices import Ranges, branches, checked_curves, checked_degree, choose_method


@frozen
class Table:
    """A method's precision table, for forms known up to O(q^B). `table` makes it.

    Attributes:
        rows: A dict of texts for each object. It has the object's "name", the two ends of its
            "valuation", the exponents of its "absolute" and "relative" errors, its "power_of_dq",
            and as "because" the reason for its range. What is unbounded or missing is None.
        method: "sharp" or "paper".
        rules: "table" or "tight".

    >>> import recon
    >>> [(row["name"], row["absolute"]) for row in recon.table(2).rows[2:4]]
    [('t', 'B - 4'), ('dt', 'B - 5')]
    """

    rows: tuple[dict[str, Any], ...]
    method: str
    rules: str
    _table: lazyseries.Table = field(repr=False, eq=False)

    def render(self, style: Style = "text") -> str:
        """The table as text.

        Args:
            style: "text", "markdown", "latex" or "csv".

        >>> print(table(2).render("csv"))
        object,valuation,absolute,relative,dq,reason for the range
        omega_j,"[0, 2]",B,B - 2,1,a regular form has 2g-2 zeros
        ...
        """
        try:
            return self._table.render(style)
        except DomainError as error:
            raise InputError(str(error)) from None

    def to_json(self) -> str:
        """The attributes as a JSON object.

        >>> json.loads(table(2).to_json())["rules"]
        'table'
        """
        return json.dumps({"method": self.method, "rules": self.rules, "rows": self.rows}, indent=2)

    def __str__(self) -> str:
        return self.render()

    def _repr_markdown_(self) -> str:
        return self.render("markdown")


def table(
    genus: int | None = None,
    *,
    method: MethodName = "paper",
    rules: RulesName | None = None,
    assume: Ranges | None = None,
    degree: int | None = None,
) -> Table:
    """The range of valuations and the error of each object that a method computes.

    From genus 2 on it is the table of the hyperelliptic case.

    Args:
        genus: The genus. With None the entries are formulas in g.
        method: "sharp", which needs the fewest terms, or "paper", the published algorithm.
        rules: How errors are tracked, "table" or "tight". By default it is "table" for the paper's
            method, and "tight" for the sharp one.
        assume: Ranges of valuations to use in place of the proved ones, as in `plan`.
        degree: In genus 0 and 1, the degree of the line bundle whose sections are given.

    Raises:
        InputError: If an assumed range is unknown or does not fit.

    >>> row = table().rows[2]
    >>> row["name"], row["valuation"], row["absolute"]
    ('t', ['-2', '2'], 'B - 2*g')
    """
    chosen = choose_method(method, rules, assume)
    rows: dict[str, Row] = {}
    curves = checked_curves(genus, 1, "any" if genus in (0, 1) else "hyperelliptic")
    for s, branch in branches(chosen, *curves, checked_degree(genus, degree)):
        if genus is not None or s.g != 2:  # in a table for all g, the even branch covers genus 2
            found = lazyseries.Table(
                lazyseries.Plan(branch.curve), *branch.rows, rules=chosen.rules
            )
            rows |= {row.name: row for row in found.rows if row.name not in rows}
    found.rows = list(rows.values())
    return Table(tuple(map(_row_json, found.rows)), chosen.name, chosen.rules, found)


def _row_json(row: Row) -> dict[str, Any]:
    def cell(bound: Bound) -> str | None:
        return None if bound in (INFINITY, -INFINITY) else str(bound)

    return {
        "name": row.name,
        "valuation": [str(end) for end in row.valuation] if row.valuation.bounded else None,
        "absolute": cell(row.absolute),
        "relative": cell(row.relative),
        "power_of_dq": str(row.weight),
        "because": row.because or None,
    }
