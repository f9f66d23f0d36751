"""Sage's polynomials and series as data. These run only where Sage is installed."""

import pytest

import lazyseries as ls
from lazyseries import from_data, from_terms, polynomial, q

sage = pytest.importorskip("passagemath_schemes")
x, s = sage.QQ["x"].gen(), sage.QQ[["s"]].gen()


def test_polynomials():
    assert polynomial(x / 2 + x**3) == q / 2 + q**3
    assert polynomial(s + s**2) == q + q**2
    assert polynomial(sage.LaurentPolynomialRing(sage.ZZ, "t").gen() ** -2 + 3) == q**-2 + 3
    assert from_terms(lambda n: x + x**3, start=1)[:5] == [0, 1, 0, 1, 0]


def test_series_and_vectors():
    assert repr(from_data((s + s**2).add_bigoh(5))) == "q + q^2 + O(q^5)"
    assert repr(from_data(1 / (s - s**2).add_bigoh(4))) == "q^-1 + 1 + q + O(q^2)"
    assert repr(from_data((0 * s).add_bigoh(3))) == "O(q^3)"
    assert repr(from_data(sage.vector([1, 2]), start=1)) == "q + 2*q^2 + O(q^3)"


@pytest.mark.parametrize(
    "given",
    [
        sage.GF(5)["x"].gen(),
        sage.RR["x"].gen(),
        sage.QQ["x, y"].gen(),
        sage.QQ[["x, y"]].gen(),
        sage.LazyPowerSeriesRing(sage.QQ, "t").gen(),
        sage.QuadraticField(2, "a").gen(),
        sage.QuadraticField(2, "a").gen() * x,
        sage.matrix([[1, 2], [3, 4]]),
        1 / (1 - x),
    ],
    ids=str,
)
def test_other_objects_are_refused(given):
    with pytest.raises(ls.DomainError):
        from_data(given)
