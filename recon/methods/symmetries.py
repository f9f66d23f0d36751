"""The vector fields of the conic, from the products of the forms."""

from __future__ import annotations

from collections.abc import Callable

from lazyseries import Embedding, Family, Lazy, Matrix, Series, Step, lazy

from ..algebra.descent import least_field, lifted, rational_span
from ..algebra.polynomial_rings import Conic, hessian_map, pair_places, plane
from ..errors import NotACurve
from ..surfaces.finding import Quadrics
from .setting import Setting

_HIGH_GENUS = 8  # below this, one system in all g^2 entries is the quicker way
_ATTEMPTS = 30
_NOT_NORMAL = "their quadrics do not cut out a rational normal curve"


def symmetries(s: Setting, I2: Lazy[Matrix], w: Series, products: Step) -> Lazy[Matrix]:
    """The traceless matrices A that, as derivations, carry I_2 into itself. A row is one A.

    The canonical image is a rational normal curve, so they form H^0(C, T), of dimension 3.
    `products` is a later step, whose terms tell products of two forms apart.
    """

    def by_series(form: Matrix) -> Matrix:
        multiples = s.combine(s.forms, lazy(lambda: form)) * s.forms
        rows = s.solver.coefficients(Family.of(multiples, w * w), products).get()
        return rows.take(range(s.genus))  # w^2 only makes the columns begin at q^0

    def find() -> Matrix:
        g = s.genus
        if g < _HIGH_GENUS:
            return _from_all_quadrics(s, I2.get())
        over, point = least_field(s.ground, [w[0] for w in s.forms.truncate(1, s.solver.rules)])
        if over.degree == 1:
            return _from_a_point(s, over, point, by_series)
        if g < _HIGH_GENUS * over.degree // 2:
            return _from_all_quadrics(s, I2.get())
        return _from_a_point(s, over, point, Quadrics(I2.get(), over, g).times)

    return Lazy(find, [I2])


def _from_a_point(
    s: Setting, over: Embedding, point: Matrix, times: Callable[[Matrix], Matrix]
) -> Matrix:
    """The symmetries, by an x with a pole at the point: sl_2 is known on 1, x, ..., x^(g-1)."""
    g, K, S = s.genus, over.field, point.kernel().shortened()
    for size in range(1, _ATTEMPTS):  # until v and w have no other zero in common
        both = lifted(over, s.random_matrix(2, g - 1, size)) @ S
        v, w = both.take([0]), both.take([1])
        times_v = times(v)
        multiples = Matrix.stack([times(w), -times_v]).relations().take(None, range(g)).shortened()
        if multiples.height == 2:
            break
    else:
        raise NotACurve(_NOT_NORMAL)
    vx = multiples.take([Matrix.stack([v, multiples]).transpose().pivots()[1] - 1])
    # Multiplication by x on the forms that vanish at the point, and anything on one other form.
    basis = Matrix.stack([S, Matrix.identity(K, g).take(point.pivots())])
    images = Matrix.stack([times_v.express(S @ times(vx)), Matrix.of(K, [[0] * g])])
    X, values = basis.inverse() @ images, [point]
    for _ in range(g - 2):
        values.append(values[-1] @ X.transpose())
    powers = [Matrix.stack(values).kernel().shortened()]
    if powers[0].height != 1:
        raise NotACurve(_NOT_NORMAL)
    for _ in range(g - 1):
        powers.append(powers[-1] @ X)
    B, fields = Matrix.stack(powers), []
    for shift, weights in ((-1, range(g)), (0, range(1 - g, g, 2)), (1, range(g - 1, -1, -1))):
        A = Matrix.of(K, [[c * (j == i + shift) for j in range(g)] for i, c in enumerate(weights)])
        # This is B^-1 A B, whose entries are far shorter than those of the inverse.
        fields.append(B.transpose().express((A @ B).transpose()).transpose())
    algebra = rational_span(over, Matrix.stack(fields, width=g * g))
    if algebra.height != 3:
        raise NotACurve(_NOT_NORMAL)
    return algebra.shortened()


def _from_all_quadrics(s: Setting, I2: Matrix) -> Matrix:
    """More quadrics only cut the solutions down, so the first few that leave 3 have found them."""
    g = s.genus
    # Block r is the r-th coordinate of w_i w_j in the quotient by I_2.
    quotient = I2.kernel()
    products = quotient.take(columns=pair_places(g)).reshape(quotient.height * g, g)
    trace = Matrix.identity(s.field, g).reshape(1, g * g)
    enough = g * g // quotient.height + 3
    for some in ([s.random_matrix(enough, I2.height, 2) @ I2] if enough < I2.height else []) + [I2]:
        hessians = some @ hessian_map(s.field, g)
        conditions = [products @ hessians.take([k]).reshape(g, g) for k in range(some.height)]
        transposes = Matrix.stack([*conditions, trace], width=g * g).kernel()
        if transposes.height <= 3:
            break
    if transposes.height != 3:
        raise NotACurve(_NOT_NORMAL)
    return _transposed(transposes.shortened(), g)


def killing_conic(s: Setting, algebra: Matrix) -> Conic:
    """The inverse of the form Tr(A_i A_j): the relation between the three vector fields."""
    killing = algebra @ _transposed(algebra, s.genus).transpose()
    if killing.rank() < 3:
        raise NotACurve(_NOT_NORMAL)
    ring = plane(s.field)
    rows = ring.linear_forms(killing.inverse())
    return Conic(ring, sum((x * row for x, row in zip(ring.gens, rows, strict=True)), 0 * rows[0]))


def _transposed(matrices: Matrix, g: int) -> Matrix:
    return matrices.take(columns=[j * g + i for i in range(g) for j in range(g)])
