"""The spaces of forms of a group's curve: by Eisenstein traces, or from PARI on an X_H."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, partial

from attrs import evolve
from flint import fmpq

from lazyseries import QQ, Embedding, Matrix, Step, concrete

from ...errors import ReconError
from ...values.expansions import Expansions, forms_of
from ...writing.progress import stage
from ..groups.cosets import lifted
from ..groups.gamma_h import Intermediate
from ..groups.levels import exact_divisors
from ..groups.recognition import as_x0
from ..groups.residue_matrices import multiply, reduced, transpose
from ..groups.subgroups import Group, Orbit
from . import basis_terms
from .basis import ModularForms
from .pari_forms import CuspSpace
from .sites import bundle_of, cheapest_site, sites_of
from .space import ExpandedCusp, Involution, LocalForms, Require, require_affordable
from .traces import Site


class _GroupSpace(ABC):
    """What follows once a basis is known as Eisenstein traces, which expand at every cusp."""

    newforms = None

    def __init__(self, group: Group) -> None:
        self.group = group

    @property
    @abstractmethod
    def cusp(self) -> ExpandedCusp: ...

    @property
    @abstractmethod
    def _traces(self) -> ModularForms: ...

    @abstractmethod
    def _at_own_cusp(self, terms: int) -> Expansions: ...

    @property
    def section_degree(self) -> int | None:
        g = self.group.genus
        return bundle_of(self.group).dimension + g - 1 if g < 2 else None

    @cached_property
    def cusps(self) -> Sequence[ExpandedCusp]:
        return [
            ExpandedCusp(site.orbit, site.shift, site.conductor, partial(self._at, site))
            for site in sites_of(self.group)
        ]

    def expansions(self, terms: int) -> Expansions:
        require_affordable(terms, self.group.genus, self.group.level)
        return evolve(self._at_own_cusp(terms), j_degree=self.group.index)

    def cusp_steps(self) -> list[Step]:
        return []

    def at_cusps(self, terms: int, require: Require = int) -> list[LocalForms]:
        require(terms)
        return [LocalForms(c.width, c.conductor, c.expansions(terms)) for c in self.cusps]

    def involutions(self) -> list[Involution]:
        """w_Q is z -> Q z and then a matrix of SL_2, whose cusp has width Q. So it keeps q."""
        if not (known := as_x0(self.group)):
            return []
        (N, C), cusps, level = known, [self.cusp, *self.cusps], self.cusp.orbit.level
        start = next(cusp for cusp in cusps if cusp.position(lifted(C, self.group.level, level)))
        found = []
        for Q in exact_divisors(N)[1:]:
            a = pow(Q, -1, N // Q)
            A = multiply(start.matrix, (a, (a * Q - 1) // (N // Q), N // Q, Q), level)
            found.append(Involution(Q, start, next(cusp for cusp in cusps if cusp.position(A)), A))
        return found

    def _at(self, site: Site, terms: int) -> Expansions:
        return self._traces.expansions(terms, site)


class TraceSpace(_GroupSpace):
    """A basis of Eisenstein traces, at the cusp where they cost least."""

    def __init__(self, group: Group, progress: bool) -> None:
        super().__init__(group)
        self._progress = progress

    @cached_property
    def _site(self) -> Site:
        return cheapest_site(self.group)

    @cached_property
    def cusp(self) -> ExpandedCusp:
        site = self._site
        return ExpandedCusp(site.orbit, site.shift, site.conductor, self.expansions)

    @cached_property
    def _traces(self) -> ModularForms:
        if (degree := self.section_degree) is None:
            step = basis_terms.of_traces(self.group.genus, self._site.degree)
        else:
            step = basis_terms.of_sections(degree)
        with stage("a basis of the modular forms"):
            return ModularForms(self.group, self._site, concrete(step.order), self._progress)

    def _at_own_cusp(self, terms: int) -> Expansions:
        return self._traces.expansions(terms)


class PariSpace(_GroupSpace):
    """PARI's basis on an X_H. Only its other cusps need Eisenstein traces."""

    def __init__(self, group: Group, curve: Intermediate) -> None:
        super().__init__(group)
        self._curve = curve

    @cached_property
    def cusp(self) -> ExpandedCusp:
        N, generators = self.group.level, tuple(map(transpose, self.group.generators))
        return ExpandedCusp(
            Orbit(reduced(self._curve.base, N), generators, N), 0, 1, self.expansions
        )

    @cached_property
    def _basis(self) -> CuspSpace:
        step = basis_terms.of_pari_forms(self.group.genus)
        return CuspSpace(self._curve.level, self._curve.units, concrete(step.order))

    def _at_own_cusp(self, terms: int) -> Expansions:
        series = [[[fmpq(), *form]] for form in self._basis.coefficients(terms)]
        ground, label = Embedding.rational(QQ), self.group.label
        return Expansions(ground, series, terms + 1, "dq/q", 1, label, cusp_width=self._curve.width)

    @cached_property
    def _traces(self) -> ModularForms:
        """The same basis as traces, at a site whose uniformizer is that of PARI's expansions."""
        n = concrete(basis_terms.of_pari_forms_as_traces(self.group.genus).order)
        ground, width = Embedding.rational(QQ), self._curve.width
        wanted = Matrix.of(QQ, self._basis.coefficients(n))
        first = next(s for s in sites_of(self.group) if (s.width, s.field) == (width, QQ))
        for shift in (first.shift, first.shift + first.width // 2):  # q and -q keep the field
            site = Site(first.orbit, first.low, (first.conductor, shift))
            forms = ModularForms(self.group, site, n, False)
            traces = ground.flatten(forms_of(forms.expansions(n), n), n)
            if Matrix.stack([traces, wanted]).rank() == traces.height:
                forms.combinations = traces.express(wanted).parts[0] * forms.combinations
                return forms
        raise ReconError("PARI's cusp forms are not those of the group")
