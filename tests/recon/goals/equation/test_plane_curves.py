"""Curves from equations. Each genus is classical, or follows from Riemann and Hurwitz."""

import json
import re
from contextlib import suppress
from random import Random

import pytest
from click.testing import CliRunner
from flint import fmpq_mpoly_ctx

import recon
from recon.batching.worker import answer
from recon.cli.entry import cli
from recon.results.result import read_result

curve = recon.Curve.from_equation
x, y = fmpq_mpoly_ctx.get(("x", "y")).gens()


@pytest.mark.parametrize(
    ("equation", "genus", "kind"),
    [
        ("x", 0, "line"),
        ("y = 3", 0, "line"),
        ("y = x^5", 0, "line"),
        ("y^24 = x^25", 0, "line"),
        ("y^2 = x^24 + x + 1", 11, "weierstrass"),
        ("x^2 + y^2 + z^2", 0, "conic"),
        ("y^2 + x^3 - x^2", 0, "line"),
        ("(x^2 + y^2 - 1)^3 + 27*x^2*y^2", 0, "line"),
        ("x^2 + y^2 = 1 + 2*x^2*y^2", 1, "elliptic"),
        ("y^2 = -x^4 - 1", 1, "weierstrass"),
        ("3*x^3 + 4*y^3 + 5*z^3", 1, "normal"),
        ("y^2 = (x^4 + 2)^2*(x^5 + 1)", 2, "weierstrass"),
        ("y^2 = (x^4 + 2)^3*(x + 1)", 2, "weierstrass"),
        ("(y^2 - x^4 - 2)^2 + x^2 + 1", 3, "conic_cover"),
        ("y^7 = x^2*(x - 1)", 3, "canonical"),
        ("y^3 = (x^4 - 2)^2*(x^2 + 1)", 5, "canonical"),
    ],
)
def test_genus_and_model(equation, genus, kind):
    X = curve(equation)
    result = read_result(json.loads(X.result("birational_map").to_json()))
    assert (result.genus, result.model.type) == (genus, kind)
    assert recon.verify(X.expansions(result.terms_checked), result).verified


def test_forms_of_a_nodal_hyperelliptic_curve():
    assert sorted(curve("y^2 = x^2*(x^5 + 1)").birational_map().forms, key=str) == [x, x**2]


@pytest.mark.parametrize("second", [y + x**2 + 3 * x * y, y**2 + x**2 + 3 * x])
def test_an_image_with_conjugate_nodes_has_the_same_conductor(second):
    a, b, u, v = fmpq_mpoly_ctx.get(("a", "b", "x", "y")).gens()
    image = second.compose(a, b) - v
    F = (b**2 + b - a**3 + a).resultant(image, "b").resultant(a * (a**2 + 1) - a - u + v, "a")
    assert curve(str(F)).result("birational_map").conductor == 37


@pytest.mark.parametrize(
    "text",
    [
        "y^2 == x^3 - x",
        "Y^2*Z - X^3 + X*Z^2;",
        "v^2 - u^3\n + u",
        "A<x,y> := AffineSpace(Rationals(), 2);\nf := y^2 - x^3 + x;\nC := Curve(A, f);",
        "sage: R.<x,y> = QQ[]\nsage: C = Curve(y**2 - x**3 + x)",
        "Affine Plane Curve over Rational Field defined by -x^3 + y^2 + x",
        "Curve over Rational Field defined by\n-x^3 + x*z^2 + y^2*z",
        "? f = y^2 - x^3 + x",
        '{"equation": "y^2 - x^3 + x"}',
    ],
)
def test_spellings(text):
    assert str(curve(text).model()) == "y^2 = x^3 - x"


@pytest.mark.parametrize(
    ("text", "field", "genus"),
    [
        ("y^2 = (x^2 - a)^2*(x^5 + a)", "a^2 + 1", 2),
        ("y^3 = x^2*(x - 1)*(x - Mod(t, t^2 - 2))^2*(x + 1)", None, 2),
        ("K<i> := QuadraticField(-1);\nf := x^2 + y^2 - 1 - i*x^2*y^2;", None, 1),
        ("y^2 = x^2*(x - z)", "z^2 + 3", 0),
    ],
)
def test_number_fields(text, field, genus):
    X = curve(text, field=field)
    result = read_result(json.loads(X.result("birational_map").to_json()))
    assert (result.genus, result.model.ring.field.degree) == (genus, 2)
    assert recon.verify(X.expansions(result.terms_checked), result).verified


@pytest.mark.parametrize(
    ("text", "field", "error", "words"),
    [
        ("x^2 - y^2", None, recon.NotACurve, "(x - y)"),
        ("(y - x^2)^2", None, recon.NotACurve, "(x^2 - y)^2"),
        ("x^2 - 2*y^2", None, recon.NotACurve, "2 conjugate factors"),
        ("x^2 + 1", None, recon.NotACurve, "a^2 + 1"),
        ("x^2 + y^2", "i^2 + 1", recon.NotACurve, "(x + t*y)"),
        ("x^3 - 2*y^3", "i^2 + 1", recon.NotACurve, "3 conjugate factors"),
        ("(x + i*y)^2", "i^2 + 1", recon.NotACurve, "repeated"),
        ("x^2*z - y*z^2", None, recon.InputError, "line at infinity"),
        ("x^31 + y", None, recon.InputError, "the limit is 30"),
        ("x^2 + y + z", None, recon.InputError, "homogeneous"),
        ("y^2 - x^3 - a", None, recon.InputError, "field"),
        ("x - x + 1", None, recon.InputError, "constant"),
        ("y - 1/x", None, recon.InputError, "negative"),
        ("R<x,y> := PolynomialRing(GF(7), 2); y^2 - x", None, recon.InputError, "finite"),
    ],
)
def test_refusals(text, field, error, words):
    with pytest.raises(error, match=re.escape(words)):
        curve(text, field=field)


def test_only_an_equation_has_a_birational_map():
    with pytest.raises(recon.InputError):
        recon.Curve(recon.example("quartic")).birational_map()


def test_a_stored_result_is_checked_against_its_equation(tmp_path):
    run, stored = CliRunner().invoke, tmp_path / "result.json"
    (equation := tmp_path / "curve.txt").write_text("-x^7 + 2*x^3*y + y^3\n")
    stored.write_text(run(cli, ["curve", "-x^7 + 2*x^3*y + y^3", "--json"]).stdout)
    assert run(cli, ["verify", str(equation), str(stored)]).exit_code == 0
    assert "another equation" in run(cli, ["verify", "y^3 + 2*x^3*y + x^7", str(stored)]).stdout


def test_a_line_of_a_batch():
    line = json.dumps({"name": "Klein", "equation": "y^7 - x^2*(x - 1)"})
    found = answer(line, {"acts_on": "columns", "on_model": {}})
    assert (found["label"], set(found["birational_map"])) == ("Klein", {"x1", "x2", "x3"})


def test_an_equation_in_a_batch_is_text():
    found = answer('{"equation": 5}', {"acts_on": "columns", "on_model": {}})
    assert '"equation" as text' in found["error"]


def test_an_unknown_name_is_not_offered_as_a_parameter():
    with pytest.raises(recon.InputError) as caught:
        curve("y^2 = x^3 + t")
    assert "parameters" not in str(caught.value)


def mutated(random):
    text = list(random.choice(["y^2 - x^3 + x^2", "x^2*y^2 + x^2 = y^3", "x^3*z + y^4 - x^2*y*z"]))
    for _ in range(random.randint(1, 2)):
        k = random.randrange(len(text))
        text[k : k + random.randint(0, 1)] = random.choice(["", *"xyz01234+-*/^()=;,.[<"])
    return "".join(text)


def test_mutated_equations_are_answered_or_refused():
    random, answered = Random(1), []
    for text in (mutated(random) for _ in range(60)):
        with suppress(recon.InputError, recon.NotACurve):
            if (X := curve(text)).genus < 4:
                answered.append(X.result("birational_map").verified)
    assert set(answered) == {True}


def test_a_sample_of_a_singular_curve():
    klein = recon.sample(curve="y^7 - x^2*(x - 1)", point_degree=7)
    assert recon.reconstruct(klein.expansions(10)).model.genus == 3


def test_the_search_for_factors_has_a_budget():
    with pytest.raises(recon.InputError, match="very likely factors"):
        recon.Curve.from_equation("y^14 - 2*x^26*(x + 1)^2")  # it splits over Q(sqrt(2))
