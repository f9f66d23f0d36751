"""The inverse of q -> q^k, and pullbacks of forms."""

import pytest

from lazyseries import DomainError, from_data, from_function, q, symbol, unknown

dq = q.differential()


@pytest.mark.parametrize("k", [1, 2, 5])
@pytest.mark.parametrize("order", [-4, -2, 0, 7])
def test_deflate_undoes_inflate(k, order):
    f = q.exp() / q**3
    assert f.inflate(k).deflate(k).truncate(order) == f.truncate(order)
    assert (1 / f.inflate(k).deflate(k)).truncate(order) == (1 / f).truncate(order)


def test_deflate_reads_up_to_the_last_term_that_it_returns():
    n = symbol("n", at_least=1)
    assert unknown("x").deflate(3).plan(n).inputs == {"x": 3 * n - 2}
    assert [unknown("x").deflate(3).precision(k).absolute for k in (6, 7)] == [2, 3]
    assert from_data([1, 0, 0, 5]).deflate(3)[:2] == [1, 5]


@pytest.mark.parametrize(("f", "exponent"), [(1 + q**3, 3), (q, 1), (1 / q + 1, -1)])
def test_deflate_names_the_term_that_contradicts_it(f, exponent):
    with pytest.raises(DomainError, match=rf"no term in q\^{exponent},"):
        f.deflate(2).truncate(4)


def test_pullback_commutes_with_d():
    f, g = q.exp() / q**2, q.sin() ** 2
    assert f.differential().pullback(g).truncate(9) == f(g).differential().truncate(9)


def test_pullback_of_other_weights():
    assert (q * dq**2).pullback(q**3) == 9 * q**7 * dq**2
    assert (q / dq).pullback(q**3) == q / 3 / dq
    assert (1 + q).pullback(q**3) == 1 + q**3


@pytest.mark.parametrize(("low", "inner"), [(0, 1), (2, 1), (1, 2), (-2, 1), (-1, 2)])
def test_the_last_planned_terms_of_a_pullback_matter(low, inner):
    def pulled(moved=None):
        f, g = (
            from_function(lambda k, x=x: 1 + ((x, k) == moved), start=v, valuation=v, name=x)
            for x, v in (("f", low), ("g", inner))
        )
        return (f * dq).pullback(g)

    for name, terms in pulled().plan(10).inputs.items():
        assert pulled((name, terms - 1)).truncate(10) != pulled().truncate(10)


def test_truncations():
    assert str(q.cos().truncate(5).deflate(2)) == "1 - 1/2*q + 1/24*q^2 + O(q^3)"
    assert str((dq / (1 - q)).truncate(2).pullback(q**2)) == "(2*q + 2*q^3 + O(q^5)) dq"
    assert str(dq.pullback(q.sin().truncate(4))) == "(1 - 1/2*q^2 + O(q^3)) dq"
    with pytest.raises(DomainError, match=r"no term in q\^3,"):
        (1 + q**3).truncate(4).deflate(2)
