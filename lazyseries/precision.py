"""What is known of a series without data: its range of valuations, and how errors reach it.

Absolute precision n means "known up to + O(q^n)". Relative precision n means "known up to a
factor 1 + O(q^n)". An operation states its rule once, as links. The forward pass takes the
least of the links, and the backward pass solves each for the operand, so the two agree.
"""

from __future__ import annotations

from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from .bounds import INFINITY, Bound, Infinite
from .errors import DomainError

Rules: TypeAlias = Literal["table", "tight", "differential"]
ABSOLUTE, RELATIVE = 0, 1


def check_rules(rules: str) -> Rules:
    if rules == "table":
        return "table"
    if rules == "tight":
        return "tight"
    if rules == "differential":
        return "differential"
    raise DomainError(f"the rules are 'table', 'tight' or 'differential', not {rules!r}")


def static(rules: Rules) -> Rules:
    """The rules themselves, or those that stand in for them where no pilot run can be made."""
    return "tight" if rules == "differential" else rules


class Range(NamedTuple):
    """The valuation lies between low and high. Only an infinite high admits the zero series."""

    low: Bound
    high: Bound = INFINITY

    @property
    def bounded(self) -> bool:
        return not isinstance(self.high, Infinite)

    def shifted(self, k: Bound) -> Range:
        return Range(self.low + k, self.high + k)

    def scaled(self, k: Bound) -> Range:
        return Range(self.low * k, self.high * k)

    def __str__(self) -> str:
        return f"[{self.low}, {self.high}]"


class Link(NamedTuple):
    """The result's precision is at most (scale * this operand's precision + offset) // divisor."""

    operand: int
    kind: int
    offset: Bound = 0
    scale: int = 1
    least: Bound | None = None  # the link holds only once the operand has this precision
    divisor: int = 1


class Rule(NamedTuple):
    """The links for each precision. One that is None follows from the other and the range."""

    absolute: tuple[Link, ...] | None
    relative: tuple[Link, ...] | None = None


@cache
def links(kind: int, operands: int) -> tuple[Link, ...]:
    """The worst precision of this kind among the operands."""
    return tuple(Link(i, kind) for i in range(operands))


class Precision(NamedTuple):
    """The forward pass's record of one series."""

    valuation: Range
    absolute: Bound
    relative: Bound
