import json
from contextlib import nullcontext
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from attrs import evolve
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import pari, plane_forms

import recon
from lazyseries import QQ
from lazyseries.rings.algorithms.residues import primes_of_degree_one
from recon.algebra.polynomial_rings import monomials, plane
from recon.verification import check_obstruction

CURVES = {
    "weierstrass": {"genus": 2, "point_degree": 3},
    "weierstrass point": {"genus": 3, "point_kind": "weierstrass"},
    "conic": {"genus": 3, "model": "conic_cover", "point_degree": 2},
    "quartic": {"genus": 3, "model": "plane", "point_degree": 2},
    "trigonal": {"genus": 5, "model": "trigonal", "point_degree": 2},
    "sextic": {"genus": 10, "model": "plane", "scramble": False},
}


@cache
def solved(name):
    sample = recon.sample(**CURVES[name])
    expansions = sample.expansions(
        recon.plan(sample.genus, point_degree=sample.point_degree).terms + 10
    )
    return expansions.to_json(), recon.reconstruct(expansions).to_json()


@pytest.fixture
def verdict(command, file):
    def run(name, change=lambda result: None, change_input=lambda expansions: None):
        expansions, result = map(json.loads, solved(name))
        change(result)
        change_input(expansions)
        code, out, _ = command(
            "verify",
            file(json.dumps(expansions)),
            file(json.dumps(result), "result.json"),
            "--json",
        )
        assert code in (0, 1)
        assert json.loads(out)["verified"] is (code == 0)
        return json.loads(out)["reason"]

    return run


def rewrite(key, template):
    def change(result):
        result["model"].pop("long_form", None)
        holder, index = (result["model"][key], -1) if key == "equations" else (result["model"], key)
        holder[index] = template.format(holder[index])

    return change


@pytest.mark.parametrize("name", CURVES)
def test_a_stored_result_verifies(verdict, name):
    assert verdict(name) is None


@pytest.mark.parametrize(
    ("name", "key"), [("weierstrass", "f"), ("weierstrass point", "f"), ("conic", "H")]
)
@pytest.mark.parametrize("twist", [-1, 2, 4])
def test_a_twist_is_rejected(verdict, name, key, twist):
    assert "y^2" in verdict(name, rewrite(key, f"{twist}*({{}})"))


@pytest.mark.parametrize(
    ("name", "key", "term"),
    [
        ("weierstrass", "f", "x^3"),
        ("weierstrass point", "f", "x^8"),
        ("conic", "H", "a*b*c^2"),
        ("conic", "Q", "a*b"),
        ("quartic", "equations", "x1^4"),
        ("trigonal", "equations", "x1*x2*x3"),
        ("sextic", "equations", "x1*x9"),
    ],
)
def test_a_changed_coefficient_is_rejected(verdict, name, key, term):
    assert verdict(name, rewrite(key, "{} + " + term))


@pytest.mark.parametrize("name", ["quartic", "trigonal", "sextic"])
@pytest.mark.parametrize("index", [0, -1])
def test_a_dropped_equation_is_rejected(verdict, name, index):
    assert verdict(name, lambda result: result["model"]["equations"].pop(index))


def test_a_repeated_equation_does_not_replace_a_dropped_one(verdict):
    def change(result):
        result["model"]["equations"][0] = result["model"]["equations"][1]

    assert "smooth curve" in verdict("sextic", change)


@pytest.mark.parametrize("name", CURVES)
def test_wrong_forms_a_wrong_point_and_a_wrong_genus_are_rejected(verdict, name):
    def move(result):
        result["point"]["coordinates"][1] += " + 1"

    assert verdict(name, lambda result: result["forms"].reverse())
    assert "point" in verdict(name, move)
    assert "degree" in verdict(name, lambda result: result["point"].update(degree=7))
    assert "genus" in verdict(name, lambda result: result.update(genus=7))


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("term", [2, -2])
def test_a_corrupted_term_is_caught_early_or_late(verdict, name, term):
    def corrupt(expansions):
        entry = expansions["forms"][1][term]
        entry[-1] = str(Fraction(entry[-1]) + 1)

    assert "order q^" in verdict(name, change_input=corrupt)


@pytest.mark.parametrize("name", ["quartic", "trigonal"])
def test_forms_times_a_series_satisfy_the_equations_but_are_rejected(verdict, name):
    def multiply(expansions):
        for form in expansions["forms"]:
            for k in range(len(form) - 1, 2, -1):  # times 1 + q^3
                form[k] = [
                    str(Fraction(a) + Fraction(b))
                    for a, b in zip(form[k], form[k - 3], strict=True)
                ]

    assert "1-forms" in verdict(name, change_input=multiply)


@pytest.mark.parametrize(
    "forms",
    [
        pari("[1, q] / sqrt((q - 1)^2 * (q^4 + q + 1) + O(q^40))"),
        pari("[1, q, q^2] / sqrt((q - 1)^2 * (q^6 + q + 1) + O(q^40))"),
        plane_forms(
            "subst(y^2 - x^2 + x^3 + y^4 - 2*x^4 + x*y^2 + 2*x*y*x^2, x, x + 1) + 2*(x+1)^2", 40
        ),
    ],
)
def test_the_forms_of_a_nodal_curve_give_no_result(forms):
    with pytest.raises(recon.NotACurve, match="repeated root|smooth"):
        recon.reconstruct(recon.from_forms(forms))


@pytest.mark.parametrize(
    ("F", "numerators"),
    [
        ("x^3*y^3 + 2*x^3*y + x*y^3 - 2*y^3 + x^2*y^2 - x^3", "1, q, Y, q*Y"),
        ("x^5 - 2*x^3 + x^4*y + 3*x^3*y^2 + x^2*y^3 + 2*x*y^3 - y^3 + x^3*y", "1, q, q^2, Y, q*Y"),
    ],
)
@pytest.mark.parametrize("tangents", ["x^2 - y^2 + x*y", "(x + y)^2", "x^2 + y + y^2"])
def test_a_canonical_model_must_be_smooth(F, numerators, tangents):
    """Each curve has a node, a cusp or a smooth point at (0, 0), and is expanded at (1, 0)."""
    forms = recon.from_forms(plane_forms(f"subst({F} + {tangents}, x, x + 1)", 40, numerators))
    if tangents == "x^2 + y + y^2":
        assert recon.reconstruct(forms).genus == forms.genus
    else:
        with pytest.raises(recon.NotACurve, match="do not define a smooth curve"):
            recon.reconstruct(forms)


def test_too_few_terms_prove_nothing(command, file):
    expansions, result = solved("weierstrass point")
    assert command("verify", file(expansions), file(result, "r.json"), "--terms", 16)[0] == 3


def test_a_results_own_count_of_terms_is_not_trusted(command, file):
    for name, terms in (("weierstrass point", 16), ("quartic", 5), ("trigonal", 7)):
        expansions, result = solved(name)
        forged = file(json.dumps(json.loads(result) | {"terms_used": 3}), "r.json")
        assert command("verify", file(expansions), forged, "--terms", terms)[0] == 3
        assert (
            command(
                "verify", file(expansions), forged, "--terms", json.loads(result)["terms_used"]
            )[0]
            == 0
        )


@pytest.mark.parametrize("name", ["quartic", "trigonal"])
def test_forms_times_an_irrational_constant_are_rejected(verdict, name):
    def multiply(expansions):
        times_z = f"c -> Vecrev(lift(z * Mod(Polrev(c, z), {expansions['field']})), 2)"
        for form in expansions["forms"]:
            form[:] = [list(map(str, pari(times_z)([pari(c) for c in term]))) for term in form]

    assert "outside the ground field" in verdict(name, change_input=multiply)


@pytest.mark.parametrize("name", ["conic", "trigonal"])
def test_forms_that_vanish_modulo_the_first_prime(name):
    stored = json.loads(solved(name)[0])
    prime = next(primes_of_degree_one(recon.loads(solved(name)[0]).field)).p
    forms = [[[Fraction(c) * prime for c in term] for term in form] for form in stored["forms"]]
    assert recon.reconstruct(
        recon.from_forms(forms, field=stored["field"]), simplify=False
    ).verified


@pytest.mark.parametrize(
    ("Q", "places"),
    [
        ("a^2 + b^2 + c^2", {"real", "2"}),
        ("a^2 + b^2 - 3*c^2", {"2", "3"}),
        ("a^2 - 2*b^2 - 5*c^2", {"2", "5"}),
        ("a^2 + b^2 - 13*c^2", set()),
    ],
)
def test_only_a_true_obstruction_verifies(Q, places):
    curve = Q, "a^4 + a*b^3 + 2*b*c^3"
    expansions = recon.sample(curve=curve, point_degree=4, point_kind="conjugate").expansions(9)
    result = recon.reconstruct(expansions, conic=True)
    for place in ("real", "2", "3", "5", "13", "6", "1", "0", "-3", "x"):
        stated = evolve(result, conic_obstruction=place)
        assert recon.verify(expansions, stated).verified == (place in places)


@given(st.lists(st.integers(-30, 30), min_size=6, max_size=6), st.sampled_from([0, 2, 3, 5, 7]))
def test_obstructions_against_paris_hilbert_symbol(entries, p):
    ring = plane(QQ)
    Q = ring.make(zip(monomials(3, 2), entries, strict=True))
    gram = pari("v -> [2*v[1], v[2], v[3]; v[2], 2*v[4], v[5]; v[3], v[5], 2*v[6]]")(entries)
    assume(gram.matdet() != 0)
    solved_globally = gram.qfsolve().type() != "t_INT"
    d = gram.qfgaussred()
    soluble = solved_globally or pari.hilbert(-d[0, 0] * d[2, 2], -d[1, 1] * d[2, 2], p) == 1
    with pytest.raises(recon.NotVerified) if soluble else nullcontext():
        check_obstruction(recon.ConicCover(ring, Q, Q * Q), str(p or "real"))


def test_an_obstruction_without_a_conic_is_rejected(verdict):
    assert "no conic" in verdict("quartic", lambda result: result.update(conic_obstruction="real"))


def test_a_result_with_only_the_required_keys(verdict):
    def strip(result):
        for key in set(result) - {"format", "genus", "hyperelliptic", "model", "forms"}:
            del result[key]

    assert verdict("conic", strip) is None


@pytest.mark.parametrize(
    "text",
    [
        "[]",
        "{}",
        '{"format": "recon-result/2"}',
        '{"model": {"type": "weierstrass", "f": "import os"}, "forms": ["1", "x"]}',
    ],
)
def test_an_unreadable_result(command, file, text):
    assert command("verify", file(solved("conic")[0]), file(text, "r.json"))[0] == 2


def test_verification_shares_no_step_with_the_methods():
    for path in (Path(recon.__file__).parent / "verification").glob("*.py"):
        imports = [
            line for line in path.read_text().splitlines() if line.startswith(("from", "import"))
        ]
        assert not [line for line in imports if "methods" in line or "..reduction" in line]
