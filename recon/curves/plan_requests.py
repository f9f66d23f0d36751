"""`plan`, for the curves of a genus or for one modular curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

from attrs import evolve

from .. import limits
from ..errors import InputError
from ..methods.ratios import Section, unknown_function
from ..planning.choices import Ranges, checked_curves, checked_degree, choose_method
from ..planning.planner import Plan, plan_for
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
) -> Plan:
    """How many terms suffice for any such curve, and which step needs them.

    Args:
        genus: The genus. With None the answer is a formula in g.
        point_degree: A lower bound for the degree of the point. By default it is 1.
        kind: "any", "hyperelliptic" or "nonhyperelliptic".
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

    Raises:
        InputError: If there is no such curve, or an assumed range is unknown or does not fit.

    >>> plan(genus=3).terms, plan(genus=3, point_degree=4).terms
    (17, 6)
    >>> plan(kind="hyperelliptic").formula
    '4*g + 5'
    """
    wanted: list[Section] = []
    maps = []
    if function_degree is not None:
        poles = check_count(function_degree, "the function's degree", 0)
        limits.require_within(poles, limits.MAP_DEGREE, "the function's degree")
        wanted.append(unknown_function("phi", poles))
        maps.append(f"a function of degree {poles}")
    if j_map and group is None:
        raise InputError("a j-map belongs to a modular curve: give its group")
    if group is not None:
        from ..goals.j_map.find import eisenstein_sections
        from .modelling import require_j
        from .modular import as_curve

        if genus is not None or point_degree is not None or degree is not None:
            raise InputError("a group fixes the genus and the degrees: give one or the other")
        curve = as_curve(group)
        space = curve.space()
        genus, point_degree, degree = curve.genus, space.cusp.degree, space.section_degree
        if j_map or (genus == 0 and curve.has_j):
            require_j(curve)
            wanted += eisenstein_sections(curve, 1)
            maps.append("the map to the j-line")
    genus, m, _ = checked_curves(genus, point_degree, kind)
    chosen, degree = choose_method(method, rules, assume), checked_degree(genus, degree)
    return evolve(plan_for(chosen, genus, m, kind, tuple(wanted), degree), maps=tuple(maps))
