"""Cusps and rational points on a model over Q."""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import cache
from importlib import import_module
from math import lcm
from random import Random
from typing import Any, NamedTuple, TypeAlias

from flint import arb, fmpq, fmpz_poly

from lazyseries import QQ, Embedding, ExactField
from lazyseries.rings import Poly, Scalar

from .ambient import Ambient
from .functions import Map

# The imaginary quadratic orders of class number one (Heegner, Baker and Stark).
_DISCRIMINANTS = (-3, -4, -7, -8, -11, -12, -16, -19, -27, -28, -43, -67, -163)

# The ground field inside the field of a point, and that point.
ClosedPoint: TypeAlias = tuple[Embedding, Sequence[Scalar]]
Point: TypeAlias = tuple[fmpq, ...]


class CuspOrbit(NamedTuple):
    """A Galois orbit of `degree` cusps of one `width`, by the coordinates of one in its `field`."""

    degree: int
    width: int
    field: ExactField
    coordinates: tuple[Scalar, ...]

    @property
    def rational_coordinates(self) -> tuple[fmpq, ...]:
        return tuple(self.field.coordinates(c)[0] for c in self.coordinates)


def orbit_mark(ambient: Ambient, cusp: CuspOrbit) -> str:
    """What tells a Galois orbit from others: the polynomial of one function's values on it."""
    K, random = cusp.field, Random(0)
    value = sum((c * random.getrandbits(64) for c in ambient.in_chart(cusp.coordinates)), K(0))
    return str(K.powers([0, 1], K.degree, first=value).charpoly())


class Rational(fmpq):
    """A rational number of FLINT that Sage converts too, as in `QQ(point.j)`."""

    __slots__ = ()

    def _rational_(self) -> Any:
        return import_module("sage.rings.rational_field").QQ((int(self.p), int(self.q)))

    def __eq__(self, other: object) -> bool:
        return bool(self._rational_() == other if hasattr(other, "parent") else fmpq(self) == other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = fmpq.__hash__

    def _integer_(self, ring: Any) -> Any:
        return ring(self._rational_())


class _PointEntries(NamedTuple):
    coordinates: tuple[fmpq, ...]
    j: fmpq | None
    cm: int | None


class RationalPoint(_PointEntries):
    """A point that unpacks as (coordinates, j, cm), and that says whether it `is_cusp`.

    `j` is None at a cusp and on an Atkin-Lehner quotient. `cm` is the discriminant of complex
    multiplication, or None.
    """

    is_cusp = False

    @classmethod
    def of(cls, coordinates: Sequence[fmpq], j: fmpq | None, cm: int | None) -> RationalPoint:
        return cls(tuple(map(Rational, coordinates)), None if j is None else Rational(j), cm)

    def among(self, rational_cusps: Container[Point]) -> RationalPoint:
        """The same point, on a curve with these cusps."""
        point = RationalPoint(*self)
        point.is_cusp = self.coordinates in rational_cusps
        return point

    def __repr__(self) -> str:
        about = "is_cusp=True" if self.is_cusp else f"j={self.j}, cm={self.cm}"
        return f"RationalPoint(coordinates={self.coordinates}, {about})"

    @property
    def about(self) -> str:
        """Words for whether it is a cusp, and for its j and its CM."""
        about = ["a cusp"] if self.is_cusp else []
        about += [] if self.j is None else [f"j = {self.j}"]
        about += [] if self.cm is None else [f"CM by {self.cm}"]
        return ", ".join(about)

    def __str__(self) -> str:
        point = f"({' : '.join(map(str, self.coordinates))})"
        return f"{point}: {self.about}" if self.about else point


@cache
def cm_discriminants() -> dict[fmpq, int]:
    """The discriminant of each rational j with complex multiplication."""
    return {fmpq(-fmpz_poly.hilbert_class_poly(D)[0]): D for D in _DISCRIMINANTS}


def constants(field: ExactField, point: Sequence[Scalar]) -> list[Poly]:
    """A point as `Ambient` and `Map` take it."""
    return [Poly.constant(field, c) for c in point]


def cleared(ambient: Ambient, field: ExactField, point: Sequence[Scalar]) -> list[Any]:
    """The point in its chart, scaled so that its coordinates of weight 1 have no denominator."""
    pairs = list(zip(ambient.in_chart(point), ambient.weights, strict=True))
    scale = lcm(*(int(field.residue(c).denom()) for c, w in pairs if w == 1))
    return [c * scale**w for c, w in pairs]


def normalised(ambient: Ambient, field: ExactField, point: Sequence[Any]) -> tuple[Any, ...]:
    """A point as lists have it: with z = 1 on an affine model, and else over Q with no content."""
    weights = ambient.weights
    if ambient.is_affine and point[-1]:
        point = [c / point[-1] ** w for c, w in zip(point, weights, strict=True)]
    else:
        point = cleared(ambient, field, point) if field == QQ else ambient.in_chart(point)
    return tuple(map(Rational, point) if field == QQ else point)


def value_at(j: Map, point: Sequence[fmpq]) -> fmpq | None:
    """The value at a rational point, or None at a pole."""
    value: fmpq | None = j.leading_term(Embedding.rational(QQ), constants(QQ, point))[1]
    return value


def is_weighted(sage_curve: Any) -> bool:
    """Whether Sage keeps a hyperelliptic curve in a weighted plane, as its later versions do."""
    return hasattr(sage_curve.ambient_space(), "weights")


def partition(total: int, degrees: Sequence[int]) -> list[int] | None:
    """Multiplicities with which points of these degrees add up to a total, or None."""
    ways: dict[int, list[int]] = {0: [0] * len(degrees)}
    for n in range(1, total + 1):
        options = [
            [c + (k == i) for k, c in enumerate(ways[n - d])]
            for i, d in enumerate(degrees)
            if n - d in ways
        ]
        if options:
            ways[n] = min(options, key=max)
    return ways.get(total)


def interval_of(ball: arb) -> tuple[fmpq, fmpq]:
    """The exact ends of a finite ball."""
    parts = (x.man_exp() for x in (ball.mid(), ball.rad()))
    middle, radius = (mantissa * fmpq(2) ** int(exponent) for mantissa, exponent in parts)
    return middle - radius, middle + radius
