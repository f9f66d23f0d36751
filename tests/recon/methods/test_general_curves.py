"""A general curve from about 2g + sqrt(2g) terms, and no wrong curve from any other."""

import json
from functools import cache
from math import isqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import recon


@cache
def modular(level):
    forms = recon.cusp_forms(f"X0({level})")
    return forms.expansions(4 * forms.expansions(2).genus + 5)


@cache
def sampled(model, genus, degree=1, **options):
    curve = recon.sample(genus=genus, model=model, point_degree=degree, **options)
    return curve.expansions(recon.plan(genus, point_degree=degree).terms)


def general_terms(genus, degree=1):
    return recon.plan(genus, point_degree=degree, kind="general").terms


@pytest.mark.parametrize("g", [7, 8, 10, 16, 21, 32, 41])
def test_the_graph_derives_the_bound(g):
    r = (5 + isqrt(8 * g - 16) + 2) // 2  # the least r with 2r - 5 >= sqrt(8g - 15)
    assert general_terms(g) == 2 * g - 3 + r


def test_the_bound_as_a_formula():
    assert recon.plan(kind="general").formula == "2*g + r - 3"


@pytest.mark.parametrize(("g", "terms"), [(2, 8), (3, 14), (4, 15), (5, 12), (6, 15)])
def test_below_genus_7_it_is_the_rank_of_the_last_system(g, terms):
    assert general_terms(g) == terms


def test_the_default_plan_mentions_it():
    assert 'With kind="general": 24.' in str(recon.plan(10))


@pytest.mark.parametrize(("g", "terms"), [(3, 17), (5, 22), (6, 25), (12, 45)])
def test_the_plan_for_trigonal_curves(g, terms):
    assert recon.plan(g, kind="trigonal").terms == terms


@pytest.mark.parametrize(
    "options", [{"genus": 2, "kind": "trigonal"}, {"kind": "general", "method": "paper"}]
)
def test_kinds_with_no_plan(options):
    with pytest.raises(recon.InputError):
        recon.plan(**options)


@pytest.mark.parametrize(("level", "terms"), [(127, 24), (197, 37)])
def test_modular_curves(level, terms):
    result = recon.reconstruct(modular(level).truncate(terms))
    assert result.terms_used == terms
    assert recon.verify(modular(level), result)


@pytest.mark.parametrize(("g", "m"), [(7, 1), (10, 2), (10, 3)])
def test_scrambled_curves_at_points_of_any_degree(g, m):
    forms = sampled("nodal", g, m)
    assert m * general_terms(g, m) < 3 * g - 3
    assert recon.verify(forms, recon.reconstruct(forms.truncate(general_terms(g, m))))


@pytest.mark.parametrize("options", [{"ground_field": "t^2 + 1"}, {"field_degree": 2}])
def test_other_fields(options):
    forms = sampled("nodal", 7, scramble=False, **options)
    assert recon.verify(forms, recon.reconstruct(forms.truncate(17)))


def test_the_error_names_the_general_bound():
    with pytest.raises(recon.TooFewTerms, match="general point takes 24") as error:
        recon.reconstruct(modular(127).truncate(23))
    assert error.value.needed == 45


def test_the_error_says_that_a_curve_is_special():
    with pytest.raises(recon.TooFewTerms, match="not general: try 27 next") as error:
        recon.reconstruct(modular(131).truncate(26))  # it is bielliptic
    assert error.value.needed == 49


def test_an_expensive_source_is_asked_for_the_general_bound():
    source = recon.Source(modular(127).truncate, genus=10, expensive=True)
    assert recon.verify(modular(127), recon.reconstruct(source))
    assert source.calls == [24]


def test_an_expensive_source_of_a_special_curve_is_asked_again():
    source = recon.Source(modular(83).truncate, expensive=True)
    assert recon.verify(modular(83), recon.reconstruct(source))


SPECIAL = [
    lambda: sampled("weierstrass", 7),
    lambda: sampled("weierstrass", 8, point_kind="weierstrass"),
    lambda: sampled("trigonal", 7),
    lambda: sampled("trigonal", 10, 2),
    lambda: sampled("plane", 10),
    *(lambda n=n: modular(n) for n in (83, 101, 131)),  # bielliptic, by Bars
    *(lambda n=n: modular(n) for n in (96, 108, 112, 128, 144)),  # a Weierstrass cusp, by Atkin
]


@settings(max_examples=15)
@given(st.sampled_from(SPECIAL), st.integers(-2, 6))
def test_too_few_terms_never_give_a_wrong_model(make, extra):
    forms = make()
    terms = general_terms(forms.genus, forms.point_degree or 1) + extra
    try:
        result = recon.reconstruct(forms.truncate(terms))
    except recon.TooFewTerms as error:
        assert error.needed > terms
    else:
        assert recon.verify(forms, result)


def test_verify_takes_the_few_terms_that_gave_the_model():
    forms = recon.cusp_forms("X0(127)").expansions(24)
    result = recon.reconstruct(forms, simplify=False)
    assert recon.verify(forms, result)
    with pytest.raises(recon.TooFewTerms):
        recon.verify(forms.truncate(23), result)


@pytest.mark.parametrize("kind", ["any", "nonhyperelliptic", "hyperelliptic", "trigonal"])
def test_a_plan_offers_the_general_bound_only_where_it_can_apply(command, kind):
    _, printed, _ = command("plan", "--genus", "10", "--kind", kind)
    assert ("--kind general" in printed) == (kind in ("any", "nonhyperelliptic"))


def test_a_slip_in_so_few_terms_is_refused_with_advice():
    document = json.loads(modular(127).truncate(25).to_json())
    document["forms"][4][12] = ["77"]
    with pytest.raises(recon.NotACurve, match="45 may locate it"):
        recon.reconstruct(recon.loads(json.dumps(document)))
