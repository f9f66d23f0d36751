"""A modular curve's model near any cusp, in the uniformizer of another cusp or another curve.

As in `Orbit`, matrices are transposed and act on the right of forms.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from math import lcm
from typing import NamedTuple

from attrs import evolve
from flint import fmpq_mat

from lazyseries import Truncated
from lazyseries.rings import Poly

from ...modular_curves.forms.basis import ModularForms
from ...modular_curves.forms.intermediate import as_intermediate
from ...modular_curves.forms.quotients import Quotient
from ...modular_curves.forms.sites import SPARE_TERMS, sites_of
from ...modular_curves.forms.spaces import ModularSource
from ...modular_curves.forms.traces import Site, cyclotomic_field, traces_of_roots
from ...modular_curves.groups.residue_matrices import (
    Entries,
    multiply,
    reduced,
    transpose,
    unit_generators,
    units,
)
from ...modular_curves.groups.subgroups import Group, Orbit
from ...results.result import Result
from ...sources import Source
from ...values.expansions import ground_of
from ...verification import LOCAL_TERMS, locate
from .find import Image, image_from


class Expanded(NamedTuple):
    """A curve's `forms` after the action of `matrix`, over the field of this `conductor`."""

    orbit: Orbit
    shift: int
    conductor: int
    forms: Source

    @property
    def matrix(self) -> Entries:
        return multiply(self.orbit.base, (1, self.shift, 0, 1), self.orbit.level)

    def position(self, A: Entries) -> tuple[int, int] | None:
        """(b, d), if A acts on the forms as `matrix` and then (1, b; 0, d) do."""
        found = self.orbit.stabilising(reduced(A, self.orbit.level))
        return found and (found[0] - self.shift * found[1], found[1])

    def moved(self, result: Result) -> Result:
        """The curve's result, with this cusp as its point."""
        data = self.forms.fetch(LOCAL_TERMS)
        point = locate(data, result.curve)
        return evolve(result, point=point, point_degree=self.orbit.degree, ground=ground_of(data))

    def image(self, result: Result, A: Entries, conductor: int, stretch: int) -> Image:
        """The model's coordinates after A, over another field and with q^stretch for q."""
        own, position = image_from(result.curve, self.forms.fetch), self.position(A)
        assert position
        (b, d), width = position, self.orbit.width
        K, L = cyclotomic_field(self.conductor), cyclotomic_field(conductor)
        R = lcm(self.conductor, width, conductor)
        R = R if R > 2 else 4
        traces = traces_of_roots(R, conductor).tolist()

        @cache
        def change(n: int) -> fmpq_mat:
            """What happens to a coefficient of q^n. The image lies in L, so a trace finds it."""
            powers = (k * d * R // self.conductor + b * n * R // width for k in range(K.degree))
            return fmpq_mat([traces[e % R] for e in powers]) * L.degree / len(units(R))

        def moved(x: Truncated) -> Truncated:
            rows = [
                (fmpq_mat([K.coordinates(x[n])]) * change(n % width)).entries()
                for n in range(x.order)
            ]
            series = Poly.from_coordinates(L, list(zip(*rows, strict=True)))
            return Truncated(series.inflate(stretch), 0, x.order * stretch)

        @cache
        def image(order: int) -> list[Truncated]:
            terms = order // stretch + 1
            return [moved(x.truncate(terms)) for x in own(terms)]

        return image


def borel_generators(N: int) -> list[Entries]:
    """The group of X0(N), with the cusp of width 1 at the identity."""
    diagonal = (A for u in unit_generators(N) for A in ((u, 0, 0, 1), (1, 0, 0, u)))
    return [reduced(A, N) for A in ((1, 1, 0, 1), *diagonal)]


def generators_of(curve: Group | Quotient) -> tuple[Entries, ...]:
    """The generators of a group. A quotient gives those of its X0(N)."""
    if isinstance(curve, Quotient):
        return tuple(borel_generators(curve.level))
    return tuple(map(transpose, curve.generators))


def own_cusp(source: ModularSource) -> Expanded:
    """Where the model was found."""
    if isinstance(forms := source.forms, ModularForms):
        return Expanded(forms.site.orbit, forms.site.shift, forms.site.conductor, source)
    curve = source.curve
    known = as_intermediate(curve) if isinstance(curve, Group) else None
    base = reduced(known.base if known else (1, 0, 0, 1), curve.level)
    return Expanded(Orbit(base, generators_of(curve), curve.level), 0, 1, source)


def other_cusps(source: ModularSource) -> Iterator[Expanded]:
    """One cusp of each Galois orbit, for a group. Nothing is expanded until it is asked for."""

    def expansions(site: Site, terms: int) -> object:
        return source.traces.expansions(terms, site)

    if isinstance(group := source.curve, Group):
        for site in sites_of(group):
            forms = Source(
                partial(expansions, site),
                genus=group.genus if group.genus > 1 else None,
                point_degree=site.degree,
                spare_terms=SPARE_TERMS,
            )
            yield Expanded(site.orbit, site.shift, site.conductor, forms)
