"""No coefficient that nobody wrote enters the input without a word."""

import json
import pickle

import flint
import pytest
from oracles import pari

import recon

# The cusp forms of level 23, which stop at q^7.
SHORT = "q - q^3 - q^4 - 2*q^6 + 2*q^7\nq^2 - 2*q^3 - q^4 + 2*q^5 + q^6 + 2*q^7\n"
ROWS = [[0, 1, 0, -1, -1, 0, -2, 2], [0, 0, 1, -2, -1, 2, 1, 2]]
POLYNOMIALS = [flint.fmpz_poly(row) for row in ROWS]
SENTENCE = (
    "the unwritten terms of forms 1 and 2 from q^8 on were taken to be zero: "
    "end each series with an O-term, or lower --terms"
)
WAYS_IN = {
    "text": lambda n: recon.loads(SHORT, terms=n, differential="dq/q"),
    "json": lambda n: recon.loads(
        json.dumps({"differential": "dq/q", "forms": SHORT.splitlines()}), terms=n
    ),
    "flint": lambda n: recon.from_forms(POLYNOMIALS, terms=n, differential="dq/q"),
    "pari": lambda n: recon.from_forms(
        pari(f"[Polrev(f, q) | f <- {ROWS}]"), terms=n, differential="dq/q"
    ),
    "source": lambda n: recon.Source(lambda _: POLYNOMIALS, differential="dq/q").expansions(n),
}


@pytest.mark.parametrize("way", WAYS_IN)
def test_padding_is_said_exactly_when_it_is_present(way):
    assert WAYS_IN[way](7).assumptions == ()
    padded = WAYS_IN[way](8)
    for copy in (padded, recon.loads(padded.to_json()), pickle.loads(pickle.dumps(padded))):
        assert copy.assumptions == (SENTENCE,)
        assert copy.notes.count(SENTENCE.replace("--terms", "terms=")) == 1
        cut = copy.truncate(7)
        assert cut.assumptions == ()
        assert SENTENCE not in cut.notes
        assert "padded" not in json.loads(cut.to_json())
    assert recon.loads(padded.to_json(), terms=7).assumptions == ()


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("1 + q + O(q^9)\nq + q^2", "of form 2 from q^3 on were"),
        ("[1 + q^3, q, q^2 + q^3]", "of form 2 from q^2 on, and of forms 1 and 3 from q^4 on were"),
        ("q^(1/8) + q^(7/8)\nq^(1/4)", "of form 2 from q^(3/8) on were"),
        ("q^3 + q^21\nq^6", "of form 2 from q^9 on were"),
    ],
)
def test_the_forms_and_powers_are_named_as_they_were_written(text, places):
    padded = recon.loads(text, terms=5)
    assert f"the unwritten terms {places}" in padded.assumptions[0]
    assert recon.loads(padded.to_json()).assumptions == padded.assumptions[:1]


def test_lists_and_o_terms_are_never_padded():
    for forms in (ROWS, [line + " + O(q^8)" for line in SHORT.splitlines()]):
        read = recon.from_forms(forms, terms=20, differential="dq/q")
        assert (read.terms, read.assumptions) == (7, ())


@pytest.mark.parametrize(
    "entry", [3, {}, {"from": [1]}, {"from": [1, -1]}, {"from": [1, 1], "unit": "1/0"}]
)
def test_a_damaged_record_of_padding_is_refused(entry):
    with pytest.raises(recon.InputError, match="padded"):
        recon.loads(json.dumps({"forms": ROWS, "padded": entry}))


def test_text_cut_anywhere_in_its_last_term_is_refused_or_noted():
    whole = "1 + q^12\nq + 2*q^2 - q^11 + 345*q^12"
    assert recon.loads(whole, terms=13).assumptions == ()
    for lost in range(1, len("+ 345*q^12")):
        with pytest.raises(recon.InputError, match="form 2.*(cut short|found the end)"):
            recon.loads(whole[:-lost], terms=12)
    assert "q^12" in recon.loads(whole.removesuffix("+ 345*q^12"), terms=13).assumptions[0]


@pytest.mark.parametrize("last", ["q^3 + q^2 + q + 1", "q + q^2 + q^3 + 1 + O(q^4)"])
def test_falling_powers_alone_are_no_cut(last):
    read = recon.loads(f"q^3\n{last}", terms=4)
    assert json.loads(read.to_json())["forms"][1] == [[1]] * 4


@pytest.mark.parametrize("row", ["[1, , 3, 4]", "[, 2, 3, 4]", "[1,\n, 3, 4]"])
def test_a_gap_in_a_list_does_not_shift_its_terms(row):
    with pytest.raises(recon.InputError, match="entry is missing"):
        recon.loads(f"[{row}, [0, 1, 0, 0]]")
