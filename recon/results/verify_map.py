"""Check a stored map between two curves."""

from __future__ import annotations

from collections.abc import Iterator

from lazyseries import QQ, Embedding

from ..errors import InputError, NotVerified, TooFewTerms
from ..geometry.places import constants, normalised
from ..goals.covers.check import DoesNotCommute, MorphismCheck
from ..goals.covers.correspondences import Below, check_series
from ..goals.findings import Assumed, Finding, Unchecked
from ..goals.points.check import check_points
from ..supply import Supply
from ..values.expansions import Expansions
from .consistency import require_consistent
from .curve_maps import CurveMap, morphism_of
from .outcome import Verification, findings_of, with_findings
from .result import Result
from .verify_result import verify


def verify_map(
    curve_map: CurveMap,
    source: Expansions | None = None,
    target: Expansions | None = None,
    *,
    proof: bool = False,
) -> Verification:
    """Whether a map sends its source to its target, has its degree, and commutes with any j.

    Args:
        curve_map: What `map_between` or `load_map` returns.
        source: The input of the source. With both inputs the two results are verified too, and the
            map is compared with their series.
        target: The input of the target.
        proof: Check exactly, and not modulo random primes.

    Raises:
        InputError: If only one input is given, or an argument has another type.
        TooFewTerms: If an input is too short to determine its curve.

    >>> import recon
    >>> verify_map(recon.map_between("X0(22)", "X0(11)")).verified
    True
    """
    has_inputs = isinstance(source, Expansions) and isinstance(target, Expansions)
    if not isinstance(curve_map, CurveMap) or not (has_inputs or source is target is None):
        raise InputError("verify_map takes a map, and either the inputs of both curves or neither")
    try:
        if source and target:
            findings = list(_against_inputs(curve_map, source, target, proof))
        else:
            findings = list(_alone(curve_map))
        claim = check_cover(curve_map, proof)
        _require_consistent(curve_map)
    except NotVerified as error:
        return Verification(False, str(error), 0, 0)
    findings += [Unchecked(key, "what this release does not read") for key in curve_map.unread_keys]
    if curve_map.choices or curve_map.choice:
        findings += [Unchecked("choices"), Unchecked("choice")]
    findings += map(Unchecked, ("version", "check", "verified"))
    terms, kind = source.terms if source else 0, "proof" if proof else "modular"
    return with_findings(Verification(True, None, terms, 0, kind, claim=claim), findings)


def check_cover(curve_map: CurveMap, proof: bool) -> str:
    """What holds of the map on its two models. It raises NotVerified if that fails."""
    above, below, morphism = curve_map.source, curve_map.target, morphism_of(curve_map)
    ground, point = above.ground, above.point
    if not (ground and point and morphism.source.contains(ground, constants(ground.field, point))):
        raise NotVerified("the source has no point that lies on its model")
    check = MorphismCheck([morphism], ground, point, proof)
    claim = f"the map sends its source to its target with degree {morphism.degree}"
    if "j" not in above.maps or "j" not in below.maps:
        check.as_covers()
        return claim
    try:
        check.as_covers((above.maps["j"], below.maps["j"]))
    except DoesNotCommute:
        if curve_map.choices:  # it is then called a natural map
            raise
        return f"{claim}, and does not commute with j"
    return f"{claim}, and commutes with j"


def _require_consistent(curve_map: CurveMap) -> None:
    """Raise NotVerified if the map contradicts what is stated beside it."""
    above, below = curve_map.source, curve_map.target
    if (curve_map.choice or 0) > (curve_map.choices or 0):
        raise NotVerified("its choice is not among its choices")
    if above.has_rational_point and below.obstructions:
        raise NotVerified("its source has a rational point, and its target a place with none")
    if not (above.points and below.certificate):
        return
    morphism = morphism_of(curve_map)
    for result in (above, below):
        check_points(result)
    listed = {normalised(morphism.target, QQ, P.coordinates) for P in below.points or ()}
    images = {morphism.image(Embedding.rational(QQ), P.coordinates) for P in above.points}
    if not images <= listed:
        raise NotVerified("it sends a rational point to one that the target's complete list lacks")


def _alone(curve_map: CurveMap) -> Iterator[Finding]:
    for role, result in (("source", curve_map.source), ("target", curve_map.target)):
        try:
            require_consistent(result)
        except NotVerified as error:
            raise NotVerified(f"in the {role}, {error}") from None
        yield Unchecked(role)
    yield Unchecked("coordinates", "which map of that degree it is")
    yield Assumed("both models are smooth: give their inputs to check that")


def _against_inputs(
    curve_map: CurveMap, source: Expansions, target: Expansions, proof: bool
) -> Iterator[Finding]:
    yield from _verified("source", source, curve_map.source, proof)
    is_natural = bool(curve_map.choices and source.j_degree and target.j_degree)
    if is_natural and source.j_degree != curve_map.degree * (target.j_degree or 0):
        raise NotVerified("it is called a natural map, but its degree is not that of the groups")
    try:
        yield from _with_series(curve_map, source, target, proof)
    except (InputError, NotVerified, TooFewTerms):
        # Each modular curve is expanded at a cusp of its own, and the two need not correspond.
        if not (source.cusp_width and curve_map.choices):
            raise
        yield from _verified("target", target, curve_map.target, proof)
        if "j" not in curve_map.source.maps or "j" not in curve_map.target.maps:
            yield Unchecked(
                "coordinates",
                "that it is a natural map: it does not match the series of the two cusps, so that "
                "takes j on both curves",
            )


def _with_series(
    curve_map: CurveMap, source: Expansions, target: Expansions, proof: bool
) -> list[Finding]:
    below = Below(Supply(target), source)
    forms = target if below.ramification == 1 else Supply(below.forms_in_u()).fetch(0)
    findings = _verified("target", forms, curve_map.target, proof)
    image = below.known_image(curve_map.target, forms)
    order = check_series(morphism_of(curve_map), curve_map.source, source, image)
    return [*findings, f"It takes the source's series to the target's, up to O(q^{order})."]


def _verified(role: str, data: Expansions, result: Result, proof: bool) -> list[Finding]:
    if not (outcome := verify(data, result, proof=proof)):
        raise NotVerified(f"in the {role}, {outcome.reason}")
    return [f"The {role} is verified against its input.", *findings_of(outcome, role)]
