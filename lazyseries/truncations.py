"""Functions of truncations: each is applied to the lazy series that has just their terms."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .coefficients import as_truncated
from .errors import DomainError, UnknownValuation
from .graph import ancestors
from .passes.evaluation import lowest, reach
from .rings import Truncated
from .rings.analytic import SeriesFunctions
from .series import Series
from .sources import from_data


def through_series(function: Callable[..., Any], *arguments: Any) -> Truncated:
    """A function of series, applied to truncations, as far as the precision rules determine it."""
    known = {i: x for i, x in enumerate(map(as_truncated, arguments)) if x is not None}
    data = {i: from_data(x, name="this truncation") for i, x in known.items()}
    result = function(*(data[i] if i in data else _pinned(x) for i, x in enumerate(arguments)))
    if not isinstance(result, Series):
        raise DomainError("a truncation goes with a series, a truncation or a number")
    if {x.node for x in data.values()}.isdisjoint(ancestors([result.node])):  # as for a constant
        return result.truncate(max(1, *(x.order for x in known.values())))
    low, span = lowest(result.node, "tight"), max(x.order - x.start for x in known.values()) + 1
    while (order := reach(result.node, low + span, "tight")) == low + span:
        span *= 2
    return result.truncate(order)


def _pinned(argument: Any) -> Any:
    """The higher the valuation of an inner series is known to be, the more terms follow."""
    if isinstance(argument, Series) and not argument.range.bounded:
        with suppress(UnknownValuation):
            return argument.pinned()
    return argument


SeriesFunctions._through_series = through_series
