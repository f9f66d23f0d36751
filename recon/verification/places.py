"""Whether the cusps and rational points of a result lie on its model, as they are described."""

from __future__ import annotations

from lazyseries import QQ, Embedding

from ..errors import NotVerified
from ..values.branches import Ambient
from ..values.maps import Map
from ..values.places import CuspOrbit, cm_discriminants, constants, orbit_mark, value_at
from ..values.records import Record
from .maps import pole_order


def _on_model(record: Record) -> tuple[Ambient, Map | None]:
    if record.model.ring.field != QQ:
        raise NotVerified("it lists cusps or points, but is not over Q")
    return Ambient(record.model), record.maps.get("j")


def check_cusps(record: Record, proof: bool, j_degree: int | None) -> None:
    if record.cusps is None:
        return
    ambient, j = _on_model(record)
    orbits = [
        _check_cusp(ambient, j, cusp, f"cusp {number}", proof)
        for number, cusp in enumerate(record.cusps or (), 1)
    ]
    if len(set(orbits)) < len(orbits):
        raise NotVerified("it lists a cusp twice")
    poles = sum(c.degree * c.width for c in record.cusps or ())
    if j_degree not in (None, poles):
        raise NotVerified(f"its cusps do not make up the {j_degree} poles of j")


def check_points(record: Record) -> None:
    if record.points is None:
        return
    ambient, j = _on_model(record)
    listed = set()
    for number, (point, value, cm) in enumerate(record.points, 1):
        if not ambient.contains(Embedding.rational(QQ), constants(QQ, point)):
            raise NotVerified(f"point {number} is not on the model")
        if j is None and value is not None:
            raise NotVerified(f"point {number} states a value of j, but there is no map j")
        if value != (value_at(j, point) if j else None):
            raise NotVerified(f"point {number} has another j")
        has_own_labels = j is None and record.cm_method
        if not has_own_labels and cm != (None if value is None else cm_discriminants().get(value)):
            raise NotVerified(f"point {number} has another CM discriminant")
        if cm is not None and (cm >= 0 or cm % 4 > 1):
            raise NotVerified(f"the CM of point {number} is no negative discriminant")
        listed.add(tuple(ambient.in_chart(point)))
    if len(listed) < len(record.points):
        raise NotVerified("it lists a point twice")
    for cusp in record.cusps or ():
        if cusp.degree == 1 and tuple(ambient.in_chart(cusp.rational_coordinates)) not in listed:
            raise NotVerified("a rational cusp is missing from its points")


def _check_cusp(ambient: Ambient, j: Map | None, cusp: CuspOrbit, name: str, proof: bool) -> str:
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
    if j and pole_order(j, ground, cusp.coordinates, proof) != cusp.width:
        raise NotVerified(f"j has no pole of order {cusp.width} at {name}")
    return orbit_mark(ambient, cusp)
