"""For one input: the fewest terms that prove the answer, and where the rules lose terms."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from attrs import field, frozen

import lazyseries
from lazyseries import MeasuringSolver
from lazyseries.printing import render

from .. import verification
from ..curves.shortcuts import reconstruct
from ..errors import InputError, NotACurve, TooFewTerms
from ..goals.model.run_method import Outcome, run_stored
from ..planning.choices import Ranges, assumptions_of, choose_method
from ..planning.planner import plan_for
from ..results.result import Result
from ..values.arguments import (
    MethodName,
    RulesName,
)
from ..values.expansions import Expansions, ground_of
from .yardsticks import Yardsticks, yardsticks


class Observation(NamedTuple):
    """One object: what is declared or derived, and what the data show. Errors are O(q^...)."""

    name: str
    declared_valuation: str
    actual_valuation: str
    bound_on_error: str
    actual_error: str


@frozen
class Study:
    """The terms that a method needs for one input, beside its bound. `study` makes it.

    Attributes:
        method: "sharp" or "paper".
        rules: "table" or "tight".
        planned: The bound for a curve of this `kind` and `genus`, at a point of this degree. It
            can be far below that of `plan(genus)`, which knows neither the kind nor the point.
        least: A number of terms that gave a verified answer, while one fewer failed. For this each
            system is solved as soon as the real valuations allow, whatever the rules say. The
            sharp method also tries the way for a general curve, as `reconstruct` does.
        objects: A record of texts for each object that the method computes, with its `name`,
            `declared_valuation`, `actual_valuation`, `bound_on_error` and `actual_error`. The last
            two are exponents of q. There are none if the terms suffice only for a general curve.
        assumptions: A sentence for each range that was assumed, and is not proved.
        differential: The terms that the differential rules prove enough for the same steps on this
            input. Like `planned`, it takes each linear system to its full order. It is None if
            there are no `objects`.
        genus: The genus.
        point_degree: The degree of the point.
        kind: "hyperelliptic" or "nonhyperelliptic".

    >>> import recon
    >>> first = recon.study(recon.example("X0-23")).objects[0]
    >>> first.name, first.declared_valuation, first.actual_valuation
    ('omega_j', '[0, 2]', '[0, 0]')
    """

    method: str
    rules: str
    planned: int
    least: int
    objects: tuple[Observation, ...]
    assumptions: tuple[str, ...]
    differential: int | None = None
    genus: int = field(default=2, kw_only=True)
    point_degree: int = field(default=1, kw_only=True)
    kind: str = field(default="hyperelliptic", kw_only=True)

    @property
    def paper_bound(self) -> int:
        """The paper's plan for any curve of this genus, at a point of this degree."""
        return self._yardsticks.paper_bound

    @property
    def worst_case(self) -> int:
        """The sharp method's plan for any curve of this genus, at a point of this degree."""
        return self._yardsticks.worst_case

    @property
    def general_bound(self) -> int:
        """Its plan for a general curve of this genus, at a general point of this degree."""
        return self._yardsticks.general_bound

    @property
    def parameter_count(self) -> int:
        """The fewest terms with as many numbers as a general curve and its point have moduli.

        The basis and the uniformizer are counted out. No method is promised to reach it.
        """
        return self._yardsticks.parameter_count

    @property
    def _yardsticks(self) -> Yardsticks:
        return yardsticks(self.genus, self.point_degree)

    def to_json(self) -> str:
        """The attributes as a JSON object.

        >>> import json, recon
        >>> json.loads(recon.study(recon.example("X0-23")).to_json())["least"]
        8
        """
        keys: tuple[str, ...] = (
            "method",
            "rules",
            "planned",
            "differential",
            "least",
            "assumptions",
        )
        keys += ("genus", "point_degree", "kind", *Yardsticks._fields)
        document: dict[str, Any] = {key: getattr(self, key) for key in keys}
        return json.dumps(document | {"objects": [o._asdict() for o in self.objects]}, indent=2)

    def __str__(self) -> str:
        header = [name.replace("_", " ") for name in Observation._fields]
        lines = [
            f"Method {self.method}, rules {self.rules}: {self.planned} terms planned, "
            f"{self.least} prove this curve.",
            self._scope(),
            f"In this genus and degree: the paper's bound {self.paper_bound}, "
            f"the worst case {self.worst_case}, a general curve {self.general_bound}, "
            f"the count of parameters {self.parameter_count}.",
        ]
        if self.differential is not None:
            lines += [
                f"The differential rules plan {self.differential} for its steps on these forms."
            ]
        lines += [f"ASSUMED, not proved: {assumption}." for assumption in self.assumptions]
        if self.objects:
            lines += ["", render(header, self.objects, "text")]
        return "\n".join(lines)

    def _scope(self) -> str:
        """What the plan takes from the input, and what `plan` says without that."""
        chosen = choose_method(self.method, self.rules, None)
        return (
            f"That plan knows that the curve is {self.kind}, and that the point has degree "
            f"{self.point_degree}. For any curve of genus {self.genus} at any point it is "
            f"{plan_for(chosen, self.genus, 1, 'any').terms}."
        )


def study(
    expansions: Expansions,
    method: MethodName = "sharp",
    *,
    rules: RulesName | None = None,
    assume: Ranges | None = None,
) -> Study:
    """The fewest terms from which a method proves one curve, and where its bounds lose terms.

    Each system is solved as soon as the real valuations allow. `reconstruct` does that too with
    the sharp method, but with the paper's it always asks for the whole bound.

    Args:
        expansions: The input. For a `Source`, give `source.expansions(terms)`.
        method: "sharp", which needs the fewest terms, or "paper", the published algorithm.
        rules: How errors are tracked, "table" or "tight". By default it is "table" for the paper's
            method, and "tight" for the sharp one.
        assume: Ranges of valuations to use in place of the proved ones, as in `plan`.

    Raises:
        InputError: If the genus is 0 or 1.
        TooFewTerms: If the input is too short for the method.
        NotACurve: If the forms are those of no curve.

    >>> import recon
    >>> found = study(recon.example("X0-23"), "paper")
    >>> found.planned, found.least
    (86, 44)
    """
    chosen = choose_method(method, rules, assume)
    if expansions.genus < 2:
        raise InputError("a study is for genus 2 and up")
    known = reconstruct(expansions, simplify=False)  # bad input fails here, with its diagnosis
    kind = "hyperelliptic" if known.hyperelliptic else "nonhyperelliptic"
    m = known.point_degree or 1
    planned = plan_for(chosen, known.genus, m, kind).terms or 0

    @cache
    def attempt(terms: int) -> tuple[Outcome, MeasuringSolver]:
        solver = MeasuringSolver(ground_of(expansions), chosen.rules, terms)
        return run_stored(chosen, expansions.truncate(terms), solver), solver

    def rebuild(terms: int) -> Result:
        return reconstruct(expansions.truncate(terms), simplify=False, rules=rules, assume=assume)

    least = terms = min(expansions.terms, planned)
    objects: tuple[Observation, ...] = ()
    differential = None
    if chosen.name == "paper" or _works(attempt, terms):
        least = _least(attempt, terms - min(attempt(terms)[1].slack), terms)
        outcome, solver = attempt(least)
        verification.check(expansions, outcome.curve, least)
        objects, differential = _observe(outcome, solver), _by_differential_rules(*attempt(terms))
    else:
        rebuild(terms)  # only the method for a general curve can do with these
    marks = yardsticks(known.genus, m)
    if chosen.name == "sharp" and _works(rebuild, least - 1):
        least = _least(rebuild, min(marks.general_bound, least - 1), least - 1)
    return Study(
        chosen.name,
        chosen.rules,
        planned,
        least,
        objects,
        assumptions_of(chosen),
        differential,
        genus=known.genus,
        point_degree=m,
        kind=kind,
    )


def _by_differential_rules(outcome: Outcome, solver: MeasuringSolver) -> int:
    assert outcome.run.branch
    # A pilot run of a step that this curve skips, such as the search for a surface, would fail.
    demands = [
        d for d in lazyseries.Plan(outcome.run.branch.curve).demands if d.step in solver.steps
    ]
    plan = lazyseries.Plan(*(demand._replace(rules="differential") for demand in demands))
    return lazyseries.concrete(plan.terms)


def _works(attempt: Callable[[int], object], terms: int) -> bool:
    try:
        attempt(terms)
    except (TooFewTerms, NotACurve):  # a divisor that looks like 0 is one way to fall short
        return False
    return True


def _least(attempt: Callable[[int], object], guess: int, enough: int) -> int:
    """Walk from the guess to a number of terms that works while one fewer does not."""
    works = cache(partial(_works, attempt))
    while guess < enough and not works(guess):
        guess += 1
    while works(guess - 1):
        guess -= 1
    return guess


def _observe(outcome: Outcome, solver: MeasuringSolver) -> tuple[Observation, ...]:
    assert outcome.run.branch
    return tuple(
        Observation(
            name,
            str(declared),
            f"[{min(seen)}, {max(seen)}]" if seen else "none seen",
            str(predicted),
            str(actual),
        )
        for name, declared, seen, predicted, actual in solver.measurements(
            lazyseries.Plan(outcome.run.branch.curve)
        )
    )
