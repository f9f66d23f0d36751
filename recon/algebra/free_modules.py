"""The coordinate ring R of a canonical model, as a module over two of its linear forms u and v."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .reductions import Jet


class Module:
    """R on the chart u = 1, in any algebra, from 2g generic linear forms that begin with u and v.

    `t` is v, up to a constant. Unless `is_canonical`, R is that of a normal curve of genus 1.
    """

    def __init__(
        self,
        linear: Sequence[Jet],
        t: Jet,
        times: Callable[[Jet, Jet], Jet],
        is_canonical: bool = True,
    ) -> None:
        g = len(linear) // 2
        self.t, self.times = t, times
        squares = [times(linear[k], linear[g + k]) for k in range(2, g)]
        self.generators = [linear[:1], linear[2:g], squares, [times(squares[0], linear[g])]]
        if not is_canonical:
            self.generators[2:] = [squares[:1]]

    def basis(self, degree: int) -> list[Jet]:
        """A basis of R_degree."""
        elements = []
        for s, highest in self.runs(degree):
            elements.append(s)
            for _ in range(highest):
                elements.append(self.times(elements[-1], self.t))
        return elements

    def runs(self, degree: int) -> list[tuple[Jet, int]]:
        """Each generator, with the highest power of t that multiplies it in that basis."""
        groups = enumerate(self.generators[: degree + 1])
        return [(s, degree - own) for own, generators in groups for s in generators]
