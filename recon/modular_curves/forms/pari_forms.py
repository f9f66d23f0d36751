"""Cusp forms on Gamma0(N) and on Gamma_H(N), from PARI."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache

from flint import fmpq, fmpq_mat

from lazyseries import QQ, Matrix, concrete
from lazyseries.rings import call_pari

from ...errors import ReconError
from ...writing.progress import stage
from ..groups.gamma_h import x0
from ..groups.levels import prime_powers
from .basis_terms import sturm_bound

_COEFFICIENTS = "(N, k, n) -> [Vec(c[2..n+1]) | c <- mfcoefs(mfinit([N, k], 0), n)]"
# One space for each Galois orbit of characters that kill H, and the coordinates of its forms.
_CUSP_FORMS = """(N, H, n) -> my(G = znstar(N, 1), rows = List());
    foreach(chargalois(G), chi, if(!vecsum([chareval(G, chi, h) | h <- H]),
        my(mf = mfinit([N, 2, [G, chi]], 1), P = mfparams(mf)[5]);
        if(mfdim(mf), foreach(liftall(mfcoefs(mf, n)), f, for(i = 0, poldegree(P) - 1,
            listput(rows, [polcoef(c, i, variable(P)) | c <- f[2..n+1]]))))));
    Vec(rows)"""
_INVOLUTIONS = """(N, k, powers) -> my(mf = mfinit([N, k], 0));
    if(mfdim(mf), [[Vec(c) | c <- mfatkininit(mf, Q)[2]] | Q <- powers], [])"""


class CuspSpace:
    """A reduced basis of the cusp forms of weight 2 on Gamma_H(N) with integral q-expansions."""

    def __init__(self, level: int, units: Sequence[int], terms: int) -> None:
        """The first call is for so many terms, which must tell the forms apart."""
        self._arguments = level, [-1, *units]
        self._known = self._from_pari(terms)
        short = self._known.shortened()
        columns = self._known.some_pivots()
        self._change = short.take(None, columns) @ self._known.take(None, columns).inverse()

    def _from_pari(self, terms: int) -> Matrix:
        with stage(f"{terms} terms of the cusp forms"):
            return Matrix.of(QQ, call_pari(_CUSP_FORMS, *self._arguments, terms))

    def coefficients(self, terms: int) -> list[list[fmpq]]:
        """The coefficients of q, q^2, ..., for each form."""
        if terms > self._known.width:
            self._known = self._from_pari(terms)
        return [row[:terms] for row in (self._change @ self._known).parts[0].tolist()]


@lru_cache(maxsize=32)
def _involutions(level: int, weight: int) -> list[Matrix]:
    """The w_Q of the prime powers on the new space, with the image of each form as a row."""
    found = call_pari(_INVOLUTIONS, level, weight, list(prime_powers(level).values()) or [1])
    matrices = [Matrix.of(QQ, rows) for rows in found]
    if any(Matrix.identity(QQ, W.height) != W @ W for W in matrices):
        raise ReconError(f"PARI's Atkin-Lehner operators of level {level} are no involutions")
    return matrices


@lru_cache(maxsize=32)
def _new_coefficients(level: int, weight: int, terms: int) -> Matrix:
    return Matrix.of(QQ, call_pari(_COEFFICIENTS, level, weight, terms))


class HigherNewSpace:
    """A basis over Q of the newforms of one weight, for some signs of the involutions."""

    def __init__(self, level: int, weight: int, signs: Mapping[int, int]) -> None:
        self.level, self.weight, matrices = level, weight, _involutions(level, weight)
        self._basis = Matrix.identity(QQ, matrices[0].height if matrices else 0)
        for W, sign in zip(matrices, signs.values(), strict=False):
            moved = self._basis @ W + (-self._basis if sign > 0 else self._basis)
            self._basis = moved.relations() @ self._basis
        self.dimension = self._basis.height
        self.telling_terms = concrete(sturm_bound(weight, x0(level).index, 2 ** len(signs)).order)

    def coefficients(self, terms: int) -> list[list[fmpq]]:
        """The coefficients of q, q^2, ..., for each form."""
        rows = _new_coefficients(self.level, self.weight, terms)
        return (self._basis @ rows).parts[0].tolist()

    def coefficients_among(self, exponents: Sequence[int], terms: int) -> fmpq_mat:
        """A row for each form, with its coefficients of these powers of q, out of so many terms."""
        rows = _new_coefficients(self.level, self.weight, terms)
        return (self._basis @ rows.take(columns=[n - 1 for n in exponents])).parts[0]
