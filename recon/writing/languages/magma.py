"""The syntax of Magma."""

from __future__ import annotations

from ..pieces import Pieces
from .code import Language


class Magma(Language):
    name = "magma"
    assignment = "{} := {};"
    comment = "//"
    first_index = 1
    infinity = "Infinity()"
    function = "func<{} | {}>"
    pair = "<{}, {}>"
    choice = "{0} select {1} else {2}"
    equal = "{} eq {}"
    if_nonzero = "{} ne 0 and {}"
    binding = "({2} where {0} is {1})"
    with_one = "Append({}, 1)"
    forms = "[{1} | {0}]"
    plane_ring = "R<x, y> := PolynomialRing(F, 2);"
    elliptic_curve = "EllipticCurve([F | {}])"
    plane_model = (
        "A<x, y> := AffineSpace(F, 2);\nplane_model := Curve(A, {});\n"
        "to_plane := map<X -> plane_model | {}>;"
    )
    point = "[K | {}]"
    series_ring = "L<q> := LaurentSeriesRing(K);"
    cusp = "<{}, {}, [Parent(z) | {}]>"
    cusps = "// {1}\ncusps := {0} where z is PolynomialRing(Rationals()).1;"
    rational_point = "[F | {}]"
    points = "points := {};  // {}"
    mixed_list = "[* {} *]"

    def ground_field(self, text: Pieces) -> list[str]:
        if text.field:
            return ["T<t> := PolynomialRing(Rationals());", f"F<t> := NumberField({text.field});"]
        if n := len(text.parameters):
            arguments = "Rationals()" if n == 1 else f"Rationals(), {n}"
            return [f"F<{', '.join(text.parameters)}> := RationalFunctionField({arguments});"]
        return ["F := Rationals();"]

    def point_field(self, text: Pieces) -> list[str]:
        if f := text.point_field:
            K = f"quo<S | {f}>" if text.parameters else f"NumberField({f})"
            return ["S<z> := PolynomialRing(F);", f"K<z> := {K};"]
        if not text.point:
            return []
        return [f"K := F; z := K!({text.generator});" if text.generator else "K := F;"]
