"""The map to the j-line, from two differentials that have far fewer poles than j."""

from __future__ import annotations

from collections.abc import Sequence

from ...geometry.ambient import Ambient
from ...geometry.functions import Map
from ...methods.ratios import Section
from ...modular_curves.moduli import Moduli
from ...results.result import Result
from ...sources import Source
from ...values.expansions import Expansions
from ...values.function_series import eisenstein
from ..functions.find import Found, find_ratios
from ..functions.shortening import short_j


def eisenstein_sections(group: Moduli, width: int) -> list[Section]:
    """E4 (dq/q)^2 and E6 (dq/q)^3. The width of the cusp scales them by what cancels in j."""
    cusps, (order_2, order_3) = sum(cusp.degree for cusp in group.cusps), group.elliptic_points
    return [
        Section(
            f"E{2 * k}",
            eisenstein(2 * k, width, k),
            k,
            k * cusps + order_2 + (k - 1) * order_3,
            f"E{2 * k} (dq/q)^{k} has poles of order {k} at the {cusps} cusps, and at most 1 and "
            f"{k - 1} at the elliptic points of order 2 and 3",
        )
        for k in (2, 3)
    ]


def find_j(
    group: Moduli, width: int, source: Expansions | Source, result: Result
) -> tuple[Map, Found]:
    """The map j, and the ratios of E4 and E6 that it came from."""
    found = ratios_on(source, result, eisenstein_sections(group, width))
    E4, E6 = found.ratios
    return short_j(Ambient(result.model), E4, E6, group.index), found


def ratios_on(source: Expansions | Source, result: Result, sections: Sequence[Section]) -> Found:
    assert result.point and result.point_degree
    return find_ratios(source, result.curve, result.point, result.point_degree, sections)
