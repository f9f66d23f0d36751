"""Coordinates of a canonical model on which commuting involutions are diagonal."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mat

from lazyseries import QQ, Matrix

from ...algebra.quadrics import LEAST_GENUS
from ...models import CanonicalModel, Presentation, ProjectiveModel
from ...reduction.canonical_models import high_genus
from ...reduction.canonical_models import small_canonical as canonical
from ...reduction.lattices import saturation
from ...values.expansions import Expansions


def eigenbasis(involutions: Sequence[Matrix], genus: int) -> Matrix:
    """Short linear forms that span the common eigenspaces. A matrix counts up to a factor."""
    spaces = [Matrix.identity(QQ, genus)]
    for w in involutions:
        (own,), one = w.parts, Matrix.identity(QQ, genus).parts[0]
        roots = sorted((root for root, _ in own.minpoly().roots()), reverse=True)
        shifted = [Matrix(QQ, [own - one * root]) for root in roots]
        smaller = ((space @ less).relations() @ space for space in spaces for less in shifted)
        spaces = [space for space in smaller if space.height]
    return Matrix.stack([Matrix(QQ, [fmpq_mat(saturation(space.parts[0]))]) for space in spaces])


def in_coordinates(
    curve: Presentation[CanonicalModel], basis: Matrix, expansions: Expansions
) -> Presentation[ProjectiveModel]:
    """The curve with these linear forms as its coordinates, and with small equations in them."""
    if curve.genus >= LEAST_GENUS and curve.model.has_only_quadrics:
        return high_genus.in_coordinates(curve, basis, expansions)
    return canonical.in_coordinates(curve, basis.parts[0])
