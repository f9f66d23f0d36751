"""Matrices over a prime field, on FLINT's own, with entries that are the field's elements.

They have the methods of `fmpq_mat` that `Matrix` calls, and stand in for it there.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from flint import fmpz_mod_ctx, fmpz_mod_mat, nmod_mat

_WORD = 2**64
_COPY_COST = 300  # products of words that FLINT does while Python copies one entry


@cache
def _modulus(p: int) -> Any:
    return p if p < _WORD else fmpz_mod_ctx(p)


def _raw(p: int, height: int, width: int, entries: Sequence[Any] = ()) -> Any:
    kind: Any = nmod_mat if p < _WORD else fmpz_mod_mat
    if entries:
        return kind(height, width, entries, _modulus(p))
    return kind(height, width, _modulus(p))


class ModularMatrix:
    __slots__ = ("field", "raw")

    def __init__(self, field: Any, raw: Any) -> None:
        self.field, self.raw = field, raw

    @classmethod
    def of(cls, field: Any, height: int, width: int, entries: Sequence[Any] = ()) -> ModularMatrix:
        p, residue = field.characteristic, field.residue
        listed = [c % p if type(c) is int else int(residue(c)) for c in entries]
        return cls(field, _raw(p, height, width, listed))

    def _like(self, raw: Any) -> ModularMatrix:
        return ModularMatrix(self.field, raw)

    def _own(self, other: Any) -> Any:
        """The matrix of FLINT. A rational one is taken into the field."""
        if not isinstance(other, ModularMatrix):
            other = ModularMatrix.of(self.field, other.nrows(), other.ncols(), other.entries())
        return other.raw

    def nrows(self) -> int:
        return int(self.raw.nrows())

    def ncols(self) -> int:
        return int(self.raw.ncols())

    def entries(self) -> list[Any]:
        return [self.field(int(c)) for c in self.raw.entries()]

    def tolist(self) -> list[list[Any]]:
        entries, width = self.entries(), self.ncols()
        return [entries[i * width : (i + 1) * width] for i in range(self.nrows())]

    def __getitem__(self, place: tuple[int, int]) -> Any:
        return self.field(int(self.raw[place]))

    def __setitem__(self, place: tuple[int, int], value: Any) -> None:
        self.raw[place] = int(self.field.residue(value))

    def transpose(self) -> ModularMatrix:
        return self._like(self.raw.transpose())

    def __neg__(self) -> ModularMatrix:
        return self._like(-self.raw)

    def __add__(self, other: Any) -> ModularMatrix:
        return self._like(self.raw + self._own(other))

    def __mul__(self, other: Any) -> ModularMatrix:
        factor = self._own(other) if hasattr(other, "nrows") else int(self.field.residue(other))
        return self._like(self.raw * factor)

    def __rmul__(self, other: Any) -> ModularMatrix:
        return self._like(self._own(other) * self.raw)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ModularMatrix) and bool(self.raw == other.raw)

    def __reduce__(self) -> tuple[Any, ...]:
        entries = list(map(int, self.raw.entries()))
        return ModularMatrix.of, (self.field, self.nrows(), self.ncols(), entries)

    def rank(self) -> int:
        return int(self.raw.rank())

    def det(self) -> Any:
        return self.field(int(self.raw.det()))

    def inv(self) -> ModularMatrix:
        return self._like(self.raw.inv())

    def solve(self, sides: ModularMatrix) -> ModularMatrix:
        return self._like(self.raw.solve(sides.raw))

    def _selection(self, places: Sequence[int], count: int) -> Any:
        """The rows of the identity matrix at these places."""
        chosen = _raw(self.field.characteristic, len(places), count)
        for i, place in enumerate(places):
            chosen[i, range(count)[place]] = 1
        return chosen

    def take_rows(self, rows: Sequence[int]) -> ModularMatrix:
        """python-flint has no slices, and a product is often quicker than a copy."""
        raw, p, height, width = self.raw, self.field.characteristic, self.nrows(), self.ncols()
        if list(rows) == list(range(height)):
            return self
        if p < _WORD and height < _COPY_COST:
            return self._like(self._selection(rows, height) * raw)
        entries = [raw[i, j] for i in map(range(height).__getitem__, rows) for j in range(width)]
        return self._like(_raw(p, len(rows), width, entries))

    def take(self, rows: Sequence[int], columns: Sequence[int]) -> ModularMatrix:
        if len(rows) * self.ncols() <= len(columns) * self.nrows():
            return self.take_rows(rows).transpose().take_rows(columns).transpose()
        return self.transpose().take_rows(columns).transpose().take_rows(rows)

    def with_columns(self, places: Sequence[int], diagonal: int) -> ModularMatrix:
        """With the columns of a multiple of the identity matrix inserted at these places."""
        width = self.ncols() + len(places)
        spread = self.raw * self._selection(sorted(set(range(width)).difference(places)), width)
        for i, place in enumerate(places):
            spread[i, place] = diagonal
        return self._like(spread)
