"""A curve's maps of low degree to the line, and the plane model that they give."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq_mpoly

from lazyseries import ExactField

from ..algebra.polynomial_rings import Ring


class Gonality(NamedTuple):
    """The `geometric` gonality, 2 or 3, and whether the ground field has a map of that degree.

    That is None if it is not known. If there is no such map, `obstruction` says why, and `field`
    is the polynomial of a quadratic extension over which two pencils are conjugate.
    """

    geometric: int
    over_ground_field: bool | None = None
    obstruction: str | None = None
    field: str | None = None


class PlaneModel(NamedTuple):
    """The curve `equation` = 0. Its `x` and `y` are each a ratio of two linear forms."""

    equation: fmpq_mpoly
    x: tuple[fmpq_mpoly, fmpq_mpoly]
    y: tuple[fmpq_mpoly, fmpq_mpoly]


def affine_plane(field: ExactField) -> Ring:
    return Ring(field, "xy")


def place_name(place: str) -> str:
    return "R" if place == "real" else f"Q_{place}"


NO_POINT = Gonality(3, False, "each is the projection from a rational point, and there is none")
