"""A source infers the differential, and where its function stops counting."""

import json

import pytest
from flint import fmpz_poly

import recon
from lazyseries import q

ROWS = [[c for (c,) in form] for form in json.loads(recon.example("X0-23").to_json())["forms"]]
FUNCTIONS = {
    "dq": lambda n: [row[1 : n + 1] for row in ROWS],
    "to O(q^(n+1))": lambda n: [row[: n + 1] for row in ROWS],
    "to O(q^n)": lambda n: [row[:n] for row in ROWS],
    "polynomials to O(q^n)": lambda n: [fmpz_poly(row[:n]) for row in ROWS],
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_way_of_counting(name):
    result = recon.reconstruct(recon.Source(FUNCTIONS[name]))
    assert str(result.model) == "y^2 = x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7"
    for terms in (1, 2, 9):
        read = recon.Source(FUNCTIONS[name]).expansions(terms)
        forms = json.loads(read.to_json())["forms"]
        assert read.terms == terms
        assert [[c for (c,) in form[-terms:]] for form in forms] == [r[1 : terms + 1] for r in ROWS]


def test_the_way_of_counting_is_learnt_once():
    source = recon.Source(FUNCTIONS["to O(q^n)"])
    assert (source.expansions(4).terms, source.expansions(9).terms) == (4, 9)
    assert source.calls == [4, 5, 10]


def test_a_function_that_ends_one_term_short():
    source = recon.Source(lambda n: [row[:8] for row in ROWS])
    assert source.expansions(8).terms == source.expansions(20).terms == 7
    assert source.calls == [8, 9]


@pytest.mark.parametrize("power", [1, 3, 20])
def test_lazy_forms_in_a_power_of_q_give_the_terms_that_are_asked_for(power):
    t = q**power
    source = recon.from_forms([t / (1 - t), t**2 / (1 - t) ** 2])
    forms = json.loads(source.expansions(12).to_json())["forms"]
    assert [[c for (c,) in form[1:]] for form in forms] == [[1] * 12, list(range(12))]


def test_the_search_for_a_first_term_ends():
    source = recon.from_forms([q**5000, q**10000])
    with pytest.raises(recon.NotACurve, match="form 1 is zero"):
        recon.reconstruct(source)
