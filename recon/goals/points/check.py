"""Whether the rational points of a result lie on its model, as they are described."""

from __future__ import annotations

from lazyseries import QQ, Embedding

from ...errors import NotVerified
from ...geometry.ambient import Ambient
from ...geometry.places import cm_discriminants, constants, value_at
from ...records import Record


def check_points(record: Record) -> None:
    if record.points is None:
        return
    if record.model.ring.field != QQ:
        raise NotVerified("it lists points, but is not over Q")
    ambient, j = Ambient(record.model), record.maps.get("j")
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
