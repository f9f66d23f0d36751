"""Lazy series, of lazyseries or of Sage, as input: each is asked for the terms that are wanted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import lazyseries
from lazyseries import Expression, Family, Series, Truncated
from lazyseries.rings import PariFailure

from ...errors import InputError, ReconError, TooFewTerms
from ...values.expansions import Padding
from ..foreign_rings import refuse_foreign_object
from . import sage_objects

T = TypeVar("T")


def is_lazy(value: Any) -> bool:
    return isinstance(value, Expression) or sage_objects.is_lazy_series(value)


def has_lazy(forms: Any) -> bool:
    return any(map(is_lazy, forms)) if isinstance(forms, list | tuple) else is_lazy(forms)


@contextmanager
def as_recon_errors(place: str) -> Iterator[None]:
    """Turn the errors of lazyseries into this package's, with the original as the cause."""
    try:
        yield
    except lazyseries.TooFewTerms as error:
        raise TooFewTerms(error.given, error.needed, f"{error.source}, in {place}") from error
    except PariFailure as error:
        raise ReconError(f"{place}: {error}") from error
    except lazyseries.SeriesError as error:
        raise InputError(f"{place}: {error}") from error


def as_far_as_known(function: Callable[[int], T], order: int) -> T:
    """function(order), or the same at a lower order if the data behind it end before that."""
    lacking = None
    while True:
        try:
            return function(order)
        except lazyseries.TooFewTerms as error:
            if order <= 0 or lacking == (error.given, error.needed):  # no lower order helps
                raise
            lacking = error.given, error.needed
            order = max(order - max(error.needed - error.given, 1), 0)


def cut(series: Any, order: int, place: str) -> Any:
    """A lazy series up to O(q^order), or as far as its data reach. A `Family` gives a list."""
    refuse_foreign_object(series, place)
    if not isinstance(series, Expression):
        return sage_objects.cut(series, order)
    with as_recon_errors(place):
        return as_far_as_known(series.truncate, order)  # type: ignore[attr-defined]


def stated_differential(forms: Iterable[Any], given: Any) -> Any:
    """The differential, which series that carry their dq state themselves."""
    for i, form in enumerate(forms, 1):
        if not isinstance(form, Expression | Truncated) or form.weight == 0:
            continue
        if form.weight != 1:
            raise InputError(f"form {i} multiplies dq^({form.weight}), so it is no 1-form")
        if given == "dq/q":
            raise InputError(f'form {i} multiplies dq, and the differential was given as "dq/q"')
        given = given or "dq"
    return given


def require_one_weight(sections: Iterable[Any]) -> None:
    """Sections may carry any power of dq, as a common factor."""
    weights = [s.weight for s in sections if isinstance(s, Expression | Truncated)]
    if others := [weight for weight in weights if weight != weights[0]]:
        raise InputError(
            f"the series multiply dq^({weights[0]}) and dq^({others[0]}), "
            "so they are no sections of one line bundle"
        )


def truncated_forms(forms: list[Any], terms: int | None, differential: Any) -> list[Any]:
    """The forms, with each lazy one cut after so many terms, and each `Family` spelt out."""
    if not has_lazy(forms):
        return forms
    if terms is None:
        raise InputError("lazy series need `terms` here")
    if differential != "dq/q":
        found = _cut_all(forms, terms)
        if differential or any(isinstance(w, Truncated) and w and w.start == 0 for w in found):
            return found
    return _cut_all(forms, terms + 1)  # under dq/q the constant term is none of the terms


def padding_in(forms: list[Any]) -> Padding | None:
    """Where the terms of lazy polynomials end, as these may be series that were cut short."""
    members: list[Any] = []
    for form in forms:
        is_family = isinstance(form, Family)
        members += [form[i] for i in range(len(cut(form, 0, "a family")))] if is_family else [form]
    with as_recon_errors("a form"):
        starts = tuple(map(_first_unwritten, members))
    return Padding(starts) if any(start is not None for start in starts) else None


def _first_unwritten(form: Any) -> int | None:
    """The exponent past a lazy polynomial's degree. A monomial, such as 1, is taken as exact."""
    if isinstance(form, Series):
        degree = form.polynomial_degree()
    else:
        degree = sage_objects.polynomial_degree(form) if is_lazy(form) else None
    return None if degree is None or degree == form.valuation() else degree + 1


def _cut_all(forms: list[Any], order: int) -> list[Any]:
    found: list[Any] = []
    for form in forms:
        known = cut(form, order, f"form {len(found) + 1}") if is_lazy(form) else form
        found += known if isinstance(form, Family) else [known]
    return found
