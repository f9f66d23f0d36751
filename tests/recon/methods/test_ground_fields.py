"""Curves over Q(i), Q(sqrt 5) and Q(2^(1/3)) that are not defined over Q."""

import json

import pytest
from oracles import Counter, is_the_sample, pari, same_curve

import recon

GROUNDS = ["t^2 + 1", "t^2 - t - 1", "t^3 - 2"]


def planned(sample, **options):
    return sample.expansions(
        recon.plan(sample.genus, point_degree=sample.point_degree, **options).terms
    )


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize(("model", "genus"), [("weierstrass", 2), ("conic_cover", 3), ("plane", 3)])
@pytest.mark.parametrize("ground", GROUNDS)
def test_round_trips(ground, model, genus, degree, file):
    sample = recon.sample(genus, model=model, point_degree=degree, ground_field=ground)
    expansions = recon.loads(planned(sample).to_json())
    result = recon.reconstruct(expansions)
    assert result.point_degree == degree
    assert "only over Q" in result.notes[0]
    assert is_the_sample(result, sample, ground)
    assert recon.verify(expansions, recon.load_result(file(result.to_json())))


@pytest.mark.parametrize("ground", GROUNDS)
def test_the_curves_are_not_defined_over_q(ground):
    """Two primes of the field over one rational prime see different numbers of points."""
    counter = Counter.of_sample(recon.sample(2, ground_field=ground))
    counts = [
        {counter.count(p, int(t.lift())) for t in pari.polrootsmod(pari(ground), p)} - {None}
        for p in (29, 31, 41, 43, 61, 109)
    ]
    assert any(len(seen) > 1 for seen in counts)


@pytest.mark.parametrize(
    ("genus", "degree", "ground"),
    [(2, 1, GROUNDS[2]), (2, 2, GROUNDS[1]), (3, 1, GROUNDS[0]), (2, 2, GROUNDS[0])],
)
def test_the_papers_method(genus, degree, ground):
    sample = recon.sample(genus, point_degree=degree, ground_field=ground, scramble=False)
    result = recon.reconstruct(planned(sample, method="paper"), "paper")
    assert is_the_sample(result, sample, ground)


@pytest.mark.parametrize(("model", "genus"), [("weierstrass", 4), ("trigonal", 4), ("trigonal", 5)])
def test_higher_genus(model, genus):
    sample = recon.sample(genus, model=model, point_degree=2, ground_field=GROUNDS[0])
    result = recon.reconstruct(planned(sample))
    assert (
        is_the_sample(result, sample, GROUNDS[0])
        if result.hyperelliptic
        else len(result.model.equations) == 3 * genus - 10
    )


@pytest.mark.parametrize("ground", GROUNDS)
def test_a_twist_by_a_nonsquare_fails(ground, command, file):
    expansions = planned(recon.sample(2, point_degree=2, ground_field=ground))
    stored = json.loads(recon.reconstruct(expansions).to_json())
    assert len(pari(f"nfroots({ground}, x^2 - t)")) == 0
    stored["model"]["f"] = f"t*({stored['model']['f']})"
    assert command("verify", file(expansions.to_json()), file(json.dumps(stored), "r.json"))[0] == 1


def test_a_point_on_the_conic_and_a_diagonal_conic():
    sample = recon.sample(curve="x^7 + t*x^2 + 1", ground_field=GROUNDS[0], scramble=False)
    expansions = planned(sample)
    result = recon.reconstruct(expansions, point=["1", "0", "0"])
    assert result.model.type == "weierstrass"
    assert is_the_sample(result, sample, GROUNDS[0])
    diagonal = recon.reconstruct(expansions, diagonal=True)
    assert {tuple(e[:3]) for e in diagonal.model.Q.monoms()} == {(2, 0, 0), (0, 2, 0), (0, 0, 2)}
    assert same_curve(Counter.of_result(diagonal), Counter.of_result(result), GROUNDS[0])


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize(("model", "genus"), [("weierstrass", 2), ("conic_cover", 3), ("plane", 3)])
def test_a_missing_ground_field_is_suggested(model, genus, degree, command, file):
    sample = recon.sample(genus, model=model, point_degree=degree, ground_field=GROUNDS[0])
    stored = json.loads(sample.expansions(20).to_json())
    ground = stored.pop("ground_field")
    path = file(json.dumps(stored))
    code, _, err = command("reconstruct", path)
    assert code == 1
    assert "ground_field" in err
    assert (
        command(
            "reconstruct",
            path,
            "--ground-field",
            ground["polynomial"],
            "--ground-generator",
            ground["generator"],
        )[0]
        == 0
    )
