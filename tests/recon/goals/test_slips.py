"""One wrong coefficient is named, with the value that it had before the test changed it."""

import json
import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import recon
from recon.goals.model.slips import effort


def document_of(name, terms):
    forms = recon.cusp_forms(name).expansions(terms) if "(" in name else recon.example(name)
    return json.loads(forms.truncate(terms).to_json())


def changed(document, form, exponent, amount=1, coordinate=0):
    copy = json.loads(json.dumps(document))
    entry = copy["forms"][form - 1][exponent]
    entry[coordinate] = str(Fraction(entry[coordinate]) + amount)
    return copy


def error_of(document):
    text = document if isinstance(document, str) else json.dumps(document)
    with pytest.raises(recon.NotACurve) as caught:
        recon.reconstruct(recon.loads(text))
    return caught.value


def true_value(document, form, exponent):
    field = recon.loads(json.dumps(document)).field
    return str(field([Fraction(c) for c in document["forms"][form - 1][exponent]]))


@pytest.mark.parametrize(
    ("name", "terms", "form", "exponent"),
    [
        ("X0(23)", 26, 1, 0),  # a pole
        ("X0(23)", 26, 1, 1),
        ("X0(23)", 26, 2, 20),
        ("X0(30)", 34, 3, 5),  # hyperelliptic
        ("X0(43)", 40, 2, 16),
        ("X0(43)", 34, 1, 2),
        ("X0(38)", 42, 4, 7),  # a quadric and a cubic
        ("X0(42)", 50, 2, 6),
        ("X0(42)", 50, 1, 49),  # no quadric sees it
        ("X0(197)", 96, 3, 32),  # within the budget only if the other forms are ruled out
        ("X0(42)", 20, 2, 6),  # too few terms for the weight 3
    ],
)
def test_a_slip_is_named(name, terms, form, exponent):
    document = document_of(name, terms)
    error, value = (
        error_of(changed(document, form, exponent)),
        document["forms"][form - 1][exponent],
    )
    expected = (form, exponent, str(value[0] + 1), str(value[0]))
    assert (error.form, error.exponent, error.given, error.fitting) == expected
    assert f"in form {form}, the coefficient of q^{exponent} is {value[0] + 1}," in str(error)


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.integers(1, 3), st.integers(1, 17), st.integers(0, 1), st.fractions().filter(bool))
def test_any_coordinate_in_a_number_field(form, exponent, coordinate, amount):
    document = document_of("pointless-conic", 20)
    error = error_of(changed(document, form, exponent, amount, coordinate))
    assert (error.form, error.exponent) == (form, exponent)
    assert error.fitting == true_value(document, form, exponent)


def test_a_late_coefficient_may_be_wrong_in_every_coordinate():
    document = document_of("pointless-conic", 20)
    error = error_of(changed(changed(document, 2, 15), 2, 15, 5, coordinate=1))
    assert error.fitting == true_value(document, 2, 15)


def test_an_early_value_too_long_for_one_prime():
    document = document_of("X0(23)", 26)
    error = error_of(changed(document, 2, 4, Fraction(10**40 + 1, 3**50)))
    assert error.fitting == str(document["forms"][1][4][0])


def test_the_exponent_is_the_one_that_was_written():
    document = changed(document_of("X0(23)", 26), 2, 5)
    forms = [
        " + ".join(f"({c})*q^({k}/3)" for k, (c,) in enumerate(w) if c) + " + O(q^9)"
        for w in document["forms"]
    ]
    error = error_of(f"[{', '.join(forms)}]")
    assert error.exponent == Fraction(5, 3)
    assert "q^(5/3)" in str(error)


def test_several_changes_are_all_given():
    document = document_of("X0(23)", 26)
    first, second = document["forms"]
    # Both forms begin with q, so a new uniformizer moves a last term from one to the other.
    document["forms"][1] = [[a + b] for (a,), (b,) in zip(first, second, strict=True)]
    error = error_of(changed(document, 1, 26))
    assert [(slip.form, slip.exponent) for slip in error.slips] == [(1, 26), (2, 26)]
    assert error.form is None
    assert "2 single changes fit" in str(error)


def test_two_slips_are_not_taken_for_one():
    error = error_of(changed(changed(document_of("X0(23)", 40), 2, 20), 2, 35))
    assert not isinstance(error, recon.WrongCoefficient)
    assert "The first 19 terms fit a curve" in str(error)
    assert "No change of one coefficient" in str(error)


def test_terms_that_verify_with_none_to_spare_are_counted():
    error = error_of(changed(changed(document_of("X0(43)", 40), 2, 16), 2, 30))
    assert "The first 15 terms fit a curve" in str(error)


def test_the_search_says_when_its_work_runs_out(monkeypatch):
    monkeypatch.setattr(effort, "_WORK", 1000)
    assert "limit of work" in str(error_of(changed(document_of("X0(23)", 26), 2, 4)))


def test_the_error_crosses_processes():
    error = error_of(changed(document_of("X0(23)", 26), 2, 20))
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.slips, str(copy)) == (error.slips, str(error))


def test_the_command_gives_the_slip_as_json(command, file):
    document = document_of("X0(23)", 26)
    (value,) = document["forms"][1][20]
    code, out, err = command("reconstruct", file(json.dumps(changed(document, 2, 20))), "--json")
    assert (code, out) == (1, "")
    slip = {"form": 2, "exponent": 20, "given": str(value + 1), "fitting": str(value)}
    assert json.loads(err.splitlines()[-2])["slips"] == [slip]
