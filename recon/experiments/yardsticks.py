"""The numbers of terms that depend only on the genus and the degree of the point."""

from __future__ import annotations

from typing import NamedTuple

from ..curves.plan_requests import plan
from .parameter_limits import counted_terms


class Yardsticks(NamedTuple):
    paper_bound: int
    worst_case: int
    general_bound: int
    parameter_count: int


def yardsticks(genus: int, m: int) -> Yardsticks:
    return Yardsticks(
        plan(genus, point_degree=m, method="paper").terms or 0,
        plan(genus, point_degree=m).terms or 0,
        plan(genus, point_degree=m, kind="general").terms or 0,
        counted_terms(genus, m),
    )
