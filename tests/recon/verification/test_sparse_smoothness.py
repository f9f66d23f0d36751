"""From genus 11 the test of smoothness works on sparse quadrics. It must reject as much."""

import json
from functools import cache

import pytest
from oracles import plane_forms

import recon
from recon.geometry.continuation import sparse

SEPTIC = "x^7 - 2*x^3 + x^4*y^3 + x^2*y^5 + 2*x*y^3 - y^7 + x^3*y + y^3"
QUARTICS = ", ".join(f"q^{i}*Y^{j}" for i in range(5) for j in range(5 - i))


@cache
def solved(simplify):
    expansions = recon.cusp_forms("X0(151)").expansions(80)
    return expansions.to_json(), recon.reconstruct(expansions, simplify=simplify).to_json()


@pytest.fixture(params=[True, False], ids=["small", "as found"])
def verdict(request, file):
    def run(change=lambda equations: None, change_input=lambda forms: None, **options):
        expansions, result = map(json.loads, solved(request.param))
        change(result["model"]["equations"])
        change_input(expansions["forms"])
        stored = recon.load_result(file(json.dumps(result)))
        return recon.verify(recon.loads(json.dumps(expansions)), stored, **options).reason

    return run


@pytest.mark.parametrize("proof", [False, True])
def test_the_true_model_passes_without_the_dense_test(verdict, monkeypatch, proof):
    monkeypatch.setattr("recon.verification.canonical_smoothness.is_small_enough", None)
    monkeypatch.setattr("recon.geometry.continuation.newton.Newton.extend", None)
    assert verdict(proof=proof) is None


def test_a_basis_of_equations_that_is_not_sparse_passes_too(verdict):
    def mix(equations):
        equations[1:] = [f"{f} + {equations[k]}" for k, f in enumerate(equations[1:])]

    assert verdict(mix) is None


@pytest.mark.parametrize("index", [0, 20, -1])
def test_a_changed_dropped_or_repeated_equation_is_rejected(verdict, index):
    def alter(equations):
        equations[index] += " + x3*x12"

    def repeat(equations):
        equations[index] = equations[7]

    assert "equation" in verdict(alter)
    assert "smooth curve" in verdict(lambda equations: equations.pop(index))
    assert "smooth curve" in verdict(repeat)


@pytest.mark.parametrize("term", [3, 30, -2])
def test_a_corrupted_term_is_caught_early_or_late(verdict, term):
    def corrupt(forms):
        forms[4][term] = [str(int(forms[4][term][0]) + 1)]

    assert "order q^" in verdict(change_input=corrupt)


def test_forms_times_a_series_satisfy_the_equations_but_are_rejected(verdict):
    def multiply(forms):
        for form in forms:  # times 1 + q^3
            form[3:] = [[str(int(a) + int(b))] for (a,), (b,) in zip(form[3:], form, strict=False)]

    assert "1-forms" in verdict(change_input=multiply)


@pytest.mark.parametrize("tangents", ["x^2 - y^2 + x*y", "x^2 + y + y^2"])
def test_a_plane_septic_must_be_smooth(monkeypatch, tangents):
    """It has a node or a smooth point at (0, 0), and is expanded at (1, 0)."""
    forms = recon.from_forms(plane_forms(f"subst({SEPTIC} + {tangents}, x, x + 1)", 64, QUARTICS))
    calls, extend = [], sparse.SparseRecurrence.extend
    monkeypatch.setattr(
        sparse.SparseRecurrence, "extend", lambda *given: calls.append(1) or extend(*given)
    )
    if tangents == "x^2 + y + y^2":
        assert recon.reconstruct(forms, simplify=False).genus == 15
    else:
        with pytest.raises(recon.NotACurve, match="do not define a smooth curve"):
            recon.reconstruct(forms, simplify=False)
    assert calls
