"""What every way to make a modular curve's forms offers.

As in `Orbit`, matrices are transposed and act on the right of forms.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias

from attrs import frozen

from lazyseries import Step

from ... import limits
from ...values.expansions import Expansions
from ..groups.residue_matrices import Entries, multiply, reduced
from ..groups.subgroups import Orbit

if TYPE_CHECKING:
    from .invariant_forms import InvariantForms

# Called with n before n terms of the forms are computed. It may count them, or refuse by raising.
Require: TypeAlias = Callable[[int], object]


@frozen(eq=False)
class ExpandedCusp:
    """A cusp with a curve's forms there, which are those at infinity after `matrix`.

    `expansions(n)` has exactly n terms, over the cyclotomic field of this `conductor`.
    """

    orbit: Orbit
    shift: int
    conductor: int
    expansions: Callable[[int], Expansions]

    @property
    def width(self) -> int:
        return self.orbit.width

    @property
    def degree(self) -> int:
        return self.orbit.degree

    @property
    def matrix(self) -> Entries:
        return multiply(self.orbit.base, (1, self.shift, 0, 1), self.orbit.level)

    def position(self, A: Entries) -> tuple[int, int] | None:
        """(b, d), if A acts on the forms as `matrix` and then (1, b; 0, d) do."""
        found = self.orbit.stabilising(reduced(A, self.orbit.level))
        return found and (found[0] - self.shift * found[1], found[1])


class Involution(NamedTuple):
    """w_Q takes the forms at `start` to those of `end`, moved by `end.position(matrix)`.

    Both are rational, and in the same q.
    """

    Q: int
    start: ExpandedCusp
    end: ExpandedCusp
    matrix: Entries


class LocalForms(NamedTuple):
    """Forms at a cusp of this width, over the cyclotomic field of this conductor."""

    width: int
    conductor: int
    expansions: Expansions


class Space(Protocol):
    """One basis of a curve's cusp forms, or in genus 0 and 1 of some modular forms.

    Only `expansions`, `at_cusps` and a cusp's `expansions` choose the basis or compute a term.
    """

    @property
    def section_degree(self) -> int | None:
        """In genus 0 and 1, the degree of the line bundle whose sections are taken."""

    @property
    def cusp(self) -> ExpandedCusp:
        """The cusp at which `expansions` expands."""

    @property
    def cusps(self) -> Sequence[ExpandedCusp]:
        """One cusp of each Galois orbit at which a long expansion is possible."""

    @property
    def newforms(self) -> InvariantForms | None:
        """The same basis in terms of newforms, if that is how it is made."""

    def expansions(self, terms: int) -> Expansions:
        """The forms at `cusp`, to exactly so many terms."""

    def at_cusps(self, terms: int, require: Require = int) -> list[LocalForms]:
        """The same forms at one cusp of every Galois orbit.

        `require` is told of these terms, and of those of the `cusp_steps`.
        """

    def cusp_steps(self) -> list[Step]:
        """The worst cases of any longer expansions that `at_cusps` reads."""

    def involutions(self) -> list[Involution]:
        """Each Atkin-Lehner involution that is not the identity, under its least Q."""


def require_affordable(terms: int, genus: int, work_per_term: int) -> None:
    size = terms * max(genus, 2) * work_per_term
    limits.require_within(size, limits.COEFFICIENTS, "the work for so many terms")
