"""The budget of the search for a wrong coefficient."""

from __future__ import annotations

_WORK = 2_500_000_000  # in products modulo a prime: a few seconds
ENTRY = 600  # what it costs to move one number through Python


class Spent(Exception):
    """The search has used up its work."""


class Effort:
    def __init__(self) -> None:
        self._left = _WORK

    def require(self, work: int) -> None:
        """Give up before something is begun that could not be finished."""
        if work > self._left:
            raise Spent

    def spend(self, work: int) -> None:
        self.require(work)
        self._left -= work

    def wind_down(self) -> None:
        """Keep only a little, as a second change that fits is rare."""
        self._left = min(self._left, _WORK // 4)
