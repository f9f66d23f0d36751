"""Short integer relations between many products, from LLL on only a few of them.

A table has a row X_k for each product p_k outside a basis, with d p_k + X_k . basis = 0 for one
denominator d. The first few p_k are the *spare* products, and with the basis they make the *block*.

A combination a of the spare rows can be divided by d if a X = 0 modulo d. LLL reduces the lattice
of those relations. Each later row is then made divisible by adding spare rows, and is shortened by
subtracting the nearest vector of that lattice.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_poly

_PRECISION = 96  # bits after the point, in the rounding
_CONGRUENCES = 6  # random ones, which stand in for all that make a relation integral


class Relation(NamedTuple):
    """lead * (the product at `place`) + on_block . block = 0. Within the block it has no place."""

    place: int | None
    lead: fmpz
    on_block: Sequence[fmpz]


class _Congruences(NamedTuple):
    """What combinations of the spare rows give modulo d, on a few random sums of the columns."""

    mix: fmpz_mat  # it takes those sums
    residues: fmpz_mat  # a basis of all that the combinations give
    reaching: fmpz_mat  # a combination for each of those
    vanishing: fmpz_mat  # a basis of the combinations that give 0


class _Lattice(NamedTuple):
    """A reduced basis of the relations within the block, which is `rows` over `denominator`."""

    rows: fmpz_mat
    denominator: fmpz  # 1, unless the random congruences missed a condition


def short_relations(
    rows: list[list[fmpz]], d: fmpz, places: Sequence[int], spare: int
) -> list[Relation]:
    """Reduced relations within the block, and then one for each later product."""
    spare_rows, later_rows = rows[:spare], rows[spare:]
    congruences = _congruences(fmpz_mat(spare_rows), d)
    spare_relations = fmpz_mat([[*_unit(k, spare, d), *row] for k, row in enumerate(spare_rows)])
    lattice = _reduced(fmpq_mat(congruences.vanishing * spare_relations) / d)
    relations = [Relation(None, fmpz(), row) for row in lattice.rows.tolist()]
    if not later_rows:
        return relations
    combinations, scales = _short_combinations(fmpz_mat(later_rows), d, congruences, lattice)
    added = (combinations * spare_relations).tolist()
    for place, scale, own, row in zip(places[spare:], scales, later_rows, added, strict=True):
        relations.append(Relation(place, scale * d, _add_at_end(row, own, scale)))
    return relations


def _congruences(spare_rows: fmpz_mat, d: fmpz) -> _Congruences:
    """One Hermite form gives them all: it is [residues, reaching] above [0, vanishing]."""
    n, spare, width, random = _CONGRUENCES, spare_rows.nrows(), spare_rows.ncols(), Random(0)
    mix = fmpz_mat(width, n, [random.getrandbits(16) for _ in range(width * n)])
    generators = [[*row, *_unit(k, spare)] for k, row in enumerate((spare_rows * mix).tolist())]
    generators += [_unit(k, n + spare, d) for k in range(n)]
    hermite = fmpz_mat(generators).hnf().tolist()
    return _Congruences(
        mix,
        residues=fmpz_mat([row[:n] for row in hermite[:n]]),
        reaching=fmpz_mat([row[n:] for row in hermite[:n]]),
        vanishing=fmpz_mat([row[n:] for row in hermite[n:]]),
    )


def _reduced(relations: fmpq_mat) -> _Lattice:
    rows, denominator = relations.numer_denom()
    return _Lattice(rows.lll(), denominator)


def _short_combinations(
    later: fmpz_mat, d: fmpz, congruences: _Congruences, lattice: _Lattice
) -> tuple[fmpz_mat, list[fmpz]]:
    """For each later row, spare rows whose sum with a multiple of it is short and divisible by d.

    The multiples come second. Any rounding keeps a relation true, so it is done in fixed point.
    """
    weights, scales = _cancelling_weights(later, congruences)
    on_spare, projection = _coordinate_maps(lattice, congruences.reaching.ncols())
    # A relation's coordinates in the lattice have a part from its spare rows, and one from its own.
    guard = max(c.bit_length() for c in weights.entries())
    to_lattice = fmpq_mat(congruences.reaching) * on_spare.inv()
    from_spare = (weights * _fixed(to_lattice, _PRECISION + guard)).tolist()
    from_own = (later * _fixed(projection, _PRECISION)).tolist()
    half = 1 << (_PRECISION - 1)
    nearest = [
        [((u >> guard) + scale * v // d + half) >> _PRECISION for u, v in zip(us, vs, strict=True)]
        for us, vs, scale in zip(from_spare, from_own, scales, strict=True)
    ]
    return weights * congruences.reaching - fmpz_mat(nearest) * on_spare.numer_denom()[0], scales


def _cancelling_weights(later: fmpz_mat, congruences: _Congruences) -> tuple[fmpz_mat, list[fmpz]]:
    """For each row, weights of the `residues` that cancel a multiple of it, and that multiple."""
    solutions = fmpq_mat(later * congruences.mix) * -fmpq_mat(congruences.residues).inv()
    cleared = [fmpq_mat([row]).numer_denom() for row in solutions.tolist()]
    return fmpz_mat([top.entries() for top, _ in cleared]), [scale for _, scale in cleared]


def _coordinate_maps(lattice: _Lattice, spare: int) -> tuple[fmpq_mat, fmpq_mat]:
    """The lattice's basis as combinations of the spare rows, and the projection to the lattice.

    That takes a combination of the table's basis to the coordinates of its nearest real point.
    """
    rows, gram = lattice.rows.tolist(), fmpq_mat(lattice.rows * lattice.rows.transpose())
    on_spare = fmpq_mat([row[:spare] for row in rows]) / lattice.denominator
    on_basis = fmpq_mat([row[spare:] for row in rows])
    return on_spare, on_basis.transpose() * gram.inv() * lattice.denominator


def _add_at_end(row: list[fmpz], other: list[fmpz], scale: fmpz) -> list[fmpz]:
    """The row, with scale * other added to its last entries. As polynomials that is one call."""
    total = fmpz_poly(row) + fmpz_poly(other).left_shift(len(row) - len(other)) * scale
    return [*total.coeffs(), *[fmpz()] * (len(row) - len(total))]


def _unit(k: int, n: int, value: fmpz | int = 1) -> list[fmpz | int]:
    return [value if i == k else 0 for i in range(n)]


def _fixed(matrix: fmpq_mat, bits: int) -> fmpz_mat:
    """The matrix times 2^bits, rounded down."""
    top, bottom = matrix.numer_denom()
    return fmpz_mat([[(c << bits) // bottom for c in row] for row in top.tolist()])
