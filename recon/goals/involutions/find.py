"""The Atkin-Lehner involutions on a model of X0(N), or of one of its quotients."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from ...algebra.polynomial_rings import monomials
from ...errors import InputError
from ...geometry.morphisms import Morphism
from ...models import CanonicalModel
from ...modular_curves.forms.quotients import Quotient, compose, generated
from ...modular_curves.forms.sites import SPARE_TERMS
from ...modular_curves.forms.spaces import ModularSource
from ...modular_curves.forms.symbols import prime_powers
from ...modular_curves.groups.cosets import cosets_of, lifted
from ...modular_curves.groups.residue_matrices import Entries, multiply
from ...modular_curves.groups.subgroups import Group
from ...results.result import Result
from ...values.expansions import Expansions
from ..covers.expanded import borel_generators, other_cusps, own_cusp
from ..covers.find import find_morphism, image_from
from ..gonality.check import check_plane_model
from ..model.check import check_model
from ..stored_keys import Claims
from .eigenbasis import eigenbasis, in_coordinates
from .key import check_involutions


def as_x0(group: Group) -> tuple[int, Entries] | None:
    """N, and a matrix of the cusp of width 1, if the curve is X0(N)."""
    cosets = cosets_of(group)
    N = cosets.least_level
    if cosets.index != Quotient(N, [], None).index:
        return None
    fixed = cosets.fixed(lifted(A, N, group.level) for A in borel_generators(N))
    return (N, fixed[0]) if fixed else None


def require_involutions(curve: Group | Quotient) -> None:
    if isinstance(curve, Group) and not as_x0(curve):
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
    if isinstance(forms := source.forms, Quotient):
        images = {
            Q: image_from(result.curve, partial(_after, forms, Q))
            for Q in _exact_divisors(forms.level)
            if min(compose(Q, R) for R in forms.group) == Q
        }
        return {
            f"w{Q}": find_morphism(source, result, result.model, w, 1) for Q, w in images.items()
        }
    return dict(_by_traces(source, result))


def _after(forms: Quotient, Q: int, terms: int) -> Expansions:
    """The forms after w_Q, with some terms to spare, as a source gives them."""
    return forms.expansions(terms + SPARE_TERMS, Q)


def _exact_divisors(N: int) -> list[int]:
    return generated(prime_powers(N).values())[1:]


def _by_traces(source: ModularSource, result: Result) -> Iterator[tuple[str, Morphism]]:
    """w_Q is z -> Q z and then a matrix of SL_2, whose cusp has width Q. So it keeps q."""
    group = source.curve
    known = as_x0(group) if isinstance(group, Group) else None
    assert known
    (N, C), cusps = known, [own_cusp(source), *other_cusps(source)]
    level = cusps[0].orbit.level
    start = next(cusp for cusp in cusps if cusp.position(lifted(C, group.level, level)))
    for Q in _exact_divisors(N):
        a = pow(Q, -1, N // Q)
        A = multiply(start.matrix, (a, (a * Q - 1) // (N // Q), N // Q, Q), level)
        image = next(cusp for cusp in cusps if cusp.position(A)).image(result, A, 1, 1)
        yield f"w{Q}", find_morphism(start.forms, start.moved(result), result.model, image, 1)
