"""Equality, copies, threads, integer types and truncations."""

import copy
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import comb

import flint
import pytest
from flint import fmpq, fmpq_series, fmpz
from oracles import pari

import lazyseries as ls
from lazyseries import Field, O, Truncated, from_data, from_function, from_terms, polynomial, q


def test_equality_is_decided_for_rational_functions():
    assert q + q**2 == q**2 + q
    assert q - q == 0
    assert not q - q
    assert q**0 == Fraction(1)
    assert (1 - q**200) / (1 - q) == sum(q**k for k in range(200)) != 1 / (1 - q)
    assert (1 / (q - q**2)).derivative() == (2 * q - 1) / (q - q**2) ** 2
    assert 1 / (1 - q) != 1 / (1 - q) + q**999
    assert q != q.differential() * q
    assert q != "q"
    assert {q: 1}[q] == 1


def test_equality_is_refused_where_no_term_decides():
    f = from_function(lambda n: 1)
    assert f == f.named("f")
    assert f != 1
    assert q.exp() != q.cos()
    for left, right in [(q.exp().log(), q), (f, 1 / (1 - q)), (from_data([1, 1]), 1 + q)]:
        with pytest.raises(ls.Undecidable, match="agrees_with"):
            bool(left == right)
        assert left.agrees_with(right, 2)
    assert not f.agrees_with(1 + q, 3)
    with pytest.raises(ls.TooFewTerms):
        f.agrees_with(1 + O(q), 3)


@pytest.mark.parametrize("given", [1 + q, (1 / q).truncate(2), {1, 2}, "12", pari("1/q + O(q)"), 3])
def test_what_is_no_list_of_coefficients(given):
    with pytest.raises(ls.DomainError):
        polynomial(given)


def test_a_series_where_coefficients_are_expected_keeps_its_pole():
    f = 1 / (q - q**2)
    assert from_terms(lambda n: f, start=-1).truncate(2) == f.truncate(2)
    assert from_data(f.truncate(2)).truncate(2) == f.truncate(2)
    assert polynomial({-1: 2, 3: 5}) == 2 / q + 5 * q**3
    for attempt in (from_terms(lambda n: f.truncate(n)), from_terms(lambda n: {0: 5})):
        with pytest.raises(ls.DomainError):
            attempt[0]


def test_a_label_repeats_no_work():
    calls = []
    f = (1 / (1 - q)).map_coefficients(lambda c: calls.append(c) or 2 * c)
    assert (f + f.named("g") + f.within(0, 0))[:5] == [6] * 5
    assert len(calls) == 5


def test_an_operation_sees_only_the_terms_that_are_asked():
    f = 1 / (1 - q)
    assert f[2000] == 1
    assert f.inflate(10**12)[:3] == [1, 0, 0]


def test_copies_and_pickles():
    s = ls.fixed_point(lambda y: 1 + q * y**2) + from_data([1, 2, 3]).named("a")
    for other in (copy.copy(s), copy.deepcopy(s), pickle.loads(pickle.dumps(s))):
        assert (s * other)[:3] == [4, 12, 29]
    code = "import pickle, sys; from lazyseries import q; print((q * pickle.load(sys.stdin.buffer))[:4])"
    run = subprocess.run([sys.executable, "-c", code], input=pickle.dumps(s), capture_output=True)
    assert run.stdout.strip() == b"[0, 2, 3, 5]"


def test_a_long_chain_pickles():
    x = q
    for _ in range(5000):
        x = x + 1
    assert pickle.loads(pickle.dumps(x))[:2] == [5000, 1]


def test_threads_share_a_graph():
    f = from_function(lambda n: 1) / (1 - q) ** 2
    catalan, cap = ls.fixed_point(lambda c: 1 + q * c**2), flint.ctx.cap

    def work(n):
        rules = ["table", "tight"][n % 2]
        return f.truncate(n + 1, rules)[n], catalan[n], (f * q).exp().log()[n + 1]

    orders, interval = [n * 37 % 61 for n in range(120)], sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        found = list(ThreadPoolExecutor(6).map(work, orders))
    finally:
        sys.setswitchinterval(interval)
    assert found == [(comb(n + 2, 2), comb(2 * n, n) // (n + 1), comb(n + 2, 2)) for n in orders]
    assert flint.ctx.cap == cap


@pytest.mark.parametrize("two", [fmpz(2), pari(2)])
def test_any_integer_type(two):
    assert q.shift(two) == q**3
    assert q.inflate(two) == polynomial([1], start=two) == q**2
    assert ((1 + q) ** 2).root(two)[:two] == [1, 1]
    assert (q**3).derivative(two) == 6 * q
    assert ls.unknown("x", valuation=(two, two)).within(two).plan(two).terms == 2
    assert ls.Family.of(q, q, 2 * q)[two][1] == from_data([2], start=two)[two] == 2


def test_roots_of_high_order():
    K = Field([1, 0, 1])
    assert (2**5000 + q).root(5000)[0] == 2
    assert polynomial([(1 + K.generator) ** 101, 1]).root(101)[0] == 1 + K.generator
    for c in (4, 2 + K.generator):
        with pytest.raises(ls.DomainError, match="no root"):
            (c + q).root(5003)[0]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (
            lambda: (1 + q).exp()[1],
            "exp needs a series with no constant term, and this one has valuation 0",
        ),
        (lambda: (q - q).valuation(), "no known leading term: if it is not zero"),
        (lambda: q.shift(0.5), "expected an integer"),
        (lambda: O(1 + q), "power of q"),
    ],
)
def test_messages_speak_of_what_was_done(attempt, message):
    with pytest.raises(ls.SeriesError, match=message):
        attempt()


def test_a_truncation_is_a_value():
    t = 1 / q + 2 + O(q**3)
    assert (list(t), t[0:2], t[::2], t.order) == ([1, 2, 0, 0], [2, 0], [1, 0], 3)
    assert [repr(x) for x in (t * t, t - t, 1 / t, 3 - t / 2, t * (1 - q), t**0)] == [
        "q^-2 + 4*q^-1 + 4 + O(q^2)",
        "O(q^3)",
        "q - 2*q^2 + 4*q^3 - 8*q^4 + O(q^5)",
        "-1/2*q^-1 + 2 + O(q^3)",
        "q^-1 + 1 - 2*q + O(q^3)",
        "1 + O(q^4)",
    ]
    assert t - t == 0
    assert not t - t
    assert t * 0 == 0


def test_python_flint_keeps_the_precision():
    t = q.exp().truncate(40)
    series = t.to_flint()
    assert series.prec == 40
    assert series[39] * fmpz.fac_ui(39) == 1
    assert Truncated.from_flint(series) == t
    assert repr(from_data(fmpq_series([1, fmpq(1, 2)], prec=3))) == "1 + 1/2*q + O(q^3)"
    with pytest.raises(ls.DomainError):
        (t / q).to_flint()
