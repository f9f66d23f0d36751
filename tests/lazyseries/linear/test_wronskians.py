"""Wronskians, against Laplace's expansion of the derivatives."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_series_matrices import FIELDS, laplace

from lazyseries import (
    QQ,
    DomainError,
    Family,
    FiniteField,
    RangeViolation,
    from_data,
    polynomial,
    q,
    symbol,
    unknown,
    wronskian,
)

N = symbol("n", at_least=20)


def by_hand(fs):
    return laplace([[f.derivative(i) for f in fs] for i in range(len(fs))])


def echelon(orders, field=QQ, seed=0):
    random = Random(seed)
    tails = ([random.randrange(1, 99) for _ in range(25)] for _ in orders)
    return [polynomial([1, *next(tails)], field=field).shift(a) for a in orders]


def mixed(fs):
    """Another basis, by a matrix of determinant 1."""
    sums = [sum(fs[: i + 1]) for i in range(len(fs))]
    return [sum(sums[i:]) for i in range(len(fs))]


def stored(fs, terms):
    return [from_data(f.truncate(terms)) for f in fs]


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_the_value(field):
    fs = [field.generator * q + 1 / q, 1 / (1 - q), (q + q**3).over(field)]
    assert wronskian(fs).truncate(4) == by_hand(fs).truncate(4)
    assert wronskian(Family.of(*fs)).truncate(4) == by_hand(fs).truncate(4)


def test_plans_need_no_data():
    def forms(valuations):
        return [unknown(f"f{i}", valuation=v) for i, v in enumerate(valuations)]

    assert wronskian(forms([0, 1, 2, 3])).plan(N).terms == N + 3
    assert list(wronskian(forms([0, 2, 4, 6])).plan(N).inputs.values()) == [N - 6, N - 4, N - 2, N]
    assert wronskian(forms([0] * 4), orders=[0, 2, 4, 6]).plan(N).terms == N
    assert wronskian(Family.of(*forms([0] * 4)), orders=[0, 2, 4, 6]).plan(N).terms == N
    assert wronskian(forms([0] * 4)).plan(N).terms == N + 3
    assert (1 / wronskian(forms([0, 2, 4, 6]))).plan(N).terms == N + 12


@pytest.mark.parametrize(("orders", "terms"), [([0, 1, 2, 3], 23), ([0, 2, 4, 6], 20)])
def test_the_last_planned_term_matters(orders, terms):
    fs = mixed(echelon(orders))
    W = wronskian(stored(fs, terms), orders)
    assert W.plan(20).terms == terms
    assert W.truncate(20) == by_hand(fs).truncate(20)
    assert wronskian(stored(fs, terms)).truncate(20) == by_hand(fs).truncate(20)
    assert W.truncate(20) != by_hand([*fs[:-1], fs[-1] + q ** (terms - 1)]).truncate(20)


@settings(max_examples=40)
@given(
    st.sets(st.integers(-3, 6), min_size=1, max_size=3).map(sorted),
    st.sampled_from([QQ, FiniteField(2), FiniteField(3)]),
    st.integers(-5, 15),
    st.booleans(),
)
def test_terms_past_the_plan_never_move_the_answer(orders, field, order, declares_orders):
    fs = mixed(echelon(orders, field)) if declares_orders else echelon(orders, field)
    known = [from_data(f.truncate(40), name=f"f{i}") for i, f in enumerate(fs)]
    W = wronskian(known, orders if declares_orders else None)
    terms = W.plan(order).inputs.values()
    others = [f + noise for f, noise in zip(fs, echelon(terms, field, seed=1), strict=True)]
    assert W.truncate(order) == by_hand(others).truncate(order)


def test_orders_that_agree_modulo_p_raise_the_valuation():
    fs = [(1 + q).modulo(3), (q**3 + q**4 + q**5).modulo(3)]
    assert wronskian(fs, [0, 3]).valuation() == by_hand(fs).valuation() == 4
    assert (1 / wronskian(fs)).truncate(2) == (1 / by_hand(fs)).truncate(2)


@pytest.mark.parametrize("false", [[0, 1, 4], [0, 2, 3], [0, 2, 5], [1, 2, 4]], ids=str)
def test_false_orders_are_found(false):
    with pytest.raises(RangeViolation, match="orders of vanishing"):
        wronskian(stored(mixed(echelon([0, 2, 4])), 20), false).truncate(1)


@pytest.mark.parametrize(
    "arguments", [([],), (q,), ([q, 1], [0]), ([q, 1], [1, 1]), (Family.of(q, q**2), [1])]
)
def test_mistakes(arguments):
    with pytest.raises(DomainError):
        wronskian(*arguments).truncate(3)
