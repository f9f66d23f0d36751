"""Functions on a curve and maps between curves, which can be called and composed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from lazyseries import QQ, Embedding
from lazyseries.printing import latex
from lazyseries.rings import Scalar

from ..errors import InputError
from ..geometry.functions import Map
from ..geometry.morphisms import Morphism
from ..geometry.places import ClosedPoint, constants
from ..goals.covers import composition, fibres
from ..goals.covers.check import MorphismCheck
from ..reading.algebra.given_fields import read_element
from ..results.curve_maps import CurveMap
from ..results.result import PointLike
from ..values.arguments import FieldLike, NumberLike
from .points import CurvePoint, Home, as_number, is_same_curve, point_on


class CurveFunction:
    """A function on a curve, such as j. `f(P)` is its value, and `f * phi` is f after a map phi.

    Two functions are equal if they are on one curve, and agree there.

    Attributes:
        curve: The `Curve` that it is a function on.
        formula: Its `numerator`, `denominator` and their ratio as `text`, as in `Result.maps`.

    >>> import recon
    >>> X = recon.ModularCurve("X0(2)")
    >>> j = X.j_map()
    >>> j.degree, [j(P) for P in X.cusps()]
    (3, [None, None])
    >>> [P.degree for P in j.fibre(1728)]
    [1, 1]
    """

    def __init__(self, curve: Home, formula: Map) -> None:
        self.curve: Any = curve
        self.formula = formula

    @property
    def degree(self) -> int | None:
        """A bound on its number of poles, which is exact for j. It is None if none is known."""
        return self.formula.degree

    def __call__(
        self, point: CurvePoint | PointLike, field: FieldLike | None = None
    ) -> Scalar | None:
        """The value at a `point`, or None at a pole. It and `field` are as in `Curve.point`."""
        P = point_on(self.curve, point, field)
        return as_number(self.formula.leading_term(P.ground, constants(P.field, P.coordinates))[1])

    def fibre(self, value: NumberLike | None) -> list[CurvePoint]:
        """One point from each Galois orbit at which it has a rational `value`, or for None a pole.

        Raises:
            InputError: Unless the curve is over Q, and the function is not constant.

        >>> import recon
        >>> sorted(P.degree for P in recon.ModularCurve("X0(11)").j_map().fibre(-32768))
        [1, 11]
        """
        number: Any = None if value is None else read_element(value, QQ, "the value")
        f = self.formula
        poles = f.homogeneous_degree * f.ambient.degree if f.degree is None else f.degree
        return _points(self.curve, fibres.closed_fibre(f, poles, number, *_base(self.curve)))

    def __mul__(self, first: CurveMorphism) -> CurveFunction:
        if not isinstance(first, CurveMorphism):
            return NotImplemented
        _require_composable(first, self.curve)
        return CurveFunction(first.source, composition.function_after(self.formula, first.formulas))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CurveFunction):
            return NotImplemented
        return is_same_curve(self.curve, other.curve) and composition.are_same_functions(
            self.formula, other.formula, *_base(self.curve)
        )

    def __hash__(self) -> int:
        return hash(self.curve.label)

    def __repr__(self) -> str:
        return self.formula.text

    def _repr_latex_(self) -> str:
        return f"${_fraction(self.formula)}$"


class CurveMorphism:
    """A map between two curves. `phi(P)` is the image of a point, and `psi * phi` is psi after phi.

    Two maps are equal if they have one source and one target, and agree at every point.

    Attributes:
        source: The `Curve` above.
        target: The `Curve` below.
        formulas: The map on their models.
        choices: How many natural maps two modular curves have, or None for any other map.
        choice: Which of those this is, from 1 on.

    >>> import recon
    >>> X = recon.ModularCurve("X0(37)")
    >>> w, (P, Q) = X.involutions()["w37"], X.cusps()
    >>> w(P) == Q, (w * w)(P) == P
    (True, True)
    """

    def __init__(
        self,
        source: Home,
        target: Home,
        formulas: Morphism,
        choices: int | None = None,
        choice: int | None = None,
    ) -> None:
        self.source: Any = source
        self.target: Any = target
        self.formulas, self.choices, self.choice = formulas, choices, choice

    @property
    def degree(self) -> int:
        """The number of points above a general point."""
        return self.formulas.degree

    @property
    def coordinates(self) -> Mapping[str, Map]:
        """For each variable of the target, a `numerator` and a `denominator` on the source."""
        return self.formulas.coordinates

    def __call__(self, point: CurvePoint | PointLike, field: FieldLike | None = None) -> CurvePoint:
        """The image of a `point`. It and `field` are as in `Curve.point`."""
        P = point_on(self.source, point, field)
        return CurvePoint(self.target, P.ground, self.formulas.image(P.ground, P.coordinates))

    def fibre(
        self, point: CurvePoint | PointLike, field: FieldLike | None = None
    ) -> list[CurvePoint]:
        """One point from each Galois orbit, of any degree, above a point or its conjugates.

        Args:
            point: A point of the target, as in `Curve.point`.
            field: As in `Curve.point`.

        Raises:
            InputError: Unless the curves are over Q.

        >>> import recon
        >>> cover = recon.ModularCurve("X0(22)").map_to(recon.ModularCurve("X0(11)"))
        >>> [P.degree for P in cover.fibre((5, 5))]
        [3]
        """
        Q = point_on(self.target, point, field)
        above = fibres.closed_points_above(
            self.formulas, Q.field, Q.coordinates, *_base(self.source)
        )
        return _points(self.source, above)

    def result(self) -> CurveMap:
        """The map with all that was asked of its two curves, to print, store or export.

        >>> import recon
        >>> recon.ModularCurve("X0(4)").map_to(recon.ModularCurve("X0(2)")).result().degree
        2
        """
        above, below, proof = self.source.result(), self.target.result(), self.source._is_exact
        if self.choices and "j" in above.maps and "j" in below.maps:
            check = MorphismCheck([self.formulas], *_base(self.source), proof)
            check.as_covers((above.maps["j"], below.maps["j"]))
        return CurveMap(
            source=above,
            target=below,
            morphism=self.formulas,
            choices=self.choices,
            choice=self.choice,
            check="proof" if proof and self.target._is_exact else "modular",
            verified=True,
        )

    def __mul__(self, first: CurveMorphism) -> CurveMorphism:
        if not isinstance(first, CurveMorphism):
            return NotImplemented
        _require_composable(first, self.source)
        formulas = composition.morphism_after(self.formulas, first.formulas)
        MorphismCheck([formulas], *_base(first.source), first.source._is_exact).as_covers()
        return CurveMorphism(first.source, self.target, formulas)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CurveMorphism):
            return NotImplemented
        if not all(map(is_same_curve, (self.source, self.target), (other.source, other.target))):
            return False
        return composition.are_same_morphisms(self.formulas, other.formulas, *_base(self.source))

    def __hash__(self) -> int:
        return hash((self.source.label, self.target.label, self.degree))

    def __repr__(self) -> str:
        separator = ", " if self.formulas.source.is_affine else " : "
        return f"({separator.join(self.formulas.source.model.variables)}) -> {self.formulas}"

    def _repr_latex_(self) -> str:
        source, target = self.formulas.source, self.formulas.target
        left = (", " if source.is_affine else " : ").join(source.model.variables)
        right = (", " if target.is_affine else " : ").join(
            map(_fraction, self.coordinates.values())
        )
        return rf"$({latex(left)}) \mapsto \left({right}\right)$"


def _fraction(f: Map) -> str:
    top, bottom = f.numerator, f.denominator
    return latex(top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}")


def _base(curve: Home) -> ClosedPoint:
    record = curve._record()
    assert record.ground and record.point
    return record.ground, record.point


def _points(curve: Home, found: Iterable[fibres.FibrePoint]) -> list[CurvePoint]:
    return [
        CurvePoint(curve, Embedding.rational(field), P, f"multiplicity {e}" if e > 1 else "")
        for field, P, e in found
    ]


def _require_composable(first: CurveMorphism, curve: Home) -> None:
    if not is_same_curve(first.target, curve):
        raise InputError("in f * g, the target of g must be the curve on which f is defined")
