"""The natural maps between modular curves, from their groups alone."""

from __future__ import annotations

from math import lcm

from ..errors import InputError
from .groups.cosets import lifted
from .groups.residue_matrices import Entries
from .moduli import Moduli


def conjugators(source: Moduli, target: Moduli) -> list[Entries]:
    """A matrix for each natural map, which conjugates the source's group into the target's.

    It raises InputError, with the reason, if there is none.
    """
    if source.group is None and target.group is None:
        _require_level(source.level, target.level)
        if lost := [Q for Q in source.involutions if Q not in target.involutions]:
            raise InputError(
                f"there is no natural map: the source is a quotient by w{lost[0]}, and the "
                "target is not"
            )
        return [(1, 0, 0, 1)]
    if not source.has_j:
        raise InputError(
            "there is no natural map: j is a function on the target, and does not descend to an "
            "Atkin-Lehner quotient"
        )
    if target.group is None:
        _require_level(source.level, target.level)
    cosets = target.cosets
    _require_level(source.level, cosets.least_level)
    if source.index % cosets.index:
        hint = ". Are they in the wrong order?" if cosets.index % source.index == 0 else ""
        raise InputError(
            f"there is no natural map: the target's index, {cosets.index}, does not divide the "
            f"source's, {source.index}{hint}"
        )
    level = lcm(source.level, target.level)
    found = cosets.fixed(lifted(A, source.level, level) for A in source.generators)
    if not found:
        whose = "the target's" if target.group else f"that of X0({target.level})"
        raise InputError(
            f"there is no natural map: no conjugate of the source's group lies in {whose}"
        )
    return found


def _require_level(source: int, target: int) -> None:
    if source % target:
        hint = ". Are they in the wrong order?" if target % source == 0 else ""
        raise InputError(
            f"there is no natural map: the target's level, {target}, does not divide the "
            f"source's, {source}{hint}"
        )


def degree_between(source: Moduli, target: Moduli) -> int:
    return source.index * len(target.involutions) // (target.index * len(source.involutions))
