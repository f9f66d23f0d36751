"""Series with fractional exponents, against the binomial series and the laws of powers."""

import pickle
from fractions import Fraction as F
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries import (
    QQ,
    DomainError,
    IncompatibleSeries,
    PuiseuxSeries,
    RangeViolation,
    TooFewTerms,
    from_data,
    from_function,
    q,
    substitute,
    symbol,
    unknown,
)

x = PuiseuxSeries(q)
exponents = st.fractions(-2, 2, max_denominator=4)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(exponents, exponents)
def test_exponents_add(a, b):
    f = x ** F(1, 2) + x
    assert (f**a * f**b).agrees_with(f ** (a + b), 2)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(exponents)
def test_the_derivative_of_a_power(a):
    f = x ** F(1, 3) - x**2
    assert (f**a).derivative().agrees_with(a * f ** (a - 1) * f.derivative(), 2)


def test_the_binomial_series():
    f = (x - 4 * x**2) ** F(-1, 2)
    assert [f[k - F(1, 2)] for k in range(8)] == [comb(2 * k, k) for k in range(8)]
    assert f[F(1, 3)] == 0
    assert f.valuation() == QQ(-1) / 2


def test_series_and_numbers_mix_on_either_side():
    r = x.sqrt()
    assert (1 - q) / (1 - r) == 1 + r
    assert q - r == r * (r - 1)
    assert QQ(2) / r == 2 * r / q
    assert r != q


def test_the_integral_undoes_the_derivative():
    f = (x ** F(2, 3)).exp()
    assert f.derivative().integral(1).agrees_with(f, 5)


def test_printing():
    f = x ** F(-3, 2) - 2 / x + 3 + x + x ** F(5, 2)
    assert repr(f.truncate(F(7, 3))) == "q^(-3/2) - 2*q^-1 + 3 + q + O(q^(5/2))"
    assert x.sqrt().truncate(1)._repr_latex_() == r"$q^{\frac{1}{2}} + O(q)$"
    assert repr(PuiseuxSeries(unknown("f", valuation=(1, 4)), 2)) == (
        "<series in q^(1/2), valuation in [1/2, 2]>"
    )


def test_a_truncation_is_the_same_for_any_ramification():
    first = PuiseuxSeries(q**2 + q**8, 4).truncate(1)
    assert first == x.sqrt().truncate(1)
    assert first != x.sqrt().truncate(2)
    assert first[F(1, 2)] == 1
    with pytest.raises(DomainError, match="lies past"):
        first[F(4, 3)]


def test_a_plan_is_what_is_read():
    f = from_function(lambda k: k, name="f").within(1, 1)
    g = PuiseuxSeries(f) ** F(1, 3)
    # f^(1/3) = q^(1/3) (f/q)^(1/3), and the last term wanted is q^(1/3 + 4).
    assert g.plan(F(9, 2)).inputs == {"f": 6}
    assert g.precision(6).absolute == QQ(16) / 3
    assert substitute(g.plan(symbol("n")).terms, n=5) == 6
    g.truncate(F(9, 2))
    assert f.terms_read == 6


def test_errors_are_those_of_any_series():
    with pytest.raises(TooFewTerms, match="f has 3 terms"):
        PuiseuxSeries(from_data([0, 1, 1], name="f")).sqrt().truncate(5)
    with pytest.raises(RangeViolation):
        PuiseuxSeries(from_function(lambda k: k), 2).within(1).truncate(3)
    with pytest.raises(IncompatibleSeries):
        x + q.differential()


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: x**0.5,
        lambda: x**x,
        lambda: x + 0.5,
        lambda: x.truncate("1/2"),
        lambda: x.root(0),
        lambda: x.sqrt().within(F(1, 5), F(1, 4)),
        lambda: (2 * x).sqrt().truncate(2),
        lambda: PuiseuxSeries(q, 0),
        lambda: PuiseuxSeries([1, 2], 2),
        lambda: PuiseuxSeries(q.modulo(2), 2).derivative(),
    ],
)
def test_a_mistake_is_a_domain_error(mistake):
    with pytest.raises(DomainError):
        mistake()


def test_it_pickles():
    assert pickle.loads(pickle.dumps(x.sqrt() + 1))[F(1, 2)] == 1
