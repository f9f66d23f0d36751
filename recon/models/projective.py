"""Models in an ordinary projective space of any dimension."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, Self

from attrs import frozen
from flint import fmpq_mpoly

from lazyseries import Bound, Matrix

from ..algebra.polynomial_rings import Exponents, Ring, canonical_space, monomials
from ..algebra.quadrics import LEAST_GENUS, ProductTable, Quadrics
from .base import Entry, Model, Shape


@frozen(eq=False, repr=False)
class ProjectiveModel(Model):
    """A curve whose equations generate its ideal in an ordinary projective space.

    Many quadrics may be given in a sparse form. They become polynomials only on request.

    Attributes:
        equations: Polynomials that generate the ideal.
        quadrics: The equations in a sparse form, if all are quadrics and there are many.
        side_texts: The `sides` as text.
        support: The monomials that occur, a row on them for each equation, and the degrees in each.
    """

    form_meaning: ClassVar[str] = "as linear forms"
    ring: Ring
    _equations: tuple[fmpq_mpoly, ...] | Quadrics | ProductTable

    @cached_property
    def equations(self) -> tuple[fmpq_mpoly, ...]:
        """Polynomials that generate the ideal."""
        if isinstance(self._equations, Quadrics | ProductTable):
            assert self.quadrics
            return self.quadrics.polynomials()
        return self._equations

    @cached_property
    def quadrics(self) -> Quadrics | None:
        """The equations in a sparse form, if all are quadrics and there are many."""
        given = self._equations
        if isinstance(given, Quadrics | ProductTable):
            return given if isinstance(given, Quadrics) else given.quadrics()
        if len(self.variables) < LEAST_GENUS or not self.ring.field.is_number_field:
            return None
        return Quadrics.of(self.ring, given)

    @property
    def product_table(self) -> ProductTable | None:
        """The products of the coordinates, for a model that was given by them."""
        return self._equations if isinstance(self._equations, ProductTable) else None

    @property
    def has_only_quadrics(self) -> bool:
        """Whether no equation has a higher degree, given that they come by rising degree."""
        given = self._equations
        return isinstance(given, Quadrics | ProductTable) or self.ring.top_degree(given[-1]) == 2

    @cached_property
    def side_texts(self) -> list[tuple[str, str]]:
        if isinstance(self._equations, Quadrics | ProductTable) and self.quadrics:
            return [("0", text) for text in self.quadrics.texts()]
        return [("0", self.ring.text(f)) for f in self.equations]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ProjectiveModel):
            return NotImplemented
        return (self.type, self.ring, self.side_texts) == (other.type, other.ring, other.side_texts)

    def __repr__(self) -> str:
        texts = [text for _, text in self.side_texts]
        listed = f"{texts[0]}," if len(texts) == 1 else ", ".join(texts)
        return f"{type(self).__name__}(equations=({listed}))"

    @cached_property
    def support(self) -> tuple[list[Exponents], Matrix, list[set[int]]]:
        """The monomials that occur, a row on them for each equation, and the degrees in each."""
        return self.ring.support(self.equations)

    @property
    def parts(self) -> Mapping[str, Sequence[fmpq_mpoly]]:
        return {"equations": self.equations}

    @property
    def sides(self) -> list[tuple[str, fmpq_mpoly]]:
        return [("0", f) for f in self.equations]

    def standard_ring(self) -> Ring:
        return canonical_space(self.ring.field, len(self.variables))

    def form_basis(self) -> list[Exponents]:
        return monomials(len(self.variables), 1)

    def to_entry(self) -> dict[str, Any]:
        equations = [text for _, text in self.side_texts]
        return {"type": self.type, "variables": list(self.variables), "equations": equations}

    @classmethod
    def from_entry(cls, entry: Entry) -> Self:
        ring = entry.ring("variables")
        return cls(ring, entry.polynomials("equations", ring))


@frozen(eq=False, repr=False)
class CanonicalModel(ProjectiveModel):
    """A nonhyperelliptic curve of genus g in P^(g-1), by generators of its ideal.

    A linear form stands for a 1-form.

    Attributes:
        equations: Those generators, in the `variables` x1, ..., xg.
        type: "canonical".
        ring: The ring of its polynomials. `ring.field` is the field of the curve.

    >>> import recon
    >>> model = recon.reconstruct(recon.example("quartic")).model
    >>> model.type, model.variables, [f.total_degree() for f in model.equations]
    ('canonical', ('x1', 'x2', 'x3'), [4])
    """

    type: ClassVar[str] = "canonical"

    @property
    def genus(self) -> int:
        return len(self.ring.names)

    @classmethod
    def shape_in(cls, genus: Bound) -> Shape:
        return Shape(cls.type, 2 * genus - 2, 1)


@frozen(eq=False, repr=False)
class NormalModel(ProjectiveModel):
    """A curve of genus 1 and degree n >= 3 in P^(n-1): a plane cubic, or cut out by quadrics.

    Attributes:
        equations: Generators of its ideal, in the `variables` x1, ..., xn.
        type: "normal".
        ring: The ring of its polynomials. `ring.field` is the field of the curve.

    >>> import recon
    >>> model = recon.modular("X0(11)", simplify=False).model
    >>> model.type, model.variables, [f.total_degree() for f in model.equations]
    ('normal', ('x1', 'x2', 'x3'), [3])
    """

    type: ClassVar[str] = "normal"

    @property
    def genus(self) -> int:
        return 1

    @property
    def shape(self) -> Shape:
        return Shape(self.type, len(self.variables), 0)
