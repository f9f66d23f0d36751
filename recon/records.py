"""What is known of a reconstructed curve: all that is read, checked and written."""

from __future__ import annotations

from collections.abc import Mapping

from attrs import evolve, field, frozen
from flint import fmpq_mpoly

from lazyseries import Embedding
from lazyseries.rings import Scalar

from .geometry.birational import BirationalMap
from .geometry.completeness import Certificate, Place
from .geometry.elliptic_curves import MordellWeil
from .geometry.functions import Map, UniversalCurve
from .geometry.morphisms import Morphism
from .geometry.pencils import Gonality, PlaneModel
from .geometry.places import CuspOrbit, RationalPoint
from .models import EllipticModel, Model, Presentation


@frozen(kw_only=True)
class Record:
    """The entries of a `Result`."""

    curve: Presentation[Model] = field(repr=lambda curve: repr(curve.model))
    ground: Embedding | None = field(default=None, repr=False, eq=False)
    label: str | None = None
    point: tuple[Scalar, ...] | None = None
    point_degree: int | None = None
    method: str | None = None
    terms_planned: int | None = None
    terms_used: int | None = None
    terms_supplied: int | None = None
    terms_checked: int | None = None
    assumptions: tuple[str, ...] = ()
    conic_obstruction: str | None = None
    gonality: Gonality | None = None
    plane_model: PlaneModel | None = None
    notes: tuple[str, ...] = ()
    maps: Mapping[str, Map] = field(factory=dict)
    involutions: Mapping[str, Morphism] | None = None
    cusps: tuple[CuspOrbit, ...] | None = None
    points: tuple[RationalPoint, ...] | None = None
    cm_method: str | None = None
    cm_unlocated: tuple[int, ...] = ()
    search_height: int | None = None
    obstructions: tuple[Place, ...] | None = None
    undecided_places: tuple[Place | str, ...] = ()
    certificate: Certificate | None = None
    embedding: tuple[str, str] | None = None
    digits_spare: int | None = None
    check: str | None = None
    verified: bool = False
    version: str | None = None
    jacobian: EllipticModel | None = None
    conductor: int | None = None
    mordell_weil: MordellWeil | None = None
    universal_curve: UniversalCurve | None = None
    elliptic_curves: tuple[EllipticModel | None, ...] | None = None
    birational_map: BirationalMap | None = None
    unread_keys: tuple[str, ...] = field(default=(), repr=False, eq=False)

    @property
    def model(self) -> Model:
        """The equations. Their `type` says which kind of model they are."""
        return self.curve.model

    @property
    def forms(self) -> tuple[fmpq_mpoly, ...]:
        """Each input form on the model, in the model's own notation.

        In genus 0 and 1 these are the sections, as functions up to one common factor.
        """
        return tuple(self.curve.forms)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names s1, s2, ... of a family's parameters, in the order of the input."""
        return self.curve.ring.field.parameters

    @property
    def genus(self) -> int:
        """The genus."""
        return self.curve.genus

    @property
    def hyperelliptic(self) -> bool:
        """Whether the curve is hyperelliptic over an algebraic closure."""
        return self.model.hyperelliptic and self.genus > 1

    @property
    def has_infinitely_many_points(self) -> bool:
        """Whether the listed `points` are known to be only a few of infinitely many."""
        has_rank = self.mordell_weil is not None and self.mordell_weil.rank[0] > 0
        return bool(self.points) and (self.genus == 0 or has_rank)

    @property
    def has_rational_point(self) -> bool:
        """Whether the result names one: as its point, as a cusp, or in its list."""
        has_cusp = any(cusp.degree == 1 for cusp in self.cusps or ())
        return self.point_degree == 1 or has_cusp or bool(self.points)

    @property
    def points_complete(self) -> bool:
        """Whether the listed `points` are proved to be all. The `certificate` says why."""
        return self.certificate is not None

    @property
    def extent_of_points(self) -> str:
        """A few words on whether the listed `points` are all."""
        if self.points_complete:
            return "proved to be all"
        return (
            "there are infinitely many"
            if self.has_infinitely_many_points
            else "not proved to be all"
        )

    @property
    def terms_spare(self) -> int | None:
        """The checked terms past the proof. These guard against a corrupted input."""
        checked = self.terms_checked or self.terms_supplied
        if checked is None or self.terms_used is None:
            return None
        return checked - self.terms_used


def with_rational_pencil(record: Record) -> Record:
    """The record of a curve with a rational point, whose map of least degree is then rational."""
    if record.gonality and record.gonality.over_ground_field is None:
        return evolve(record, gonality=record.gonality._replace(over_ground_field=True))
    return record
