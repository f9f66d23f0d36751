"""`reconstruct` and `map_between`. Each is a few lines on a `Curve`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..errors import InputError, NotVerified
from ..planning.choices import Ranges
from ..results.curve_maps import CurveMap
from ..results.outcome import Verification
from ..results.result import Result
from ..results.verify_result import verify
from ..supply import Forms
from ..values.arguments import MethodName, NumberLike, RulesName
from ..values.expansions import check_count
from .curve import Curve

if TYPE_CHECKING:
    from ..modular_curves.names import CurveLike


def reconstruct(
    expansions: Forms,
    method: MethodName = "sharp",
    *,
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
    """Verified equations of the curve that has these 1-forms.

    If the forms are no basis over Q of a curve's, but span a space that has a basis of series over
    Q, as a full set of conjugates does, then that basis is taken, and the `notes` say so. The same
    goes for forms that have such a basis in the uniformizer `u*q`, for a number u of their field.

    Args:
        expansions: What `load`, `loads` or `from_forms` returns, or a `Source`.
        method: As in `Curve`.
        simplify: As in `Curve`.
        terms: Act as if the input ended after so many terms. A `Source` is asked for them all.
        point: As in `Curve`.
        conic: As in `Curve`.
        diagonal: As in `Curve`.
        rules: As in `Curve`.
        assume: As in `Curve`.
        proof: As in `Curve`.
        thorough: As in `Curve`.

    Raises:
        TooFewTerms: If the terms do not prove an answer.
        TooFewDigits: If no curve is recognised in decimals.
        NotACurve: If the forms are those of no curve. The message names the likely cause.
        InputError: If an option does not fit the curve, or another option.

    >>> import recon
    >>> print(reconstruct(recon.example("X0-23")).model)
    y^2 = x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7
    """
    options = dict(locals())
    if not isinstance(options.pop("expansions"), Forms):
        raise InputError("reconstruct takes what `load` or `from_forms` returns, or a `Source`")
    curve = Curve(expansions, **options)
    if terms is not None:
        curve._compute_all()
    return curve.result("functions")


def verify_equation(equation: str, field: str | None, result: Result, proof: bool) -> Verification:
    """Whether a result holds for the plane curve that it was made from."""
    curve = Curve.from_equation(equation, field=field)
    plane, claimed = curve._work.subject.plane, result.birational_map
    if claimed is None or (claimed.plane.ring, claimed.plane.monic) != (plane.ring, plane.monic):
        raise NotVerified("it is the result for another equation")
    return verify(curve.expansions(curve.plan().terms or 0), result, proof=proof)


def map_between(
    source: CurveLike | Forms,
    target: CurveLike | Forms,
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
    if isinstance(source, Forms) and isinstance(target, Forms):
        if j_map or points or check_count(choice, "the choice") > 1:
            raise InputError("j, points and a choice are for a map between modular curves")
        found = Curve(source, proof=proof).map_to(Curve(target, proof=proof), degree=degree)
        for curve in (found.source, found.target):
            curve.functions()
        return found.result()
    if isinstance(source, Forms) or isinstance(target, Forms):
        raise InputError("give both curves by their groups or names, or both by expansions")
    from .modular_shortcuts import between_modular_curves  # late, for a fast start

    options = {"j_map": j_map, "points": points, "proof": proof, "progress": progress}
    return between_modular_curves(source, target, degree, choice, options)
