"""How each language declares each type of model as the curve X.

A template may use the keys of the model's JSON, and `names`, `dimension`, `genus`, `weights` and
`coefficients`. "plane" is a canonical or normal model in three variables.
"""

from __future__ import annotations

from typing import NamedTuple


class Declaration(NamedTuple):
    """A template, and the name that it gives to the ring of the forms or sections."""

    template: str
    ring: str = "R"


_SAGE_COVER = """R.<a, b, c> = F[]
Q = {Q}
H = {H}
C = Conic(Q)
A.<u, v, y> = AffineSpace(F, 3)
# X is the chart c = 1 of Q = 0, y^2 = H. Curve() would take long to prove it integral again.
from sage.schemes.curves.affine_curve import AffineCurve, IntegralAffineCurve
X = IntegralAffineCurve.__new__(IntegralAffineCurve)
AffineCurve.__init__(X, A, [Q(u, v, 1), y^2 - H(u, v, 1)])
X._genus = {genus}"""

_SAGE_PROJECTIVE = """P.<{names}> = ProjectiveSpace(F, {dimension})
# Curve() would take long to prove again that X is an integral curve.
from sage.schemes.curves.projective_curve import IntegralProjectiveCurve, ProjectiveCurve
X = IntegralProjectiveCurve.__new__(IntegralProjectiveCurve)
ProjectiveCurve.__init__(X, P, {equations})
X._genus, X._open_affine_index = {genus}, 0
R = P.coordinate_ring()"""

_SAGE_PLANE = """P.<{names}> = ProjectiveSpace(F, 2)
X = Curve({equations}, P)
R = P.coordinate_ring()"""

CURVES = {
    "weierstrass": {
        "magma": Declaration("R<x> := PolynomialRing(F);\nX := HyperellipticCurve(R!({f}));"),
        "sage": Declaration("R.<x> = F[]\nX = HyperellipticCurve(R({f}))"),
        "gp": Declaration("X = {f};  \\\\ y^2 = X"),
    },
    "long_form": {
        "magma": Declaration(
            "R<x> := PolynomialRing(F);\nX := HyperellipticCurve(R!({k}), R!({h}));"
        ),
        "sage": Declaration("R.<x> = F[]\nX = HyperellipticCurve(R({k}), R({h}))"),
        "gp": Declaration("X = [{k}, {h}];  \\\\ y^2 + X[2]*y = X[1]"),
    },
    "conic_cover": {
        "magma": Declaration(
            "P<a, b, c, y> := ProjectiveSpace(F, {weights});\nX := Curve(P, [{Q}, y^2 - ({H})]);",
            "CoordinateRing(P)",
        ),
        "sage": Declaration(_SAGE_COVER),
        "gp": Declaration("Q = {Q};\nH = {H};\nX = [Q, y^2 - H];"),
    },
    "line": {
        "magma": Declaration("R<x> := PolynomialRing(F);\nX := Curve(ProjectiveSpace(F, 1));"),
        "sage": Declaration("R.<x> = F[]\nX = ProjectiveSpace(F, 1)"),
        "gp": Declaration("X = [];  \\\\ the line has no equation"),
    },
    "conic": {
        "magma": Declaration(
            "P<a, b, c> := ProjectiveSpace(F, 2);\nX := Conic(P, {Q});", "CoordinateRing(P)"
        ),
        "sage": Declaration("R.<a, b, c> = F[]\nX = Conic({Q})"),
        "gp": Declaration("X = {Q};"),
    },
    "elliptic": {
        "magma": Declaration("X := EllipticCurve([F | {coefficients}]);"),
        "sage": Declaration("X = EllipticCurve(F, [{coefficients}])"),
        "gp": Declaration("X = ellinit([{coefficients}]);"),
    },
    "canonical": {
        "magma": Declaration(
            "P<{names}> := ProjectiveSpace(F, {dimension});\nX := Curve(P, {equations});",
            "CoordinateRing(P)",
        ),
        "sage": Declaration(_SAGE_PROJECTIVE),
        "gp": Declaration("{{\nX = {equations};\n}}"),
    },
}
CURVES["normal"] = CURVES["canonical"]
CURVES["plane"] = CURVES["canonical"] | {"sage": Declaration(_SAGE_PLANE)}
