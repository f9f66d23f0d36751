"""A modular curve's result: its model, and then each thing that was asked for on it."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

from attrs import evolve

from lazyseries import QQ

from ..errors import InputError, NotVerified
from ..geometry import elliptic_curves
from ..geometry.ambient import Ambient
from ..goals.cusps.check import check_cusps
from ..goals.cusps.find import cusp_orbits
from ..goals.functions.check import MapCheck
from ..goals.functions.shortening import quotient, short_universal_curve
from ..goals.involutions.find import in_eigenbasis, require_involutions, with_involutions
from ..goals.j_map.find import eisenstein_sections, find_j, ratios_on
from ..goals.model.check import check_model
from ..goals.model.find import reconstruct
from ..goals.points.ancestors import Ancestor
from ..goals.points.check import check_points
from ..goals.stored_keys import Claims
from ..goals.universal.key import check_universal_curve
from ..goals.universal.weight_three import square_of_weight_three
from ..models import LineModel
from ..modular_curves.forms.sites import SPARE_TERMS
from ..modular_curves.modular_source import ModularSource
from ..modular_curves.moduli import Moduli
from ..planning.choices import checked_height
from ..reduction.from_sections.genus_zero import moved_line
from ..reduction.from_sections.line import shortest_coordinate
from ..results.result import Result
from ..sources import Source
from ..values.expansions import Expansions
from ..values.function_series import j_invariant
from ..writing.progress import stage


class Extras(NamedTuple):
    """What is wanted on the model."""

    j_map: bool = False
    points: bool = False
    height: int | None = None
    universal_curve: bool = False
    involutions: bool = False
    eigenbasis: bool = False


def require_j(curve: Moduli) -> None:
    if not curve.has_j:
        raise InputError(
            "j does not descend to an Atkin-Lehner quotient: w_Q takes an elliptic curve to an "
            "isogenous one, which has another j. --points gives the cusps and rational points"
        )


class ModularCurve:
    """A modular curve, with one basis of its forms, which `source` expands at one cusp."""

    def __init__(self, group: Moduli, progress: bool = False) -> None:
        self.group, self.progress = group, progress
        self.source = ModularSource(group, SPARE_TERMS, progress)

    def result(self, extras: Extras, **options: Any) -> Result:
        height = checked_height(extras.height, extras.points)
        if extras.j_map or extras.universal_curve:
            require_j(self.group)
        if extras.involutions or extras.eigenbasis:
            require_involutions(self.group)
        terms, proof = options.get("terms"), bool(options.get("proof"))
        result = reconstruct(self.source, **options)
        result = evolve(result, notes=self.group.notes + result.notes)
        if any(cusp.degree == 1 for cusp in self.group.cusps):
            result = _with_a_point(result)
        if extras.eigenbasis:
            with stage("an eigenbasis"):
                result = in_eigenbasis(self.source, result, proof)
        # In genus 0 the model alone says next to nothing.
        wants_j = extras.j_map or extras.points or extras.universal_curve
        if self.group.has_j and (wants_j or result.genus == 0 and terms is None):
            given = self.source if terms is None else self.source.expansions(terms)
            result = self._with_j(result, given, extras, options.get("simplify", True), proof)
        if extras.involutions or extras.eigenbasis:
            with stage("the involutions"):
                result = with_involutions(self.source, result, proof)
        if extras.points:
            result = self._with_points(result, height, proof)
            with stage("verifying the points"):
                check_cusps(result, proof, self.source.fetch(0).j_degree)
                check_points(result)
        return result

    def _with_j(
        self,
        result: Result,
        given: Expansions | Source,
        extras: Extras,
        simplify: bool,
        proof: bool,
    ) -> Result:
        width, first = self.source.fetch(0).cusp_width or 1, result.curve
        with stage("finding the map to the j-line"):
            j, found = find_j(self.group, width, given, result)
            if simplify and result.model.type == LineModel.type:
                curve = moved_line(result.curve, shortest_coordinate(j))  # type: ignore[arg-type]
                point = check_model(found.expansions, curve, None, proof).point
                result = evolve(result, curve=curve, point=point)
                j, found = find_j(self.group, width, given, result)
        result = evolve(
            result,
            maps={"j": j},
            terms_planned=max(found.terms_used, result.terms_planned or 0),
            terms_used=max(found.terms_used, result.terms_used or 0),
        )
        data, notes = found.expansions, result.notes
        with stage("verifying the map"):
            # As far as the constant term of j, which can lie far past the proof.
            while (order := _agreement(data, result, proof)) < 1 and given is self.source:
                data = self.source.fetch(data.terms + 1 - order)
            if data.terms != result.terms_supplied or result.curve is not first:
                check_model(data, result.curve, None, proof)
        if order < 1:
            notes += ("these terms prove j, but are too few to compare it with 1/q + 744",)
        kind = "proof" if proof else "modular"
        result = evolve(result, check=kind, terms_supplied=data.terms, notes=notes)
        if not extras.universal_curve:
            return result
        with stage("the universal curve"):
            return self._with_universal_curve(result, data, found.ratios, proof)

    def _with_universal_curve(
        self, result: Result, data: Expansions, ratios: list[Any], proof: bool
    ) -> Result:
        assert result.point
        group, ambient, (E4, E6) = self.group, Ambient(result.model), ratios
        square, notes = None, result.notes
        if group.group and not group.group.contains_minus_one:
            series = square_of_weight_three(group.group, cusp := self.source.space.cusp)
            like = eisenstein_sections(group, cusp.width)[1]
            (square,) = ratios_on(data, result, [like._replace(name="f^2", series=series)]).ratios
            ratio = quotient(ambient, square[0], E6[0])
            check = MapCheck(data, result.curve, result.point, "f^2/E6", ratio, proof)
            if check.against((series / like.series).truncate(data.terms)).order < 1:
                raise NotVerified("the terms say nothing of the twist of the universal curve")
            notes = tuple(note for note in notes if not note.startswith("-I was added"))
            notes += (
                "the group lacks -I, and the universal curve is the twist that belongs to it",
            )
        else:
            notes += ("the group contains -I, so any twist of the universal curve does as well",)
        curve = short_universal_curve(ambient, E4, E6, square)
        result = evolve(result, universal_curve=curve, notes=notes)
        check_universal_curve(Claims(result, data, result.point or (), proof))
        return result

    def _with_points(self, result: Result, height: int | None, proof: bool) -> Result:
        from ..goals.points.find import with_points  # late, for a fast start

        with stage("the cusps"):
            result = evolve(result, cusps=cusp_orbits(self.source.space, result.curve))
        result = with_points(self.source, result, _modelled, height, self.progress)
        if curve := result.universal_curve:
            invariants = (curve.invariants_at(P.coordinates) for P in result.points or ())
            fibres = (c and elliptic_curves.minimal_curve(QQ, *c).curve for c in invariants)
            result = evolve(result, elliptic_curves=tuple(fibres))
        return _with_a_point(result) if result.points else result


@lru_cache(maxsize=1024)
def _modelled(ancestor: Ancestor) -> tuple[ModularSource, Result]:
    """A covered curve's forms and model, which the curves of a batch share."""
    curve = ModularCurve(ancestor.curve())
    return curve.source, curve.result(Extras())


def _agreement(data: Expansions, result: Result, proof: bool) -> int:
    """The n for which the map j agrees with its series up to O(q^n)."""
    assert result.point and data.cusp_width
    check = MapCheck(data, result.curve, result.point, "j", result.maps["j"], proof)
    return check.against(j_invariant(data.cusp_width).truncate(data.terms)).order


def _with_a_point(result: Result) -> Result:
    """A rational point settles whether the map of least degree exists over Q."""
    if result.gonality and result.gonality.over_ground_field is None:
        return evolve(result, gonality=result.gonality._replace(over_ground_field=True))
    return result
