"""Local obstructions, and lists of rational points that are proved complete."""

import json
from functools import cache
from itertools import product
from math import gcd
from operator import add

import pytest
import reductions

import recon
from recon.goals.points.local.from_group import group_obstructions

# 8.96.3.1 and 8.96.3.2 of Rouse, Sutherland and Zureick-Brown, with their published obstructions.
REAL = recon.Group(8, [[7, 0, 0, 7], [5, 4, 4, 1], [3, 2, 2, 1]])
GOOD = recon.Group(8, [[3, 4, 4, 7], [3, 0, 0, 3], [0, 1, 5, 0]])


@cache
def points_of(curve, **options):
    return recon.modular(curve, points=True, **options)


def values_of_j(result):
    return sorted(P.j for P in result.points if P.j is not None)


@pytest.fixture
def verify(command, file):
    def run(curve, **changes):
        result = points_of(curve)
        forms = recon.cusp_forms(curve).expansions(result.terms_supplied)
        stored = json.dumps(json.loads(result.to_json()) | changes)
        return command("verify", file(forms.to_json(), "forms.json"), file(stored))[:2]

    return run


@pytest.mark.parametrize(("group", "places"), [(REAL, ["real", 5, 29]), (GOOD, [5, 29])])
def test_the_reals_and_good_primes(group, places, verify):
    result = points_of(group)
    assert group_obstructions(group) == places == [v for v in result.obstructions if v != 2]
    assert result.points == ()
    assert result.points_complete
    assert "not proved" not in str(result)
    assert "complete: it has no point over" in str(result)
    assert result.local_obstructions() == (result.obstructions, ())  # the model agrees
    assert "list of points is complete" in verify(group)[1]
    assert verify(group, obstructions=[*places, 17])[0] == 1


def test_a_quartic_with_no_point_has_no_map_of_degree_3(verify):
    assert points_of(GOOD).gonality.over_ground_field is False
    assert recon.modular(GOOD).gonality.over_ground_field is None
    assert verify(GOOD, certificate=None, points_complete=False)[0] == 1


def test_a_curve_with_an_obstruction_only_at_a_bad_prime():
    group = recon.Group(10, [[3, 1, 6, 1], [5, 8, 2, 5]])  # 10.60.3.e.1 of the LMFDB
    result = points_of(group)
    assert group_obstructions(group) == []
    assert result.obstructions == (5,)
    assert result.points_complete
    assert result.undecided_places == ()
    # By brute force, no primitive solution modulo 5 lifts to one modulo 5^4.
    lifts = [(0, 0, 0)]
    for k in range(4):
        (F,) = reductions.equations(result.model, 5 ** (k + 1))
        steps = list(product(range(0, 5 ** (k + 1), 5**k), repeat=3))
        nearby = (tuple(map(add, P, step)) for P in lifts for step in steps)
        lifts = [P for P in nearby if gcd(*P, 5) == 1 and not F(P)]
    assert lifts == []


def test_an_elliptic_curve_of_rank_0(verify):
    result = points_of("X0(11)", height=1)
    assert result.points_complete
    assert len(result.points) == 5
    assert result.obstructions == ()
    assert values_of_j(result) == [-11 * 131**3, -(2**15), -(11**2)]
    assert verify("X0(11)")[0] == 0
    as_found = points_of("X0(11)", height=1, simplify=False)
    assert as_found.points_complete
    assert values_of_j(as_found) == values_of_j(result)


@pytest.mark.parametrize(
    ("name", "cusps", "values"),
    [
        ("X0(22)", 4, []),  # through X0(11)
        ("X0(43)", 2, None),  # its only elliptic quotient has rank 1
        ("X0(26)", 4, []),  # through a quotient by an involution
        ("X0(54)", 4, []),  # a canonical model
        ("X0(21) x X0(2)", 8, []),
        ("X0(30)/w5", 4, []),
    ],
)
def test_mazur_and_kenku(name, cusps, values):
    result = points_of(name, height=1)
    assert result.points_complete == (values is not None)
    assert sum(cusp.degree == 1 for cusp in result.cusps) == cusps
    assert values is None or values_of_j(result) == values


def test_points_that_are_no_cusps_are_found_whatever_the_height():
    result = points_of("X0(14)", height=1)
    assert result.points_complete
    assert values_of_j(result) == [-3375, 16581375]
    # 16.24.2.5 of Rouse, Sutherland and Zureick-Brown, with its published j.
    group = recon.Group(16, [[15, 2, 9, 5], [15, 8, 0, 3], [5, 0, 8, 13], [9, 6, 13, 9]])
    result = points_of(group, height=1)
    assert result.certificate.morphism
    assert set(values_of_j(result)) == {8000}


def test_the_cursed_curve_is_not_called_complete():
    result = points_of("Xns+(13)")
    assert not result.points_complete
    assert len(result.points) == 7
    assert result.obstructions == ()
    assert "not proved complete" in result.notes[-1]
    assert json.loads(result.to_json())["points_complete"] is False


def test_false_certificates_are_refused(verify):
    stored = json.loads(points_of("X0(22)").to_json())
    certificate = stored["certificate"]
    assert "list of points is complete" in verify("X0(22)")[1]
    for changes, cause in [
        ({"certificate": certificate | {"ainvs": ["0", "0", "1", "-1", "0"]}}, "L(E, 1)"),
        ({"certificate": certificate | {"ainvs": ["0", "-1", "1", "0", "0"]}}, "send its source"),
        ({"certificate": certificate | {"degree": 2}}, "degree 2"),
        ({"certificate": {"argument": "rank 0"}}, "L(E, 1)"),
        ({"certificate": {"argument": "local", "place": 3}}, "not among"),
        ({"certificate": None}, "just if"),
        ({"points": stored["points"][1:], "cusps": None}, "not complete"),
    ]:
        code, output = verify("X0(22)", **changes)
        assert code == 1
        assert cause in output


def test_an_undecided_place_is_named():
    result = points_of("Xns(13)")
    assert result.obstructions == ("real",)
    assert result.undecided_places == (13,)
    assert "Undecided whether it has a point over: Q_13" in str(result)


def test_the_answer_does_not_depend_on_earlier_curves(tmp_path):
    names = ["X0(33)", "X0(22)"]
    (inputs := tmp_path / "in.jsonl").write_text("\n".join(json.dumps({"name": n}) for n in names))
    recon.batch(inputs, out := tmp_path / "out.jsonl", jobs=1, points=True)
    lines = {line["label"]: line for line in map(json.loads, out.read_text().splitlines())}
    assert (
        lines["X0(22)"]["certificate"] == json.loads(points_of("X0(22)").to_json())["certificate"]
    )
