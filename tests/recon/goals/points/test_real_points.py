"""Real points where roots lie closer than the balls that FLINT first gives."""

from itertools import pairwise
from math import isqrt

import pytest
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from recon.goals.points.local import real

a, b, c = fmpq_mpoly_ctx.get(("a", "b", "c"), "lex").gens()


@pytest.mark.parametrize("digits", [20, 45, 60, 200])
def test_close_roots_of_different_multiplicity_get_disjoint_balls(digits):
    N, x = 10**digits + 1, fmpq_poly([0, 1])
    roots = real.real_roots((x * x - 3) ** 2 * (N * x - isqrt(3 * N * N)))
    assert [left < right for left, right in pairwise(roots)] == [True, True]


@pytest.mark.parametrize("digits", [20, 45, 60, 200])
@pytest.mark.parametrize("shift", [0, 1])
def test_a_cover_with_a_tiny_real_arc(digits, shift):
    """On the circle a is at most sqrt(3) c, and H is positive just where a/c exceeds M/N."""
    N = 10**digits + 1
    M = isqrt(3 * N * N) + shift
    H = (N * a - M * c) * (a + 2 * c) * (a * a + c * c)
    assert real.on_conic_cover(a * a + b * b - 3 * c * c, H) == (shift == 0)


@pytest.mark.parametrize("sign", [1, -1])
def test_tiny_values_keep_their_sign(sign):
    H = (a**4 + c**4) * fmpq(sign, 10**300)
    assert real.on_conic_cover(a * a + b * b - 3 * c * c, H) == (sign > 0)
