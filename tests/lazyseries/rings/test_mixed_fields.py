"""Work on operands over two fields equals the same work after both are taken into the larger."""

import operator
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from own_field import ROOT

import lazyseries as ls
from lazyseries import QQ, Extension, Family, FiniteField, FunctionField, Matrix, O, Truncated, q
from lazyseries.rings import Poly

F7, F49, QT, OWN = FiniteField(7), FiniteField(49), FunctionField("t"), ROOT.field
t = QT.generator
ROOT_OF_T, ROOT_OF_2 = Extension(QT, [-t, 0, 1]), Extension(OWN, [-2, 0, 1])
NUMBERS = ls.Field([1, 0, 2])
PAIRS = [(QQ, K) for K in (NUMBERS, F7, F49, QT, ROOT_OF_T, OWN, ROOT_OF_2)]
PAIRS += [(F7, F49), (QT, ROOT_OF_T), (OWN, ROOT_OF_2)]
every_pair = pytest.mark.parametrize(("small", "large"), PAIRS, ids=lambda K: str(K)[:9])
ORDER = 3

# 7/2 vanishes modulo 7, so a valuation can rise and a degree can fall.
rationals = st.sampled_from([Fraction(1, 2), Fraction(-2, 3), Fraction(7, 2), Fraction(3, 4), 1, 0])
terms = st.tuples(rationals, st.sampled_from([Fraction(1, 3), Fraction(-5, 2)]), rationals).map(
    list
)
PLAIN, VANISHING = [Fraction(1, 2), Fraction(1, 3), 1], [Fraction(7, 2), Fraction(1, 3), 7]


def element(field):
    return ROOT if field == OWN else field.generator or 1


def coefficients(field, numbers):
    return [field(c) * (element(field) if k == 1 else 1) for k, c in enumerate(numbers)]


def described(value):
    """Plain data, so that no comparison depends on the code under test."""
    if isinstance(value, list | tuple):
        return list(map(described, value))
    if isinstance(value, ls.Expression):
        return [value.field, described(value.truncate(1)), described(value.truncate(ORDER))]
    if isinstance(value, Truncated):
        return [value.field, value.valuation, value.order, described(value[:])]
    if isinstance(value, Poly):
        return [value.field, described(value.coeffs())]
    if isinstance(value, Matrix):
        return [value.field, described(value.rows())]
    return getattr(value, "field", None), repr(value)


def outcome(work, a, b):
    try:
        return described(work(a, b))
    except (ls.SeriesError, ZeroDivisionError) as error:
        return type(error)


def differences(works, x, y, converted):
    """The works that go wrong, in either order of the operands."""
    return [
        (name, found, expected)
        for name, work in works.items()
        for mixed, same in (((x, y), (converted, y)), ((y, x), (y, converted)))
        if (found := outcome(work, *mixed)) != (expected := outcome(work, *same))
    ]


def either(a, b):
    """The series a, over the larger field by its type alone."""
    return Family.of(a, b)[0]


ARITHMETIC = {f.__name__: f for f in (operator.add, operator.sub, operator.mul, operator.truediv)}
ARITHMETIC |= {"eq": operator.eq, "inverse of a quotient": lambda a, b: 1 / (a / b)}
TRUNCATED = ARITHMETIC | {
    "plus": lambda a, b: a.plus(b, 9),
    "times": lambda a, b: a.times(b, 9),
    "over": lambda a, b: a.over(b, 9),
    "power": lambda a, b: (a / b) ** 2,
    "derivative": lambda a, b: (a / b).derivative(),
    "integral": lambda a, b: (a - b).integral(),
}
POLYNOMIAL = {
    f.__name__: f for f in (operator.add, operator.sub, operator.mul, operator.eq, divmod)
}
POLYNOMIAL |= {"gcd": Poly.gcd, "mul_low": lambda a, b: a.mul_low(b, 2)}
MATRIX = {f.__name__: f for f in (operator.add, operator.matmul, operator.eq, Matrix.express)}
MATRIX |= {"stack": lambda a, b: Matrix.stack([a, b])}
LAZY = ARITHMETIC | {
    "power": lambda a, b: (1 + q * a) ** b,
    "composition": lambda a, b: (a / (q - q * q / 2))(q * b),
    "polynomial at a series": lambda a, b: a(b),
    "agrees_with": lambda a, b: (a + b).agrees_with(b + a, 3),
    "solve": lambda a, b: ls.solve(lambda y: y * y * b + y / 2 - q * a, [0]),
    "fixed_point": lambda a, b: ls.fixed_point(lambda y: a + q * b * y * y),
    "fixed_points": lambda a, b: ls.fixed_points(lambda x, y: (a + q * y, b + q * x * y), 2),
    "solve_ode": lambda a, b: ls.solve_ode(lambda y: a * y + b, [Fraction(1, 2)]),
    "family": lambda a, b: Family.of(a, b),
    "family and series": lambda a, b: (Family.of(a, 1 + q * a) + b) / b,
    "outer": lambda a, b: Family.of(a, a * a).outer(Family.of(b)),
    "monomials": lambda a, b: Family.of(a, b).monomials(2, [(2, 0), (1, 1)]),
    "combine": lambda a, b: Family.of(a, b).combine([[Fraction(1, 2), 3]]),
    "relations": lambda a, b: (
        ls.Solver(ls.Embedding.identity(a.field.join(b.field)))
        .relations(Family.of(a, b, a / 2 + b), ls.Step("", 3))
        .get()
    ),
}
WITH_A_SCALAR = {
    "integral": lambda f, c: f.integral(c),
    "root": lambda f, c: (c * c + q * f).sqrt(c),
    "power": lambda f, c: (1 + q * f) ** c,
    "combine": lambda f, c: Family.of(f, q * f).combine([[c, Fraction(1, 3)]]),
    "first term": lambda f, c: ls.fixed_point(lambda y: c + q * f * y, [c]),
    "initial value": lambda f, c: ls.solve_ode(lambda y: f * y, [c]),
    "sum": lambda f, c: ls.infinite_sum(
        lambda k: q**k * (f if k % 2 else c),
        field=f.field.join(ls.rings.field_of([c])),
        look_ahead=0,
    ),
    "product": lambda f, c: ls.infinite_product(
        lambda k: 1 + q**k * (f if k % 2 else c),
        field=f.field.join(ls.rings.field_of([c])),
        look_ahead=0,
    ),
}
FUNCTIONS = ["exp", "sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh", "asinh", "atanh"]
UNARY = {name: lambda f, name=name: getattr(q * f, name)() for name in FUNCTIONS} | {
    "log": lambda f: (1 + q * f).log(),
    "root": lambda f: (1 + q * f).root(3),
    "revert": lambda f: (q / 2 + q * q * f).revert(),
    "calculus": lambda f: f.derivative().integral().differential(),
    "substitutions": lambda f: (-f).inflate(2).shift(-1),
    "power": lambda f: f**-2,
    "map": lambda f: f.map_coefficients(lambda c: c * c.field.generator),
    "valuation": lambda f: f.pinned().range,
}


@every_pair
@settings(max_examples=2)
@given(terms, terms)
@example(VANISHING, PLAIN)
def test_truncations_polynomials_and_matrices(small, large, xs, ys):
    x, y = coefficients(small, xs), coefficients(large, ys)
    polys = Poly.of(small, x), Poly.of(large, y), Poly.of(large, x)
    assert not differences(POLYNOMIAL, *polys)
    a, b, converted = (Truncated(poly, -1, 3) for poly in polys)
    assert not differences(TRUNCATED, a, b, converted)
    assert not differences(ARITHMETIC, a, y[1], converted)
    assert not differences(ARITHMETIC, x[1], b, large(x[1]))
    assert not differences(ARITHMETIC, x[1], y[1], large(x[1]))
    assert small == QQ or hash(x[1]) == hash(large(x[1]))
    assert not differences(ARITHMETIC, a, ls.polynomial(y, field=large), converted)
    assert not differences(ARITHMETIC, ls.polynomial(x, field=small), b, ls.polynomial(polys[2]))
    assert described(a.scale(y[1])) == described(converted.scale(y[1]))
    matrices = [Matrix.of(K, [c[:2], c[1:]]) for K, c in ((small, x), (large, y), (large, x))]
    assert not differences(MATRIX, *matrices)
    assert a == converted
    assert polys[0] == polys[2]
    assert matrices[0] == matrices[2]


@every_pair
def test_lazy_series(small, large):
    x, y = coefficients(small, VANISHING), coefficients(large, PLAIN)
    a, b, converted = (ls.polynomial(c, field=K) for K, c in ((small, x), (large, y), (large, x)))
    assert not differences(LAZY, a, b, converted)
    assert not differences(ARITHMETIC, a, y[1], converted)
    assert not differences(ARITHMETIC, x[1], b, large(x[1]))
    data = (ls.from_data(c * 3, field=K) for K, c in ((small, x), (large, y), (large, x)))
    assert not differences(ARITHMETIC, *data)
    for name, work in WITH_A_SCALAR.items():
        assert described(work(a, y[1])) == described(work(converted, y[1])), name
        assert described(work(b, x[1])) == described(work(b, large(x[1]))), name
    for name, work in UNARY.items():
        assert described(work(either(a, b))) == described(work(converted)), name
    assert described(a.over(large)) == described(converted)


def test_sums_whose_terms_are_known():
    half = QT(1) / 2
    assert (t + q / 2)[:2] == [t, half]
    assert (q.exp() + t)[:3] == [t + 1, 1, half]
    assert (1 / (1 - t * q - q * q / 2))[:4] == [1, t, t**2 + half, t**3 + t]
    assert ((q / 2 + O(q**3)) + (q.over(F7) + O(q**3)))[:] == [0, 5, 0]


def test_a_truncation_gets_the_valuation_that_it_has_modulo_p():
    f = (7 + q + O(q**3)) / (1 + q.over(F7) + O(q**3))
    assert f.valuation == 1
    assert repr(1 / f) == "q^-1 + 1 + O(q)"
