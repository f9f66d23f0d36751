"""Shortened relations are relations still, and they are shorter."""

from random import Random

import pytest
from flint import fmpz, fmpz_mat

from recon.reduction.canonical_models.short_relations import short_relations

WIDTH, PRODUCTS, SPARE = 8, 20, 12


@pytest.mark.parametrize("seed", range(3))
def test_products_with_small_values_have_small_relations(seed):
    random = Random(seed)
    basis, products = (
        fmpz_mat(n, WIDTH, [random.randint(-99, 99) for _ in range(n * WIDTH)])
        for n in (WIDTH, PRODUCTS)
    )
    table, d = (-products * basis.inv()).numer_denom()
    found = short_relations(table.tolist(), d, range(PRODUCTS), SPARE)
    assert [relation.place for relation in found] == [None] * SPARE + [*range(SPARE, PRODUCTS)]
    values = products.tolist()
    for place, lead, on_block in found:
        row = fmpz_mat([[lead, *on_block]])
        assert (row * fmpz_mat([values[place or 0], *values[:SPARE], *basis.tolist()])).is_zero()
        common = fmpz(lead).gcd(fmpz_mat([[c] for c in on_block]).hnf()[0, 0])
        assert 0 < max(abs(c) for c in on_block) // common < 1000 < d
