"""The Atkin-Lehner involutions on a model of X0(N), or of one of its quotients."""

from __future__ import annotations

from functools import cache, partial

from attrs import evolve

from ...algebra.polynomial_rings import monomials
from ...errors import InputError
from ...geometry.morphisms import Morphism
from ...models import CanonicalModel
from ...modular_curves.modular_source import ModularSource
from ...modular_curves.moduli import Moduli
from ...results.result import Result
from ..covers.expanded import image, moved, source_at
from ..covers.find import find_morphism
from ..gonality.check import check_plane_model
from ..model.check import check_model
from ..stored_keys import Claims
from .eigenbasis import eigenbasis, in_coordinates
from .key import check_involutions


def require_involutions(curve: Moduli) -> None:
    if curve.x0_level is None:
        raise InputError("Atkin-Lehner involutions are for X0(N) and its quotients")


def with_involutions(source: ModularSource, result: Result, proof: bool) -> Result:
    result = evolve(result, involutions=_involutions(source, result))
    assert result.point
    check_involutions(Claims(result, source.fetch(0), result.point, proof))
    return evolve(result, check="proof" if proof else "modular")


def in_eigenbasis(source: ModularSource, result: Result, proof: bool) -> Result:
    """The result in coordinates on which every involution is diagonal."""
    if not isinstance(result.model, CanonicalModel):
        note = "an eigenbasis is for canonical models, so this one keeps its coordinates"
        return evolve(result, notes=(*result.notes, note))
    ring, data = result.model.ring, source.fetch(0)
    linear = (
        [f.top[0].factors[0][0] for f in w.coordinates.values()]
        for w in _involutions(source, result).values()
    )
    basis = eigenbasis([ring.matrix(w, monomials(result.genus, 1)) for w in linear], result.genus)
    curve = in_coordinates(result.curve, basis, data)  # type: ignore[arg-type]
    point, plane = check_model(data, curve, None, proof).point, result.plane_model
    if plane:
        old = ring.linear_forms(basis.inverse())
        x, y = ((ring.substitute(F, old), ring.substitute(G, old)) for F, G in (plane.x, plane.y))
        check_plane_model(data, curve, point, plane := plane._replace(x=x, y=y), proof)
    return evolve(result, curve=curve, point=point, plane_model=plane)


def _involutions(source: ModularSource, result: Result) -> dict[str, Morphism]:
    """Each involution that is not the identity, under its least name. They are unverified."""
    found, at = {}, cache(partial(source_at, source=source))
    for Q, start, end, A in source.space.involutions():
        here, there = moved(start, at(start), result), image(end, at(end), result, A, 1, 1)
        found[f"w{Q}"] = find_morphism(at(start), here, result.model, there, 1)
    return found
