"""Modular curves: from a group to a lazy source of its forms, and on to equations."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

from .. import limits
from ..errors import InputError
from ..modular_curves.forms.sites import SPARE_TERMS
from ..modular_curves.groups.cosets import cosets_of
from ..modular_curves.groups.recognition import name_of
from ..modular_curves.groups.subgroups import Group, require_small_index
from ..modular_curves.modular_source import ModularSource
from ..modular_curves.moduli import Moduli
from ..modular_curves.names import CurveLike, curve_of
from ..planning.choices import Ranges
from ..results.result import Result
from ..sources import Source
from ..values.arguments import (
    MethodName,
    NumberLike,
    RulesName,
)
from .modelling import Extras, ModularCurve


def as_curve(given: CurveLike, warn: bool = True) -> Moduli:
    """The curve, if its genus is in range. Its notes are warnings for those who gave no `Group`."""
    curve = curve_of(given)
    if curve.group:
        require_small_index(curve.group)
    limits.require_within(curve.genus, limits.GENUS, "the genus")
    for note in curve.notes if warn and given not in (curve, curve.group) else ():
        warnings.warn(note, stacklevel=3)
    return curve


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
    return ModularSource(as_curve(group), spare_terms, progress)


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
            unless `terms` is given.
        points: Also find the cusps, the rational points and any j. The result's `points_complete`
            says whether the list is proved to be complete.
        height: How far `points` searches. By default it is 1000 on a hyperelliptic curve, and 100
            on a canonical model.
        universal_curve: Also find j and the universal elliptic curve.
        involutions: On X0(N) and its quotients, also find the Atkin-Lehner involutions.
        eigenbasis: Find those, and make them all diagonal on a canonical model.
        method: As in `reconstruct`.
        simplify: As in `reconstruct`.
        terms: Compute so many terms, in place of those that the proof asks for.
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
    curve = ModularCurve(as_curve(group, warn=False), progress=progress)
    extras = Extras(j_map, points, height, universal_curve, involutions, eigenbasis)
    return curve.result(
        extras,
        method=method,
        simplify=simplify,
        terms=terms,
        point=point,
        conic=conic,
        diagonal=diagonal,
        rules=rules,
        assume=assume,
        proof=proof,
        thorough=thorough,
    )
