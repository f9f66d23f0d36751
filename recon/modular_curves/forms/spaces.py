"""A modular curve's forms as a lazy source."""

from __future__ import annotations

from functools import cached_property

from attrs import evolve

from ... import limits
from ...planning.planner import terms_needed
from ...sources import SourceWithPoints
from ...values.expansions import Expansions
from ...writing.progress import stage
from ..groups.subgroups import Group
from .basis import ModularForms
from .intermediate import IntermediateForms, as_intermediate
from .quotients import Quotient
from .sites import bundle_of, cheapest_site


def has_j(curve: Group | Quotient) -> bool:
    return isinstance(curve, Group) or len(curve.group) == 1


def cusp_degree(curve: Group | Quotient) -> int:
    """The degree of the cusp at which the forms are expanded."""
    if not isinstance(curve, Group) or as_intermediate(curve):
        return 1
    return cheapest_site(curve).degree


def section_degree(curve: Group | Quotient) -> int | None:
    """In genus 0 and 1, the degree of the line bundle whose sections are taken."""
    if (g := curve.genus) > 1:
        return None
    return bundle_of(curve).dimension + g - 1 if isinstance(curve, Group) else 2 * g + 1


class ModularSource(SourceWithPoints):
    """One basis of a curve's cusp forms, or in genus 0 and 1 of some modular forms, at one cusp."""

    def __init__(self, curve: Group | Quotient, spare_terms: int, progress: bool) -> None:
        self.curve, self._progress = curve, progress
        genus = curve.genus if curve.genus > 1 else None
        super().__init__(
            self._expansions, genus=genus, point_degree=cusp_degree(curve), spare_terms=spare_terms
        )

    @cached_property
    def forms(self) -> ModularForms | IntermediateForms | Quotient:
        if not isinstance(group := self.curve, Group):
            return group
        if known := as_intermediate(group):
            # The other cusps of X0(N) then come quickly too.
            if known.degree == 1 and group.contains_minus_one:
                return Quotient(known.level, [], group.label)
            return IntermediateForms(group, known)
        g, site = group.genus, cheapest_site(group)
        # Enough terms to tell the forms apart, and where the plan allows it, to make them integral.
        if (degree := section_degree(group)) is None:
            terms = min(2 * g + 1, terms_needed(g, site.degree))
        else:
            terms = 2 * degree + 2
        with stage("a basis of the modular forms"):
            return ModularForms(group, site, terms, self._progress)

    @cached_property
    def traces(self) -> ModularForms:
        """A group's same basis as Eisenstein traces, which can be expanded at every cusp."""
        group = self.curve
        assert isinstance(group, Group)
        if isinstance(self.forms, ModularForms):
            return self.forms
        if isinstance(self.forms, IntermediateForms):
            return self.forms.by_traces
        known = as_intermediate(group)
        assert known
        return IntermediateForms(group, known).by_traces

    def elsewhere(self) -> list[Expansions]:
        return [local.expansions for local in self.forms.at_cusps(1)]

    def _expansions(self, n: int) -> Expansions:
        curve = self.curve
        size = n * max(curve.genus, 2) * (curve.level if isinstance(curve, Group) else n)
        limits.require_within(size, limits.COEFFICIENTS, "the work for so many terms")
        return evolve(self.forms.expansions(n), j_degree=curve.index if has_j(curve) else None)
