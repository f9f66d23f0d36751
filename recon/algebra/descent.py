"""Between linear algebra over the ground field and over the field of a point."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from lazyseries import QQ, Embedding, Field, Matrix
from lazyseries.rings import Poly, Scalar, call_pari

_REDUCED = "f -> my([g, root] = polredbest(Polrev(f), 1)); [Vecrev(g), Vecrev(lift(root))]"


def lifted(over: Embedding, matrix: Matrix) -> Matrix:
    return over.lift_matrix(matrix) if over.degree > 1 else matrix


def rational_span(over: Embedding, matrix: Matrix) -> Matrix:
    """The least space over the ground field that holds these rows, once it is extended."""
    if over.degree == 1:
        return matrix.echelon()
    rows = over.flatten([Poly.of(over.field, row) for row in matrix.rows()], matrix.width)
    return rows.reshape(matrix.height * over.degree, matrix.width).echelon()


def least_field(ground: Embedding, point: Sequence[Scalar]) -> tuple[Embedding, Matrix]:
    """A projective point as a row: over the ground field if it is rational, and else over K."""
    row = Matrix.of(ground.field, [point])
    span = ground.flatten([Poly.of(ground.field, point)], len(point))
    span = span.reshape(ground.degree, len(point)).echelon()
    return (
        (Embedding.identity(ground.base), span.shortened()) if span.height == 1 else (ground, row)
    )


def residue_field(ground: Embedding, values: Sequence[Scalar]) -> tuple[Embedding, list[Scalar]]:
    """Some numbers in the field that they generate over Q. Another ground field keeps K."""
    K, m = ground.field, ground.degree_generated(values)
    if ground.base != QQ or m == K.degree:
        return ground, list(values)
    if m == 1:
        return Embedding.rational(QQ), [K.coordinates(c)[0] for c in values]
    for weight in count(1):
        element = sum((c * weight**i for i, c in enumerate(values)), K(0))
        if (relations := Matrix(QQ, [K.powers(element, m + 1)]).relations()).height == 1:
            break
    polynomial, image = call_pari(_REDUCED, relations.rows()[0])
    field = Field(polynomial)
    powers = Matrix(QQ, [field.powers(image, m)])
    rows = Matrix(QQ, [K.powers(element, m)]).express(
        Matrix.of(QQ, list(map(K.coordinates, values)))
    )
    return Embedding.rational(field), list(map(field, (rows @ powers).rows()))
