"""Differential equations modulo p, against the reduction of their solutions over Q."""

import pytest

from lazyseries import DomainError, FiniteField, fixed_point, q, solve_ode
from lazyseries.solving import solvers

SLOPES = [
    lambda y: (1 + y**4).sqrt(),
    lambda y: y.exp(),
    lambda y: 1 + (1 + y).log(),
    lambda y: y.cos(),
]


@pytest.mark.parametrize("slope", SLOPES)
def test_the_first_p_terms_are_not_iterated(slope, monkeypatch):
    monkeypatch.delattr(solvers._Solution, "_iterated")
    assert (
        solve_ode(slope, [0], field=FiniteField(31))[:31] == solve_ode(slope, [0]).modulo(31)[:31]
    )


def test_a_division_by_p_that_is_needed():
    with pytest.raises(DomainError, match="divide by 7"):
        solve_ode(lambda y: y.exp(), [0], field=FiniteField(7))[:9]


def test_a_root_goes_past_p_terms():
    def step(y):
        return (1 + q * y.inflate(2)).sqrt()

    assert fixed_point(step, field=FiniteField(5))[:20] == fixed_point(step).modulo(5)[:20]
