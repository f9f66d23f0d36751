"""The coordinates of a finished model as series, from the forms that are written on it."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul
from typing import Any, NamedTuple

from lazyseries import Embedding, Family, Lazy, Matrix, Series, Step, lazy
from lazyseries.rings import Scalar, monomial_values

from ...algebra.polynomial_rings import Exponents
from ...geometry.neighbourhoods import neighbourhood
from ...geometry.section_maps import SectionMap, chart_places
from ...models import (
    CanonicalModel,
    ConicCover,
    ConicModel,
    LineModel,
    Model,
    Presentation,
    Shape,
    WeierstrassModel,
    for_model,
)
from ..point import first_unit
from ..setting import Setting


class Frame(NamedTuple):
    """Weighted homogeneous coordinates near P.

    `base` is (x1, ..., xg), (x, 1) or (a, b, c), up to a common factor. On a hyperelliptic model
    one of them is 1, `y` goes with that scale, and `form` is the 1-form that 1 then stands for.
    """

    base: Family
    y: Series | None = None
    form: Series | None = None


def frame(
    s: Setting, shape: Shape, curve: Lazy[Presentation[Any]], point: Lazy[Sequence[Scalar]]
) -> Frame:
    if s.degree is not None:
        return _from_sections(s, shape, curve, point)
    return for_model(_FRAMES, shape.type, "expanding")(s, curve)


def _canonical(s: Setting, curve: Lazy[Presentation[Any]]) -> Frame:
    return Frame(s.combine(s.forms, curve.map(_to_monomials)))


def _over_line(s: Setting, curve: Lazy[Presentation[Any]]) -> Frame:
    base, form = _base(s, curve.map(_line_products), 2)
    return Frame(base, _wronskian(base[1], base[0]) / form, form)


def _over_conic(s: Setting, curve: Lazy[Presentation[Any]]) -> Frame:
    base, form = _base(s, curve.map(_conic_products), 3)
    theta, below = _conic_form(s, base, curve)
    return Frame(base, theta / (below * form), form)


def _conic_form(s: Setting, base: Family, curve: Lazy[Presentation[Any]]) -> tuple[Series, Series]:
    """(a db - b da) and dQ/dc, for the cyclic shift of a, b, c that makes the second a unit."""
    gradient = s.combine(base, curve.map(lambda c: c.model.conic.gradient))
    i = _first_unit(s, gradient)
    theta = _wronskian(base[i.map(lambda i: i - 2)], base[i.map(lambda i: i - 1)])
    return theta, _unit(gradient[i])


def _from_sections(
    s: Setting, shape: Shape, curve: Lazy[Presentation[Any]], point: Lazy[Sequence[Scalar]]
) -> Frame:
    """In genus 0 and 1, the coordinates are linear or quadratic in the sections."""
    values = s.solver.inspect(s.forms, Step("A chart of the model", 0, "P is enough"), list)
    way = lazy(lambda c, at: _quadratic_inverse(c, [w[0] for w in at], s.ground), curve, values)
    embedded = s.combine(s.forms.monomials(2, way.map(lambda w: w[0])), way.map(lambda w: w[1]))
    step = Step("A chart of the model", 0, "P is enough")
    at_point = s.solver.inspect(embedded, step, lambda members: [w[0] for w in members])
    places = lazy(lambda c, at: chart_places(c.model, list(map(bool, at))), curve, at_point)
    embedded = embedded / _unit(embedded[places.map(lambda p: p[0])])
    base = embedded.select(lazy(lambda c, p: _without_y(c.model, p[1]), curve, places))
    if shape.type == LineModel.type:
        return Frame(base, None, _unit(_wronskian(base[1], base[0])))
    if shape.type == ConicModel.type:
        theta, below = _conic_form(s, base, curve)
        return Frame(base, None, _unit(theta / below))
    form = lazy(lambda c, P: neighbourhood(c.model, s.ground, P).invariant_form, curve, point)
    quadrics = embedded.monomials(2, form.map(lambda w: w.exponents))
    below = _unit(s.combine(quadrics, form.map(lambda w: w.quadric))[0])
    theta = _wronskian(embedded[form.map(lambda w: w.u)], embedded[form.map(lambda w: w.v)])
    return Frame(base, None if shape.y_weight is None else embedded[3], _unit(theta / below))


def _quadratic_inverse(
    curve: Presentation[Any], values: Sequence[Scalar], ground: Embedding
) -> tuple[list[Exponents], Matrix]:
    """Quadrics in the sections that are proportional to the `embedding`, and not all zero at P."""
    exponents, inverses = SectionMap(curve).inverses
    if sum(exponents[0]) == 1:
        k = next(k for k, c in enumerate(values) if c)
        exponents = [(*e[:k], e[k] + 1, *e[k + 1 :]) for e in exponents]
    K = ground.field
    at = Matrix.of(K, [[c] for c in monomial_values(values, exponents, mul, K(1))])
    return exponents, next(M for M in inverses if (ground.lift_matrix(M) @ at).rank())


def _without_y(model: Model, places: Sequence[int]) -> list[int]:
    return [k for i, k in enumerate(places) if i != model.y_position]


_FRAMES = {
    CanonicalModel.type: _canonical,
    WeierstrassModel.type: _over_line,
    ConicCover.type: _over_conic,
}


def _base(s: Setting, rows: Lazy[Matrix], n: int) -> tuple[Family, Series]:
    """The n coordinates of the line or conic, one of them 1, and the form that 1 stands for.

    For each coordinate v, the rows give the forms of v^(d-1) times each coordinate.
    """
    products = s.combine(s.forms, rows)
    k = _first_unit(s, products.select(range(0, n * n, n + 1)))
    form = _unit(products[k.map(lambda k: k * (n + 1))])
    return products.select(k.map(lambda k: range(k * n, (k + 1) * n))) / form, form


def _to_monomials(curve: Presentation[Model]) -> Matrix:
    return curve.ring.matrix(curve.forms, curve.model.form_basis()).inverse()


def _first_unit(s: Setting, family: Family) -> Lazy[int]:
    return s.solver.inspect(family, Step("A chart of the model", 0, "P is enough"), first_unit)


def _unit(series: Series) -> Series:
    return series.within(0, 0, because="it was chosen not to vanish at P")


def _wronskian(a: Series, b: Series) -> Series:
    return a * b.differential() - b * a.differential()


def _line_products(curve: Presentation[Any]) -> Matrix:
    g = curve.genus
    return _to_monomials(curve).take([g - 1, g - 2, 1, 0])


def _conic_products(curve: Presentation[ConicCover]) -> Matrix:
    C, d, gens = curve.model.conic, (curve.genus - 1) // 2, curve.ring.gens
    return C.matrix(curve.forms, d).express(
        C.matrix((v ** (d - 1) * x for v in gens for x in gens), d)
    )
