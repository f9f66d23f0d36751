"""Infinite sums and products, of terms whose valuations grow."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial, reduce
from itertools import count, islice
from threading import get_ident
from typing import Any

from ..bounds import Bound, as_bound, as_int, at_most
from ..coefficients import as_truncated, received
from ..errors import DomainError, IncompatibleSeries, UnboundedDemand
from ..expression import Number
from ..graph import Demand, Members, Node
from ..operations.inputs import Assembled
from ..passes.evaluation import without_data
from ..passes.plans import reads_an_input
from ..precision import Range, Rules
from ..rings import QQ, ExactField, Poly, Truncated
from ..series import Series
from ..sources import from_data, label, q
from .sums_of_unknowns import OfUnknowns
from .tracing import is_tracing, tracing

_PREVIEW = 32
_PATIENCE = 10_000  # terms in a row with one bound for their valuation
_SAMPLED = 8  # terms, in which a sum within an equation looks for the unknown
_FOLLOWED = 2000  # terms, in which a plan looks for inputs


def infinite_sum(
    term: Callable[[int], Series | Truncated | Number],
    start: int = 0,
    *,
    valuation: Callable[[int], int] = int,
    field: ExactField = QQ,
    name: str | None = None,
    look_ahead: int = _PREVIEW,
    weight: int = 0,
) -> Series:
    """The sum of infinitely many series whose valuations grow.

    A plan counts it as an input, and calls `term` to find the inputs that the terms read.

    Inside an equation the terms may use the unknown, as in a sum of `y.inflate(k) / k`. Then the
    first 8 terms must show all unknowns and inputs, and no later one may read further into them.

    A request checks the declared valuation of each term that it uses, and of up to `look_ahead`
    more. For later terms it is your promise: one that breaks it makes the coefficients wrong.

    Args:
        term: Given k, it returns the k-th term, as a series, a truncation or a number.
        start: The first k.
        valuation: Given k, it returns a lower bound for the valuation of that term, by default k.
            The bounds must never fall, and must grow without limit.
        field: The field of the coefficients.
        name: The name of this input in plans, tables and errors. By default it is numbered.
        look_ahead: The most terms that are checked past those that a request uses.
        weight: The power of dq that the sum multiplies. A term that has a dq must have this one.

    Raises:
        DomainError: The bounds do not grow, or a term has a valuation below its bound. That may
            show only when coefficients are asked for.

    >>> from lazyseries import infinite_sum, q
    >>> infinite_sum(lambda k: q**k / (1 - q**k), 1)[:7]
    [0, 1, 2, 2, 3, 2, 4]
    """
    terms = _Terms(False, term, start, valuation, field, look_ahead, as_bound(weight))
    return terms.series(name, terms.first, None)


def infinite_product(
    factor: Callable[[int], Series | Truncated | Number],
    start: int = 1,
    *,
    valuation: Callable[[int], int] = int,
    field: ExactField = QQ,
    name: str | None = None,
    look_ahead: int = _PREVIEW,
) -> Series:
    """The product of infinitely many series that tend to 1.

    The declared valuations are checked, and relied on, and plans are made, as for `infinite_sum`.

    Args:
        factor: Given k, it returns the k-th factor, as a series, a truncation or a number.
        start: The first k.
        valuation: Given k, it returns a lower bound for the valuation of `factor(k) - 1`, by
            default k. The bounds must never fall, and must grow without limit.
        field: The field of the coefficients.
        name: The name of this input in plans, tables and errors. By default it is numbered.
        look_ahead: The most factors that are checked past those that a request uses.

    Raises:
        DomainError: The bounds are negative or do not grow, or a factor breaks its bound. That
            may show only when coefficients are asked for.

    >>> from lazyseries import O, infinite_product, q
    >>> q * infinite_product(lambda k: 1 - q**k) ** 24 + O(q**4)
    q - 24*q^2 + 252*q^3 + O(q^4)
    """
    terms = _Terms(True, factor, start, valuation, field, look_ahead)
    if terms.first < 0:
        raise DomainError("the factors of an infinite product can have no pole")
    return terms.series(name, 0, 0 if terms.first else None)


class _Terms:
    """The terms of a sum, or the factors less 1 of a product, with their declared valuations."""

    weight: Bound = 0  # also of one that was pickled without it

    def __init__(
        self,
        is_product: bool,
        term: Callable[[int], Any],
        start: int,
        valuation: Callable[[int], int],
        field: ExactField,
        look_ahead: int,
        weight: Bound = 0,
    ) -> None:
        self.weight = weight
        self.is_product, self.term, self.valuation, self.field = is_product, term, valuation, field
        self.start, self.look_ahead = as_int(start), as_int(look_ahead)
        if self.look_ahead < 0:
            raise DomainError("`look_ahead` is a number of terms, and cannot be negative")
        # A bound that falls at first would otherwise hide every term.
        lows = [as_int(valuation(self.start + k)) for k in range(_PREVIEW)]
        if lows != sorted(lows):
            raise DomainError(
                "the declared valuations must grow, and never fall: split the range of k"
            )
        self.first = lows[0]
        self._looking: set[int] = set()  # the threads that are looking ahead

    def series(self, name: str | None, low: int, high: int | None) -> Series:
        if is_tracing.get() and (node := self._of_unknowns(name, low)):
            return Series(node).within(low, high)
        # From one term early, so that even a request for no term checks the range it relies on.
        name, start = label(name), low - 1
        read, parts = partial(self._read, start), partial(self._parts, name)
        source = Assembled(name, read, Range(start), parts)
        return Series(Node(source, (), self.field, self.weight, name)).within(low, high)

    def _of_unknowns(self, name: str | None, low: int) -> Node | None:
        """The sum as a part of the equation that is being built, if its first terms are."""
        before, sample = q.shift(0).node.serial, []
        with suppress(Exception), without_data(name or "an infinite sum"):  # a request will tell
            for k, valuation in islice(self.declared(self.start), _SAMPLED):
                sample.append((self.graph(k), valuation))
        if not any(node.unknowns for node, _ in sample):
            return None
        operation = OfUnknowns(self, sample, before, low)
        field = reduce(ExactField.join, (node.field for node, _ in sample), self.field)
        return Node(operation, operation.captured, field, self.weight, name)

    def _read(self, start: int, order: int) -> Members:
        return [received(self._up_to(order) if order > start else [], self.field, start, order)]

    def _parts(self, name: str, order: Bound, rules: Rules) -> list[Demand]:
        """What a request asks of the terms that have inputs. A formula allows only a sample."""
        is_whole = isinstance(order, int)
        asked = list(
            islice(
                self._asked(order if isinstance(order, int) else self.first + _PREVIEW), _FOLLOWED
            )
        )
        demands = []
        for k, terms, is_used in asked:
            series = self._planned(name, k, is_used)
            if series is not None and (is_used or not at_most(terms, series.range.low)):
                step = f"{self._name(k)} of {name}" + ("" if is_used else ", to look ahead")
                demands.append(Demand(series.node, terms, rules, step, may_stop_early=not is_used))
        demands = list(filter(reads_an_input, demands))
        if demands and not (is_whole and len(asked) < _FOLLOWED):
            raise UnboundedDemand(
                f"the terms of {name} have inputs of their own, which are followed only to an "
                f"order that is an integer, and through fewer than {_FOLLOWED} terms"
            )
        return demands

    def _asked(self, order: int) -> Iterator[tuple[int, int, bool]]:
        """Each k that a request reads, with the order, and whether the term is used."""
        for k, low in self.declared(self.start):
            if low >= order:
                break
            yield k, order, True
        yield from ((j, terms, False) for j, _, terms in self.ahead(k, order))

    def _planned(self, name: str, k: int, is_used: bool) -> Series | None:
        """A term as a graph, or None if it brings its own data or is not there to be read."""
        try:
            with without_data(name):
                given = self.term(k)
            return self._series(k, given) if isinstance(given, Series) else None
        except UnboundedDemand:
            raise
        except Exception as error:
            if not is_used:
                return None
            raise UnboundedDemand(f"a plan cannot follow {name} at k = {k}: {error}") from error

    def _up_to(self, order: int) -> Truncated:
        total = Truncated(Poly.constant(self.field, int(self.is_product)), 0, order)
        for k, low in self.declared(self.start):
            if low >= order:
                break
            value = self._series(k, self.term(k)).truncate(order)
            if value.weight not in (0, self.weight):
                raise IncompatibleSeries(
                    f"term {k} multiplies dq^{value.weight}: give that as `weight`"
                )
            value = value._weighing(0)
            self.check(k, low, value)
            total = total.plus(total.times(value, order) if self.is_product else value, order)
        if (thread := get_ident()) not in self._looking:  # a term may read the series itself
            self._looking.add(thread)
            try:
                self._check_unused(k, order)
            finally:
                self._looking.remove(thread)
        return total

    def _check_unused(self, first: int, order: int) -> None:
        for k, low, terms in self.ahead(first, order):
            if (value := self._unused(k, terms)) is not None:
                self.check(k, low, value)

    def ahead(self, first: int, order: int) -> Iterator[tuple[int, int, int]]:
        """The k past a request, each with its declared valuation and the order of its check.

        It stops at a horizon, as the terms of a lacunary series soon grow too large.
        """
        horizon = order + self.look_ahead
        for k, low in islice(self.declared(first), self.look_ahead):
            yield k, low, min(low, horizon)
            if low >= horizon:
                break

    def _unused(self, k: int, order: int) -> Truncated | None:
        try:
            series = self._series(k, self.term(k))
            return None if at_most(order, series.range.low) else series.truncate(order)
        except Exception:  # a term that is not needed may not exist, as when its data have ended
            return None

    def declared(self, first: int) -> Iterator[tuple[int, int]]:
        last, since = as_int(self.valuation(first)), first
        for k in count(first):
            low = as_int(self.valuation(k))
            last, since = (low, k) if low > last else (last, since)
            if low < last or k - since > _PATIENCE:
                raise DomainError(f"the declared valuations must grow, and at k = {k} they do not")
            yield k, low

    def graph(self, k: int) -> Node:
        with tracing():
            given = self.term(k)
        # A name on the unknown itself would make a new leaf.
        return self._series(k, given.shift(0) if isinstance(given, Series) else given).node

    def _series(self, k: int, given: Any) -> Series:
        if (known := as_truncated(given)) is not None:
            given = from_data(known, name=f"factor {k}" if self.is_product else f"term {k}")
        series = (given if isinstance(given, Series) else q**0 * given) - int(self.is_product)
        if self.field.characteristic:  # the valuation that counts is the one modulo p
            series = series.over(self.field.join(series.field))
        return series.named(self._name(k))

    def _name(self, k: int) -> str:
        return f"factor {k} less 1" if self.is_product else f"term {k}"

    def check(self, k: int, low: int, value: Truncated) -> None:
        if value and value.start < low:
            raise DomainError(
                f"{self._name(k)} has valuation {value.start}, below the declared {low}: "
                "give a `valuation` that holds for every k"
            )
