"""Matrices as the systems display them: a bracket for each row, and no commas."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ...errors import InputError
from .context import Guess
from .syntax import Token

_ENDS = ("number", "name", "float", ")")
_STARTS = ("number", "name", "float", "(")


def displayed_forms(tokens: Sequence[Token], notes: list[str]) -> list[list[list[Token]]] | None:
    """The entries of each form, or None if the text is no such matrix."""
    found = _rows(tokens)
    if found is None or len(found) < 2:
        return None
    for row in found:
        if [token.kind for token in row[1:]] == ["+"] * 3:
            raise InputError(f"line {row[0].line}: GP left out the rest, as [+++]: use print(M)")
    rows = [_entries(row[1:]) for row in found]
    gap = found[1][0].line - found[0][0].line
    for (before, row), entries in zip(pairwise(found), rows[1:], strict=True):
        if len(entries) != len(rows[0]):
            raise InputError(f"line {row[0].line}: the rows of the matrix differ in length")
        if row[0].line - before[0].line != gap:
            raise InputError(
                f"line {row[0].line}: the rows are unevenly spaced, so this may be one matrix or "
                "two: space them evenly, or write the matrices with print"
            )
    # Independent forms have at least as many terms as there are forms.
    if len(rows) == len(rows[0]):
        raise InputError("the matrix is square, so the forms may be its rows or its columns")
    tall = len(rows) > len(rows[0])
    notes.append(
        Guess(f"the {'columns' if tall else 'rows'} of the matrix were taken as the forms")
    )
    return list(map(list, zip(*rows, strict=True))) if tall else rows


def _rows(tokens: Sequence[Token]) -> list[list[Token]] | None:
    """The tokens of each row, from its opening bracket on."""
    rows: list[list[Token]] = []
    inside, depth = False, 0
    for token in tokens:
        kind = token.kind
        depth += (kind == "(") - (kind == ")")
        if kind == "\n":
            continue
        if inside == (kind == "[") or token.text in ("O", "q", ";") or (kind == "," and not depth):
            return None
        if kind == "[":
            rows.append([])
        inside = kind != "]"
        if inside:
            rows[-1].append(token)
    if inside and len(rows) > 1:
        raise InputError(f"line {rows[-1][0].line}: this row is never closed: is it cut short?")
    return rows


def _entries(row: Sequence[Token]) -> list[list[Token]]:
    """The tokens of each entry of a row.

    The systems print a sign as "-1" and a difference as "- 1", so [2 -1] has two entries.
    """
    entries: list[list[Token]] = []
    depth = 0
    for i, token in enumerate(row):
        apart = token.spaced or token.line != row[i - 1].line
        sign = token.kind == "-" and i + 1 < len(row) and not row[i + 1].spaced
        begins = apart and not depth and row[i - 1].kind in _ENDS
        if i == 0 or (begins and (sign or token.kind in _STARTS)):
            entries.append([])
        depth += (token.kind == "(") - (token.kind == ")")
        entries[-1].append(token)
    return entries
