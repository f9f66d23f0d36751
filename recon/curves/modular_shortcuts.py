"""The functions on modular curves. Each is a few lines on a `ModularCurve`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .. import limits
from ..errors import InputError
from ..goals.j_map.find import j_request
from ..goals.modular_subjects import source_of
from ..modular_curves.forms.basis_terms import SPARE_TERMS
from ..modular_curves.groups.cosets import cosets_of
from ..modular_curves.groups.recognition import name_of
from ..modular_curves.groups.subgroups import Group, require_small_index
from ..modular_curves.names import CurveLike, as_curve, curve_of
from ..planning.choices import Ranges, checked_height
from ..planning.planner import most_needed
from ..planning.requests import Outline, Request
from ..results.curve_maps import CurveMap
from ..results.result import Result
from ..sources import Source
from ..values.arguments import (
    MethodName,
    NumberLike,
    RulesName,
)
from .modular_curve import ModularCurve

_FLAGS = {
    "j_map": "j_map",
    "points": "rational_points",
    "universal_curve": "universal_curve",
    "involutions": "involutions",
}


def parents(group: CurveLike) -> list[Group]:
    """The minimal groups that contain a group and -I, up to conjugacy, by falling index.

    Each comes at its least level. Its `label` is its curve's name if it is conjugate, up to -I, to
    a group that `Group.named` knows, and else None.

    Args:
        group: A modular curve as `modular` takes it.

    Raises:
        InputError: For an Atkin-Lehner quotient, which has no group in GL_2(Z/N), and for an index
            so large that it puts the genus past 100.

    >>> [(parent.level, parent.index, parent.genus) for parent in parents("X0(22)")]
    [(11, 12, 1), (2, 3, 0)]
    >>> [parent.label for parent in parents("X0(22)")]
    ['X0(11)', 'X0(2)']
    """
    if (curve := curve_of(group).group) is None:
        raise InputError(
            f"parents are for subgroups of GL_2(Z/N) of level up to {limits.LEVEL}, "
            "and an Atkin-Lehner quotient has no such group"
        )
    require_small_index(curve)
    found = [parent.as_group() for parent in cosets_of(curve).parents()]
    for parent in found:
        parent.label = name_of(parent)
    return found


def cusp_forms(
    group: CurveLike, *, spare_terms: int = SPARE_TERMS, progress: bool = False
) -> Source:
    """A basis over Q of the cusp forms of weight 2 on a modular curve, as a lazy `Source`.

    In genus 0 and 1 it is a basis of the modular forms that `modular` takes as sections.

    Args:
        group: A modular curve as `modular` takes it.
        spare_terms: How many terms past the proof are computed, for verification.
        progress: Show progress bars.

    Raises:
        InputError: If the group cannot be read, or its level or genus is past the limit.

    >>> cusp_forms("Xns+(13)").expansions(10)
    <3 forms over Q[z]/(z^12 + ... + z + 1), 10 terms>
    """
    moduli = as_curve(group)
    return source_of(moduli, moduli.space(progress), spare_terms)


def modular(
    group: CurveLike,
    *,
    progress: bool = False,
    j_map: bool = False,
    points: bool = False,
    height: int | None = None,
    universal_curve: bool = False,
    involutions: bool = False,
    eigenbasis: bool = False,
    method: MethodName = "sharp",
    simplify: bool = True,
    terms: int | None = None,
    point: Sequence[NumberLike] | None = None,
    conic: bool = False,
    diagonal: bool = False,
    rules: RulesName | None = None,
    assume: Ranges | None = None,
    proof: bool = False,
    thorough: bool = False,
) -> Result:
    """Verified equations over Q of a modular curve.

    Args:
        group: A `Group`; a name that `Group.named` takes; an Atkin-Lehner quotient, written
            `X0+(N)`, `X0*(N)` or `X0(N)/w2,w15`; the path or text of a group's file; or a group of
            Sage.
        progress: Show progress bars.
        j_map: Also find the map to the j-line, as `maps["j"]`. In genus 0 that is the default,
            unless `terms` is too small for it.
        points: Also find the cusps, the rational points and any j. The result's `points_complete`
            says whether the list is proved to be complete.
        height: How far `points` searches. By default it is 1000 on a hyperelliptic curve, and 100
            on a canonical model.
        universal_curve: Also find j and the universal elliptic curve.
        involutions: On X0(N) and its quotients, also find the Atkin-Lehner involutions.
        eigenbasis: Find those, and make them all diagonal on a canonical model.
        method: As in `reconstruct`.
        simplify: As in `reconstruct`.
        terms: Compute and check so many terms, and no more for any goal.
        point: As in `reconstruct`.
        conic: As in `reconstruct`.
        diagonal: As in `reconstruct`.
        rules: As in `reconstruct`.
        assume: As in `reconstruct`.
        proof: As in `reconstruct`.
        thorough: As in `reconstruct`.

    Raises:
        InputError: If the group cannot be read, or the curve lacks what is asked for, as an
            Atkin-Lehner quotient lacks j.
        TooFewTerms: If `terms` is too small.

    >>> print(modular("X1(13)").model)
    y^2 = x^6 - 4*x^5 + 6*x^4 - 2*x^3 + x^2 - 2*x + 1
    """
    options = dict(locals())
    curve, goals = curve_and_goals(options.pop("group"), options)
    return curve.result(*goals)


def goals_for(flags: dict[str, Any]) -> list[str]:
    """The goals that the flags of `modular` ask for. They are taken out of `flags`."""
    checked_height(flags.get("height"), flags.get("points", False))
    goals = [goal for flag, goal in _FLAGS.items() if flags.pop(flag, False)]
    return [*goals, "involutions"] if flags.get("eigenbasis") else goals


def curve_and_goals(group: CurveLike, options: dict[str, Any]) -> tuple[ModularCurve, list[str]]:
    """The curve and the goals that the keywords of `modular` stand for."""
    goals = goals_for(options)
    curve = ModularCurve(group, **options)
    subject, terms = curve._subject, options.get("terms")
    curve._requests(goals)  # refuse what does not apply, before any work
    if terms is not None:
        curve._compute_all()
    if curve.genus == 0 and subject.moduli.has_j:  # the model alone says next to nothing
        if terms is None or _suffice_for_j(curve):
            goals.append("j_map")
        elif not {"j_map", "universal_curve", "rational_points"} & set(goals):
            subject.choices = subject.choices._replace(uses_j=False)
    return curve, goals


def _suffice_for_j(curve: ModularCurve) -> bool:
    subject = curve._subject
    return most_needed([j_request(subject)], subject.outline, None)[0] <= (subject.supply.cap or 0)


def between_modular_curves(
    source: CurveLike, target: CurveLike, degree: int | None, choice: int, options: dict[str, Any]
) -> CurveMap:
    """The natural map, with j on each curve that has one if `options` asks for it."""
    (above, first), (below, second) = (
        curve_and_goals(moduli, options | {"j_map": options["j_map"] and moduli.has_j})
        for moduli in (as_curve(source, warn=False), as_curve(target, warn=False))
    )
    found = above.map_to(below, degree=degree, choice=choice)
    above.result(*first)
    below.result(*second)
    return found.result()


def outline_and_requests(
    group: CurveLike, flags: dict[str, Any], map_to: CurveLike | None
) -> tuple[Outline, list[Request]]:
    """What `plan` needs, for `modular` with these flags and for any map."""
    curve, goals = curve_and_goals(group, flags)
    target = None if map_to is None else ModularCurve(map_to)
    return curve._subject.outline, curve._requests(goals, target, None, 1)
