"""What the expressions of one input share: its parameters, and the work that it may cause."""

from __future__ import annotations

from collections.abc import Sequence

from ... import limits
from .sums import Terms

_BITS_PER_CHARACTER = 2000


class Guess(str):
    """A note on something that the input leaves open. A result lists it under `assumptions`."""


class Budget:
    """The bit operations that one input may still cost."""

    def __init__(self) -> None:
        self._left = 2 * limits.NUMBER_BITS

    def allow(self, characters: int) -> None:
        """Add the work that so much text may cause."""
        self._left += _BITS_PER_CHARACTER * characters

    def charge(self, bits: int) -> bool:
        """Take off the cost, and say whether the budget covered it."""
        self._left -= bits
        return self._left >= 0


class Context:
    """The parameters of one input, as its text names them, and its budget.

    With parameters a text may divide by a sum. That gets a name, and is kept in `divisors`.
    """

    def __init__(self, parameters: Sequence[str] = ()) -> None:
        self.parameters = tuple(parameters)
        self.divisors: dict[str, Terms] = {}
        self.budget = Budget()
