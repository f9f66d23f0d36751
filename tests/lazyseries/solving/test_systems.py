"""Equations that do not contract. The values are closed forms, or are from PARI and the OEIS."""

import pickle
from math import factorial, isqrt

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import pari

import lazyseries as ls
from lazyseries import DomainError, from_function, polynomial, q, solve_implicit, solve_ode, symbol

n = symbol("n", at_least=10)


def theta(y):
    return q * y.derivative()


def test_bessel():
    even = [fmpq((-1) ** k, 4**k * factorial(k) ** 2) for k in range(80)]
    assert solve_ode(lambda y, dy: -dy / q - y, [1, 0])[:160:2] == even


def test_a_singular_point_that_only_terms_show():
    assert solve_ode(lambda y: 2 * (y - 1) / (q.exp() - 1) + 1, [1])[:2] == [1, -1]


@pytest.mark.parametrize("field", [ls.QQ, ls.FiniteField(101)])
def test_weierstrass(field):
    def equation(y):
        return y.derivative() ** 2 - 4 * y**3 + 4 * y - 1

    (wp,) = solve_implicit(equation, [1], start=-2, field=field)
    expected = pari("Vec(ellwp(ellinit([0, 0, 1, -1, 0]), 'x + O('x^60)))")
    assert wp[-2:40] == [field(fmpq(str(c))) for c in expected][:42]


def test_jacobis_equation_for_theta():
    def equation(g):
        a, b, c = theta(g), theta(theta(g)), theta(theta(theta(g)))
        e = g * b - 3 * a**2
        return (g**2 * c - 15 * g * a * b + 30 * a**3) ** 2 + 32 * e**3 - g**10 * e**2

    (g,) = solve_implicit(equation, [1, 2])
    assert g[1:40] == [2 * (isqrt(k) ** 2 == k) for k in range(1, 40)]


@pytest.mark.parametrize(
    ("equation", "first", "start", "solution"),
    [
        (lambda y: y(2 * q) - y**2, [1, 1], 0, q.exp()),
        (lambda y: y(2 * q) - 2 * y * (1 - y**2).sqrt(), [0, 1], 0, q.sin()),
        (lambda y: 2 * y * y(2 * q) - y**2 + 1, [1, 0, fmpq(-1, 3)], -1, 1 / q.tan()),
        (lambda y: y - (1 + q) * y.inflate(2), [1], 0, 1 / (1 - q)),
        (lambda y: 3 * y - y.inflate(2) - 2, [], 0, q**0),
        (lambda y: y(y) - q / (1 - 2 * q), [0, 1], 0, q / (1 - q)),
        (lambda y: y.tan() - q, [0], 0, q.atan()),
        (lambda y: y.log() + y.integral() - q - q.exp() + 1, [1], 0, q.exp()),
        (lambda y: 1 / y + y.exp() - 1 / q - q.exp(), [0, 1], 0, q),
        (lambda y: y + q * y.revert() - q / (1 - q) - q**2 / (1 + q), [0, 1], 0, q / (1 - q)),
        (lambda y: (y + q**3 * y) - y - q**3 * q.cos(), [], 0, q.cos()),
        (lambda y: y.differential() - 2 * q * y * q.differential(), [1], 0, (q**2).exp()),
    ],
)
def test_one_unknown(equation, first, start, solution):
    (y,) = solve_implicit(equation, first, start=start)
    assert y.truncate(14) == solution.truncate(14)


@pytest.mark.parametrize(
    ("equations", "first", "solutions"),
    [
        (lambda a, b: (a - b, a + b + 2 * q), ([], []), (-q, -q)),
        (
            lambda a, b: (a + b - 1, a + (1 + q) * b - q.exp()),
            ([], []),
            (1 - (q.exp() - 1) / q, (q.exp() - 1) / q),
        ),
        (
            lambda s, c: (s.derivative() - c, s**2 + c**2 - 1),
            ([0, 1], [1, 0, fmpq(-1, 2)]),
            (q.sin(), q.cos()),
        ),
        (lambda a, b: (a.derivative(2) - b, a - q.exp()), ([], []), (q.exp(), q.exp())),
        (lambda a: (a.derivative() - a, a.derivative(2) - q.exp()), ([],), (q.exp(),)),
    ],
)
def test_systems(equations, first, solutions):
    for y, solution in zip(solve_implicit(equations, *first), solutions, strict=True):
        assert y.truncate(12) == solution.truncate(12)


def test_a_free_coefficient_is_named():
    (y,) = solve_implicit(lambda y: theta(y) - 5 * y - 5, [])
    assert y[:5] == [-1, 0, 0, 0, 0]
    with pytest.raises(DomainError, match=r"q\^5 in the unknown is free"):
        y[5]
    with pytest.raises(DomainError, match=r"q\^0 in unknown 2 is free"):
        solve_implicit(lambda a, b: a - q, [], [])


def test_modulo_p_the_indicial_polynomial_has_more_roots():
    with pytest.raises(DomainError, match=r"q\^7 in the unknown is free"):
        solve_implicit(lambda y: y.derivative() - y**2, [1], field=ls.FiniteField(7))[0][9]


@pytest.mark.parametrize(
    ("equations", "first", "start", "message"),
    [
        (lambda y: theta(y) - 3 * y - q**3, [], 0, r"that of q\^3 in the equation"),
        (lambda y: 2 + q * y.inflate(2) - y, [5], -2, r"that of q\^-3 in the equation"),
        (lambda y: [y - q, y - q - q**4], [], 0, r"that of q\^4 in equation 2"),
        (lambda y: y.inflate(2) - q**2, [], 0, "deflate"),
        (lambda y: y**2 - 1 - q, [], 0, "free"),
        (lambda y: y.exp() - 1 - q, [], 0, "more `first` terms"),
        (lambda y: y.within(2) - q, [], 0, "valuation 1"),
        (lambda y: [], [], 0, "at least one"),
        (lambda y: y, [], [0, 0], "one `start`"),
    ],
)
def test_errors(equations, first, start, message):
    with pytest.raises(ls.SeriesError, match=message):
        solve_implicit(equations, first, start=start)[0].truncate(8)


@pytest.mark.parametrize(
    ("equation", "first", "start", "terms"),
    [
        (lambda y, f: theta(y) + y - f, [], 0, n),
        (lambda y, f: theta(theta(y)) + q**2 * f * y, [1], 0, n - 2),
        (lambda y, f: theta(theta(y)) + q * f * y.derivative() + q**2 * y, [1, 0], 0, n - 2),
        (lambda y, f: y.derivative() ** 2 - 4 * y**3 + f * y, [1], -2, n - 2),
        (lambda y, f: q**2 * f * y - 1, [], -2, n + 2),
        (lambda y, f: y(2 * q) + y / f - 1, [], 0, n),
    ],
)
def test_plans_are_sharp(equation, first, start, terms):
    def solved(moved=None):
        f = from_function(lambda k: k + 2 + (k == moved), valuation=0, name="f")
        return f, solve_implicit(lambda y: equation(y, f), first, start=start)[0]

    (f, y), last = solved(), ls.substitute(terms, n=12)
    assert y.plan(n).inputs == {"f": terms}
    assert f.terms_read == 0
    assert y.truncate(12) != solved(last - 1)[1].truncate(12)
    assert f.terms_read == last


def test_an_input_whose_leading_term_vanishes_needs_a_slope():
    f = from_function(lambda k: int(k == 2))
    with pytest.raises(DomainError, match="slope"):
        solve_implicit(lambda y: f * y - q**2, [])[0].truncate(5)
    assert solve_implicit(lambda y: f * y - q**2, [], slope=2)[0][:3] == [1, 0, 0]


TERMS = st.lists(st.integers(-2, 2), min_size=1, max_size=5)
PARTS = [
    lambda y: y,
    theta,
    lambda y: y.derivative(),
    lambda y: y**2,
    lambda y: y(-2 * q),
    lambda y: y.inflate(2),
    lambda y: y * y.derivative(2),
    lambda y: 1 / y,
]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    TERMS,
    st.integers(-2, 1),
    st.lists(st.tuples(st.sampled_from(PARTS), TERMS), min_size=1, max_size=3),
)
def test_a_planted_solution_is_found_or_refused(terms, start, parts):
    def side(y):
        return sum(part(y) * polynomial(factor) for part, factor in parts)

    planted = (polynomial([1, *terms]) / (1 - q)).shift(start)
    try:
        (y,) = solve_implicit(lambda y: side(y) - side(planted), planted.truncate(start + 2))
        found = y.truncate(9)
    except DomainError as error:
        assert "no solution" not in str(error)
    else:
        assert found == planted.truncate(9)


def test_a_solution_is_pickled():
    y = solve_ode(lambda y, dy: -dy / q - y, [1, 0])
    assert pickle.loads(pickle.dumps(y))[2] == fmpq(-1, 4)
