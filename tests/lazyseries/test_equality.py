"""What `==` decides, and that it refuses what the known terms leave open."""

import operator

import pytest
from flint import fmpq_series
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import pari

import lazyseries as ls
from lazyseries import QQ, Family, Field, FiniteField, Matrix, O, from_data, from_terms, q
from lazyseries.rings import Poly

t, i = ls.FunctionField("t").generator, Field([1, 0, 1]).generator
x = pari("'x")


def hidden(f):
    """The same series, with a range that does not show its valuation."""
    return (f + 1 + q) - (1 + q)


# Each is ours, and then the same on PARI's rational functions.
STEPS = [
    *((f, f) for f in (operator.add, operator.sub, operator.mul)),
    (lambda a, b: a / hidden(b), operator.truediv),
    (lambda a, b: hidden(a) ** -2, lambda a, b: a**-2),
    (lambda a, b: a.derivative(2), lambda a, b: a.deriv(x).deriv(x)),
    (lambda a, b: a.inflate(2).shift(-1), lambda a, b: a.subst(x, x**2) / x),
    (lambda a, b: a(q**2 / (1 - q)), lambda a, b: a.subst(x, x**2 / (1 - x))),
    (lambda a, b: Family.of(a, b).combine([[2, -1]])[0], lambda a, b: 2 * a - b),
    (lambda a, b: Family.of(a, b).monomials(3, [(2, 1)]).span()[0], lambda a, b: a * a * b),
]


def ours(polynomial):
    return ls.polynomial(
        [QQ(int(c.numerator())) / int(c.denominator()) for c in polynomial.Vecrev()]
    )


@settings(max_examples=40)
@given(
    st.lists(
        st.lists(st.integers(-2, 2), min_size=1, max_size=3).filter(any), min_size=2, max_size=2
    ),
    st.lists(st.sampled_from(STEPS), min_size=1, max_size=4),
)
def test_rational_functions_are_decided_as_pari_does(polynomials, steps):
    a, b = map(ls.polynomial, polynomials)
    u, v = (pari(f"Polrev({c})") for c in polynomials)
    for lazy, exact in steps:
        (a, b), (u, v) = (lazy(a, b), a), (exact(u, v), u)
        assume(u != 0)
    top, bottom = ours(u.numerator()), ours(u.denominator())
    assert a == top / bottom
    assert a != top / bottom + q**70
    # The bounds on the degrees hold: so no truncation passes for the whole.
    if sum(map(bool, u.denominator().Vec())) > 1:
        start = a.truncate(40)
        assert a != ls.polynomial(start.poly, start=start.start)


def test_rational_functions_whose_form_hides_their_size():
    f = 1 / ((1 + q) - (1 - q**2))
    assert f(q**2) == f.inflate(2)
    assert f(q**2) != f.inflate(2) + q**100
    assert 1 / hidden(q**600) == q**-600
    assert (1 / (1 - q)).derivative(15) == 1307674368000 / (1 - q) ** 16
    assert sum(q for _ in range(5100)) == 5100 * q


def test_a_later_fault_hides_no_difference():
    short = from_terms(lambda n: [0] * 15 + [1] * 5)
    y = q.over(FiniteField(5))
    assert short != 0
    assert y.exp() != 1 + y
    with pytest.raises(ls.DomainError, match="divide by 5"):
        bool(y.exp() == y.exp())


def test_a_fault_in_the_data_is_no_answer():
    with pytest.raises(ls.IncompatibleSeries):
        bool(from_terms(lambda n: i * q) == i * q)


OPEN = [
    (1 + q + O(q**2), 1 + q + O(q**3)),
    (1 + q + O(q**2), 1 + q + q**2),
    (q.exp().truncate(99), q.exp()),
    (1 + q + O(q**5), from_data([1, 1])),
    (fmpq_series([1, 1], prec=3), 1 + q + O(q**2)),
    (fmpq_series([1, 1], prec=3), 1 + q),
    (Family.of(q, q.exp()), Family.of(q, q.exp())),
]
EQUAL = [
    (t, t * q**0),
    (i, i + O(q)),
    (QQ(2), 2 * q**0),
    (Poly.of(QQ, [2]), 2),
    (fmpq_series([1, 1], prec=2), 1 + q + O(q**2)),
    (7 + q + O(q**2), q.over(FiniteField(7)) + O(q**2)),
    (Family.of(q, 1 / (1 - q)), Family.of(q, 1 + q / (1 - q))),
    (Matrix.of(QQ, [[1, 2]]), Matrix.of(i.field, [[1, 2]])),
]
UNEQUAL = [
    (1 + q + O(q**2), 1 + O(q**3)),
    (q.exp().truncate(99), q.exp() + q**98),
    (1 + q + O(q**5), from_terms(lambda n: [1, 2])),
    (t + O(q), i + O(q)),
    (t + O(q), i + q),
    (Poly.of(t.field, [t]), Poly.of(i.field, [i])),
    (Family.of(q.exp(), q), Family.of(q.exp(), -q)),
    (Family.of(q), Family.of(q, q)),
    (Matrix.of(i.field, [[i]]), Matrix.of(Field([-2, 0, 1]), [[[0, 1]]])),
    (Matrix.of(t.field, [], 2), Matrix.of(t.field, [], 3)),
]


@pytest.mark.parametrize(("a", "b"), OPEN)
def test_what_precision_leaves_open_is_refused(a, b):
    for compare in (operator.eq, operator.ne):
        for pair in ((a, b), (b, a)):
            with pytest.raises(ls.Undecidable):
                compare(*pair)


@pytest.mark.parametrize(("a", "b"), EQUAL + UNEQUAL)
def test_the_order_of_the_operands_does_not_matter(a, b):
    equal = any(a is left for left, _ in EQUAL)
    assert [a == b, b == a, a != b, b != a] == [equal, equal, not equal, not equal]
