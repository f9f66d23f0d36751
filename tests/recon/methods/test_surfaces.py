"""Trigonal curves and plane quintics, chosen first, at ordinary and at special points."""

import json
from functools import cache

import pytest
from oracles import pari

import recon
from lazyseries import Field, q, solve

# F, the forms' monomials x^i y^j, and whether x is a uniformizer at the origin
F1 = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1)]
F0 = [(i, j) for i in range(3) for j in range(2)]
F2 = [(0, 0), (1, 0), (2, 0), (3, 0), (0, 1), (1, 1)]
F3 = [(i, 0) for i in range(5)] + [(0, 1), (1, 1)]
CONICS = [(i, j) for i in range(3) for j in range(3 - i)]
CURVES = {
    "simple ramification": ("x + y^2 + y^3*(1 + x^2) + 2*x^5 - x^3*y", F1),
    "total ramification": ("x + y^3*(1 + x^4) + 2*x^4 + x^2*y - 3*x*y^2", F0),
    "total ramification on F3": ("x + y^3 + x^9 + 2*x^2*y + x^3*y^2 - x^4", F3),
    "an ordinary point of a quintic": ("y + x^2 + x^5 + y^5 + 2*x^3*y - y^3", CONICS),
    "a flex": ("y + x^3 + x^5 + y^5 - 2*x*y^3", CONICS),
    "a flex of order 5": ("y + x^5 + y^5 + x*y^2", CONICS),
    # With 1/y in place of y, the directrix is y = 0.
    "the directrix of F1": ("x + x^2 + y*(1 + x^3) + 2*y^2*x + y^3*(x^5 - x + 3)", [(i, 1 - j) for i, j in F1]),
    "the directrix of F2": ("x + y*(1 + x^3) + y^2*(x^4 - 2) + y^3*(x^7 + x + 1)", [(i, 1 - j) for i, j in F2]),
    "ramified on the directrix": ("x + x^2 + y*x^3 + y^2*(x^4 + 2) + y^3*(x^5 - x + 3)", [(i, 1 - j) for i, j in F1]),
}  # fmt: skip


@cache
def expansions(name):
    """By PARI, in the uniformizer y, or x where that is none, on a triangular basis."""
    F, monomials = CURVES[name]
    n = 4 * len(monomials) + 5
    free, bound = ("y", "x") if pari(f"substvec(deriv({F}, x), [x, y], [0, 0])") else ("x", "y")
    forms = pari(
        f"""my(F = subst({F}, {free}, q), S = O(q), v);
        for(k = 1, 7, S = truncate(S) + O(q^{n}); S -= subst(F, {bound}, S) / subst(deriv(F, {bound}), {bound}, S));
        v = [subst(subst(x^m[1] * y^m[2], {free}, q), {bound}, S) | m <- {[list(m) for m in monomials]}];
        v /= subst(deriv(F, {bound}), {bound}, S); vector(#v, i, v[i] + 2 * sum(k = 1, i - 1, v[k]) + O(q^{n}))""".replace(
            "\n", " "
        )
    )
    return recon.from_forms(forms, differential="dq")


@pytest.mark.parametrize("name", CURVES)
def test_every_prefix_gives_the_curve_or_asks_for_more(name):
    whole = expansions(name)
    g, least = whole.genus, None
    bound = recon.plan(g, kind="nonhyperelliptic").terms
    for n in range(bound + 1):
        try:
            result = recon.reconstruct(whole, terms=n, simplify=False)
        except recon.TooFewTerms as error:
            assert least is None
            assert n < error.needed <= 4 * g + 5
            continue
        assert recon.verify(whole, result)
        if least is None:
            least = n
            assert recon.verify(whole.truncate(n), result)
    assert least
    assert bound == max(4 * g - 3, 26 if g == 6 else 3 * g + 7)


def along(result, whole):
    """The plane model's equation at its x and y, by PARI."""
    plane, series = json.loads(result.to_json())["plane_model"], result.expand(whole)
    x, y = (f"({plane[v]['numerator']}) / ({plane[v]['denominator']})" for v in "xy")
    values = ", ".join(map(str, series.values()))
    values = values.replace("z", f"Mod(z, {whole.field.polynomial_text()})")
    return pari(f"(({', '.join(series)}) -> ((x, y) -> {plane['equation']})({x}, {y}))({values})")


@pytest.mark.parametrize("name", CURVES)
def test_the_plane_model_is_about_as_small_as_the_chosen_one(name):
    result = recon.reconstruct(expansions(name), proof=name == "a flex")
    equation, quintic = result.plane_model.equation, CURVES[name][1] is CONICS
    assert equation.total_degree() == 5 if quintic else equation.degrees()[1] == 3
    assert max(abs(c) for c in equation.coeffs()) <= 4
    assert len(equation) <= 12
    assert result.gonality == (None if quintic else (3, True, None, None))
    assert along(result, expansions(name)) == 0


@pytest.mark.parametrize(
    ("model", "genus"),
    [
        ("trigonal", 4),
        ("trigonal", 5),
        ("trigonal", 6),
        ("trigonal", 7),
        ("trigonal", 8),
        ("plane", 6),
    ],
)
def test_the_surface_saves_terms_at_a_quadratic_point(model, genus):
    sample = recon.sample(genus, model=model, point_degree=2, scramble=genus < 7)
    result = recon.reconstruct(sample.expansions(3 * genus))
    assert genus == 4 or 2 * result.terms_used < 5 * genus - 5
    size = max(abs(c) for c in result.plane_model.equation.coeffs())
    assert (
        size
        <= max(map(abs, pari(f"concat([Vec(c) | c <- Vec({sample.equations[0]})])").python())) * 3
    )
    assert along(result, sample.expansions(3 * genus)) == 0


def test_over_a_number_field():
    sample = recon.sample(
        5, model="trigonal", point_degree=2, ground_field="t^2 + 1", scramble=False
    )
    result = recon.reconstruct(sample.expansions(12))
    assert result.gonality.over_ground_field
    assert result.plane_model.equation.degrees()[1] == 3


@pytest.mark.parametrize("genus", [4, 6])
@pytest.mark.parametrize(("d", "place"), [(-1, "R"), (3, "Q_"), (2, None)])
def test_a_pencil_whose_base_is_a_conic(genus, d, place):
    """Triple covers of b^2 = d (a^2 + 1), which has a rational point just for d = 2."""
    a, b = q, (d * (q**2 + 1)).sqrt(Field([-d, 0, 1]).generator)
    if genus == 4:
        lead, linear, constant, monomials = 1, 1 + a * b, a * (a * a + b + 2), [1, a, b]
    else:
        lead, linear, constant = 1 + a * b, 2 + a * a + b, a * (a + b + 3)
        monomials = [1, a, b]
    y = solve(lambda y: lead * y**3 + linear * y + constant, [0])
    monomials += [y] if genus == 4 else [m * y for m in monomials]
    forms = recon.from_forms([(m / (b * (3 * lead * y * y + linear)))[:20] for m in monomials])
    result = recon.reconstruct(forms)
    assert result.gonality[:2] == (3, not place)
    assert bool(result.plane_model) == (not place)
    assert not place or f"no point over {place}" in result.gonality.obstruction
    assert recon.verify(forms, result)
    assert recon.reconstruct(forms, simplify=False).gonality == (3, None, None, None)


@pytest.mark.parametrize(
    ("N", "field"),
    [(54, None), (81, None), (38, "z^2 + 3"), (44, "z^2 + 2"), (53, "z^2 + 15"), (61, "z^2 + 1")],
)
def test_trigonal_modular_curves(N, field):
    """Hasegawa and Shimura, Trigonal modular curves."""
    result = recon.modular(f"X0({N})")
    assert (result.gonality.over_ground_field, result.gonality.field) == (not field, field)
    assert bool(result.plane_model) == (not field)
    assert (field or "with a map") in str(result)


@pytest.mark.parametrize("N", [57, 58])
def test_modular_curves_that_are_not_trigonal(N):
    result = recon.modular(f"X0({N})")
    assert result.gonality is None
    assert "Not trigonal" in str(result)


def test_only_what_is_known_in_low_genus():
    assert recon.modular("X0(64)").gonality[:2] == (3, True)
    assert recon.modular("Xns+(13)").gonality[:2] == (3, None)
    assert recon.modular("Xns+(13)", points=True).gonality[:2] == (3, True)
    assert recon.modular("X0(23)").gonality[:2] == (2, True)
    assert recon.reconstruct(recon.example("pointless-conic")).gonality[:2] == (2, False)


@pytest.mark.parametrize("proof", [False, True])
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (
            lambda r: r["plane_model"].update(equation=r["plane_model"]["equation"] + " + 1"),
            "does not vanish",
        ),
        (
            lambda r: r["plane_model"].update(equation=f"({r['plane_model']['equation']})*(x + 1)"),
            "reducible",
        ),
        (lambda r: r["plane_model"].update(equation="x - y", y=r["plane_model"]["x"]), "degree 3"),
        (
            lambda r: r["plane_model"]["x"].update(numerator="x3 + x4", denominator="x1 + x5"),
            "degree of its equation",
        ),
        (lambda r: r["plane_model"]["x"].update(numerator="x1^2"), "linear forms"),
        (lambda r: r["gonality"].update(over_ground_field=False), "gonality"),
        (lambda r: r["gonality"].update(geometric=2), "gonality"),
    ],
)
def test_verify_checks_the_plane_model_and_the_gonality(change, reason, proof, file):
    whole = expansions("simple ramification")
    stored = json.loads(recon.reconstruct(whole).to_json())
    assert recon.verify(whole, recon.load_result(file(json.dumps(stored))), proof=proof)
    change(stored)
    assert (
        reason
        in recon.verify(whole, recon.load_result(file(json.dumps(stored))), proof=proof).reason
    )


def test_the_gp_export_maps_the_curve_to_its_plane_model(tmp_path):
    whole, path = expansions("simple ramification"), tmp_path / "curve.gp"
    path.write_text(recon.reconstruct(whole).export("gp", whole))
    try:
        pari(f'read("{path.as_posix()}")')
        series = [pari(f"truncate(x{k}_q)") for k in range(1, 6)]
        image = pari("v -> [substvec(f, [x1, x2, x3, x4, x5], v) | f <- to_plane]")(series)
        value = pari("v -> substvec(plane_model, [x, y], v)")(image)
        assert value.valuation(pari("q")) >= 10
    finally:
        pari("X = 'X")


@pytest.mark.parametrize("simplify", [False, True])
def test_a_corrupted_curve_on_a_surface_is_refused(simplify):
    """y^3 = x^7 + 2 at (0, cube root of 2), with each of the first coefficients changed."""
    y = (q**7 + 2).root(3, Field([-2, 0, 0, 1]).generator)
    forms = [(q**i / y**j)[:9] for j, top in ((1, 2), (2, 4)) for i in range(top)]
    assert recon.reconstruct(recon.from_forms(forms), simplify=simplify).gonality.geometric == 3
    for k in (0, 1, 7):
        changed = [[c + (n == k) for n, c in enumerate(forms[0])], *forms[1:]]
        with pytest.raises((recon.NotACurve, recon.TooFewTerms)):
            recon.reconstruct(recon.from_forms(changed), simplify=simplify)
