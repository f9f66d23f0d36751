"""Polya sums of the unknown, and slopes that cancel. The values are from the OEIS."""

from math import factorial, prod

import pytest

import lazyseries as ls
from lazyseries import fixed_point, fixed_points, from_function, infinite_sum, q, symbol, unknown

ROOTED = [0, 1, 1, 2, 4, 9, 20, 48, 115, 286]  # A000081
n = symbol("n", at_least=5)


def multisets(y, sign=1):
    return infinite_sum(lambda k: sign ** (k + 1) * y.inflate(k) / k, 1).exp()


def test_rooted_trees():
    trees = fixed_point(lambda t: q * multisets(t))
    assert trees[:10] == ROOTED
    assert trees[30] == 354426847597


def test_identity_trees():
    assert fixed_point(lambda t: q * multisets(t, -1))[:10] == [0, 1, 1, 1, 2, 3, 6, 12, 25, 52]


def test_in_a_system_and_in_an_equation():
    assert fixed_points(lambda t, f: (q * f, multisets(t)), [[0], [1]])[0][:10] == ROOTED
    assert ls.solve_implicit(lambda t: t - q * multisets(t), [0])[0][:10] == ROOTED


def test_terms_with_divisors_and_products():
    def step(y):
        return infinite_sum(lambda k: q**k / (1 - q * y.inflate(k)), 1)

    finite = fixed_point(lambda y: sum(q**k / (1 - q * y.inflate(k)) for k in range(1, 12)))
    assert fixed_point(step)[:12] == finite[:12]
    product = fixed_point(lambda y: ls.infinite_product(lambda k: 1 + q**k * y))
    assert product[:8] == fixed_point(lambda y: prod(1 + q**k * y for k in range(1, 8)))[:8]


def test_inputs_inside_and_outside_the_sum_are_planned():
    z, w = unknown("z", valuation=(1, 1)), unknown("w", valuation=(1, 1))
    y = fixed_point(lambda t: z * infinite_sum(lambda k: (t + w).inflate(k) / k, 1).exp(), [0])
    assert y.plan(n).inputs == {"w": n - 1, "z": n}


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (lambda y, k: y.inflate(k), "contract"),
        (lambda y, k: q * y, "below the declared"),
        (lambda y, k: q**k * y.derivative(20 * (k > 9)), "reads further|depends on itself"),
        (lambda y, k: q**k * y * from_function(int), "outside the sum"),
        (lambda y, k: q**k * (y if k > 9 else 1), "not yet defined"),
    ],
)
def test_sums_that_are_refused(term, message):
    with pytest.raises(ls.DomainError, match=message):
        fixed_point(lambda y: q + infinite_sum(lambda k: term(y, k), 1), [0]).truncate(14)


def networks(z):
    def step(s, p):
        return (z + p) ** 2 / (1 - z - p), (z + s).exp() - 1 - z - s

    return fixed_points(step, [[0], [0]])


def test_slopes_that_cancel_save_a_term():
    assert networks(unknown("z", valuation=(1, 1)))[0].plan(n).inputs == {"z": n - 1}
    z = ls.from_data([0, 1, 0, 0, 0, 0]).within(1, 1)
    terms = (q + sum(networks(z)))[:7]
    labelled = [c * factorial(k) for k, c in enumerate(terms)]
    assert labelled == [0, 1, 3, 19, 195, 2791, 51303]  # A048172
