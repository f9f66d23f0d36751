"""The way to a small model over Q, for each type."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpq_mat

from ..algebra.integers import Factorer
from ..algebra.quadrics import LEAST_GENUS
from ..models import CanonicalModel, ConicCover, Presentation, WeierstrassModel
from ..values.expansions import Expansions
from . import changes
from .canonical_models import high_genus, plane_curves
from .canonical_models import small_canonical as canonical
from .double_covers import binary_forms as weierstrass
from .double_covers import conics
from .lattices import candidate_bases, primitive_rows

_HUGE_GENUS = 56  # from which reducing all equations at once is out of reach


class Small(NamedTuple):
    """A small model, a place where its conic has no point, and what stayed undecided."""

    curve: Presentation[Any]
    obstruction: str | None = None
    notes: tuple[str, ...] = ()


def small_weierstrass(curve: Presentation[WeierstrassModel], expansions: Expansions) -> Small:
    factorer = Factorer()
    curve = weierstrass.simplify(curve, candidate_bases(expansions), factorer)
    return Small(curve, None, factorer.notes())


def small_cover(
    curve: Presentation[ConicCover], expansions: Expansions, keep_conic: bool, diagonal: bool
) -> Small:
    bases, factorer = candidate_bases(expansions), Factorer()
    curve = conics.adapted(curve, bases)
    answer = conics.rational_point(curve.model, factorer)
    if isinstance(answer, list) and not keep_conic:
        projected = weierstrass.simplify(changes.project_from(curve, answer), bases, factorer)
        return Small(projected, None, factorer.notes())
    curve = conics.simplify(curve, factorer)
    if diagonal:
        basis = changes.orthogonal_basis(curve.model)[0].transpose().parts[0]
        curve = conics.tidy_only(
            conics.moved_by(curve, fmpq_mat(primitive_rows(basis).transpose()))
        )
    notes = factorer.notes()
    if answer is None:
        notes = (
            "undecided whether the conic has a rational point: factoring was cut short",
            *notes,
        )
    return Small(curve, answer if isinstance(answer, str) else None, notes)


def small_canonical(
    curve: Presentation[CanonicalModel], expansions: Expansions, thorough: bool
) -> Small:
    g = curve.genus
    if g >= (_HUGE_GENUS if thorough else LEAST_GENUS):
        return Small(high_genus.simplify(curve, expansions))
    if g > 3:
        return Small(canonical.simplify(curve, candidate_bases(expansions)))
    factorer = Factorer()
    quartic = plane_curves.simplify(curve, candidate_bases(expansions), factorer)
    return Small(quartic, None, factorer.notes())
