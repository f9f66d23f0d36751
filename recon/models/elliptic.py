"""Elliptic curves in Weierstrass form."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, Self

from attrs import field, frozen
from flint import fmpq_mpoly

from lazyseries import Bound, ExactField
from lazyseries.printing import format_sum
from lazyseries.rings import Scalar

from ..algebra.polynomial_rings import Exponents, Ring, monomials
from ..errors import InputError
from .base import Entry, Model, Shape

_PLACES = ((1, 1), (2, 0), (0, 1), (1, 0), (0, 0))  # the monomials of a1, a2, a3, a4 and a6


@frozen
class EllipticModel(Model):
    """The elliptic curve y^2 + a1 xy + a3 y = x^3 + a2 x^2 + a4 x + a6.

    Its points are (x : y : 1) and (0 : 1 : 0).

    Attributes:
        ainvs: The coefficients a1, a2, a3, a4 and a6.
        equations: The one polynomial that is the left side minus the right.
        type: "elliptic".
        ring: The ring of its polynomials. `ring.field` is the field of the curve.

    >>> import recon
    >>> model = recon.modular("X0(11)").model
    >>> model.ainvs, model.j_invariant
    ((0, -1, 1, -10, -20), -122023936/161051)
    """

    type: ClassVar[str] = "elliptic"
    is_affine: ClassVar[bool] = True
    ring: Ring = field(repr=False)
    ainvs: tuple[Scalar, ...]

    @classmethod
    def of(cls, ground_field: ExactField, ainvs: Sequence[Any]) -> Self:
        """The curve over `ground_field` whose a1, a2, a3, a4 and a6 are the `ainvs`.

        >>> from lazyseries import QQ
        >>> print(EllipticModel.of(QQ, [0, 0, 1, -1, 0]))
        y^2 + y = x^3 - x
        """
        return cls(Ring(ground_field, "xy"), tuple(map(ground_field, ainvs)))

    @property
    def genus(self) -> int:
        return 1

    @classmethod
    def shape_in(cls, genus: Bound) -> Shape:
        return Shape(cls.type, 3, 0)

    @property
    def invariants(self) -> tuple[Scalar, Scalar]:
        """The invariants c4 and c6."""
        a1, a2, a3, a4, a6 = self.ainvs
        b2, b4, b6 = a1 * a1 + 4 * a2, a1 * a3 + 2 * a4, a3 * a3 + 4 * a6
        return b2 * b2 - 24 * b4, 36 * b2 * b4 - b2**3 - 216 * b6

    @property
    def j_invariant(self) -> Scalar:
        """The j-invariant of this curve, which is no value of a map to the j-line."""
        c4, c6 = self.invariants
        return 1728 * c4**3 / (c4**3 - c6**2)

    @cached_property
    def equations(self) -> tuple[fmpq_mpoly, ...]:
        """The one polynomial y^2 + a1 xy + a3 y - x^3 - a2 x^2 - a4 x - a6."""
        terms = [(e, a if e[1] else -a) for e, a in zip(_PLACES, self.ainvs, strict=True)]
        return (self.ring.make([((0, 2), 1), ((3, 0), -1), *terms]),)

    @property
    def parts(self) -> Mapping[str, Sequence[fmpq_mpoly]]:
        return {"ainvs": [self.ring.make([((0, 0), a)]) for a in self.ainvs]}

    @property
    def sides(self) -> list[tuple[str, fmpq_mpoly]]:
        a1, a2, a3, a4, a6 = self.ainvs
        right = self.ring.make([((3, 0), 1), ((2, 0), a2), ((1, 0), a4), ((0, 0), a6)])
        return [(format_sum([(1, "y^2"), (a1, "x*y"), (a3, "y")]), right)]

    def mapped(self, ring: Ring, image: Any) -> Self:
        constants = (ring.terms(image(a)).get((0, 0), 0) for a in self.parts["ainvs"])
        return self.of(ring.field, list(constants))

    def monomial_basis(self, degree: int) -> list[Exponents]:
        return [e for e in monomials(3, degree) if e[0] < 3]

    def point_text(self, point: Sequence[str], named: bool = False) -> str:
        x, y, z = point
        return "the origin" if z == "0" else f"(x, y) = ({x}, {y})"

    @property
    def coordinates_text(self) -> str:
        return "(x : y : 1)"

    @classmethod
    def from_entry(cls, entry: Entry) -> Self:
        ainvs = entry.scalars("ainvs")
        if len(ainvs) != len(_PLACES):
            raise InputError("an elliptic curve has five ainvs")
        return cls.of(entry.field, ainvs)
