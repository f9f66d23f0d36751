"""Single coefficients of the newforms of weight 2, by modular symbols, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from math import gcd

from flint import fmpq_mat, fmpz_mat

from ..groups.levels import divisors
from ..groups.residue_matrices import units
from .symbols import Fraction, NewSpace


class HeckeImages:
    """A basis of a `NewSpace` from one closed path, so that a coefficient costs one Hecke image."""

    def __init__(self, space: NewSpace, terms: int) -> None:
        """So many terms must tell the forms apart."""
        symbols, N = space.symbols, space.symbols.level
        line = symbols.line
        # The place of (c : d). Pairs that are no point of the line are never looked up.
        self._places = [
            [line.place(c, d) if gcd(c, d, N) == 1 else 0 for d in range(N)] for c in range(N)
        ]
        each_symbol = symbols.chains([{x: 1} for x in range(len(line.points))])
        self._values: fmpq_mat = (space.functionals @ each_symbol).parts[0]
        loops = ((top, bottom) for bottom in count(N, N) for top in units(bottom))
        self._loop = next(
            loop for loop in loops if self._at(loop, range(1, terms + 1)).rank() == space.dimension
        )

    def coefficients_at(self, exponents: Sequence[int]) -> fmpq_mat:
        """A row for each form, with its coefficient of each of these powers of q."""
        return self._at(self._loop, exponents)

    def _at(self, loop: Fraction, exponents: Sequence[int]) -> fmpq_mat:
        counts = fmpz_mat([self._image(loop, n) for n in exponents])
        return self._values * fmpq_mat(counts.transpose())

    def _image(self, loop: Fraction, n: int) -> list[int]:
        """How often each symbol occurs in T_n of the path from infinity to a fraction."""
        places, N, counts = self._places, len(self._places), [0] * self._values.ncols()
        for a in (a for a in divisors(n) if gcd(a, N) == 1):
            start, end = a * loop[0], n // a * loop[1]
            for top in range(start, start + end, loop[1]):
                # `ProjectiveLine.path`, written out as most of the time goes here. Even functionals
                # ignore its signs, and its first symbol is the path from infinity to an integer.
                top, bottom, before, last = end, top % end, 0, 1
                while bottom:
                    before, last = last, (top // bottom * last + before) % N
                    top, bottom = bottom, top % bottom
                    counts[places[last][before]] += 1
            counts[places[1][0]] += n // a
        return counts
