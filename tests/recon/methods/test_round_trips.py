"""Choose a curve, expand its forms, and get the same curve back."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import Counter, is_the_sample, pari, same_curve

import recon

POINTS = [(1, "generic"), (1, "weierstrass"), (2, "conjugate"), (2, "weierstrass"), (3, "generic")]


def planned(sample, method="sharp", **options):
    return sample.expansions(
        recon.plan(sample.genus, point_degree=sample.point_degree, method=method, **options).terms
    )


@pytest.mark.parametrize("method", ["sharp", "paper"])
@pytest.mark.parametrize(("degree", "kind"), POINTS)
@pytest.mark.parametrize(
    ("model", "genus"),
    [("weierstrass", 2), ("weierstrass", 3), ("weierstrass", 4), ("conic_cover", 3)],
)
def test_hyperelliptic_curves(model, genus, degree, kind, method):
    sample = recon.sample(genus, model=model, point_degree=degree, point_kind=kind)
    result = recon.reconstruct(planned(sample, method), method, simplify=False)
    assert result.verified
    assert result.hyperelliptic
    assert result.point_degree == degree
    assert result.model.type == ("conic_cover" if genus % 2 else "weierstrass")
    assert is_the_sample(result, sample)


@pytest.mark.parametrize("method", ["sharp", "paper"])
def test_a_field_that_is_not_galois_and_larger_than_the_points(method):
    for degree, field_degree in ((3, 3), (1, 3)):
        sample = recon.sample(2, point_degree=degree, field_degree=field_degree, seed=1)
        expansions = planned(sample, method)
        assert len(pari(f"nfgaloisconj({expansions.field.polynomial_text()})")) < field_degree
        result = recon.reconstruct(expansions, method)
        assert result.point_degree == degree
        assert is_the_sample(result, sample)


@pytest.mark.parametrize("method", ["sharp", "paper"])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_plane_quartics_are_asked_only_for_their_own_terms(degree, method):
    sample = recon.sample(3, model="plane", point_degree=degree)
    result = recon.reconstruct(sample.expansions(16 // degree + 1), method)
    assert not result.hyperelliptic
    assert is_the_sample(result, sample)


@pytest.mark.parametrize(
    ("model", "genus", "degree", "forms", "quadrics", "cubics"),
    [
        ("trigonal", 4, 1, "1, x, y, x*y", 1, 1),
        ("trigonal", 5, 2, "1, x, x^2, y, x*y", 3, 2),
        ("plane", 6, 3, "1, x, x^2, y, x*y, y^2", 6, 3),
        ("plane", 10, 2, "1, x, x^2, x^3, y, x*y, x^2*y, y^2, x*y^2, y^3", 28, 0),
    ],
)
def test_minimal_generators_of_the_canonical_ideal(model, genus, degree, forms, quadrics, cubics):
    sample = recon.sample(genus, model=model, point_degree=degree, scramble=False)
    result = recon.reconstruct(planned(sample))
    assert sorted(f.total_degree() for f in result.model.equations) == [2] * quadrics + [3] * cubics
    assert result.terms_used <= (6 if cubics else 4) * (genus - 1) // degree + 1
    stored = json.loads(result.to_json())
    remainders = pari(
        f"my(v = [{', '.join(result.model.variables)}], L = [{', '.join(stored['forms'])}]);"
        f"my(point = matrix(#v, #v, i, j, polcoef(L[i], 1, v[j]))^-1 * [{forms}]~);"
        f"[substvec(e, v, point~) % ({sample.equations[0]}) | e <- [{', '.join(stored['model']['equations'])}]]"
    )
    assert all(remainder == 0 for remainder in remainders)


@settings(max_examples=12)
@given(
    st.sampled_from([("weierstrass", 2), ("weierstrass", 3), ("conic_cover", 3)]),
    st.sampled_from(POINTS),
    st.integers(1, 10**6),
)
def test_both_methods_give_the_same_curve(curve, point, seed):
    sample = recon.sample(
        curve[1], model=curve[0], point_degree=point[0], point_kind=point[1], seed=seed
    )
    expansions = planned(sample, "paper", rules="tight")
    sharp, paper = (
        recon.reconstruct(expansions),
        recon.reconstruct(expansions, "paper", rules="tight"),
    )
    assert same_curve(Counter.of_result(sharp), Counter.of_result(paper))
    assert is_the_sample(sharp, sample)


def test_the_forms_and_the_point_on_the_model():
    """X: y^2 = x^6 + 3x + 4 at (0, 2), with the forms (1 + x) dx/y and 5 dx/y."""
    forms = pari("[1 + q, 5] / sqrt(q^6 + 3*q + 4 + O(q^90))")
    for method in ("sharp", "paper"):
        stored = json.loads(recon.reconstruct(recon.from_forms(forms), method).to_json())
        f, (p1, p2) = stored["model"]["f"], stored["forms"]
        x, y, z = stored["point"]["coordinates"]
        assert pari(f"my(z = {z}); ({y})^2 == if(z, subst({f}, x, {x}), polcoef({f}, 6))")
        # The old x is 5 p1/p2 - 1, and the old y follows from 5 dx/y = p2 dx'/y'.
        old_x = f"(5 * ({p1}) / ({p2}) - 1)"
        assert pari(f"(5 * deriv({old_x}) / ({p2}))^2 * ({f}) == subst(x^6 + 3*x + 4, x, {old_x})")


@pytest.mark.parametrize("method", ["sharp", "paper"])
def test_a_given_point_on_the_conic(method, command, file):
    sample = recon.sample(3, point_degree=2, scramble=False)
    path = file(planned(sample, method).to_json())
    options = ["reconstruct", path, "--method", method, "--no-simplify", "--json"]
    Q = json.loads(command(*options)[1])["model"]["Q"]
    point = pari(
        f"my(v = [a, b, c]); qfsolve(matrix(3, 3, i, j, simplify(deriv(deriv({Q}, v[i]), v[j]))))"
    )
    code, out, _ = command(*options, "--point", ",".join(map(str, point)))
    model = json.loads(out)["model"]
    assert code == 0
    assert same_curve(Counter("weierstrass", [model["f"]], "x"), Counter.of_sample(sample))
    for bad in ("0,0,0", "1,2", "1,1,x", "12345,1,1"):
        assert command(*options, "--point", bad)[0] == 2


@pytest.mark.parametrize("simplify", [True, False])
@pytest.mark.parametrize("model", ["weierstrass", "conic_cover"])
def test_a_diagonal_conic(model, simplify):
    sample = recon.sample(3, model=model, point_degree=2)
    result = recon.reconstruct(planned(sample), diagonal=True, simplify=simplify)
    assert sorted(map(tuple, result.model.Q.monoms())) == [(0, 0, 2), (0, 2, 0), (2, 0, 0)]
    assert is_the_sample(result, sample)


def test_a_conic_with_no_square_terms():
    """The forms x^k dx/y make the conic b^2 = ac, and scrambling them can lose any term."""
    sample = recon.sample(5, scramble=False)
    result = recon.reconstruct(planned(sample), simplify=False)
    assert len(result.model.Q) == 2
    assert is_the_sample(result, sample)


def test_the_same_input_gives_the_same_output():
    first, second = (
        recon.reconstruct(planned(recon.sample(3, model="conic_cover", point_degree=2)))
        for _ in "12"
    )
    assert first.to_json() == second.to_json()
