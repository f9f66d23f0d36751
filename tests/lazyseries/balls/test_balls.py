"""Balls hold what exact arithmetic finds, and refuse what they cannot decide."""

import pickle
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries import (
    QQ,
    ComplexBalls,
    DomainError,
    Field,
    RangeViolation,
    RealBalls,
    SeriesMatrix,
    Undecidable,
    branches,
    fixed_point,
    from_data,
    guess_algebraic,
    pade,
    polynomial,
    q,
    solve,
    solve_ode,
    wronskian,
)

R, C, GAUSSIAN = RealBalls(30), ComplexBalls(30), Field([1, 0, 1], "i")
THIRD = R(1) / 3
DOUBT = 3 * THIRD - 1
NAMES = ["exp", "sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh", "asinh", "atanh"]

# Each takes a series with a constant term that is not zero.
LAWS = {
    "arithmetic": lambda f: (f**3 - q) / (q * f) + f.derivative().integral(),
    "root": lambda f: (f**3).root(3, f[0]),
    "log": lambda f: (f / f[0]).log(),
    "functions": lambda f: sum(getattr(q * f, name)() for name in NAMES),
    "composition": lambda f: (1 / f)(q * f).inflate(2).deflate(2),
    "reversion": lambda f: (q * f).revert(),
    "solve": lambda f: solve(lambda y: y**2 + q * y - f**2, [f[0]]),
    "slope": lambda f: solve(lambda y: y**2 - (q * f) ** 2, [0, f[0]], slope=1),
    "fixed point": lambda f: fixed_point(lambda y: f + q * y**2),
    "iterated": lambda f: fixed_point(lambda y: f + q * y(q * f), [f[0]]),
    "ode": lambda f: solve_ode(lambda y, dy: f * y * dy, [f[0], f[0]]),
    "singular ode": lambda f: solve_ode(lambda y, dy: -dy / q - f * y, [1, 0]),
    "matrix": lambda f: SeriesMatrix([[f, q], [f * f, 1 + q * f]]).inverse()[1, 0],
    "wronskian": lambda f: wronskian([f, f + q * f]),
    "determinant": lambda f: SeriesMatrix([[q * f, f], [f, 1]]).determinant(),
}
rationals = st.fractions(-3, 3, max_denominator=7)


def assert_encloses(balls, exact, order=6):
    for k in range(-1, order):
        real, imaginary = GAUSSIAN.coordinates(exact[k])
        fine = ComplexBalls(90)
        assert balls[k].contains(fine(real) + fine("j") * imaginary)
        assert not balls[k].overlaps(balls[k] + Fraction(1, 10**8))


@pytest.mark.parametrize("law", LAWS)
@settings(max_examples=4, derandomize=True, deadline=None)
@given(rationals.filter(bool), st.lists(rationals, min_size=3, max_size=3))
def test_real_balls_enclose_the_rational_result(law, first, rest):
    f = polynomial([first, *rest]) + q / 3
    assert_encloses(LAWS[law](f.over(R)).truncate(6), LAWS[law](f).truncate(6))


@pytest.mark.parametrize("law", LAWS)
@settings(max_examples=3, derandomize=True, deadline=None)
@given(rationals.filter(bool), st.lists(st.tuples(rationals, rationals), min_size=2, max_size=2))
def test_complex_balls_enclose_the_gaussian_result(law, first, rest):
    f = polynomial([(first, Fraction(1, 3)), *rest], field=GAUSSIAN)
    assert_encloses(LAWS[law](f.specialise(i=C(1j))).truncate(6), LAWS[law](f).truncate(6))


@pytest.mark.parametrize("name", [*NAMES, "log"])
def test_a_function_at_a_constant_term_is_inverted_by_solving(name):
    f = THIRD + q
    image = getattr(f, name)()
    assert image[0].overlaps(getattr(arb(QQ(1) / 3), name)())
    found = solve(lambda y: getattr(y, name)() - image, [R("0.333 +/- 0.001")])
    assert_encloses(found.truncate(4), (Fraction(1, 3) + q).truncate(4), 4)


def test_inexact_inputs_have_a_radius():
    assert R(0.1).contains(Fraction(1, 10))
    assert R("0.1").contains(Fraction(1, 10))
    assert C(0.1 - 0.3j).contains("0.1 - 0.3*I")
    assert C(str(C("0.1 - 0.3j"))).contains("0.1 - 0.3j")
    assert (q.over(R) * 0.1)[1].contains(Fraction(1, 10))


@pytest.mark.parametrize("value", ["", "1 2", "nan", "1+", float("inf"), 1j, [1], "1.2.3"])
def test_what_is_no_real_number_is_refused(value):
    with pytest.raises(DomainError):
        R(value)


def test_the_global_precision_neither_counts_nor_changes(monkeypatch):
    def computed():
        return repr((-(2 + q / 3).over(R).sqrt().exp() / R("0.7")).truncate(4))

    expected = computed()
    monkeypatch.setattr(ctx, "prec", 5)
    assert computed() == expected
    assert ctx.prec == 5


@pytest.mark.parametrize(
    "question",
    [
        lambda f: (1 / f).truncate(2),
        lambda f: 1 / f.truncate(3),
        lambda f: f.valuation(),
        lambda f: f.truncate(3).valuation,
        lambda f: from_data(f.truncate(3)).valuation(),
        lambda f: f.sqrt().truncate(2),
        lambda f: f.log().truncate(2),
        lambda f: f.revert().truncate(3),
        lambda f: q.exp()(f).truncate(3),
        lambda f: f == q,
        lambda f: f.agrees_with(q, 3),
        lambda f: f.truncate(3) == q.truncate(3),
        lambda f: f[0] == 0,
        lambda f: bool(f[0]),
        lambda f: SeriesMatrix([[f, q], [q, q]]).rank(),
        lambda f: guess_algebraic(1 / (1 - f), 1, 1).get(),
        lambda f: branches([f - 1, 0, 1]),
        lambda f: pade(1 / (1 - f), 1, 1).get(),
        lambda f: solve(lambda y: y - f, [0]).truncate(3),
        lambda f: solve(lambda y: y**2 - f, [DOUBT]).truncate(3),
    ],
)
def test_a_term_that_may_be_zero_decides_nothing(question):
    with pytest.raises(Undecidable):
        question(DOUBT + q)


def test_within_asserts_that_doubtful_terms_vanish():
    f = DOUBT + q * THIRD
    assert (1 / f.within(1))[-1].contains(3)
    assert (1 / from_data(f.truncate(4)).within(1))[-1].contains(3)
    assert f.truncate(2).start == 0
    with pytest.raises(RangeViolation):
        f.within(2).truncate(3)


def test_a_residual_that_holds_zero_is_no_solution():
    with pytest.raises(Undecidable):
        solve(lambda y: y**2 + Fraction(1, 10**9) + q, [R("0.001 +/- 0.01")]).truncate(2)
    with pytest.raises(DomainError):
        fixed_point(lambda y: THIRD + q * y, [R("0.3")]).truncate(2)


def test_an_embedding_is_chosen_by_a_rough_value():
    f = Field([-2, 0, 1]).generator * q
    assert f.specialise(z=R("-1.4"))[1].overlaps("-1.41421356237309504880 +/- 1e-20")
    with pytest.raises(DomainError):
        f.specialise(z=R(0))


def test_a_pickled_ball_holds_the_ball():
    ball = C("0.1 + 0.7j")
    assert pickle.loads(pickle.dumps(ball)).contains(ball)
