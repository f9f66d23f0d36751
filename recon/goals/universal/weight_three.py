"""The universal elliptic curve: Tate's curve, twisted by a form f of weight 3 on the group.

With w a form of weight 2, it is y^2 = x^3 - 27 E4 (w/f)^4 x + 54 E6 (w/f)^6.
"""

from __future__ import annotations

from functools import partial
from math import gcd
from random import Random

from flint import fmpq_mat, fmpz_mat

from lazyseries import QQ, Embedding, Matrix, Series, concrete, from_terms
from lazyseries.rings import Poly

from ...modular_curves.forms import basis_terms
from ...modular_curves.forms.basis import random_product
from ...modular_curves.forms.sites import sites_of
from ...modular_curves.forms.space import ExpandedCusp
from ...modular_curves.forms.traces import Product, Site
from ...modular_curves.groups.residue_matrices import transpose
from ...modular_curves.groups.subgroups import Group, Orbit

_TRIED = 3  # products that give a form, among whose combinations a short one is taken


def square_of_weight_three(group: Group, cusp: ExpandedCusp) -> Series:
    """f^2 at a cusp, for a form f of weight 3 on a group that lacks -I."""
    site = Site(cusp.orbit, sites_of(group)[0].low, (cusp.conductor, cusp.shift))
    N, generators = group.level, tuple(set(map(transpose, group.generators)))
    orbit = Orbit(site.orbit.base, generators, N, up_to_sign=False)
    # Without -I the level in SL_2 can double, and so can the width.
    signed = Site(orbit, gcd(N, 2 * site.low), (N, site.shift))
    random, products, drawn = Random(0), list[Product](), 0
    while len(products) < _TRIED:
        product, drawn = random_product(signed, 3, random), drawn + 1
        terms = concrete(basis_terms.of_weight_three(drawn).order)
        if any(map(any, signed.expand(product, terms))):
            products.append(product)
    rows = _traces(signed, products, terms)
    chosen = rows.transpose().pivots()
    independent = rows.take(chosen)
    weights = independent.express(independent.shortened().take([0]))
    combination = weights @ Matrix.identity(QQ, rows.height).take(chosen)
    square = partial(_square, site, signed, products, combination)
    return from_terms(square, name="f^2", field=site.field, weight=3)


def _traces(site: Site, products: list[Product], terms: int) -> Matrix:
    rows = [row for product in products for row in site.expand(product, terms)]
    return Matrix(QQ, [fmpq_mat(fmpz_mat(rows))])


def _square(
    site: Site, signed: Site, products: list[Product], combination: Matrix, terms: int
) -> Poly:
    ratio, L, K = signed.width // site.width, signed.field, site.field
    (row,) = (combination @ _traces(signed, products, ratio * terms)).rows()
    f = Poly.from_coordinates(L, [row[j :: L.degree] for j in range(L.degree)])
    square = f.mul_low(f, ratio * terms)
    even = Poly.of(L, (square[ratio * k] for k in range(terms)))
    inside = Embedding(K, L, L.generator ** (site.level // site.conductor) if K.degree > 1 else 0)
    return inside.trace(even) * QQ(inside.degree) ** -1
