"""A point that knows its curve."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from flint import fmpq

from lazyseries import QQ, Embedding, ExactField
from lazyseries.printing import latex
from lazyseries.rings import Scalar

from ..errors import InputError
from ..geometry.ambient import Ambient
from ..geometry.places import Rational, normalised
from ..models import Model
from ..reading.algebra.given_points import read_point
from ..records import Record
from ..values.arguments import FieldLike


class Home(Protocol):
    """What its points and maps ask of a curve."""

    def model(self) -> Model: ...
    def _record(self) -> Record: ...
    def _j_at(self, point: CurvePoint) -> Scalar | None: ...
    def _cm_at(self, point: CurvePoint) -> int | None: ...
    def _width_at(self, point: CurvePoint) -> int | None: ...


class CurvePoint:
    """A point on the model of a curve. `Curve.point` makes one, and so do its other methods.

    Two points are equal if they have the same curve, field and coordinates, so conjugates differ.
    A point unpacks as its coordinates. `j`, `cm`, `is_cusp` and `width` are asked of the curve.

    Attributes:
        curve: The `Curve` that it lies on.
        ground: The embedding of the curve's field in that of the coordinates.
        coordinates: As `model.coordinates_text` describes them.
        about: Words for what was known of it when it was made, such as "a cusp".

    >>> import recon
    >>> P = recon.ModularCurve("X0(11)").rational_points()[2]
    >>> P
    (5 : 5 : 1): j = -32768, CM by -11
    >>> P.curve.label, P.degree, P.j, P.cm, P.is_cusp
    ('X0(11)', 1, -32768, -11, False)
    """

    def __init__(
        self, curve: Home, ground: Embedding, coordinates: Sequence[Scalar], about: str = ""
    ) -> None:
        ambient = Ambient(curve.model())
        point = normalised(ambient, ground.field, coordinates)
        if ground.base == QQ != ground.field and ground.degree_generated(point) == 1:
            rational = [ground.field.coordinates(c)[0] for c in point]
            ground, point = Embedding.rational(QQ), normalised(ambient, QQ, rational)
        self.curve: Any = curve
        self.ground, self.coordinates, self.about = ground, point, about

    @property
    def field(self) -> ExactField:
        """The field in which the coordinates are written."""
        return self.ground.field

    @property
    def degree(self) -> int:
        """The number of its conjugates over the curve's field."""
        return self.ground.degree_generated(self.coordinates)

    @property
    def j(self) -> Scalar | None:
        """The j-invariant, or None at a cusp and on a curve that has no j."""
        return _home(self)._j_at(self)

    @property
    def cm(self) -> int | None:
        """At a rational point of a modular curve, the discriminant of any CM. Otherwise None."""
        return _home(self)._cm_at(self)

    @property
    def width(self) -> int | None:
        """The width of a cusp, or None at any other point."""
        return _home(self)._width_at(self)

    @property
    def is_cusp(self) -> bool:
        """Whether it is a cusp of a modular curve."""
        return self.width is not None

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self.coordinates)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CurvePoint):
            return NotImplemented
        is_same = self.field == other.field and self.coordinates == other.coordinates
        return is_same and is_same_curve(self.curve, other.curve)

    def __hash__(self) -> int:
        return hash(tuple(map(str, self.coordinates)))

    def __repr__(self) -> str:
        where = f", where {self.field.polynomial_text()} = 0" if self.ground.degree > 1 else ""
        return f"{self._text}{where}: {self.about}" if self.about else self._text + where

    def _repr_latex_(self) -> str:
        where = rf", \quad {self.field.polynomial_text()} = 0" if self.ground.degree > 1 else ""
        return f"${latex(self._text + where)}$"

    @property
    def _text(self) -> str:
        return f"({' : '.join(map(str, self.coordinates))})"


def _home(point: CurvePoint) -> Home:
    home: Home = point.curve
    return home


def is_same_curve(first: Home, second: Home) -> bool:
    """Whether two objects stand for one curve. Equal models are not enough: all lines have one."""
    if first is second:
        return True
    one, other = first._record(), second._record()
    return (one.curve, one.label) == (other.curve, other.label)


def point_on(curve: Home, given: Any, field: FieldLike | None = None) -> CurvePoint:
    """A point of this curve, or the one that some coordinates give."""
    if isinstance(given, CurvePoint):
        if given.curve is curve:
            return given
        if not is_same_curve(given.curve, curve):
            raise InputError("the point lies on another curve")
        return CurvePoint(curve, given.ground, given.coordinates)
    record = curve._record()
    ground, constants = read_point(given, field, Ambient(record.model), record.ground)
    return CurvePoint(curve, ground, [c[0] for c in constants])


def as_number(value: Scalar | None) -> Scalar | None:
    """A rational in the type that Sage converts too."""
    return Rational(value) if isinstance(value, fmpq) else value
