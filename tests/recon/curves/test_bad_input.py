"""Each mistake gets its exit code, one clear message, and nothing on standard output."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import recon


def stored(name="X0-23"):
    return json.loads(recon.example(name).to_json())


@pytest.fixture
def fails(command, file):
    def run(document, *options):
        code, out, err = command("reconstruct", file(json.dumps(document)), "--json", *options)
        assert out == ""
        assert err.splitlines()[-1].startswith("error: ")
        return code, err

    return run


@pytest.mark.parametrize(
    ("method", "needed", "step"), [("sharp", 8, "Solve for f"), ("paper", 86, "Step 5")]
)
def test_too_few_terms(fails, method, needed, step):
    code, err = fails(stored(), "--terms", 7, "--method", method)
    assert code == 3
    assert f"7 given, {needed} suffice" in err
    assert step in err


@pytest.mark.parametrize("method", ["sharp", "paper"])
@pytest.mark.parametrize("name", ["X0-23", "quartic", "pointless-conic"])
def test_dependent_forms(fails, name, method):
    document = stored(name)
    document["forms"][-1] = [[2 * c for c in term] for term in document["forms"][0]]
    code, err = fails(document, "--method", method)
    assert code == 1
    assert "linearly dependent" in err


def test_one_form_only(fails):
    code, err = fails(stored() | {"forms": stored()["forms"][:1]})
    assert code == 2
    assert "only one form" in err


def test_a_reducible_field(fails):
    code, err = fails(stored("pointless-conic") | {"field": "z^4 + 4"})
    assert code == 2
    assert "reducible" in err
    assert "z^2" in err


@pytest.mark.parametrize("method", ["sharp", "paper"])
def test_a_basis_over_k_that_is_no_basis_over_q(fails, method):
    document = stored("pointless-conic")
    document["forms"][0] = [[-d, a, b, c] for a, b, c, d in document["forms"][0]]  # times z
    document["point_degree"] = 2
    code, err = fails(document, "--method", method)
    assert code == 1
    assert "a basis over K" in err
    assert "not over Q" in err
    del document["point_degree"]  # the same space is a twist's, at a rational point
    twist = recon.reconstruct(recon.loads(json.dumps(document)), method)
    assert twist.point_degree == 1
    assert "taken to be rational" in twist.assumptions[0]


@pytest.mark.parametrize("method", ["sharp", "paper"])
@pytest.mark.parametrize("term", [20, 99])
def test_a_corrupted_coefficient(fails, method, term):
    document = stored()
    document["forms"][1][term][0] += 1
    code, err = fails(document, "--method", method)
    assert code == 1
    assert f"The first {term - 1} terms fit a curve" in err
    assert "coefficient may be wrong" in err


@pytest.mark.parametrize("method", ["sharp", "paper"])
def test_two_slips_in_the_first_terms_look_like_a_wrong_space(fails, method):
    document = stored()
    document["forms"][1][3][0] += 1
    document["forms"][0][4][0] += 1
    code, err = fails(document, "--method", method)
    assert code == 1
    assert "no curve's at all" in err
    assert "slips in the very first terms" in err


@pytest.mark.parametrize(
    ("name", "degree"), [("X0-23", 2), ("quartic", 12), ("pointless-conic", 5)]
)
def test_a_false_point_degree(fails, name, degree):
    code, err = fails(stored(name) | {"point_degree": degree})
    assert code == 1
    assert f"point_degree is {degree}" in err


def test_the_other_differential(fails):
    code, err = fails(stored() | {"differential": "dq"})
    assert code == 1
    assert 'They fit with the differential "dq/q"' in err
    code, err = fails(stored() | {"forms": [form[1:] for form in stored()["forms"]]})
    assert code == 1
    assert 'They fit with the differential "dq"' in err


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "recon-expansions/2"}, "newer release"),
        ({"differential": "dz"}, "differential"),
        ({"point_degree": 0}, "point_degree"),
        ({"point_degree": True}, "point_degree"),
        ({"field": "x*y + 1"}, "one variable"),
        ({"field": ["z"]}, "polynomial"),
        ({"forms": 5}, "list of forms"),
        ({"forms": []}, "no forms"),
        ({"forms": [[1, 2], None]}, "form 2"),
        ({"forms": [[1, [2, 3]], [0, 1]]}, "form 1, term q^1: 2 coordinates"),
        ({"forms": [[1, 2], [0, "1/0"]]}, "form 2, term q^1: division by zero"),
        ({"forms": [[1, 2], [0, 0.5]]}, "form 2, term q^1: '0.5' is a float"),
        ({"forms": [[1, 2], [0, True]]}, "form 2, term q^1"),
        ({"forms": ["1/q + O(q^3)", "q + O(q^3)"]}, "form 1 has a pole"),
        ({"label": ["a"]}, "label"),
        ({"ground_field": {"polynomial": "t^2 + 1", "generator": "1"}}, "not a root"),
    ],
)
def test_malformed_documents(fails, change, cause):
    code, err = fails(stored() | change)
    assert code == 2
    assert cause in err


def test_files_that_cannot_be_read(command, file, tmp_path):
    for path in (
        tmp_path / "missing",
        tmp_path,
        file(""),
        file(b"\x89PNG\0\0", "a"),
        file('{"forms": [', "b"),
    ):
        code, out, err = command("reconstruct", path)
        assert (code, out) == (2, "")
        assert err.startswith("error: ")


def test_a_misspelt_key_gets_a_warning(command, file):
    document = stored() | {"point-degre": 1, "comment": 1.5}
    del document["point_degree"]
    code, _, err = command("reconstruct", file(json.dumps(document)))
    assert code == 0
    assert err == "warning: the key 'point-degre' is ignored: is it \"point_degree\"?\n"


@settings(max_examples=150)
@given(
    st.integers(2, 5),
    st.sampled_from(["z", "z^2 + 1"]),
    st.sampled_from(["sharp", "paper"]),
    st.randoms(use_true_random=False),
)
def test_noise_is_never_a_traceback(genus, field, method, random):
    entries = [0, 0, 0, 1, -1, Fraction(1, 2)][: random.randint(4, 6)]
    length, width = random.choice([1, 2, 3, 5, 9, 30, 19 * genus + 48]), 1 + (field != "z")
    forms = [
        [[random.choice(entries) for _ in range(width)] for _ in range(length)]
        for _ in range(genus)
    ]
    expansions = recon.from_forms(forms, field=field, differential="dq")
    try:
        result = recon.reconstruct(expansions, method)
    except (recon.NotACurve, recon.TooFewTerms) as error:
        assert str(error)
    else:  # few terms of noise can be those of a curve
        assert recon.verify(expansions, result)


def test_a_result_that_rests_on_unwritten_terms_says_so(command, file):
    text = "q - q^3 - q^4 - 2*q^6 + 2*q^7\nq^2 - 2*q^3 - q^4 + 2*q^5 + q^6 + 2*q^7"
    _, out, _ = command("reconstruct", file(text), "--terms", 8)
    assert "ASSUMED, not proved" in out
    assert "from q^8 on were taken to be zero" in out
    assert command("reconstruct", file(text), "--terms", 7)[0] == 3
