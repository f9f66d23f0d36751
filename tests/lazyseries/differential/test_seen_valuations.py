"""What `Truncated` can compute from some terms, a lazy series can too."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from test_differential_plans import determinant, matrix

import lazyseries as ls
from lazyseries import from_data, q, unknown


def test_a_power_of_a_difference():
    assert ((from_data([1, 0, 1, 5]) - 1) ** 5)[10:12] == [1, 25]


def test_no_term_past_what_the_data_give():
    with pytest.raises(ls.TooFewTerms):
        ((from_data([1, 0, 1, 5]) - 1) ** 5).truncate(13)


def test_the_valuation_too():
    assert ((from_data([1, 0, 1, 5]) - 1) ** 5).valuation() == 10


def test_beside_an_endless_input():
    g = ls.from_function(lambda k: k + 1)
    assert ((from_data([1, 0, 1, 5]) - 1) ** 5 * g)[10:12] == [1, 27]


def test_elimination():
    M, expected = matrix(range(6))
    det = determinant([[from_data(x.truncate(15)) for x in row] for row in M])
    assert det.truncate(25) == expected.truncate(25)


def test_a_divisor_with_no_input_needs_no_declaration():
    assert (unknown("f") / (q.sin() - q)).plan(5).terms == 8


@pytest.mark.parametrize(("outer", "terms"), [(1 + q**10, 11), (q.cos(), 19), (q.exp(), 20)])
def test_composition_gains_from_the_outer_slope(outer, terms):
    assert outer(unknown("g", valuation=1)).plan(20).terms == terms


STEPS = [
    lambda x, y: x + y,
    lambda x, y: x - y,
    lambda x, y: x * y,
    lambda x, y: x / y,
    lambda x, y: (x - 1) ** 3,
    lambda x, y: x.derivative(),
    lambda x, y: x.shift(40) + 1,
]
terms = st.lists(st.sampled_from([0, 1, 1, 2]), min_size=4, max_size=9)


@settings(max_examples=200)
@given(st.lists(st.tuples(st.sampled_from(STEPS), st.integers(0, 9)), max_size=6), terms, terms)
def test_a_lazy_series_gives_all_that_truncations_give(steps, a, b):
    def run(values):
        for step, i in steps:
            values.append(step(values[-1], values[i % len(values)]))
        return values[-1]

    try:
        expected = run([from_data(x).truncate(len(x)) for x in (a, b)])
    except ls.UnknownValuation:
        assume(False)
    assert run([from_data(a), from_data(b)]).truncate(expected.order) == expected
