"""The single changes that make forms a curve's. Candidates are guesses until they are verified."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from .... import verification
from ....errors import NotVerified, ReconError, Slip
from ....models import Presentation
from ....planning.planner import terms_needed
from ....values.expansions import Expansions, ground_of, has_pole
from .against_model import edits_for_model
from .differentials import shapes
from .edits import Edit, as_written, coefficient, edited
from .effort import ENTRY, Effort, Spent
from .rank_drop import edits_by_rank

CONFIRMING = 2  # terms that agree with a model found without them, and show that it is no chance
# A change along the forms' values at the point passes for a change of uniformizer, until the next
# term, or the one after at a branch point.
_DELAY = 2
_SPARE_COLUMNS = 2  # without them, every candidate has values at which the rank drops


class Beginning(NamedTuple):
    """A model that the first `used` terms give, and that the first `good` terms fit."""

    curve: Presentation[Any]
    used: int
    good: int

    @property
    def is_confirmed(self) -> bool:
        return self.good >= self.used + CONFIRMING


class Search(NamedTuple):
    slips: list[Slip]
    gave_up: bool


def find_slips(
    expansions: Expansions, beginning: Beginning | None, fits: Callable[[Expansions], bool | None]
) -> Search:
    """The changes after which `fits` holds. It must reconstruct and verify."""
    effort, verdicts = Effort(), dict[Edit, bool]()

    def any_fits(edits: Iterable[Edit]) -> bool:
        for edit in edits:
            if edit not in verdicts:
                effort.spend(10 * ENTRY * expansions.genus**3)
                verdicts[edit] = bool(fits(edited(expansions, edit)))
                if verdicts[edit]:
                    effort.wind_down()
        return any(verdicts.values())

    gave_up = False
    try:
        if has_pole(expansions):
            any_fits(_without_pole(expansions))
        else:
            _search(expansions, beginning, any_fits, effort)
    except Spent:
        gave_up = True
    return Search(sorted(as_written(expansions, e) for e, fit in verdicts.items() if fit), gave_up)


def _without_pole(expansions: Expansions) -> list[Edit]:
    edits = [Edit(i, -1, -coefficient(expansions, i, -1)) for i in range(expansions.genus)]
    edits = [edit for edit in edits if edit.amount]
    return edits if len(edits) == 1 else []


def _search(
    expansions: Expansions,
    beginning: Beginning | None,
    any_fits: Callable[[Iterable[Edit]], bool],
    effort: Effort,
) -> None:
    degree = min(expansions.point_degree or 1, ground_of(expansions).degree)
    planned = terms_needed(expansions.genus, degree)
    early = min(planned + CONFIRMING, expansions.terms)
    if beginning:
        late = range(max(beginning.good - _DELAY, 1), beginning.good + 1)
        near = expansions.truncate(late.stop + _DELAY)
        with suppress(NotVerified, ZeroDivisionError):  # a trial change left the model's chart
            edits = edits_for_model(near, beginning.curve, late, effort)
            any_fits(e for e in edits if _is_on(beginning.curve, edited(expansions, e)))
        if late.stop > early:
            _search_by_rank(near, late, any_fits, effort)
        early = min(early, late.stop)
    # Even if a late change fits: in sparse forms, an early slip can confirm a false model.
    _search_by_rank(expansions.truncate(2 * planned), range(early), any_fits, effort)


def _is_on(curve: Presentation[Any], expansions: Expansions) -> bool:
    """A quick test, as a whole run on false forms is slow."""
    try:
        verification.check(expansions, curve, 0, primes=1)
    except ReconError:
        return False
    return True


def _search_by_rank(
    expansions: Expansions,
    suspects: range,
    any_fits: Callable[[Iterable[Edit]], bool],
    effort: Effort,
) -> None:
    if not expansions.field.is_number_field:
        return
    columns = expansions.terms * ground_of(expansions).degree
    for shape in shapes(expansions.genus):
        if columns >= shape.rows + _SPARE_COLUMNS and any_fits(
            edits_by_rank(expansions, shape, suspects, effort)
        ):
            return
