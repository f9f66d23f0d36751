"""Double covers of the line."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, Self

from attrs import field, frozen
from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from lazyseries import QQ, Bound

from ..algebra.polynomial_rings import Exponents, Ring, line, monomials
from ..errors import NotVerified
from .base import Entry, Model, Shape


@frozen
class WeierstrassModel(Model):
    """The curve y^2 = f(x), of genus g.

    Its points are (x : y : 1), and (1 : y/x^(g+1) : 0) at infinity. A polynomial p stands for the
    form p(x) dx / y.

    Attributes:
        f: A polynomial in x, of degree 2g + 1 or 2g + 2.
        equations: The one polynomial y^2 - f.
        genus: The genus, if the model is smooth.
        type: "weierstrass".
        ring: The ring of its polynomials. `ring.field` is the field of the curve.
        function_ring: The ring of `equations`, in x and y.

    >>> import recon
    >>> model = recon.reconstruct(recon.example("X0-23")).model
    >>> model.f
    x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7
    >>> model.long_form
    (x^3 + x + 1, -2*x^5 - 3*x^2 + 2*x - 2)
    """

    type: ClassVar[str] = "weierstrass"
    hyperelliptic: ClassVar[bool] = True
    is_affine: ClassVar[bool] = True
    y_position: ClassVar[int | None] = 1
    form_meaning: ClassVar[str] = "times dx/y"
    form_factor_latex: ClassVar[str] = r" \, \frac{dx}{y}"
    ring: Ring = field(repr=False)
    f: fmpq_mpoly

    @cached_property
    def genus(self) -> int:
        return (self.ring.top_degree(self.f) - 1) // 2

    @classmethod
    def shape_in(cls, genus: Bound) -> Shape:
        return Shape(cls.type, 2, genus - 1, genus + 1)

    @cached_property
    def function_ring(self) -> Ring:
        return Ring(self.ring.field, "xy")

    @cached_property
    def equations(self) -> tuple[fmpq_mpoly, ...]:
        """The one polynomial y^2 - f."""
        x, y = self.function_ring.gens
        return (y * y - self.ring.substitute(self.f, [x], self.function_ring),)

    @property
    def long_form(self) -> tuple[fmpq_mpoly, fmpq_mpoly] | None:
        """(h, k) with f = h^2 + 4k over Z and h nonzero, for y^2 + h y = k, if there are such."""
        dense = self.ring.to_poly(self.f)
        if dense.field != QQ or dense.denominator != 1:
            return None
        h = fmpz_poly([c % 2 for c in dense.parts[0].coeffs()[::2]])
        k = fmpq_poly(dense.parts[0] - h * h, 4)
        if h.is_zero() or k.denom() != 1:
            return None
        make = self.ring.make
        first, second = (
            make(((i,), c) for i, c in enumerate(p.coeffs())) for p in (fmpq_poly(h), k)
        )
        return first, second

    @property
    def parts(self) -> Mapping[str, fmpq_mpoly]:
        return {"f": self.f}

    @property
    def sides(self) -> list[tuple[str, fmpq_mpoly]]:
        return [("y^2", self.f)]

    def form_basis(self) -> list[Exponents]:
        return [(k,) for k in range(self.genus)]

    def monomial_basis(self, degree: int) -> list[Exponents]:
        degrees = enumerate((degree, degree - self.genus - 1))
        return [(a, i, b) for i, d in degrees if d >= 0 for a, b in monomials(2, d)]

    def point_text(self, point: Sequence[str], named: bool = False) -> str:
        x, y, z = point
        if z == "0":
            return f"at infinity, with y/x^{self.genus + 1} = {y}"
        return f"(x, y) = ({x}, {y})"

    @property
    def coordinates_text(self) -> str:
        return f"(x : y : 1), in weights 1, {self.genus + 1}, 1"

    def to_entry(self) -> dict[str, Any]:
        entry = super().to_entry()
        if long := self.long_form:
            entry["long_form"] = {"h": self.ring.text(long[0]), "f": self.ring.text(long[1])}
        return entry

    @classmethod
    def from_entry(cls, entry: Entry) -> Self:
        ring = line(entry.field)
        f = entry.polynomial("f", ring)
        if long := entry.inner("long_form"):
            h, k = long.polynomial("h", ring), long.polynomial("f", ring)
            if ring.reduce(h**2 + 4 * k) != f:
                raise NotVerified("the result's long form y^2 + h y = f is not its model")
        return cls(ring, f)


def h_at(model: Model, x: Any, z: Any) -> Any:
    """The h of a model's `long_form` at (x : z), so that the model's own y is 2y + h there."""
    assert model.long_form
    terms = model.ring.terms(model.long_form[0]).items()
    return sum((c * x**k * z ** (model.genus + 1 - k) for (k,), c in terms), fmpq())


def has_two_at_infinity(model: Model) -> bool:
    """Whether a double cover of the line is unramified at infinity."""
    return model.function_ring.top_degree(model.equations[0]) % 2 == 0
