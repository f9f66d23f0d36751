"""Series and matrices over finite fields, rational functions, their extensions, and a user's field."""

import pickle
from fractions import Fraction
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import pari
from own_field import ROOT

import lazyseries as ls
from lazyseries import Embedding, Extension, FiniteField, FunctionField, Matrix, q
from lazyseries.rings import adjoin_root, factor_over
from lazyseries.rings.algorithms.elimination import gauss_jordan

F5, F9, F101 = FiniteField(5), FiniteField(9, [1, 0, 1]), FiniteField(101)
QT, QTU = FunctionField("t"), FunctionField("t", "u")
t = QT.generator
K = Extension(QT, [-t, 0, 1])
z = K.generator
GENERATORS = [F101(3), F9.generator, t, QTU.generators[1], z, ROOT]
small = st.integers(-3, 3)

# Each is applied to a series f with no constant term, and to its text in GP.
OPERATIONS = [
    (lambda f: f * f / (1 + f), "f * f / (1 + f)"),
    (lambda f: (f / q**3).derivative(), "(f / q^3)'"),
    (lambda f: f.integral(), "intformal(f)"),
    (lambda f: f.exp(), "exp(f)"),
    (lambda f: (1 + f).log(), "log(1 + f)"),
    (lambda f: (1 + f).root(3), "exp(log(1 + f) / 3)"),
    (lambda f: f.sin() + f.cosh() + f.atan(), "sin(f) + cosh(f) + atan(f)"),
    (lambda f: (q + q * f).revert(), "serreverse(q + q * f)"),
    (lambda f: (1 / (1 - q - q**2))(f), "1 / (1 - f - f^2)"),
    (lambda f: ls.solve(lambda y: y * y + y - f, [0]), "(exp(log(1 + 4 * f) / 2) - 1) / 2"),
    (lambda f: ls.solve_ode(lambda y: f * y, [1]), "exp(intformal(f))"),
]


@pytest.mark.parametrize(("ours", "theirs"), OPERATIONS, ids=[text for _, text in OPERATIONS])
@settings(max_examples=4)
@given(st.lists(st.tuples(small, small, st.integers(0, 1)), min_size=2, max_size=9))
def test_operations_agree_with_pari(ours, theirs, entries):
    # In GP, q must have the highest priority: so it is called x there, and t is called y.
    f = ls.polynomial([0, 1, *((a + b * t) / (t + 5) ** k for a, b, k in entries)])
    given = "x + " + " + ".join(
        f"({a} + {b}*y) / (y + 5)^{k} * x^{e}" for e, (a, b, k) in enumerate(entries, 2)
    )
    expected = pari(f"my(f = {given} + O(x^14)); {theirs.replace('q', 'x')}")
    over_qt, modular = ours(f), ours(f.modulo(101, t=7))
    for k in range(-3, 9):
        coefficient = expected.polcoef(k, "x")
        assert pari(str(over_qt[k]).replace("t", "y")) == coefficient
        assert pari(f"Mod({modular[k]}, 101)") == coefficient.subst("y", pari("Mod(7, 101)"))


@given(st.lists(small, min_size=1, max_size=6), st.sampled_from([2, 3, 7]))
def test_operations_that_never_divide_agree_with_pari_past_the_characteristic(terms, p):
    f = ls.polynomial([0, 1, *terms], field=FiniteField(p))
    cases = {
        "serreverse(f)": f.revert(),
        "subst(1 / (1 + f), x, f)'": (1 / (1 + f))(f).derivative(),
        "sqrtn(1 + f, 5)": ls.fixed_point(lambda y: (1 + f + 0 * y.shift(1).inflate(2)).root(5)),
    }
    for text, ours in cases.items():
        expected = pari(f"my(f = Polrev({[0, 1, *terms]}) + O(x^22)); Mod(1, {p}) * {text}")
        assert ours[:20] == [int(expected.polcoef(k).lift()) for k in range(20)]


@pytest.mark.parametrize(
    "divides",
    [
        lambda x: x.exp(),
        lambda x: (1 + x).log(),
        lambda x: (1 + x**5).log().shift(-20),
        lambda x: x.sin(),
        lambda x: (x**4).integral(),
        lambda x: (x**-6).integral(),
        lambda x: (1 + x).root(5),
        lambda x: x / 10,
        lambda x: x + Fraction(1, 5),
        lambda x: x * q.exp(),
        lambda x: ls.solve_ode(lambda y: y, [1], field=x.field),
    ],
)
def test_dividing_by_the_characteristic_is_an_error(divides):
    with pytest.raises(ls.DomainError, match="divide by 5"):
        divides(q.over(F5)).truncate(8)


def test_functions_work_as_far_as_they_are_defined():
    x = q.over(F5)
    assert x.exp()[:5] == [1, 1, 3, 1, 4]
    assert (x**7).exp().agrees_with(1 + x**7 + 3 * x**14, 21)
    assert (x + x**7).integral() == 3 * x**2 + 2 * x**8


def test_a_leading_term_can_vanish_in_a_derivative_or_a_reduction():
    x = ls.from_function(lambda k: 1, field=F5, start=5, valuation=5)
    assert not x.derivative().range.bounded
    assert x.derivative().valuation() == 5
    assert x.shift(1).derivative().range == (5, 5)
    assert (1 / x.derivative())[-5] == 1
    one, low = F5(1), 5 * q + q**2
    for quotient in (q.over(F5) ** 2 / low, q**2 / (low * one), (q * one + ls.O(q**9)) * q / low):
        assert quotient[:4] == [1, 0, 0, 0]
    assert (x * 5).truncate(9) == 0
    assert (q.over(F5) / q**3).range == (-2, -2)


def test_reduction_and_specialisation_are_lazy():
    asked = []
    f = ls.from_function(lambda k: asked.append(k) or t**k / (t - k), field=QT)
    at_three, mod_seven = f.specialise(t=3), f.modulo(7, t=2)
    assert not asked
    assert at_three[:3] == [ls.QQ(1) / 3, ls.QQ(3) / 2, 9]
    assert asked == [0, 1, 2]
    assert mod_seven[:2] == [4, 2]
    with pytest.raises(ls.DomainError, match="pole"):
        at_three[3]


def test_where_generators_go():
    a, b = QTU.generators
    assert (a * q / b).specialise(u=2) == t / 2 * q
    assert (a * q / b).specialise(t=b, u=a) == b / a * q
    assert (z * q).specialise(t=4, z=-2) == -2 * q
    assert (z * q).specialise(t=9) == 3 * q
    assert (z * q).specialise(t=2).field == ls.Field([-2, 0, 1])
    i = ls.Field([1, 0, 1]).generator
    assert (i * q).modulo(5, z=3)[1] == 3
    assert (i * q).modulo(3).field == F9
    for wrong in ({"t": 4, "z": 3}, {"s": 1}):
        with pytest.raises(ls.DomainError):
            (z * q).specialise(**wrong)


@pytest.mark.parametrize("x", GENERATORS, ids=str)
@settings(max_examples=10)
@given(st.lists(small, min_size=6, max_size=6))
def test_elements_obey_the_laws_of_a_field(x, numbers):
    a, b, c = (m + n * x for m, n in zip(numbers[::2], numbers[1::2], strict=True))
    assert (a + b) * c == a * c + c * b
    assert a - a == 0
    assert 2 - a == -(a - 2)
    assert not c or (a / c * c == a and c**-2 * c * c == 1)
    copy = pickle.loads(pickle.dumps(a))
    assert copy == a
    assert hash(copy) == hash(a)
    assert x is ROOT or hash(x**0) == hash(1)


@pytest.mark.parametrize("x", [t, QTU.generator + QTU.generators[1] ** 2, z, F9.generator], ids=str)
@settings(max_examples=5)
@given(st.lists(small, min_size=64, max_size=64))
def test_a_kernel_chosen_first_comes_back(x, numbers):
    entries = iter([(m + n * x) for m, n in zip(numbers[::2], numbers[1::2], strict=True)])
    F = x.field
    rest = [[next(entries) / (x + 7) for _ in range(2)] for _ in range(4)]
    echelon = Matrix.of(F, [[int(i == j) for j in range(4)] + rest[i] for i in range(4)])
    lower = [[next(entries) if j < i else (x + 1) * (i == j) for j in range(4)] for i in range(6)]
    scrambled = Matrix.of(F, lower) @ echelon
    assert scrambled.echelon() == echelon
    assert scrambled.rank() == 4
    assert not (scrambled @ scrambled.kernel().transpose()).rank()
    if F.degree == 1:
        assert gauss_jordan(scrambled.parts[0]).rest.tolist() == rest


def test_rows_of_least_degree():
    low = Matrix.of(QT, [[1, t, 0, 2], [0, 1, t, t + 1]])
    mixed = Matrix.of(QT, [[t**3, 1 / t], [t - 5, t**2]]) @ low
    found = mixed.shortened()
    change = low.express(found).rows()
    assert all("t" not in str(c) for row in change for c in row)
    assert found.rank() == 2


def test_factors_roots_and_traces_over_an_extension():
    assert sorted(map(str, factor_over(K, [t * t, 0, -2 * t, 0, 1]))) == ["[-z, 1]", "[z, 1]"]
    assert (t * (1 + q) ** 2).over(K).sqrt().agrees_with(z * (1 + q), 5)
    inclusion, root = adjoin_root(K, [-z, K(0), K(1)])
    assert inclusion.field.degree == 4
    assert root**4 == t
    assert root**2 == inclusion(z)
    trace = Embedding.rational(K).trace(ls.rings.Poly.of(K, [3 + z, z * z]))
    assert trace.coeffs() == [6, 2 * t]
    with pytest.raises(ls.DomainError, match="reducible"):
        Extension(QT, [-t * t, 0, 1])


def test_long_products_of_polynomial_coefficients():
    power = ls.polynomial([comb(20, k) * t**k for k in range(21)]) ** 2
    assert power[:45] == [comb(40, k) * t**k for k in range(45)]


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: FiniteField(6),
        lambda: FiniteField(1),
        lambda: FiniteField(4, [1, 0, 1]),
        lambda: FunctionField("t", "t"),
        lambda: FunctionField(["t"]),
        lambda: q.modulo(9),
        lambda: q * t + F5(1),
        lambda: t + FunctionField("u").generator,
        lambda: F5(0.5),
        lambda: (t * q).modulo(5),
    ],
)
def test_mistakes(mistake):
    with pytest.raises(ls.SeriesError):
        mistake()


def test_maps_between_finite_fields():
    i, F81 = F9.generator, FiniteField(81)
    f = 1 / (1 - i * q)
    assert f.specialise(z=i**3) == 1 / (1 + i * q)
    assert f.modulo(F81).field == F81
    assert f.modulo(F81)[2] == -1
    assert int(q.over(F5).modulo(5)[1] * 8) == 3
    with pytest.raises(ls.IncompatibleSeries):
        f.over(ls.QQ)
    with pytest.raises(ls.IncompatibleSeries):
        ls.Solver(Embedding.rational(ls.QQ)).relations(ls.Family.of(f), ls.Step("", 3)).get()
