"""Approximants and guessed equations, against closed forms and published operators."""

from math import comb, factorial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries import (
    QQ,
    DomainError,
    Field,
    FiniteField,
    FunctionField,
    Plan,
    TooFewTerms,
    UnboundedDemand,
    UnexpectedRank,
    from_data,
    from_function,
    guess_algebraic,
    guess_differential,
    hermite_pade,
    pade,
    polynomial,
    q,
    symbol,
    unknown,
)

MOTZKIN = [1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511, 41835]  # OEIS A001006
FIELDS = [Field([1, 0, 1], "i"), FiniteField(101), FiniteField(101**2), FunctionField("t")]


def apery(n):
    return sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1))


@pytest.mark.parametrize(("m", "n"), [(5, 5), (0, 3), (4, 0), (2, 7)])
def test_the_pade_table_of_exp(m, n):
    def closed_form(m):
        return polynomial([QQ(comb(m, k)) * factorial(total - k) for k in range(m + 1)])

    total, found = m + n, pade(q.exp(), m, n).get()
    assert found.numerator == closed_form(m) / factorial(total)
    assert found.denominator == closed_form(n)(-q) / factorial(total)
    assert (found.precision, found.spare) == (total + 1, 0)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 2), min_size=5, max_size=5), st.integers(0, 4))
def test_pade_finds_a_quotient_just_when_there_is_one(terms, m):
    f, n = from_data(terms, field=FiniteField(3)), 4 - m

    def fits(index):
        bottom = [1, *(index // 3**k % 3 for k in range(n))]
        products = (sum(c * terms[e - k] for k, c in enumerate(bottom[: e + 1])) for e in range(5))
        return not any(c % 3 for c in list(products)[m + 1 :])

    if any(map(fits, range(3**n))):
        found = pade(f, m, n).get()
        assert (found.numerator / found.denominator)[:5] == terms
    else:
        with pytest.raises(UnexpectedRank):
            pade(f, m, n).get()


@pytest.mark.parametrize("field", FIELDS)
def test_a_rational_function_with_a_pole_comes_back_in_lowest_terms(field):
    top, bottom = 3 + q, q**2 * (1 - field.generator * q)
    found = pade(top / bottom, 3, 5, spare=2).get()
    assert (found.numerator, found.denominator) == (top, bottom)


def test_an_approximant_says_where_the_data_leave_it():
    f = from_data([1, 1, 1, 1, 1, 2, 1])
    assert (pade(f, 0, 1).get().precision, pade(f, 0, 1).get().spare) == (5, 3)
    assert hermite_pade([q**0, f], [0, 1]).get().precision == 5
    with pytest.raises(UnexpectedRank, match=r"q\^5"):
        pade(f, 0, 1, spare=4).get()


def test_hermite_pade_finds_an_inhomogeneous_equation():
    f = (1 + q).log()
    found = hermite_pade([q**0, f, f.derivative()], 2, spare=5).get()
    assert found.coefficients == (-1, 0, 1 + q)


@pytest.mark.parametrize("degrees", [(2, 2), (3, 2), (2, 3)])
def test_the_motzkin_numbers(degrees):
    found = guess_algebraic(from_data(MOTZKIN), *degrees).get()
    assert found.coefficients == (1, q - 1, q**2)
    assert found.precision == len(MOTZKIN)


def test_the_spare_terms_are_those_that_the_answer_can_do_without():
    found = guess_algebraic(from_data(MOTZKIN), 2, 2).get()
    assert "a guess, confirmed by 5 spare terms" in repr(found)
    enough, too_few = (guess_algebraic(from_data(MOTZKIN), 2, 2, spare=k).get() for k in (2, 0))
    assert (enough.coefficients, enough.precision, enough.spare) == (found.coefficients, 10, 1)
    assert too_few.precision == 8
    assert too_few.coefficients != found.coefficients


@pytest.mark.parametrize("field", FIELDS)
def test_equations_of_a_laurent_series_over_other_fields(field):
    a = 2 * field.generator
    f = (1 + a * q).sqrt(1) / q
    assert guess_algebraic(f, 3, 2).get().coefficients == (-1 - a * q, 0, q**2)
    assert guess_differential(f, 2, 1, theta=True).get().coefficients == (1 + a * q / 2, 1 + a * q)


def test_an_algebraic_series_of_characteristic_2():
    """Christol's equation for the sequence of Thue and Morse."""
    f = from_function(int.bit_count, field=FiniteField(2))
    assert guess_algebraic(f, 2, 4).get().coefficients == (q, 1 + q**2, (1 + q) ** 3)


@pytest.mark.parametrize("bounds", [(3, 2), (4, 3)])
def test_aperys_operator_in_theta(bounds):
    """It is theta^3 - q (2 theta + 1)(17 theta^2 + 17 theta + 5) + q^2 (theta + 1)^3."""
    middle, last = (2 * q + 1) * (17 * q**2 + 17 * q + 5), (q + 1) ** 3
    found = guess_differential(from_function(apery), *bounds, theta=True).get()
    assert found.coefficients == tuple((j == 3) - q * middle[j] + q**2 * last[j] for j in range(4))


def test_from_aperys_numbers_to_the_equation_and_its_basis():
    found = guess_differential(from_data(map(apery, range(30))), 3, 4).get()
    lower = (q - 5, 7 * q**2 - 112 * q + 1, 3 * q * (2 * q**2 - 51 * q + 1))
    assert found.coefficients == (*lower, q**2 * (q**2 - 34 * q + 1))
    assert found.basis()[-1].coefficient()[50] == apery(50)


@pytest.mark.parametrize("wrong", [1, 2, 3, 4])
@pytest.mark.parametrize("theta", [False, True])
def test_every_stored_term_must_agree(wrong, theta):
    terms = q.exp()[:30]
    terms[-wrong] += 1
    with pytest.raises(UnexpectedRank):
        guess_differential(from_data(terms), 3, 3, theta=theta).get()


@pytest.mark.parametrize("constant", [0, 1])
def test_a_power_of_something_small_is_no_equation(constant):
    f = from_function((constant + q**14 * q.exp()).__getitem__)
    with pytest.raises(UnexpectedRank):
        guess_algebraic(f, 3, 2).get()


def test_the_plans_need_no_data():
    f, d = unknown("f"), symbol("d", at_least=1)
    assert Plan(pade(f, 5, 5)).terms == 11
    assert Plan(pade(unknown("f", valuation=-2), d, 5, spare=3)).terms == d + 5
    assert Plan(hermite_pade([f, unknown("g")], [2, d])).inputs == {"f": d + 3, "g": d + 3}
    assert Plan(guess_algebraic(f, 2, d)).terms == 3 * d + 12
    assert Plan(guess_differential(f, 3, 2, theta=True, spare=0)).terms == 11
    assert Plan(guess_differential(f, 3, 4, spare=0)).terms == 22


def test_a_guess_reads_what_its_plan_says():
    f = from_function(apery)
    answer = guess_differential(f, 3, 4, spare=4)
    assert (Plan(answer).terms, f.terms_read) == (26, 0)
    assert answer.get().spare >= 4
    assert f.terms_read == 26


def test_a_divisor_of_unknown_valuation_has_an_answer_and_no_plan():
    answer = guess_algebraic(1 / from_function(lambda k: k), 1, 2)
    with pytest.raises(UnboundedDemand):
        Plan(answer)
    assert answer.get().coefficients == (-((1 - q) ** 2), q)


@pytest.mark.parametrize(
    ("attempt", "error", "words"),
    [
        (lambda: guess_algebraic(q.exp(), 3, 3), UnexpectedRank, "does not exist"),
        (lambda: guess_differential(q.tan(), 2, 2), UnexpectedRank, "does not exist"),
        (lambda: guess_algebraic(from_data(MOTZKIN[:8]), 2, 2), TooFewTerms, "8 terms; 9"),
        (lambda: guess_differential(from_data(MOTZKIN), 3, 4), TooFewTerms, "14 terms; 23"),
        (lambda: pade(from_data(MOTZKIN), 7, 7), TooFewTerms, "14 terms; 15"),
        (lambda: pade(q.cos(), 1, 1), UnexpectedRank, "no quotient"),
        (lambda: pade(q.exp() / q**3, 4, 2), UnexpectedRank, "pole"),
        (lambda: pade(q, -1, 1), DomainError, "degree"),
        (lambda: pade(q, 1, 1, spare=-1), DomainError, "spare"),
        (lambda: guess_algebraic(MOTZKIN, 2, 2), DomainError, "from_data"),
        (lambda: guess_algebraic(q, 0, 2), DomainError, "at least 1"),
        (lambda: guess_differential(q, 1.5, 2), DomainError, "integer"),
        (lambda: hermite_pade([q, q], [1]), DomainError, "do not fit"),
        (lambda: hermite_pade(q, 1), DomainError, "list"),
    ],
)
def test_what_has_no_answer_is_refused(attempt, error, words):
    with pytest.raises(error, match=words):
        attempt().get()
