"""A branch as a Puiseux series, and its plans against perturbations that are worked by hand."""

from fractions import Fraction as F

import pytest

from lazyseries import (
    Field,
    PuiseuxSeries,
    TooFewTerms,
    branches,
    from_data,
    from_function,
    q,
    substitute,
    symbol,
)

x = PuiseuxSeries(q)
K = Field([1, 0, 1], "i")


def test_a_branch_with_two_characteristic_exponents():
    (branch,) = branches([q**6 - q**7, -4 * q**5, -2 * q**3, 0, 1])
    assert branch.series().agrees_with(x ** F(3, 2) + x ** F(7, 4), 10)


@pytest.mark.parametrize("f", [2 * q**2 + q**3, -5 / q + 1, K.generator * q + q**2, 8 * q**4])
def test_a_series_is_a_root_over_the_field_that_it_needs(f):
    (branch,) = branches([-f, 0, 0, 1])
    inclusion = branch.normalised().embedding
    assert (branch.series() ** 3).agrees_with(f.map_coefficients(inclusion, inclusion.field), 8)


def tangent_branches():
    """y = d + sqrt(c) and d - sqrt(c), where c has valuation 8 and d has 1."""
    c = from_function(lambda k: 0 if k < 8 else 1 if k == 8 else k, name="c")
    d = from_function(lambda k: 0 if k < 1 else 1 if k == 1 else 2 - k, name="d")
    return c, d, branches([d**2 - c, -2 * d, 1])


def test_the_separation_is_what_was_read():
    c, d, found = tangent_branches()
    assert found[0].separation().inputs == {"c": c.terms_read, "d": d.terms_read}
    assert c.terms_read == 9


def test_the_differential_plan_sees_what_cancels():
    c, d, (branch, _) = tangent_branches()
    assert branch.plan(20, "differential").inputs == {"c": 24, "d": 20}
    assert branch.y.truncate(20, "differential") == (d + c.sqrt()).truncate(20)


def test_a_plan_may_be_a_formula():
    _, _, (branch, _) = tangent_branches()
    assert substitute(branch.plan(symbol("n")).inputs["c"], n=20) == 24


def test_a_plan_for_few_terms_still_separates():
    f = from_function(lambda k: int(k >= 30), name="f")
    (branch,) = branches([-1, 1, f], centre=1)
    assert branch.y.plan(5).inputs == {"f": 5}
    assert branch.plan(5).inputs == {"f": 31}


CURVES = [
    lambda f: [-3 * f * q**3, 0, 1],
    lambda f: [4 - 3 * q * f, 0, -4, 0, 1],
    lambda f: [f * q**2, 0, K.generator],
    lambda f: [1, f - 1],
    lambda f: [-1, 1, q**3 * f],
    lambda f: [q**3 * f, -3 * q, 0, 1],
]


@pytest.mark.parametrize("rules", ["tight", "differential"])
@pytest.mark.parametrize("curve", CURVES)
def test_the_planned_terms_suffice_and_the_last_one_matters(curve, rules):
    def first(f):
        return branches(curve(f))[0]

    terms = list(range(1, 40))
    branch = first(from_function(terms.__getitem__, name="f"))
    n, expected = branch.plan(12, rules).inputs["f"], branch.y.truncate(12)
    assert first(from_data(terms[:n])).y.truncate(12, rules) == expected
    assert first(from_data([*terms[:n], *[7] * 20])).y.truncate(12) == expected
    assert first(from_data([*terms[: n - 1], *[-7] * 20])).y.truncate(12) != expected
    with pytest.raises(TooFewTerms):
        first(from_data(terms[: n - 1])).y.truncate(12, rules)
