"""Matrices over finite fields, against SymPy's and against their definitions."""

import pickle

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.polys.matrices import DomainMatrix

from lazyseries import QQ, DomainError, Field, FiniteField, Matrix, UnexpectedRank

PRIMES = [2, 5, 2**64 - 59, 2**89 - 1]


def tables(height, width):
    row = st.lists(st.integers(-2, 2), min_size=width, max_size=width)
    return st.lists(row, min_size=height, max_size=height)


@pytest.mark.parametrize("p", PRIMES)
@settings(max_examples=15)
@given(st.tuples(st.integers(1, 4), st.integers(1, 4)).flatmap(lambda shape: tables(*shape)))
def test_echelon_form_and_kernel(p, rows):
    F = FiniteField(p)
    reduced, pivots = DomainMatrix.from_list(rows, sympy.GF(p)).rref()
    expected = [list(map(int, row)) for row in reduced.to_list()[: len(pivots)]]
    A = Matrix.of(F, rows)
    assert A.echelon() == Matrix.of(F, expected, A.width)
    assert A.pivots() == list(pivots)
    assert A.kernel().rank() == A.width - len(pivots)
    assert (A @ A.kernel().transpose()).rank() == 0


@pytest.mark.parametrize("F", [*map(FiniteField, [*PRIMES, 9]), QQ, Field([1, 0, 1])], ids=str)
@settings(max_examples=10)
@given(tables(3, 3))
def test_determinant_inverse_and_solution(F, rows):
    z = F.generator or F(1)
    A, expected = Matrix.of(F, [[z * c for c in row] for row in rows]), sympy.Matrix(rows).det()
    assert A.determinant() == z**3 * int(expected)
    if F(int(expected)):
        assert A.inverse() @ A == Matrix.identity(F, 3)
        assert A.express(Matrix.of(F, [[1, 2, 3]]) @ A) == Matrix.of(F, [[1, 2, 3]])
    else:
        with pytest.raises(UnexpectedRank):
            A.inverse()


def test_only_a_square_matrix_has_a_determinant():
    with pytest.raises(DomainError, match="1 x 2"):
        Matrix.of(QQ, [[1, 2]]).determinant()


@pytest.mark.parametrize("p", PRIMES)
def test_entries_are_elements_and_mix_with_rationals(p):
    F = FiniteField(p)
    A = Matrix.of(F, [[1, QQ(1) / 3], [-1, 10**30]])
    assert A.rows() == [[F(1), F(1) / 3], [F(-1), F(10) ** 30]]
    assert A.take([-1], [1, 0]).rows()[0][0].field == F
    assert (Matrix.of(QQ, [[0, 3]]) @ A).rows() == [[F(-3), 3 * F(10) ** 30]]
    assert (A @ Matrix.of(QQ, [[0], [3]])).rows() == [[F(1)], [3 * F(10) ** 30]]
    assert pickle.loads(pickle.dumps(A)) == A


@pytest.mark.parametrize("p", PRIMES)
def test_empty_matrices(p):
    F = FiniteField(p)
    assert Matrix.of(F, [], 2).kernel() == Matrix.identity(F, 2)
    assert Matrix.of(F, [], 2).relations().rows() == []
    assert Matrix.of(F, []).determinant() == 1
