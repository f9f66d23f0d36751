"""Fairly small quadrics in high genus, at a cost like that of finding them.

They are the integer relations between the products of a reduced integral basis of the forms. The
first products are a basis, and span a lattice of small index, as the first forms are the shortest.
Where that leaves long numbers, LLL reduces the relations among a few spare products, and each other
relation is rounded against those.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import itemgetter
from random import Random

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly

from lazyseries import QQ, Matrix
from lazyseries.rings import content

from ...algebra.polynomial_rings import monomials
from ...algebra.quadrics import Lead, ProductTable, Quadrics, pairs
from ...models import CanonicalModel, Presentation
from ...values.expansions import Expansions, forms_of, ground_of
from ..lattices import reduced_basis

_MOST_SPARE = 100
_MOST_BITS = 3000  # of the index, past which the basis is far from a good one
_PRECISION = 96
_CONGRUENCES = 6  # random ones, which stand in for all that make a relation integral

Row = tuple[int | None, fmpz, list[fmpz]]  # the place of a lead, its coefficient, and the block's


def simplify(
    curve: Presentation[CanonicalModel], expansions: Expansions
) -> Presentation[CanonicalModel]:
    ring, g, n, ground = curve.ring, curve.genus, expansions.terms, ground_of(expansions)
    table, forms = curve.model.product_table, curve.forms
    if table is None:  # it has cubics too
        equations = tuple(f / content(f.coeffs()) for f in curve.model.equations)
        return Presentation(CanonicalModel(ring, equations), forms)
    if (change := reduced_basis(expansions)) is not None:
        basis = ground.combinations(Matrix(QQ, [change]), forms_of(expansions, n), n)
        if len((other := ProductTable.of(ring, ground, basis, n)).basis) == len(table.basis):
            own = ring.matrix(forms, monomials(g, 1)) @ Matrix(QQ, [change.inv()])
            table, forms = other, ring.linear_forms(own)
    return Presentation(CanonicalModel(ring, _small_quadrics(table, g)), forms)


def in_coordinates(
    curve: Presentation[CanonicalModel], basis: Matrix, expansions: Expansions
) -> Presentation[CanonicalModel]:
    """The curve in the coordinates basis * x, from terms that determine it."""
    ring, g, n, ground = curve.ring, curve.genus, expansions.terms, ground_of(expansions)
    forms = ring.matrix(curve.forms, monomials(g, 1)) @ basis.inverse()
    series = ground.combinations(forms.inverse(), forms_of(expansions, n), n)
    quadrics = _small_quadrics(ProductTable.of(ring, ground, series, n), g)
    return Presentation(CanonicalModel(ring, quadrics), ring.linear_forms(forms))


def _small_quadrics(table: ProductTable, g: int) -> Quadrics:
    X, below = table.over_integers()
    sample = [X[k, j] for k in range(0, X.nrows(), 7) for j in range(0, X.ncols(), 7)]
    common = reduce(fmpz.gcd, sample, below)
    bits = max(c.bit_length() for c in (below, *sample)) - common.bit_length() + 1
    if bits <= 8 + g // 8 or bits > _MOST_BITS:
        rows = [(k, below, row) for k, row in zip(table.others, X.tolist(), strict=True)]
        return _as_quadrics(table, table.basis, rows)
    spare = min(max(bits, g), 2 * g, _MOST_SPARE, len(table.others))
    block = [*table.others[:spare], *table.basis]
    return _as_quadrics(table, block, _rounded_rows(X.tolist(), below, table.others, spare))


def _rounded_rows(X: list[list[fmpz]], below: fmpz, places: Sequence[int], spare: int) -> list[Row]:
    """Relations on the spare products and the basis: reduced ones, and one for each later place."""
    width, random = len(X[0]), Random(0)
    mix = fmpz_mat(
        width, _CONGRUENCES, [random.getrandbits(16) for _ in range(width * _CONGRUENCES)]
    )
    first = fmpz_mat(X[:spare])
    # Its first rows say which a give which residue of a X, and the others give the residue 0.
    generators = [[*row, *_unit(k, spare)] for k, row in enumerate((first * mix).tolist())]
    generators += [[*_unit(k, _CONGRUENCES, below), *[0] * spare] for k in range(_CONGRUENCES)]
    hermite, right = (
        Matrix(QQ, [fmpq_mat(fmpz_mat(generators).hnf())]),
        range(_CONGRUENCES, _CONGRUENCES + spare),
    )
    residues = hermite.take(range(_CONGRUENCES), range(_CONGRUENCES)).parts[0]
    reaching = _integers(hermite.take(range(_CONGRUENCES), right))
    lifted = fmpz_mat([[*_unit(k, spare, below), *row] for k, row in enumerate(X[:spare])])
    lattice, extra = (
        fmpq_mat(_integers(hermite.take(right, right)) * lifted) / below
    ).numer_denom()
    short = lattice.lll()
    rows: list[Row] = [(None, fmpz(), row) for row in short.tolist()]
    if not X[spare:]:
        return rows
    rest = fmpz_mat(X[spare:])
    solved = [
        fmpq_mat([row]).numer_denom() for row in (fmpq_mat(rest * mix) * -residues.inv()).tolist()
    ]
    weights, scales = fmpz_mat([top.entries() for top, _ in solved]), [scale for _, scale in solved]
    # Babai's rounding, in fixed point. It needs no exactness, as any multiples keep a relation.
    on_spare = fmpq_mat([row[:spare] for row in short.tolist()]) / extra
    dual = (
        fmpq_mat([row[spare:] for row in short.tolist()]).transpose()
        * fmpq_mat(short * short.transpose()).inv()
    )
    shift = max(c.bit_length() for c in weights.entries())
    along = weights * _fixed(fmpq_mat(reaching) * on_spare.inv(), _PRECISION + shift)
    across, half = rest * _fixed(dual * extra, _PRECISION), 1 << (_PRECISION - 1)
    nearest = [
        [
            ((u >> shift) + scale * v // below + half) >> _PRECISION
            for u, v in zip(us, vs, strict=True)
        ]
        for us, vs, scale in zip(along.tolist(), across.tolist(), scales, strict=True)
    ]
    small = weights * reaching - fmpz_mat(nearest) * on_spare.numer_denom()[0]
    for place, scale, row, own in zip(
        places[spare:], scales, (small * lifted).tolist(), X[spare:], strict=True
    ):
        total = fmpz_poly(row) + fmpz_poly(own).left_shift(spare) * scale
        rows.append((place, scale * below, [*total.coeffs(), *[fmpz()] * (len(row) - len(total))]))
    return rows


def _unit(k: int, n: int, value: fmpz | int = 1) -> list[fmpz | int]:
    return [value if i == k else 0 for i in range(n)]


def _integers(matrix: Matrix) -> fmpz_mat:
    return matrix.parts[0].numer_denom()[0]


def _fixed(matrix: fmpq_mat, bits: int) -> fmpz_mat:
    """The matrix times 2^bits, rounded down."""
    top, bottom = matrix.numer_denom()
    return fmpz_mat([[(c << bits) // bottom for c in row] for row in top.tolist()])


def _as_quadrics(table: ProductTable, block: Sequence[int], rows: Sequence[Row]) -> Quadrics:
    """The relations with coprime coefficients, each beginning with a plus."""
    all_pairs = pairs(len(table.ring.names))
    order = sorted(range(len(block)), key=block.__getitem__)
    places, permuted = sorted(block), itemgetter(*order)
    end = fmpz_poly([1]).left_shift(len(block) + 1)  # it keeps zeros at the end of a row
    entries: list[fmpz] = []
    leads: list[Lead | None] = []
    for place, lead, given in rows:
        row = permuted(given)
        first = next((k for k, c in enumerate(row) if c), 0)
        leads_off = place is not None and (not row[first] or place < places[first])
        whole = fmpz_poly([*row, lead])
        scale = whole.content() * (1 if (lead if leads_off else row[first]) > 0 else -1)
        *primitive, own, _ = (whole // scale + end).coeffs()
        entries += primitive
        leads.append(None if place is None else (all_pairs[place], fmpq(own)))
    matrix = fmpq_mat(fmpz_mat(len(rows), len(block), entries))
    return Quadrics(table.ring, [all_pairs[k] for k in places], Matrix(QQ, [matrix]), leads)
