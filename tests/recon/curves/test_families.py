"""Curves over Q(t): chosen first, expanded, and reconstructed."""

import json
import pickle
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import isomorphic_by_forms, pari

import lazyseries as ls
import recon
from lazyseries import q

CONIC, H = "a^2 + b^2 - s1*c^2", "a^4 + a*b^3 + b^2*c^2 + a*c^3"
QUINTIC = {"type": "weierstrass", "f": "x^5 + s1*x + 1"}
QUARTIC = {"type": "canonical", "equations": ["x2^4 + x3^4 + s1*x2^2*x3^2 - x1^4"]}
# The options of `sample`, the model, and the forms that it then has.
FAMILIES = {
    "genus 2": ({"curve": QUINTIC["f"]}, QUINTIC, "1 x"),
    "genus 2, degree 2": ({"curve": QUINTIC["f"], "point_degree": 2, "point_kind": "conjugate"}, QUINTIC, "1 x"),
    "cover": ({"curve": [CONIC, H], "point_degree": 2}, {"type": "conic_cover", "Q": CONIC, "H": H}, "a b c"),
    "quartic": ({"curve": "x^4 + y^4 + s1*x^2*y^2 - 1"}, QUARTIC, "x1 x2 x3"),
    "quartic, degree 2": ({"curve": "x^4 + y^4 + s1*x^2*y^2 - 1", "point_degree": 2}, QUARTIC, "x1 x2 x3"),
    "genus 3": ({"curve": "x^7 + s1*x + 1"}, {"type": "weierstrass", "f": "x^7 + s1*x + 1"}, "1 x x^2"),
    "two parameters": (
        {"curve": "x^5 + s1*x^2 + s2*x + 1", "parameters": "s1, s2"},
        {"type": "weierstrass", "f": "x^5 + s1*x^2 + s2*x + 1"},
        "1 x",
    ),
}  # fmt: skip
t = ls.FunctionField("t").generator
Y = (q**5 + t * q + 1).sqrt()
FORMS = [(1 / Y).truncate(15), (q / Y).truncate(15)]
PLAIN = "y^2 = x^5 + s1*x + 1"


def stored(result):
    return json.loads(result.to_json())


def scrambled(name, method="sharp", **options):
    """The expansions in another basis and uniformizer, and the chosen model with that basis."""
    chosen, model, forms = FAMILIES[name]
    sample = recon.sample(**{"parameters": "s1"} | chosen, scramble=False)
    n = recon.plan(sample.genus, point_degree=sample.point_degree, method=method, **options).terms
    plain = sample.expansions(n + 2)
    K, s = plain.field, plain.field.bottom.generator
    M = [row[: sample.genus] for row in [[1, s, 2], [-1, 3, s], [s, 0, 1]][: sample.genus]]
    u = ls.polynomial([0, 2, s if method == "sharp" else 1, K.generator * (method == "sharp")])
    series = [ls.from_data(list(map(K, zip(*w, strict=True))), field=K) for w in plain._series]
    moved = ls.Family.of(*(w(u) * u.derivative() for w in series)).combine(M).truncate(n + 2)
    mixed = [" + ".join(f"({c})*{m}" for c, m in zip(row, forms.split(), strict=True)) for row in M]
    return recon.from_forms(moved), {"model": model, "forms": mixed}


@cache
def solved(name):
    expansions, chosen = scrambled(name)
    return expansions, chosen, recon.reconstruct(expansions)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_comes_back_with_polynomial_equations(name):
    _, chosen, result = solved(name)
    assert result.verified
    assert result.point_degree == FAMILIES[name][0].get("point_degree", 1)
    assert isomorphic_by_forms(chosen, stored(result))
    assert "/" not in str(result.model)


@pytest.mark.parametrize("name", ["genus 2", "quartic"])
def test_the_papers_method(name):
    expansions, chosen = scrambled(
        name, "paper", rules="tight", kind="any" if name == "genus 2" else "nonhyperelliptic"
    )
    assert isomorphic_by_forms(
        chosen, stored(recon.reconstruct(expansions, "paper", rules="tight"))
    )


def test_the_papers_method_at_a_point_of_degree_two():
    sample = recon.sample(
        curve="t*(x^6 + 1)",
        parameters="t",
        point_degree=2,
        point_kind="weierstrass",
        scramble=False,
    )
    result = recon.reconstruct(sample.expansions(86), "paper", rules="tight")
    chosen = {"model": {"type": "weierstrass", "f": "s1*(x^6 + 1)"}, "forms": ["1", "x"]}
    assert isomorphic_by_forms(chosen, stored(result))


@pytest.mark.parametrize("name", FAMILIES)
def test_a_stored_family_verifies_and_its_twist_does_not(name, command, file):
    expansions, chosen, result = solved(name)
    given, document = file(expansions.to_json()), stored(result)
    assert command("verify", given, file(result.to_json(), "result.json"), "--proof")[0] == 0
    assert pickle.loads(pickle.dumps(result)) == result
    model = document["model"]
    if "equations" in model:
        model["equations"][0] += " + s1*x1^4"
    else:
        key = "f" if "f" in model else "H"
        model[key] = f"s1*({model[key]})"
    assert not isomorphic_by_forms(chosen, document)
    assert command("verify", given, file(json.dumps(document), "result.json"))[0] == 1


@pytest.mark.parametrize(
    "shape", [(2, "weierstrass", 1), (2, "weierstrass", 2), (3, "conic_cover", 2), (3, "plane", 1)]
)
@settings(max_examples=2)
@given(seed=st.integers(0, 1000), value=st.fractions(-20, 20, max_denominator=3))
def test_specialising_and_reconstructing_commute(shape, seed, value):
    genus, model, degree = shape
    sample = recon.sample(genus, model=model, point_degree=degree, parameters="t", seed=seed)
    expansions = sample.expansions(4 * genus + 5 if degree == 1 else 10)
    try:
        fibre = recon.reconstruct(expansions, conic=True).specialise(value)
        direct = recon.reconstruct(expansions.specialise(value), conic=True)
    except recon.ReconError as error:  # at finitely many values
        assume(not any(cause in str(error) for cause in ("singular", "a pole at", "too few")))
        raise
    assert fibre.verified
    assert isomorphic_by_forms(stored(direct), stored(fibre))


@pytest.mark.parametrize(
    ("curve", "options", "singular", "smooth"),
    [
        ("(x^2 + t*x + 1)*(x^3 + 1)", {}, -2, 1),
        ("t*x^6 + x^4 + 1", {}, 0, 1),
        ("x^4 + y^4 + t*x^2*y^2 - 1", {}, 2, 1),
        ([CONIC.replace("s1", "t"), H], {"point_degree": 2}, 0, 3),
        ("a*c - b^2, a^4 + c^4 + t*a^2*c^2", {"point_degree": 2, "point_kind": "conjugate"}, -2, 3),
        ("x^5 + t*y^5 + y^3 - t - 1", {}, 0, 1),
    ],
)
def test_singular_fibres(curve, options, singular, smooth):
    sample = recon.sample(curve=curve, parameters="t", scramble=False, **options)
    result = recon.reconstruct(sample.expansions(4 * sample.genus + 5), conic=True)
    assert result.specialise(smooth).verified
    with pytest.raises(recon.NotVerified, match=f"s1 = {singular} is singular"):
        result.specialise(singular)


def test_square_factors_and_denominators_go():
    y = ((q**5 + t * q + 1) * (3 * t + 6) ** 4 / (t - 1) ** 2 / 25).sqrt()
    result = recon.reconstruct(recon.from_forms([(1 / y).truncate(13), (q / y).truncate(13)]))
    assert str(result.model) == PLAIN


TEXTS = {
    "a list of series": (str(FORMS), "--parameters", "t"),
    "JSON with series": (json.dumps({"parameters": ["t"], "forms": list(map(str, FORMS))}),),
    "JSON with coordinates": (json.dumps({"parameters": ["t"], "forms": [[[str(c)] for c in w] for w in FORMS]}),),
    "a script": (f"F<t> := FunctionField(Rationals());\nL<q> := PowerSeriesRing(F);\nB := {FORMS};", "--parameters", "t"),
    "GP": (str(pari("[1, q] / sqrt(q^5 + tt*q + 1 + O(q^15))")), "--parameters", "tt"),
    "fractions": (str(pari("subst([1, q] / sqrt(q^5 + tt*q + 1 + O(q^15)), q, q / (tt + 1)) / (tt + 1)")), "--parameters", "tt"),
}  # fmt: skip


@pytest.mark.parametrize("name", TEXTS)
def test_texts(name, command, file):
    text, *options = TEXTS[name]
    code, out, _ = command("reconstruct", file(text), *options)
    assert code == 0
    assert PLAIN in out
    assert "over Q(s1)" in out


def test_a_field_by_its_polynomial_or_by_mod():
    pari('[ww = varlower("ww"), vv = varlower("vv")]')
    forms = pari("[1, q] / sqrt(1 + (q^6 + q) / vv + O(q^9)) / Mod(ww, ww^2 - vv)")
    by_mod = recon.loads(str(forms), parameters="vv")
    named = recon.loads(str(forms.liftpol()), parameters=["vv"], field="x^2 - vv")
    assert by_mod.to_json() == named.to_json()
    assert str(recon.reconstruct(named).model) == "y^2 = x^6 + x + s1"


def test_a_lazy_source_and_a_function():
    phi = {"phi": {"series": (Y + t / (t + 1)) / q**2, "degree": 5}}
    source = recon.Source(lambda n: [(1 / Y)[:n], (q / Y)[:n]], functions=phi, spare_terms=2)
    result = recon.reconstruct(source)
    s = result.model.ring.field.generator
    assert str(result.model) == PLAIN
    value = result.evaluate("phi", (1, "z"), field="z^2 - s1 - 2")
    assert value == value.field.generator + s / (s + 1)
    assert result.specialise(2).evaluate("phi", (1, -2)) == ls.QQ(Fraction(-4, 3))
    again = pickle.loads(pickle.dumps(result))
    assert recon.verify(recon.loads(source.known.to_json()), again)


def test_a_point_on_the_conic():
    expansions = solved("genus 3")[0]
    cover = recon.reconstruct(expansions, simplify=False)
    result = recon.reconstruct(
        expansions, simplify=False, point=",".join(map(str, cover.point[:3]))
    )
    assert cover.model.type == "conic_cover"
    assert isomorphic_by_forms(solved("genus 3")[1], stored(result))
    diagonal = recon.reconstruct(solved("cover")[0], diagonal=True)
    assert "*a*b" not in str(diagonal.model.Q)
    assert isomorphic_by_forms(solved("cover")[1], stored(diagonal))


def test_gp_reads_the_export(tmp_path):
    expansions, _, result = solved("genus 2, degree 2")
    (tmp_path / "curve.gp").write_text(result.export("gp", expansions.truncate(4)) + "\n")
    try:
        pari(f'read("{(tmp_path / "curve.gp").as_posix()}")')
        assert pari("subst(X, x, point[1]) == point[2]^2 && point[2] != 0")
    finally:
        pari("X = 'X; z = 'z; s1 = 's1")
    assert result.export("magma").startswith("F<s1> := RationalFunctionField(Rationals());")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (str(FORMS), [], "--parameters"),
        (str(FORMS), ["--parameters", "u"], "'t' is no parameter"),
        (str(FORMS), ["--parameters", "t,t"], "distinct names"),
        (str(FORMS), ["--parameters", "a,b,c,d,t"], "the limit is 4"),
        (str(FORMS), ["--parameters", "t", "--orbits"], "exclude parameters"),
        (str(FORMS), ["--parameters", "t", "--field", "z^2 - t^2"], "reducible"),
        (str(FORMS), ["--parameters", "t", "--field", "GF(7)"], "characteristic 0"),
        (str(FORMS), ["--parameters", "t", "--ground-field", "x^2 + 1"], "excludes a ground field"),
        (str(FORMS), ["--parameters", "t", "--at", "1,2"], "one value for each"),
        (str(FORMS), ["--parameters", "t", "--at", "t"], "rational numbers"),
        ("[1/(1 - q) + O(q^9), q + O(q^9)]", ["--parameters", "t", "--field", "z^2 - t"], "'q' is no parameter"),
        ("[1/(t + 1)^99999 + O(q^9), q + O(q^9)]", ["--parameters", "t"], "limit"),
        ("[1/(z^2 - t) + O(q^9), q + O(q^9)]", ["--parameters", "t", "--field", "z^2 - t"], "division by zero"),
    ],
)  # fmt: skip
def test_mistakes(command, file, text, options, cause):
    code, _, err = command("reconstruct", file(text), *options)
    assert code == 2
    assert cause in err


def test_series_modulo_p_are_refused_with_the_reason():
    with pytest.raises(recon.InputError, match="characteristic 0"):
        recon.from_forms(
            [(1 / Y).modulo(101, t=1).truncate(13), (q / Y).modulo(101, t=1).truncate(13)]
        )
