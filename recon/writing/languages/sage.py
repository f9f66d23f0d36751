"""The syntax of Sage."""

from __future__ import annotations

from ..pieces import Pieces
from .code import Language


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
