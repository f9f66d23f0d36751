"""A model as a curve of Sage. It is built from numbers, with no text in between."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly

from lazyseries import Field
from lazyseries.rings import Scalar

from ..errors import InputError
from ..geometry.places import Rational, is_weighted
from ..models import Model, for_model
from ..models.weierstrass import h_at, has_two_at_infinity

Converter: TypeAlias = Callable[[fmpq_mpoly, Any], Any]  # a polynomial, in these variables of Sage


def sage_curve(model: Model) -> Any:
    sage, ring = _sage(), model.ring

    def numbers(values: list[fmpq]) -> list[Any]:
        return [sage.QQ((int(c.p), int(c.q))) for c in values]

    F = sage.QQ
    if ring.field.parameters:
        F = sage.PolynomialRing(F, ", ".join(ring.field.parameters)).fraction_field()
    if (
        isinstance(ring.field, Field) and ring.field.degree > 1
    ):  # Sage's own routines want the name t for themselves
        F = sage.NumberField(sage.QQ["t"](numbers(ring.field.polynomial.coeffs())), "theta")

    def summed(terms: Iterable[tuple[Any, Any]], variables: Any) -> Any:
        powers = ((c, zip(variables, e, strict=True)) for e, c in terms)
        return sum(
            (c * sage.prod(x ** int(k) for x, k in e if k) for c, e in powers), 0 * variables[0]
        )

    def scalar(c: Scalar) -> Any:
        if ring.field.parameters:
            parts = ring.field.residue(c).parts
            top, bottom = (
                summed(zip(f.monoms(), numbers(f.coeffs()), strict=True), F.gens()) for f in parts
            )
            return top / bottom
        coordinates = numbers(ring.field.coordinates(c))
        return F(coordinates) if coordinates[1:] else coordinates[0]

    def polynomial(f: fmpq_mpoly, variables: Any) -> Any:
        terms = {e: scalar(c) for e, c in ring.terms(f).items()}
        if len(variables) > 3:  # these are the generators of a ring, which takes all terms at once
            return variables[0].parent()(terms)
        return summed(terms.items(), variables)

    return for_model(_KINDS, model.type, "giving Sage").curve(sage, F, model, polynomial)


def sage_points(model: Model, points: Iterable[Sequence[fmpq]]) -> list[Any]:
    """Rational points of a model on its `sage_curve`, with None where that curve lacks one."""
    X, QQ, kind = sage_curve(model), _sage().QQ, for_model(_KINDS, model.type, "giving Sage")
    moved = (kind.point(model, X, point) for point in points)
    return [None if P is None else X([QQ(Rational(c)) for c in P]) for P in moved]


def _hyperelliptic(sage: Any, F: Any, model: Any, polynomial: Converter) -> Any:
    parts = (model.long_form or (model.f,))[::-1]
    return sage.HyperellipticCurve(*(polynomial(part, F["x"].gens()) for part in parts))


def _on_hyperelliptic(model: Model, X: Any, point: Sequence[Any]) -> Sequence[Any] | None:
    x, y, z = point
    if not z and not is_weighted(X):  # a plane model has just one point at infinity
        return None if has_two_at_infinity(model) else [0, 1, 0]
    return [x, (y - h_at(model, x, z)) / 2 if model.long_form else y, z]


def _affine_cover(sage: Any, F: Any, model: Any, polynomial: Converter) -> Any:
    space = sage.AffineSpace(F, 3, ("u", "v", "y"))
    u, v, y = space.gens()
    Q, H = (polynomial(f, (u, v, 1)) for f in (model.Q, model.H))
    return _integral_curve(sage, "Affine", space, [Q, y**2 - H], model.genus)


def _on_affine_cover(model: Model, X: Any, point: Sequence[Any]) -> Sequence[Any] | None:
    a, b, c, y = point
    return [a / c, b / c, y / c ** model.weights[3]] if c else None


def _projective(sage: Any, F: Any, model: Any, polynomial: Converter) -> Any:
    space = sage.ProjectiveSpace(F, len(model.variables) - 1, model.variables)
    equations = [polynomial(f, space.gens()) for f in model.equations]
    if len(model.variables) == 3:
        return sage.Curve(equations, space)
    X = _integral_curve(sage, "Projective", space, equations, model.genus)
    X._open_affine_index = 0  # the curve lies in no hyperplane
    return X


def _integral_curve(sage: Any, kind: str, space: Any, equations: list[Any], genus: int) -> Any:
    """What Sage's `Curve` returns, without its checks of what is proved already.

    `Curve` decomposes the ideal, and the constructors of its classes find a Groebner basis.
    """
    module = import_module(f"sage.schemes.curves.{kind.lower()}_curve")
    integral, plain = (getattr(module, f"{prefix}{kind}Curve") for prefix in ("Integral", ""))
    X = integral.__new__(integral)
    plain.__init__(X, space, equations)
    X._genus = sage.ZZ(genus)
    return X


def _line(sage: Any, F: Any, model: Any, polynomial: Converter) -> Any:
    return sage.ProjectiveSpace(F, 1)


def _conic(sage: Any, F: Any, model: Any, polynomial: Converter) -> Any:
    return sage.Conic(polynomial(model.Q, F["a, b, c"].gens()))


def _elliptic(sage: Any, F: Any, model: Any, polynomial: Converter) -> Any:
    return sage.EllipticCurve(F, [polynomial(a, (F(1), F(1))) for a in model.parts["ainvs"]])


class _Kind(NamedTuple):
    """How to build Sage's curve, and the coordinates of a point on it."""

    curve: Callable[[Any, Any, Any, Converter], Any]
    point: Callable[[Model, Any, Sequence[Any]], Sequence[Any] | None] = lambda _, X, point: point


_KINDS = {
    "weierstrass": _Kind(_hyperelliptic, _on_hyperelliptic),
    "conic_cover": _Kind(_affine_cover, _on_affine_cover),
    "canonical": _Kind(_projective),
    "normal": _Kind(_projective),
    "line": _Kind(_line),
    "conic": _Kind(_conic),
    "elliptic": _Kind(_elliptic),
}


def _sage() -> Any:
    for name in ("sage.all", "passagemath_schemes"):
        try:
            return import_module(name)
        except ImportError:
            continue
    raise InputError("a Sage curve needs Sage, or the wheel passagemath-schemes")
