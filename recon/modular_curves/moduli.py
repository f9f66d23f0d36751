"""A modular curve X_G/W before it has equations, whether a group or X0(N)/W gives it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from math import gcd
from typing import Protocol

from .. import limits
from ..errors import InputError
from .forms.group_spaces import PariSpace, TraceSpace
from .forms.intermediate import as_intermediate
from .forms.invariant_forms import InvariantForms
from .forms.quotients import NewformSpace
from .forms.space import Space
from .groups.cosets import Cosets, cosets_of
from .groups.gamma_h import x0
from .groups.levels import generated
from .groups.recognition import as_x0
from .groups.residue_matrices import Entries, borel_generators, transpose
from .groups.subgroups import Cusp, Group, at_level, cusps_of_x0


class Moduli(Protocol):
    """X_G/W. The index, cusps, elliptic points, generators and cosets are those of X_G.

    Nothing here computes a term of a form.
    """

    label: str | None

    @property
    def level(self) -> int: ...

    @property
    def genus(self) -> int: ...

    @property
    def index(self) -> int: ...

    @property
    def cusps(self) -> list[Cusp]: ...

    @property
    def elliptic_points(self) -> tuple[int, int]: ...

    @property
    def notes(self) -> tuple[str, ...]: ...

    @property
    def involutions(self) -> list[int]:
        """W, as the Q of each w_Q from 1 on."""

    @property
    def has_j(self) -> bool:
        """Whether j is a function on the curve, which it is if W is trivial."""

    @property
    def group(self) -> Group | None:
        """G, or None for a curve that is given as X0(N)/W."""

    @property
    def x0_level(self) -> int | None:
        """N, if the curve is X0(N) or one of its quotients."""

    @property
    def generators(self) -> tuple[Entries, ...]:
        """The generators of G, transposed as in `Orbit`."""

    @property
    def cosets(self) -> Cosets: ...

    def space(self, progress: bool = False) -> Space:
        """The curve's forms, in the same basis each time."""


class GroupCurve(Moduli):
    """X_G, which shares its label with the group."""

    def __init__(self, group: Group) -> None:
        self._group = group

    @property
    def label(self) -> str | None:
        return self._group.label

    @label.setter
    def label(self, label: str | None) -> None:
        self._group.label = label

    @property
    def level(self) -> int:
        return self._group.level

    @property
    def genus(self) -> int:
        return self._group.genus

    @property
    def index(self) -> int:
        return self._group.index

    @property
    def cusps(self) -> list[Cusp]:
        return self._group.cusps

    @property
    def elliptic_points(self) -> tuple[int, int]:
        return self._group.elliptic_points

    @property
    def notes(self) -> tuple[str, ...]:
        return self._group.notes

    @property
    def involutions(self) -> list[int]:
        return [1]

    @property
    def has_j(self) -> bool:
        return True

    @property
    def group(self) -> Group:
        return self._group

    @cached_property
    def x0_level(self) -> int | None:
        return known[0] if (known := as_x0(self._group)) else None

    @property
    def generators(self) -> tuple[Entries, ...]:
        return tuple(map(transpose, self._group.generators))

    @property
    def cosets(self) -> Cosets:
        return cosets_of(self._group)

    def space(self, progress: bool = False) -> Space:
        if not (known := as_intermediate(group := self._group)):
            return TraceSpace(group, progress)
        space = PariSpace(group, known)
        if known.degree == 1 and group.contains_minus_one:  # its other cusps then come quickly too
            return NewformSpace(InvariantForms(known.level, [1]), group.label, space)
        return space


class Quotient(Moduli):
    """X0(N) modulo the group that some Atkin-Lehner involutions generate."""

    def __init__(self, level: int, involutions: Iterable[int], label: str | None) -> None:
        limits.require_within(level, limits.QUOTIENT_LEVEL, "the level")
        involutions = list(involutions)
        for Q in involutions:
            if level % Q or gcd(Q, level // Q) > 1:
                raise InputError(
                    f"there is no w{Q}: {Q} must divide {level}, and be prime to the rest"
                )
        self.label, self._x0 = label, x0(level)
        self._forms = InvariantForms(level, generated(involutions))

    @property
    def level(self) -> int:
        return self._x0.level

    @property
    def genus(self) -> int:
        return self._forms.genus

    @property
    def index(self) -> int:
        return self._x0.index

    @property
    def cusps(self) -> list[Cusp]:
        return cusps_of_x0(self.level)

    @property
    def elliptic_points(self) -> tuple[int, int]:
        return self._x0.elliptic_points

    @property
    def notes(self) -> tuple[str, ...]:
        return ()

    @property
    def involutions(self) -> list[int]:
        return self._forms.group

    @property
    def has_j(self) -> bool:
        return self.involutions == [1]

    @property
    def group(self) -> None:
        return None

    @property
    def x0_level(self) -> int:
        return self.level

    @property
    def generators(self) -> tuple[Entries, ...]:
        return tuple(borel_generators(self.level))

    @cached_property
    def cosets(self) -> Cosets:
        return cosets_of(at_level(Group(1, []), self.level, map(transpose, self.generators)))

    def space(self, progress: bool = False) -> Space:
        return NewformSpace(self._forms, self.label)
