"""Small equations for a projective model over Q: reduced bases of the forms and of the ideal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_mpoly

from lazyseries import QQ, Matrix

from ...algebra.polynomial_rings import monomials
from ...models import Presentation, ProjectiveModel
from ..lattices import identity, reduced_modulo, saturating_change, saturation
from ..search import (
    Equations,
    gradient_gram,
    integer_ring,
    linear_images,
    polish,
    reduce,
    squared_norm,
)


def _rows(forms: Iterable[fmpz_mpoly], g: int, degree: int) -> fmpz_mat:
    tables = (f.to_dict() for f in forms)
    return fmpz_mat([[table.get(e, 0) for e in monomials(g, degree)] for table in tables])


def _polynomials(rows: Iterable[Sequence[fmpz]], g: int, degree: int) -> list[fmpz_mpoly]:
    return [
        integer_ring(g).from_dict(
            {e: c for e, c in zip(monomials(g, degree), row, strict=True) if c}
        )
        for row in rows
    ]


def _by_degree(forms: Sequence[fmpz_mpoly]) -> tuple[list[fmpz_mpoly], list[fmpz_mpoly]]:
    lowest = min(f.total_degree() for f in forms)
    return [f for f in forms if f.total_degree() == lowest], [
        f for f in forms if f.total_degree() > lowest
    ]


def _multiples(quadrics: Sequence[fmpz_mpoly], g: int) -> fmpz_mat:
    """A basis of the integral cubics in the ideal of the quadrics."""
    rows = _ideal_rows(quadrics, g, 3)
    independent = Matrix(QQ, [fmpq_mat(rows.transpose())]).pivots()
    return saturation(fmpq_mat(list(map(rows.tolist().__getitem__, independent))))


def _saturated(forms: Sequence[fmpz_mpoly], g: int) -> list[fmpz_mpoly]:
    """Generators of the same ideal that stay independent modulo every prime."""
    lower, cubics = _by_degree(forms)
    degree = int(lower[0].total_degree())
    lower = _polynomials(saturation(fmpq_mat(_rows(lower, g, degree))).tolist(), g, degree)
    if not cubics:
        return lower
    multiples = _multiples(lower, g)
    whole = saturation(fmpq_mat(multiples.tolist() + _rows(cubics, g, 3).tolist()))
    # Reduce with a heavy weight on the classes modulo the multiples: the new generators come last.
    functionals, count = multiples.nullspace()
    classes = whole * fmpz_mat([row[:count] for row in functionals.tolist()])
    _, U = classes.lll(True)
    generators = (U * whole).tolist()[multiples.nrows() :]
    return lower + _polynomials(generators, g, 3)


class _Ideal(Equations):
    def __init__(self, forms: Sequence[fmpz_mpoly], change: fmpz_mat) -> None:
        self.polynomials, self.change = forms, change

    def moved(self, T: fmpz_mat, p: int = 1) -> _Ideal:
        images = linear_images(T)
        return _Ideal([f.compose(*images) for f in self.polynomials], self.change * T)

    def tidied(self) -> _Ideal:
        g = self.change.nrows()
        quadrics, cubics = _by_degree(self.polynomials)
        quadrics = _polynomials(_rows(quadrics, g, 2).lll().tolist(), g, 2)
        if cubics:
            multiples = _ideal_rows(quadrics, g, 3).lll()
            lattice = fmpz_mat([row for row in multiples.tolist() if any(row)])
            cubics = _polynomials(reduced_modulo(_rows(cubics, g, 3), lattice).tolist(), g, 3)
        return _Ideal(quadrics + cubics, self.change)

    def grams(self) -> Iterable[fmpz_mat]:
        for forms in filter(None, _by_degree(self.polynomials)):
            # Each equation counts alike, whatever its size.
            top = max(map(squared_norm, forms)) * 16
            first, *others = (gradient_gram(f) * (top // squared_norm(f)) for f in forms)
            yield sum(others, first)


def _equations_in(curve: Presentation[ProjectiveModel], basis: fmpq_mat) -> list[fmpz_mpoly]:
    images, equations = linear_images(basis.inv().numer_denom()[0]), []
    for f in curve.model.equations:
        top = fmpq_mat([f.coeffs()]).numer_denom()[0].entries()
        integral = integer_ring(len(curve.forms)).from_dict(dict(zip(f.monoms(), top, strict=True)))
        equations.append(integral.compose(*images))
    return equations


def _ideal_rows(equations: Sequence[fmpz_mpoly], g: int, degree: int) -> fmpz_mat:
    """Rows that span the ideal in degree 2 or 3."""
    quadrics, cubics = _by_degree(equations)
    if degree == 2:
        return _rows(quadrics, g, 2)
    return _rows([x * f for f in quadrics for x in integer_ring(g).gens()] + cubics, g, 3)


def _height(equations: Sequence[fmpz_mpoly], g: int) -> int:
    """The height of the ideal's echelon form: a quick guess at how small it can become."""
    rows = _ideal_rows(equations, g, int(equations[-1].total_degree()))
    return max(c.height_bits() for c in fmpq_mat(rows).rref()[0].entries())


def in_basis(
    curve: Presentation[ProjectiveModel], basis: fmpq_mat
) -> tuple[Presentation[ProjectiveModel], list[fmpz_mpoly]]:
    """The curve in the coordinates basis * x, and integral equations for it."""
    g, ring = len(curve.forms), curve.ring
    equations = _saturated(_equations_in(curve, basis), g)
    forms = ring.matrix(curve.forms, monomials(g, 1)) @ Matrix(QQ, [basis.inv()])
    return with_equations(
        Presentation(curve.model, ring.linear_forms(forms)), identity(g), equations
    ), equations


def in_coordinates(
    curve: Presentation[ProjectiveModel], basis: fmpq_mat
) -> Presentation[ProjectiveModel]:
    """The curve in the coordinates basis * x, with a reduced basis of its ideal."""
    (moved, equations), same = in_basis(curve, basis), identity(len(curve.forms))
    if len(equations) == 1:
        return moved
    return with_equations(moved, same, _Ideal(equations, same).tidied().polynomials)


def with_equations(
    curve: Presentation[ProjectiveModel], change: fmpz_mat, equations: Sequence[fmpz_mpoly]
) -> Presentation[ProjectiveModel]:
    """The curve after x = change * x', given its equations there."""
    ring = curve.ring
    signed = (f if f.leading_coefficient() > 0 else -f for f in equations)
    model = type(curve.model)(ring, tuple(ring.context.from_dict(f.to_dict()) for f in signed))
    forms = ring.matrix(curve.forms, monomials(len(curve.forms), 1)) @ Matrix(
        QQ, [fmpq_mat(change)]
    )
    return Presentation(model, ring.linear_forms(forms))


def _enlarged(curve: Presentation[ProjectiveModel], basis: fmpq_mat) -> fmpq_mat:
    """Add each x/n whose products with the other forms are integral. It needs no factoring."""
    g = len(curve.forms)
    degree = 3 if g < 9 else 2  # low genus has too few quadrics to see these
    place = {e: k for k, e in enumerate(monomials(g, degree))}
    shifts = [
        [place[(*e[:i], e[i] + 1, *e[i + 1 :])] for e in monomials(g, degree - 1)] for i in range(g)
    ]
    for _ in range(8):
        ideal = _ideal_rows(_equations_in(curve, basis), g, degree)
        # A basis of the integral functionals gives coordinates in the coordinate ring.
        table = saturation(Matrix(QQ, [fmpq_mat(ideal)]).kernel().parts[0]).tolist()
        change = saturating_change(
            fmpq_mat([[row[k] for row in table for k in shift] for shift in shifts])
        )
        if abs(change.det()) == 1:
            break
        basis = change * basis
    return basis


def _promising(curve: Presentation[ProjectiveModel], bases: Sequence[fmpq_mat]) -> list[fmpq_mat]:
    """The bases that are worth a reduction, and perhaps the last of them enlarged."""
    bases = _not_too_large(curve, bases)
    if len(bases) == 1:
        return bases
    heights = [_height(_equations_in(curve, basis), len(curve.forms)) for basis in bases]
    low = [b for b, height in zip(bases, heights, strict=True) if height <= min(heights) + 20]
    larger = _enlarged(curve, low[-1])
    return low if larger == low[-1] else [*low, larger]


def _not_too_large(
    curve: Presentation[ProjectiveModel], bases: Sequence[fmpq_mat]
) -> list[fmpq_mat]:
    """A change of basis much larger than the equations cannot make them smaller. One is kept."""
    of_equations = max(c.height_bits() for f in curve.model.equations for c in f.coeffs())
    sizes = [max(c.bit_length() for c in b.inv().numer_denom()[0].entries()) for b in bases]
    limit = max(of_equations + 32, min(sizes))
    return [basis for basis, bits in zip(bases, sizes, strict=True) if bits <= limit]


def simplify(
    curve: Presentation[ProjectiveModel], bases: Sequence[fmpq_mat]
) -> Presentation[ProjectiveModel]:
    g, options = len(curve.forms), []
    for basis in _promising(curve, bases):
        moved, equations = in_basis(curve, basis)
        options.append((reduce(_Ideal(equations, identity(g)).tidied()), moved))
    best, curve = min(options, key=lambda option: option[0].size())
    best = polish([best], visits=600 // g**4)
    return with_equations(curve, best.change, best.polynomials)
