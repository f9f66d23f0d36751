"""The map between two curves, whether they are given by groups or by expansions."""

from __future__ import annotations

from attrs import evolve

from ..errors import InputError
from ..geometry.morphisms import check_degree
from ..goals.covers.correspondences import map_from_forms
from ..goals.covers.natural import natural_map
from ..modular_curves.coverings import conjugators
from ..modular_curves.names import CurveLike
from ..results.curve_maps import CurveMap
from ..results.verify_map import check_cover
from ..sources import Source
from ..values.expansions import Expansions, check_count
from ..writing.progress import stage
from .modelling import Extras, ModularCurve
from .modular import as_curve


def map_between(
    source: CurveLike | Expansions | Source,
    target: CurveLike | Expansions | Source,
    *,
    degree: int | None = None,
    choice: int = 1,
    j_map: bool = False,
    points: bool = False,
    proof: bool = False,
    progress: bool = False,
) -> CurveMap:
    """The verified map from one curve to another, on the models of `modular` or `reconstruct`.

    Args:
        source: A modular curve as `modular` takes it, or forms as `reconstruct` takes them.
        target: Likewise. Forms must be at the image of the source's point, in the same q.
        degree: For forms, a bound on the degree. It is needed if the target has genus 0 or 1.
        choice: Which map to take, if conjugates of the source's group give several.
        j_map: Also find j on both modular curves, and check that the map commutes with it.
        points: Also find the cusps and rational points of both.
        proof: Check exactly, and not modulo random primes.
        progress: Show progress bars.

    Raises:
        InputError: If two modular curves have no natural map. The message says why.
        TooFewTerms: If the forms are too short to determine the map.
        NotVerified: If the forms give no map of that degree.

    >>> print(map_between("X0(74)", "X0+(74)").degree)
    2
    """
    choice = check_count(choice, "the choice")
    if degree is not None:
        degree = check_degree(degree)
    if isinstance(source, Expansions | Source) and isinstance(target, Expansions | Source):
        if j_map or points or choice > 1:
            raise InputError("j, points and a choice are for a map between modular curves")
        return map_from_forms(source, target, degree, proof)
    if isinstance(source, Expansions | Source) or isinstance(target, Expansions | Source):
        raise InputError("give both curves by their groups or names, or both by expansions")
    if degree is not None:
        raise InputError("a degree is for expansions: the groups fix that of a natural map")
    groups = as_curve(source, warn=False), as_curve(target, warn=False)
    if choice > len(matrices := conjugators(*groups)):
        raise InputError(f"the choice is at most {len(matrices)}, the number of natural maps")
    first, second = curves = [ModularCurve(group, progress) for group in groups]
    above, below = (
        curve.result(Extras(j_map and curve.group.has_j, points), proof=proof) for curve in curves
    )
    with stage("finding the map"):
        found = natural_map(first.source, above, second.source, below, matrices[choice - 1])
    curve_map = CurveMap(
        source=above, target=below, morphism=found, choices=len(matrices), choice=choice
    )
    with stage("verifying the map"):
        check_cover(curve_map, proof)
    return evolve(curve_map, check="proof" if proof else "modular", verified=True)
