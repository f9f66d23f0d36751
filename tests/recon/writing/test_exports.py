import json
import re

import pytest
from exported import every_case, every_cusp_case, result_and_forms, result_with_cusps
from flint import fmpq
from oracles import Counter, pari, same_curve

import recon
from recon.geometry.functions import Term, sum_text


def result_for(**options):
    sample = recon.sample(scramble=False, **options)
    return recon.reconstruct(sample.expansions(recon.plan(sample.genus).terms))


def run_in_gp(code, tmp_path, question):
    path = tmp_path / "curve.gp"
    path.write_text(code + "\n")
    try:
        pari(f'read("{path.as_posix()}")')
        return pari(question)
    finally:
        pari("X = 'X; Q = 'Q; H = 'H; t = 't; z = 'z")


def test_gp_counts_the_points_of_x0_23(tmp_path):
    code = recon.reconstruct(recon.example("X0-23")).export("gp")
    polynomial = run_in_gp(code, tmp_path, "hyperellcharpoly(X * Mod(1, 2))")
    # T_2 has the polynomial a^2 + a - 1 on S_2(23).
    assert polynomial == pari("polresultant(x^2 - a*x + 2, a^2 + a - 1, a)")


def test_gp_reads_the_other_models(tmp_path):
    result = recon.reconstruct(recon.example("pointless-conic"))
    Q, H = run_in_gp(result.export("gp"), tmp_path, "[X[1], y^2 - X[2]]")
    assert same_curve(Counter("conic_cover", [str(Q), str(H)], "abc"), Counter.of_result(result))
    result = result_for(genus=5, model="trigonal")
    equations = json.loads(result.to_json())["model"]["equations"]
    assert run_in_gp(result.export("gp"), tmp_path, "X") == pari(f"[{', '.join(equations)}]")


def test_gp_over_a_number_field(tmp_path):
    result = result_for(curve="x^5 + t*x + 1", ground_field="t^2 + 1")
    assert run_in_gp(
        result.export("gp"), tmp_path, "[poldegree(X, x) >= 5, t^2, type(poldisc(X))]"
    ) == pari('[1, -1, "t_POLMOD"]')


def test_magma_sage_and_latex(command, file):
    path = file(recon.example("X0-23").to_json())
    h = "x^3 + x + 1"
    k = str(pari(f"(x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7 - ({h})^2) / 4"))
    printed = {
        system: command("reconstruct", path, "--format", system)[1]
        for system in ("magma", "sage", "latex")
    }
    assert printed["magma"].splitlines()[:3] == [
        "F := Rationals();",
        "R<x> := PolynomialRing(F);",
        f"X := HyperellipticCurve(R!({k}), R!({h}));",
    ]
    assert printed["sage"].splitlines()[:3] == [
        "F = QQ",
        "R.<x> = F[]",
        f"X = HyperellipticCurve(R({k}), R({h}))",
    ]
    assert "y^{2} &= x^{6} - 8 x^{5} + 2 x^{4}" in printed["latex"]
    assert command("reconstruct", path, "--format", "gp", "--json")[0] == 2


# In GP: the equations at the coordinates v, and the 1-form for which the polynomial 1 stands.
MODELS = {
    "weierstrass": (
        "[x, y]",
        'my([f, h] = if(type(X) == "t_VEC", X, [X, 0])); [y^2 + h*y - f]',
        'deriv(x_q, q) / if(type(X) == "t_VEC", 2*y_q + subst(X[2], x, x_q), y_q)',
    ),
    "conic_cover": (
        "[a, b, c, y]",
        "X",
        "(a_q*deriv(b_q, q) - b_q*deriv(a_q, q)) / (y_q*substvec(deriv(Q, c), [a, b, c], [a_q, b_q, c_q]))",
    ),
    "canonical": ("[x1, x2, x3]", "X", "1"),
}


@pytest.mark.parametrize(
    "options",
    [
        {"curve": "x^6 + 4*x^5 + 6*x^4 + 2*x^3 + x^2 + 2*x + 1", "point_degree": 3},
        {"curve": "4*x^5 + 1", "point_degree": 2, "point_kind": "conjugate"},
        {"genus": 3, "point_kind": "weierstrass"},
        {"genus": 3, "model": "conic_cover", "point_degree": 2},
        {"genus": 3, "model": "plane", "point_degree": 2},
        {"genus": 2, "ground_field": "t^2 + 1", "point_degree": 2},
        {"genus": 2, "ground_field": "t^2 + 1"},
    ],
)
def test_gp_finds_the_point_the_forms_and_the_series_on_the_curve(tmp_path, options):
    expansions = recon.sample(scramble=False, **options).expansions(20)
    result = recon.reconstruct(expansions)
    names, equations, form = MODELS[result.model.type]
    series = re.sub(r"(\w+)", r"\1_q", names)
    first = json.loads(expansions.to_json())["forms"][0]
    given = f"Ser([subst(Polrev(c, 'w), 'w, z) | c <- {first}], q)".replace("'-", "-").replace(
        "', ", ", "
    )
    given = re.sub(r"'(?!w)", "", given)
    at_point = "point" if result.model.type != "weierstrass" else "point[1..2]"
    on_curve, differences = run_in_gp(
        result.export("gp", expansions),
        tmp_path,
        f"my(E = (() -> {equations})());"
        f"[if(#point == #{names} || point[3], substvec(E, {names}, {at_point}), [0]),"
        f" concat(substvec(E, {names}, {series}), [substvec(forms[1], {names}, {series}) * {form} - {given}])]",
    )
    assert all(value == 0 for value in on_curve)
    assert all(value == 0 for value in differences)
    assert list(differences)[-1].serprec(pari("q")) > 8


def test_the_series_of_canonical_coordinates_are_the_forms(command, file):
    forms = pari("[Ser(f, q) | f <- mfcoefs(mfinit([43, 2], 1), 20)]")
    _, out, _ = command("reconstruct", file(str(forms)), "--no-simplify", "--q-expansions", 5)
    assert [pari(line[5:]) for line in out.splitlines()[-3:]] == [f + pari("O(q^6)") for f in forms]


def test_series_need_the_results_own_expansions():
    result = recon.reconstruct(recon.example("quartic"))
    with pytest.raises(recon.NotVerified):
        result.export("gp", recon.example("pointless-conic"))


def test_jupyter_shows_latex():
    shown = recon.reconstruct(recon.example("quartic"))._repr_latex_()
    assert shown.startswith("$$\\begin{aligned}")
    assert "x_{1}^{3} x_{2}" in shown


@pytest.mark.parametrize("system", ["magma", "sage", "gp", "latex", "text"])
def test_text_from_a_file_never_becomes_code(command, file, system):
    document = json.loads(recon.sample(2, ground_field="t^2 + 1").expansions(13).to_json())
    document["label"] = '"; quit;\n\x1b[2J\\input{x}'
    document["ground_field"]["polynomial"] = "quit^2 + 1"
    code, out, _ = command("reconstruct", file(json.dumps(document)), "--format", system)
    assert code == 0
    assert "\x1b" not in out
    assert len(re.findall("quit", out)) == (system == "text")


@every_case
def test_gp_evaluates_j_at_every_listed_point(tmp_path, case):
    result, forms = result_and_forms(case)
    values, listed, series, z = run_in_gp(
        result.export("gp", forms),
        tmp_path,
        f"[[if(v[2], v[1]/v[2], v[1], oo) | v <- apply(j_at, points)], j_values,"
        f" {result.model.variables[-1]}_q, type(z)]",
    )
    assert values == listed
    assert len(values) == len(result.points)
    assert series.type() == "t_SER"
    assert str(series.variable()) == "q"
    assert series != 0
    assert (str(z) == "t_POLMOD") == (result.ground.field.degree > 1)


@every_cusp_case
def test_gp_evaluates_every_map_at_every_cusp(tmp_path, case):
    result = result_with_cusps(case)
    weights = list(result.model.weights)
    involutions = ", ".join(f"{name}_at" for name in result.involutions or ())
    # The cusp is scaled, and its field has another generator.
    cusp = "subst(C[3], variable(C[2]), Mod('r - 1, subst(C[2], variable(C[2]), 'r - 1)))"
    code = f"""{result.export("gp")}
        scaled = apply(C -> my(P = {cusp}); vector(#P, i, P[i] * 3^{weights}[i]), cusps);
        images = scaled;
        foreach([{involutions}], w, images = concat(images, apply(w, scaled)));
    """
    values = run_in_gp(code, tmp_path, "[[v[1] != 0, v[2] == 0] | v <- apply(j_at, images)]")
    count = len(result.cusps) * (1 + len(result.involutions or ()))
    assert values == pari(str([[1, 1]] * count))  # the involutions permute the poles of j


def test_magma_knows_a_cusp_by_equations_over_q():
    code = result_with_cusps("at infinity").export("magma")
    assert (
        "j_at := func<P | P[1] ne 0 and ([P[2]/P[1]^2, P[3]/P[1], u^2 + u + 7] eq [u, 0, 0] "
        "where u is P[2]/P[1]^2) select <1, 0> else j(P[1]/P[3], P[2]/P[3]^2)>;"
    ) in code


def test_gp_has_j_where_its_formula_fails(tmp_path):
    code = recon.modular("X0(37)", points=True).export("gp")
    assert run_in_gp(code, tmp_path, "j(-1, 1)") == pari("[-7 * 137^3 * 2083^3, 1]")


def test_gp_keeps_a_series_that_ends_at_its_constant_term(tmp_path):
    forms = recon.example("X0-23")
    code = recon.reconstruct(forms).export("gp", forms.truncate(4))
    assert str(run_in_gp(code, tmp_path, "y_q")) == "-q^-3 - 4*q^-2 - 13*q^-1 + O(q^0)"


def test_magma_binds_z_last_to_the_generator():
    code = recon.modular("Xns+(13)", points=True).export("magma")
    assert re.findall(r"(\w)<z>", code) == ["S", "K"]


def test_a_repeated_factor_of_j_is_printed_once():
    result = recon.modular("X0(22)", j_map=True)
    printed = dict(re.findall(r"^  ([FGUVW]) = (.*)$", str(result), re.M))
    assert printed["F"] == "1728*U^3"
    assert str(result).count(printed["U"]) == 1
    G = pari(printed["G"].replace("U", f"({printed['U']})"))
    assert pari(result.maps["j"].denominator) == G
    assert "U &=" in result.export("latex")


def test_a_monomial_factor_has_no_brackets():
    ring = recon.modular("X0(22)").model.function_ring
    (x, y), one = ring.gens, fmpq(1)
    factors = (x**3, 1), (y, 1), (x * y, 2), (x + 1, 1), (x + 1, 2)
    assert sum_text(ring, (Term(one, factors),)) == "x^5*y^3*(x + 1)^3"
