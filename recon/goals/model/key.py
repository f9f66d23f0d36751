"""The keys that say which curve a result is: its field, model, forms and point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from lazyseries import Embedding
from lazyseries.rings import Scalar

from ...errors import NotVerified
from ...models import Presentation
from ...reading.algebra.given_fields import read_element
from ...reading.stored.entries import entry
from ...records import Record
from ...values.expansions import (
    check_count,
    check_genus,
    check_sections,
    ground_field_entry,
    series_name,
)
from ..stored_keys import ABSENT, Key, Stored


def _of_the_model(name: str) -> Key:
    """A key that repeats an attribute of the model, and is compared with it as it is read."""

    def read(stored: Stored) -> dict[str, Any]:
        stated, own = (
            stored.document.get(name),
            getattr(Record(curve=Presentation(stored.model, [])), name),
        )
        if stated is not None and str(stated).lower() != str(own).lower():
            raise NotVerified(f'the result\'s "{name}" contradicts its model and forms')
        return {}

    return Key(name, lambda record: getattr(record, name), read)


def _write_ground_field(record: Record) -> Any:
    return (
        ground_field_entry(record.ground).get("ground_field", ABSENT) if record.ground else ABSENT
    )


def _series(name: str) -> Key:
    """The key `forms`, or in genus 0 and 1 the key `sections`."""

    def write(record: Record) -> Any:
        ring = record.curve.form_ring
        return list(map(ring.text, record.forms)) if series_name(record.genus) == name else ABSENT

    def read(stored: Stored) -> dict[str, Any]:
        model = stored.model
        if name != ("forms" if "forms" in stored.document else series_name(model.genus)):
            return {}
        given, ring = stored.get(name, list), Presentation(model, []).form_ring
        if name == "forms":
            check_genus(len(given))
        else:
            check_sections(max(model.genus, 0), len(given))
        forms = [stored.polynomial(f, ring, f"the result's {name}") for f in given]
        return {"curve": Presentation(model, forms)}

    return Key(name, write, read)


def _write_point(record: Record) -> dict[str, Any] | None:
    if not (record.point and record.ground):
        return None
    return {
        "field": record.ground.field.polynomial_text(),
        "coordinates": [str(c) for c in record.point],
        "degree": record.point_degree,
    }


def _read_point(stored: Stored) -> dict[str, Any]:
    if (ground := stored.ground) is None:
        return {}
    given = stored.get("point", dict)
    coordinates = entry(given, "coordinates", list)
    return {
        "ground": ground,
        "point": tuple(
            read_element(c, ground.field, "the point", stored.context) for c in coordinates
        ),
        "point_degree": check_count(given["degree"], "degree") if given.get("degree") else None,
    }


def with_checked_point(record: Record, ground: Embedding, point: Sequence[Scalar]) -> Record:
    """The record with the input's point. It raises NotVerified if it states another."""
    if record.ground and record.ground.field != ground.field:
        raise NotVerified("its point is over another field than the input")
    if record.ground and record.ground.image != ground.image:
        raise NotVerified("it is stated for another embedding of the ground field")
    if record.point is not None and not _is_same(record.point, point, record.model.weights):
        raise NotVerified("its point is not the one at which the forms are expanded")
    if record.point_degree not in (None, degree := ground.degree_generated(point)):
        raise NotVerified(f"its point has degree {degree}, not {record.point_degree}")
    return evolve(record, ground=ground, point=tuple(point), point_degree=degree)


def _is_same(stated: Sequence[Scalar], point: Sequence[Scalar], weights: Sequence[int]) -> bool:
    """Whether two points of a weighted projective space are equal."""
    if len(stated) != len(point):
        return False
    k = next(k for k, c in enumerate(point) if c and weights[k] == 1)
    scale = stated[k] / point[k]
    triples = zip(stated, point, weights, strict=True)
    return bool(scale) and all(a == b * scale**w for a, b, w in triples)


KEYS = (
    _of_the_model("genus"),
    _of_the_model("hyperelliptic"),
    Key("ground_field", _write_ground_field),
    Key("parameters", lambda record: list(record.parameters) or ABSENT),
    Key("model", lambda record: record.model.to_entry()),
    _series("forms"),
    _series("sections"),
    Key("point", _write_point, _read_point),
)
