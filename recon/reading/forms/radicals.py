"""Forms whose n-th coefficient is a_n u^n, as those of noncongruence groups are published.

They are series in u*q. In that uniformizer, and each divided by a constant, they lie over the field
of the a_n. The curve is then the one over that field on which the point and u*q are rational.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import gcd, lcm

from attrs import evolve
from flint import fmpq

from lazyseries import QQ, Embedding, ExactField
from lazyseries.rings import Scalar

from ...errors import excerpt
from ...values.expansions import Coordinates, Expansions, ground_of, stored_series
from ..text.sums import Exponent, Parsed
from .shapes import Listed

_EVIDENCE = 3  # powers of a name in one form, as any two would fit


def without_radical(
    forms: Sequence[Parsed | Listed], variable: str, unknown: set[str], assumed: list[str]
) -> Sequence[Parsed | Listed]:
    """The forms with 1 in place of an `unknown` name, if its power follows that of q."""
    for name in sorted(unknown):
        powers = [_powers(form, variable, name) for form in forms]
        if max(len({k for _, k in pairs}) for pairs in powers) < _EVIDENCE:
            continue
        steps = [(f - e, m - k) for pairs in powers for (e, k), (f, m) in pairwise(pairs)]
        if all(step for step, _ in steps) and len({fmpq(1) * k / e for e, k in steps}) == 1:
            slope, q = fmpq(1) * steps[0][1] / steps[0][0], variable or "q"
            factor = name if slope == 1 else f"{name}^({slope})"
            assumed.append(
                f"the power of {excerpt(name)} follows that of {q}, so the forms were read with "
                f"{name} = 1. That takes the point and {factor}*{q} to lie over the ground field. "
                "If they do not, the curve may be a twist: give the coefficients' field (--field)"
            )
            return [_at_one(form, name) for form in forms]
    return forms


def _powers(form: Parsed | Listed, variable: str, name: str) -> list[tuple[Exponent, Exponent]]:
    """The exponents of q and of the name in each nonzero term."""
    if isinstance(form, Parsed):
        return sorted({(dict(m).get(variable, 0), dict(m).get(name, 0)) for m in form.terms})
    pairs: set[tuple[Exponent, Exponent]] = set()
    for e, c in enumerate(form.coefficients):
        if isinstance(c, Parsed):
            pairs.update((e, dict(m).get(name, 0)) for m in c.terms)
        elif any(c) if isinstance(c, list) else c:
            pairs.add((e, 0))
    return sorted(pairs)


def _at_one(form: Parsed | Listed, name: str) -> Parsed | Listed:
    def stripped(parsed: Parsed) -> Parsed:
        terms = {tuple(p for p in m if p[0] != name): c for m, c in parsed.terms.items()}
        return parsed._replace(terms=terms)

    if isinstance(form, Parsed):
        return stripped(form)
    entries = [stripped(c) if isinstance(c, Parsed) else c for c in form.coefficients]
    return form._replace(coefficients=entries)


def rescaled(expansions: Expansions) -> Expansions | None:
    """The forms over the ground field, if some u in their own field takes them there."""
    K, ground = expansions.field, ground_of(expansions)
    series = [
        {e: K(list(c)) for e, c in enumerate(zip(*rows, strict=True)) if any(c)}
        for rows in stored_series(expansions)
    ]
    if not all(series) or (found := _least_power(series, K)) is None:
        return None
    step, power = found
    target = Embedding.rational(QQ) if ground.base == QQ else ground
    length, inverse = len(stored_series(expansions)[0][0]), 1 / power
    forms: list[Coordinates] = []
    for form in series:
        first = min(form)
        values, scale = [K.zero] * length, 1 / form[first]
        for e in range(first, length, step):
            values[e], scale = form.get(e, 0) * scale, scale * inverse
            if not _lies_in(ground, values[e]):
                return None
        rows = list(zip(*map(K.coordinates, values), strict=True))
        forms.append(rows[: target.field.degree])
    u = f"u = {power}" if step == 1 else f"u^{step} = {power}"
    note = (
        f"the forms are series in u*q with {u}, so that was taken as the uniformizer: the "
        "result's forms are the given ones, each scaled to begin with a power of u*q"
    )
    return evolve(expansions, ground=target, series=forms, notes=(note,), recombined=True)


def _lies_in(ground: Embedding, value: Scalar) -> bool:
    if ground.base == QQ:
        return not any(ground.field.coordinates(value)[1:])
    return ground.degree_generated([value]) == 1


def _least_power(series: Sequence[dict[int, Scalar]], K: ExactField) -> tuple[int, Scalar] | None:
    """d and u^d up to a rational factor, by Euclid's algorithm on the ratios of coefficients."""
    step, power = 0, K(1)
    for form in series:
        for e, f in pairwise(form):
            if step and (f - e) % step == 0:
                continue
            other, ratio = f - e, form[f] / form[e]
            while step:
                k, rest = divmod(other, step)
                step, power, other, ratio = rest, ratio / power**k, step, power
            step, power = other, _primitive(ratio, K)
    return (step, power) if step else None


def _primitive(value: Scalar, K: ExactField) -> Scalar:
    """The value's multiple with coprime integers as coordinates, of which the last is positive."""
    nonzero = [c for c in K.coordinates(value) if c]
    content = fmpq(gcd(*(int(c.p) for c in nonzero)), lcm(*(int(c.q) for c in nonzero)))
    return value / (content if nonzero[-1] > 0 else -content)
