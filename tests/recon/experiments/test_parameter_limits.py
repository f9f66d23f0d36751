import pytest

import recon
from recon.experiments.parameter_limits import counted_terms


def test_the_count_at_a_rational_point():
    """(g-1) B >= g^2 + 3g - 2 = (g-1)(g+4) + 2."""
    assert [counted_terms(g, 1) for g in range(2, 50)] == [8, *range(8, 55)]


@pytest.mark.parametrize("g", range(3, 10))
def test_a_general_curve_attains_the_count(g):
    assert recon.full_rank_terms(g) == g + 5


@pytest.mark.parametrize(("g", "m"), [(2, 1), (3, 1), (6, 1), (4, 2), (5, 3)])
def test_hyperelliptic_curves_against_interpolation(g, m):
    """With x as the uniformizer, B terms are B - 1 of f at each point. It has 2g+3 coefficients."""
    expected = 1 - (2 * g + 3) // -m
    assert recon.full_rank_terms(g, model="weierstrass", point_degree=m) == expected


@pytest.mark.parametrize(("m", "expected"), [(13, 2), (14, 1)])
def test_14_points_determine_a_quartic(m, expected):
    assert recon.full_rank_terms(3, model="plane", point_degree=m) == expected
    assert counted_terms(3, m) == expected


@pytest.mark.parametrize("g", [3, 4])
def test_two_models_of_all_curves_agree(g):
    trigonal, nodal = (
        [recon.full_rank_terms(g, model=model, point_degree=m) for m in (1, 2, 3, 5)]
        for model in ("trigonal", "nodal")
    )
    assert trigonal == nodal


@pytest.mark.parametrize(
    ("g", "options"),
    [
        (1, {}),
        (2, {}),
        (31, {}),
        (5, {"model": "plane"}),
        (4, {"model": "conic_cover"}),
        (4, {"model": "cubic"}),
        (4, {"point_degree": 0}),
        (4, {"point_degree": 31}),
    ],
)
def test_families_that_cannot_be_measured(g, options):
    with pytest.raises(recon.InputError):
        recon.full_rank_terms(g, **options)
