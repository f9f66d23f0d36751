"""Searches and ranks where PARI's own answer falls short."""

from math import prod

from flint import fmpq, fmpq_poly
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from oracles import pari

import recon
from recon.geometry.elliptic_curves import mordell_weil
from recon.goals.points.search.double_covers import abscissas

factors = st.lists(st.integers(-4, 4), min_size=2, max_size=3).filter(lambda f: f[-1])


@settings(max_examples=60)
@given(st.lists(factors, min_size=2, max_size=5), st.integers(1, 6))
@example([[1, 1], [1, 0, 1]], 1)
def test_the_search_finds_what_trying_every_x_finds(factors, height):
    f = prod(map(fmpq_poly, factors))
    assume(f.gcd(f.derivative()).degree() == 0)
    every = {fmpq(a, b) for a in range(-height, height + 1) for b in range(1, height + 1)}
    assert set(abscissas(f, height)) == {x for x in every if (f(x).p * f(x).q).is_square()}


def test_a_root_at_minus_the_height_hides_no_point():
    group = recon.Group(16, [[0, 5, 1, 10], [4, 5, 5, 2], [0, 3, 11, 10], [13, 10, 8, 7]])
    result = recon.modular(group, points=True, height=1)
    assert {(1, 2, 1), (1, -2, 1)} <= {P.coordinates for P in result.points}


def test_parity_does_not_raise_the_lower_bound_on_a_rank():
    """The generator of this congruent number curve is out of reach, and so is its L-series."""
    ainvs = [0, 0, 0, -(6029**2), 0]
    assert list(pari(f"ellrank(ellinit({ainvs}))")[:2]) == [1, 1]
    assert mordell_weil(tuple(map(fmpq, ainvs))).rank == (0, 1)
