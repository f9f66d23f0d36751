"""Forge each key of a result and of a map. `verify` must fail, or name that key as unchecked."""

import copy
import json
from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest
from attrs import evolve

import recon
from lazyseries import Field, q
from recon.results.curve_maps import read_map
from recon.results.document import KEYS
from recon.results.result import read_result

POINTLESS = recon.Group(8, [[1, 0, 0, 5], [3, 0, 4, 1], [5, 4, 0, 3], [7, 0, 0, 7]])
MODULAR = {
    "a cover of rank 0": ("X0(22)", {"points": True}),
    "involutions": ("X0(11)", {"involutions": True}),
    "no point": (POINTLESS, {"points": True}),
    "a universal curve": ("X1(5)", {"points": True, "height": 1, "universal_curve": True}),
    "a quotient of rank 1": ("X0+(37)", {"points": True, "height": 1}),
    "trigonal": ("X0(54)", {}),
}
REQUIRED = {"format", "model", "forms", "sections", "parameters"}
PLANE = {"equation", "regular_forms", "birational_map", "inverse_map"}
# The keys without which another cannot be stated at all.
NEEDS = {
    "cusps": {"maps"},
    "points": {"maps"},
    "search_height": {"points", "maps"},
    "points_complete": {"points", "maps", "certificate", "obstructions"},
    "certificate": {"points", "maps", "points_complete", "obstructions"},
    "conductor": {"jacobian"},
    "mordell_weil": {"jacobian"},
    "universal_curve": {"maps"},
    "elliptic_curves": {"universal_curve", "maps", "points"},
    "ground_field": {"point"},
    **dict.fromkeys(PLANE, PLANE),
}


@cache
def stored(case):
    """An input, and the document of its result."""
    if case in MODULAR:
        group, options = MODULAR[case]
        result = recon.modular(group, **options)
        forms = recon.cusp_forms(group).expansions(result.terms_checked)
        if result.cm_method:  # as if a point had been out of reach
            result = evolve(result, cm_unlocated=(-163,))
    elif case == "decimals":
        y = (q**5 + Field([1, 0, 1]).generator * q + 1).sqrt()
        exact = json.loads(recon.from_forms([1 / y, q / y], terms=14).to_json())["forms"]
        decimals = [
            [
                [f"{Decimal(Fraction(x).numerator) / Fraction(x).denominator:.40e}" for x in c]
                for c in w
            ]
            for w in exact
        ]
        forms = recon.from_forms(decimals)
        result = recon.reconstruct(forms)
    elif case == "an equation":
        curve = recon.Curve.from_equation("y^2 = x^2*(x^5 + x + 1)")
        result = curve.result("birational_map")
        forms = curve.expansions(result.terms_checked)
    elif case == "a family":
        forms = recon.sample(curve="x^5 + t*x + 1", parameters="t", scramble=False).expansions(13)
        result = recon.reconstruct(forms)
    else:
        y = (q**5 + q + 1).sqrt()
        ground = {"polynomial": "t^2 + 1", "generator": "z"}
        forms = recon.from_forms([1 / y, q / y], field="z^2 + 1", ground_field=ground, terms=13)
        result = recon.reconstruct(forms)
    return forms, json.loads(result.to_json())


CASES = [*MODULAR, "a family", "a ground field", "decimals", "an equation"]


def forgeries(value, path=()):
    """Paths with false values: a changed entry, a shortened list, and a claim that is new."""
    if isinstance(value, dict):
        yield (*path, "rank"), 7
        for key, inner in value.items():
            yield from forgeries(inner, (*path, key))
    elif path[-1] == "rank":  # a higher upper bound alone would be true
        yield path, [bound + 1 for bound in value]
    elif isinstance(value, list):
        yield path, value[:-1] if value else [3]
        if value:
            yield from forgeries(value[-1], (*path, len(value) - 1))
    elif isinstance(value, bool):
        yield path, not value
    elif isinstance(value, int):
        yield path, value + 1
    elif path[-1] != "field" or value != "z":  # any linear polynomial gives the field Q
        yield path, "3" if value is None else f"2*({value}) + 3"


def changed(document, path, new):
    document = inner = copy.deepcopy(document)
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = new
    return document


def only(document, keys):
    return {key: value for key, value in document.items() if key in keys}


def is_exposed(check, *names):
    """Whether the check fails, or names one of these both in its list and in its summary."""
    try:
        outcome = check()
    except recon.ReconError:
        return True
    named = [name for name in names if name in outcome.unchecked and name in outcome.summary]
    return not outcome or bool(named)


def test_the_cases_have_every_key():
    assert {key for case in CASES for key in stored(case)[1]} == {key.name for key in KEYS}


@pytest.mark.parametrize("case", CASES)
def test_a_true_result_verifies(case):
    forms, document = stored(case)
    assert recon.verify(forms, read_result(document)).reason is None


@pytest.mark.parametrize("case", CASES)
def test_a_true_result_has_no_unread_key(case):
    assert read_result(stored(case)[1]).unread_keys == ()


@pytest.mark.parametrize("others", ["kept", "deleted"])
@pytest.mark.parametrize("case", CASES)
def test_a_forged_result(case, others):
    forms, document = stored(case)
    accepted = []
    for path, false in forgeries(document):
        key, forged = path[0], changed(document, path, false)
        versions = [forged]
        if others == "deleted":
            kept = {key, *REQUIRED} | (
                {"point", "ground_field"} if "ground_field" in forged else set()
            )
            versions = [
                only(forged, kept),
                *([only(forged, kept | NEEDS[key])] if key in NEEDS else []),
            ]
        for version in versions:
            # With no point and no map, any two sections on the line are true ones.
            is_true = key == "sections" and document["genus"] == 0 and "point" not in version
            # That no CM point is missing is the claim of `cm_method`, and of no other key.
            owner = "cm_method" if (key, false) == ("cm_unlocated", []) else key
            if (
                owner in version
                and not is_true
                and not is_exposed(lambda v=version: recon.verify(forms, read_result(v)), owner)
            ):
                accepted.append((path, false))
    assert accepted == []


@cache
def stored_map(case):
    if case == "natural":
        found = recon.map_between("X0(4)", "X0(2)", j_map=True)
        pairs = ("X0(4)", found.source), ("X0(2)", found.target)
        inputs = [recon.cusp_forms(name).expansions(r.terms_supplied) for name, r in pairs]
    else:
        x = 1 + q
        y = (x**6 + 2 * x**2 + 1).sqrt()
        inputs = [
            recon.from_forms([1 / y, x / y], terms=30),
            recon.from_forms([x**0, x**2, y], genus=1, terms=30),
        ]
        found = recon.map_between(*inputs, degree=2)
    return inputs, json.loads(found.to_json())


@pytest.mark.parametrize("given", ["inputs", "no inputs", "few keys"])
@pytest.mark.parametrize("case", ["natural", "from forms"])
def test_a_forged_map(case, given):
    inputs, document = stored_map(case)
    inputs = [] if given == "no inputs" else inputs
    if given == "few keys":
        document = document | {
            role: only(document[role], {*REQUIRED, "point"}) for role in ("source", "target")
        }
    assert recon.verify_map(read_map(document), *inputs).reason is None
    accepted = []
    for path, false in forgeries(document):
        forged, names = changed(document, path, false), (path[0], ".".join(map(str, path[:2])))
        if path[1:2] == ("sections",) and given == "few keys":
            names += ("coordinates",)  # other sections on the line make it another map
        if not is_exposed(lambda f=forged: recon.verify_map(read_map(f), *inputs), *names):
            accepted.append((path, false))
    assert accepted == []


def reason(case, *deleted, **claims):
    forms, document = stored(case)
    forged = only(document, set(document) - set(deleted)) | claims
    return recon.verify(forms, read_result(forged)).reason


def test_no_real_point_contradicts_the_rational_point_of_the_input():
    claims = {"points": [], "obstructions": ["real"], "points_complete": True}
    claims["certificate"] = {"argument": "local", "place": "real"}
    result = recon.modular("X0(38)")
    forms = recon.cusp_forms("X0(38)").expansions(result.terms_supplied)
    found = recon.verify(
        forms, read_result(only(json.loads(result.to_json()), REQUIRED) | claims)
    ).reason
    assert found == "it states a place with no point, but has a rational point"


def test_a_pointless_conic_has_no_rational_map_of_degree_2():
    gonality = {"geometric": 2, "over_ground_field": True}
    found = reason(
        "no point",
        "conic_obstruction",
        "obstructions",
        "certificate",
        "points_complete",
        gonality=gonality,
    )
    assert found == "its gonality is not that of its model"


def test_cusps_are_checked_when_j_states_no_degree():
    maps = changed(stored("a cover of rank 0")[1]["maps"], ("j", "degree"), None)
    assert reason("a cover of rank 0", maps=maps) is None
    cusps = stored("a cover of rank 0")[1]["cusps"][:-1]
    assert (
        reason("a cover of rank 0", maps=maps, cusps=cusps)
        == "its cusps do not make up the 36 poles of j"
    )


def test_a_checked_proof_is_not_called_unchecked():
    for case in ("a cover of rank 0", "no point"):
        forms, document = stored(case)
        unchecked = recon.verify(forms, read_result(document)).unchecked
        assert {"points", "points_complete", "obstructions", "gonality"} & set(unchecked) == set()


def test_a_rank_that_no_generators_show_is_named():
    forms, document = stored("a quotient of rank 1")
    forged = changed(document, ("mordell_weil", "generators"), [])
    assert "mordell_weil" in recon.verify(forms, read_result(forged)).unchecked


def test_the_twist_of_a_universal_curve_is_named():
    forms, document = stored("a universal curve")
    summary = recon.verify(forms, read_result(document)).summary
    assert "universal_curve (its twist needs the group)" in summary


def test_choices_do_not_turn_off_the_comparison_of_series():
    inputs, document = stored_map("from forms")
    path, y = ("coordinates", "y", "numerator"), document["coordinates"]["y"]["numerator"]
    forged = changed(document, path, f"-({y})") | {"choices": 1, "choice": 1}
    found = recon.verify_map(read_map(forged), *inputs).reason
    assert found == "the map does not take the source's series to the target's"


def test_json_has_the_assumptions_of_the_input_that_a_result_omits():
    text = "[q - q^3 - q^4 - 2*q^6 + 2*q^7, q^2 - 2*q^3 - q^4 + 2*q^5 + q^6 + 2*q^7]"
    forms = recon.loads(text, terms=8)
    document = json.loads(recon.reconstruct(forms).to_json()) | {"assumptions": []}
    outcome = json.loads(recon.verify(forms, read_result(document)).to_json())
    assert "taken to be zero" in " ".join(outcome["assumptions"])


def test_a_natural_map_has_the_degree_of_its_groups():
    inputs, document = stored_map("natural")
    reason = recon.verify_map(read_map(document | {"degree": 3}), *inputs).reason
    assert reason == "it is called a natural map, but its degree is not that of the groups"
