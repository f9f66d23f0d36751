"""After `modulo` or `specialise`, vanishing first terms prove nothing if a divisor has no image."""

import pytest

import lazyseries as ls
from lazyseries import Family, Field, FiniteField, FunctionField, q

t, u = FunctionField("t", "u").generators
i = Field([1, 0, 1], "i").generator
FIRST_TERMS_VANISH = {
    "modulo": ((5 / (1 - q / 5)).modulo(5), 1),
    "a later term": ((5**9 / (1 - q / 5)).modulo(5), 9),
    "a shift": ((q**100 / (1 - q / 5)).modulo(5), 100),
    "over": ((25 / (1 - q / 5)).over(FiniteField(5)), 2),
    "a sum": (25 / (1 - q / 5) + 0 * q.modulo(5), 2),
    "specialise": ((t * t / (t - q)).specialise(t=0, u=1), 1),
    "two maps": ((t**3 / (t - q)).specialise(t=5, u=1).modulo(5), 2),
    "a composition": ((125 / (1 - q))(q / 5).modulo(5), 3),
    "a family": ((25 / Family.of(1 - q, 1 - q / 5)).modulo(5)[1], 2),
}


@pytest.mark.parametrize(("f", "k"), FIRST_TERMS_VANISH.values(), ids=FIRST_TERMS_VANISH)
def test_a_series_with_a_term_is_not_zero(f, k):
    assert f[k] == 1
    assert f != 0


def test_a_term_that_is_too_far_leaves_it_open():
    with pytest.raises(ls.Undecidable):
        bool((5**100 / (1 - q / 5)).modulo(5))


def test_no_polynomial_is_seen_where_there_is_none():
    f = (1 / (1 - q / 5) * 125).modulo(5) + 1
    assert (1 / (1 / f)).polynomial_degree() is None


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ((1 / (1 - 3 * q)).modulo(5), 1 / (1 + 2 * q)),
        ((5 / (5 - 5 * q)).modulo(5), 1 / (1 - q)),
        ((1 / (1 - q) ** 125).modulo(5), 1 / (1 - q**125)),
        ((1 / (1 - i * q)).modulo(5, i=2), 1 / (1 - 2 * q)),
        ((t / (t - t * u * q)).specialise(t=0).specialise(u=3), 1 / (1 - 3 * q)),
        ((1 / (1 - q))(q / (2 + q)).modulo(5), 1 + 3 * q),
    ],
)
def test_equal_images_are_equal(left, right):
    assert left == right
