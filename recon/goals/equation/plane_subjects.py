"""A plane curve as the subject of goals: its adjoints, expanded on one branch."""

from __future__ import annotations

from functools import cached_property

from attrs import evolve
from flint import fmpq_mpoly

from lazyseries import Matrix

from ...algebra.polynomial_rings import monomials
from ...geometry.birational import PlaneCurve
from ...reading.text.context import Guess
from ...sources import Source
from ...supply import Supply
from ...values.expansions import Expansions
from ...writing.progress import stage
from ..subjects import Choices, Subject
from .branch_expansions import Neighbourhood
from .components import require_irreducible
from .nodes import Nodes, through
from .singularities import Singularity, singularities
from .smooth_points import smooth_point

_SPARE_TERMS = 4


class PlaneSubject(Subject):
    """`forms` are the h of the regular forms h dx / F_y. The supply expands the `sections`.

    From genus 2 those are the same. Below it they have one more degree, and so embed the curve.
    """

    def __init__(
        self,
        plane: PlaneCurve,
        choices: Choices,
        cap: int | None,
        label: str | None,
        notes: list[str],
    ) -> None:
        self.plane, self._label, self._notes = plane, label, tuple(notes)
        require_irreducible(plane)
        d = plane.degree
        with stage("finding the regular forms"):
            self._singular = list(singularities(plane))
            self.forms: list[fmpq_mpoly] = []
            if d > 2:
                self._rows, self._degree = self._adjoints(d - 3), d - 3
                self.forms = self._polynomials()
            if (genus := len(self.forms)) < 2:
                self._degree = max(d - 2, 1)
                self._rows = self._adjoints(self._degree) if d > 1 else _on_line(plane)
        self.sections = self._polynomials()
        source = Source(
            self._expansions, genus=genus if genus > 1 else None, spare_terms=_SPARE_TERMS
        )
        super().__init__(Supply(source, cap), choices)

    @cached_property
    def near(self) -> Neighbourhood:
        """A smooth point, unless a branch through a singular one has a lower degree."""
        best = smooth_point(self.plane)
        assert best is not None
        for found in self._singular:
            if isinstance(found, Singularity) and found.point.ground.degree < best.ground.degree:
                best = min([best, *found.branches], key=lambda near: near.ground.degree)
        return best

    def _adjoints(self, degree: int) -> Matrix:
        """A basis of the h that give no pole at a singularity, as rows on the monomials."""
        basis = monomials(3, degree)
        points = [found for found in self._singular if isinstance(found, Singularity)]
        rows = Matrix.identity(self.plane.field, len(basis))
        if points:
            rows = Matrix.stack([P.conditions(basis).transpose() for P in points]).kernel()
        rows = through([found for found in self._singular if isinstance(found, Nodes)], rows, basis)
        return rows.shortened() if rows.height else rows

    def _polynomials(self) -> list[fmpq_mpoly]:
        return self.plane.ring.from_matrix(self._rows, [e[:2] for e in monomials(3, self._degree)])

    def _expansions(self, terms: int) -> Expansions:
        found = self.near.expansions(self._rows, self._degree, len(self.forms), terms)
        guesses = tuple(note for note in self._notes if isinstance(note, Guess))
        degree = self.near.ground.degree
        return evolve(found, label=self._label, point_degree=degree, guesses=guesses)


def _on_line(plane: PlaneCurve) -> Matrix:
    """1 and a coordinate that is not constant."""
    free = 0 if (0, 1, 0) in plane.form else 1
    return Matrix.identity(plane.field, 3).take([free, 2])
