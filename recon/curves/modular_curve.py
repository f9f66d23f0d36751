"""A modular curve, which answers all that a curve does, and what only its group knows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from attrs import evolve

from lazyseries import QQ, Embedding
from lazyseries.rings import Scalar

from ..algebra.descent import residue_field
from ..errors import InputError, TooFewTerms
from ..geometry.ambient import Ambient
from ..geometry.places import CuspOrbit, cm_discriminants, orbit_mark
from ..goals.coordinates.find import MODULAR_MODEL
from ..goals.covers.check import MorphismCheck
from ..goals.covers.find import MAP
from ..goals.covers.natural import NaturalMap, natural_map
from ..goals.cusps.find import CUSPS
from ..goals.involutions.find import INVOLUTIONS
from ..goals.j_map.find import J_MAP
from ..goals.modular_subjects import ModularSubject
from ..goals.points.modular_points import MODULAR_POINTS
from ..goals.universal.find import ELLIPTIC_CURVES, UNIVERSAL_CURVE
from ..goals.work import Goal, Work
from ..models import EllipticModel
from ..modular_curves.groups.subgroups import ADDED_MINUS_ONE, Group
from ..modular_curves.names import CurveLike, as_curve
from ..planning.choices import Ranges
from ..planning.requests import Request
from ..records import Record
from ..values.arguments import MethodName, NumberLike, RulesName
from ..values.expansions import check_count, check_terms
from ..writing.progress import stage
from .curve import Curve, choices_from
from .maps import CurveFunction, CurveMorphism
from .points import CurvePoint


class ModularCurve(Curve):
    """A modular curve over Q. It computes its own forms, to as many terms as each answer needs.

    Args:
        group: A `Group`; a name that `Group.named` takes; an Atkin-Lehner quotient, written
            `X0+(N)`, `X0*(N)` or `X0(N)/w2,w15`; the path or text of a group's file; or a group of
            Sage.
        terms: The most terms that may be computed, at any cusp and for any goal.
        eigenbasis: On a canonical model of X0(N) or a quotient, make all involutions diagonal.
        progress: Show progress bars.
        method: As in `Curve`.
        simplify: As in `Curve`.
        point: As in `Curve`.
        conic: As in `Curve`.
        diagonal: As in `Curve`.
        rules: As in `Curve`.
        assume: As in `Curve`.
        proof: As in `Curve`.
        thorough: As in `Curve`.
        height: As in `Curve`.

    Raises:
        InputError: If the group cannot be read, or its level or genus is past the limit.

    >>> import recon
    >>> X = recon.ModularCurve("X0(37)")
    >>> X
    <X0(37), a curve of genus 2>
    >>> [X.j_map()(P) for P in X.rational_points()]
    [None, -162677523113838677, -9317, None]
    """

    _GOALS: ClassVar[Mapping[str, Goal[Any] | None]] = {
        **{name: goal for name, goal in Curve._GOALS.items() if goal is None},
        "functions": None,
        "j_map": J_MAP,
        "universal_curve": UNIVERSAL_CURVE,
        "involutions": INVOLUTIONS,
        "cusps": CUSPS,
        "rational_points": MODULAR_POINTS,
        "points_complete": MODULAR_POINTS,
        "cm_points": MODULAR_POINTS,
        "elliptic_curves": ELLIPTIC_CURVES,
    }
    _is_named = True

    def __init__(
        self,
        group: CurveLike,
        *,
        terms: int | None = None,
        eigenbasis: bool = False,
        progress: bool = False,
        method: MethodName = "sharp",
        simplify: bool = True,
        point: Sequence[NumberLike] | None = None,
        conic: bool = False,
        diagonal: bool = False,
        rules: RulesName | None = None,
        assume: Ranges | None = None,
        proof: bool = False,
        thorough: bool = False,
        height: int | None = None,
    ) -> None:
        cap = None if terms is None else check_terms(terms)
        self._subject = ModularSubject(as_curve(group, warn=False), cap, choices_from(locals()))
        self._start(Work(self._subject, MODULAR_MODEL))

    @property
    def label(self) -> str | None:
        """The curve's name, if it has one."""
        return self._subject.moduli.label

    @property
    def group(self) -> Group | None:
        """Its group, or None for a curve that was given as a quotient of X0(N)."""
        return self._subject.moduli.group

    def j_map(self) -> CurveFunction:
        """The map to the j-line. An Atkin-Lehner quotient has none.

        >>> import recon
        >>> recon.ModularCurve("X0(2)").j_map()
        (x + 16)^3/x
        """
        return CurveFunction(self, self._ask("j_map").maps["j"])

    def cusps(self) -> list[CurvePoint]:
        """One cusp of each Galois orbit. Each has a `degree` and a `width`.

        >>> import recon
        >>> [(P.degree, P.width) for P in recon.ModularCurve("X0(9)").cusps()]
        [(1, 1), (1, 9), (2, 1)]
        """
        return [
            CurvePoint(self, Embedding.rational(field), point, f"a cusp of width {width}")
            for _, width, field, point in self._ask("cusps").cusps or ()
        ]

    def cm_points(self) -> list[CurvePoint]:
        """The `rational_points` that have complex multiplication.

        >>> import recon
        >>> sorted(P.cm for P in recon.ModularCurve("X0(14)").cm_points())
        [-28, -7]
        """
        return [P for P in self.rational_points() if P.cm]

    def involutions(self) -> dict[str, CurveMorphism]:
        """On X0(N) or a quotient, each Atkin-Lehner involution that is not the identity, by name.

        >>> import recon
        >>> w = recon.ModularCurve("X0(26)").involutions()
        >>> w["w2"] * w["w13"] == w["w26"]
        True
        """
        found = self._ask("involutions").involutions or {}
        return {name: CurveMorphism(self, self, w) for name, w in found.items()}

    def universal_curve(self) -> tuple[CurveFunction, CurveFunction]:
        """A and B of the universal elliptic curve y^2 = x^3 + A x + B.

        If the group lacks -I, it is the twist that belongs to the group.

        >>> import recon
        >>> A, B = recon.ModularCurve("X1(4)").universal_curve()
        >>> A.curve.label
        'X1(4)'
        """
        found = self._ask("universal_curve").universal_curve
        assert found
        return CurveFunction(self, found.A), CurveFunction(self, found.B)

    def elliptic_curves(self) -> dict[CurvePoint, EllipticModel | None]:
        """The minimal fibre of the `universal_curve` at each rational point, or None at a cusp.

        >>> import recon
        >>> found = recon.ModularCurve("X0(11)").elliptic_curves()
        >>> [E.j_invariant for P, E in found.items() if P.cm]
        [-32768]
        """
        fibres = self._ask("elliptic_curves").elliptic_curves or ()
        return dict(zip(self.rational_points(), fibres, strict=True))

    def _completed(self, record: Record) -> Record:
        moduli = self._subject.moduli
        if record.universal_curve and record.points is not None:
            record = evolve(record, elliptic_curves=self._ask("elliptic_curves").elliptic_curves)
        # The universal curve is that of the group as it was given, without -I.
        notes = (n for n in moduli.notes if not (record.universal_curve and n == ADDED_MINUS_ONE))
        return evolve(record, notes=(*notes, *record.notes))

    def _natural_map(self, target: Curve, choice: int) -> NaturalMap:
        self._require_like(target)
        assert isinstance(target, ModularCurve)
        return natural_map(self._subject, target._subject, check_count(choice, "the choice"))

    def _map_request(self, target: Curve, degree: int | None, choice: int) -> Request:
        request = self._natural_map(target, choice).request(MAP)
        if degree is not None:
            raise InputError("a degree is for expansions: the groups fix that of a natural map")
        return request

    def _find_map(self, target: Curve, request: Request, choice: int) -> CurveMorphism:
        natural, requests = self._natural_map(target, choice), [*self._work.requests([]), request]
        try:
            with self._work.reading(requests), stage("finding the map"):
                above = self._work.model()
                found = natural.on_models(above, target._record(), MAP)
        except TooFewTerms as short:  # either curve may have the cap
            plan = max(self._work.plan(requests), target.plan(), key=lambda plan: plan.terms or 0)
            raise TooFewTerms(short.given, plan.terms or 0, plan.binding.name) from None
        assert above.ground and above.point
        with stage("verifying the map"):
            MorphismCheck([found], above.ground, above.point, self._is_exact).as_covers()
        target._work.count_planned(self._work.plan([request]).terms or 0)
        return CurveMorphism(self, target, found, natural.choices, choice)

    def _j_at(self, point: CurvePoint) -> Scalar | None:
        return self.j_map()(point) if self._subject.moduli.has_j else None

    def _cm_at(self, point: CurvePoint) -> int | None:
        if point.field != QQ:
            return None
        if self._subject.moduli.has_j:
            return cm_discriminants().get(point.j)  # type: ignore[arg-type]
        listed = self._ask("rational_points").points or ()
        return next((P.cm for P in listed if P.coordinates == point.coordinates), None)

    def _width_at(self, point: CurvePoint) -> int | None:
        ambient, cusps = Ambient(self.model()), self._ask("cusps").cusps or ()
        ground, coordinates = residue_field(point.ground, ambient.in_chart(point.coordinates))
        mark = orbit_mark(ambient, CuspOrbit(ground.degree, 0, ground.field, tuple(coordinates)))
        return next((cusp.width for cusp in cusps if orbit_mark(ambient, cusp) == mark), None)
