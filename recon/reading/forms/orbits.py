"""A basis over Q from forms that each stand for all their Galois conjugates.

The conjugates of f = sum z^j f_j span the same space as its coordinates f_j, which are series over
Q. Those are dependent if the field is larger than f needs, or if two forms are conjugate.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations_with_replacement
from math import gcd

from attrs import evolve
from flint import fmpq_mat

from lazyseries import QQ, Embedding, ExactField, Matrix
from lazyseries.rings import Poly

from ... import limits
from ...errors import InputError, TooFewTerms
from ...values.expansions import (
    Coordinates,
    Expansions,
    Padding,
    coordinates_of,
    forms_of,
    ground_of,
    is_of_newforms,
    padding_of,
    stored_series,
)
from .independence import terms_for_independence
from .radicals import rescaled

HECKE_TERMS = 60  # among which newforms are told by their coefficients
_LARGEST_TESTED = 20  # the genus up to which a hint is worth a test
_STEP = "counting the forms that the orbits give"


def rational_basis(
    series: Sequence[Coordinates], terms: int, padding: Padding
) -> tuple[list[Coordinates], Padding, str]:
    """The coordinates that are independent of those before them, and a note that lists them."""
    places = [(i, j) for i, form in enumerate(series) for j in range(len(form))]
    columns = Matrix(QQ, [fmpq_mat([list(series[i][j]) for i, j in places])]).transpose()
    pivots = columns.some_pivots() if terms else []
    if len(pivots) < len(places):
        # By Clifford's theorem, if a nonzero form vanishes to n terms, the rank is n/2 or more.
        if 2 * len(pivots) >= terms:
            needed = terms_for_independence(len(places))  # the most that the genus can be
            raise TooFewTerms(terms, max(needed, terms + 1), _STEP)
        pivots = columns.pivots()
    if len(pivots) < 2:
        count = "only one form" if pivots else "no form"
        raise InputError(f"the orbits give {count}: a curve of genus g >= 2 has g of them")
    limits.require_within(len(pivots), limits.GENUS, "the number of forms that the orbits give")
    chosen = [places[k] for k in pivots]
    starts = tuple(padding.starts[i] for i, _ in chosen) if padding.starts else ()
    basis: list[Coordinates] = [[series[i][j]] for i, j in chosen]
    return basis, Padding(starts, padding.unit), _note(series, chosen)


def _note(series: Sequence[Coordinates], chosen: Sequence[tuple[int, int]]) -> str:
    parts, idle = [], []
    for i, form in enumerate(series):
        powers = [{0: "1", 1: "z"}.get(j, f"z^{j}") for k, j in chosen if k == i]
        if not powers:
            idle.append(str(i + 1))
        elif len(form) == 1:
            parts.append(f"form {i + 1}")
        else:
            noun = "coefficients" if len(powers) > 1 else "coefficient"
            parts.append(f"the {noun} of {', '.join(powers)} in form {i + 1}")
    noun = "forms" if len(idle) > 1 else "form"
    rest = f". Nothing new comes from {noun} {', '.join(idle)}" if idle else ""
    return f"the result's forms are this basis over Q: {'; '.join(parts)}{rest}"


def as_orbits(expansions: Expansions) -> Expansions:
    """What the reader would have made of the same input with `orbits`."""
    basis, padding, note = rational_basis(
        stored_series(expansions), expansions.terms, padding_of(expansions)
    )
    orbits = [(expansions.field, form) for form in stored_series(expansions)]
    return evolve(
        expansions,
        ground=Embedding.rational(QQ),
        series=basis,
        notes=(note,),
        padding=padding,
        of_newforms=are_newforms(orbits, expansions.differential),
    )


def are_newforms(forms: Iterable[tuple[ExactField, Coordinates]], differential: str) -> bool:
    """Whether a_1 = 1 and a_mn = a_m a_n for coprime m and n, among the first terms."""
    for K, rows in forms:
        a = [K(list(c)) for c in zip(*(row[:HECKE_TERMS] for row in rows), strict=True)]
        a = a if differential == "dq/q" else [K.zero, *a]
        pairs = [(m, n) for m in range(2, len(a)) for n in range(m + 1, -(-len(a) // m))]
        if not pairs or a[1] != 1:
            return False
        if any(a[m * n] != a[m] * a[n] for m, n in pairs if gcd(m, n) == 1):
            return False
    return True


def may_be_a_curve(rational: Expansions) -> bool:
    """Whether the forms satisfy as many relations as those of a curve do, in a quick test.

    Where the test decides nothing, the forms must at least come from newforms.
    """
    g = rational.genus
    if g > _LARGEST_TESTED:
        return is_of_newforms(rational)
    # Riemann-Roch bounds the span of the products of k forms, which all lie in H^0(kK).
    k = {2: 6, 3: 4}.get(g, 2)
    most = 7 if g == 2 else (2 * k - 1) * (g - 1)
    terms = min(rational.terms, most + HECKE_TERMS)
    forms = forms_of(rational, terms)
    factors: list[Sequence[Poly]] = list(combinations_with_replacement(forms, k))
    if g == 2:  # y^2 = f(x) makes the square of the Wronskian a sextic in the forms
        v, w = forms
        factors.append([v.derivative() * w - v * w.derivative()] * 2)
        terms -= 1
    if terms <= most:
        return is_of_newforms(rational)
    products = [reduce(lambda v, w: v.mul_low(w, terms), choice) for choice in factors]
    return ground_of(rational).flatten(products, terms).rank() <= most


def descended(expansions: Expansions) -> Expansions | None:
    """The same space as series over the ground field, if it has such, with a note that says how."""
    if expansions.functions or expansions.parameters:
        return None
    if ground_of(expansions).degree == 1 or (expansions.point_degree or 1) > 1:
        return None
    return _on_rational_basis(expansions) or rescaled(expansions)


def _on_rational_basis(expansions: Expansions) -> Expansions | None:
    """The space on a basis of series over Q, if it has one and the forms are a basis over K."""
    K, g = expansions.field, expansions.genus
    if ground_of(expansions).base.degree > 1:
        return None
    try:
        rational = as_orbits(expansions)
    except (InputError, TooFewTerms):
        return None
    if rational.genus != g:
        return None
    series = coordinates_of(expansions, terms_for_independence(g))
    rows = [list(map(K, zip(*w, strict=True))) for w in series]
    if Matrix.of(K, rows).rank() < g:
        return None
    reason = "the forms are a basis only over their field, so they were read as with --orbits"
    return evolve(rational, notes=(f"{reason}; {rational.notes[0]}",))
