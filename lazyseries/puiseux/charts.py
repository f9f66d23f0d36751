"""The substitution x = c t^e, y = P(t) + Y that the Newton polygons build up."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from attrs import frozen

from ..graph import Node
from ..operations.inputs import Exact
from ..rings import Embedding, ExactField, FiniteField, Poly, Scalar, adjoin_root
from ..series import Series
from ..solving.equations import solve
from ..sources import polynomial


@frozen(slots=False, eq=False)
class Chart:
    """F(x, y) at x = scale t^ramification and y = head + Y, over the field of `embedding`.

    `given` has the coefficients of F, and `head` maps exponents of t to nonzero coefficients.
    """

    given: Sequence[Series]
    embedding: Embedding
    scale: Scalar
    ramification: int
    head: dict[int, Scalar]

    def adjoined(self, factor: Sequence[Scalar]) -> tuple[Chart, Scalar]:
        """The chart over the field of a root of a monic irreducible `factor`, and the root."""
        if len(factor) == 2:
            return self, -factor[0]
        old = self.embedding
        inclusion, root = _adjoin_root(old.field, factor)
        embedding = Embedding(old.base, inclusion.field, inclusion(old.image))
        head = {k: inclusion(c) for k, c in self.head.items()}
        return Chart(self.given, embedding, inclusion(self.scale), self.ramification, head), root

    def substituted(self, factor: Scalar, power: int) -> Chart:
        """The chart with factor t^power in place of t."""
        head = {k * power: c * factor**k for k, c in self.head.items()}
        scale = self.scale * factor**self.ramification
        return Chart(self.given, self.embedding, scale, self.ramification * power, head)

    def continued(self, root: Scalar, top: int, bottom: int) -> Chart:
        """The chart with the next term of y, where Y^bottom = root t^top.

        By Duval's choice of the new parameter, no root of `root` is taken.
        """
        v = -pow(top, -1, bottom) % bottom
        new = self.substituted(root**v, bottom)
        head = {**new.head, top: root ** ((1 + v * top) // bottom)}
        return Chart(self.given, self.embedding, new.scale, new.ramification, head)

    @property
    def x(self) -> Series:
        return polynomial({self.ramification: self.scale}, field=self.embedding.field)

    @cached_property
    def coefficients(self) -> list[Series]:
        """Those of F as series in t."""
        return [self._in_t(a) for a in self.given]

    def _in_t(self, a: Series) -> Series:
        field = self.embedding.field
        if isinstance(exact := a.node.operation, Exact):
            poly = self.embedding.lift(exact.poly) if self.embedding.degree > 1 else exact.poly
            if self.scale != 1:
                terms = enumerate(poly.coeffs(), exact.start)
                poly = Poly.of(field, [c and c * self.scale**k for k, c in terms])
            inflated = Exact(poly.inflate(self.ramification), exact.start * self.ramification)
            return Series(Node(inflated, (), field))
        if self.embedding.degree > 1:
            is_inside = a.field.degree == 1
            a = a.over(field) if is_inside else a.map_coefficients(self.embedding, field)
        if self.scale != 1:
            a = a(polynomial({1: self.scale}, field=field))
        return a.inflate(self.ramification) if self.ramification > 1 else a

    def taylor_coefficients(self, count: int) -> list[Series]:
        """The coefficients of Y^0, ..., Y^(count - 1), by Horner's scheme."""
        head, row = polynomial(self.head, field=self.embedding.field), list(self.coefficients)
        for j in range(count):
            for i in reversed(range(j, len(row) - 1)):
                row[i] = row[i] + row[i + 1] * head
        return row[:count]

    def root(self, contact: int, slope: int) -> Series:
        """The one y with Y = O(t^(contact + 1)), at which dF/dy has the valuation `slope`."""
        field, low = self.embedding.field, min(self.head, default=contact)
        head = polynomial(self.head, field=field)
        # With y = t^low w, the equation of most branches has no pole, which `solve` does faster.
        scaled = [a.shift(low * i - contact - slope) for i, a in enumerate(self.coefficients)]
        start = head.shift(-low)

        def equation(z: Series) -> Series:
            w, total = start + z.shift(contact - low), scaled[-1]
            for a in reversed(scaled[:-1]):
                total = total * w + a
            return total

        y = head + solve(equation, [0], field=field).shift(contact)
        return y.within(low, low, because="it lies on a Newton polygon") if self.head else y


def _adjoin_root(field: ExactField, factor: Sequence[Scalar]) -> tuple[Embedding, Scalar]:
    """As `adjoin_root`, but a finite field stays a `FiniteField`, which can factor."""
    inclusion, root = adjoin_root(field, factor)
    if not isinstance(field, FiniteField):
        return inclusion, root
    found = inclusion.field
    assert found.modulus
    modulus = [int(field.bottom.residue(c)) for c in found.modulus.coeffs()]
    finite = FiniteField(field.characteristic**found.degree, modulus)
    image, root = (finite(found.coordinates(c)) for c in (inclusion.image, root))
    return Embedding(field, finite, image), root
