"""Each operation against PARI, over Q and number fields."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import pari

import lazyseries as ls
from lazyseries import Embedding, Family, Field, Matrix, TensorSquare, q

FIELDS = [ls.QQ, Field.cyclotomic(12), Field([-2, 0, 0, 1]), Field([1, 1, 3])]
N = 9
OPERATIONS = {
    "a * b / q^2": lambda a, b: a * b / q**2,
    "(a - q * b) / (q^3 * b)": lambda a, b: (a - q * b) / (q**3 * b),
    "deriv(a / q^2)": lambda a, b: (a / q**2).derivative(),
    "intformal(deriv(a / q^3) + b)": lambda a, b: ((a / q**3).derivative() + b).integral(),
    "a^-3": lambda a, b: a**-3,
    "q * sqrt(a)": lambda a, b: (q**2 * a).sqrt(),
    "a^(2/3) / q^2": lambda a, b: (a / q**3) ** Fraction(2, 3),
    "exp(a - 1)": lambda a, b: (a - 1).exp(),
    "log(a)": lambda a, b: a.log(),
    "subst(a, q, q * b)": lambda a, b: a(q * b),
    "subst(a / q^2, q, q^2 * b)": lambda a, b: (a / q**2)(q**2 * b),
    "serreverse(3 * q * a)": lambda a, b: (3 * q * a).revert(),
    "subst(a / q, q, q^3)": lambda a, b: (a / q).inflate(3),
    "(sqrt(1 + 4 * q * a) - 1) / 2": lambda a, b: ls.solve(lambda y: y**2 + y - q * a, [0]),
    "q * sqrt(b)": lambda a, b: ls.solve(lambda y: y**2 - q**2 * b, [0, 1], slope=1),
    "exp(intformal(a))": lambda a, b: ls.fixed_point(lambda y: 1 + (a * y).integral()),
    "2 * exp(intformal(a))": lambda a, b: ls.solve_ode(lambda y: a * y, [2]),
    "tan(intformal(a))": lambda a, b: ls.solve_ode(lambda y: a * (1 + y**2), [0]),
    "log(1 + intformal(a))": lambda a, b: ls.solve_ode(lambda y: a * (-y).exp(), [0]),
    "asinh(intformal(a))": lambda a, b: ls.solve_ode(lambda y: a / y.cosh(), [0]),
    "asin(intformal(a))": lambda a, b: ls.solve_ode(lambda y: a / y.cos(), [0]),
    "sinh(intformal(a))": lambda a, b: ls.solve_ode(lambda y: a * (1 + y * y).sqrt(), [0]),
    "(1 + intformal(a))^3": lambda a, b: ls.solve_ode(lambda y: 3 * a * y ** Fraction(2, 3), [1]),
    "3 * sqrt(1 + 2 * intformal(a))": lambda a, b: ls.solve_ode(lambda y: 9 * a / y, [3]),
    "serreverse(q / a)": lambda a, b: ls.fixed_point(lambda y: q * a(y)),
    "serreverse(intformal(1 / a))": lambda a, b: ls.solve_ode(a, [0]),
    "sin(intformal(b))": lambda a, b: ls.fixed_points(
        lambda s, c: ((b * c).integral(), 1 - (b * s).integral()), 2
    )[0],
    "prod(k = 0, 4, subst(a, q, q^2^k))": lambda a, b: ls.fixed_point(
        lambda y: a * y.inflate(2), [1]
    ),
    "prod(k = 1, 9, 1 - q^k * a)": lambda a, b: ls.infinite_product(
        lambda k: 1 - q**k * a, field=a.field
    ),
    "sum(k = 0, 3, q^(k^2 - 1) * a^k)": lambda a, b: ls.infinite_sum(
        lambda k: q ** (k * k - 1) * a**k, valuation=lambda k: k * k - 1, field=a.field
    ),
    "exp(b * log(a))": lambda a, b: a**b,
    "subst(x^5 - 2 * x + 1 / x, x, a / q)": lambda a, b: (q**5 - 2 * q + 1 / q).compose(a / q),
    "subst(1 / deriv(q^3 * a), q, q * b)": lambda a, b: (1 / ((q**3 * a).derivative() + q - q))(
        q * b
    ),
    "deriv(deriv(deriv(a / q)))": lambda a, b: (a / q).derivative(3),
    "5 + intformal(a)": lambda a, b: a.integral(5),
    "serconvol(a, a)": lambda a, b: a.map_coefficients(lambda c: c * c),
    "(1 + q - q^3 / 2)^(1/3)": lambda a, b: (1 + q - q**3 / 2).root(3),
    "(a + O(q^12)) * b^-2 / (q - q * a * q) - 3": lambda a, b: (
        (a + ls.O(q**12)) * b.truncate(13) ** -2 / (q - q * a * q) - 3
    ),
    **{
        f"{name}(q * a)": lambda a, b, name=name: getattr(q * a, name)()
        for name in ["sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh", "asinh", "atanh"]
    },
    "a / (1 - q * b)": lambda a, b: ls.fixed_point(lambda y: a + q * b * y),
}


def in_pari(text, field):
    return text if field.degree == 1 else text.replace("z", f"Mod(z, {field.polynomial_text()})")


@pytest.mark.parametrize("formula", OPERATIONS)
@settings(max_examples=8)
@given(st.sampled_from(FIELDS), st.randoms(use_true_random=False))
def test_agreement_with_pari(formula, field, random):
    def series():
        rest = [
            [Fraction(random.randint(-9, 9), random.randint(1, 3)) for _ in range(field.degree)]
            for _ in range(N + 5)
        ]
        return ls.from_data([1, *rest], field=field)

    a, b = series(), series()
    given_a, given_b = (in_pari(repr(x.truncate(N + 6)), field) for x in (a, b))
    expected = pari(f"my(a = {given_a}, b = {given_b}); {formula}")
    ours = pari(in_pari(repr(OPERATIONS[formula](a, b).truncate(N)), field))
    assert pari.serprec(expected - ours, pari("q")) == N
    assert expected - ours == 0


@pytest.mark.parametrize(
    "polynomial", [[1, 0, 1], [-2, 0, 0, 1], [3, 1, 0, 0, 2], [-2, 0, 0, 0, 1]]
)
def test_traces_from_the_tensor_square(polynomial):
    """With u the generator of L, the trace of u / (1 - u z q) is the sum of Tr(u^(k+1)) (z q)^k."""
    K = Field(polynomial)
    z, algebra = K.generator, TensorSquare(Embedding.rational(K))
    x = algebra.combine(Family.of(q * z), Matrix.of(K, [[z]]))
    (trace,) = algebra.trace(1 / (1 - x).within(0, 0), Matrix.of(K, [[z]])).truncate(7)
    sums = [Fraction(str(pari(f"trace(Mod(z, {K.polynomial_text()})^{k + 1})"))) for k in range(7)]
    assert [trace[k] for k in range(7)] == [z**k * sums[k] for k in range(7)]


def test_roots_take_a_leading_coefficient_in_the_field():
    K = Field([1, 0, 1])
    i, minus = K.generator, ls.polynomial([-4, -8, -4], field=K)
    assert minus.sqrt(-2 * i)[:3] == [-2 * i, -2 * i, 0]
    assert minus.sqrt()[0] in (2 * i, -2 * i)
    assert ls.polynomial([-8]).root(3)[0] == -2


@pytest.mark.parametrize("order", range(1, 20))
def test_equations_with_poles(order):
    for ours, formula in [
        (
            ls.fixed_point(lambda y: q**2 + y * y / q, [0, 0]),
            "q * (1 - sqrt(1 - 4*q + O(q^30))) / 2",
        ),
        (ls.solve(lambda y: y * y / q - q - q * q, [0, 1]), "q * sqrt(1 + q + O(q^30))"),
        (ls.solve(lambda y: y - q**2 / y - q**2, [0, 1]), "q * (q + sqrt(4 + q^2 + O(q^30))) / 2"),
    ]:
        assert pari(repr(ours.truncate(order))) == pari(formula)


def test_long_quotients_whose_division_is_put_off():
    a, b = (ls.from_data([1, *((k * k + s) % 7 - 3 for k in range(300))]) for s in (1, 2))
    given = f"my(a = {a.truncate(301)!r}, b = {b.truncate(301)!r}); "
    ours = (((a / b / q).derivative() / b) ** 2).truncate(290)
    assert pari(repr(ours)) == pari(given + "(deriv(a / b / q) / b)^2")
    assert ours.order == 290


def test_catalan_numbers_and_a_branch_of_a_node():
    catalan = ls.fixed_point(lambda c: 1 + q * c**2)
    assert catalan[300] == int(pari("binomial(600, 300) / 301"))
    branch = ls.solve(lambda y: y**2 - q**2 - q**3, [0, -1], slope=1)
    assert pari(repr(branch.truncate(12))) == pari("-q * sqrt(1 + q + O(q^11))")


@given(st.sampled_from(FIELDS), st.randoms(use_true_random=False))
def test_kernels_over_number_fields(field, random):
    def matrix(height, width):
        return Matrix.of(
            field,
            [
                [field([random.randint(-3, 3) for _ in range(field.degree)]) for _ in range(width)]
                for _ in range(height)
            ],
        )

    M = matrix(5, 2) @ matrix(2, 4)
    text = "[" + "; ".join(", ".join(map(str, row)) for row in M.rows()) + "]"
    rank = int(pari(in_pari(text, field)).matrank())
    relations = M.relations()
    assert (M.rank(), relations.height, relations.rank()) == (rank, 5 - rank, 5 - rank)
    assert (relations @ M).rank() == 0
