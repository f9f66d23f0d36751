"""Infinite sums and products refuse terms that break their declared valuation."""

import pickle

import pytest

import lazyseries as ls
from lazyseries import O, TooFewTerms, infinite_product, infinite_sum, q

BROKEN = {
    "every term": lambda: infinite_sum(lambda k: (q**k).derivative(), 1),
    "every factor": lambda: infinite_product(lambda k: 1 - q ** (k - 4), 5),
    "a late start": lambda: infinite_sum(lambda k: q ** (k - 500), 500),
    "a later term": lambda: infinite_sum(lambda k: q ** ((k - 20) ** 2)),
    "a later factor": lambda: infinite_product(lambda k: 1 + q ** (k % 30)),
    "a stated bound": lambda: infinite_sum(lambda k: q**k, 10, valuation=lambda k: k * k),
}


@pytest.mark.parametrize("series", BROKEN.values(), ids=BROKEN)
@pytest.mark.parametrize(
    "request_", [lambda f: f[0], lambda f: f[:5], lambda f: (f * q**-1)[-1], lambda f: f != 0]
)
def test_a_short_request_is_refused(series, request_):
    f = series()
    for _ in range(2):
        with pytest.raises(ls.DomainError, match="below the declared"):
            request_(f)


def test_how_far_it_looks_is_the_users_choice():
    asked = []
    assert infinite_sum(lambda k: asked.append(k) or q**k, look_ahead=2)[:3] == [1, 1, 1]
    assert asked == [0, 1, 2, 3, 4]
    with pytest.raises(ls.DomainError, match="term 90"):
        infinite_sum(lambda k: q ** (k % 90), look_ahead=100)[0]
    with pytest.raises(ls.DomainError, match="negative"):
        infinite_sum(q.shift, look_ahead=-1)


def test_looking_ahead_spoils_no_right_answer():
    data = [3, 1, 4]
    assert infinite_sum(lambda k: data[k] * q**k)[:3] == data
    signs = infinite_product(lambda k: ls.polynomial({0: 1, 2**k: -1}), 0, valuation=lambda k: 2**k)
    assert signs[:16] == [(-1) ** n.bit_count() for n in range(16)]
    doubling = infinite_sum(lambda k: 2 * doubling[k - 1] * q**k if k else 1, look_ahead=4)
    assert doubling[:4] == [1, 2, 4, 8]
    assert pickle.loads(pickle.dumps(infinite_sum(q.shift)))[:3] == [0, 1, 1]


def test_the_valuation_modulo_p_counts():
    f = infinite_sum(lambda k: 5 + q**k / 2, field=ls.FiniteField(5))
    assert f[:3] == [3, 3, 3]


def test_terms_may_be_truncated():
    assert infinite_sum(lambda k: q**k + O(q**9), 1)[:9] == [0] + [1] * 8
    assert infinite_sum(lambda k: (q**k).truncate(9).to_flint(), 1)[:3] == [0, 1, 1]
    euler = infinite_product(lambda k: 1 - q**k + O(q**9))
    assert euler[:9] == [1, -1, -1, 0, 0, 1, 0, 1, 0]  # the pentagonal numbers
    with pytest.raises(TooFewTerms, match="factor 1 has 9 terms"):
        euler.truncate(10)


AROUND_AN_INPUT = {
    "a sum": lambda f: f + infinite_sum(lambda k: f.derivative(3).shift(k), look_ahead=0),
    "a product": lambda f: infinite_product(lambda k: 1 + f.derivative(2).shift(k)) / q**2,
    "a late term": lambda f: infinite_sum(lambda k: q**k * (f.derivative(9) if k == 7 else 1)),
    "the look ahead": lambda f: infinite_sum(lambda k: (f - 1) ** k * f.derivative(), 1),
    "a look alone": lambda f: infinite_sum(lambda k: f - f if k == 20 else q**k),
    "nested sums": lambda f: infinite_sum(
        lambda k: q**k * infinite_sum(lambda j: f.derivative(4).shift(j), look_ahead=0)
    ),
}


@pytest.mark.parametrize("build", AROUND_AN_INPUT.values(), ids=AROUND_AN_INPUT)
def test_a_plan_says_what_is_read_of_an_input_inside(build):
    f = ls.from_function(lambda k: k + 1, name="f")
    g = build(f)
    planned = g.plan(10).inputs["f"]
    assert f.terms_read == 0
    g.truncate(10)
    assert f.terms_read == planned


@pytest.mark.parametrize(
    "attempt",
    [
        lambda f: infinite_sum(lambda k: f[2 * k] * q**k).plan(3),
        lambda f: infinite_sum(lambda k: f.truncate(9).shift(k)).plan(3),
        lambda f: infinite_sum(f.shift).plan(ls.symbol("n")),
        lambda f: infinite_sum(f.shift).precision(10),
        lambda f: infinite_sum(lambda k: f.shift([0][k])).plan(3),
    ],
)
def test_a_plan_that_cannot_follow_is_declined(attempt):
    f = ls.from_function(lambda k: k + 1)
    f.truncate(100)  # what was read before makes no difference
    with pytest.raises(ls.UnboundedDemand):
        attempt(f)


def test_terms_with_no_input_leave_one_input():
    euler, n = infinite_product(lambda k: 1 - q**k, name="euler"), ls.symbol("n", at_least=1)
    assert euler.plan(n).inputs == {"euler": n}
    assert euler.plan(10**9).inputs == {"euler": 10**9}


def test_a_sum_of_forms_is_a_form():
    def term(k):
        return (q ** (k + 1)).differential()

    assert repr(infinite_sum(term, weight=1).truncate(2)) == "(1 + 2*q + O(q^2)) dq"
    with pytest.raises(ls.IncompatibleSeries, match="weight"):
        infinite_sum(term)[0]
