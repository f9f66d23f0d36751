"""The line and plane conics."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar, Self

from attrs import field, frozen
from flint import fmpq_mpoly

from lazyseries import Bound

from ..algebra.polynomial_rings import Conic, Exponents, Ring, line, monomials, plane
from .base import Entry, Model, Shape


@frozen
class LineModel(Model):
    """The projective line, with the coordinate x. Its points are (x : 1) and (1 : 0).

    Attributes:
        type: "line".
        ring: The ring of its polynomials. `ring.field` is the field of the curve.

    >>> import recon
    >>> result = recon.modular("X0(2)")
    >>> result.model, result.maps["j"].text
    (LineModel(), '(x + 16)^3/x')
    """

    type: ClassVar[str] = "line"
    is_affine: ClassVar[bool] = True
    ring: Ring = field(repr=False)

    @property
    def genus(self) -> int:
        return 0

    @classmethod
    def shape_in(cls, genus: Bound) -> Shape:
        return Shape(cls.type, 1, -2)

    @property
    def equations(self) -> tuple[fmpq_mpoly, ...]:
        """An empty tuple: the line needs no equation."""
        return ()

    @property
    def parts(self) -> Mapping[str, fmpq_mpoly]:
        return {}

    @property
    def sides(self) -> list[tuple[str, fmpq_mpoly]]:
        return []

    def monomial_basis(self, degree: int) -> list[Exponents]:
        return monomials(2, degree)

    def point_text(self, point: Sequence[str], named: bool = False) -> str:
        return "x = oo" if point[1] == "0" else f"x = {point[0]}"

    @property
    def coordinates_text(self) -> str:
        return "(x : 1)"

    @classmethod
    def from_entry(cls, entry: Entry) -> Self:
        return cls(line(entry.field))

    def __str__(self) -> str:
        return "the projective line, with the coordinate x"


@frozen
class ConicModel(Model):
    """The plane conic Q = 0. Its points are (a : b : c).

    Attributes:
        Q: A quadratic form in a, b and c.
        type: "conic".
        ring: The ring of its polynomials. `ring.field` is the field of the curve.
        conic: The conic Q = 0, for arithmetic modulo Q.

    >>> import recon
    >>> sections = recon.loads("[1 + O(q^9), q + O(q^9), q^2 + O(q^9)]", genus=0)
    >>> recon.reconstruct(sections, conic=True).model
    ConicModel(Q=a^2 + b*c)
    """

    type: ClassVar[str] = "conic"
    ring: Ring = field(repr=False)
    Q: fmpq_mpoly

    @property
    def genus(self) -> int:
        return 0

    @classmethod
    def shape_in(cls, genus: Bound) -> Shape:
        return Shape(cls.type, 2, -1)

    @cached_property
    def conic(self) -> Conic:
        """The conic Q = 0, for arithmetic modulo Q."""
        return Conic(self.ring, self.Q)

    @property
    def equations(self) -> tuple[fmpq_mpoly, ...]:
        """The one polynomial Q."""
        return (self.Q,)

    @property
    def parts(self) -> Mapping[str, fmpq_mpoly]:
        return {"Q": self.Q}

    @property
    def sides(self) -> list[tuple[str, fmpq_mpoly]]:
        return [("0", self.Q)]

    def monomial_basis(self, degree: int) -> list[Exponents]:
        return self.conic.basis(degree)

    @classmethod
    def from_entry(cls, entry: Entry) -> Self:
        ring = plane(entry.field)
        return cls(ring, entry.polynomial("Q", ring))
