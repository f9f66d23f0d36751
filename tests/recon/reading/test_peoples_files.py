"""Files that people have: each gives its curve, or a message that names the cause."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import recon
from lazyseries import Field, polynomial

FILES = Path(__file__).parents[2] / "fixtures" / "faults"
X0_23 = "y^2 = x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7"
F = "q - q^3 - q^4 - 2*q^6 + 2*q^7 + O(q^8)"
G = "q^2 - 2*q^3 - q^4 + 2*q^5 + q^6 + 2*q^7 + O(q^8)"
ROWS = [  # the basis of cusp forms of level 23 that Sage gives
    [0, 1, 0, -1, -1, 0, -2, 2, -1, 2, 2, -4, 3, 3, 2, -4, 0, 2, 0, -2],
    [0, 0, 1, -2, -1, 2, 1, 2, -2, 0, -2, -2, 1, 0, 0, 2, 3, -2, 2, 0],
]
A = Field([-1, -1, 1]).generator
NEWFORM = [f - A * g for f, g in zip(*ROWS, strict=True)]


@pytest.mark.parametrize("name", ["field_by_coefficients.m", "later_expression.m"])
def test_scripts_that_hold_x0_23(name):
    assert str(recon.reconstruct(recon.load(FILES / name)).model) == X0_23


@pytest.mark.parametrize(
    ("arguments", "code", "cause", "not_the_cause"),
    [
        ("finite_field_masks_cause.m", 2, "several lists of series, 'B', 'B2'", "GF"),
        ("repeated_form.txt", 1, "form 2 repeats form 1", "--orbits"),
        ("repeated_form.txt --terms 5", 1, "form 2 repeats form 1", "too few"),
        ("repeated_form_orbits_hint.json", 1, "form 2 repeats form 1", "--orbits"),
        ("newform_of_no_curve.txt --orbits", 1, "orbits span the 1-forms of no curve", "slip"),
        ("group_as_magma.m", 2, "looks like a group", "outside the lists"),
        ("cp1252_label.jsonl", 2, "looks like a group", "JSON"),
    ],
)
def test_the_true_cause_is_named(command, arguments, code, cause, not_the_cause):
    name, *options = arguments.split()
    found, _, err = command("reconstruct", FILES / name, *options)
    assert found == code
    assert cause in err
    assert not_the_cause not in err


def test_a_slip_in_a_newform_is_not_blamed_on_its_orbit():
    assert str(recon.reconstruct(recon.from_forms([NEWFORM], orbits=True)).model) == X0_23
    for n in (3, 12, 17):
        slipped = [c + (k == n) for k, c in enumerate(NEWFORM)]
        with pytest.raises(recon.NotACurve, match="slip|may be wrong"):
            recon.reconstruct(recon.from_forms([slipped], orbits=True))


def test_a_repeated_newform_is_named_before_orbits_are():
    with pytest.raises(recon.NotACurve, match="form 2 repeats form 1.*genus 2: try orbits=True"):
        recon.reconstruct(recon.from_forms([NEWFORM, NEWFORM]))


def test_orbits_come_last_for_forms_that_do_not_begin_as_newforms_do():
    forms = [[3 * c for c in NEWFORM], [A * c for c in NEWFORM]]
    with pytest.raises(recon.NotACurve, match="no form missing.*only then try orbits=True"):
        recon.reconstruct(recon.from_forms(forms))


@pytest.mark.parametrize(
    "field",
    [
        "F := RationalField();\nm<x> := Polynomial(F, [ RationalField() | -2, 0, 1 \n]);\nK<s> := ext<F|m>;",
        "m<x> := Polynomial([-2, 0, 1]);\nK<s> := NumberField(m);",
        "m<x> := Polynomial([0, 1]);\nK<s> := NumberField(x*m - 2);",
        "m := Polynomial(Rationals(), [-2, 0, 1]);\nK<s> := NumberField(m);",
        "K<s> := ext<K|Polynomial(K, [-2, 0, 1])> where K is RationalField();",
        "K<s> := ext<K|Polynomial(K, [-2, 0, 1])>\nwhere K is\nRationalField();",
    ],
    ids=range(6),
)
def test_a_field_by_its_coefficients(field):
    script = f"{field}\nR<q> := PowerSeriesRing(K);\nB := [R | s^3 + q + O(q^2), s*q + O(q^2)];"
    read = json.loads(recon.loads(f"{script}\nk := GF(7);").to_json())
    assert read["field"] == "z^2 - 2"
    assert read["forms"] == [[[0, 2], [1, 0]], [[0, 0], [0, 1]]]


def test_a_field_that_the_script_computes_can_be_given():
    script = (
        "m<x> := MinimalPolynomial(r);\nK<s> := NumberField(m);\nB := [s + O(q^2), q + O(q^2)];"
    )
    with pytest.raises(recon.InputError, match="'s', and nothing says what it is"):
        recon.loads(script)
    assert recon.loads(script, field="s^2 - 2").field.degree == 2


@pytest.mark.parametrize(
    "statement",
    [
        "H := f^2 - 3*f*g;",
        "x := f/g; y := x^2 + 1;",
        "x := f/(f + g);",
        "h := c[1]*f + c[2]*g;",
        "a := [Coefficient(f, n) : n in [1..5]];",
        "relations := Relations([f, g], 2);",
        "for h in [f, g] do print h; end for;",
        "primes := []; Append(~primes, 2); print f;",
        "k := GF(7); H := f*g;",
    ],
)
def test_other_statements_do_not_block_the_forms(statement):
    script = f"R<q> := PowerSeriesRing(Rationals());\nf := {F};\ng := {G};\n{statement}"
    read = recon.loads(script)
    assert read.to_json() == recon.from_forms([row[:8] for row in ROWS]).to_json()
    assert "line 4 was skipped" in read.notes[0]


def test_products_are_forms_when_a_list_says_so():
    read = recon.loads("a := 1 + q + O(q^3); b := q + O(q^3); f := a^2; g := a*b; B := [f, g];")
    assert json.loads(read.to_json())["forms"] == [[[1], [2], [1]], [[0], [1], [1]]]


def test_an_unrelated_ring_is_not_blamed_for_a_fault_in_a_form():
    with pytest.raises(recon.InputError, match="form 2: expected a number or a variable"):
        recon.loads(f"R<q> := PowerSeriesRing(Rationals());\nB := [{F}, 2*/{G}];\nk := GF(7);")


def test_a_legacy_code_page_is_read_and_named(command, tmp_path):
    code, _, err = command("batch", FILES / "cp1252_label.jsonl", "--out", tmp_path / "out")
    assert code == 0
    assert "not UTF-8" in err
    assert "Windows-1252" in err
    assert json.loads((tmp_path / "out").read_text())["label"] == "Th\u00e9ta"
    with pytest.warns(UserWarning, match="Windows-1252"):
        dashes = recon.loads(f"[{F}, {G}]".replace("-", "\u2013").encode("cp1252"))
    assert dashes.to_json() == recon.from_forms([row[:8] for row in ROWS]).to_json()


@pytest.mark.parametrize("field", [None, "u^3 - 2", "u^5 - 12"])
def test_a_published_radical_gives_the_curve_over_q(field):
    text = (FILES / "radical_uniformizer.txt").read_text()
    given = recon.loads(text, field=field)
    result = recon.reconstruct(given)
    assert result.model == recon.reconstruct(recon.loads(text.replace("u", "1"))).model
    assert "may be a twist" in result.assumptions[0]
    assert recon.verify(given, result)


@pytest.mark.parametrize("shape", ["text", "lists", "in a field", "a source"])
def test_x0_23_with_a_radical(shape):
    u = Field([-3, 0, 0, 0, 1]).generator
    texts = [[f"({c})*u^{n}" for n, c in enumerate(row)] for row in ROWS]
    numbers = [[c * u ** (n + i) / 5 for n, c in enumerate(row)] for i, row in enumerate(ROWS)]
    series = [" + ".join(f"{c}*q^{n}" for n, c in enumerate(row)) + " + O(q^20)" for row in texts]
    given = {"text": series, "lists": texts}.get(shape, numbers)
    forms = recon.Source(lambda n: given) if shape == "a source" else recon.from_forms(given)
    assert str(recon.reconstruct(forms).model) == X0_23


def test_a_radical_over_a_larger_ground_field():
    u = Field([1, 0, 0, 0, 1]).generator
    y = polynomial([1, u**2 * u, 0, 0, 0, u**5]).sqrt()  # y^2 = x^5 + i x + 1, at x = u q
    forms = recon.from_forms(
        [1 / y, polynomial([0, 1]) / y], ground_field={"polynomial": "t^2 + 1", "generator": "z^2"}
    )
    result = recon.reconstruct(forms, simplify=False, terms=16)
    assert result.ground.base.degree == 2
    assert "series in u*q" in result.notes[0]


def test_a_name_whose_power_does_not_follow_q_is_no_radical():
    with pytest.raises(recon.InputError, match="'u', and nothing says what it is"):
        recon.loads("[q + u*q^2 + u^2*q^3 + u^2*q^4 + O(q^5), q^2 + u*q^3 + O(q^5)]")
    u = Field([-2, 0, 0, 1]).generator
    slipped = [[c * u**n + Fraction(n == 17) for n, c in enumerate(row)] for row in ROWS]
    with pytest.raises(recon.NotACurve):
        recon.reconstruct(recon.from_forms([slipped[0], [u * c for c in slipped[1]]]))
