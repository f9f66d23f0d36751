"""Whether equations have a solution in the p-adic integers, by Hensel's lemma."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import (
    fmpz,
    fmpz_mod_poly_ctx,
    fmpz_mpoly,
    fmpz_poly,
    nmod_mat,
    nmod_mpoly,
    nmod_mpoly_ctx,
    nmod_poly,
)

from ....algebra.integers import remove

_STEPS = 20_000  # of work for one prime


def takes_a_square(f: fmpz_poly, p: int) -> bool:
    """Whether a polynomial with no repeated root has a square value on Z_p."""
    waiting = [f]
    for f in waiting:  # the larger discs come first, as those around a root never end
        order = remove(f.content(), fmpz(p))[0]
        f /= p ** (order - order % 2)
        residues = _open_at_two(f) if p == 2 else _open_at_odd(f, p, bool(order % 2))
        if residues is None:
            return True
        waiting += [f(fmpz_poly([r, p])) for r in residues]
    return False


def _open_at_two(f: fmpz_poly) -> list[int] | None:
    """None if there is a square value, and else the residues of x that may still give one."""
    if not f[0]:
        return None
    order, unit = remove(f[0], fmpz(2))
    if order % 2 == 0 and unit % 8 == 1 or f[1] and order > 2 * remove(f[1], fmpz(2))[0]:
        return None
    return [0, 1] if any(c % 2 ** (order + 3) for c in f.coeffs()[1:]) else []


def _open_at_odd(f: fmpz_poly, p: int, is_multiple: bool) -> list[int] | None:
    reduced = fmpz_mod_poly_ctx(p)(f / p if is_multiple else f)
    lead, factors = reduced.factor()
    if not is_multiple:
        # By Weil's bound, the search ends soon unless f is a constant times a square.
        never = all(e % 2 == 0 for _, e in factors) and fmpz(int(lead)).jacobi(p) < 0
        if not never and any(f(x).jacobi(p) > 0 for x in range(p)):
            return None
    roots = [(int(-g[0]), e) for g, e in factors if g.degree() == 1]
    return None if any(e == 1 for _, e in roots) else [r for r, _ in roots]


class _OutOfSteps(Exception):
    pass


class Lifting:
    """A search of bounded effort for a point over Z_p on the affine pieces of a smooth curve."""

    def __init__(self, p: int) -> None:
        self.p, self._steps = p, _STEPS

    def has_point(self, pieces: Sequence[Sequence[fmpz_mpoly]]) -> bool | None:
        """Whether one of these systems has a solution, or None if that stays open.

        A smooth point modulo p lifts if there is one equation fewer than variables. With more
        equations it might lie on a vertical component, so only the answer False is proved.
        """
        if self.p.bit_length() > 62:
            return None
        try:
            return self._search(list(pieces))
        except _OutOfSteps:
            return None

    def _search(self, waiting: list[Sequence[fmpz_mpoly]]) -> bool | None:
        for system in waiting:  # the larger discs come first
            equations, ring = self._saturated(system), system[0].context()
            n, p = ring.nvars(), self.p
            slopes = [[f.derivative(k) for k in range(n)] for f in equations]
            residue_ring = nmod_mpoly_ctx.get(ring.names(), modulus=p)
            reduced = [residue_ring.from_dict(f.to_dict()) for f in equations]
            for point in self._solutions(reduced, ()):
                self._spend(len(equations) * n)
                if nmod_mat([[f(*point) for f in row] for row in slopes], p).rank() >= n - 1:
                    return True if len(equations) == n - 1 else None
                images = [r + p * x for r, x in zip(point, ring.gens(), strict=True)]
                waiting.append([f.compose(*images) for f in equations])
        return False

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise _OutOfSteps

    def _saturated(self, system: Sequence[fmpz_mpoly]) -> list[fmpz_mpoly]:
        """Equations with the same span that stay independent modulo p."""
        equations = [f.primitive()[1] for f in system if not f.is_zero()]
        while len(equations) > 1:
            self._spend(len(equations) ** 2)
            tables = [f.to_dict() for f in equations]
            rows = [[table.get(e, 0) for table in tables] for e in set().union(*tables)]
            kernel, nullity = nmod_mat(rows, self.p).nullspace()
            if not nullity:
                break
            weights = [int(kernel[k, 0]) for k in range(len(equations))]
            total = sum((w * f for w, f in zip(weights, equations, strict=True)), 0 * system[0])
            last = max(k for k, w in enumerate(weights) if w)
            equations[last : last + 1] = [] if total.is_zero() else [total.primitive()[1]]
        return equations

    def _solutions(
        self, equations: Sequence[nmod_mpoly], start: tuple[int, ...]
    ) -> Iterator[tuple[int, ...]]:
        """The solutions modulo p that begin with `start`, which the equations already hold."""
        k, n = len(start), equations[0].context().nvars()
        if any(f.is_constant() and not f.is_zero() for f in equations):
            return
        if k == n:
            yield start
            return
        values: Sequence[int] = range(self.p)
        for f in equations:
            if 0 < f.degrees()[k] == sum(f.degrees()):
                table = {e[k]: c for e, c in f.terms()}
                dense = [table.get(e, 0) for e in range(max(table) + 1)]
                values = sorted(int(root) for root, _ in nmod_poly(dense, self.p).roots())
                break
        for value in values:
            self._spend(len(equations))
            yield from self._solutions([f.subs({k: value}) for f in equations], (*start, value))
