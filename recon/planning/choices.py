"""What a user chooses for a plan or a run: the curves, the method and any assumed ranges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from lazyseries import (
    Bound,
    DomainError,
    Formula,
    at_most,
    symbol,
)

from .. import limits
from ..errors import InputError, excerpt
from ..methods.pipeline import KINDS, Method, every_branch
from ..methods.setting import Branch, Setting
from ..values.expansions import check_count, check_sections

Ranges: TypeAlias = Mapping[str, Sequence[int | str]]


def checked_curves(
    genus: int | None, point_degree: int | None, kind: str
) -> tuple[int | None, int, str]:
    if genus is not None:
        limits.require_within(
            genus := check_count(genus, "the genus", 0), limits.GENUS, "the genus"
        )
    if kind not in KINDS:
        raise InputError(f"the kind is one of {', '.join(KINDS)}, not {excerpt(kind)}")
    if genus in (0, 1) and kind != "any":
        raise InputError("a kind is for genus 2 and up")
    if genus == 2 and kind in ("nonhyperelliptic", "trigonal"):
        raise InputError("every curve of genus 2 is hyperelliptic")
    m = 1 if point_degree is None else check_count(point_degree, "the point's degree")
    limits.require_within(m, limits.FIELD_DEGREE, "the point's degree")
    return genus, m, kind


def checked_degree(genus: int | None, degree: int | None) -> int | None:
    if degree is None:
        return None
    if genus not in (0, 1):
        raise InputError("a degree is that of the line bundle in genus 0 or 1: give such a genus")
    check_sections(genus, (degree := check_count(degree, "the degree")) + 1 - genus)
    return degree


def checked_height(height: int | None, points: bool) -> int | None:
    if height is not None:
        if not points:
            raise InputError("a height is for the search for points: add --points")
        height = check_count(height, "the height")
        limits.require_within(height, limits.HEIGHT, "the height")
    return height


def choose_method(name: str, rules: str | None, assume: Ranges | None) -> Method:
    ranges = {}
    for fact, ends in (assume or {}).items():
        if isinstance(ends, str) or len(ends) != 2:
            raise InputError(f"the range for {excerpt(fact)} needs a low and a high end")
        low, high = (_read_bound(end, f"the range for {excerpt(fact)}") for end in ends)
        if not at_most(low, high):
            raise InputError(f"the range [{low}, {high}] for {excerpt(fact)} can be empty")
        ranges[fact] = low, high
    method = Method.choose(name, rules, ranges)
    if ranges:
        plain = method._replace(assumed=())
        known = set().union(*(s.declared for s, _ in every_branch(plain, None, 1, "any")))
        for fact in sorted(ranges.keys() - known):
            raise InputError(
                f"{excerpt(fact)} is no declared range. These are: {'; '.join(sorted(known))}"
            )
    return method


def _read_bound(end: int | str, place: str) -> Bound:
    from ..reading.objects.printed import text_of
    from ..reading.text.sums import Monomial
    from ..reading.text.syntax import parse

    symbols: dict[Monomial, Bound] = {(): 1}
    symbols |= {((name, 1),): symbol(name, least) for name, least in (("g", 2), ("d", 1))}
    parsed = parse(str(end) if isinstance(end, Formula) else text_of(end, place, "a bound"), place)
    total: Bound = 0
    for monomial, c in parsed.terms.items():
        if parsed.o_term or monomial not in symbols or c.q != 1 or abs(c) > 1000:
            raise InputError(f"{place}: expected small integers, or formulas such as 2*g - 2")
        total = total + symbols[monomial] * int(c)
    return total


def assumptions_of(method: Method) -> tuple[str, ...]:
    return tuple(f"ord {fact} lies in [{low}, {high}]" for fact, (low, high) in method.assumed)


def branches(
    method: Method, genus: int | None, m: int, kind: str, degree: int | None = None
) -> list[tuple[Setting, Branch]]:
    try:
        return list(every_branch(method, genus, m, kind, degree))
    except DomainError as error:  # only a what-if can do this
        raise InputError(f"the assumed ranges do not fit: {error}") from None
