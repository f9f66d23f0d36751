"""Results in Sage, and Sage after a result. These run only where Sage is installed."""

import doctest
import subprocess
import sys
from textwrap import dedent

import pytest
from attrs import evolve
from exported import every_case, every_cusp_case, result_and_forms, result_with_cusps

import recon

sage = pytest.importorskip("passagemath_schemes")

CURVES = [
    {"curve": "x^6 + 4*x^5 + 6*x^4 + 2*x^3 + x^2 + 2*x + 1", "point_degree": 3},
    {"curve": "x^4 + y^4 + x - 1", "point_degree": 4},
    {"curve": "a^2 + b^2 + c^2, a^4 + 2*b*c^3", "point_degree": 4, "point_kind": "conjugate"},
    {"genus": 2, "ground_field": "t^2 + 1", "point_degree": 2},
    {"curve": "x^4 + t*y^4 - 1", "ground_field": "t^2 + 1", "point_degree": 4},
    {"curve": "x^5 + t*x + 2", "parameters": "t", "point_degree": 2, "point_kind": "conjugate"},
    {"curve": "x^5 + t*x^2 + u*x + 1", "parameters": "t, u"},
    {"curve": "x^4 + y^4 + t*x^2*y^2 - 1", "parameters": "t"},
    {
        "curve": "a^2 + b^2 - t*c^2, a^4 + a*b^3 + b^2*c^2 + a*c^3",
        "parameters": "t",
        "point_degree": 2,
    },
]


@pytest.mark.parametrize("options", CURVES)
def test_the_export_and_the_object_are_one_curve_through_the_point(options):
    from sage.repl.preparse import preparse

    expansions = recon.sample(scramble=False, **options).expansions(19)
    result, names = recon.reconstruct(expansions), dict(vars(sage))
    exec("\n".join(map(preparse, result.export("sage", expansions).splitlines())), names)
    X, point = names["X"], names["point"]
    assert result.to_sage() == X
    assert len(names["forms"]) == expansions.genus
    if result.model.type == "weierstrass":
        f, h = X.hyperelliptic_polynomials()
        x, y = names["x_q"], names["y_q"]
        assert point[1] ** 2 + h(point[0]) * point[1] == f(point[0])
        assert y**2 + h(x) * y == f(x)
    elif result.model.type == "canonical":
        assert not any(f(*point) for f in X.defining_polynomials())
    else:
        assert (names["Q"](*point[:3]), names["H"](*point[:3])) == (0, point[3] ** 2)
        return  # Sage is told this genus
    assert X.genus() == expansions.genus


@pytest.mark.parametrize("first", ["recon", "passagemath_schemes"])
def test_sage_survives_an_error_and_an_interrupt_after_a_reconstruction(first):
    program = f"""
        import {first}
        import recon
        if "{first}" == "recon":
            recon.reconstruct(recon.example("pointless-conic"))
        from passagemath_schemes import pari
        from cysignals.alarm import alarm
        print(recon.reconstruct(recon.example("pointless-conic")).model.Q)
        try:
            pari("1/0")
        except RuntimeError:
            print("error")
        try:
            alarm(0.1)
            pari("while(1, )")
        except KeyboardInterrupt:
            print("interrupt")
    """
    run = subprocess.run(
        [sys.executable, "-c", dedent(program)], capture_output=True, text=True, timeout=120
    )
    assert run.stdout.splitlines() == ["2*a^2 + b^2 + c^2", "error", "interrupt"], run.stderr


@every_case
def test_points_and_maps_in_sage(case):
    from sage.repl.preparse import preparse

    (result, forms), names = result_and_forms(case), dict(vars(sage))
    exec("\n".join(map(preparse, result.export("sage", forms).splitlines())), names)
    values = [sage.oo if P.j is None else sage.QQ(P.j) for P in result.points]
    pairs = map(names["j_at"], names["points"])
    assert [a / b if b else a and sage.oo for a, b in pairs] == names["j_values"] == values
    assert result.ground.field.degree == 1 or names["z"] == names["K"].gen()
    found = [(P, Q) for P, Q in zip(result.points, result.sage_points(), strict=True) if Q]
    assert found
    assert all(Q.scheme() == names["X"] for _, Q in found)
    assert [result.evaluate("j", Q) for _, Q in found] == [P.j for P, _ in found]
    assert sage.latex(result) == result.export("latex")


def loaded(result):
    from sage.repl.preparse import preparse

    names = dict(vars(sage))
    exec(preparse(result.export("sage")), names)
    return names


@every_cusp_case
def test_every_map_at_every_cusp(case):
    result = result_with_cusps(case)
    names, weights = loaded(result), result.model.weights
    for cusp, (_, f, coordinates) in zip(result.cusps, names["cusps"], strict=True):
        K = sage.NumberField(f, "z")
        point = [K(c) * 3**w for c, w in zip(coordinates, weights, strict=True)]
        top, bottom = names["j_at"](point)
        assert (top != 0, bottom) == (True, 0)
        for name in result.involutions or ():
            twice = names[f"{name}_at"](names[f"{name}_at"](point))
            scale = next(
                b / a for a, b, w in zip(point, twice, weights, strict=True) if a and w == 1
            )
            assert twice == [c * scale**w for c, w in zip(point, weights, strict=True)]
        for letter, g in zip("AB", result.universal_curve or (), strict=False):
            top, bottom = names[f"universal_{letter}_at"](point)
            value = evolve(result, maps={"g": g}).evaluate("g", cusp)
            assert (top, bottom) != (0, 0)
            assert bottom == 0 if value is None else top / bottom == K(str(value))


@pytest.mark.parametrize(
    ("name", "options", "slow"),
    [
        ("X0(58)", {}, ["is_prime", "dimension", "groebner_basis"]),
        ("X0(30)", {"conic": True}, ["is_prime"]),
    ],
)
def test_a_curve_loads_with_no_work_on_its_ideal(monkeypatch, name, options, slow):
    from sage.rings.polynomial.multi_polynomial_ideal import MPolynomialIdeal

    result = recon.modular(name, **options)
    for method in slow:
        monkeypatch.setattr(MPolynomialIdeal, method, lambda *_: pytest.fail("Sage had to work"))
    assert loaded(result)["X"].defining_polynomials() == result.to_sage().defining_polynomials()


@pytest.mark.parametrize("simplify", [True, False])
def test_a_table_of_quadrics_gives_the_same_equations(monkeypatch, simplify):
    result = recon.modular("X0(131)", simplify=simplify)
    as_sums = loaded(result)["X"].defining_polynomials()
    monkeypatch.setattr("recon.writing.languages.sage._TABLE_GENUS", result.genus)
    assert "exponents" in result.export("sage")
    assert loaded(result)["X"].defining_polynomials() == as_sums
    assert result.to_sage().defining_polynomials() == as_sums


def test_sage_works_with_a_curve_that_it_did_not_check():
    result = recon.modular("X0(38)", points=True)
    for X in (loaded(result)["X"], result.to_sage()):
        assert (X.genus(), X.arithmetic_genus(), X.degree()) == (4, 4, 6)
        assert X.is_smooth(X(list(result.sage_points()[0])))
        assert X.function_field().degree() <= 6


def test_a_point_of_sage_has_the_y_of_its_curve():
    result = recon.modular("X0(37)", points=True)
    X = result.to_sage()
    assert result.evaluate("j", X([-1, 0, 1])) is None
    assert result.evaluate("j", X([-1, 1, 1])) == -7 * 137**3 * 2083**3
    with pytest.raises(recon.InputError, match="two points at infinity"):
        result.evaluate("j", X([0, 1, 0]))


@pytest.mark.parametrize(
    "curves", [("X0(22)", "X0(11)"), ("X0(44)", "X0(22)"), ("X0(43)", "X0+(43)")]
)
def test_a_map_in_sage(curves):
    from sage.repl.preparse import preparse

    found, names = recon.map_between(*curves, points=True), dict(vars(sage))
    exec("\n".join(map(preparse, found.export("sage").splitlines())), names)
    X, Y, variables = names["X"], names["Y"], found.source.model.variables
    assert (found.source.to_sage(), found.target.to_sage()) == (X, Y)
    R = sage.PolynomialRing(sage.QQ, variables)

    def equations(curve, point):
        if not hasattr(curve, "hyperelliptic_polynomials"):
            return [f(*point) for f in curve.defining_polynomials()]
        (f, h), (x, y) = curve.hyperelliptic_polynomials(), point
        return [y**2 + h(x) * y - f(x)]

    (pulled_back,) = equations(Y, names["phi"](*R.fraction_field().gens()))
    assert pulled_back.numerator() in R.ideal(equations(X, R.gens()))
    assert len(names["phi_of_points"]) == len(names["points"])


@pytest.mark.parametrize("method", [recon.Result.to_sage, recon.Result.sage_points])
def test_the_examples_that_need_sage(method):
    text = method.__doc__.replace("# doctest: +SKIP", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, method.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted
    assert not failed
