"""The curve over Q that a family has at rational values of its parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from attrs import evolve

from lazyseries import DomainError, Embedding, Matrix
from lazyseries.rings import Homomorphism, Scalar, primitive, specialisation

from ..errors import InputError, NotVerified, excerpt
from ..geometry.ambient import Ambient
from ..geometry.functions import Map, Term
from ..geometry.pencils import Gonality
from ..geometry.places import constants
from ..models import Model, Presentation
from ..records import Record
from ..reduction.clearing import fibre_of, image_of
from ..reduction.gonality import pencils
from ..values.parameter_values import values_for, values_text
from ..verification import is_smooth, is_smooth_through

R = TypeVar("R", bound=Record)
Point = tuple[Embedding, tuple[Scalar, ...]]


def fibre(record: R, given: Sequence[Any]) -> R:
    values = values_for(record.curve.ring.field, given)
    where, image = values_text(values), specialisation(record.curve.ring.field, values)
    try:
        model = fibre_of(record.model, image)
    except DomainError:
        raise InputError(f"the equations have a pole at {where}") from None
    point = _point(record, model, values)
    if not _is_smooth(record, model, point, where):
        raise NotVerified(f"the fibre of this model at {where} is singular")
    notes, forms = (
        [f"this is the fibre at {where}. The counts of terms are the family's"],
        _forms(record, model, image),
    )
    gonality = (
        pencils(model, *point, None, False).gonality
        if point
        else Gonality(3 - record.hyperelliptic)
    )
    if forms is None:
        notes.append("the input's forms are no basis there, so the forms are the model's own")
    maps = {name: _map(f, model, image, point) for name, f in record.maps.items()}
    notes += [f"the map {excerpt(name)} is left out there" for name, f in maps.items() if not f]
    ground, coordinates = point or (None, None)
    return evolve(
        record,
        curve=Presentation(model, forms or [model.ring.make([(e, 1)]) for e in model.form_basis()]),
        ground=ground,
        point=coordinates,
        point_degree=point[0].degree_generated(Ambient(model).in_chart(point[1]))
        if point
        else None,
        gonality=gonality,
        plane_model=None,
        maps={name: f for name, f in maps.items() if f},
        notes=(*record.notes, *notes),
    )


def _is_smooth(record: Record, model: Any, point: Point | None, where: str) -> bool:
    if (verdict := is_smooth(model, record.genus)) is not None:
        return verdict
    if point is None:
        raise NotVerified(
            f"the point has no value at {where}, and in genus 4 and up smoothness is shown from "
            "a point: reconstruct the family from another one"
        )
    return is_smooth_through(model, *point, proof=record.check == "proof")


def _point(record: Record, model: Model, values: Mapping[str, Scalar]) -> Point | None:
    if record.ground is None or record.point is None:
        return None
    K, point = record.ground.field, record.point
    if not record.hyperelliptic and any(point):  # clear the denominators
        vector = primitive([K.bottom.residue(x) for c in point for x in K.coordinates(c)])
        point = tuple(K(vector[i : i + K.degree]) for i in range(0, len(vector), K.degree))
    with suppress(DomainError):
        image = specialisation(K, values)
        found = tuple(map(image, point))
        if any(found[:3] if record.hyperelliptic else found):
            return Embedding.rational(image.target), found
    return None


def _forms(record: Record, model: Model, image: Homomorphism) -> list[Any] | None:
    with suppress(DomainError):
        forms = image_of(record.forms, record.curve.ring, image)
        rows: Matrix = model.ring.support(forms)[1]
        return forms if rows.rank() == record.genus else None
    return None


def _map(f: Map, model: Model, image: Homomorphism, point: Point | None) -> Map | None:
    """The map on the fibre, or None unless its denominator is seen not to vanish there."""

    def term(constant: Scalar, factors: Sequence[tuple[Any, int]]) -> Term:
        return Term(
            image(constant), tuple((image_of([p], f.ambient.ring, image)[0], e) for p, e in factors)
        )

    with suppress(DomainError, NotVerified):
        top, bottom = (tuple(term(*t) for t in part) for part in (f.top, f.bottom))
        found = Map(Ambient(model), top, bottom, f.degree)
        if point:
            found.leading_term(point[0], constants(point[0].field, point[1]))
            return found
    return None
