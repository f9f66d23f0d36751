"""Whether the cusps of a result lie on its model, as they are described."""

from __future__ import annotations

from lazyseries import QQ, Embedding

from ...errors import NotVerified
from ...geometry.ambient import Ambient
from ...geometry.functions import Map
from ...geometry.places import CuspOrbit, constants, orbit_mark
from ...records import Record
from ..functions.check import pole_order


def check_cusps(record: Record, proof: bool, j_degree: int | None) -> None:
    if record.cusps is None:
        return
    if record.model.ring.field != QQ:
        raise NotVerified("it lists cusps, but is not over Q")
    ambient, j = Ambient(record.model), record.maps.get("j")
    # The check of the points needs j exactly at each rational cusp, so that costs nothing more.
    has_points = record.points is not None
    orbits = [
        _check_cusp(ambient, j, cusp, f"cusp {number}", proof or (has_points and cusp.degree == 1))
        for number, cusp in enumerate(record.cusps or (), 1)
    ]
    if len(set(orbits)) < len(orbits):
        raise NotVerified("it lists a cusp twice")
    poles = sum(c.degree * c.width for c in record.cusps or ())
    if j_degree not in (None, poles):
        raise NotVerified(f"its cusps do not make up the {j_degree} poles of j")


def _check_cusp(ambient: Ambient, j: Map | None, cusp: CuspOrbit, name: str, exact: bool) -> str:
    """The `orbit_mark` of a cusp that is as described."""
    K, ground = cusp.field, Embedding.rational(cusp.field)
    point, chart = (
        constants(K, cusp.coordinates),
        ambient.chart(cusp.coordinates[: len(ambient.weights)]),
    )
    if chart is None or not ambient.contains(ground, point):
        raise NotVerified(f"{name} is not on the model")
    if not ground.degree_generated(ambient.in_chart(cusp.coordinates)) == K.degree == cusp.degree:
        raise NotVerified(f"{name} does not have degree {cusp.degree}")
    if j and pole_order(j, ground, cusp.coordinates, exact) != cusp.width:
        raise NotVerified(f"j has no pole of order {cusp.width} at {name}")
    return orbit_mark(ambient, cusp)
