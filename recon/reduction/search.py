"""Reduction and a search over small changes of coordinates, for integral equations of any kind."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import count, permutations
from math import factorial, prod
from typing import Self, TypeVar

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx

from ..algebra.polynomial_rings import monomials
from .lattices import identity, reducing_change

_ROUNDS = 40  # of any descent: one that crawls is cut short, and the model stays right


class Equations:
    """Forms over Z in coordinates x', where the first coordinates were x = change * x'."""

    polynomials: Sequence[fmpz_mpoly]
    change: fmpz_mat

    def moved(self, T: fmpz_mat, p: int = 1) -> Self:
        """The equations after x' = T x''. The determinant of T is, up to sign, a power of p."""
        raise NotImplementedError

    def tidied(self) -> Self:
        """The same curve in the same coordinates, with the best choice of equations."""
        return self

    def covariant(self) -> fmpz_mpoly:
        """One form that follows every change of coordinates."""
        return self.polynomials[0]

    def promising_shears(self) -> Iterable[fmpz_mat]:
        return shears(self.change.nrows())

    def size(self) -> int:
        return sum(bits(f.coeffs()) for f in self.polynomials)

    def norm(self) -> fmpz:
        return prod((squared_norm(f) for f in self.polynomials), start=fmpz(1))

    def grams(self) -> Iterable[fmpz_mat]:
        """Quadratic forms that are near the identity when the coordinates are well chosen."""
        return map(gradient_gram, self.polynomials)

    def fingerprint(self) -> tuple[fmpz, ...]:
        """The same after permuting the coordinates and changing their signs."""
        return tuple(c for f in self.polynomials for c in sorted(map(abs, f.coeffs())))


S = TypeVar("S", bound=Equations)


def bits(coefficients: Iterable[fmpz]) -> int:
    return sum(map(fmpz.bit_length, coefficients))


@cache
def integer_ring(n: int) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(("x", n), "lex")


def linear_images(T: fmpz_mat) -> list[fmpz_mpoly]:
    context, units = integer_ring(T.nrows()), monomials(T.nrows(), 1)
    return [
        context.from_dict({e: c for e, c in zip(units, row, strict=True) if c})
        for row in T.tolist()
    ]


@cache
def _weight(exponents: tuple[int, ...]) -> int:
    return prod(map(factorial, exponents))


def squared_norm(f: fmpz_mpoly) -> fmpz:
    """Bombieri's norm, which rotations keep."""
    return sum((c * c * _weight(e) for e, c in f.terms()), fmpz())


def gradient_gram(f: fmpz_mpoly) -> fmpz_mat:
    partials = [f.derivative(i).to_dict() for i in range(f.context().nvars())]
    support = list({e: 0 for partial in partials for e in partial})
    plain = fmpz_mat([[partial.get(e, 0) for e in support] for partial in partials])
    weighted = [[partial.get(e, 0) * _weight(e) for partial in partials] for e in support]
    return plain * fmpz_mat(weighted)


@cache
def shears(n: int) -> list[fmpz_mat]:
    """The changes x_i -> x_i + x_j and x_i -> x_i - x_j."""
    moves = []
    for i, j in permutations(range(n), 2):
        for sign in (1, -1):
            moves.append(identity(n))
            moves[-1][i, j] = sign
    return moves


def reduce(state: S) -> S:
    """Lower the norm by LLL on the gradients' Gram matrices, for as long as that helps."""
    norm = state.norm()
    for _ in range(_ROUNDS):
        changes = [
            U.transpose() for U in map(reducing_change, state.grams()) if U and not U.is_one()
        ]
        options = [state.moved(T).tidied() for T in changes]
        best = min(options, key=lambda option: option.norm(), default=state)
        if best.norm() >= norm:
            break
        state, norm = best, best.norm()
    return state


def balance(state: S) -> S:
    """Reduce with respect to the real coordinates in which a covariant has the least norm.

    Over Z alone the norm has local minima, so the descent may also double a coordinate.
    """
    state = reduce(state)
    f, n = state.covariant(), state.change.nrows()
    A = identity(n)
    doublings = [
        fmpz_mat(n, n, [(i == j) << ((i == k) == one) for i in range(n) for j in range(n)])
        for k in range(n)
        for one in (True, False)
    ]
    for _ in range(10 * _ROUNDS):
        U = reducing_change(gradient_gram(f))
        moves = doublings + ([U.transpose()] if U and not U.is_one() else [])
        if not (step := _best_step(f, moves) or _best_step(f, shears(n))):
            break
        f, A = step[0], A * step[1]
    inverse = fmpq_mat(A).inv().numer_denom()[0]
    U = reducing_change(inverse.transpose() * inverse)
    return min(
        state, state.moved(U.transpose()).tidied() if U else state, key=lambda option: option.norm()
    )


def _best_step(f: fmpz_mpoly, moves: list[fmpz_mat]) -> tuple[fmpz_mpoly, fmpz_mat] | None:
    """The move that most lowers the norm for its determinant, if any does by a fair amount."""
    n, degree = f.context().nvars(), int(f.total_degree())
    options = [(f.compose(*linear_images(T)), T) for T in moves]
    costs = [fmpq(squared_norm(g) ** n, T.det() ** (2 * degree)) for g, T in options]
    return (
        options[costs.index(min(costs))] if min(costs) < fmpq(7, 8) * squared_norm(f) ** n else None
    )


def descend(state: S) -> S:
    """`reduce`, with shears where LLL overshoots, as it does for sparse forms."""
    for _ in range(_ROUNDS):
        state = reduce(state)
        options = [(state.moved(T).tidied(), T) for T in state.promising_shears()]
        best, T = min(options, key=lambda option: option[0].norm(), default=(state, state.change))
        if best.norm() >= state.norm():
            break
        while best.norm() < state.norm():
            state, best, T = best, best.moved(T).tidied(), T * T
    return state


def polish(starts: Iterable[S], visits: int) -> S:
    """The smallest equations met in a best-first walk by shears."""
    queue: list[tuple[int, int, S]] = []
    seen: set[tuple[fmpz, ...]] = set()
    order = count()

    def offer(states: Iterable[S]) -> None:
        for state in states:
            if (mark := state.fingerprint()) not in seen:
                seen.add(mark)
                heappush(queue, (state.size(), next(order), state))

    def walk() -> Iterator[tuple[int, int, S]]:
        for _ in range(visits):
            if queue:
                yield (entry := heappop(queue))
                offer(entry[2].moved(T).tidied() for T in entry[2].promising_shears())
        yield from queue[:1]

    offer(starts)
    return min(walk())[2]
