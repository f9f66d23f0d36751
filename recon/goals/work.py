"""Goals, and the work on them for one curve: each is planned, found once, and kept."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from attrs import evolve, fields

from lazyseries import Lazy

from ..errors import TooFewTerms
from ..planning.planner import Plan, most_needed, plan_for
from ..planning.requests import Request
from ..records import Record
from ..supply import OutOfTerms
from ..writing.progress import stage
from .model.check import check_model
from .subjects import Subject

S = TypeVar("S", bound=Subject)
_SENTENCES = ("notes", "assumptions")  # goals add to these, and replace all other entries


def _nothing(subject: Subject) -> tuple[()]:
    return ()


class Goal(NamedTuple, Generic[S]):
    """One thing that can be asked of a curve, beside its model.

    `find` is given a record with the model and the goals that it `uses`, and with no others. It
    returns that record with its own verified entries. `requests` gives all its steps that read
    terms, and raises InputError if the goal does not apply.
    """

    find: Callable[[S, Record], Record]
    requests: Callable[[S], Sequence[Request]] = _nothing
    uses: Callable[[S], Sequence[Goal[S]]] = _nothing


class ModelGoal(NamedTuple, Generic[S]):
    """The model, on which every goal stands. `requests` are its steps beyond the method's."""

    find: Callable[[S], Record]
    requests: Callable[[S], Sequence[Request]] = _nothing


class Work(Generic[S]):
    """The answers so far. An error or an interrupt leaves each either whole or not begun."""

    def __init__(self, subject: S, model: ModelGoal[S]) -> None:
        self.subject, self._model_goal = subject, model
        self.known_model: Record | None = None
        self._answers: dict[Goal[S], Lazy[dict[str, Any]]] = {}
        self.answered: set[Goal[S]] = set()
        self._planned = 0
        self._checked: tuple[int, str | None] = 0, None  # on how many terms, and how

    def requests(self, goals: Iterable[Goal[S]]) -> list[Request]:
        """The steps of the model, of these goals, and of those that they use."""
        others = (r for goal in self._with_uses(goals) for r in goal.requests(self.subject))
        return [*self._model_goal.requests(self.subject), *others]

    def plan(self, requests: Iterable[Request]) -> Plan:
        genus, m, degree = self.subject.outline
        method = self.subject.choices.method
        return plan_for(method, genus, m, "any", tuple(dict.fromkeys(requests)), degree)

    def ask(self, *goals: Goal[S]) -> Record:
        """A record with the model and these goals."""
        every = self._with_uses(goals)
        if self.known_model is None or not self.answered.issuperset(every):
            with self.reading(self.requests(goals)):
                self.model()
                for goal in every:
                    self._changes(goal)
            # A source may show only now that it carries functions.
            self.count_planned(self.plan(self.requests(goals)).terms or 0)
            self.answered.update(every)
        return self.record(every)

    @contextmanager
    def reading(self, requests: Sequence[Request]) -> Iterator[None]:
        """Steps that read terms. If those run out, the error has a number that suffices for all."""
        try:
            yield
        except TooFewTerms as short:
            if self.known_model is None or isinstance(short, OutOfTerms):
                raise self._for_all(short, requests) from short.__cause__
            raise
        self.count_planned(self.plan(requests).terms or 0)
        self._check_new_terms()

    def count_planned(self, terms: int) -> None:
        self._planned = max(self._planned, terms)

    def model(self) -> Record:
        if self.known_model is None:
            found = self._model_goal.find(self.subject)
            self._checked = found.terms_checked or 0, found.check
            self.known_model = found
        return self.known_model

    def record(self, goals: Iterable[Goal[S]]) -> Record:
        """The model, with the entries of some goals in the order in which they are given."""
        record = self.model()
        for goal in goals:
            changes = self._changes(goal)
            added = {name: getattr(record, name) + changes[name] for name in _SENTENCES}
            record = evolve(record, **changes | added)
        return record

    def with_counts(self, record: Record) -> Record:
        """The record with the terms of all work so far, on which its model has been checked."""
        self._check_new_terms()
        supply, (checked, kind) = self.subject.supply, self._checked
        return evolve(
            record,
            terms_planned=self._planned,
            terms_used=max(supply.used, record.terms_used or 0),
            terms_supplied=supply.computed,
            terms_checked=checked,
            check=kind,
        )

    def _with_uses(self, goals: Iterable[Goal[S]]) -> list[Goal[S]]:
        """Each goal once, after those that it uses."""
        every = (g for goal in goals for g in (*self._with_uses(goal.uses(self.subject)), goal))
        return list(dict.fromkeys(every))

    def _changes(self, goal: Goal[S]) -> dict[str, Any]:
        return self._answers.setdefault(goal, Lazy(partial(self._find, goal))).get()

    def _find(self, goal: Goal[S]) -> dict[str, Any]:
        before = self.record(self._with_uses(goal.uses(self.subject)))
        after = goal.find(self.subject, before)
        pairs = {f.name: (getattr(before, f.name), getattr(after, f.name)) for f in fields(Record)}
        changes = {name: new for name, (old, new) in pairs.items() if new is not old}
        return changes | {name: pairs[name][1][len(pairs[name][0]) :] for name in _SENTENCES}

    def _check_new_terms(self) -> None:
        known = self.subject.first_terms()
        if known.terms > self._checked[0]:
            with stage("verifying"):
                checked = check_model(known, self.model().curve, None, self.subject.choices.proof)
            self._checked = known.terms, checked.kind

    def _for_all(self, short: TooFewTerms, requests: Sequence[Request]) -> TooFewTerms:
        needed, step = short.needed, short.step
        if requests:
            most, binding = most_needed(requests, self.subject.outline, self.known_model)
            if most > needed or not step:
                needed, step = max(most, needed), binding
        error = TooFewTerms(short.given, needed, step)
        error.hint = short.hint
        if needed == short.needed:  # no goal needs more than the model is sure to
            error.worth_trying, error.is_special = short.worth_trying, short.is_special
        return error
