"""A small equation over Q for a curve on a scroll or on the Veronese surface.

On a scroll it is a form in (s, t, u, w), cubic in u and w, with x = t/s and y = w/u. Its
discriminant in y is a binary form that does not depend on y, so that settles x first.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from flint import (
    fmpq,
    fmpq_mat,
    fmpq_mpoly,
    fmpz,
    fmpz_mat,
    fmpz_mod_poly_ctx,
    fmpz_mpoly,
    fmpz_poly,
)

from lazyseries import QQ, Matrix
from lazyseries.rings import content

from ...algebra.integers import Factorer, remove
from ...geometry.pencils import affine_plane
from ...surfaces.toric import Monomial, Surface
from ..double_covers.binary_forms import BinaryForm, triple_root_primes
from ..lattices import identity, nearest_remainder, primitive_rows
from ..neighbours import modulo
from ..search import (
    Equations,
    balance,
    bits,
    descend,
    gradient_gram,
    integer_ring,
    linear_images,
    shears,
)
from .plane_curves import small_plane_curve

_RING = integer_ring(4)
_S, _T, _U, _W = _RING.gens()


def small_equation(
    surface: Surface, equation: fmpq_mpoly, factorer: Factorer
) -> tuple[Surface, fmpq_mpoly]:
    """The surface in better coordinates, and the curve's equation in those."""
    terms = equation.to_dict()
    (row,) = primitive_rows(fmpq_mat([[terms.get(m, 0) for m in surface.curve]])).tolist()
    small = (_in_the_plane if surface.is_veronese else _on_a_scroll)(surface, row, factorer)
    return Surface(_moved_coordinates(surface, small), surface.linear), _affine(surface, small)


class _SmallForm(NamedTuple):
    """A small homogeneous equation F. The first variables are `images` in its own.

    `curve` and `linear` are the surface's monomials of those names, made homogeneous.
    """

    F: fmpz_mpoly
    images: Sequence[fmpz_mpoly]
    curve: list[tuple[int, ...]]
    linear: list[tuple[int, ...]]


def _in_the_plane(surface: Surface, coefficients: list[fmpz], factorer: Factorer) -> _SmallForm:
    curve, linear = _ternary(surface.curve), _ternary(surface.linear)
    form = integer_ring(3).from_dict(dict(zip(curve, coefficients, strict=True)))
    best = small_plane_curve(form, factorer)
    return _SmallForm(best.polynomials[0], linear_images(best.change), curve, linear)


def _on_a_scroll(surface: Surface, coefficients: list[fmpz], factorer: Factorer) -> _SmallForm:
    curve, linear = _bigraded(surface.curve, 3), _bigraded(surface.linear, 1)
    form = _RING.from_dict(dict(zip(curve, coefficients, strict=True)))
    slope = linear[0][0] - linear[-1][1]  # the difference of the scroll's two degrees
    best = _small_on_scroll(_OnScroll(form, _RING.gens(), slope), factorer)
    return _SmallForm(best.F, best.images, curve, linear)


def _moved_coordinates(surface: Surface, small: _SmallForm) -> Matrix:
    """The monomials of the new variables, as linear forms on the canonical model."""
    ring = small.F.context()
    old = [ring.from_dict({e: 1}).compose(*small.images).to_dict() for e in small.linear]
    old_on_new = Matrix.of(QQ, [[form.get(e, 0) for e in small.linear] for form in old])
    new = (old_on_new.inverse() @ surface.coordinates).parts[0]
    return Matrix(QQ, [new / content(new.entries())])


def _affine(surface: Surface, small: _SmallForm) -> fmpq_mpoly:
    """The equation in x and y, beginning with a plus."""
    terms, pairs = small.F.to_dict(), zip(surface.curve, small.curve, strict=True)
    equation = affine_plane(QQ).make((m, fmpq(terms.get(e, 0))) for m, e in pairs)
    return equation if equation.leading_coefficient() > 0 else -equation


def _ternary(monomials: Sequence[Monomial]) -> list[tuple[int, ...]]:
    degree = max(map(sum, monomials))
    return [(degree - i - j, i, j) for i, j in monomials]


def _bigraded(monomials: Sequence[Monomial], degree: int) -> list[tuple[int, ...]]:
    tops = {j: i for i, j in sorted(monomials)}
    return [(tops[j] - i, i, degree - j, j) for i, j in monomials]


class _OnScroll(NamedTuple):
    """The first coordinates are `images` in the present ones. y may move by degree `slope`."""

    F: fmpz_mpoly
    images: Sequence[fmpz_mpoly]
    slope: int

    def moved(self, *images: fmpz_mpoly) -> _OnScroll:
        F = self.F.compose(*images).primitive()[1]
        return _OnScroll(F, [f.compose(*images) for f in self.images], self.slope)

    def on_base(self, T: fmpz_mat) -> _OnScroll:
        """(t, s) = T (t', s')."""
        t, s = (_T * a + _S * b for a, b in T.tolist())
        return self.moved(s, t, _U, _W)

    def on_fibre(self, T: fmpz_mat) -> _OnScroll:
        return self.moved(_S, _T, *(_U * a + _W * b for a, b in T.tolist()))

    def translated(self, h: Sequence[fmpz | int], scale: int = 1) -> _OnScroll:
        """y = scale y' + h(x)."""
        shift = _RING.from_dict({(self.slope - i, i, 1, 0): c for i, c in enumerate(h) if c})
        return self.moved(_S, _T, _U, _W * scale + shift)

    def coefficient(self, j: int) -> fmpz_poly:
        """The coefficient of y^j."""
        terms = {int(e[1]): c for e, c in self.F.terms() if e[3] == j}
        return fmpz_poly([terms.get(i, 0) for i in range(max(terms, default=0) + 1)])

    def discriminant(self) -> tuple[fmpz_poly, int]:
        """The discriminant in y, and its degree as a binary form."""
        form = self.F.discriminant("x3")
        terms = {int(e[1]): c for e, c in form.terms()}
        degree = int(sum(form.monoms()[0][:2]))
        return fmpz_poly([terms.get(i, 0) for i in range(degree + 1)]), degree

    def size(self) -> int:
        return bits(self.F.coeffs())


def _small_on_scroll(state: _OnScroll, factorer: Factorer) -> _OnScroll:
    state = state.on_base(small_base(*state.discriminant(), factorer))
    for p in factorer.primes(state.discriminant()[0].content()):
        while better := next(_lower_at(state, p), None):
            state = better
    state = _reduced_fibre(state)
    while (best := min(_neighbours(state), key=_OnScroll.size)).size() < state.size():
        state = best
    return state


def small_base(f: fmpz_poly, n: int, factorer: Factorer) -> fmpz_mat:
    """The change of x that minimises and reduces a binary form of degree n."""
    f //= f.content()
    binary = integer_ring(2).from_dict({(i, n - i): c for i, c in enumerate(f.coeffs())})
    form = BinaryForm(binary, identity(2))
    for p in factorer.primes(triple_root_primes(f, n)):
        while T := next((T for T in _towards_roots(form, n, p) if _gains(form, T, n, p)), None):
            moved = form.moved(T)
            form = BinaryForm(moved.polynomials[0].primitive()[1], moved.change)
    return descend(balance(form)).change


def _towards_roots(form: BinaryForm, n: int, p: int) -> Iterator[fmpz_mat]:
    terms = form.polynomials[0].to_dict()
    residue = fmpz_mod_poly_ctx(p)([terms.get((i, n - i), 0) for i in range(n + 1)])
    yield from (fmpz_mat([[p, int(a)], [0, 1]]) for a, k in residue.roots() if 2 * k > n)
    yield fmpz_mat([[1, 0], [0, p]])


def _gains(form: BinaryForm, T: fmpz_mat, n: int, p: int) -> bool:
    return 2 * remove(form.moved(T).polynomials[0].primitive()[0], p)[0] > n


def _lower_at(state: _OnScroll, p: int) -> Iterator[_OnScroll]:
    """Models whose discriminant has less content: they blow up a multiple section modulo p."""
    options = [state.moved(_S, _T, _U * p, _W)]  # the section y = oo
    options += [state.translated(h, p) for h in _multiple_sections(state, p)]
    before = state.discriminant()[0].content()
    return (option for option in options if option.discriminant()[0].content() < before)


def _multiple_sections(state: _OnScroll, p: int) -> Iterator[list[int]]:
    """The coefficients of each h, of degree at most the slope, with (y - h(x))^2 | F modulo p."""
    affine = integer_ring(3).from_dict({(e[1], e[3], 0): c for e, c in state.F.terms()})
    for factor, multiplicity in modulo(affine, p).factor()[1]:
        terms = factor.to_dict()
        of_y = terms.pop((0, 1, 0), None)
        if of_y and multiplicity > 1 and all(j == 0 and i <= state.slope for i, j, _ in terms):
            scale = -pow(int(of_y), -1, p)
            yield [int(terms.get((i, 0, 0), 0)) * scale % p for i in range(state.slope + 1)]


class _Fibre(Equations):
    """A curve on P^1 x P^1, under the changes of y alone."""

    def __init__(self, state: _OnScroll) -> None:
        self.state, self.polynomials, self.change = state, [state.F], identity(2)

    def moved(self, T: fmpz_mat, p: int = 1) -> _Fibre:
        return _Fibre(self.state.on_fibre(T))

    def grams(self) -> Iterable[fmpz_mat]:
        return [fmpz_mat([row[2:] for row in gradient_gram(self.state.F).tolist()[2:]])]


def _reduced_fibre(state: _OnScroll) -> _OnScroll:
    if not state.slope:
        return descend(_Fibre(state)).state
    # y -> y + h adds 3 h f_3 to f_2.
    top, second = 3 * state.coefficient(3), state.coefficient(2)
    n = max(len(top) + state.slope, len(second))
    shifts = [top.left_shift(i) for i in range(state.slope + 1)]
    lattice = fmpz_mat([[f[k] for k in range(n)] for f in shifts])
    short = fmpz_poly(nearest_remainder([second[k] for k in range(n)], lattice))
    return state.translated(((short - second) // top).coeffs())


def _neighbours(state: _OnScroll) -> Iterator[_OnScroll]:
    for T in shears(2):
        yield _reduced_fibre(state.on_base(T))
        if not state.slope:
            yield state.on_fibre(T)
    for i in range(state.slope + 1):
        yield from (state.translated([0] * i + [sign]) for sign in (1, -1))
