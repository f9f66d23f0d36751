"""j, cusps and rational points, against the literature."""

import json
import re
from functools import cache

import pytest
from flint import fmpq
from oracles import pari

import recon
from lazyseries import Field


@cache
def solved(name, **options):
    return recon.modular(name, points=True, **options)


def j_values(result):
    return sorted(P.j for P in result.points if P.j is not None)


@pytest.mark.parametrize("options", [{}, {"simplify": False}, {"method": "paper"}, {"proof": True}])
def test_the_two_isogenies_of_degree_37(options):
    """Mazur and Swinnerton-Dyer."""
    result = solved("X0(37)", **options)
    assert j_values(result) == [-7 * 137**3 * 2083**3, -7 * 11**3]
    assert [P.cm for P in result.points] == [None] * 4
    assert result.check == ("proof" if "proof" in options else "modular")


def test_the_seven_points_of_the_cursed_curve():
    """Balakrishnan, Dogra, Müller, Tuitman and Vonk."""
    result = solved("Xns+(13)")
    assert sorted(P.cm for P in result.points) == [-163, -67, -28, -19, -11, -8, -7]
    assert all(P.j == pari(f"-polcoef(polclass({P.cm}), 0)").__int__() for P in result.points)
    assert [(c.degree, c.width) for c in result.cusps] == [(6, 13)]
    assert pari(f"nfisisom({result.cusps[0].field.polynomial_text()}, polsubcyclo(13, 6, z))") != 0
    assert "not proved" in str(result)


def test_the_cusps_of_x1_13():
    """Mazur and Tate: its rational points are six cusps."""
    result = solved("X1(13)")
    assert [(c.degree, c.width) for c in result.cusps] == [(1, 13)] * 6 + [(6, 1)]
    assert [P.j for P in result.points] == [None] * 6


@pytest.mark.parametrize(("N", "j"), [(43, -884736000), (67, -147197952000)])
def test_the_cm_isogenies_of_prime_degree(N, j):
    """Mazur. A search to height 1 need not find them, so the fibres of j must."""
    result = solved(f"X0({N})", height=1)
    assert [(P.j, P.cm) for P in result.points if P.j] == [(j, -N)]
    assert len(result.points) == 3


def test_cm_points_lie_past_the_search():
    assert j_values(solved("Xns+(13)", height=1)) == j_values(solved("Xns+(13)"))
    low, high = ([P for P in solved("Xns+(16)", **h).points if P.cm] for h in ({"height": 1}, {}))
    assert low == high
    assert len(low) == 8


def test_the_search_finds_barans_points_of_level_16():
    """Xns+(16) has eight points with CM, and two without."""
    found = [P.j for P in solved("Xns+(16)").points if P.cm is None]
    first = -(2**18) * 3 * 5**3 * 13**3 * 41**3 * 107**3
    second = -(2**21) * 3**3 * 5**3 * 7 * 13**3 * 23**3 * 41**3 * 179**3 * 409**3
    assert sorted(found) == sorted([fmpq(first, 17**16), fmpq(second, 79**16)])


@pytest.mark.parametrize("options", [{}, {"conic": True}, {"diagonal": True}, {"simplify": False}])
def test_points_follow_every_change_of_coordinates(options):
    """X0(30) has no rational points but its eight cusps."""
    result = solved("X0(30)", **options)
    assert result.model.type == ("conic_cover" if options else "weierstrass")
    assert [P.j for P in result.points] == [None] * 8
    assert sorted(c.width for c in result.cusps) == [1, 2, 3, 5, 6, 10, 15, 30]


@pytest.mark.parametrize("N", [23, 43])
def test_j_at_points_over_number_fields_has_an_isogeny(N):
    """Two points that the Fricke involution swaps lie on the modular polynomial."""
    result = solved(f"X0({N})")
    if N == 23:
        f = result.model.f(fmpq(17))
        K = Field([-f, 0, 1])
        first, second = (result.evaluate("j", (17, sign * K.generator)) for sign in (1, -1))
        assert first == result.evaluate("j", ("17", "z"), field=K.polynomial_text()) != second
        a, b = (f"Mod({value}, {K.polynomial_text()})" for value in (first, second))
        assert pari(f"substvec(polmodular({N}), [x, y], [{a}, {b}])") == 0
    for cusp in result.cusps:
        assert result.evaluate("j", cusp.coordinates) is None


@pytest.mark.parametrize(
    ("name", "factor"), [("Xns+(13)", "x1^2*x2*x3"), ("Xns+(16)", "(x^3 - x)^2*y")]
)
def test_a_value_where_numerator_and_denominator_vanish(name, factor, file):
    stored = json.loads(solved(name).to_json())
    for key, text in list(stored["maps"]["j"].items())[:2]:  # the factor goes into each summand
        stored["maps"]["j"][key] = f"{factor}*" + re.sub(
            r" ([+-]) (?=[^()]*(\(|$))", rf" \1 {factor}*", text
        )
    result = recon.load_result(file(json.dumps(stored)))
    for P in (P for P in result.points if P.cm):
        assert result.evaluate("j", P.coordinates) == int(pari(f"-polcoef(polclass({P.cm}), 0)"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(("j", (1, 1, 1)), "not on the model"), (("j", (1, 1)), "3 coordinates"), (("k", (1, 0, 0)), "no map"), (("j", "1,0,0"), "list of")],
)  # fmt: skip
def test_bad_points(arguments, cause):
    with pytest.raises(recon.InputError, match=cause):
        solved("Xns+(13)").evaluate(*arguments)


@pytest.mark.parametrize("name", ["X0(23)", "X0(34)", "X1(16)"])
def test_gp_gets_the_same_j_along_the_curve(name, command, tmp_path):
    path = tmp_path / "curve.gp"
    path.write_text(command("modular", name, "--points", "--format", "gp", "--q-expansions", 80)[1])
    series = "x1_q, x2_q, x3_q" if name == "X0(34)" else "x_q, y_q"
    try:
        pari(f'read("{path.as_posix()}")')
        j = pari(f"my(v = j({series})); v[1] / v[2]")
        width = -int(j.valuation(pari("q")))
        assert j.serprec(pari("q")) > 0
        assert j == pari(f"subst(ellj(q + O(q^99)), q, q^{width})")
        assert len(pari("points")) == len(pari("j_values")) == len(solved(name).points)
    finally:
        pari("X = 'X; z = 'z; j = 'j")


def test_verify_checks_all_that_lies_on_the_model(command, file, tmp_path):
    saved = tmp_path / "forms.json"
    text = command("modular", "X0(37)", "--points", "--json", "--save-expansions", saved)[1]

    def reason(change):
        stored = json.loads(text)
        change(stored)
        code, out, _ = command("verify", saved, file(json.dumps(stored)), "--json")
        assert (code == 0) == json.loads(out)["verified"]
        return json.loads(out)["reason"]

    def scale(stored):
        stored["maps"]["j"]["numerator"] = "2*" + stored["maps"]["j"]["numerator"]

    assert reason(lambda r: None) is None
    assert json.loads(recon.load_result(file(text)).to_json()) == json.loads(text) | {
        "verified": False
    }
    assert "map 'j' fails" in reason(scale)
    assert "not on the model" in reason(
        lambda r: r["points"][0].update(coordinates=["0", "1", "1"])
    )
    assert "another j" in reason(lambda r: r["points"][0].update(j="5"))
    assert "CM" in reason(lambda r: r["points"][1].update(cm=-7))
    assert "pole of order" in reason(lambda r: r["cusps"][0].update(width=2))
    assert "make up" in reason(lambda r: r["cusps"].pop())
    assert "make up" in reason(lambda r: r["cusps"].clear())
    assert "denominator" in reason(lambda r: r["maps"]["j"].update(numerator="0", denominator="0"))
    assert "twice" in reason(lambda r: r["cusps"].append(r["cusps"][0]))
    assert "no such function" in reason(lambda r: r["maps"].update(k=r["maps"]["j"]))


def test_the_plan_gives_the_terms_of_the_j_map(command):
    planned = recon.plan(group="Xns+(13)", j_map=True, kind="nonhyperelliptic")
    (E6,) = (step.terms for step in planned.steps if "E6" in step.name)
    assert solved("Xns+(13)").terms_used == E6
    assert planned.binding.name == "Compare j with its series"
    assert command("modular", "Xns+(13)", "--j-map", "--terms", E6 - 1)[0] == 3
    assert command("plan", "--genus", 3, "--j-map")[0] == 2


def test_a_batch_finds_points_for_its_groups(file, tmp_path):
    group = {"level": 37, "generators": [[1, 1, 0, 1], [2, 0, 0, 1], [1, 0, 0, 2]]}
    inputs = [file(json.dumps(group)), file(recon.example("X0-23").to_json(), "forms.json")]
    out = tmp_path / "out.jsonl"
    recon.batch(inputs, out, jobs=1)
    summary = recon.batch(inputs, out, jobs=1, points=True)
    assert (summary.verified, summary.resumed, summary.changed) == (2, 1, 1)
    assert "-9317" in [P["j"] for P in json.loads(out.read_text().splitlines()[-1])["points"]]


def test_the_planned_terms_give_j_at_a_wide_cusp():
    steps = recon.plan(group="X0(37)", j_map=True).steps
    result = recon.modular(
        "X0(37)", points=True, terms=max(s.terms for s in steps if "F/G" in s.name)
    )
    assert -9317 in [result.evaluate("j", P) for P in result.points]
    assert any("too few to compare" in note for note in result.notes)


def test_a_denominator_that_is_zero_only_on_the_curve_is_refused(command, file, tmp_path):
    saved = tmp_path / "forms.json"
    text = command("modular", "Xns+(13)", "--j-map", "--json", "--save-expansions", saved)[1]
    stored = json.loads(text)
    (quartic,) = stored["model"]["equations"]
    stored["maps"]["j"].update(numerator=f"2*({quartic})", denominator=quartic)
    code, out, _ = command("verify", saved, file(json.dumps(stored)), "--json")
    assert code == 1
    assert "denominator of a map vanishes" in json.loads(out)["reason"]
