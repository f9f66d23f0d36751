"""Objects of other systems are read by their own exponents, or refused."""

from fractions import Fraction

import flint
import pytest
import sympy
from oracles import pari

import lazyseries as ls
from lazyseries import O, from_data, from_function, from_terms, polynomial, q

x, y = sympy.symbols("x y")
_, X = sympy.ring("x", sympy.QQ)
CUBIC = q - 24 * q**3
POLYNOMIALS = [
    flint.fmpz_poly([0, 1, 0, -24]),
    flint.fmpq_poly([0, 1, 0, -24]),
    sympy.Poly(x - 24 * x**3, x),
    X - 24 * X**3,
    x * (1 - 24 * x**2),
    pari("x - 24*x^3"),
]


@pytest.mark.parametrize("given", POLYNOMIALS, ids=type)
def test_a_polynomial_keeps_its_exponents(given):
    assert polynomial(given) == CUBIC
    assert repr(from_data(given)) == "q - 24*q^3 + O(q^4)"
    assert from_terms(lambda n: given, start=1)[:5] == [0, 1, 0, -24, 0]
    assert ls.family_from_terms(lambda n: [given]).truncate(5) == [CUBIC + O(q**5)]
    assert ls.solve(lambda f: f - CUBIC, given)[:4] == [0, 1, 0, -24]
    with pytest.raises(ls.DomainError, match="begins at q"):
        from_terms(lambda n: given, start=2)[3]


def test_start_is_refused_where_it_could_be_taken_for_a_shift():
    with pytest.raises(ls.DomainError, match="own exponents"):
        from_data(pari("x + O(x^3)"), start=1)
    with pytest.raises(ls.DomainError, match="no pole"):
        from_terms(lambda n: flint.fmpq_poly([1, 744]), start=-1)[0]


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ((3 / x + 1 / (2 + x)).series(x, 0, 2), "3*q^-1 + 1/2 - 1/4*q + O(q^2)"),
        (sympy.sin(x).series(x, 0, 5), "q - 1/6*q^3 + O(q^5)"),
        (x * (1 + sympy.O(x**2)), "q + O(q^3)"),
        (1 / x + sympy.O(1, x), "q^-1 + O(1)"),
        (sympy.O(x**3), "O(q^3)"),
        (pari("3/x + 1/2 + O(x^3)"), "3*q^-1 + 1/2 + O(q^3)"),
        (pari("x^2 + O(x^4)"), "q^2 + O(q^4)"),
        (pari("O(x^-2)"), "O(q^-2)"),
    ],
)
def test_a_series_keeps_its_pole_and_its_error(given, text):
    assert repr(from_data(given)) == text
    with pytest.raises(ls.TooFewTerms):
        from_terms(lambda n: given, start=-3)[5]
    with pytest.raises(ls.DomainError, match="O-term"):
        polynomial(given)


@pytest.mark.parametrize(
    "given",
    [
        pari("[1, -1/2]"),
        pari("[1, -1/2]~"),
        list(pari("[1, -1/2]")),
        pari("List([1, -1/2])"),
        sympy.Matrix([1, sympy.Rational(-1, 2)]),
        sympy.ImmutableMatrix([[1, sympy.Rational(-1, 2)]]),
        flint.fmpq_mat([[1, flint.fmpq(-1, 2)]]),
    ],
)
def test_a_vector_is_a_list(given):
    assert repr(from_data(given, start=1)) == "q - 1/2*q^2 + O(q^3)"


def test_numbers_of_pari():
    assert from_function(lambda k: pari(k).bernfrac())[:3] == [1, Fraction(-1, 2) * q**0, q**0 / 6]
    assert q * pari("2/3") + pari("10^5000") == 2 * q / 3 + 10**5000
    assert from_data(pari("[1/2]"), field=ls.FiniteField(5))[0] == 3


class Falling(list):
    coeffs = ()


@pytest.mark.parametrize(
    "given",
    [
        *map(pari, ["3", "1/2", "1/(1 - x)", "[1, 2; 3, 4]", "[1.5]", "x + y", "Mod(1, 3) * x"]),
        *map(pari, ["1 + O(5^3)", "Mod(x, x^2 + 1)", '"12"']),
        x + y,
        sympy.Integer(3),
        sympy.Poly(y + 1, x),
        sympy.Poly(x * y, x, y),
        sympy.Poly(x + 6, x, modulus=5),
        sympy.sin(x),
        1 / (1 - x),
        0.5 * x,
        sympy.sqrt(x) + sympy.O(x),
        x + sympy.O(x ** sympy.Rational(3, 2)),
        sympy.log(x).series(x, 1, 3),
        (1 / (1 + x)).series(x, sympy.oo, 3),
        sympy.FiniteSet(1, 2),
        sympy.eye(2),
        flint.fmpz_mat([[1, 2], [3, 4]]),
        flint.fmpq_mpoly_ctx.get(["x"]).gen(0) + 2,
        flint.nmod_poly([1, 2], 5),
        [[1, 2], [3, 4]],
        Falling([1, 2]),
    ],
    ids=str,
)
def test_what_has_no_known_meaning_is_refused(given):
    for attempt in (from_data, polynomial, lambda given: from_terms(lambda n: given)[1]):
        with pytest.raises(ls.DomainError):
            attempt(given)


def test_a_polynomial_is_no_coefficient():
    with pytest.raises(ls.DomainError, match="no rational"):
        from_function(lambda k: flint.fmpq_poly([1, 2]))[0]


@pytest.mark.parametrize("text", ["0.5", "x", "Mod(1, 3)", "1 + x + O(x^3)"])
def test_arithmetic_with_other_objects_of_pari_is_refused(text):
    with pytest.raises(TypeError):
        pari(text) + q
    with pytest.raises(TypeError):
        q * pari(text)
