"""Scripts, displayed matrices, LaTeX and Mathematica. The forms are those of X0(23)."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import recon

F = "q - q^3 - q^4 - 2*q^6 + 2*q^7 + O(q^8)"
G = "q^2 - 2*q^3 - q^4 + 2*q^5 + q^6 + 2*q^7 + O(q^8)"
ROWS = [[0, 1, 0, -1, -1, 0, -2, 2], [0, 0, 1, -2, -1, 2, 1, 2]]
RING = "R<q> := PowerSeriesRing(Rationals());\n"
TEXTS = {
    "declared ring": f"{RING}B := [{F},\n {G}];",
    "coercion": f"{RING}f1 := R!({F});\nf2 := R!({G});",
    "coerced lists": f"{RING}B := [R!{ROWS[0]} + O(q^8), R!{ROWS[1]} + O(q^8)];",
    "brackets": f"f1 := ({F});\nf2 := ({G});",
    "listed later, in another order": f"{RING}g := {G};\nf := {F};\nB := [f, g];",
    "combined": f"{RING}g := {G};\nh := q^2 + {F};\nB := [h - q^2, g];",
    "appended": f"{RING}B := [];\nAppend(~B, {F});\nAppend(~B, {G});",
    "other statements": f"{RING}B := [{F}, {G}];\nP<[x]> := ProjectiveSpace(Rationals(), 2);\nC := Curve(P, [x[1]*x[3] - x[2]^2]);\nassert #B eq 2;\nk := GF(7);",
    "sage script": f"R.<q> = QQ[[]]\nf = {F}\ng = {G}\nB = [f, g]\nprint(len(B))",
    "no stars": f"{F}\n{G}".replace("*", ""),
    "spaces for stars": f"{F}\n{G}".replace("*", " "),
    "mathematica": f"{{{F}, {G}}}".replace("*", " ").replace("O(q^8)", "O[q]^8"),
    "mathematica's input form": "{SeriesData[q, 0, {1, 0, -1, -1, 0, -2, 2}, 1, 8, 1], SeriesData[q, 0, {1, -2, -1, 2, 1, 2}, 2, 8, 1]}",
    "latex": "\\begin{align*}\nf_1 &= q - q^{3} - q^4 - 2q^{6} + 2q^7 + O(q^{8}), \\\\\nf_2 &= q^2 - \\frac{4}{2}q^3 - q^4 + 2\\cdot q^5 + q^6 \\\\\n &\\quad + 2\\,q^7 + \\mathcal{O}\\left(q^8\\right).\n\\end{align*}",
    "superscripts": "q − q³ − q⁴ − 2q⁶ + 2q⁷ + O(q⁸)\nq² − 2q³ − q⁴ + 2q⁵ + q⁶ + 2q⁷ + O(q⁸)",
    "gp's display": "\n\n".join(f"[{a:2} {b:2}]" for a, b in zip(*ROWS, strict=True)),
    "sage's display": "\n".join("[" + " ".join(f"{c:2}" for c in row) + "]" for row in ROWS),
}  # fmt: skip
EXPECTED = recon.from_forms(ROWS, differential="dq/q").to_json()


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("saved", ["plain", "windows", "titled", "padded"])
def test_each_spelling_gives_the_same_forms(name, saved):
    text = TEXTS[name]
    content = {
        "plain": text,
        "windows": text.replace("\n", "\r\n").encode("utf-16"),
        "titled": f"Cusp forms of level 23\n\n{text}\n",
        "padded": text.replace("\n", "  \n") + "\n\n",
    }[saved]
    assert recon.loads(content).to_json() == EXPECTED


def test_a_displayed_matrix_may_hold_field_elements():
    rows = [["0", "0"], ["1", "Mod(y, y^2 - 2)"], ["Mod(-y + 1, y^2 - 2)", "-3"]]
    forms = recon.loads("\n\n".join("[" + "  ".join(row) + "]" for row in rows))
    expected = [[0, 1, [1, -1]], [0, [0, 1], -3]]
    assert forms.to_json() == recon.from_forms(expected, field="z^2 - 2").to_json()


def test_a_displayed_column_is_one_form():
    with pytest.raises(recon.InputError, match="only one form"):
        recon.loads("\n\n".join(f"[{c:2}]" for c in ROWS[0]))


@pytest.mark.parametrize("brackets", ["[{}]", "[[{}]]"])
def test_one_list_of_coefficients_is_one_orbit(brackets):
    text = brackets.format("0, 1, Mod(y, y^2 - 2), 3")
    expected = recon.from_forms([[0, 1, 0, 3], [0, 0, 1, 0]]).to_json()
    assert recon.loads(text, orbits=True).to_json() == expected


def test_a_script_declares_its_field():
    script = "P<x> := PolynomialRing(Rationals());\nK<a> := NumberField(x^2 - x - 1);\nR<q> := PowerSeriesRing(K);\nB := [q + a^2*q^2 + O(q^3), q^2 + O(q^3)];"
    expected = recon.from_forms([[0, 1, [1, 1]], [0, 0, 1]], field="z^2 - z - 1")
    assert recon.loads(script).to_json() == expected.to_json()


def test_several_lists_are_named_and_an_option_chooses(command, file):
    path = file(f"{RING}old := [q + O(q^8), q^2 + O(q^8)];\nnew := [{F}, {G}];", "forms.m")
    code, _, message = command("reconstruct", path)
    assert code == 2
    assert "'old', 'new'" in message
    assert "--list" in message
    assert recon.load(path, list_name="new").to_json() == EXPECTED
    assert "no list is named 'B'" in command("reconstruct", path, "--list", "B")[2]


@pytest.mark.parametrize(
    "text, cause",
    [
        (f"1/2q + O(q^8)\n{G}", "above or below the fraction bar"),
        (f"q - 2 3*q^2 + O(q^8)\n{G}", "may be one number"),
        (f"q - q3 - q4 + O(q^8)\n{G}", "lost its"),
        ("[1 0]\n[0 1]", "rows or its columns"),
        ("[1 0]\n\n[0 1]\n\n[+++]", "left out the rest"),
        (f"{RING}B := [{F}, {G}];\nB[1] := 2*B[1];", "does not run scripts"),
        (f"{RING}B := [{F}, {G}];\nReverse(~B);", "does not run scripts"),
        (f"{RING}f := {F};\ng := {G};\nh := f + g;", "may or may not be one of the forms"),
        (f"R<q> := PowerSeriesRing(GF(7));\nB := [{F}, {G}];", "GF"),
        (f"{RING}B := [{F}, {G}", "never closed"),
        (f"{RING}f := {F};\ng := {G};\nB := [f, Evaluate(f, q^2)];", "does not run scripts"),
        (f"{RING}f := {F};\ng := {G};\nB := [q*h : h in [f, g]];", "does not run scripts"),
        (
            f"{RING}f := {F};\ng := {G};\nB := [];\nfor h in [f, g] do Append(~B, q*h); end for;",
            "does not run scripts",
        ),
        (f"f = {F}, g = {G} \\\\ h = q^3 + O(q^8)", "comment of GP or a line of LaTeX"),
        ("[0, 1, 0; 0, 0, 1]~", "transposed"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(text, cause):
    with pytest.raises(recon.InputError, match=cause):
        recon.loads(text)


@settings(max_examples=400)
@given(st.sampled_from(sorted(TEXTS)), st.data())
def test_damaged_text_gives_forms_or_a_message(name, data):
    text = TEXTS[name]
    at = data.draw(st.integers(0, len(text)))
    piece = data.draw(st.sampled_from(["", *"[](){}<>;,!^*\\$_=#\n", ":=", "O", "end", "R"]))
    damaged = text[:at] + piece + text[at + data.draw(st.integers(0, 6)) :]
    try:
        assert recon.loads(damaged).genus >= 2
    except recon.ReconError as error:
        assert str(error)


def test_groups_may_have_quoted_integers(file, tmp_path):
    group = {"level": "13", "generators": [["1", "1", "0", "1"], ["1", "0", "0", "2"]]}
    assert recon.batch([file(json.dumps(group))], tmp_path / "out.jsonl", jobs=1).verified == 1


@pytest.mark.parametrize("change", ["B, n := Basis(S);", "B[1], n := h(S);", "B[1][2] := 0;"])
def test_a_list_that_is_changed_in_part_or_among_others_is_refused(change):
    with pytest.raises(recon.InputError, match="'B' is computed here"):
        recon.loads(f"B := [1 + q + O(q^3), q + O(q^3)];\n{change}")
