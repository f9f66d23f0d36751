"""Several quotients with one denominator, by linear algebra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from lazyseries import Matrix, UnexpectedRank


def common_denominators(first: Matrix, others: Iterable[Matrix], least: int = 0) -> Matrix:
    """The p in a space for which each p s_i / s_0 lies in it too. It stops at `least` of them.

    The rows of `first` are a basis of the space times s_0. The others are the same times s_i.
    """
    found = Matrix.identity(first.field, first.height)
    for other in others:
        if found.height <= least:
            break
        pairs = Matrix.stack([first, found @ other]).relations()
        found = (pairs.take(columns=range(first.height, pairs.width)) @ found).echelon()
    return found


def proportional(blocks: Sequence[Matrix]) -> list[Matrix]:
    """A basis of the (p_0, p_1, ...) that are proportional to (s_0, s_1, ...), shortest first.

    Block i is a basis of the space times s_i, and row i of an answer is p_i on that basis.
    """
    first, *others = blocks
    found = common_denominators(first, others[:-3:-1])  # the last two mostly decide
    try:
        return _with_numerators(first, others, found)
    except UnexpectedRank:
        return _with_numerators(first, others, common_denominators(first, others))


def _with_numerators(first: Matrix, others: Sequence[Matrix], found: Matrix) -> list[Matrix]:
    if not (n := found.height):
        return []
    rows = first.express(Matrix.stack([found @ block for block in others])) if others else found
    parts = [found, *(rows.take(range(i * n, (i + 1) * n)) for i in range(len(others)))]
    side_by_side = Matrix.stack([part.transpose() for part in parts]).transpose().shortened()
    return [side_by_side.take([k]).reshape(len(parts), first.height) for k in range(n)]
