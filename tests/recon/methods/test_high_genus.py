"""From genus 8 or so, quicker routes take over. They must give the same curves."""

import json

import pytest
from attrs import evolve
from oracles import is_the_sample, largest_coefficient

import recon
from lazyseries.rings.algorithms import elimination
from recon.algebra.polynomial_rings import Ring


@pytest.mark.parametrize(
    ("model", "genus", "degree", "kind"),
    [
        ("weierstrass", 8, 1, "generic"),
        ("weierstrass", 10, 1, "generic"),
        ("weierstrass", 11, 1, "weierstrass"),
        ("weierstrass", 10, 2, "conjugate"),
        ("weierstrass", 12, 3, "generic"),
        ("conic_cover", 9, 2, "generic"),
    ],
)
def test_hyperelliptic_curves(model, genus, degree, kind):
    sample = recon.sample(genus, model=model, point_degree=degree, point_kind=kind)
    expansions = sample.expansions(recon.plan(genus, point_degree=degree).terms)
    result = recon.reconstruct(expansions, simplify=False)
    assert result.hyperelliptic
    assert is_the_sample(result, sample)


def test_a_trigonal_curve_does_not_look_hyperelliptic_and_its_scroll_is_no_curve():
    expansions = recon.sample(10, model="trigonal", scramble=False).expansions(70)
    result = recon.reconstruct(expansions, simplify=False)
    quadrics = tuple(f for f in result.model.equations if f.total_degree() == 2)
    assert not result.hyperelliptic
    assert len(quadrics) == 28
    scroll = evolve(
        result, curve=evolve(result.curve, model=evolve(result.model, equations=quadrics))
    )
    assert "smooth curve" in recon.verify(expansions, scroll).reason


@pytest.mark.parametrize("name", ["X0(151)", "Xns+(23)"])
def test_quadrics_become_small_and_more_effort_does_no_harm(command, name):
    found, quick, thorough = (
        json.loads(command("modular", name, "--json", *flags)[1])["model"]["equations"]
        for flags in (["--no-simplify"], [], ["--thorough"])
    )
    assert len(found) == len(quick) == len(thorough)
    assert largest_coefficient(thorough) <= largest_coefficient(quick) < 100


def test_terms_of_a_polynomial_in_many_variables():
    ring = Ring(recon.example("X0-23").field, [f"x{k}" for k in range(1, 13)])
    x = ring.gens
    f = -(x[0] ** 2) * x[11] + x[9] * x[1] / 3 - 7
    assert {e: str(c) for e, c in ring.terms(f).items()} == {
        (2, *[0] * 10, 1): "-1",
        (0, 1, *[0] * 7, 1, 0, 0): "1/3",
        (0,) * 12: "-7",
    }


@pytest.mark.parametrize("simplify", [False, True])
def test_sparse_equations_print_and_are_stored_as_their_polynomials(file, simplify):
    result = recon.modular("X1(25)", simplify=simplify)
    assert "equations" not in vars(result.model)  # nobody has asked for them yet
    texts = json.loads(result.to_json())["model"]["equations"]
    assert texts == list(map(str, result.model.equations))
    assert len(texts) == 45
    assert recon.load_result(file(result.to_json())).model == result.model


def test_a_curve_of_high_genus_over_a_number_field():
    forms = recon.cusp_forms("X0(151)").expansions(50)
    rows = [[[c, "0"] for (c,) in form] for form in json.loads(forms.to_json())["forms"]]
    rows[0] = [[a, b] for (a, _), (b, _) in zip(rows[0], rows[1], strict=True)]  # f1 + i f2
    document = json.loads(forms.to_json()) | {"forms": rows, "field": "z^2 + 1"}
    document["ground_field"] = {"polynomial": "t^2 + 1", "generator": "z"}
    result = recon.reconstruct(recon.loads(json.dumps(document)), simplify=False)
    assert result.model.product_table
    assert len(result.model.equations) == 45
    assert any("t" in text for _, text in result.model.side_texts)


def test_a_scrambled_hyperelliptic_curve_keeps_its_numbers_short(monkeypatch):
    """A common factor of the coordinates, raised to powers, would lengthen them many times."""
    sample, heights = recon.sample(16), []
    expansions, lifted = sample.expansions(recon.plan(16).terms), elimination._lifted

    def measured(matrix):
        heights.append(max(c.height_bits() for c in matrix.entries()))
        return lifted(matrix)

    monkeypatch.setattr(elimination, "_lifted", measured)
    assert is_the_sample(recon.reconstruct(expansions, simplify=False), sample)
    assert max(heights) < 2000
