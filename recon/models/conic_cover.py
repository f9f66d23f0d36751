"""Double covers of a conic."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar, Self

from attrs import field, frozen
from flint import fmpq_mpoly

from lazyseries import Bound

from ..algebra.polynomial_rings import Conic, Exponents, Ring, plane
from .base import Entry, Model, Shape, half


@frozen
class ConicCover(Model):
    """A hyperelliptic curve of odd genus g as a double cover of a conic: Q = 0, y^2 = H.

    Its points are (a : b : c : y). A polynomial m stands for the form m (a db - b da) / (y dQ/dc).

    Attributes:
        Q: A quadratic form in a, b and c.
        H: A form of degree g + 1 in them.
        equations: The polynomials Q and y^2 - H.
        genus: The genus, if the model is smooth.
        type: "conic_cover".
        ring: The ring of its polynomials. `ring.field` is the field of the curve.
        function_ring: The ring of `equations`, in a, b, c and y.
        conic: The conic Q = 0, for arithmetic modulo Q.

    >>> import recon
    >>> recon.reconstruct(recon.example("pointless-conic")).model
    ConicCover(Q=2*a^2 + b^2 + c^2, H=a^2*b*c + b*c^3)
    """

    type: ClassVar[str] = "conic_cover"
    hyperelliptic: ClassVar[bool] = True
    y_position: ClassVar[int | None] = 3
    form_meaning: ClassVar[str] = "times (a db - b da)/(y dQ/dc)"
    form_factor_latex: ClassVar[str] = r" \, \frac{a \, db - b \, da}{y \, \partial Q / \partial c}"
    ring: Ring = field(repr=False)
    Q: fmpq_mpoly
    H: fmpq_mpoly

    @cached_property
    def genus(self) -> int:
        return self.ring.top_degree(self.H) - 1

    @classmethod
    def shape_in(cls, genus: Bound) -> Shape:
        return Shape(cls.type, 4, half(genus - 1), half(genus + 1))

    @cached_property
    def conic(self) -> Conic:
        """The conic Q = 0, for arithmetic modulo Q."""
        return Conic(self.ring, self.Q)

    @cached_property
    def function_ring(self) -> Ring:
        return Ring(self.ring.field, "abcy")

    @cached_property
    def equations(self) -> tuple[fmpq_mpoly, ...]:
        """The polynomials Q and y^2 - H."""
        *base, y = self.function_ring.gens
        Q, H = (self.ring.substitute(f, base, self.function_ring) for f in (self.Q, self.H))
        return Q, y * y - H

    @property
    def parts(self) -> Mapping[str, fmpq_mpoly]:
        return {"Q": self.Q, "H": self.H}

    @property
    def sides(self) -> list[tuple[str, fmpq_mpoly]]:
        return [("0", self.Q), ("y^2", self.H)]

    def form_basis(self) -> list[Exponents]:
        return self.conic.basis((self.genus - 1) // 2)

    def monomial_basis(self, degree: int) -> list[Exponents]:
        degrees = enumerate((degree, degree - self.weights[3]))
        return [(*e, i) for i, d in degrees if d >= 0 for e in self.conic.basis(d)]

    @classmethod
    def from_entry(cls, entry: Entry) -> Self:
        ring = plane(entry.field)
        return cls(ring, entry.polynomial("Q", ring), entry.polynomial("H", ring))
