"""Equations that need not contract, solved by linear algebra for one coefficient at a time.

Let two solutions agree below q^n. The equations at them differ by a linear function of their
difference, which `Linearisation` encloses. Its rows below the reach of all later terms are exact
linear equations in the next few coefficients. A coefficient is taken only if those force it, so
every solution has it. For one differential equation, the pivot is the indicial polynomial at n.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..errors import DomainError, UnknownValuation
from ..graph import Members, Operation, Want
from ..operations.inputs import Unknown
from ..operations.programs import Program
from ..precision import ABSOLUTE, Link, Range, Rule, Rules
from ..rings import ExactField, Matrix, Poly, Scalar, Truncated
from ..rings.interface import is_exact_zero
from .linearisation import Linearisation, error_term, values_of

WIDEST = 16  # coefficients of each unknown in one linear system
BLOCK = 64  # terms, for which one evaluation of the equations serves
_PROBES = (17, 18, 19)  # past the first terms: an indicial polynomial may vanish at some of them


class Determined(Operation):
    """Laurent series that begin with given terms, and are the only ones to make a program zero.

    The operands are as for `Implicit`. Each equation in the first is shifted by its slope.
    """

    symbol = "solve"
    pointwise = False

    def __init__(self, program: Program, unknowns: Sequence[Unknown], field: ExactField) -> None:
        self.program, self.unknowns, self.field = program, unknowns, field
        self.binds = frozenset(unknowns)
        self.least_order = max(y.terms for y in unknowns) + 1

    def valuation(self, *operands: Range) -> Range:
        ranges = [y.valuation() for y in self.unknowns]
        return ranges[0] if len(ranges) == 1 else Range(min(y.start for y in self.unknowns))

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule((Link(0, ABSOLUTE),))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        if any(len(members) > 1 for members in operands[1:]):
            raise DomainError("these equations cannot put their unknowns into a family")
        system = System(self.program, self.unknowns, [x for (x,) in operands[1:]], self.field)
        return system.solved(want.absolute)


class _Window(NamedTuple):
    """Some coefficients, as (unknown, exponent), and what each adds to each equation."""

    places: list[tuple[int, int]]
    columns: list[list[Truncated | None]]
    ends: list[int | None]  # for each equation, the first exponent at which more than these count


class System:
    """Equations, the known series in them, and the terms of the unknowns that are found so far."""

    def __init__(
        self,
        program: Program,
        unknowns: Sequence[Unknown],
        known: Sequence[Truncated],
        field: ExactField,
    ) -> None:
        self.program, self.known, self.field = program, known, field
        self.ys = [Truncated(y.poly.over(field), y.start, y.terms) for y in unknowns]
        self._one = Truncated(Poly.constant(field, 1), 0, BLOCK)
        self._columns: dict[tuple[int, int], list[Truncated | None]] = {}
        # Over balls: the terms of equations that were solved for, and so are proved to vanish.
        self._settled: set[tuple[int, int]] = set()
        self._settling: set[tuple[int, int]] = set()
        self._linearise()

    def solved(self, order: int) -> list[Truncated]:
        width, residues = 1, self._residues()
        for n in range(min(y.order for y in self.ys), order):
            found = self._forced(n, width, residues)
            if len(found) < sum(y.order == n for y in self.ys):
                self._linearise()
                residues = self._residues()
                width, found = self._widened(n, residues)
            self._settled |= self._settling
            for j, c in found.items():
                y, term = self.ys[j], self._one.scale(c).shift(n)
                self.ys[j] = Truncated(y.poly, y.start, n + 1).plus(term, n + 1)
                residues = [
                    residue if change is None or is_exact_zero(c) else residue + change.scale(c)
                    for residue, change in zip(residues, self._column(j, n), strict=True)
                ]
        self._linearise()  # which checks the declared ranges
        for i, place in enumerate(self.program.outputs):
            value = self.linear.values[place]
            for e, c in enumerate(value.poly.coeffs(), value.start):
                if (e, i) not in self._settled and c:
                    raise self._contradiction(i, e, order)
        return [y.truncate(order) for y in self.ys]

    def slopes(self) -> list[int]:
        """For each equation an s, such that its terms up to q^(n + s) fix those of y at q^n."""
        first = max(y.order for y in self.ys)
        for width in range(1, WIDEST + 1):
            windows = {n: self._window(n, width) for n in (first + k for k in _PROBES)}
            found = [
                [end - 1 - n for end in self._shortened(n, window)]
                for n, window in windows.items()
                if self._has_pivots(n, window)
            ]
            if len(found) == len(_PROBES) and all(a < b for a, b in pairwise(map(max, found))):
                raise DomainError(
                    "each coefficient first shows ever later in the equations, as it does in "
                    "y(q^2): solve for that series, and `deflate` it"
                )
            if found:
                return [max(slopes) for slopes in zip(*found, strict=True)]
        raise self._undetermined(*self._first_unforced())

    def _first_unforced(self) -> tuple[int, int]:
        """An exponent and an unknown for which the widest window has no pivot."""
        n = min(y.order for y in self.ys)
        window = self._window(n, WIDEST)
        found = self._solve(n, window, self._zeros(n, window))
        return min((y.order + (j in found), j) for j, y in enumerate(self.ys))

    def _shortened(self, n: int, window: _Window) -> list[int]:
        """The ends of the equations, without the last rows that are not needed."""
        ends = [n if end is None else end for end in window.ends]
        for i in range(len(ends)):
            for _ in range(WIDEST):
                fewer = [end - (k == i) for k, end in enumerate(ends)]
                if not self._has_pivots(n, window._replace(ends=[*fewer])):
                    break
                ends = fewer
        return ends

    def _has_pivots(self, n: int, window: _Window) -> bool:
        return len(self._solve(n, window, self._zeros(n, window))) == len(self.ys)

    def _zeros(self, n: int, window: _Window) -> list[Truncated]:
        return [error_term(self._one, n if end is None else end) for end in window.ends]

    def _linearise(self) -> None:
        try:
            self.linear = Linearisation(self.program, [*self.ys, *self.known], BLOCK)
        except UnknownValuation as error:
            raise UnknownValuation(f"{error}: give more `first` terms, which show that") from None
        self._columns.clear()

    def _residues(self) -> list[Truncated]:
        """The equations at the terms so far, followed by zeros."""
        padded = [Truncated(y.poly, y.start, y.order + BLOCK) for y in self.ys]
        values = values_of(self.program, [*padded, *self.known])
        return [values[i] for i in self.program.outputs]

    def _column(self, j: int, n: int) -> list[Truncated | None]:
        if (j, n) not in self._columns:
            self._columns[j, n] = self.linear.changes({j: self._one.shift(n)})
        return self._columns[j, n]

    def _window(self, n: int, width: int) -> _Window:
        ys = list(enumerate(self.ys))
        places = [(j, m) for m in range(n, n + width) for j, y in ys if m >= y.order]
        columns = [self._column(j, m) for j, m in places]
        later = self.linear.changes({j: error_term(y, max(n + width, y.order)) for j, y in ys})
        ends = [
            min((x.order for x in row if x is not None), default=None)
            for row in zip(later, *columns, strict=True)
        ]
        return _Window(places, columns, ends)

    def _forced(self, n: int, width: int, residues: Sequence[Truncated]) -> dict[int, Scalar]:
        return self._solve(n, self._window(n, width), residues)

    def _widened(self, n: int, residues: Sequence[Truncated]) -> tuple[int, dict[int, Scalar]]:
        for width in range(1, WIDEST + 1):
            found = self._forced(n, width, residues)
            if not (left := [j for j, y in enumerate(self.ys) if y.order == n and j not in found]):
                return width, found
        raise self._undetermined(n, left[0])

    def _solve(self, n: int, window: _Window, residues: Sequence[Truncated]) -> dict[int, Scalar]:
        """The coefficients of q^n that the rows force, by unknown."""
        rows = {}
        for i, (residue, end) in enumerate(zip(residues, window.ends, strict=True)):
            entries = [*(column[i] for column in window.columns), -residue]
            end = residue.order if end is None else min(end, residue.order)
            start = min(x.start for x in entries if x is not None)
            while (start, i) in self._settled:
                start += 1
            for e in range(start, min(end, start + BLOCK)):
                if (e, i) not in self._settled:
                    rows[e, i] = [0 if x is None else x[e] for x in entries]
        found = {}
        for row in self._reduced(list(rows.values())):
            pivot, *others = (k for k, c in enumerate(row) if not is_exact_zero(c))
            if pivot == len(window.places):
                e, i = self._first_contradiction(rows)
                raise self._contradiction(i, e, n)
            j, m = window.places[pivot]
            if m == n and others in ([], [len(window.places)]):
                found[j] = row[-1] / row[pivot]
        if not self.field.is_exact:
            open_places = [k for k, (j, m) in enumerate(window.places) if m > n or j not in found]
            self._settling = {
                key for key, row in rows.items() if all(is_exact_zero(row[k]) for k in open_places)
            }
        return found

    def _reduced(self, rows: Sequence[Sequence[Scalar | int]]) -> list[list[Scalar]]:
        if len(rows) > 1:
            rows = Matrix.of(self.field, rows).echelon().rows()
        return [list(map(self.field, row)) for row in rows if any(row)]

    def _first_contradiction(
        self, rows: dict[tuple[int, int], list[Scalar | int]]
    ) -> tuple[int, int]:
        keys = sorted(rows)
        return next(
            key
            for count, key in enumerate(keys, 1)
            if any(not any(row[:-1]) for row in self._reduced([rows[k] for k in keys[:count]]))
        )

    def _contradiction(self, i: int, exponent: int, n: int) -> DomainError:
        equation = f"equation {i + 1}" if len(self.program.outputs) > 1 else "the equation"
        return DomainError(
            f"no solution begins with these terms: no choice of the coefficients from q^{n} on "
            f"makes that of q^{exponent} in {equation} vanish"
        )

    def _undetermined(self, n: int, j: int) -> DomainError:
        unknown = f"unknown {j + 1}" if len(self.ys) > 1 else "the unknown"
        return DomainError(
            f"the coefficient of q^{n} in {unknown} is free, as far as the linearised equations "
            "show: give it among the first terms. If a leading term of an input vanishes or "
            "cancels, declare its valuation or give a larger `slope`"
        )
