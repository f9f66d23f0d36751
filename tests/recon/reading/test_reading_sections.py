"""Sections of a line bundle in genus 0 or 1: what is read, before any method runs."""

import json
from math import comb

import pytest
from flint import fmpq_poly

import recon
from lazyseries import Family, FunctionField, from_data, q
from recon.reading.stored.group_files import is_group, is_named

# 1, 1/(1 - q) and 1/sqrt(1 - 4q), whose coefficients are known in closed form.
SERIES = [q**0, 1 / (1 - q), 1 / (1 - 4 * q).sqrt()]
TEXTS = ["1 + O(q^3)", "1 + q + q^2 + O(q^3)", "1 + 2*q + 6*q^2 + O(q^3)"]


def expected(n):
    return [[int(k == 0) for k in range(n)], [1] * n, [comb(2 * k, k) for k in range(n)]]


def rows(expansions):
    return [[c for (c,) in s] for s in json.loads(expansions.to_json())["sections"]]


def document(**entries):
    return json.dumps({"genus": 1, "sections": TEXTS} | entries)


def written(shift, unit, n):
    """The first n terms as text, in the uniformizer q^unit and times q^shift."""
    return [
        " + ".join(f"{c}*q^({shift} + {k}*{unit})" for k, c in enumerate(row))
        + f" + O(q^({shift} + {n}*{unit}))"
        for row in expected(n)
    ]


@pytest.mark.parametrize(("genus", "degree"), [(0, 2), (1, 3), ("1", 3)])
def test_json(genus, degree):
    found = recon.loads(document(genus=genus))
    assert (found.genus, found.degree, found.differential) == (int(genus), degree, "dq")
    assert rows(found) == expected(3)
    assert found.notes == ()


def test_the_option_supplies_the_genus_of_a_file():
    assert recon.loads(json.dumps({"sections": TEXTS}), genus=0).genus == 0


def test_json_round_trips():
    entries = {
        "field": "z^2 + 1",
        "ground_field": {"polynomial": "t^2 + 1", "generator": "-z"},
        "cusp_width": 2,
        "j_degree": 3,
        "genus": 0,
    }
    sections = ["q^-1 + z*q + O(q^5)", "q + O(q^5)"]
    functions = {"f": {"series": "q^-2 + z + O(q^4)", "degree": 1}}
    text = recon.loads(document(**entries, sections=sections, functions=functions)).to_json()
    assert json.loads(text) == entries | {
        "format": "recon-expansions/1",
        "sections": [[[1, 0], [0, 1], [0, 0]], [[0, 0], [1, 0], [0, 0]]],
        "functions": {"f": {"series": "q^-1 + z + O(q^2)", "degree": 1}},
    }
    assert recon.loads(text).to_json() == text


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"genus": None}, 'need the key "genus"'),
        ({"genus": 3}, "for genus 0 or 1, not '3'"),
        ({"genus": -1}, "genus must be an integer"),
        ({"genus": True}, "genus must be an integer"),
        ({"forms": TEXTS}, "not both"),
        ({"differential": "dq"}, "leave out the differential"),
        ({"orbits": True}, "orbits are only for 1-forms"),
        ({"parameters": ["t"]}, "parameters need genus 2"),
        ({"sections": TEXTS[:2]}, "at least 3 sections, and there are 2"),
        ({"sections": []}, "at least 3 sections, and there are 0"),
        ({"sections": 5}, "must be a list"),
        ({"padded": {"from": [1, 1, 1], "shift": "x"}}, "padded: expected"),
    ],
)
def test_what_json_is_refused(entries, cause):
    with pytest.raises(recon.InputError, match=cause):
        recon.loads(document(**entries))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("genus", [3, 7, -1, "three", None, True, [1], 1.5])
def test_a_genus_beside_forms_is_ignored(genus):
    assert recon.loads(json.dumps({"forms": TEXTS, "genus": genus})).genus == 3
    assert recon.loads(json.dumps({"forms": TEXTS, "gens": genus, "section": 1})).genus == 3


@pytest.mark.parametrize("genus", [0, 1])
def test_a_low_genus_beside_forms_points_to_sections(genus):
    with pytest.raises(recon.InputError, match='give "sections"'):
        recon.loads(json.dumps({"forms": TEXTS[:1], "genus": genus}))
    assert recon.loads(json.dumps({"forms": TEXTS}), genus=genus).genus == genus


def test_sections_are_no_group():
    entries = json.loads(document(name="X0(11)", level=11))
    assert not is_group(entries)
    assert not is_named(entries)


def test_a_higher_genus_is_compared_with_the_number_of_forms():
    for text in ("\n".join(TEXTS), json.dumps({"forms": TEXTS})):
        assert repr(recon.loads(text, genus=3)) == "<3 forms over Q, 3 terms>"
        with pytest.raises(recon.InputError, match="3 forms, and the genus is 2"):
            recon.loads(text, genus=2)
    with pytest.raises(recon.InputError, match="3 forms, and the genus is 2"):
        recon.from_forms(SERIES, genus=2, terms=5)


def test_one_form_alone_is_told_what_to_supply():
    with pytest.raises(recon.InputError, match="genus=.*all sections of a line bundle"):
        recon.loads("q - 2*q^2 - q^3 + O(q^4)")


def test_the_flag(command, file):
    path = file("\n".join(TEXTS[:2]))
    for arguments in (["reconstruct", path], ["verify", path, file("{}", "result.json")]):
        code, _, err = command(*arguments, "--genus", 1)
        assert code == 2
        assert "at least 3 sections" in err


@pytest.mark.parametrize("unit", ["1", "3", "1/5", "2/3"])
@pytest.mark.parametrize("shift", ["0", "2", "-3", "1/2", "-7/24"])
def test_the_common_factor_and_the_uniformizer(shift, unit):
    text = "\n".join(written(shift, unit, 6))
    found = recon.loads(text, genus=1)
    assert rows(found) == expected(6)
    assert (f"common factor q^({shift})" in str(found.notes)) == (shift != "0")
    assert rows(recon.loads(text, genus=1, terms=4)) == expected(4)

    source = recon.Source(lambda n: written(shift, unit, n), genus=1)
    assert [rows(source.expansions(n)) for n in (1, 3, 9)] == [expected(n) for n in (1, 3, 9)]


def test_terms_count_from_the_first_that_is_not_zero():
    assert recon.loads("[O(q^4), O(q^4)]", genus=0).terms == 0
    assert recon.loads("[q^5 + O(q^9), O(q^4)]", genus=0).terms == 0


def test_unwritten_terms_keep_their_exponents():
    found = recon.loads("[q^-3 + q^-2, q^-2 + q]", genus=0, terms=5)
    assert rows(found) == [[1, 1, 0, 0, 0], [0, 1, 0, 0, 1]]
    for read in (found, recon.loads(found.to_json())):
        assert "of form 1 from q^-1 on were" in read.assumptions[0]


@pytest.mark.parametrize(
    "text",
    [
        "1\nq^-1 + O(q^4)\nq^-2 + O(q^4)",
        "a := 1;\nb := q^-1 + O(q^4);\nc := q^-2 + O(q^4);",
        "a := 1 + O(q^4);\nb := q^-1 + O(q^4);\nc := b^2;",
    ],
)
def test_what_may_be_a_section_is_not_skipped(text):
    with pytest.raises(recon.InputError, match="may or may not be one of the sections"):
        recon.loads(text, genus=0)


def test_a_script_lists_its_sections():
    found = recon.loads("N := 1;\nt := q^-1 + 3 + O(q^4);\nB := [1, t, t^2];", genus=0, terms=3)
    assert rows(found) == [[0, 0, 1], [0, 1, 3], [1, 6, 9]]


def moved(shift, unit):
    return [q**shift * s.inflate(unit) for s in SERIES]


@pytest.mark.parametrize(("shift", "unit"), [(0, 1), (1, 1), (30, 1), (-4, 1), (5, 20), (-3, 2)])
def test_lazy_input_gives_the_terms_asked_for(shift, unit):
    series = moved(shift, unit)
    sources = [
        recon.from_forms(series, genus=1),
        recon.from_forms([s * q.differential() ** 2 for s in series], genus=1),
        recon.Source(lambda n: series, genus=1),
        recon.Source(lambda n: [s.truncate(n) for s in series], genus=1),
        recon.Source(lambda n: recon.from_forms(series, genus=1, terms=n), genus=1),
    ]
    if shift >= 0:
        sources += [
            recon.from_forms(Family.of(*series), genus=1),
            recon.Source(lambda n: [s[:n] for s in series], genus=1),
            recon.Source(lambda n: [fmpq_poly(s[:n]) for s in series], genus=1),
        ]
    for source in sources:
        assert source.shape is None
        for n in (0, 1, 2, 5, 23):
            assert rows(source.expansions(n)) == expected(n)


def test_a_source_learns_how_many_more_terms_to_ask_for():
    source = recon.Source(lambda n: [s[:n] for s in moved(3, 1)], genus=1)
    assert source.expansions(6).terms == 6
    assert source.expansions(20).terms == 20
    assert source.calls == [6, 9, 23]


def test_lazy_data_that_end():
    short = [from_data(s[:9]) for s in moved(2, 1)]
    for source in (recon.from_forms(short, genus=1), recon.Source(lambda n: short, genus=1)):
        assert rows(source.expansions(20)) == expected(7)


def test_a_source_keeps_to_its_number_of_sections():
    source = recon.Source(lambda n: expected(n)[: 2 if n < 5 else 3], genus=0)
    source.expansions(4)
    with pytest.raises(recon.InputError, match="from 2 sections to 3 sections"):
        source.expansions(5)
    with pytest.raises(recon.InputError, match="sections in genus 1, and the genus is 0"):
        recon.Source(lambda n: recon.loads(document()), genus=0).expansions(2)


def test_what_objects_are_refused():
    t = FunctionField("t").generators[0]
    with pytest.raises(recon.InputError, match="parameters need genus 2"):
        recon.from_forms([q**0, t * q], genus=0, terms=4)
    with pytest.raises(recon.InputError, match="no sections of one line bundle"):
        recon.from_forms([q, q.differential()], genus=0, terms=4)
    with pytest.raises(recon.InputError, match="leave out the differential"):
        recon.Source(expected, genus=0, differential="dq")
