"""A basis over Q of a space of modular forms, as combinations of Eisenstein traces."""

from __future__ import annotations

from random import Random

from flint import fmpq_mat, fmpz, fmpz_mat

from lazyseries import QQ, Embedding, Matrix

from ...errors import ReconError
from ...values.expansions import Expansions
from ...writing.progress import progress_bar
from ..groups.residue_matrices import units
from ..groups.subgroups import Group
from .sites import bundle_of, sites_of
from .traces import Product, Site

_TWISTS = 8  # values of j for each product: more seldom give new forms
_PATIENCE = 5000  # products in a row without a new form


def random_product(site: Site, weight: int, random: Random) -> Product:
    count, low = len(units(site.level)), site.low
    vectors = [divmod(random.randrange(1, low * low), low) for _ in "uv"]
    first = 1 if weight == 2 else random.randint(0, weight // 2)
    return Product(
        (first, weight - first), vectors, random.sample(range(count), min(_TWISTS, count))
    )


class ModularForms:
    """The basis is fixed once, from `terms` terms, and can then be expanded to any length."""

    def __init__(self, group: Group, site: Site, terms: int, progress: bool) -> None:
        self.group, self.site, self.progress = group, site, progress
        self.sites, self.bundle = sites_of(group), bundle_of(group)
        self.products: list[Product] = []
        traces, conditions = self._span(self._order(site) + terms)
        self._known = [row[conditions:] for row in traces]
        rows = Matrix(QQ, [fmpq_mat(fmpz_mat(traces))])
        vanishing = rows.take(columns=range(conditions)).relations()
        values = vanishing @ rows.take(columns=range(conditions, rows.width))
        self.combinations = (values.express(values.shortened()) @ vanishing).parts[0]

    def _order(self, site: Site) -> int:
        return self.bundle.orders[[own.orbit.base for own in self.sites].index(site.orbit.base)]

    def _span(self, terms: int) -> tuple[list[list[fmpz]], int]:
        """Independent traces that span the space: the terms that must vanish, then an expansion."""
        (weight, orders, dimension), random = self.bundle, Random(0)
        zeros = [(site, order) for site, order in zip(self.sites, orders, strict=True) if order]
        conditions = sum(site.field.degree * order for site, order in zeros)
        kept: list[list[fmpz]] = []
        found = idle = 0
        with progress_bar(self.progress, "modular forms", "forms", dimension) as tick:
            while found < dimension:
                product = random_product(self.site, weight, random)
                blocks = [site.expand(product, n) for site, n in [*zeros, (self.site, terms)]]
                rows = kept + [
                    [c for part in parts for c in part] for parts in zip(*blocks, strict=True)
                ]
                matrix = Matrix(QQ, [fmpq_mat(fmpz_mat(rows))])
                new = [i for i in matrix.transpose().some_pivots() if i >= len(kept)]
                if (idle := 0 if new else idle + 1) > _PATIENCE:
                    raise ReconError(f"only {found} of the {dimension} modular forms were found")
                if new:
                    js = [product.js[i - len(kept)] for i in new]
                    self.products.append(product._replace(js=js))
                    kept += [rows[i] for i in new]
                    now = len(kept) - fmpz_mat([row[:conditions] for row in kept]).rank()
                    tick(now - found)
                    found = now
        return kept, conditions

    def expansions(self, terms: int, site: Site | None = None) -> Expansions:
        """The forms at the basis's own cusp, or at another."""
        site, g = site or self.site, self.group.genus
        d, order = site.field.degree, self._order(site)
        traces = self._traces(order + terms - 1, site)
        forms = (self.combinations * fmpq_mat(fmpz_mat(traces))).tolist()
        start = order * d if g < 2 else 0  # a cusp form keeps its factor q, and dq/q
        return Expansions(
            Embedding.rational(site.field),
            [[form[start + j :: d] for j in range(d)] for form in forms],
            terms + (g > 1),
            "dq/q" if g > 1 else "dq",
            site.degree,
            self.group.label,
            cusp_width=site.width,
            low_genus=g if g < 2 else None,
        )

    def _traces(self, terms: int, site: Site) -> list[list[fmpz]]:
        """A run asks for a few more terms several times, so those at its own cusp are kept."""
        d, own = site.field.degree, site is self.site
        rows = self._known if own else [[] for _ in self._known]
        if (start := len(rows[0]) // d) <= terms:
            work = site.cosets * len(self.products)
            with progress_bar(self.progress, f"{terms} terms", "products", work) as tick:
                new = [row for p in self.products for row in site.expand(p, terms + 1, tick, start)]
            rows = [old + more for old, more in zip(rows, new, strict=True)]
        if own:
            self._known = rows
        return [row[: (terms + 1) * d] for row in rows]
