"""The algebra L (x) K over a ground field, for L a copy of K, as a product of fields."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import frozen

from ..embeddings import Embedding
from ..extensions import Extension, primitive_element
from ..fields import Field
from ..interface import ExactField, Scalar
from ..matrices import Matrix
from ..polynomials import Poly
from .factoring import factor_over


@frozen
class Factor:
    """One field factor E of L (x) K, with the maps of L and of K into it."""

    from_left: Embedding
    from_right: Embedding


def tensor_factors(ground: Embedding) -> list[Factor]:
    """One factor for each irreducible factor over K of the minimal polynomial of z."""
    K, z = ground.field, ground.field.generator
    powers = [Poly.constant(K, z**k) for k in range(ground.degree + 1)]
    (minimal,) = ground.flatten(powers, 1).relations().rows()
    roots = (adjoin_root(K, f) for f in factor_over(K, [ground(c) for c in minimal]))
    return [Factor(Embedding(K, inclusion.field, root), inclusion) for inclusion, root in roots]


def adjoin_root(K: ExactField, coefficients: Sequence[Scalar]) -> tuple[Embedding, Scalar]:
    """The extension E = K[u]/(f) of a field by a root u of a polynomial f.

    E is given by one generator over the `bottom` of K. If f is linear, E is K itself.

    Args:
        K: The field to extend.
        coefficients: Those of f from u^0 up. It must be monic and irreducible over `K`, as the
            factors from `factor_over` are.

    Returns:
        The embedding of `K` in E, and u as an element of E.

    >>> from lazyseries.rings import Field, adjoin_root
    >>> K = Field([1, 0, 1], "i")
    >>> inclusion, u = adjoin_root(K, [K(-2), K(0), K(1)])
    >>> inclusion.field, u**2, inclusion(K.generator) ** 2
    (Q[z]/(z^4 - 2*z^2 + 9), 2, -1)
    """
    if len(coefficients) == 2:
        return Embedding.identity(K), -coefficients[0]
    f, r = Poly.of(K, coefficients), len(coefficients) - 1
    u, z = Poly.of(K, [0, 1]), Poly.of(K, [K.generator])
    rows = Matrix.stack([primitive_element(f)[1], Embedding.rational(K).flatten([u, z], r)])
    top, root, image = rows.express_in_first(r * K.degree).rows()
    T = [*(-c for c in top), 1]
    E = Field(T) if K.is_number_field else Extension(K.bottom, T)
    return Embedding(K, E, image), E(root)
