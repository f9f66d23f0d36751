"""The curves that a modular curve covers."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from ...errors import InputError
from ...modular_curves.coverings import conjugators
from ...modular_curves.groups.cosets import Cosets, Mark, cosets_of, group_of
from ...modular_curves.groups.levels import divisors, generated, prime_powers
from ...modular_curves.moduli import GroupCurve, Moduli, Quotient

_MOST_PRIMES = 3  # in a level whose Atkin-Lehner quotients are gone through
_REMEMBERED = 50_000


class Ancestor(NamedTuple):
    """A curve by what all its conjugates share: a group's `mark`, or a level and involutions."""

    degree: int  # over the j-line, or that of its X0(N)
    genus: int
    mark: Mark
    is_quotient: bool = False

    def degree_from(self, above: Moduli) -> int:
        """The degree of the map from a curve that covers this one."""
        involutions = len(self.mark) - 1 if self.is_quotient else 1
        return above.index * involutions // (self.degree * len(above.involutions))

    def curve(self) -> Moduli:
        if self.is_quotient:
            level, *involutions = self.mark
            names = ",".join(f"w{Q}" for Q in involutions[1:])
            return Quotient(level, involutions, f"X0({level})" + (f"/{names}" if names else ""))
        group = group_of(self.mark)
        listed = str([list(A) for A in group.generators]).replace(" ", "")
        group.label = f"the curve of level {group.level} with generators {listed}"
        return GroupCurve(group)


# Each group's parents, or its cosets until those are found. The curves of a batch share it. An
# entry is only ever replaced by a finished one, and a missing one is made again.
_KNOWN: dict[Mark, Cosets | list[Ancestor]] = {}


def itself(curve: Moduli) -> Ancestor:
    if curve.group is None:
        return Ancestor(curve.index, curve.genus, (curve.level, *curve.involutions), True)
    return Ancestor(curve.index, curve.genus, curve.cosets.mark)


def ancestors(curve: Moduli) -> Iterator[Ancestor]:
    """The covered curves of positive genus, the nearest first. Quotients come after groups."""
    if curve.group is None:
        yield from _quotients(curve.level, curve.involutions)
        return
    if len(_KNOWN) > _REMEMBERED:
        _KNOWN.clear()
    queue, seen, new = list[tuple[int, Ancestor]](), set[Ancestor](), _parents(curve.cosets)
    while True:
        for parent in set(new) - seen:
            heappush(queue, (-parent.degree, parent))
            seen.add(parent)
        if not queue:
            break
        yield (nearest := heappop(queue)[1])
        new = _parents_of(nearest.mark)
    for N in reversed(divisors(curve.level)):
        x0 = Quotient(N, [], None)
        if curve.index % x0.index == 0 and x0.genus > 1 and _covers(curve, x0):
            yield from (found for found in _quotients(N, [1]) if len(found.mark) > 2)
            return


def _parents_of(mark: Mark) -> list[Ancestor]:
    known = _KNOWN.get(mark)
    if not isinstance(known, list):
        _KNOWN[mark] = known = _parents(known or cosets_of(group_of(mark)))
    return known


def _parents(cosets: Cosets) -> list[Ancestor]:
    found = [parent for parent in cosets.parents() if parent.genus]
    for parent in found:
        _KNOWN.setdefault(parent.mark, parent)
    return [Ancestor(parent.index, parent.genus, parent.mark) for parent in found]


def _covers(source: Moduli, target: Moduli) -> bool:
    try:
        return bool(conjugators(source, target))
    except InputError:
        return False


def _quotients(N: int, involutions: list[int]) -> Iterator[Ancestor]:
    """The X0(M)/W of positive genus, for M dividing N and for W that holds these involutions."""
    for M in reversed(divisors(N)):
        if any(M % Q for Q in involutions) or len(powers := prime_powers(M)) > _MOST_PRIMES:
            continue
        queue, every = [involutions], generated(powers.values())
        for W in queue:
            if (curve := Quotient(M, W, None)).genus:
                if (N, involutions) != (M, W):
                    yield Ancestor(curve.index, curve.genus, (M, *W), True)
                larger = (generated([*W, Q]) for Q in every if curve.genus > 1)
                queue += [V for V in map(list, dict.fromkeys(map(tuple, larger))) if V not in queue]
