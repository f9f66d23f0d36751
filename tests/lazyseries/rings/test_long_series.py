"""The algorithms that take over on long series, against PARI."""

from random import Random

import pytest
from oracles import pari

from lazyseries import FiniteField, fixed_point, from_data, q, solve, solve_ode
from lazyseries.errors import DomainError


def dense(n):
    random = Random(n)
    terms = [0, 1, *(random.randint(-9, 9) for _ in range(n - 2))]
    return from_data(terms), f"Ser({terms}, 'q)"


def coefficients(formula, n):
    return str(pari(f"my(s = {formula}); [polcoef(s, k) | k <- [0..{n - 1}]]"))


@pytest.mark.parametrize("n", [2, 3, 50, 220, 221])
def test_a_logarithm(n):
    f, text = dense(n)
    assert str((1 + f / 2).log()[:n]) == coefficients(f"log(1 + {text} / 2)", n)


@pytest.mark.parametrize("n", [130, 131])
@pytest.mark.parametrize("k", [3, 4, 7])
def test_a_power(n, k):
    f, text = dense(n)
    assert str(((2 + f / 3) ** k)[:n]) == coefficients(f"(2 + {text} / 3)^{k}", n)


@pytest.mark.parametrize("n", [2, 3, 37, 64])
def test_a_polynomial_equation(n):
    f, text = dense(n)
    y = fixed_point(lambda y: f + y**3 - 2 * y * y, [0])
    inverse = f"serreverse('q - 'q^3 + 2 * 'q^2 + O('q^{n}))"
    assert str(y[:n]) == coefficients(f"subst({inverse}, 'q, {text})", n)


def test_a_polynomial_equation_whose_power_is_the_characteristic():
    y = solve(lambda y: y - y**3 - q, [0], field=FiniteField(3))
    assert y.agrees_with(q + q**3 + q**9 + q**27 + q**81, 200)


def test_a_wrong_later_term_of_a_simple_root_is_refused():
    with pytest.raises(DomainError, match="no solution"):
        solve(lambda y: y - y.shift(1) - 1, [1, 1, 2]).truncate(10)


def test_a_linear_equation_with_few_terms():
    y = solve_ode(lambda y: (1 + q / 2 - 3 * q**2) * y, [1])
    assert str(y[:30]) == coefficients("exp('q + 'q^2 / 4 - 'q^3 + O('q^30))", 30)
