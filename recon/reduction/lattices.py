"""Lattices over Z. Vectors are rows."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from lazyseries import QQ, Matrix
from lazyseries.rings import call_pari, content

from ..values.expansions import Expansions, coordinates_of, forms_of, ground_of

_SATURATION_BITS = 20_000


def identity(n: int) -> fmpz_mat:
    return fmpz_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])


def primitive_rows(matrix: fmpq_mat) -> fmpz_mat:
    """The nonzero rows, each scaled to coprime integers."""
    rows = [(row, content(row)) for row in matrix.tolist()]
    return fmpz_mat([[(x / c).p for x in row] for row, c in rows if c])


def span(matrix: fmpz_mat) -> fmpz_mat:
    """A basis of the lattice that the rows generate."""
    return fmpz_mat([row for row in matrix.hnf().tolist() if any(row)])


def saturation(matrix: fmpq_mat) -> fmpz_mat:
    """A reduced basis of the integer vectors in the span of independent rows."""
    code = "rows -> my(M = matrixqz(matconcat(rows~)~, -2)); Vec(M * qflll(M))"
    found = call_pari(code, primitive_rows(matrix).tolist())
    return fmpz_mat([[c.p for c in row] for row in found])


def reducing_change(gram: fmpz_mat) -> fmpz_mat | None:
    """A unimodular U with U gram U^T LLL-reduced, or None if the form is degenerate."""
    if gram.det() == 0:
        return None
    rows = call_pari("rows -> Vec(qflllgram(matconcat(rows~)))", gram.tolist())
    return fmpz_mat([[c.p for c in row] for row in rows])


def nearest_remainder(vector: Sequence[fmpz], lattice: fmpz_mat) -> list[fmpz]:
    """A short vector in the same class modulo the lattice."""
    weight = sum(map(abs, [*vector, *lattice.entries()]), fmpz(1)) * 4
    rows = [[*row, fmpz()] for row in lattice.tolist()] + [[*vector, weight]]
    *short, sign = next(row for row in fmpz_mat(rows).lll().tolist() if row[-1])
    return [c if sign > 0 else -c for c in short]


def reduced_modulo(rows: fmpz_mat, lattice: fmpz_mat) -> fmpz_mat:
    """Short rows that span the same group modulo a lattice, given by a reduced basis."""
    coordinates = (
        fmpq_mat(lattice * lattice.transpose())
        .solve(fmpq_mat(lattice * rows.transpose()))
        .transpose()
    )
    orthogonal = fmpq_mat(rows) - coordinates * fmpq_mat(lattice)
    _, U = orthogonal.numer_denom()[0].lll(True)
    nearest = [
        [(c + fmpq(1, 2)).floor() for c in row] for row in (fmpq_mat(U) * coordinates).tolist()
    ]
    return U * rows - fmpz_mat(nearest) * lattice


def saturating_change(rows: fmpq_mat) -> fmpq_mat:
    """The U for which U * rows is a reduced basis of the integer vectors in their span."""
    given, saturated = Matrix(QQ, [rows]), Matrix(QQ, [fmpq_mat(saturation(rows))])
    pivots = given.pivots()
    old, new = (m.take(columns=pivots).parts[0].transpose() for m in (given, saturated))
    return old.solve(new).transpose()


def reduced_basis(expansions: Expansions, terms: int | None = None) -> fmpq_mat | None:
    """A reduced basis of the forms with integral expansions, or None if the input is about one."""
    n, g = terms or expansions.terms, expansions.genus
    given = ground_of(expansions).flatten(forms_of(expansions, n), n)
    integral, scale = given.parts[0].numer_denom()
    columns = given.some_pivots()
    bits = max(c.bit_length() for c in integral.entries())
    if len(columns) < g or g * bits > _SATURATION_BITS:
        return None
    if scale == 1 and integral.transpose().hnf().tolist()[:g] == identity(g).tolist():
        short = Matrix(QQ, [fmpq_mat(integral.lll())])
        if 5 * _squared(short) > 4 * _squared(given):
            return None
    else:
        short = given.shortened()
    return (short.take(None, columns) @ given.take(None, columns).inverse()).parts[0]


def _squared(rows: Matrix) -> fmpq:
    return sum((c * c for c in rows.parts[0].entries()), fmpq())


def candidate_bases(expansions: Expansions) -> list[fmpq_mat]:
    """Bases of the forms that are likely to be integral on a good model, in terms of the input.

    They span the forms with integral expansions; the same once each term is scaled to be
    primitive, which undoes a scaling of q; and the input's own lattice.
    """
    n, g = expansions.terms, len(coordinates_of(expansions, 0))
    rows = ground_of(expansions).flatten(forms_of(expansions, n), n).parts[0]
    if g * max(c.height_bits() for c in rows.entries()) > _SATURATION_BITS:
        return [fmpq_mat(identity(g))]  # such expansions are far from integral on any model
    saturated = map(saturating_change, (rows, _with_primitive_terms(rows, n)))
    bases: list[fmpq_mat] = []
    for basis in (*saturated, fmpq_mat(identity(g))):
        if not any(_is_same_up_to_scale(basis, other) for other in bases):
            bases.append(basis)
    return bases


def _with_primitive_terms(rows: fmpq_mat, terms: int) -> fmpq_mat:
    """The rows with each term divided by its content. A term may have several columns."""
    columns = rows.transpose().tolist()
    scales = [content([c for part in columns[k::terms] for c in part]) or 1 for k in range(terms)]
    scaled = [[c / scales[k % terms] for c in column] for k, column in enumerate(columns)]
    return fmpq_mat(scaled).transpose()


def _is_same_up_to_scale(basis: fmpq_mat, other: fmpq_mat) -> bool:
    """Whether the lattice of one basis is a multiple of that of the other."""
    change = basis * other.inv()
    return abs(change.det()) == content(change.entries()) ** change.nrows()
