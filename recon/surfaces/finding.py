"""From the quadrics and one point of their surface to its toric coordinates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from lazyseries import Embedding, Matrix
from lazyseries.rings import Scalar, factor_over

from ..algebra.descent import lifted
from ..algebra.polynomial_rings import gradients, pair_places, polars
from ..errors import NotACurve
from .toric import VERONESE, Surface, scroll

_ATTEMPTS = 30
_NO_SURFACE = "their quadrics cut out neither a curve, a scroll nor the Veronese surface"


def find_surface(I2: Matrix, over: Embedding, point: Matrix) -> Surface | None:
    """Over the point's field. None for a quadric whose two rulings are conjugate over that."""
    quadrics = Quadrics(I2, over, point.width)
    (P,), K = point.rows(), over.field
    jacobian = quadrics.I2 @ gradients(K, P)
    plane = Matrix.stack([point, jacobian.kernel().shortened()])
    plane = plane.take(plane.transpose().pivots())
    if plane.height != 3:
        raise NotACurve(_NO_SURFACE)
    _, a, b = plane.rows()
    # The lines through P are the common zeros of the quadrics on the tangent plane.
    curvature = quadrics.polars([(a, a), ([2 * c for c in a], b), (b, b)]).echelon()
    if curvature.height == 3 and point.width == len(VERONESE):
        second_order = Matrix.stack([jacobian.transpose(), quadrics.polars([(a, a)]).transpose()])
        return _veronese(quadrics, second_order.relations().take(None, range(point.width)).kernel())
    lines = [Matrix.stack([point, Matrix.of(K, [[0, *v]]) @ plane]) for v in _zeros(curvature)]
    for line in lines:
        if (pencil := _pencil(quadrics, line.kernel().shortened())) is not None:
            return _scroll(*pencil)
    if lines or point.width > 4:
        raise NotACurve(_NO_SURFACE)
    return None


class Quadrics:
    """The quadrics, and products of linear forms modulo them."""

    def __init__(self, I2: Matrix, over: Embedding, g: int) -> None:
        table = I2.kernel().take(columns=pair_places(g)).transpose()
        self.g, self.field, self.size = g, over.field, table.width
        self.I2, self.table = (
            lifted(over, m) if over.base.degree > 1 else m  # a rational one multiplies as it is
            for m in (I2, table.reshape(g, g * table.width))
        )

    def polars(self, pairs: Sequence[tuple[Sequence[Scalar], Sequence[Scalar]]]) -> Matrix:
        """A row for each quadric, with its bilinear form at each pair."""
        return self.I2 @ polars(self.field, pairs)

    def times(self, form: Matrix) -> Matrix:
        """Row k is the form times the k-th variable."""
        return (form @ self.table).reshape(self.g, self.size)

    def ratio(self, v: Matrix, w: Matrix) -> tuple[Matrix, Matrix]:
        """All linear forms h and k with h/k = v/w."""
        pairs = Matrix.stack([self.times(w), -self.times(v)]).relations().shortened()
        return pairs.take(None, range(self.g)), pairs.take(None, range(self.g, 2 * self.g))

    def quotients(self, forms: Matrix, factor: Matrix, divisor: Matrix) -> Matrix:
        return self.times(divisor).express(forms @ self.times(factor))


def _zeros(quadratics: Matrix) -> Iterator[Sequence[Scalar]]:
    """The common zeros of binary quadratic forms."""
    K = quadratics.field
    if quadratics.height == 2:
        ((aa, ab, bb),) = quadratics.kernel().rows()
        yield (aa, ab) if aa else (ab, bb)
    elif quadratics.height == 1:
        (row,) = quadratics.rows()
        if not row[2]:
            yield K(0), K(1)
        if any(row[1:]):
            factors = factor_over(K, row if row[2] else row[:2])
            yield from ((K(1), -f[0]) for f in factors if len(f) == 2)


def _pencil(quadrics: Quadrics, S: Matrix) -> tuple[Matrix, Matrix] | None:
    """The forms s V and t V, if the line with the forms S moves in a pencil (s : t)."""
    random = Random(0)
    for attempt in range(_ATTEMPTS):
        size = 1 + attempt // 2
        mixes = [[random.randint(-size, size) for _ in range(S.height)] for _ in "vw"]
        both = Matrix.of(S.field, mixes) @ S
        if both.rank() < 2:
            continue
        v, w = both.take([0]), both.take([1])
        # If v and w have no other curve in common, these are v/s times the sections of the line.
        moved = quadrics.ratio(v, w)[0]
        if moved.height == 1:
            return None
        if moved.height == 2:
            maps = [quadrics.quotients(S, moved.take([k]), v) for k in range(2)]
            # In a reduced basis s and t are small, whichever line we began with.
            reduced = Matrix.stack(maps, width=S.height * S.width).shortened()
            first, second = (reduced.take([k]).reshape(S.height, S.width) for k in range(2))
            return first, second
    raise NotACurve(_NO_SURFACE)


def _scroll(S: Matrix, T: Matrix) -> Surface:
    """Kronecker's form of the pencil. Level k has the forms that x^k keeps linear."""
    g = S.width
    levels = [Matrix.identity(S.field, g)]
    while levels[-1].height and len(levels) <= g:
        pairs = Matrix.stack([T, levels[-1]]).relations()
        levels.append((pairs.take(None, range(S.height)) @ S).echelon())
    a = len(levels) - 2
    if not 0 <= (b := g - 2 - a) <= a:
        raise NotACurve(_NO_SURFACE)

    def chain(form: Matrix, length: int) -> list[Matrix]:
        forms = [form]
        for _ in range(length):
            forms.append(S.express(forms[-1]) @ T)
        return forms

    first = chain(levels[a].shortened().take([0]), a)
    candidates = Matrix.stack([*first[: a - b + 1], levels[b].shortened()])
    second = chain(candidates.take(candidates.transpose().pivots()[-1:]), b)
    return Surface(Matrix.stack(first + second), scroll(a, b))


def _veronese(quadrics: Quadrics, Z: Matrix) -> Surface:
    """Z has two pairs of lines with a line in common, so their ratio is that of lines l and l'."""
    Z = Z.shortened()
    V, other = quadrics.ratio(Z.take([0]), Z.take([1]))
    common = Matrix.stack([V, other]).relations().shortened()
    if V.height != 3 or common.height != 1:
        raise NotACurve(_NO_SURFACE)
    square = common.take(None, range(3, 6)) @ V  # l^2, where V is l times every line
    z, x, y = (quadrics.quotients(V, V.take([k]), square) for k in range(3))
    rows = [z.take([0, 1]), x.take([1]), z.take([2]), x.take([2]), y.take([2])]
    return Surface(Matrix.stack(rows), VERONESE)
