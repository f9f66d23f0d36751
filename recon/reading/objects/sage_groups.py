"""Sage's congruence subgroups and matrix groups, known by their classes. Sage is not imported."""

from __future__ import annotations

from typing import Any

from ...errors import InputError, excerpt
from ..foreign_rings import is_of_sage_class


def is_sage_group(value: Any) -> bool:
    return is_of_sage_class(value, "ArithmeticSubgroup", "MatrixGroup_base")


def read_sage_group(group: Any) -> dict[str, Any]:
    """The entries of a group's JSON. Matrices are taken as Sage prints them."""
    if is_of_sage_class(group, "MatrixGroup_base"):
        level = _modulus(group.base_ring())
        if group.degree() != 2 or not level:
            raise InputError(
                f"expected a group of 2 by 2 matrices over Zmod(N), not {excerpt(group, 120)}"
            )
        return {
            "level": level,
            "generators": [list(map(int, A.matrix().list())) for A in group.gens()],
        }
    if not is_of_sage_class(group, "GammaH_class"):
        raise InputError(
            f"{excerpt(group, 80)} lies in SL_2, which does not fix a model over Q: give Gamma0, "
            "Gamma1, GammaH, or a subgroup of GL(2, Zmod(N)) with surjective determinant"
        )
    N, units = group.level(), ",".join(map(str, group._generators_for_H()))
    if is_of_sage_class(group, "Gamma0_class"):
        return {"name": f"X0({N})"}
    return {"name": f"XH({N},[{units}])" if units else f"X1({N})"}


def plain_matrices(value: Any, level: int) -> Any:
    """The generators of a matrix group, or the matrix of its element. Anything else is kept."""
    if is_of_sage_class(value, "MatrixGroup_base"):
        return value.gens()
    if is_of_sage_class(value, "MatrixGroupElement_generic", "MatrixGroupElement_gap"):
        value = value.matrix()
    finite = is_of_sage_class(value, "Matrix") and value.base_ring().characteristic()
    if finite and (not (N := _modulus(ring := value.base_ring())) or N % level):
        raise InputError(
            f"generators: a matrix over {excerpt(ring, 80)} has no value modulo {level}"
        )
    return value


def _modulus(ring: Any) -> int:
    """N, for the ring Z/N, and otherwise 0."""
    N = int(ring.characteristic())
    return N if N and ring.cardinality() == N else 0
