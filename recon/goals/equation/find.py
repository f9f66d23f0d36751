"""The goal `birational_map`: from the plane curve to its model, and back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from math import prod
from typing import Any

from attrs import evolve
from flint import fmpq, fmpq_mpoly

from lazyseries import Matrix

from ...algebra.polynomial_rings import Ring
from ...errors import InputError
from ...geometry.birational import BirationalMap, PlaneCurve, Quotient
from ...geometry.functions import Map
from ...geometry.section_maps import SectionMap
from ...methods.on_model.ratios import unknown_function
from ...models import CanonicalModel, ConicCover, Presentation, WeierstrassModel, for_model
from ...planning.requests import Request
from ...records import Record
from ...writing.progress import stage
from ..functions.find import function_request
from ..functions.shortening import short_function
from ..subjects import Subject
from ..work import Goal
from .check import check_maps
from .plane_subjects import PlaneSubject


def _poles(plane: PlaneCurve) -> dict[str, int]:
    """The degree of x is that of the equation in y, and the other way round."""
    return {name: max(e[1 - k] for e in plane.form) for k, name in enumerate("xy")}


def _requests(subject: Subject) -> list[Request]:
    if not isinstance(subject, PlaneSubject):
        raise InputError("only a curve from an equation has a birational map")
    return [function_request(name, poles) for name, poles in _poles(subject.plane).items()]


def _find(subject: PlaneSubject, record: Record) -> Record:
    plane, curve = subject.plane, record.curve
    with stage("finding the maps"):
        kind = for_model(_MAPS, curve.model.type, "mapping to") if curve.genus > 1 else _by_sections
        images = [_lowest_terms(plane.ring, f) for f in kind(plane, subject.sections, curve)]
        coordinates = dict(zip(curve.model.variables, images, strict=True))
        inverse = {name: _on_model(subject, record, name) for name in "xy"}
    found = BirationalMap(plane, tuple(subject.forms), coordinates, inverse)
    with stage("verifying the maps"):
        check_maps(found, curve.model)
    return evolve(record, birational_map=found)


def _on_model(subject: PlaneSubject, record: Record, name: str) -> Map:
    near, poles = subject.near, _poles(subject.plane)[name]
    z = near.coordinate(2).pinned(subject.plane.degree + 1)
    above, order = near.coordinate("xy".index(name)), z.valuation()
    shared = next((k for k in range(order) if above[k]), order)
    pole = order - shared
    series = (above.within(shared) / z).shift(pole)
    sections = subject.on_model(record)
    ratios = sections.ratios(unknown_function(name, poles)._replace(series=series, pole=pole))
    return short_function(sections.ambient.get(), ratios.get(), poles)


def _combined(ring: Ring, matrix: Matrix, h: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    basis, rows, _ = ring.support(h)
    return ring.from_matrix(matrix @ rows, basis)


def _wronskian(plane: PlaneCurve, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    """The h for which a db - b da is h dx / F_y."""
    F_x, F_y = (plane.F.derivative(v) for v in "xy")
    da, db = (F_y * f.derivative("x") - F_x * f.derivative("y") for f in (a, b))
    return plane.ring.reduce(a * db - b * da)


def _on_basis(ring: Ring, h: Sequence[fmpq_mpoly], curve: Presentation[Any]) -> list[fmpq_mpoly]:
    """The h of each form in the model's own basis."""
    return _combined(ring, curve.ring.matrix(curve.forms, curve.model.form_basis()).inverse(), h)


def _canonical(
    plane: PlaneCurve, h: Sequence[fmpq_mpoly], curve: Presentation[Any]
) -> list[Quotient]:
    return [Quotient(f, f**0) for f in _on_basis(plane.ring, h, curve)]


def _over_line(
    plane: PlaneCurve, h: Sequence[fmpq_mpoly], curve: Presentation[Any]
) -> list[Quotient]:
    one, x = _on_basis(plane.ring, h, curve)[:2]  # dx / y and x dx / y
    return [Quotient(x, one), Quotient(_wronskian(plane, one, x), one**3)]


def _over_conic(
    plane: PlaneCurve, h: Sequence[fmpq_mpoly], curve: Presentation[Any]
) -> list[Quotient]:
    conic, k, gens = curve.model.conic, (curve.genus - 1) // 2, curve.ring.gens
    wanted = conic.matrix((gens[0] ** (k - 1) * v for v in gens), k)
    a, b, c = _combined(plane.ring, conic.matrix(curve.forms, k).express(wanted), h)
    slope = curve.ring.substitute(conic.Q.derivative("c"), [a, b, c], plane.ring)
    y = Quotient(a ** (k - 1) * _wronskian(plane, a, b), slope)
    return [*(Quotient(f, f**0) for f in (a, b, c)), y]


def _by_sections(
    plane: PlaneCurve, h: Sequence[fmpq_mpoly], curve: Presentation[Any]
) -> list[Quotient]:
    exponents, inverses = SectionMap(curve).inverses
    ring, model = plane.ring, curve.model
    products = [
        ring.reduce(prod((f**k for f, k in zip(h, e, strict=True)), start=h[0] ** 0))
        for e in exponents
    ]
    candidates = (_combined(ring, M, products) for M in inverses)
    image = next(fs for fs in candidates if any(not plane.remainder(f).is_zero() for f in fs))
    if not model.is_affine:
        return [Quotient(f, f**0) for f in image]
    if model.y_position is not None:  # a quartic is embedded by x^2, x z, z^2 and y
        image = [image[1], image[3], image[2]]
    return [Quotient(f, image[-1]) for f in image[:-1]]


def _lowest_terms(ring: Ring, f: Quotient) -> Quotient:
    common = f.numerator.gcd(f.denominator)
    top, bottom = (ring.reduce(part / common) for part in f)
    if ring.field.degree > 1:
        unit = 1 / ring.leading(bottom)[1]
        return Quotient(ring.scale(top, unit), ring.scale(bottom, unit))
    if bottom.is_constant():
        return Quotient(top / bottom, bottom**0)
    content = reduce(fmpq.gcd, [*top.coeffs(), *bottom.coeffs()])
    return Quotient(top / content, bottom / content)


_MAPS: dict[str, Callable[..., list[Quotient]]] = {
    CanonicalModel.type: _canonical,
    WeierstrassModel.type: _over_line,
    ConicCover.type: _over_conic,
}
BIRATIONAL_MAP = Goal(_find, _requests)
