"""Branches of curves that are built from chosen branches, or taken from the literature."""

import pytest

from lazyseries import (
    DomainError,
    Field,
    FiniteField,
    IncompatibleSeries,
    TooFewTerms,
    Undecidable,
    branches,
    from_data,
    from_function,
    polynomial,
    q,
)

K = Field([1, 0, 1], "i")
i = K.generator


def product(*factors):
    total = [q**0]
    for f in factors:
        new = [0 * q] * (len(total) + len(f) - 1)
        for j, a in enumerate(total):
            for k, b in enumerate(f):
                new[j + k] += a * b
        total = new
    return total


def shapes(found):
    return sorted((b.ramification, b.degree) for b in found)


def residue(coefficients, branch, order):
    total, field = 0 * q, branch.embedding.field
    for a in reversed(coefficients):
        lifted = (a * q**0).over(branch.embedding.base).map_coefficients(branch.embedding, field)
        total = total * branch.y + lifted(branch.x)
    return total.truncate(order)


CURVES = [
    ([-(q**3), 0, 1], [(2, 1)]),
    ([q**2 + q**3, 0, 1], [(1, 2)]),
    ([q**2 + q**3, 0, polynomial([1], field=K)], [(1, 1), (1, 1)]),
    ([-1, q**2, 0, 3 * q], [(3, 1)]),
    ([0, q, 1], [(1, 1), (1, 1)]),
    ([1 + q, q**2], [(1, 1)]),
    ([q**3, -3 * q, 0, 1], [(1, 1), (2, 1)]),  # the folium of Descartes
    ([q**6 - q**7, -4 * q**5, -2 * q**3, 0, 1], [(4, 1)]),  # y = x^(3/2) + x^(7/4)
    ([4 - 3 * q, 0, -4, 0, 1], [(2, 2)]),  # y^2 = 2 + sqrt(3x)
    ([4 - 3 * q**2, 0, -4, 0, 1], [(1, 4)]),
    ([-1 - i * q**2, 0, -2 * i, 0, 1], [(1, 2), (1, 2)]),  # y^2 = i + sqrt(i) x
    (product([-2 * q**3, 0, 1], [-2 * q**3 + q**4, 0, 1], [1, q]), [(1, 1), (2, 1), (2, 1)]),
    (product([-q, 1], [-q - q**40, 1], [-5 * q**2, 0, 0, 1]), [(1, 1), (1, 1), (3, 1)]),
    (product([-1, q], [-1 - q**3, q], [-3, 0, q**3]), [(1, 1), (1, 1), (2, 1)]),
    ([polynomial([0, 0, 1, 1], field=FiniteField(7)), 0, 1], [(1, 2)]),
    ([(1 - 3 * q**2).modulo(7), 0, 2, 0, 1], [(1, 2), (1, 2)]),  # y^2 = -1 + sqrt(3) x
]


@pytest.mark.parametrize(("coefficients", "expected"), CURVES)
def test_the_branches_have_the_known_shapes_and_lie_on_the_curve(coefficients, expected):
    found = branches(coefficients)
    assert shapes(found) == expected
    for branch in found:
        assert branch.embedding.degree == branch.degree
        assert not residue(coefficients, branch, 25)


def test_chosen_branches_come_back():
    chosen = [q.exp(), 1 + q, 1 + q + q**2 / 2, 1 / q, q**5, q.sin(), 0 * q]
    found = branches(product(*([-y, 1] for y in chosen)))
    assert sorted(str(b.y.truncate(9)) for b in found) == sorted(str(y.truncate(9)) for y in chosen)


@pytest.mark.parametrize(
    ("centre", "expected"), [(0, [(2, 1)]), (1, [(1, 2)]), (2, [(1, 1)]), (3, [])]
)
def test_a_centre_picks_the_branches_through_it(centre, expected):
    curve = product([-q, 0, 1], [1 + q**2, -2, 1], [-2 - q, 1], [1, q])
    assert shapes(branches(curve, centre=centre)) == expected


def test_a_centre_is_found_beside_poles_only():
    curve = product([-2 - q, 1], [1, 0, q])
    assert [len(branches(curve, centre=c)) for c in (0, 2)] == [0, 1]


@pytest.mark.parametrize("twice", [[0, 1], [-q, 1], [-1 - q, 0, 1], [-q - q**2, 0, 1]])
def test_a_repeated_factor_is_refused(twice):
    with pytest.raises(DomainError, match="not squarefree"):
        branches(product(twice, twice, [3, 1]))


def test_a_repeated_factor_over_series_ends_at_the_limit():
    f = from_function(lambda k: k + 1)
    with pytest.raises(Undecidable, match="after 10 slopes"):
        branches([f**2, -2 * f, 1], limit=10)


def test_too_few_terms_name_the_input():
    with pytest.raises(TooFewTerms, match="a has 3 terms"):
        branches([from_data([1, 0, 0], name="a"), -2, 1])


def test_wild_ramification_is_refused():
    with pytest.raises(DomainError, match="wildly"):
        branches([(-1 / q).modulo(3), -1, 0, 1])


@pytest.mark.parametrize("coefficients", [[], [0, q - q], q, "y^2 - x", [0.5, 1]])
def test_what_is_no_polynomial_is_refused(coefficients):
    with pytest.raises(DomainError):
        branches(coefficients)


def test_a_form_is_no_coefficient():
    with pytest.raises(IncompatibleSeries):
        branches([q.differential(), 1])


def test_a_constant_has_no_branch():
    assert branches([1 + q]) == []
