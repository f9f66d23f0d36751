"""Rational points on a conic, and a small double cover of one, over Q."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz, fmpz_mat, fmpz_mpoly, fmpz_poly

from lazyseries import QQ, Matrix
from lazyseries.rings import call_pari, content

from ...algebra.integers import Factorer, square_part
from ...algebra.polynomial_rings import Conic, monomials
from ...models import ConicCover, Presentation
from ..changes import change_plane
from ..lattices import identity, nearest_remainder, saturating_change
from ..neighbours import PlaneEquations, common_zeros, linear_factors, minimise, modulo, rivals
from ..search import balance, bits, descend, integer_ring, linear_images, polish, reduce, shears
from .binary_forms import triple_root_primes

_SOLVE = (
    "(rows, primes) -> my(known = addprimes(), s); addprimes(primes);"
    "s = qfsolve(matconcat(rows~)); removeprimes(setminus(Set(primes), Set(known)));"
    'if(type(s) == "t_MAT", s[, 1], s)'
)
_LOCALLY_SOLUBLE = (
    "(rows, p) -> my(d = qfgaussred(matconcat(rows~))); hilbert(-d[1,1]*d[3,3], -d[2,2]*d[3,3], p)"
)

_Sparse = list[tuple[int, fmpz]]  # a vector, by its places and entries


def moved_by(
    curve: Presentation[ConicCover], T: fmpq_mat, r: fmpq | None = None
) -> Presentation[ConicCover]:
    """The cover in new coordinates, with Q primitive."""
    matrix = Matrix(QQ, [T])
    Q = curve.ring.substitute(curve.model.Q, curve.ring.linear_forms(matrix))
    s = content(Q.coeffs()) * (1 if Q.leading_coefficient() > 0 else -1)
    return change_plane(curve, matrix, T.det(), s, r or fmpq(1))


def adapted(curve: Presentation[ConicCover], bases: Sequence[fmpq_mat]) -> Presentation[ConicCover]:
    """A model with few needless primes, found without factoring."""
    options = [_adapted(curve, basis) for basis in bases]
    return min(options, key=lambda c: _cover(c).size())


def _adapted(curve: Presentation[ConicCover], basis: fmpq_mat) -> Presentation[ConicCover]:
    """The cover whose coordinates are the conic's vector fields that keep a lattice of forms."""
    d = (curve.genus - 1) // 2  # the degree of the forms on the conic

    def rows(curve: Presentation[ConicCover]) -> Matrix:
        return Matrix(QQ, [basis]) @ curve.model.conic.matrix(curve.forms, d)

    T = saturating_change(_vector_fields(curve.model.conic, rows(curve), d)).inv()
    curve = moved_by(curve, T / content(T.entries()))
    scale_of_y = content(rows(curve).parts[0].entries())
    return with_integral_h(moved_by(curve, fmpq_mat(identity(3)), scale_of_y))


def _vector_fields(C: Conic, rows: Matrix, d: int) -> fmpq_mat:
    """How each coordinate acts on a basis of the forms of degree d, by the Poisson bracket of Q.

    Each of the three rows has the entries of one matrix.
    """
    forms = C.polynomials(rows, d)
    to_basis = C.matrix(forms, d).parts[0].inv()
    actions = []
    for u, v in ("bc", "ca", "ab"):
        Q_u, Q_v = C.Q.derivative(u), C.Q.derivative(v)
        brackets = [m.derivative(u) * Q_v - m.derivative(v) * Q_u for m in forms]
        actions.append((C.matrix(brackets, d).parts[0] * to_basis).entries())
    return fmpq_mat(actions)


def with_integral_h(curve: Presentation[ConicCover]) -> Presentation[ConicCover]:
    return moved_by(curve, fmpq_mat(identity(3)), square_part(content(curve.model.H.coeffs())))


def rational_point(model: ConicCover, factorer: Factorer) -> list[fmpq] | str | None:
    return point_on(model.conic, factorer)


def point_on(conic: Conic, factorer: Factorer) -> list[fmpq] | str | None:
    """A point, or a place with none ("real" or a prime), or None if factoring failed."""
    gram = conic.gradient.parts[0]
    own = Factorer()
    own.known = factorer.known
    primes = own.primes(2 * gram.det().p)
    if own.left_over > 1:
        bad = (p for p in (0, *primes) if call_pari(_LOCALLY_SOLUBLE, gram.tolist(), p) < 0)
        return next((str(p) if p else "real" for p in bad), None)
    answer = call_pari(_SOLVE, gram.tolist(), primes)
    return answer if isinstance(answer, list) else "real" if answer < 0 else str(answer)


class _Cover(PlaneEquations):
    """Q = 0 and y^2 = H, where the first model's y is `scale` times this one's."""

    def __init__(self, Q: fmpz_mpoly, H: fmpz_mpoly, change: fmpz_mat, level: fmpq, scale: fmpz):
        self.polynomials, self.change, self.level, self.scale = [Q, H], change, level, scale

    def moved(self, T: fmpz_mat, p: int = 1) -> _Cover:
        images = linear_images(T)
        Q, H = (f.compose(*images) for f in self.polynomials)
        if p == 1:
            return _Cover(Q, H, self.change * T, self.level, self.scale)
        (s, Q), det, d = Q.primitive(), abs(T.det()), int(H.total_degree()) // 2 - 1
        power, H = _without_content(Q, H, p)
        r = fmpz(p) ** (power // 2)
        # The change in the volume of the model's lattice of forms.
        gain = fmpq(det ** (d * d), abs(s) ** comb(d, 2)) * fmpq(det, abs(s) * r) ** (2 * d + 1)
        return _Cover(Q, H * p ** (power % 2), self.change * T, self.level * gain, self.scale * r)

    def size(self) -> int:
        """Q counts twice, so that the conic stays reduced unless H gains much."""
        return super().size() + bits(self.polynomials[0].coeffs())

    def covariant(self) -> fmpz_mpoly:
        """Q times the one form in the class of H that the Laplacian of Q kills."""
        Q, term = self.polynomials
        hessian = fmpq_mat(
            [[Q.derivative(i).derivative(j)(0, 0, 0) for j in range(3)] for i in range(3)]
        )
        dual, scale = (hessian.inv() * 2).numer_denom()
        harmonic, power, d = term, Q**0, int(term.total_degree())
        for k in range(1, d // 2 + 1):
            second = (
                term.derivative(i).derivative(j) * dual[i, j] for i in range(3) for j in range(3)
            )
            term, power = -sum(second, 0 * Q), power * Q
            harmonic = harmonic * (2 * k * (2 * d + 1 - 2 * k) * scale) + power * term
        return Q * harmonic.primitive()[1]

    def promising_shears(self) -> list[fmpz_mat]:
        """Reducing H is costly, and does not pay where Q grows much."""
        Q = self.polynomials[0]
        limit = bits(Q.coeffs()) + (3 if self.polynomials[1].total_degree() < 8 else 0)
        return [T for T in shears(3) if bits(Q.compose(*linear_images(T)).coeffs()) <= limit]

    def tidied(self) -> _Cover:
        Q, H = self.polynomials
        return _Cover(Q, _small_remainder(Q, H), self.change, self.level, self.scale)

    def special_points(self, p: int) -> list[list[int]]:
        Q, H = self.polynomials[0], _without_content(self.polynomials[0], self.polynomials[1], p)[1]
        dQ, dH = ([f.derivative(i) for i in range(3)] for f in (Q, H))
        minors = [dQ[i] * dH[j] - dQ[j] * dH[i] for i, j in combinations(range(3), 2)]
        points = common_zeros([Q, *dQ], p) + common_zeros([Q, H, *minors], p)
        return list(map(list, dict.fromkeys(map(tuple, points))))

    def special_lines(self, p: int) -> list[list[int]]:
        return linear_factors(self.polynomials[0], p, multiplicity=1)


def _without_content(Q: fmpz_mpoly, H: fmpz_mpoly, p: int) -> tuple[int, fmpz_mpoly]:
    """The greatest k with H = p^k H' modulo Q, and H'."""
    k, conic = 0, modulo(Q, p)
    while True:
        while H and H.primitive()[0] % p == 0:
            k, H = k + 1, H / p
        quotient, remainder = divmod(modulo(H, p), conic)
        if remainder:
            return k, H
        lifted = Q.context().from_dict({e: int(c) for e, c in quotient.terms()})
        k, H = k + 1, (H - lifted * Q) / p


def _small_remainder(Q: fmpz_mpoly, H: fmpz_mpoly) -> fmpz_mpoly:
    """H modulo Q with few bits: start from a short vector or a remainder, and improve greedily."""
    basis, given = monomials(3, int(H.total_degree())), H.to_dict()
    vector, multiples = [given.get(e, fmpz()) for e in basis], _multiples(Q, basis)
    starts = list(_remainders(vector, Q, multiples, basis))
    if not starts or len(Q) > 3:  # a remainder is then missing, or can be large
        starts.append(nearest_remainder(vector, _dense(multiples, len(basis))))
    starts.append(vector)
    best = min((_greedy(start, multiples) for start in sorted(starts, key=bits)[:2]), key=bits)
    return Q.context().from_dict(dict(zip(basis, best, strict=True)))


def _multiples(Q: fmpz_mpoly, basis: Sequence[tuple[int, ...]]) -> list[_Sparse]:
    """Q times each monomial, on a basis of monomials. The entries are in the order of Q's terms."""
    place = {e: k for k, e in enumerate(basis)}
    terms = [(tuple(map(int, e)), c) for e, c in Q.terms()]
    return [
        [(place[i + e[0], j + e[1], k + e[2]], c) for e, c in terms]
        for i, j, k in monomials(3, sum(basis[0]) - 2)
    ]


def _remainders(
    vector: list[fmpz], Q: fmpz_mpoly, multiples: list[_Sparse], basis: Sequence[tuple[int, ...]]
) -> Iterator[list[fmpz]]:
    """The remainder on division by Q, in each variable whose square has the coefficient 1 or -1."""
    for n, (exponents, sign) in enumerate(Q.terms()):
        if 2 not in exponents or abs(sign) != 1:
            continue
        variable, remainder = exponents.index(2), list(vector)
        for multiple in sorted(multiples, key=lambda m: -basis[m[n][0]][variable]):
            leading_place = multiple[n][0]
            _subtract(remainder, multiple, remainder[leading_place] * sign)
        yield remainder


def _dense(rows: list[_Sparse], width: int) -> fmpz_mat:
    matrix = fmpz_mat(len(rows), width)
    for i, row in enumerate(rows):
        for k, c in row:
            matrix[i, k] = c
    return matrix


def _subtract(vector: list[fmpz], multiple: _Sparse, times: fmpz) -> None:
    for k, c in multiple:
        vector[k] -= times * c


def _greedy(vector: list[fmpz], multiples: list[_Sparse]) -> list[fmpz]:
    """The vector, less any multiples that save bits by cancelling an entry, or nearly."""
    improved = True
    while improved:
        improved = False
        for multiple in multiples:
            now = bits(vector[k] for k, _ in multiple)
            for times in [(2 * vector[k] + c) // (2 * c) for k, c in multiple]:
                if times and bits(vector[k] - times * c for k, c in multiple) < now:
                    _subtract(vector, multiple, times)
                    improved = True
                    break
    return vector


def _cover(curve: Presentation[ConicCover]) -> _Cover:
    def integral(f: fmpq_mpoly) -> fmpz_mpoly:
        return integer_ring(3).from_dict({e: c.p for e, c in f.terms()})

    return _Cover(integral(curve.model.Q), integral(curve.model.H), identity(3), fmpq(1), fmpz(1))


def _suspect_primes(cover: _Cover, determinant: fmpz) -> fmpz:
    """A multiple of each prime where Q is singular, or H has a triple zero on it.

    Projection to a line keeps such a zero, and a few projections rule out chance ones.
    """
    found = fmpz()
    for i, j in ((0, 0), (1, 2), (-3, 1), (2, -5), (7, 3), (-4, -9)):
        images = linear_images(fmpz_mat([[1, 0, i], [j, 1, j], [0, 0, 1]]))
        Q, H = (f.compose(*images) for f in cover.polynomials)
        if Q(0, 0, 1):
            image = Q.resultant(H, "x2")
            terms, n = image.to_dict(), int(image.total_degree())
            f = fmpz_poly([terms.get((k, n - k, 0), 0) for k in range(n + 1)])
            found = found.gcd(triple_root_primes(f, n))
    return 2 * determinant * (found or 1)


def simplify(curve: Presentation[ConicCover], factorer: Factorer) -> Presentation[ConicCover]:
    cover = reduce(_cover(curve).tidied())
    determinant = curve.model.conic.gradient.parts[0].det().p
    primes = factorer.primes(_suspect_primes(cover, determinant))
    for p in primes:
        cover = cover.moved(identity(3), p)
    cover = balance(minimise(cover, primes))
    starts = rivals(cover, [p for p in primes if p < 30], 4 if curve.genus < 9 else 0)
    return _apply(curve, polish(map(descend, starts[:3]), max(1, 60 // curve.genus**2)))


def tidy_only(curve: Presentation[ConicCover]) -> Presentation[ConicCover]:
    """Integral equations and a small H, in the coordinates as they are."""
    curve = with_integral_h(curve)
    return _apply(curve, _cover(curve).tidied())


def _apply(curve: Presentation[ConicCover], cover: _Cover) -> Presentation[ConicCover]:
    curve = moved_by(curve, fmpq_mat(cover.change), fmpq(cover.scale))
    H = curve.ring.context.from_dict(cover.polynomials[1].to_dict())
    return Presentation(ConicCover(curve.ring, curve.model.Q, H), curve.forms)
