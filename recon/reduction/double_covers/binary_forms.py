"""A minimal and reduced model y^2 = f(x) over Q."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from math import comb

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mpoly, fmpz_poly

from lazyseries.rings import content

from ...algebra.integers import Factorer, square_part
from ...models import Presentation, WeierstrassModel
from ..changes import change_line
from ..lattices import identity, span
from ..minimal import minimal_models
from ..search import Equations, balance, bits, descend, integer_ring, linear_images, polish

_SAME = [fmpq(1), fmpq(), fmpq(), fmpq(1)]


class BinaryForm(Equations):
    def __init__(self, f: fmpz_mpoly, change: fmpz_mat) -> None:
        self.polynomials, self.change = [f], change

    def moved(self, T: fmpz_mat, p: int = 1) -> BinaryForm:
        return BinaryForm(self.polynomials[0].compose(*linear_images(T)), self.change * T)


def simplify(
    curve: Presentation[WeierstrassModel], bases: Sequence[fmpq_mat], factorer: Factorer
) -> Presentation[WeierstrassModel]:
    curve = min(
        (_adapted(curve, basis) for basis in bases),
        key=lambda c: abs(_discriminant(_integral(c), c.genus)),
    )
    curve = _reduced(curve, visits=0)
    f = _integral(curve)
    suspects = _discriminant(f, curve.genus).gcd(triple_root_primes(f, 2 * curve.genus + 2))
    rivals = (
        _without_even_h(change_line(curve, list(map(fmpq, model.change.entries())), model.scale))
        for model in minimal_models(f, curve.genus, factorer.primes(2 * suspects))
    )
    reduced = [_reduced(c, visits=6) for c in rivals]
    return _tidy(_smallest(reduced))


def _smallest(
    curves: Sequence[Presentation[WeierstrassModel]],
) -> list[Presentation[WeierstrassModel]]:
    """Those with the fewest bits in f, unless one of less height has fewer in its long form.

    Where there is a long form, f carries a factor 4 that the minimal model does not have.
    """

    def size(curve: Presentation[WeierstrassModel]) -> int:
        return bits(_integral(curve).coeffs())

    def minimal_size(curve: Presentation[WeierstrassModel]) -> int:
        parts = curve.model.long_form or [curve.model.f]
        return bits(c.p for part in parts for c in part.coeffs())

    least = min(map(size, curves))
    shortest = [c for c in curves if size(c) == least]
    height = min(_integral(c).height_bits() for c in shortest)
    options = shortest + [c for c in curves if _integral(c).height_bits() < height]
    best = min((minimal_size(c), size(c)) for c in options)
    smallest = [c for c in options if (minimal_size(c), size(c)) == best]
    return shortest if size(smallest[0]) == least else smallest


def _without_even_h(curve: Presentation[WeierstrassModel]) -> Presentation[WeierstrassModel]:
    return curve if _integral(curve).content() % 4 else change_line(curve, _SAME, fmpq(2))


def _coefficients(curve: Presentation[WeierstrassModel]) -> list[fmpq]:
    dense = curve.ring.to_poly(curve.model.f)
    return [fmpq(c, dense.denominator) for c in dense.parts[0].coeffs()]


def _integral(curve: Presentation[WeierstrassModel]) -> fmpz_poly:
    return fmpz_poly([c.p for c in _coefficients(curve)])


def _adapted(
    curve: Presentation[WeierstrassModel], basis: fmpq_mat
) -> Presentation[WeierstrassModel]:
    """An integral model on which this basis of forms is integral. It needs no factoring."""
    powers = [(k,) for k in range(curve.genus)]

    def rows(curve: Presentation[WeierstrassModel]) -> fmpq_mat:
        return basis * curve.ring.matrix(curve.forms, powers).parts[0]

    T = _change_to_lattice(_highest_derivatives(rows(curve)))
    curve = change_line(curve, T.entries(), fmpq(1))
    # Scale y to make the forms primitive, and then to take the squares out of f.
    curve = change_line(curve, _SAME, content(rows(curve).entries()))
    return change_line(curve, _SAME, square_part(content(_coefficients(curve))))


def _highest_derivatives(forms: fmpq_mat) -> fmpz_mat:
    """The partial derivatives of binary forms that are linear, up to one common factor."""
    degree = forms.ncols() - 1
    divided = [[c / comb(degree, k) for k, c in enumerate(row)] for row in forms.tolist()]
    linear = fmpq_mat([[row[k + 1], row[k]] for row in divided for k in range(degree)])
    return linear.numer_denom()[0]


def _change_to_lattice(linear: fmpz_mat) -> fmpq_mat:
    """The change to a basis of the lattice of these linear forms, on which they are small."""
    to_lattice = fmpq_mat(span(linear)).inv()
    coordinates = (fmpq_mat(linear) * to_lattice).numer_denom()[0]
    _, U = coordinates.transpose().lll(True)
    T = to_lattice * fmpq_mat(U.transpose())
    return T / content(T.entries())


def _discriminant(f: fmpz_poly, g: int) -> fmpz:
    return f.discriminant() * f.leading_coefficient() ** (2 * (2 * g + 2 - f.degree()))


def triple_root_primes(f: fmpz_poly, degree: int) -> fmpz:
    """A multiple of each prime modulo which a binary form vanishes or has a triple root."""
    found = fmpz()
    shifts = [k for k in (0, 1, -2) if f(k)] or [next(k for k in count(3) if f(k))]
    for shift in shifts:
        padded = f(fmpz_poly([shift, 1])).coeffs() + [fmpz()] * degree
        moved = fmpz_poly(padded[degree::-1])
        # A root at infinity makes the leading coefficients vanish, and so the resultants.
        slope = moved.derivative()
        found = found.gcd(moved.resultant(slope)).gcd(moved.resultant(slope.derivative()))
    return found


def _reduced(curve: Presentation[WeierstrassModel], visits: int) -> Presentation[WeierstrassModel]:
    n = 2 * curve.genus + 2
    f = integer_ring(2).from_dict({(k, n - k): c for k, c in enumerate(_integral(curve).coeffs())})
    best = polish([descend(balance(BinaryForm(f, identity(2))))], visits)
    return change_line(curve, [fmpq(c) for c in best.change.entries()], fmpq(1))


def _tidy(curves: Sequence[Presentation[WeierstrassModel]]) -> Presentation[WeierstrassModel]:
    """The model in x, -x, 1/x or -1/x with the lowest degree, then the simplest top terms."""

    def preference(option: Presentation[WeierstrassModel]) -> tuple[int, int, bool, list[fmpz]]:
        f = _integral(option)
        top = f.leading_coefficient()
        return f.degree(), bits([top]), top < 0, f.coeffs()[::-1]

    changes = ([1, 0, 0, 1], [-1, 0, 0, 1], [0, 1, 1, 0], [0, -1, 1, 0])
    return min(
        (change_line(curve, list(map(fmpq, T)), fmpq(1)) for curve in curves for T in changes),
        key=preference,
    )
