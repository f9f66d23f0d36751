"""A modular curve's model near any cusp, in the uniformizer of another cusp or another curve.

As in `Orbit`, matrices are transposed and act on the right of forms.
"""

from __future__ import annotations

from functools import cache
from math import lcm

from flint import fmpq_mat

from lazyseries import Truncated
from lazyseries.rings import Poly

from ...modular_curves.forms.space import ExpandedCusp
from ...modular_curves.forms.traces import cyclotomic_field, traces_of_roots
from ...modular_curves.groups.residue_matrices import Entries, units
from ...records import Record
from ...supply import Supply
from .find import Image, image_from


def image_at(
    cusp: ExpandedCusp, supply: Supply, record: Record, A: Entries, conductor: int, stretch: int
) -> Image:
    """The model's coordinates after A, over another field and with q^stretch for q."""
    own, position = image_from(record.curve, supply), cusp.position(A)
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

    def coordinates(order: int) -> list[Truncated]:
        terms = -(-order // stretch)
        return [changed(x.truncate(terms)) for x in own(terms)]

    return coordinates
