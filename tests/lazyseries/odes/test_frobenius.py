"""Bases at a regular singular point, against closed forms and published expansions."""

import pickle
from math import comb, factorial, prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries import (
    QQ,
    DifferentialEquation,
    DomainError,
    Field,
    FunctionField,
    RangeViolation,
    TooFewTerms,
    UnknownValuation,
    from_data,
    from_function,
    hypergeometric,
    polynomial,
    q,
    symbol,
    unknown,
)

HALF = QQ(1) / 2


def harmonic(n):
    return sum((QQ(1) / j for j in range(1, n + 1)), QQ(0))


def bessel(nu):
    return DifferentialEquation([q**2 - nu**2, q, q**2])


def terms(solution, n):
    return [f[:n] for f in solution.series]


def test_bessel_functions_of_order_0():
    """DLMF 10.2.2 and 10.8.2."""
    y0, j0 = bessel(0).basis()
    even = [QQ(-1) ** k / (4**k * factorial(k) ** 2) for k in range(10)]
    assert [f[:20:2] for f in j0.series] == [even]
    assert [f[:20:2] for f in y0.series] == [[-harmonic(k) * c for k, c in enumerate(even)], even]


def test_exponents_that_differ_by_an_integer_can_bring_a_logarithm():
    """DLMF 10.8.1 for -pi Y_1 / 2, less the multiple of J_1 that clears the term in q."""
    second, first = bessel(1).basis()
    assert (second.exponent, first.exponent) == (-1, 1)
    assert terms(first, 3) == [[1, 0, QQ(-1) / 8]]
    assert terms(second, 5) == [[1, 0, 0, 0, QQ(-3) / 64], [0, 0, -HALF, 0, QQ(1) / 16]]


def test_they_need_not_bring_one():
    cosine, sine = bessel(HALF).basis()
    assert (cosine.exponent, sine.exponent) == (-HALF, HALF)
    assert terms(cosine, 12) == [q.cos()[:12]]
    assert terms(sine, 12) == [(q.sin() / q)[:12]]


def test_the_basis_of_aperys_operator_is_that_of_ore_algebra():
    """As in its manual for `local_basis_expansions`: the order, and the 1/2 of log(q)^2."""
    apery = [q - 5, 7 * q**2 - 112 * q + 1, 3 * q * (2 * q**2 - 51 * q + 1)]
    basis = DifferentialEquation([*apery, q**2 * (q**2 - 34 * q + 1)]).basis()
    assert [terms(y, 3) for y in basis] == [
        [[0, 0, 72], [0, 12, 210], [HALF, 5 * HALF, 73 * HALF]],
        [[0, 12, 210], [1, 5, 73]],
        [[1, 5, 73]],
    ]


def test_the_monomials_are_in_the_order_of_ore_algebra():
    """As in its manual for `local_basis_monomials`."""
    basis = DifferentialEquation([1, q, q, 3 * q**2, q**3]).basis()
    assert [repr(y)[10:-7] for y in basis] == ["1", "q*log(q)^2/2", "q*log(q)", "q"]


def test_the_quintic_has_2875_lines():
    right = 5 * prod(5 * q + j for j in range(1, 5))
    quintic = DifferentialEquation([int(j == 4) - q * right[j] for j in range(5)], theta=True)
    *_, y1, y0 = (y.coefficient() for y in quintic.basis())
    z = (q * (y1 / y0).exp()).revert()
    yukawa = 5 * (q * z.derivative() / z) ** 3 / ((1 - 3125 * z) * y0(z) ** 2)
    assert yukawa[:3] == [5, 2875, 2875 + 8 * 609250]


def test_legendres_family_gives_the_nome():
    """DLMF 19.5.5, in lambda / 16."""
    with_log, period = DifferentialEquation([-HALF / 2, 1 - 2 * q, q * (1 - q)]).basis()
    assert period.coefficient()[:9] == [QQ(comb(2 * n, n)) ** 2 / 16**n for n in range(9)]
    nome = q * (with_log.coefficient() / period.coefficient())(16 * q).exp()
    assert nome[:5] == [0, 1, 8, 84, 992]


@pytest.mark.parametrize("field", [Field([1, 0, 1], "i"), FunctionField("t")])
def test_exponents_in_the_field(field):
    nu = field.generator
    basis = bessel(nu).basis()
    assert {y.exponent for y in basis} == {nu, -nu}
    assert [y.coefficient()[2] for y in basis] == [-1 / (4 * (1 + y.exponent)) for y in basis]


def test_irrational_exponents_that_differ_by_an_integer():
    """(theta - i)(theta - i - 1) y = q y is the same for q^-i y as with 0 for i."""
    i = Field([1, 0, 1], "i").generator
    low, high = DifferentialEquation([i * (i + 1) - q, -2 * i - 1, 1], theta=True).basis()
    assert (low.exponent, high.exponent) == (i, i + 1)
    assert terms(low, 3) == [[1, 0, QQ(-3) / 4], [0, 1, HALF]]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.integers(-2, 2), min_size=1, max_size=4), st.randoms(use_true_random=False))
def test_each_solution_solves_the_equation(exponents, random):
    at_zero = prod(q - e for e in exponents)
    later = (polynomial([0, *random.choices(range(-3, 4), k=3)]) for _ in range(5))
    coefficients = [at_zero[j] + next(later) for j in range(len(exponents) + 1)]
    basis = DifferentialEquation(coefficients, theta=True).basis()
    assert [y.exponent for y in basis] == sorted(exponents)
    for y in basis:
        parts = [f.shift(int(y.exponent)) for f in y.series]
        total = [0 * q] * len(parts)
        for c in coefficients:
            total = [t + c * f for t, f in zip(total, parts, strict=True)]
            above = [*parts[1:], 0]
            parts = [q * f.derivative() + (k + 1) * above[k] for k, f in enumerate(parts)]
        assert not any(t.truncate(8) for t in total)


def with_inputs(a, b):
    return DifferentialEquation([q * a, q * b, 1], theta=True).basis()


def test_a_plan_needs_no_data():
    n = symbol("n", at_least=3)
    with_log, regular = with_inputs(unknown("a"), unknown("b"))
    assert with_log.coefficient().plan(n).inputs == {"a": n - 1, "b": n - 1}
    assert regular.coefficient().plan(n).inputs == {"a": n - 1, "b": n - 2}


def test_a_plan_needs_no_exponents():
    equation = DifferentialEquation([unknown("a"), unknown("b", valuation=2)], theta=True)
    assert equation.basis()[0].coefficient().plan(10).inputs == {"a": 12, "b": 12}


@pytest.mark.parametrize("position", [0, 1])
@pytest.mark.parametrize("name", "ab")
def test_just_the_planned_terms_matter(position, name):
    def solved(changed):
        inputs = {
            x: from_function(lambda k, x=x: k + 1 + ((x, k) == changed), name=x) for x in "ab"
        }
        y = with_inputs(**inputs)[position].coefficient()
        return y[:8], y.plan(8).inputs[name], inputs[name].terms_read

    value, planned, read = solved(None)
    assert read == planned
    assert solved((name, planned))[0] == value
    assert solved((name, planned - 1))[0] != value


def test_the_last_coefficient_may_be_an_input_of_unknown_valuation():
    sine = from_function(q.sin().__getitem__)
    (y,) = DifferentialEquation([-q.cos(), sine]).basis()
    assert y.exponent == 1
    assert y.coefficient()[:9] == q.sin()[1:10]


def test_a_solution_pickles():
    assert pickle.loads(pickle.dumps(bessel(0).basis()[1].coefficient()))[2] == QQ(-1) / 4


@pytest.mark.parametrize(
    ("coefficients", "error", "words"),
    [
        ([1, q**2], DomainError, "irregular"),
        ([from_function(lambda k: 1), q**2], DomainError, "irregular"),
        ([q**2 - 2, q, q**2], DomainError, r"x\^2 - 2"),
        ([1, q.modulo(7)], DomainError, "characteristic"),
        ([1, 0], UnknownValuation, "last coefficient"),
        ([from_data([1, 2]), 1], TooFewTerms, "2 terms"),
        ([1, from_function(lambda k: k, valuation=0)], RangeViolation, "range"),
        ([0.5, 1], DomainError, "exact"),
        ([], DomainError, "at least one"),
        (q, DomainError, "list"),
    ],
)
def test_what_has_no_basis_is_refused(coefficients, error, words):
    with pytest.raises(error, match=words):
        DifferentialEquation(coefficients).basis()[0].coefficient().truncate(5)


def test_hypergeometric_closed_forms():
    assert hypergeometric([], [])[:9] == q.exp()[:9]
    assert hypergeometric([1, 1], [2])(-q)[:9] == (1 + q).log()[1:10]
    assert hypergeometric([], [HALF])(-(q**2) / 4)[:9] == q.cos()[:9]


def test_clausens_formula_with_a_parameter():
    a, b = FunctionField("t").generator, QQ(1) / 3
    square = hypergeometric([2 * a, 2 * b, a + b], [2 * a + 2 * b, a + b + HALF])
    assert (hypergeometric([a, b], [a + b + HALF]) ** 2)[:5] == square[:5]


def test_a_hypergeometric_series_may_end_before_its_denominator_vanishes():
    assert hypergeometric([-2, 1], [-2])[:5] == [1, 1, 1, 0, 0]


@pytest.mark.parametrize(("upper", "lower"), [([1], [0]), ([-3], [-2]), ([0.5], []), (1, [2])])
def test_unfit_parameters_are_refused(upper, lower):
    with pytest.raises(DomainError):
        hypergeometric(upper, lower)
