"""Series that are defined in terms of themselves. The values are from the OEIS and from PARI."""

from math import factorial

import pytest
from flint import fmpq, fmpz
from oracles import pari

import lazyseries as ls
from lazyseries import Field, fixed_point, fixed_points, from_function, q, solve_ode


@pytest.mark.parametrize("options", [{}, {"valuation": 1}])
def test_a_function_reads_its_own_earlier_terms(options):
    f = from_function(lambda n: n if n < 2 else f[n - 1] + f[n - 2], **options)
    assert f[:10] == [0, 1, 1, 2, 3, 5, 8, 13, 21, 34]
    assert (f * f).truncate(6)[5] == 10


def test_a_recurrence_to_100000_terms():
    f = from_function(lambda n: n if n < 2 else f[n - 1] + f[n - 2])
    assert f[100_000] == fmpz.fib_ui(100_000)


def test_two_functions_read_each_other():
    """Hofstadter's female and male sequences."""
    female = from_function(lambda n: n - male[int(female[n - 1])] if n else 1)
    male = from_function(lambda n: n - female[int(male[n - 1])] if n else 0)
    assert female[:12] == [1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6, 7]


@pytest.mark.parametrize(
    "read", [lambda f, n: f[n], lambda f, n: (f * f)[n + 1], lambda f, n: f[: n + 1][0]]
)
def test_a_term_that_is_not_yet_defined(read):
    f = from_function(lambda n: read(f, n) if n > 2 else 1)
    with pytest.raises(ls.DomainError, match="only earlier terms"):
        f[5]
    assert f[:3] == [1, 1, 1]


@pytest.mark.parametrize("label", [lambda y: y, lambda y: y.named("y"), lambda y: y.within(1)])
def test_no_label_hides_the_unknown(label):
    with pytest.raises(ls.DomainError, match="contract"):
        fixed_point(lambda y: q + q * label(y).derivative() / 2, [0])


def test_a_false_range_inside_an_equation_is_caught():
    with pytest.raises(ls.SeriesError):
        fixed_point(lambda y: q + (y.within(3) ** 2).integral())[:9]


def test_an_equation_cannot_look_at_undefined_terms():
    assert fixed_point(lambda y: 2 + q * y * y[0], [2])[:3] == [2, 4, 8]
    with pytest.raises(ls.DomainError, match="not yet defined"):
        fixed_point(lambda y: 2 + q * y * y[1], [2])


@pytest.mark.parametrize(
    ("function", "terms"),
    [
        (lambda t: q / (1 - t), [0, 1, 1, 2, 5, 14, 42]),
        (lambda t: q + t**2, [0, 1, 1, 2, 5, 14, 42]),
        (lambda t: q + t * t / (1 - t), [0, 1, 1, 3, 11, 45, 197]),  # Schröder
        (lambda t: q * t.exp(), [fmpq(n ** max(n - 1, 1 - n), factorial(n)) for n in range(7)]),
        (lambda t: q + (t * t + t.inflate(2)) / 2, [0, 1, 1, 1, 2, 3, 6]),  # Wedderburn
        (lambda b: 1 + q / (1 - q) * b(q / (1 - q)), [1, 1, 2, 5, 15, 52, 203]),  # Bell
        (lambda y: 1 + q * y + q**2 * y.derivative(), [factorial(n) for n in range(7)]),
        (lambda y: 1 + q * fixed_point(lambda z: y + q * z * 0) ** 2, [1, 1, 2, 5, 14, 42, 132]),
    ],
)
def test_fixed_points_with_no_hint(function, terms):
    assert fixed_point(function)[:7] == terms


@pytest.mark.parametrize(
    "function", [lambda y: 1 + q / y, lambda y: 1 + y * y / 4, lambda y: 1 + q * y.log()]
)
def test_a_start_that_fails_asks_for_first_terms(function):
    with pytest.raises(ls.SeriesError, match="first"):
        fixed_point(function)[3]


@pytest.mark.parametrize("n", [5, 33, 200])
def test_long_differential_equations(n):
    def same(series, formula):
        known = series.truncate(n)
        return pari(f"my(q = 'q + O('q^{n + 2})); {formula}") - pari(str(known)) == 0

    assert same(solve_ode(lambda y: 1 + y * y, [0]), "tan(q)")
    assert same(solve_ode(lambda y: y * y.integral(1).named("Y") / y.integral(1), [1]), "exp(q)")
    assert same(solve_ode(lambda y, dy: -y, [1, 2]), "cos(q) + 2 * sin(q)")
    assert same(solve_ode(lambda y: y * y.log() + y, [1]), "exp(exp(q) - 1)")
    assert same(solve_ode(lambda y: y**3 / (1 - q), [1]), "(1 + 2 * log(1 - q))^(-1/2)")


def test_an_equation_brings_in_its_field():
    i = Field([1, 0, 1]).generator
    assert solve_ode(lambda y: i * y, [1])[:3] == [1, i, fmpq(-1, 2)]
    assert fixed_point(lambda y: (1 + i * q * y).sqrt())[:2] == [1, i / 2]


def test_systems():
    A, B = fixed_points(lambda A, B: (1 + B, q * A**2), 2)
    assert (A[:6], B[:3]) == ([1, 1, 2, 5, 14, 42], [0, 1, 2])
    with pytest.raises(ls.DomainError, match="contract"):
        fixed_points(lambda A, B: (q + B, 2 * A), 2)
    with pytest.raises(ls.DomainError, match="2 series"):
        fixed_points(lambda A, B: [q * A], 2)


def test_building_reads_no_data():
    calls = []
    f = from_function(lambda n: calls.append(n) or 1)
    built = [(1 / f)(q + q**2), fixed_point(lambda y: q / (f - y)), solve_ode(lambda y: y / f, [1])]
    assert calls == []
    assert [series[:3] for series in built] == [[1, -1, -1], [0, 1, 0], [1, 1, 0]]


def test_infinite_sums_and_products():
    assert (q * ls.infinite_product(lambda k: (1 - q**k) ** 24))[:6] == [
        0,
        1,
        -24,
        252,
        -1472,
        4830,
    ]
    assert (1 / ls.infinite_product(lambda k: 1 - q**k))[100] == 190569292
    with pytest.raises(ls.DomainError, match="term 2 has valuation 1"):
        ls.infinite_sum(lambda k: q ** min(k, 1))[5]
    with pytest.raises(ls.DomainError, match="must grow"):
        ls.infinite_sum(lambda k: q ** (k * k), -5, valuation=lambda k: k * k)
    with pytest.raises(ls.IncompatibleSeries, match="give that as `field`"):
        ls.infinite_sum(lambda k: Field([1, 0, 1]).generator * q**k, 1)[1]
