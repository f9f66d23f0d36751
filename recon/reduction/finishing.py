"""From the model that a method found to the one that the user wants. No series are involved."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from lazyseries import Matrix
from lazyseries.rings import PariFailure

from ..algebra.descent import least_field
from ..algebra.integers import Factorer
from ..algebra.polynomial_rings import monomials
from ..geometry.pencils import Gonality
from ..models import (
    CanonicalModel,
    ConicCover,
    ConicModel,
    LineModel,
    NormalModel,
    Presentation,
    WeierstrassModel,
    for_model,
)
from ..surfaces.toric import Surface
from . import changes as coordinates
from . import small
from .clearing import cleared_canonical, cleared_cover, cleared_weierstrass
from .from_sections import finishing_sections
from .gonality import Pencils, pencils
from .wishes import Finished, Job


def finish(curve: Presentation[Any], job: Job) -> Finished:
    return for_model(_FINISHERS, curve.model.type, "finishing")(curve, job)


def _weierstrass(curve: Presentation[Any], job: Job) -> Finished:
    found = _simplified(curve, job, lambda: small.small_weierstrass(curve, job.expansions))
    if curve.ring.field.parameters:
        found = found._replace(curve=cleared_weierstrass(curve))
    return found._replace(notes=_no_conic(job) + found.notes, gonality=Gonality(2, True))


def _conic_cover(curve: Presentation[Any], job: Job) -> Finished:
    wishes, field = job.wishes, curve.ring.field
    point = wishes.point
    if wishes.simplify and field.parameters and point is None and not wishes.keep_conic:
        over, below = least_field(job.ground, job.locate(curve)[:3])
        point = below.rows()[0] if over.degree == 1 else None
    if point is not None:
        return _weierstrass(coordinates.project_from(curve, point), job)
    found = _simplified(
        curve,
        job,
        lambda: small.small_cover(curve, job.expansions, wishes.keep_conic, wishes.diagonal),
    )
    if found.curve is curve:
        if wishes.diagonal:
            basis = coordinates.orthogonal_basis(curve.model)
            curve = coordinates.change_plane(curve, *basis, field(1), field(1))
        found = found._replace(curve=cleared_cover(curve) if field.parameters else curve)
    point = job.locate(found.curve)
    gonality = pencils(found.curve.model, job.ground, point, found.obstruction, False).gonality
    return found._replace(gonality=gonality)


def _canonical(curve: Presentation[Any], job: Job) -> Finished:
    only_quadrics = curve.model.has_only_quadrics
    with suppress(PariFailure):
        if job.wants_small and curve.genus > 4 and not only_quadrics:
            maps = pencils(curve.model, job.ground, job.locate(curve), None, may_factor=True)
            if maps.surface and not job.wishes.keep_conic:
                return _on_its_surface(curve, maps)
    found = _simplified(
        curve, job, lambda: small.small_canonical(curve, job.expansions, job.wishes.thorough)
    )
    curve, notes = found.curve, _no_conic(job) + found.notes
    if curve.ring.field.parameters:
        curve = cleared_canonical(curve, job.wishes.simplify)
    if only_quadrics and curve.genus > 4:
        return Finished(curve, None, notes)
    try:
        maps = pencils(curve.model, job.ground, job.locate(curve), None, job.wants_small)
        if job.wants_small and maps.surface:
            maps, more = _smaller(maps)
            notes += more
    except PariFailure:
        maps = pencils(curve.model, job.ground, job.locate(curve), None, may_factor=False)
    return Finished(curve, None, notes, maps.gonality, maps.plane_model(curve.model))


_FINISHERS: dict[str, Callable[[Presentation[Any], Job], Finished]] = {
    LineModel.type: finishing_sections.line,
    ConicModel.type: finishing_sections.conic,
    NormalModel.type: finishing_sections.normal,
    WeierstrassModel.type: _weierstrass,
    ConicCover.type: _conic_cover,
    CanonicalModel.type: _canonical,
}


def _simplified(
    curve: Presentation[Any], job: Job, simplify: Callable[[], small.Small]
) -> Finished:
    """What `simplify` gives; or else the same curve, with the reason if a small one was wanted."""
    if job.wishes.simplify and curve.ring.field.degree > 1:
        note = "models are simplified only over Q, so this one is as the method found it"
        return Finished(curve, None, (note,))
    if not job.wants_small:
        return Finished(curve)
    try:
        return Finished(*simplify())
    except PariFailure as error:
        return Finished(curve, None, (f"the model is not simplified: {error}",))


def _no_conic(job: Job) -> tuple[str, ...]:
    if not job.wishes.keep_conic:
        return ()
    return ("there is no conic cover to show: that is for hyperelliptic curves of odd genus",)


def _smaller(found: Pencils) -> tuple[Pencils, tuple[str, ...]]:
    from .canonical_models.surface_equations import small_equation  # late, for a fast start

    assert found.surface and found.equation is not None
    factorer = Factorer()
    surface, equation = small_equation(found.surface, found.equation, factorer)
    return found._replace(surface=surface, equation=equation), factorer.notes()


def _on_its_surface(curve: Presentation[Any], found: Pencils) -> Finished:
    """The canonical model whose coordinates are the monomials of a small plane model."""
    (gonality, surface, equation), notes = _smaller(found)
    assert surface and equation is not None
    ring, g = curve.ring, curve.genus
    model = CanonicalModel(ring, tuple(surface.ideal(ring, equation)))
    forms = ring.matrix(curve.forms, monomials(g, 1)) @ surface.coordinates.inverse()
    own = Pencils(gonality, Surface(Matrix.identity(ring.field, g), surface.linear), equation)
    moved = Presentation(model, ring.linear_forms(forms))
    return Finished(moved, None, notes, gonality, own.plane_model(model))
