"""What a listed point says of itself."""

import pickle

import pytest

import recon


@pytest.fixture(scope="module")
def quotient():
    return recon.modular("X0+(73)", points=True)


def test_a_cusp_of_a_quotient_is_told_from_an_exceptional_point(quotient):
    # Galbraith, "Rational points on X0+(p)": a cusp, eight CM points and an exceptional point.
    assert sorted(P.is_cusp for P in quotient.points if not P.cm) == [False, True]
    assert [P.coordinates for P in quotient.points if P.is_cusp] == [quotient.cusps[0].coordinates]


def test_a_stored_result_knows_its_cusps(quotient, file):
    stored = recon.load_result(file(quotient.to_json()))
    for copy in (stored, pickle.loads(pickle.dumps(quotient))):
        assert [P.is_cusp for P in copy.points] == [P.is_cusp for P in quotient.points]


def test_points_print_what_they_are_and_unpack_in_three():
    points = recon.modular("X0(11)", points=True).points
    assert {"(0 : 1 : 0): a cusp", "(5 : 5 : 1): j = -32768, CM by -11"} <= set(map(str, points))
    assert "None" not in repr([P for P in points if P.is_cusp])
    assert [j is None for _, j, _ in points] == [P.is_cusp for P in points]


def test_sections_are_the_forms_of_low_genus(quotient):
    assert len(recon.modular("X0(5)").sections) == 2
    assert quotient.sections is None
