"""The plan for telling forms apart, which readers and diagnoses need before any method runs."""

from __future__ import annotations

from functools import lru_cache

from lazyseries import QQ, Embedding, Plan, Solver, Step, concrete, family_from_terms

from ...methods.setting import Setting


@lru_cache(maxsize=256)
def terms_for_independence(genus: int, degree: int | None = None) -> int:
    """The terms in which a basis shows its rank. With a `degree` it is one of sections."""
    no_data = family_from_terms(lambda _: [], name="omega_j", weight=1)
    s = Setting(no_data, genus, 1, Solver(Embedding.rational(QQ)), {}, degree)
    step = Step("Tell the forms apart", s.forms.range.high, "a combination has no more zeros")
    (need,) = Plan(s.solver.relations(s.forms, step)).requirements
    return concrete(need.terms)
