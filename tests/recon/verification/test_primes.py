"""No input can be built against the primes of a verification, and a proof needs none."""

import json
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from math import prod
from unittest.mock import patch

import pytest
from flint import nmod
from hypothesis import given, settings
from hypothesis import strategies as st

import recon
from recon.verification import verifying as curves

# The primes of release 0.1.0.
FIXED = 1152921504606846883, 1152921504606846869, 1152921504606846803
CURVES = {
    "weierstrass": {"genus": 2},
    "weierstrass point": {"genus": 2, "point_kind": "weierstrass"},
    "conic": {"genus": 3, "model": "conic_cover", "point_degree": 2},
    "quartic": {"genus": 3, "model": "plane"},
    "genus 4": {"genus": 4, "model": "trigonal"},
    "genus 5": {"genus": 5, "model": "trigonal", "point_degree": 2},
}


@contextmanager
def primes_used(first=()):
    """Record the primes of a run. Over Q, `first` are put before the random ones."""
    used, forced, draw = [], list(first), curves.random_prime_of_degree_one

    def recording(field, random):
        p, root = (forced[0], nmod(0, forced.pop(0))) if forced else draw(field, random)[:2]
        used.append(p)
        return p, root

    with patch.object(curves, "random_prime_of_degree_one", recording):
        yield used


def read(forms, field="z"):
    return recon.from_forms(forms, field=field, differential="dq")


def coefficients(expansions):
    document = json.loads(expansions.to_json())
    skip = document["differential"] == "dq/q"
    return [[list(map(Fraction, term)) for term in form[skip:]] for form in document["forms"]]


@cache
def clean(name):
    """Expansions with terms to spare, of which no form vanishes at the point, and their primes."""
    for seed in range(9):
        sample = recon.sample(**CURVES[name], seed=seed)
        bound = recon.plan(sample.genus, point_degree=sample.point_degree).terms
        expansions = sample.expansions(bound + 6)
        if all(any(form[0]) for form in coefficients(expansions)):
            break
    with primes_used() as primes:
        result = recon.reconstruct(expansions, simplify=False)
    return expansions, result, primes


def changed(name, change):
    expansions = clean(name)[0]
    forms = coefficients(expansions)
    return read(change(forms) or forms, expansions.field)


def times(forms, factor):
    return [[[c * factor for c in term] for term in form] for form in forms]


@settings(max_examples=30)
@given(st.sampled_from(sorted(CURVES)), st.data())
def test_no_corrupted_coefficient_is_verified(name, data):
    expansions, result, primes = clean(name)
    i, k, j = (
        data.draw(st.integers(0, n - 1))
        for n in (expansions.genus, expansions.terms, expansions.field.degree)
    )
    error = data.draw(st.sampled_from([1, *primes, prod(primes), prod(FIXED)]))
    error *= data.draw(st.sampled_from([1, -1, 2, Fraction(1, 3)]))

    def corrupt(forms):
        forms[i][k][j] += error

    corrupted = changed(name, corrupt)
    assert not recon.verify(corrupted, result)
    with pytest.raises(recon.NotACurve):
        recon.reconstruct(corrupted, simplify=False)


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("power", [1, -1])
def test_a_right_input_scaled_by_the_primes_is_verified(name, power):
    factor = Fraction(prod([*clean(name)[2], *FIXED])) ** power
    scaled = changed(name, lambda forms: times(forms, factor))
    assert recon.verify(scaled, recon.reconstruct(scaled))


@pytest.mark.parametrize("name", CURVES)
def test_primes_repeat_and_a_stored_result_meets_the_same_ones(name, file):
    expansions, result, primes = clean(name)
    with primes_used() as again:
        assert recon.verify(
            recon.loads(expansions.to_json()), recon.load_result(file(result.to_json()))
        )
    with primes_used() as others:
        assert recon.verify(expansions.truncate(expansions.terms - 1), result)
    assert again == primes[-2:]
    assert len(set(primes)) == 2
    assert not set(others) & set(primes)


@pytest.mark.parametrize("first", [FIXED, FIXED[::-1], FIXED[1::-1]])
def test_a_mismatch_at_one_prime_is_final(first):
    def corrupt(forms):
        forms[0][-3][0] += FIXED[1]

    with primes_used(first):
        assert (
            "fails at order"
            in recon.verify(changed("weierstrass", corrupt), clean("weierstrass")[1]).reason
        )


@pytest.mark.parametrize("name", ["weierstrass", "weierstrass point", "quartic", "genus 4"])
@pytest.mark.parametrize("scaling", ["forms", "inverse", "q"])
def test_degenerate_primes_are_replaced(name, scaling):
    factor = Fraction(prod(FIXED)) ** (-1 if scaling == "inverse" else 1)

    def scale(forms):
        if scaling == "q":
            return [[[c * factor ** (k + 1)] for k, (c,) in enumerate(form)] for form in forms]
        return times(forms, factor)

    scaled = changed(name, scale)
    result = recon.reconstruct(scaled, simplify=False)
    with primes_used(FIXED * 2) as primes:
        assert recon.verify(scaled, result)
    assert len(primes) == 8


def test_only_degenerate_primes_decide_nothing():
    scaled = changed("weierstrass", lambda forms: times(forms, FIXED[0]))
    with primes_used(FIXED[:1] * 99), pytest.raises(recon.ReconError, match="undecided") as raised:
        recon.reconstruct(scaled)
    assert not isinstance(raised.value, recon.NotACurve | recon.NotVerified)


def times_one_plus(forms, c):
    return [
        [[a + c * b for a, b in zip(*pair, strict=True)] for pair in zip(form, [[0] * len(form[0]), *form], strict=False)]
        for form in forms
    ]  # fmt: skip


@pytest.mark.parametrize("name", ["genus 4", "genus 5"])
def test_forms_times_a_series_that_is_one_modulo_the_primes(name):
    _, result, primes = clean(name)
    wrong = changed(name, lambda forms: times_one_plus(forms, prod([*primes, *FIXED])))
    assert "1-forms" in recon.verify(wrong, result).reason


@cache
def six_forms():
    return coefficients(recon.cusp_forms("X0(79)").expansions(22))


def points_that_are_a_curve_modulo(p):
    """A model of X0(79) with one quadric changed, and a single term, which it still fits."""
    expansions = read(six_forms())
    stored = json.loads(recon.reconstruct(expansions).to_json())
    zero = next(i for i, c in enumerate(stored["point"]["coordinates"]) if c == "0")
    stored["model"]["equations"][0] += f" + {p}*x{zero + 1}^2"
    return expansions.truncate(2), stored


def test_equations_that_cut_out_points_are_no_curve(file):
    expansions, stored = points_that_are_a_curve_modulo(prod(FIXED))
    assert not recon.verify(expansions, recon.load_result(file(json.dumps(stored))))


def test_a_proof_holds_whatever_the_primes(file):
    """Each of these faults is invisible modulo the primes that the check is made to use."""

    def corrupt(forms):
        forms[0][-3][0] += prod(FIXED)

    faults = [
        (changed("weierstrass", corrupt), clean("weierstrass")[1], "y^2 = f(x)"),
        (changed("genus 4", lambda w: times_one_plus(w, prod(FIXED))), clean("genus 4")[1], "1-forms"),
    ]  # fmt: skip
    for expansions, result, reason in faults:
        with primes_used(FIXED):
            assert recon.verify(expansions, result).check == "modular"
        with primes_used(FIXED):
            assert reason in recon.verify(expansions, result, proof=True).reason
    expansions, stored = points_that_are_a_curve_modulo(prod(FIXED))
    curve = recon.load_result(file(json.dumps(stored))).curve
    with primes_used(FIXED):
        assert not curves.check(expansions.truncate(1), curve, 1).proved
    with primes_used(FIXED), pytest.raises(recon.NotVerified, match="smooth curve"):
        curves.check(expansions.truncate(1), curve, 1, proof=True)


@pytest.mark.parametrize("name", CURVES)
def test_a_result_says_which_check_it_had(name, command, file):
    expansions, result, _ = clean(name)
    assert result.check == "modular"
    assert "modulo random primes" in str(result)
    assert recon.verify(expansions, result).terms_exact < (
        1 if result.genus > 3 else expansions.terms
    )
    path = file(expansions.to_json())
    code, out, _ = command("reconstruct", path, "--proof", "--json")
    assert code == 0
    assert json.loads(out)["check"] == "proof"
    verdict = json.loads(command("verify", path, file(out, "r.json"), "--proof", "--json")[1])
    assert (verdict["check"], verdict["terms_exact"]) == ("proof", expansions.terms)


def test_a_proof_over_a_number_field():
    sample = recon.sample(
        4, model="trigonal", ground_field="t^2 + 1", point_degree=2, scramble=False
    )
    assert recon.reconstruct(sample.expansions(12), proof=True).check == "proof"


def test_the_fewest_terms_that_reconstruct_also_verify():
    """Here the bound for the quadrics is more than the three terms that give their full rank."""
    sample = recon.sample(11, point_degree=13, point_kind="weierstrass", scramble=False)
    expansions = sample.expansions(3)
    assert recon.verify(expansions, recon.reconstruct(expansions, simplify=False))
