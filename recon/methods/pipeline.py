"""The forks of a method. A plan takes every branch, and a run takes one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple, cast

from lazyseries import (
    QQ,
    Bound,
    Embedding,
    Family,
    Lazy,
    Matrix,
    Plan,
    Rules,
    Solver,
    concrete,
    family_from_terms,
    lazy,
    symbol,
)

from ..errors import InputError, excerpt
from ..models import Shape
from . import canonical, low_genus, paper, sharp
from .general.depths import general_depth
from .general.widening import general_curve, high_products, of_high_order
from .on_model.ratios import Sections
from .point import Point
from .setting import FORMS, Assumptions, Branch, Case, Setting

METHODS = ("sharp", "paper")
KINDS = ("any", "hyperelliptic", "nonhyperelliptic", "trigonal", "general")
_HIGH_GENUS = 10  # from which a first look at a few products pays
RULES: tuple[Rules, ...] = ("table", "tight")


class Method(NamedTuple):
    """A method with its rules, and the declared ranges that a what-if replaces."""

    name: str
    rules: Rules
    assumed: tuple[tuple[str, tuple[Bound, Bound]], ...] = ()

    @classmethod
    def choose(cls, name: str, rules: str | None, assume: Assumptions) -> Method:
        if name not in METHODS:
            raise InputError(f"the method is 'sharp' or 'paper', not {excerpt(name)}")
        if rules is None:
            rules = "table" if name == "paper" else "tight"
        if rules not in RULES:
            raise InputError(f"the rules are 'table' or 'tight', not {excerpt(rules)}")
        return cls(name, RULES[RULES.index(rules)], tuple(sorted(assume.items())))

    def setting(
        self, source: Family, g: Bound, m: int, solver: Solver, degree: Bound | None = None
    ) -> Setting:
        """The start of a graph. `degree` is that of the sections, and matters in genus 0 and 1."""
        return Setting(source, g, m, solver, dict(self.assumed), degree if g in (0, 1) else None)

    def hyperelliptic(self, s: Setting, case: Case, I2: Lazy[Matrix]) -> Branch:
        branch = (paper.hyperelliptic if self.name == "paper" else sharp.hyperelliptic)(s, case, I2)
        if s.g == 2:  # every such curve is hyperelliptic, and lies on no quadric
            return branch
        return branch._replace(curve=Lazy(branch.curve.get, [I2, branch.curve]))


SHARP = Method("sharp", "tight")


def _without_data(method: Method, g: Bound, m: int, degree: Bound | None = None) -> Setting:
    forms = family_from_terms(lambda _: [], name=FORMS, weight=1)
    return method.setting(forms, g, m, Solver(Embedding.rational(QQ), method.rules), degree)


@lru_cache(maxsize=256)
def hyperelliptic_terms(method: Method, genus: int, m: int, case: Case) -> int:
    """The terms that one hyperelliptic branch needs."""
    s = _without_data(method, genus, m)
    needs = Plan(method.hyperelliptic(s, case, canonical.products(s).relations).curve).requirements
    # Where the point shows that the curve is hyperelliptic, the quadrics are known by their rank.
    evident = case.e > 1 or m > case.image_degree
    return max(concrete(r.terms) for r in needs if not (evident and r.demand.may_stop_early))


def opening_terms(method: Method, genus: int, m: int) -> int:
    """Terms that every branch will ask for at a point of degree m, so that one call gets them."""
    least = hyperelliptic_terms(method, genus, m, Case(genus % 2 == 1, 1, m))
    if genus > 2:
        least = min(least, least_for_quadrics(genus, m))
    return max(least, 2)


def least_for_quadrics(genus: int, m: int) -> int:
    """The fewest terms at which the products can reach their rank. In genus 3 they are quartic."""
    return -(-canonical.sections(genus, 4 if genus == 3 else 2) // m)


def nonhyperelliptic(s: Setting, products: canonical.Products) -> Branch:
    if s.g == 3:
        return canonical.plane_quartic(s, products.relations)
    if s.g == 4:
        return canonical.quadric_and_cubic(s, products.relations)
    return canonical.quadrics_and_cubics(s, products)


def from_sections(s: Setting, is_even: bool) -> Branch:
    assert s.degree is not None
    if s.g == 1:
        return low_genus.genus_one(s, s.degree)
    return low_genus.genus_zero(s, s.degree, is_even)


def _every_degree(genus: int, degree: int | None) -> list[tuple[Bound, bool]]:
    """The degrees that take different branches, and whether each is even."""
    if degree is not None:
        return [(degree, degree % 2 == 0)]
    if genus == 1:
        return [(symbol("d", at_least=4), True), (3, False)]
    return [(symbol("d", at_least=2), True), (symbol("d", at_least=3), False), (1, False)]


def every_branch(
    method: Method, genus: int | None, m: int, kind: str, degree: int | None = None
) -> Iterator[tuple[Setting, Branch]]:
    """The branches that a curve of this kind can take, at a point of degree m or more."""
    if genus in (0, 1):
        for d, is_even in _every_degree(genus, degree):
            s = _without_data(method, genus, m, d)
            yield s, from_sections(s, is_even)
        return

    def genera(*, exactly: int = 0, least: int = 0, step: int = 1) -> Iterator[Setting]:
        fits = genus == exactly or (genus and 0 < least <= genus and (genus - least) % step == 0)
        if genus is None or fits:
            yield _without_data(method, genus or exactly or symbol("g", at_least=least), m)

    if kind == "general":
        yield _general_branch(method, genus, m)
        return
    if kind in ("any", "hyperelliptic"):
        # P has the degree of its image, or twice that and no ramification.
        points = [(1, -(-m // 2)), (2, m)] if method.name == "sharp" else [(1, m)]
        for e, image_degree in points:
            if method.name == "sharp":
                evens = [*genera(exactly=2), *genera(least=4, step=2)]
            else:
                evens = [*genera(least=2, step=2)]
            for odd, settings in ((False, evens), (True, genera(least=3, step=2))):
                for s in settings:
                    case = Case(odd, e, image_degree)
                    yield s, method.hyperelliptic(s, case, canonical.products(s).relations)
    if kind != "hyperelliptic":
        for s in (*genera(exactly=3), *genera(exactly=4), *genera(least=5)):
            s.is_trigonal = kind == "trigonal"
            yield s, nonhyperelliptic(s, canonical.products(s))
        if genus is None and kind != "trigonal":  # plane quintics
            (s,) = genera(exactly=6)
            yield s, nonhyperelliptic(s, canonical.products(s))


def _general_branch(method: Method, genus: int | None, m: int) -> tuple[Setting, Branch]:
    """The branch of a general curve at a general point. In a formula, r forms have the order k."""
    k = symbol("k", at_least=1)
    s = _without_data(method, genus or m * k + symbol("r", at_least=6), m)
    if genus == 2:
        return s, method.hyperelliptic(s, Case(False, 1, m), canonical.products(s).relations)
    if genus is None:
        top = of_high_order(s.forms, k)
        system = high_products(s, top, k, (canonical.sections(s.g, 2) + m - 1) // m)
    elif depth := general_depth(genus, m):
        return s, general_curve(s, depth)
    else:
        system = canonical.at_a_general_point(s, max(7 - genus, 2))
    return s, Branch("general curve", cast("Lazy[Any]", system))


def sections_without_data(g: Bound, m: int, shape: Shape) -> Sections:
    """The forms on a model of one type, for plans."""
    nothing: Lazy[Any] = lazy(lambda: None)
    return Sections(_without_data(SHARP, g, m, shape.degree), shape, nothing, nothing)


class Run:
    """The branch that the data choose. `branch` is None until the quadrics have decided."""

    def __init__(self, method: Method, s: Setting, point: Point) -> None:
        self.method, self.s, self.point = method, s, point
        self.branch: Branch | None = None

    def decide(self) -> Branch:
        s, point = self.s, self.point
        if s.degree is not None:
            self.branch = from_sections(s, concrete(s.degree) % 2 == 0)
            return self.branch
        # The canonical map of a nonhyperelliptic curve is an embedding.
        evident = s.genus == 2 or point.ramified or point.degree > point.image_degree
        products = canonical.products(s, known_hyperelliptic=evident)
        quick = not evident and s.genus >= _HIGH_GENUS and canonical.looks_hyperelliptic(s)
        if evident or quick or canonical.is_hyperelliptic(s, products):
            case = Case(s.genus % 2 == 1, 1 + point.ramified, point.image_degree)
            self.branch = self.method.hyperelliptic(s, case, products.relations)
        else:
            self.branch = nonhyperelliptic(s, products)
        return self.branch
