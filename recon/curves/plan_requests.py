"""`plan`, for the curves of a genus or for one modular curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import limits
from ..errors import InputError
from ..planning.choices import Ranges, checked_curves, checked_degree, choose_method
from ..planning.planner import Plan, plan_for
from ..planning.requests import Request
from ..values.arguments import Kind, MethodName, RulesName
from ..values.expansions import check_count

if TYPE_CHECKING:
    from ..modular_curves.names import CurveLike


def plan(
    genus: int | None = None,
    *,
    point_degree: int | None = None,
    kind: Kind = "any",
    method: MethodName = "sharp",
    rules: RulesName | None = None,
    assume: Ranges | None = None,
    group: CurveLike | None = None,
    function_degree: int | None = None,
    j_map: bool = False,
    degree: int | None = None,
    points: bool = False,
    universal_curve: bool = False,
    involutions: bool = False,
    eigenbasis: bool = False,
    map_to: CurveLike | None = None,
) -> Plan:
    """How many terms suffice for any such curve, and which step needs them.

    Args:
        genus: The genus. With None the answer is a formula in g.
        point_degree: A lower bound for the degree of the point. By default it is 1.
        kind: "any", "hyperelliptic", "nonhyperelliptic", "trigonal", or "general" for a general
            curve at a general point. The terms themselves show whether that one applied.
        method: "sharp", which needs the fewest terms, or "paper", the published algorithm.
        rules: How errors are tracked, "table" or "tight". By default it is "table" for the paper's
            method, and "tight" for the sharp one.
        assume: Ranges of valuations to use in place of the proved ones, by the names that `table`
            shows, as in `{"dt": (-3, 0)}`. An end may be a formula such as `"g - 1"`.
        group: A modular curve as `modular` takes it, in place of the genus and the degrees. The
            point is the cusp that `modular` would use.
        function_degree: Also plan for a function with at most so many poles.
        j_map: Also plan for the group's map to the j-line.
        degree: In genus 0 and 1, the degree of the line bundle whose sections are given. With None
            the answer is a formula in d.
        points: Also plan for the group's cusps and rational points.
        universal_curve: Also plan for its universal curve.
        involutions: Also plan for its Atkin-Lehner involutions.
        eigenbasis: The same, as those choose the eigenbasis.
        map_to: Also plan for its natural map to this modular curve.

    Raises:
        InputError: If there is no such curve, or an assumed range is unknown or does not fit.

    >>> plan(genus=3).terms, plan(genus=3, point_degree=4).terms
    (17, 6)
    >>> plan(genus=41).terms, plan(genus=41, kind="general").terms
    (169, 91)
    >>> plan(kind="hyperelliptic").formula
    '4*g + 5'
    """
    flags = {
        "j_map": j_map,
        "points": points,
        "universal_curve": universal_curve,
        "involutions": involutions,
        "eigenbasis": eigenbasis,
    }
    requests: list[Request] = []
    if function_degree is not None:
        from ..goals.functions.find import function_request  # late, for a fast start

        poles = check_count(function_degree, "the function's degree", 0)
        limits.require_within(poles, limits.MAP_DEGREE, "the function's degree")
        requests.append(function_request("phi", poles))
    if group is not None:
        from ..modular_curves.names import as_curve
        from .modular_shortcuts import outline_and_requests  # late, for a fast start

        if genus is not None or point_degree is not None or degree is not None:
            raise InputError("a group fixes the genus and the degrees: give one or the other")
        (genus, point_degree, degree), own = outline_and_requests(as_curve(group), flags, map_to)
        requests += own
    elif j_map:
        raise InputError("a j-map belongs to a modular curve: give its group")
    elif any(flags.values()) or map_to is not None:
        raise InputError("that goal belongs to a modular curve: give its group")
    genus, m, _ = checked_curves(genus, point_degree, kind)
    chosen, degree = choose_method(method, rules, assume), checked_degree(genus, degree)
    if kind == "general" and chosen.name != "sharp":
        raise InputError("only the sharp method has a bound for a general curve")
    return plan_for(chosen, genus, m, kind, tuple(dict.fromkeys(requests)), degree)
