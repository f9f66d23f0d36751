"""Between exponents of q and those of t = q^(1/e), as numbers and in text."""

from __future__ import annotations

import re
from numbers import Rational
from typing import Any, TypeAlias

from flint import fmpq

from ..bounds import Bound, Formula, Infinite
from ..errors import DomainError
from ..printing import format_power, latex
from ..rings.interface import rational

Exponent: TypeAlias = int | Rational | fmpq


def as_exponent(value: Any) -> fmpq:
    if not isinstance(value, float | str):
        try:
            return rational(value)
        except (TypeError, ValueError):
            pass
    raise DomainError(f"an exponent is an int, a Fraction or an fmpq, and {value!r} is none")


def rounded_up(order: Exponent | Bound, e: int) -> Bound:
    """The least exponent of t that is at least this one of q."""
    if isinstance(order, Formula | Infinite):
        return -((-order * e) // 1)
    return int((as_exponent(order) * e).ceil())


def in_q(bound: Bound, e: int) -> Any:
    """An exponent of t as one of q. It is an int where it can be."""
    if isinstance(bound, Infinite):
        return bound
    if isinstance(bound, Formula):
        return bound / e
    return fmpq(bound, e) if bound % e else bound // e


def text_in_q(text: str, e: int) -> str:
    """The text of a series in t, which is printed with the letter q, with its true exponents."""

    def power(match: re.Match[str]) -> str:
        k = in_q(int(match[1] or 1), e)
        return f"q^({k})" if isinstance(k, fmpq) else format_power("q", k) or "q^0"

    return re.sub(r"\bq\b(?:\^(-?\d+))?", power, text)


def as_latex(text: str) -> str:
    return "$" + re.sub(r"\^\(([^()]*)\)", r"^{\1}", latex(text)) + "$"
