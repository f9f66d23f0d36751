"""Fairly small quadrics in high genus, at a cost like that of finding them.

They are the integer relations between the products of a reduced integral basis of the forms. The
first products are a basis, and span a lattice of small index, as the first forms are the shortest.
Where that leaves long numbers, `short_relations` shortens them.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import itemgetter

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly

from lazyseries import QQ, Matrix
from lazyseries.rings import content

from ...algebra.polynomial_rings import Ring, monomials
from ...algebra.quadrics import Lead, ProductTable, Quadrics, pairs
from ...models import CanonicalModel, Presentation
from ...values.expansions import Expansions, forms_of, ground_of
from ..lattices import reduced_basis
from .short_relations import Relation, short_relations

_MOST_SPARE = 100
_MOST_BITS = 3000  # of the index, past which the basis is far from a good one
_SAMPLE_STEP = 7  # every so many rows and columns of a table show the size of its entries


def simplify(
    curve: Presentation[CanonicalModel], expansions: Expansions
) -> Presentation[CanonicalModel]:
    ring, table = curve.ring, curve.model.product_table
    if table is None:  # it has cubics too
        equations = tuple(f / content(f.coeffs()) for f in curve.model.equations)
        return Presentation(CanonicalModel(ring, equations), curve.forms)
    forms = curve.forms
    if (change := reduced_basis(expansions)) is not None:
        reduced = _product_table(ring, Matrix(QQ, [change]), expansions)
        if len(reduced.basis) == len(table.basis):  # or else the terms are too few for it
            on_reduced = ring.matrix(forms, monomials(curve.genus, 1)) @ Matrix(QQ, [change.inv()])
            table, forms = reduced, ring.linear_forms(on_reduced)
    return Presentation(CanonicalModel(ring, _small_quadrics(table)), forms)


def in_coordinates(
    curve: Presentation[CanonicalModel], basis: Matrix, expansions: Expansions
) -> Presentation[CanonicalModel]:
    """The curve in the coordinates basis * x, from terms that determine it."""
    ring = curve.ring
    forms = ring.matrix(curve.forms, monomials(curve.genus, 1)) @ basis.inverse()
    quadrics = _small_quadrics(_product_table(ring, forms.inverse(), expansions))
    return Presentation(CanonicalModel(ring, quadrics), ring.linear_forms(forms))


def _product_table(ring: Ring, coordinates: Matrix, expansions: Expansions) -> ProductTable:
    """The table for these coordinates, each of which is a combination of the input's forms."""
    ground, terms = ground_of(expansions), expansions.terms
    series = ground.combinations(coordinates, forms_of(expansions, terms), terms)
    return ProductTable.of(ring, ground, series, terms)


def _small_quadrics(table: ProductTable) -> Quadrics:
    """The table's own relations if they are short or past help, and else shorter ones."""
    g = len(table.ring.names)
    on_basis, denominator = table.over_integers()
    bits, rows = _sampled_bits(on_basis, denominator), on_basis.tolist()
    if bits <= 8 + g // 8 or bits > _MOST_BITS:
        own = [Relation(k, denominator, row) for k, row in zip(table.others, rows, strict=True)]
        return _as_quadrics(table.ring, table.basis, own)
    spare = min(max(bits, g), 2 * g, _MOST_SPARE, len(table.others))
    block = [*table.others[:spare], *table.basis]
    return _as_quadrics(table.ring, block, short_relations(rows, denominator, table.others, spare))


def _sampled_bits(numerators: fmpz_mat, denominator: fmpz) -> int:
    """About how many bits the table's relations have, once their common factor is removed."""
    sample = [
        numerators[k, j]
        for k in range(0, numerators.nrows(), _SAMPLE_STEP)
        for j in range(0, numerators.ncols(), _SAMPLE_STEP)
    ]
    common = reduce(fmpz.gcd, sample, denominator)
    return max(c.bit_length() for c in (denominator, *sample)) - common.bit_length() + 1


def _as_quadrics(ring: Ring, block: Sequence[int], relations: Sequence[Relation]) -> Quadrics:
    """The relations as quadrics. `block` has the places of the products that they share."""
    all_pairs, places = pairs(len(ring.names)), sorted(block)
    in_order = itemgetter(*sorted(range(len(block)), key=block.__getitem__))
    entries: list[fmpz] = []
    leads: list[Lead | None] = []
    for place, lead, on_block in relations:
        relation = _normalised(Relation(place, lead, in_order(on_block)), places)
        entries += relation.on_block
        leads.append(None if place is None else (all_pairs[place], fmpq(relation.lead)))
    matrix = fmpq_mat(fmpz_mat(len(relations), len(block), entries))
    return Quadrics(ring, [all_pairs[k] for k in places], Matrix(QQ, [matrix]), leads)


def _normalised(relation: Relation, places: Sequence[int]) -> Relation:
    """The relation with coprime coefficients, of which the first to be printed is positive."""
    place, lead, row = relation
    first = next((k for k, c in enumerate(row) if c), 0)
    lead_is_first = place is not None and (not row[first] or place < places[first])
    sign = 1 if (lead if lead_is_first else row[first]) > 0 else -1
    # As a polynomial, the whole row is divided in one call. A last 1 keeps the zeros at its end.
    whole = fmpz_poly([*row, lead])
    last_one = fmpz_poly([1]).left_shift(len(row) + 1)
    *on_block, lead, _ = (whole // (sign * whole.content()) + last_one).coeffs()
    return Relation(place, lead, on_block)
