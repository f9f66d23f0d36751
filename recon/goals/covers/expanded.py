"""A modular curve's model near any cusp, in the uniformizer of another cusp or another curve.

As in `Orbit`, matrices are transposed and act on the right of forms.
"""

from __future__ import annotations

from functools import cache
from math import lcm

from attrs import evolve
from flint import fmpq_mat

from lazyseries import Truncated
from lazyseries.rings import Poly

from ...modular_curves.forms.sites import SPARE_TERMS
from ...modular_curves.forms.space import ExpandedCusp
from ...modular_curves.forms.traces import cyclotomic_field, traces_of_roots
from ...modular_curves.groups.residue_matrices import Entries, units
from ...modular_curves.modular_source import ModularSource
from ...results.result import Result
from ...sources import Source
from ...values.expansions import ground_of
from ...verification import LOCAL_TERMS, locate
from .find import Image, image_from


def source_at(cusp: ExpandedCusp, source: ModularSource) -> Source:
    """The forms of a source's curve at any cusp of its space."""
    if cusp is source.space.cusp:
        return source
    genus = source.curve.genus if source.curve.genus > 1 else None
    return Source(cusp.expansions, genus=genus, point_degree=cusp.degree, spare_terms=SPARE_TERMS)


def moved(cusp: ExpandedCusp, forms: Source, result: Result) -> Result:
    """The curve's result, with this cusp as its point."""
    data = forms.fetch(LOCAL_TERMS)
    point = locate(data, result.curve)
    return evolve(result, point=point, point_degree=cusp.degree, ground=ground_of(data))


def image(
    cusp: ExpandedCusp, forms: Source, result: Result, A: Entries, conductor: int, stretch: int
) -> Image:
    """The model's coordinates after A, over another field and with q^stretch for q."""
    own, position = image_from(result.curve, forms.fetch), cusp.position(A)
    assert position
    (b, d), width = position, cusp.width
    K, L = cyclotomic_field(cusp.conductor), cyclotomic_field(conductor)
    R = lcm(cusp.conductor, width, conductor)
    R = R if R > 2 else 4
    traces = traces_of_roots(R, conductor).tolist()

    @cache
    def change(n: int) -> fmpq_mat:
        """What happens to a coefficient of q^n. The image lies in L, so a trace finds it."""
        powers = (k * d * R // cusp.conductor + b * n * R // width for k in range(K.degree))
        return fmpq_mat([traces[e % R] for e in powers]) * L.degree / len(units(R))

    def changed(x: Truncated) -> Truncated:
        rows = [
            (fmpq_mat([K.coordinates(x[n])]) * change(n % width)).entries() for n in range(x.order)
        ]
        series = Poly.from_coordinates(L, list(zip(*rows, strict=True)))
        return Truncated(series.inflate(stretch), 0, x.order * stretch)

    @cache
    def coordinates(order: int) -> list[Truncated]:
        terms = order // stretch + 1
        return [changed(x.truncate(terms)) for x in own(terms)]

    return coordinates
