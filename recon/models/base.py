"""What every model can say of itself. Its polynomials are FLINT's `fmpq_mpoly`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

from attrs import frozen
from flint import fmpq_mpoly

from lazyseries import Bound, ExactField, Formula, concrete
from lazyseries.rings import Scalar

from ..algebra.polynomial_rings import Exponents, Ring

T = TypeVar("T")


class Shape(NamedTuple):
    """The degrees that a plan needs of a model. They may be formulas in the genus."""

    type: str
    degree: Bound  # the number of points on a hyperplane
    canonical_degree: Bound  # of the polynomials that stand for 1-forms
    y_weight: Bound | None = None


class Entry(Protocol):
    """The JSON object of a model, as it is being read."""

    field: ExactField

    def polynomial(self, key: str, ring: Ring) -> fmpq_mpoly: ...
    def polynomials(self, key: str, ring: Ring) -> tuple[fmpq_mpoly, ...]: ...
    def scalars(self, key: str) -> list[Scalar]: ...
    def ring(self, key: str) -> Ring: ...
    def inner(self, key: str) -> Entry | None: ...


class Model:
    """A smooth projective curve, by equations in a weighted projective space.

    `equations` and functions lie in `function_ring`, whose names are `variables`.

    Attributes:
        ring: The ring of the polynomials that define the model, and of those that stand for its
            forms. `ring.field` is the field of the curve.
        type: The name of this kind of model, as in JSON.
        hyperelliptic: Whether this kind is a double cover of a line or a conic.
        is_affine: Whether a point has one more coordinate than there are `variables`, which is 1,
            or 0 at infinity.
        y_position: On a double cover, the index of y among a point's coordinates. Otherwise None.
        form_meaning: Words for how a polynomial stands for a 1-form.
        form_factor_latex: The differential that such a polynomial multiplies, in LaTeX.
    """

    type: ClassVar[str]
    hyperelliptic: ClassVar[bool] = False
    is_affine: ClassVar[bool] = False
    y_position: ClassVar[int | None] = None  # among a point's coordinates, on a double cover
    form_meaning: ClassVar[str] = ""  # how a polynomial stands for a form
    form_factor_latex: ClassVar[str] = ""

    ring: Ring

    if TYPE_CHECKING:  # each kind has it, as an attribute or as a property

        @property
        def equations(self) -> tuple[fmpq_mpoly, ...]: ...

    @property
    def genus(self) -> int:
        """The genus, if the model is smooth."""
        raise NotImplementedError

    @classmethod
    def shape_in(cls, genus: Bound) -> Shape:
        """The `shape` of such models in this `genus`."""
        raise NotImplementedError

    @property
    def shape(self) -> Shape:
        """The degrees of this model's hyperplanes, 1-forms and y."""
        return self.shape_in(self.genus)

    @property
    def function_ring(self) -> Ring:
        """The ring of `equations`, and of the numerator and denominator of a function."""
        return self.ring

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates in `equations`."""
        return self.function_ring.names

    @cached_property
    def weights(self) -> tuple[int, ...]:
        """The weight of each coordinate of a point."""
        count, y_weight = len(self.variables) + self.is_affine, self.shape.y_weight
        return tuple(concrete(y_weight or 1) if k == self.y_position else 1 for k in range(count))

    @property
    def long_form(self) -> tuple[fmpq_mpoly, fmpq_mpoly] | None:
        """(h, k), if the model has a smaller equation y^2 + h y = k in another y."""
        return None

    @property
    def parts(self) -> Mapping[str, fmpq_mpoly | Sequence[fmpq_mpoly]]:
        """The polynomials of `ring` that define the model, by their keys in JSON."""
        raise NotImplementedError

    @property
    def sides(self) -> list[tuple[str, fmpq_mpoly]]:
        """Each equation as a left side in text, such as "0" or "y^2", and a polynomial."""
        raise NotImplementedError

    @property
    def side_texts(self) -> list[tuple[str, str]]:
        """The `sides` as text."""
        return [(left, self.ring.text(f)) for left, f in self.sides]

    def mapped(self, ring: Ring, image: Callable[[fmpq_mpoly], fmpq_mpoly]) -> Self:
        """The model in another `ring`, with the `image` of each of its parts."""
        parts = [
            tuple(map(image, part)) if isinstance(part, Sequence) else image(part)
            for part in self.parts.values()
        ]
        kind: Any = type(self)
        moved: Self = kind(ring, *parts)
        return moved

    def standard_ring(self) -> Ring:
        """`ring` with this package's own names, which are safe to put into code."""
        return self.ring

    def form_basis(self) -> list[Exponents]:
        """The monomials of `ring` that stand for a basis of the 1-forms."""
        raise NotImplementedError

    def monomial_basis(self, degree: int) -> list[Exponents] | None:
        """A basis in one `degree`, as monomials in a point's coordinates, if a formula has one."""
        return None

    def point_text(self, point: Sequence[str], named: bool = False) -> str:
        """A `point` for people. With `named`, it also says which coordinate is which.

        >>> import recon
        >>> recon.modular("X0(11)").model.point_text(["5", "5", "1"])
        '(x, y) = (5, 5)'
        """
        text = f"({' : '.join(point)})"
        return f"{self.coordinates_text} = {text}" if named else text

    @property
    def coordinates_text(self) -> str:
        """How the coordinates of a point are meant."""
        return f"({' : '.join(self.variables)})"

    def to_entry(self) -> dict[str, Any]:
        """The model as a JSON object."""
        return {"type": self.type} | {
            key: list(map(self.ring.text, f)) if isinstance(f, Sequence) else self.ring.text(f)
            for key, f in self.parts.items()
        }

    @classmethod
    def from_entry(cls, entry: Entry) -> Self:
        """The model for which `to_entry` wrote this `entry`."""
        raise NotImplementedError

    def __str__(self) -> str:
        pairs = self.side_texts
        return "\n".join(f"{f} = 0" if left == "0" else f"{left} = {f}" for left, f in pairs)


M = TypeVar("M", bound=Model, covariant=True)


@frozen
class Presentation(Generic[M]):
    """A model together with the input's forms written on it.

    In genus 0 and 1 they are sections: functions on the model, known up to one common factor.
    """

    model: M
    forms: Sequence[fmpq_mpoly]

    @property
    def ring(self) -> Ring:
        return self.model.ring

    @property
    def genus(self) -> int:
        return self.model.genus

    @property
    def form_ring(self) -> Ring:
        return self.model.ring if self.genus > 1 else self.model.function_ring


def for_model(table: Mapping[str, T], kind: str, job: str) -> T:
    """The entry of a layer's table for one type of model."""
    if kind not in table:
        raise NotImplementedError(f"there is no code for {job} a model of the type {kind!r}")
    return table[kind]


def half(n: Bound) -> Bound:
    """n/2, for an n that is known to be even."""
    return n / 2 if isinstance(n, Formula) else n // 2
