"""Modular curves of genus 0 and 1, and universal curves, against published equations."""

import json

import pytest
from flint import fmpz_poly
from oracles import pari

import recon
from recon.reduction.double_covers.binary_forms import triple_root_primes

# The LMFDB's 6.12.1.c.1, which has no real point, and Rouse, Sutherland and Zureick-Brown's 8.12.0.20.
POINTLESS = recon.Group(6, [[2, 1, 5, 2], [5, 5, 4, 5]])
POINTLESS_CONIC = recon.Group(8, [[1, 1, 2, 7], [7, 6, 0, 5], [7, 0, 4, 7]])


def is_reparametrised(ours, theirs):
    """Whether two rational functions of x differ by a fractional linear change over Q."""
    factors = pari(f"factor(numerator(({ours}) - subst({theirs}, x, y)))[, 1]")
    return any(pari.poldegree(f, "x") == pari.poldegree(f, "y") == 1 for f in factors)


@pytest.mark.parametrize(
    ("name", "j"),
    [
        ("X(1)", "x"),
        ("X(2)", "256*(x^2 - x + 1)^3/(x^2*(x - 1)^2)"),
        ("X0(2)", "(x + 256)^3/x^2"),
        ("X1(5)", "(x^4 - 12*x^3 + 14*x^2 + 12*x + 1)^3/(x^5*(x^2 - 11*x - 1))"),
        ("Xns(2)", "x^2 + 1728"),
        ("Xns+(3)", "x^3"),
        ("Xns+(4)", "-4*x^3*(x + 8)"),
        ("X0(13)", "(x^2 + 5*x + 13)*(x^4 + 7*x^3 + 20*x^2 + 19*x + 1)^3/x"),
    ],
)
def test_j_on_the_line(name, j):
    result = recon.modular(name)
    assert result.model.type == "line"
    assert is_reparametrised(result.maps["j"], j)
    assert len(result.maps["j"].numerator + result.maps["j"].denominator) <= len(j) + 4


@pytest.mark.parametrize(
    ("name", "ainvs", "conductor"),
    [
        ("X0(11)", [0, -1, 1, -10, -20], 11),
        ("X1(11)", [0, -1, 1, 0, 0], 11),
        ("Xns+(11)", [0, -1, 1, -7, 10], 121),
        ("X0(49)", [1, -1, 0, -2, -1], 49),
        ("X(6)", [0, 0, 0, 0, 1], 36),
        ("X1(2,10)", [0, 1, 0, -1, 0], 20),
        ("X0+(37)", [0, 0, 1, -1, 0], 37),
    ],
)
def test_elliptic_curves(name, ainvs, conductor):
    result = recon.modular(name)
    assert (list(result.model.ainvs), result.conductor) == (ainvs, conductor)


def test_the_points_of_x0_11_and_of_xns_11():
    result = recon.modular("X0(11)", points=True)
    assert result.mordell_weil == ((5,), (0, 0), ())
    assert {P.j for P in result.points} == {None, -(2**15), -(11**2), -11 * 131**3}
    result = recon.modular("Xns+(11)", points=True)
    assert result.mordell_weil.rank == (1, 1)
    assert "infinitely many" in str(result)
    assert {P.cm for P in result.points} == {None, -3, -4, -12, -16, -27, -67, -163}


def test_a_pointless_curve_of_each_genus():
    conic = recon.modular(POINTLESS_CONIC, points=True)
    assert (conic.model.type, conic.conic_obstruction, conic.points) == ("conic", "real", ())
    quartic = recon.modular(POINTLESS, points=True)
    assert (quartic.model.type, quartic.conductor, quartic.points) == ("weierstrass", 36, ())


@pytest.mark.parametrize(
    ("name", "genus", "cusps"),
    [("X0(119)/w119", 1, 2), ("X0*(119)", 0, 1), ("X0+(50)", 0, 6), ("X0+(81)", 1, 6)],
)
def test_quotients(name, genus, cusps):
    result = recon.modular(name, points=True)
    assert result.genus == genus
    assert sum(cusp.degree for cusp in result.cusps) == cusps
    assert genus == 0 or result.conductor == {"X0(119)/w119": 17, "X0+(81)": 27}[name]


@pytest.mark.parametrize("name", ["X1(3)", "X1(4)", "X1(5)", "X1(7)", "X1(2,8)"])
def test_the_fibres_of_the_universal_curve_have_their_torsion(name):
    result = recon.modular(name, universal_curve=True, points=True)
    order = 16 if name == "X1(2,8)" else int(name[3])
    curves = [E for E in result.elliptic_curves if E]
    assert len(curves) > 1
    assert "lacks -I" in result.notes[-1]
    assert all(pari(f"elltors(ellinit({list(E.ainvs)}))[1]") % order == 0 for E in curves)


@pytest.mark.parametrize(("name", "p"), [("X1(11)", 23), ("X1(13)", 53)])
def test_the_universal_curve_in_higher_genus_has_its_torsion_modulo_p(name, p):
    result = recon.modular(name, universal_curve=True)
    A, B = result.universal_curve
    orders = pari(
        f"my(L = List()); forvec(v = [[0, {p - 1}], [0, {p - 1}]], my(x = Mod(v[1], {p}), y = Mod(v[2], {p}));"
        f"if({result.model.equations[0]} == 0, iferr(listput(L, ellcard(ellinit([{A}, {B}]))), e, ))); Vec(L)"
    )
    assert len(orders) > 3
    assert all(n % int(name[3:5]) == 0 for n in orders)


def test_with_minus_one_any_twist_will_do():
    result = recon.modular("X0(11)", universal_curve=True, points=True)
    assert any("any twist" in note for note in result.notes)
    assert [E and E.j_invariant for E in result.elliptic_curves] == [P.j for P in result.points]


@pytest.mark.parametrize(
    "group", ["X1(5)", "X1(11)", "Xns(7)", POINTLESS, POINTLESS_CONIC], ids=str
)
def test_stored_results_verify_and_forged_ones_do_not(group, file):
    result = recon.modular(group, universal_curve=True, points=True)
    forms = recon.loads(recon.cusp_forms(group).expansions(result.terms_supplied).to_json())
    stored = json.loads(result.to_json())
    again = recon.load_result(file(result.to_json()))
    assert json.loads(again.to_json()) == stored | {"verified": False}
    assert recon.verify(forms, again)
    stored["universal_curve"]["B"]["numerator"] += "*2"
    assert (
        "universal curve" in recon.verify(forms, recon.load_result(file(json.dumps(stored)))).reason
    )


def test_a_label_says_what_to_supply(command):
    code, _, err = command("modular", "8.96.3.c.1")
    assert code == 2
    assert "--generators" in err
    assert "LMFDB" in err


def test_the_plan_of_a_group_covers_its_run():
    for name in ("X1(5)", "Xns+(11)", "X0(11)", "X0+(37)"):
        has_j = "0+" not in name
        assert (
            recon.modular(name, j_map=has_j).terms_used <= recon.plan(group=name, j_map=has_j).terms
        )


def test_a_form_with_roots_at_all_the_usual_places():
    f = fmpz_poly([0, 1]) * fmpz_poly([-1, 1]) * fmpz_poly([2, 1])  # a triple root modulo none
    assert triple_root_primes(f, 3) != 0
