"""The sharp method for hyperelliptic curves. docs/sharp-method.md has the proof.

Each system is known to have a solution, so terms are needed only to make it unique, and every
demand comes from one fact: see `_zeros`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lazyseries import Bound, Family, Lazy, Matrix, Series, Step, Truncated, concrete, lazy

from ..algebra.polynomial_rings import Conic, line, monomials
from ..errors import NotACurve
from ..models import ConicCover, Presentation, WeierstrassModel, half
from .multipliers import multipliers
from .point import first_unit
from .setting import Branch, Case, Setting
from .symmetries import killing_conic, symmetries

_HIGH_GENUS = 12


class _Local(NamedTuple):
    """The setting at P: the case, a form w that is a unit there, and the places of w and v."""

    s: Setting
    case: Case
    w: Series
    pair: Lazy[tuple[int, int]]


def hyperelliptic(s: Setting, case: Case, I2: Lazy[Matrix]) -> Branch:
    local = local_forms(s, case)
    where = f"e = {case.e}, m' = {case.image_degree}"
    if case.odd:
        return Branch(f"odd genus, {where}", conic_cover(local, *image_as_conic(local, I2)))
    name = "genus 2" if s.g == 2 else "even genus"
    return Branch(f"{name}, {where}", weierstrass_model(local, *image_as_line(local, I2)))


def image_as_conic(local: _Local, I2: Lazy[Matrix]) -> tuple[Family, Lazy[Conic]]:
    """The rational normal curve that the forms map to, as a conic: its coordinates and equation."""
    s, step = local.s, _zeros(local.case, "The form w on the model", 2 * (local.s.g - 1))
    algebra = symmetries(s, I2, local.w, step)
    return conic_coordinates(local, algebra), lazy(killing_conic, s, algebra)


def image_as_line(local: _Local, I2: Lazy[Matrix]) -> tuple[Family, Lazy[Matrix]]:
    """The same in odd degree, as the line: two coordinates, and the forms as polynomials."""
    s = local.s
    if s.g == 2:
        return s.forms, lazy(Matrix.identity, s.field, 2)
    S = line_coordinates(local, *image_as_conic(local, I2))
    return S, forms_on_model(local, _binary_forms(S, s.g - 1), "p(S) omega_j")


def _zeros(case: Case, name: str, count: Bound) -> Step:
    """A section with `count` zeros on C shares them among the m' conjugates of the image of P."""
    because = f"a nonzero difference has {count} zeros on C, so order at most e floor(zeros / m')"
    return Step(name, case.e * (count // case.image_degree), because)


def _unit(s: Setting, series: Series, name: str) -> Series:
    return s.row(series, name, 0, 0, "it was chosen not to vanish at P")


def local_forms(s: Setting, case: Case) -> _Local:
    """A form w that does not vanish at P, and a form v for which w v' - v w' has least order."""

    def choose(forms: Sequence[Truncated]) -> tuple[int, int]:
        i = first_unit(forms)
        for j, v in enumerate(forms):
            if v[case.e] * forms[i][0] != v[0] * forms[i][case.e]:
                return i, j
        raise NotACurve("their ratios are ramified to order more than 2 at the point")

    step = Step("Local forms w and v", case.e, "v/w - (v/w)(P) has order e")
    pair = s.solver.inspect(s.forms, step, choose)
    return _Local(s, case, _unit(s, s.forms.span()[pair.map(lambda ij: ij[0])], "w"), pair)


def conic_coordinates(local: _Local, algebra: Lazy[Matrix]) -> Family:
    """n_k = (A_k v) w - (A_k w) v: a point of the conic, with no zero common to all three."""
    s = local.s

    def images(which: int) -> Family:
        def rows(A: Matrix, pair: tuple[int, int]) -> Matrix:
            return A.take(columns=range(pair[which] * s.genus, (pair[which] + 1) * s.genus))

        return s.combine(s.forms, lazy(rows, algebra, local.pair))

    v = s.forms[local.pair.map(lambda ij: ij[1])]
    return _affine(s, (images(1) * local.w - images(0) * v).named("n_k"))


def _affine(s: Setting, point: Family) -> Family:
    """A point's coordinates, in high genus divided by one that is a unit at P.

    Their common factor has long coefficients, and the later steps raise it to powers near 2g.
    """
    if not isinstance(s.g, int) or s.g < _HIGH_GENUS:
        return point
    k = s.solver.inspect(point, Step("An affine chart", 0, "there is no common zero"), first_unit)
    return point / point[k].within(0, 0, because="it was chosen not to vanish at P")


def conic_polynomials(n: Family, conic: Lazy[Conic], d: Bound) -> Family:
    return n.monomials(d, conic.map(lambda C: C.basis(concrete(d))))


def _binary_forms(S: Family, d: Bound) -> Family:
    """S_0^d, ..., S_1^d, which stand for 1, ..., x^d."""
    return S.monomials(d, lazy(monomials, 2, d))


def line_coordinates(local: _Local, n: Family, conic: Lazy[Conic]) -> Family:
    """For even g, the paper's Step 6: x = S_1/S_0 identifies C with P^1."""
    s = local.s
    forms = conic_polynomials(n, conic, half(s.g))
    step = _zeros(local.case, "Parametrise the conic", s.g + (s.g - 1))
    S = s.combine(forms, multipliers(s, forms, local.w, 2, step, "S omega_j")).named("S_i")
    return _affine(s, S)


def forms_on_model(local: _Local, space: Family, name: str) -> Lazy[Matrix]:
    """The elements m_i of a space of sections of degree g-1 on C with m_i w_j = m_j w_i."""
    s = local.s
    step = _zeros(local.case, "The form w on the model", 2 * (s.g - 1))
    m = s.combine(space, multipliers(s, space, local.w, 1, step, name))
    step = _zeros(local.case, "The other forms on the model", s.g - 1)
    return s.solver.express(s.forms * m, space * local.w, step)


def _branch_form(
    local: _Local, space: Family, m: Lazy[Matrix], differential: Series, squares: Family, name: str
) -> Lazy[Matrix]:
    """The element of `squares` that equals y^2, where w = (its own m) * differential / y."""
    s, e = local.s, local.case.e
    own = s.combine(space, lazy(lambda rows, ij: rows.take([ij[0]]), m, local.pair))[0]
    y = own * differential / local.w
    step = _zeros(local.case, name, 2 * s.g + 2)
    return s.solver.express((y**2).named(f"y^2 (e = {e})"), squares, step)


def _wronskian(local: _Local, first: Series, second: Series) -> Series:
    """The Wronskian, which is the differential of a local coordinate on C, times a unit."""
    e = local.case.e
    W = first * second.differential() - second * first.differential()
    return local.s.row(W, f"W (e = {e})", e - 1, e - 1, "X -> C has ramification index e at P")


def conic_cover(local: _Local, n: Family, conic: Lazy[Conic]) -> Lazy[Presentation[ConicCover]]:
    """For odd g: H(n) = y^2, with y = m(n) (a db - b da) / (w dQ/dc)."""
    s, d = local.s, half(local.s.g - 1)
    space = conic_polynomials(n, conic, d)
    m = forms_on_model(local, space, "m(n) omega_j")
    # The quotient is the same for the three cyclic shifts of a, b, c: take one with a unit below.
    gradient = s.combine(n, conic.map(lambda C: C.gradient))
    k = s.solver.inspect(gradient, Step("A chart of the conic", 0, "it is smooth"), first_unit)
    W = _wronskian(local, n[k.map(lambda k: (k + 1) % 3)], n[k.map(lambda k: (k + 2) % 3)])
    differential = W / _unit(s, gradient[k], "dQ/dc")
    H = _branch_form(
        local, space, m, differential, conic_polynomials(n, conic, s.g + 1), "Solve for H"
    )

    def finish(C: Conic, H: Matrix, m: Matrix) -> Presentation[ConicCover]:
        return Presentation(
            ConicCover(C.ring, C.Q, *C.polynomials(H, s.genus + 1)), C.polynomials(m, concrete(d))
        )

    return lazy(finish, conic, H, m)


def weierstrass_model(
    local: _Local, S: Family, p: Lazy[Matrix]
) -> Lazy[Presentation[WeierstrassModel]]:
    """For even g: f(S) = y^2, with y = p(S) (S_0 dS_1 - S_1 dS_0) / w."""
    s = local.s
    W = _wronskian(local, S[0], S[1])
    space, squares = _binary_forms(S, s.g - 1), _binary_forms(S, 2 * s.g + 2)
    f = _branch_form(local, space, p, W, squares, "Solve for f")

    def finish(f: Matrix, p: Matrix) -> Presentation[WeierstrassModel]:
        ring, powers = line(s.field), [(k,) for k in range(f.width)]
        model = WeierstrassModel(ring, *ring.from_matrix(f, powers))
        return Presentation(model, ring.from_matrix(p, powers[: s.genus]))

    return lazy(finish, f, p)
