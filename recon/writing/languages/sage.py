"""The syntax of Sage."""

from __future__ import annotations

from typing import Any

from lazyseries import QQ

from ...algebra.quadrics import Quadrics, pairs
from ...models import CanonicalModel, Model
from ..pieces import Pieces
from .code import Language, listed

_TABLE_GENUS = 40  # from which Sage is slow to preparse and compile the quadrics as sums
_TABLE = """(lambda ring, exponents, rows: [
    ring({{exponents[int(k)]: F(c) for k, c in (term.split(":") for term in row.split())}})
    for row in rows  # k:c is c times monomial number k of x1^2, x1*x2, ..., counted from 0
])(
P.coordinate_ring(),
[(a*b).exponents()[0] for k, a in enumerate(P.gens()) for b in P.gens()[k:]],
{})"""


class Sage(Language):
    name = "sage"
    assignment = "{} = {}"
    comment = "#"
    first_index = 0
    infinity = "oo"
    function = "lambda {}: {}"
    pair = "({}, {})"
    choice = "{1} if {0} else {2}"
    equal = "{} == {}"
    if_nonzero = "{} != 0 and {}"
    binding = "(lambda {0}: {2})({1})"
    with_one = "{} + [1]"
    forms = "[{1}(form) for form in [{0}]]"
    plane_ring = "R.<x, y> = F[]"
    elliptic_curve = "EllipticCurve(F, [{}])"
    plane_model = (
        "A.<x, y> = AffineSpace(F, 2)\nplane_model = Curve({}, A)\nto_plane = {}  # x and y"
    )
    point = "list(map(K, [{}]))"
    series_ring = "L.<q> = LaurentSeriesRing(K)"
    cusp = "[{}, {}, [{}]]"
    cusps = 'cusps = (lambda z: {})(QQ["z"].gen())  # {}'
    rational_point = "[{}]"
    points = "points = {}  # {}"
    mixed_list = "[{}]"

    def template_values(self, model: Model, entry: dict[str, Any]) -> dict[str, Any]:
        values = super().template_values(model, entry)
        is_large = model.genus >= _TABLE_GENUS and model.ring.field == QQ
        if is_large and isinstance(model, CanonicalModel) and model.quadrics:
            values["equations"] = _TABLE.format(listed(_rows(model.quadrics)))
        return values

    def ground_field(self, text: Pieces) -> list[str]:
        if text.field:  # Sage's own routines want the name t for themselves
            return ["T.<t> = QQ[]", f'F = NumberField({text.field}, "theta")', "t = F.gen()"]
        if names := ", ".join(text.parameters):
            return [f'F = PolynomialRing(QQ, "{names}").fraction_field()', f"[{names}] = F.gens()"]
        return ["F = QQ"]

    def point_field(self, text: Pieces) -> list[str]:
        if text.point_field:
            return ["S.<z> = F[]", f"K.<z> = F.extension({text.point_field})"]
        if not text.point:
            return []
        return [f"K = F; z = K({text.generator})" if text.generator else "K = F"]


def _rows(quadrics: Quadrics) -> list[str]:
    """Each quadric as a string of Python, with a monomial's number and a coefficient for a term."""
    numbers = {pair: k for k, pair in enumerate(pairs(len(quadrics.ring.names)))}
    rows = []
    for row, lead in zip(quadrics.rows.rows(), quadrics.leads, strict=True):
        terms = [*zip(quadrics.block, row, strict=True), *([lead] if lead else [])]
        rows.append(" ".join(f"{numbers[pair]}:{c}" for pair, c in terms if c))
    return [f'"{row}"' for row in rows]
