"""How many terms are needed, read off the methods' graphs."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from attrs import field, frozen

import lazyseries
from lazyseries import (
    Bound,
    Requirement,
    at_most,
    concrete,
    maximum,
    substitute,
    symbol,
)

from ..errors import InputError, worded
from ..methods.pipeline import SHARP, Method
from ..methods.setting import FORMS, Setting
from ..models import Shape
from ..records import Record
from ..values.expansions import Expansions
from .choices import assumptions_of, branches, choose_method
from .legend import legend
from .requests import Outline, Request, requirements, shapes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..reading.decoding import Path


class PlanStep(NamedTuple):
    """One linear system: the most terms it needs, in which branch, and through which objects."""

    name: str
    terms: int | None
    formula: str
    branch: str
    because: str
    binding: bool
    path: tuple[str, ...]


@frozen
class Plan:
    """A number of terms that suffices, with the steps that need them. `plan` makes it.

    Attributes:
        terms: That number, or None if it depends on a genus or a degree that was not given.
        formula: The same as text, which may be a formula in the genus g or the degree d.
        steps: A record for each linear system, with its `name`, `terms` and `formula`; the `branch`
            of the method in which it needs most, and the reason as `because`; whether it is
            `binding`; and the `path` of objects from it back to the forms.
        genus: The genus, or None.
        point_degree: The lower bound for the degree of the point.
        kind: "any", "hyperelliptic" or "nonhyperelliptic".
        method: "sharp" or "paper".
        rules: "table" or "tight".
        assumptions: A sentence for each range that was assumed, and is not proved.
        degree: In genus 0 and 1, the degree of the line bundle, or None.

    >>> import recon
    >>> found = recon.plan(genus=3)
    >>> found.terms, found.binding.name
    (17, 'Solve for H')
    """

    terms: int | None
    formula: str
    steps: tuple[PlanStep, ...]
    genus: int | None
    point_degree: int
    kind: str
    method: str
    rules: str
    assumptions: tuple[str, ...]
    degree: int | None = None
    _maps: tuple[str, ...] = ()  # what the terms are for beside the model, in words
    _chosen: Method = field(default=SHARP, eq=False, repr=False)

    @property
    def binding(self) -> PlanStep:
        """A step that needs all the terms."""
        return next(step for step in self.steps if step.binding)

    def to_json(self) -> str:
        """The attributes as a JSON object.

        >>> import json, recon
        >>> json.loads(recon.plan(genus=3).to_json())["terms"]
        17
        """
        keys = (
            "terms",
            "formula",
            "genus",
            "degree",
            "point_degree",
            "kind",
            "method",
            "rules",
            "assumptions",
        )
        document = {key: getattr(self, key) for key in keys}
        return json.dumps(document | {"steps": [s._asdict() for s in self.steps]}, indent=2)

    def draw(self, path: Path | None = None) -> Figure:
        """A picture of the method's graph in its costliest branch, with the binding path marked.

        Args:
            path: A file to save it to. Its suffix chooses the format.

        Raises:
            InputError: If the plan has no genus, matplotlib is missing, or the file cannot be
                written.

        >>> import recon
        >>> recon.plan(genus=2).draw()
        <Figure size ...>
        """
        if self.terms is None:
            raise InputError("a picture needs a genus, and in genus 0 or 1 a degree")
        every = branches(self._chosen, self.genus, self.point_degree, self.kind, self.degree)
        graphs = (lazyseries.Plan(branch.curve) for _, branch in every)
        worst = max(graphs, key=lambda graph: lazyseries.concrete(graph.terms))
        try:
            return lazyseries.draw(worst, path)
        except (lazyseries.SeriesError, OSError, ValueError) as error:
            raise InputError(str(error)) from None

    def __str__(self) -> str:
        return worded(_plan_text(self))


def terms_needed(genus: int, m: int = 1) -> int:
    """The sharp method's plan for any curve of this genus, at a point of degree m or more."""
    return plan_for(SHARP, genus, m, "any").terms or 0


@lru_cache(maxsize=256)
def plan_for(
    method: Method,
    genus: int | None,
    m: int,
    kind: str,
    requests: tuple[Request, ...] = (),
    degree: int | None = None,
) -> Plan:
    """The plan for the model and some requests on it. In genus 0 and 1 it takes the `degree`."""
    is_number = genus is not None and (genus > 1 or degree is not None)
    needs = _model_needs(method, genus, m, kind, degree)
    needs = needs + _needs_on_models(requests, shapes(genus, kind, degree), m, kind)
    total = _worst(needs)
    steps = []
    for name in sorted(dict.fromkeys(need.requirement.step for need in needs), key=_step_order):
        own = [need for need in needs if need.requirement.step == name]
        terms = _worst(own)
        general = [need for need in own if need.only_for is None] or own
        worst = next((n for n in general if at_most(terms, n.terms)), general[0])
        others = _worst([need for need in needs if need.requirement.step != name])
        steps.append(
            PlanStep(
                name,
                terms if is_number and isinstance(terms, int) else None,
                str(terms),
                worst.branch,
                worst.requirement.demand.because,
                terms == total or others != total,
                tuple(worst.requirement.explain()),
            )
        )
    count = total if is_number and isinstance(total, int) else None
    return Plan(
        count,
        str(total),
        tuple(steps),
        genus,
        m,
        kind,
        method.name,
        method.rules,
        assumptions_of(method),
        degree,
        maps=tuple(dict.fromkeys(request.about for request in requests)),
        chosen=method,
    )


def plan_of(method: Method, expansions: Expansions, m: int) -> Plan:
    """The plan for any curve with such an input, at a point of degree m or more."""
    degree = expansions.degree if expansions.genus < 2 else None
    return plan_for(method, expansions.genus, m, "any", (), degree)


def _only_for(s: Setting, genus: int | None, degree: int | None) -> int | None:
    """In a formula: the one value of g, or of d, for which there is this branch."""
    if genus is None:
        return s.g if isinstance(s.g, int) else None
    return s.degree if degree is None and isinstance(s.degree, int) else None


@lru_cache(maxsize=256)
def _model_needs(
    method: Method, genus: int | None, m: int, kind: str, degree: int | None
) -> list[_Need]:
    d = symbol("d", at_least=(genus or 0) * 2 + 1)
    values = {"g": _any_genus(kind), "d": d, "k": (_any_genus(kind) - symbol("r", 6)) // m}
    return [
        _Need(substitute(r.terms, **values), _only_for(s, genus, degree), b.name, r)
        for s, b in branches(method, genus, m, kind, degree)
        for r in lazyseries.Plan(b.curve).requirements
        if r.source.symbol == FORMS
    ]


def _any_genus(kind: str) -> Bound:
    return symbol("g", at_least={"nonhyperelliptic": 3, "trigonal": 3, "general": 7}.get(kind, 2))


def _needs_on_models(
    requests: Sequence[Request], models: Sequence[tuple[Bound, Shape]], m: int, kind: str = "any"
) -> list[_Need]:
    return [
        _Need(substitute(r.terms, g=_any_genus(kind)), None, f"{shape.type} model", r)
        for request in requests
        for genus, shape in models
        for r in requirements(request, genus, m, shape)
    ]


def most_needed(
    requests: Sequence[Request], outline: Outline, model: Record | None
) -> tuple[int, str]:
    """The terms that some requests need and the step that binds, on this model or else on any."""
    models, m = shapes(outline.genus, "any", outline.degree), outline.point_degree
    if model is not None:
        models, m = [(model.genus, model.model.shape)], model.point_degree or m
    needs = _needs_on_models(requests, models, m)
    return max(((concrete(n.terms), n.requirement.step) for n in needs), default=(0, ""))


def _step_order(name: str) -> tuple[bool, str]:
    """The paper's numbered steps in their order, and the others as they arise."""
    return not name.startswith("Step"), name if name.startswith("Step") else ""


class _Need(NamedTuple):
    terms: Bound
    only_for: int | None  # in a formula: the one g or d that has this branch
    branch: str
    requirement: Requirement


def _worst(needs: Sequence[_Need]) -> Bound:
    general = maximum(0, *(need.terms for need in needs if need.only_for is None))
    exceptions = [
        need.terms
        for need in needs
        if need.only_for
        and not at_most(need.terms, substitute(general, g=need.only_for, d=need.only_for))
    ]
    return maximum(general, *exceptions)


def _plan_text(found: Plan) -> str:
    curves = {"any": "any curve"}.get(found.kind, f"a {found.kind} curve")
    genus = "genus g" if found.genus is None else f"genus {found.genus}"
    if found.genus in (0, 1):
        genus += f", from the sections of a line bundle of degree {found.degree or 'd'},"
    point = (
        f"a point of degree {found.point_degree} or more" if found.point_degree > 1 else "any point"
    )
    if found.kind == "general":
        point = "a general point" + (f" of degree {m}" if (m := found.point_degree) > 1 else "")
    *others, last = found._maps or [""]
    maps = f", including {', '.join(others)}{' and ' if others else ''}{last}" if last else ""
    lines = [f"{found.formula} terms suffice for {curves} of {genus} at {point}{maps}."]
    lines += [f"Method {found.method}, rules {found.rules}."]
    lines += [f"ASSUMED, not proved: {assumption}." for assumption in found.assumptions]
    table_start = len(lines)
    width = max(len(step.name) for step in found.steps)
    lines += [
        "",
        *(
            f"  {s.name:<{width}}  {s.formula}{'  <- binds' if s.binding else ''}"
            for s in found.steps
        ),
    ]
    step = found.binding
    lines += [
        "",
        f"{step.name} ({step.branch}): {step.because}. It needs",
        *(f"  {line}" for line in step.path),
    ]
    lines += ["", "Here:", *legend("\n".join([found.formula, *lines[table_start:]]), found.genus)]
    if found.method == "sharp" and found.genus not in (0, 1) and not found._maps:
        lines += ["", *_comparisons(found)]
    return "\n".join(lines)


def _comparisons(found: Plan) -> list[str]:
    def terms(m: int = found.point_degree, kind: str = found.kind, method: str = "sharp") -> str:
        return plan_for(choose_method(method, None, None), found.genus, m, kind).formula

    if found.kind != "general":
        lines = [f"The paper's method needs {terms(method='paper')}."]
    else:
        lines = [f"The terms show whether this bound applied. Any curve needs {terms(kind='any')}."]
    if found.point_degree == 1 and (found.genus or found.kind != "general"):
        lines += [f"With --point-degree {m}: {terms(m)}." for m in (2, 4)]
    if found.kind == "any" and found.genus != 2:
        lines += [
            f"With --kind {kind}: {terms(kind=kind)}."
            for kind in ("hyperelliptic", "nonhyperelliptic")
        ]
    if found.kind in ("any", "nonhyperelliptic"):  # the other kinds are special
        depth = "" if found.genus else ", where r is about sqrt(2g)"
        lines += [f"With --kind general: {terms(kind='general')}{depth}."]
    return lines
