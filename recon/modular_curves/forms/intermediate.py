"""The cusp forms of an X_H(N) from PARI, however its group is given."""

from __future__ import annotations

from functools import cached_property, lru_cache

from flint import fmpq

from lazyseries import QQ, Embedding, Matrix

from ...errors import ReconError
from ...values.expansions import Expansions, forms_of
from ..groups.gamma_h import Intermediate
from ..groups.subgroups import Group, evident_intermediate
from .basis import LocalForms, ModularForms
from .pari_forms import CuspSpace
from .sites import ample_terms, sites_of
from .traces import Site

_LEAST_GENUS = 8  # below this, Eisenstein traces at a cusp of higher degree are as fast


@lru_cache(maxsize=4)
def as_intermediate(group: Group) -> Intermediate | None:
    """The curve as an X_H, if it is one of high genus."""
    if group.genus < _LEAST_GENUS:
        return None
    if evident := evident_intermediate(group):
        return evident
    transposed = Group(group.level, group.generators, acts_on="rows")
    found = (
        orbit.intermediate(version is group)
        for version in (group, transposed)
        for orbit in version.orbits
    )
    return next(filter(None, found), None)


class IntermediateForms:
    """PARI's basis on an X_H. Only its other cusps need Eisenstein traces."""

    def __init__(self, group: Group, curve: Intermediate) -> None:
        self.group, self.width = group, curve.width
        self._space = CuspSpace(curve.level, curve.units, ample_terms(group.genus))

    def expansions(self, terms: int) -> Expansions:
        series = [[[fmpq(), *form]] for form in self._space.coefficients(terms)]
        ground, label = Embedding.rational(QQ), self.group.label
        return Expansions(ground, series, terms + 1, "dq/q", 1, label, cusp_width=self.width)

    def at_cusps(self, terms: int) -> list[LocalForms]:
        return self.by_traces.at_cusps(terms)

    @cached_property
    def by_traces(self) -> ModularForms:
        """The same basis as traces, at a site whose uniformizer is that of PARI's expansions."""
        n, ground = 2 * self.group.genus, Embedding.rational(QQ)
        wanted = Matrix.of(QQ, self._space.coefficients(n))
        first = next(s for s in sites_of(self.group) if (s.width, s.field) == (self.width, QQ))
        for shift in (first.shift, first.shift + first.width // 2):  # q and -q keep the field
            site = Site(first.orbit, first.low, (first.conductor, shift))
            forms = ModularForms(self.group, site, n, False)
            traces = ground.flatten(forms_of(forms.expansions(n), n), n)
            if Matrix.stack([traces, wanted]).rank() == traces.height:
                forms.combinations = traces.express(wanted).parts[0] * forms.combinations
                return forms
        raise ReconError("PARI's cusp forms are not those of the group")
