"""The same forms, as each system prints them and as each editor saves them."""

import json
import re
import textwrap
from fractions import Fraction

import flint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import pari

import recon
from lazyseries import Field, from_data

# Two series over Q(zeta_8), up to O(q^5).
EXPECTED = [
    [[0, 0, 0, 0], [1, 0, 0, 0], ["-1/2", 0, "1/2", 0], [0, 0, 0, 0], [0, -3, 0, 0]],
    [[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, -1], [12345678, 0, 0, 0], [0, 0, 0, 0]],
]
MAGMA = """[
    q + 1/2*(zeta_8^2 - 1)*q^2 - 3*zeta_8*q^4 +
        O(q^5),
    -zeta_8^3*q^2 + 1234\\
        5678*q^3 + O(q^5)
]"""
SAGE = "[q + (1/2*zeta8^2 - 1/2)*q^2 - 3*zeta8*q^4 + O(q^5), -zeta8^3*q^2 + 12345678*q^3 + O(q^5)]"
LINES = SAGE[1:-1].replace(", ", "\n")
GP = "%3 = [q + Mod(1/2*z^2 - 1/2, z^4 + 1)*q^2 + Mod(-3*z, z^4 + 1)*q^4 + O(q^5), Mod(-z^3, z^4 + 1)*q^2 + 12345678*q^3 + O(q^5)]~"
JSON = json.dumps({"field": "z^4 + 1", "differential": "dq/q", "forms": EXPECTED}, indent=1)
TEXTS = {
    "magma": MAGMA,
    "magma session": f"Magma V2.28-3 Mon Jan 1 2024\n> Basis(S);\n{MAGMA}\n> quit;",
    "magma unnamed q": MAGMA.replace("q", "$.1"),
    "magma list": MAGMA.replace("[", "[*").replace("]", "*]"),
    "magma assignment": f"// forms\nB := [ PowerSeriesRing(K) |{MAGMA[1:]};",
    "sage": SAGE,
    "sage session": f"sage: S.q_expansion_basis(5)\n{SAGE}\nsage:",
    "sage tuple": f"({SAGE[1:-1]})",
    "gp": GP,
    "gp session": f"\\\\ forms\n? B\n{GP}",
    "gp cut by a terminal": "\n".join(GP[i : i + 52] for i in range(0, len(GP), 52)),
    "lines": LINES,
    "named lines": "f1 = " + LINES.replace("\n", ";\nf[2] := ") + ";",
    "python powers": LINES.replace("^", "**"),
    "no spaces": LINES.replace(" ", ""),
    "wrapped": textwrap.fill(SAGE, 24, break_on_hyphens=False),
    "other names": SAGE.replace("q", "qN"),
    "puiseux": re.sub(r"q(?:\^(\d))?", lambda m: f"q^({m[1] or 1}/8)", LINES),
    "sparse powers": re.sub(r"q(?:\^(\d))?", lambda m: f"q^{3 * int(m[1] or 1)}", LINES),
    "mixed roots of unity": SAGE.replace("zeta8^2", "zeta4"),
    "title": f"Cusp forms of level 8, to O(q^5):\n\n{LINES}",
    "short title": f"X0(23)\n-----\n{LINES}",
    "label as title": f"8.96.3.c.1\n{MAGMA}",
    "comments": f"# a\n/* b\n c */\n{LINES}  # d",
    "padded": "\n".join(f"{line:<80}" for line in ["> B;", "X0(23)", *MAGMA.splitlines()]),
    "title with operators": f"q-expansions\nX_0^+(67)\nR<q> := PowerSeriesRing(K);\n{LINES}",
    "earlier output": f"sage: S.dimension()\n2\nsage: [f + O(q^5) for f in B]\n{SAGE}",
    "timing below": f"{GP}\ntime = 4 ms.\nTotal time: 0.350 seconds, Total memory usage: 32.09MB",
    "typed in": "\n".join(f"sage: f = {line}" for line in LINES.splitlines()),
    "greek": SAGE.replace("q", "\u03c4"),
    "lists": "[[0, 1, zeta8^2/2 - 1/2, 0, -3*zeta8], [0, 0, -zeta8^3, 12345678, 0]]",
    "a list a line": "[0, 1, zeta8^2/2 - 1/2, 0, -3*zeta8]\n[0, 0, -zeta8^3, 12345678, 0]",
    "gp matrix": "[0, 0; 1, 0; Mod(z^2/2 - 1/2, z^4 + 1), -z^3; 0, 12345678; -3*z, 0]",
    "json": JSON,
    "json with a title": f"Forms of level 8\n{JSON}",
    "json with series": json.dumps({"differential": "dq/q", "forms": LINES.split("\n")}),
    "json with short lists": json.dumps(
        {
            "field": "z^4+1",
            "differential": "dq/q",
            "forms": [[0, 1, "(z^2-1)/2", [], [0, -3], 7], [0, "0", [0, 0, 0, -1], 12345678, 0]],
        }
    ),
}
SAVED = {
    "plain": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "typeset": lambda text: text.replace("-", "\u2212").replace(" ", "\u00a0").encode(),
    "fenced": lambda text: f"```text\n{text}\n```\n".encode(),
    "blank lines": lambda text: f"\n\n{text}\n\n".encode(),
}


def contents(expansions):
    document = json.loads(expansions.to_json())
    return document["field"], document["differential"], document["forms"]


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("text", TEXTS)
def test_every_way_to_write_and_save_the_same_forms(text, saved):
    assert contents(recon.loads(SAVED[saved](TEXTS[text]))) == ("z^4 + 1", "dq/q", EXPECTED)


@pytest.mark.parametrize("field", ["z^4 + 1", "x**4+1", "8", 8, "CyclotomicField(8)", "Q(zeta_8)"])
@pytest.mark.parametrize("name", ["zeta8", "a", "$.1", "K.1"])
def test_a_field_given_apart(field, name):
    assert contents(recon.loads(SAGE.replace("zeta8", name), field=field))[2] == EXPECTED


def test_a_root_of_unity_in_a_larger_field_is_not_its_generator():
    assert contents(recon.loads("zeta4*q + O(q^2)\nzeta_3*q + O(q^2)", field=12))[2] == [
        [[0, 0, 0, 0], [0, 0, 0, 1]],
        [[0, 0, 0, 0], [-1, 0, 1, 0]],
    ]


def test_what_was_inferred_is_said(command, file):
    _, _, err = command("reconstruct", file(TEXTS["puiseux"]))
    assert all(part in err for part in ("level 8", "differential was taken to be dq/q", "q^(1/8)"))


def test_a_series_with_no_o_term_needs_terms():
    text = LINES.replace(" + O(q^5)", "")
    with pytest.raises(recon.InputError, match="form 1 has no O-term.*terms="):
        recon.loads(text)
    assert contents(recon.loads(text, terms=4))[2] == EXPECTED
    with pytest.raises(recon.InputError, match="form 1 has no O-term"):
        recon.loads(LINES.replace(" + O(q^5)", "", 1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("q + O(q^3)\nq + 0.5*q^2 + O(q^3)", "line 2, form 2: '0.5' is a float"),
        ("q + O(q^3)\n\n\nq + 1e3*q^2 + O(q^3)", "line 4, form 2: '1e3' is a float"),
        ("q + O(q^3)\nq + * 2 + O(q^3)", "line 2, form 2: expected a number"),
        ("q + q^2 2 + O(q^3)\nq + O(q^3)", "line 1, form 1: expected an operator"),
        ("q + q\u00bd + O(q^3)\nq + O(q^3)", "line 1"),
        ("a*q + O(q^3)\nq^2 + O(q^3)", "with field="),
        ("q + O(q^3)\nt + O(t^3)", "series variable"),
        ("q + q^3 + O(q^3)\nq^2 + O(q^3)", "past its O-term"),
        ("($.1 + 1)*$.1 + O($.1^3)\n$.1^2 + O($.1^3)", "AssignNames"),
        ("[q + O(q^3), q^2 + O(q^3)", "never closed"),
        ("[[q + O(q^3)], [q^2 + O(q^3)]]", "list inside a list"),
        ("Mod(z, z^2+1)*q + O(q^3)\nMod(z, z^2+2)*q + O(q^3)", "modulus"),
        ("1, 2, 3", "only numbers"),
        ("[1, 2; 3]", "differ in length"),
        ("Mod(1, 7)*q + O(q^3)\nq^2 + O(q^3)", "Mod"),
        ("[__import__('os').system('true'), q + O(q^2)]", "no part of a polynomial"),
        ('{"forms": [[1], [2]], "forms": []}', "occurs twice"),
        ('{"forms": [[1, NaN], [2, 3]]}', "float"),
        ("q^999999999999 + O(q^3)\nq + O(q^3)", "limit"),
        ("q + O(q^999999999999)\nq + O(q^3)", "limit"),
        ("2^2^2^99*q + O(q^3)\nq + O(q^3)", "limit"),
        ("(10^999999)^999999*q + O(q^3)\nq + O(q^3)", "limit"),
        ("(1 + q)^999999 + O(q^3)\nq + O(q^3)", "limit"),
        ("zeta999999937*q + O(q^3)\nq + O(q^3)", "limit"),
        pytest.param("(" * 10_000 + "q", "limit", id="parentheses"),
        pytest.param("[" * 10_000, "limit", id="brackets"),
        pytest.param('{"forms": ' + "[" * 10_000, "limit", id="json brackets"),
        pytest.param("q" + "^1" * 10_000, "limit", id="tower"),
        pytest.param("q + O(q^2)\n" * 101, "limit", id="genus"),
        pytest.param(
            "[" + "9^999999*q + " * 1000 + "O(q^2), q + O(q^2)]", "limit", id="many powers"
        ),
        ('{"field": "z^999 + 2", "forms": [[1], [2]]}', "limit"),
        ('{"field": "z^90 + z + 3", "forms": ["z^999999*q + O(q^2)", [2]]}', "limit"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, cause):
    with pytest.raises(recon.InputError, match=cause):
        recon.loads(text)


@pytest.mark.parametrize("ending", [" + O(q^40)", ""])
@pytest.mark.parametrize("layout", ["[{}, {}]", "{}\n{}"])
def test_a_terminal_of_any_width_never_changes_what_is_read(ending, layout):
    series = pari("[Polrev(mfcoefs(f, 39), q) + O(q^40) | f <- mfbasis(mfinit([23, 2], 1))]")
    text = layout.format(*(str(s).replace(" + O(q^40)", ending) for s in series))
    expected = contents(recon.from_forms(series))
    for width in range(40, 130):
        rows = [
            line[i : i + width] for line in text.splitlines() for i in range(0, len(line), width)
        ]
        try:
            assert contents(recon.loads("\n".join(rows), terms=39)) == expected
        except recon.InputError:
            assert not ending
            assert "[" not in layout  # nothing then marks the end of a series


def test_long_lines_without_o_terms_are_not_taken_for_wrapped_ones():
    text = GP[6:-2].replace(" + O(q^5), ", "\n").replace(" + O(q^5)", "")
    assert contents(recon.loads(text, terms=4))[2] == EXPECTED


def test_integers_of_any_length():
    digits = "7" * 6000
    for text in (
        f'{{"forms": [[1, {digits}], [0, "1/{digits}"]]}}',
        f"1 + {digits}*q + O(q^2)\nq/{digits} + O(q^2)",
    ):
        expansions = recon.loads(text)
        assert contents(expansions)[2] == [[[1], [digits]], [[0], [f"1/{digits}"]]]


def test_a_curve_with_huge_coefficients(command, file):
    c = flint.fmpz(10) ** 4400 + 1
    forms = pari(f"[1, q] / sqrt(1 + q + {c}*q^5 + O(q^10))")
    code, out, _ = command("reconstruct", file(str(forms), "forms.gp"), "--no-simplify", "--json")
    assert code == 0
    assert json.loads(out)["model"]["f"] == f"{c}*x^5 + x + 1"


def test_python_objects():
    expected = [[[1], ["1/2"], [0]], [[0], [1], [0]]]
    half = Fraction(1, 2)
    for forms in (
        [[1, half, 0], (0, flint.fmpz(1), 0, 5)],
        [flint.fmpq_series([1, flint.fmpq(1, 2)], prec=3), flint.fmpz_series([0, 1], prec=3)],
        [from_data([1, half, 0]).truncate(3), "q + O(q^3)"],
        pari("[1 + x/2, x] + [O(x^3), O(x^3)]"),
        pari("[[1, 1/2, 0], [0, 1, 0]]"),
    ):
        assert contents(recon.from_forms(forms))[2] == expected
    polynomials = [flint.fmpq_poly([2, 1], 2), flint.fmpz_poly([0, 1])]
    assert contents(recon.from_forms(polynomials, terms=3))[2] == expected
    i = Field([1, 0, 1]).generator
    assert contents(recon.from_forms([[1, i], [0, flint.fmpz_poly([2, 3])]], field=4))[2] == [
        [[1, 0], [0, 1]],
        [[0, 0], [2, 3]],
    ]
    assert recon.from_forms([[1, i], [0, 1]]).field == i.field
    with pytest.raises(recon.InputError, match="float"):
        recon.from_forms([[1, 0.5], [0, 1]])


def test_one_curve_in_four_formats_gives_one_result(command, file):
    document = json.loads(recon.example("pointless-conic").truncate(20).to_json())
    del document["label"]
    gp = str(pari(f"[Ser([Mod(Polrev(c, z), z^4 + 1) | c <- f], q) | f <- {document['forms']}]"))
    sage = str(pari.liftall(pari(gp))).replace("z", "zeta8")
    magma = "[\n" + textwrap.fill(sage[1:-1].replace("zeta8", "zeta_8"), 78) + "\n]"
    stated = ("--point-degree", 4, "--differential", "dq/q", "--field", 8)
    outputs = [
        command("reconstruct", file(text), *stated, "--json")[:2]
        for text in (json.dumps(document), gp, sage, magma)
    ]
    assert outputs[0][0] == 0
    assert outputs == [outputs[0]] * 4


PIECES = ["q", "z", "O(", "O(q^3)", "Mod(", "zeta8", "$.1", "^", "**", "(", ")", "[", "]", "{", "}", '"', ",", "+", "-", "*", "/", "0", "1", "99", ".", "\n", " ", "\\", "=", ":", '"forms"', "|", "#"]  # fmt: skip


@settings(max_examples=1500)
@given(
    st.lists(st.sampled_from(PIECES), max_size=25).map("".join)
    | st.text(max_size=30)
    | st.binary(max_size=30)
)
@pytest.mark.filterwarnings("ignore:the file is not UTF-8")
def test_any_text_is_read_or_refused(text):
    try:
        expansions = recon.loads(text, terms=3)
    except recon.InputError as error:
        assert str(error)
    else:
        assert contents(recon.loads(expansions.to_json())) == contents(expansions)


@pytest.mark.filterwarnings("ignore:the key")
@settings(max_examples=600)
@given(
    st.sampled_from(sorted(TEXTS.values())),
    st.integers(0, 400),
    st.integers(0, 3),
    st.sampled_from(["", *PIECES]),
)
def test_any_edit_of_a_good_file_is_read_or_refused(text, at, length, piece):
    at %= len(text)
    try:
        assert recon.loads(text[:at] + piece + text[at + length :]).genus >= 2
    except recon.InputError as error:
        assert str(error)


@given(
    st.lists(
        st.lists(
            st.tuples(st.fractions(max_denominator=9), st.integers(-9, 9)), min_size=4, max_size=4
        ),
        min_size=2,
        max_size=3,
    )
)
def test_what_pari_prints_is_read_back(forms):
    vectors = [[f"Mod({a} + ({b})*z, z^2 + z + 3)" for a, b in form] for form in forms]
    text = str(
        pari("[" + ", ".join(f"Polrev([{', '.join(v)}], q) + O(q^4)" for v in vectors) + "]")
    )
    read = contents(recon.loads(text, field="z^2 + z + 3", differential="dq"))[2]
    assert [[(Fraction(a), b) for a, b in form] for form in read] == forms


def test_a_written_zero_is_no_assumption():
    written = "[q - q^3 + 0*q^5, q^2 - 2*q^3 + 0*q^5]"
    assert recon.loads(written, terms=5, differential="dq/q").assumptions == ()
    assert "from q^6 on" in recon.loads("[q + 0*q^5, q^2 + 0*q^5]", terms=6).assumptions[0]
