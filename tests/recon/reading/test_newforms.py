"""Orbits, conjugates and bases over K give the curve of PARI's own basis over Q."""

import json
from functools import cache
from pathlib import Path

import pytest
from oracles import pari

import recon

FILES = Path(__file__).parents[2] / "fixtures" / "newforms"
X0_23 = "y^2 = x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7"
ORBITS = [("orbit_level23", 23), ("orbits_level43", 43), ("two_fields_level73", 73)]
CONJUGATES = [("conjugates_level23", 23), ("conjugates_level43", 43)]


@cache
def rational_basis(level, terms=30):
    columns = pari(f"mfcoefs(mfinit([{level}, 2], 1), {terms})")
    return [[int(c) for c in column] for column in columns]


def span(forms, terms):
    rows = ";".join(",".join(map(str, form[: terms + 1])) for form in forms)
    return pari(f"my(M = [{rows}]~, p = matindexrank(M)[1]); M / vecextract(M, p, [1..#M])")


def listed(expansions):
    return [[c for (c,) in form] for form in json.loads(expansions.to_json())["forms"]]


def combined(weights, level=23):
    """Combinations of the basis, with weights that are given by their coordinates."""
    terms = list(zip(*rational_basis(level), strict=True))
    return [
        [[sum(a * w for a, w in zip(term, ws, strict=True)) for ws in zip(*row, strict=True)] for term in terms]
        for row in weights
    ]  # fmt: skip


@pytest.mark.parametrize(("name", "level"), ORBITS + CONJUGATES)
def test_orbits_span_the_cusp_forms(name, level):
    read = recon.load(FILES / f"{name}.txt", orbits=True)
    assert read.field.degree == 1
    assert span(listed(read), read.terms) == span(rational_basis(level), read.terms)
    assert recon.reconstruct(read).genus == len(rational_basis(level))


@pytest.mark.parametrize(("name", "level"), ORBITS)
def test_a_failure_names_the_option(command, name, level):
    code, _, err = command("reconstruct", FILES / f"{name}.txt")
    assert code
    assert "try --orbits" in err
    assert "may be wrong" not in err
    assert f" {len(rational_basis(level))}" in err.split("Galois orbit")[1]


@pytest.mark.parametrize("name", [name for name, _ in CONJUGATES])
def test_conjugates_need_no_option_and_verify(name):
    given, rational = (recon.load(FILES / f"{name}.txt", orbits=flag) for flag in (None, True))
    result = recon.reconstruct(given)
    assert result.model == recon.reconstruct(rational).model
    assert "the result's forms are this basis over Q" in result.notes[0]
    assert recon.verify(given, result)
    assert recon.verify(rational, result)
    assert not recon.verify(given, recon.reconstruct(recon.example("pointless-conic")))


def test_any_basis_over_a_field_stored_or_lazy():
    forms = combined([[(1, 1, 0), (0, 0, 2)], [(0, 1, 0), (3, 0, 1)]])
    lazy = recon.Source(lambda n: [form[: n + 1] for form in forms], field="z^3 - 2")
    for given in (recon.from_forms(forms, field="z^3 - 2"), lazy):
        assert str(recon.reconstruct(given).model) == X0_23


def test_a_basis_of_a_twist_stays_one():
    given = recon.from_forms(combined([[(0, 1), (0, 0)], [(0, 0), (0, 1)]]), field="z^2 - 5")
    twist, untwisted = recon.reconstruct(given), recon.reconstruct(recon.example("X0-23"))
    assert twist.point_degree == 2
    assert "--orbits" not in str(twist)
    assert not recon.verify(given, untwisted)


def test_a_larger_field_and_a_repeated_orbit():
    form = combined([[(1, 0, 1, 0), (0, 0, 1, 0)]])[0]  # in Q(z^2)
    read = recon.from_forms([form, form], field="z^4 - 5", orbits=True)
    assert "of 1, z^2 in form 1. Nothing new comes from form 2" in read.notes[-1]
    assert str(recon.reconstruct(read).model) == X0_23
    with pytest.raises(recon.TooFewTerms, match="counting the forms"):
        recon.from_forms([form], field="z^4 - 5", orbits=True, terms=4)
    lazy = recon.Source(lambda n: [form[:n]], field="z^4 - 5", orbits=True)
    assert str(recon.reconstruct(lazy).model) == X0_23


def test_a_form_repeated_is_no_basis_over_its_field():
    form = combined([[(1, 0), (0, 1)]])[0]
    with pytest.raises(recon.NotACurve, match="form 2 repeats form 1"):
        recon.reconstruct(recon.from_forms([form, form], field="z^2 - 5"))


def test_a_field_for_each_form():
    text = "[q + a*q^2 + O(q^7), q^3 + b*q^4 + O(q^7), q^5 + O(q^7)]"
    assert recon.loads(text, orbits=True, field="x^2 - 2, x^2 - 3, Q").genus == 5
    for field, cause in [("x^2 - 2", "a field for each form"), ("Q, Q", "2 fields .* 3 forms")]:
        with pytest.raises(recon.InputError, match=cause):
            recon.loads(text, orbits=True, field=field)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"orbits": "yes"}, "true or false"),
        ({"forms": [[1, 2, 3, 4]]}, "only one form"),
        ({"ground_field": {"polynomial": "t^2 + 1"}}, "exclude a ground field"),
    ],
)
def test_what_orbits_exclude(change, cause):
    with pytest.raises(recon.InputError, match=cause):
        recon.loads(json.dumps({"orbits": True, "forms": [[1, 2], [0, 1]]} | change))


def test_the_key_reaches_a_batch(file, tmp_path):
    forms = combined([[(1, 0), (0, 1)]])
    entry = {"orbits": True, "field": ["z^2 - 5"], "differential": "dq/q", "forms": forms}
    assert recon.batch(file(json.dumps(entry)), tmp_path / "out.jsonl", jobs=1).verified == 1
    assert str(recon.load_result(tmp_path / "out.jsonl").model) == X0_23


def test_a_space_that_is_no_curves(command):
    code, _, err = command("reconstruct", FILES / "wrong_eigenspace_67.txt")
    assert code == 1
    assert "no curve's at all" in err
    assert "may be wrong" not in err
