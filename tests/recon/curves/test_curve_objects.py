"""A curve's answers, its points and its maps, whatever was asked before."""

import sys
from functools import cache
from random import Random

import pytest

import recon
from lazyseries import q

QUESTIONS = {
    "X0(26)": ["model", "j_map", "cusps", "involutions", "rational_points", "universal_curve"],
    "X1(5)": ["model", "universal_curve", "rational_points", "j_map"],
    "X0(34)": ["involutions", "rational_points", "j_map"],
    "X0(48)/w3": ["involutions", "cusps", "rational_points"],
}


@cache
def all_at_once(name):
    return recon.ModularCurve(name).result(*QUESTIONS[name]).to_json()


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", QUESTIONS)
def test_the_order_of_questions_changes_nothing(name, seed):
    X = recon.ModularCurve(name)
    for question in Random(seed).sample(QUESTIONS[name], len(QUESTIONS[name])):
        getattr(X, question)()
        X.result()
    assert X.result().to_json() == all_at_once(name)


def interrupted(ask, after):
    """Whether Ctrl-C, at so many calls into the two packages, came before the answer."""
    calls = 0

    def trace(frame, event, argument):
        nonlocal calls
        calls += frame.f_globals.get("__name__", "").startswith(("recon", "lazyseries"))
        if calls > after:
            raise KeyboardInterrupt

    sys.settrace(trace)
    try:
        ask()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(None)
    return False


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("name", ["X0(26)", "X0(48)/w3"])
def test_interrupts_change_nothing(name):
    X, interrupts = recon.ModularCurve(name), 0
    for question in reversed(QUESTIONS[name]):
        after = 50
        while interrupted(getattr(X, question), after):
            interrupts, after = interrupts + 1, after * 3 // 2
    assert interrupts > 20
    assert X.result().to_json() == all_at_once(name)


@pytest.mark.parametrize("name", ["X1(7)", "X0(11)", "X0(37)", "X0(38)"])
def test_spare_terms_change_no_answer(name):
    plain, longer = (recon.modular(name, j_map=name == "X0(11)", terms=n) for n in (None, 60))
    assert longer.curve == plain.curve
    assert longer.maps == plain.maps
    assert longer.terms_supplied == 60


def test_a_line_from_too_few_terms_for_j_comes_without_it():
    assert recon.modular("X0(5)", terms=3).maps == {}


def test_the_old_function_is_short_for_the_object():
    X = recon.ModularCurve("X1(11)")
    X.rational_points()
    X.universal_curve()
    expected = recon.modular("X1(11)", points=True, universal_curve=True)
    assert X.result().to_json() == expected.to_json()


def test_a_result_has_only_what_was_asked():
    X = recon.ModularCurve("X0(37)")
    assert X.result().maps == {}
    X.involutions()
    assert X.result().cusps is None


@cache
def curve(name):
    return recon.ModularCurve(name)


def test_w37_exchanges_the_two_curves_with_a_37_isogeny():
    X = curve("X0(37)")
    first, second = (P for P in X.rational_points() if not P.is_cusp)
    assert {first.j, second.j} == {-7 * 11**3, -7 * 137**3 * 2083**3}
    assert X.involutions()["w37"](first) == second
    assert (X.j_map() * X.involutions()["w37"])(first) == second.j


def test_j_factors_through_a_cover():
    X, Y = curve("X0(22)"), curve("X0(11)")
    assert Y.j_map() * X.map_to(Y) == X.j_map()
    assert X.j_map() * X.involutions()["w2"] != X.j_map()


def test_covers_compose():
    X, Y, Z = map(curve, ("X0(8)", "X0(4)", "X0(2)"))
    assert Y.map_to(Z) * X.map_to(Y) == X.map_to(Z)
    with pytest.raises(recon.InputError, match="the target of g"):
        X.map_to(Y) * Y.map_to(Z)


def test_a_fibre_has_points_of_higher_degree():
    X, Y = curve("X0(22)"), curve("X0(11)")
    (P,) = X.map_to(Y).fibre(Y.cm_points()[0])
    assert P.degree == 3  # 2 is inert in Q(sqrt(-11))
    assert X.map_to(Y)(P) == Y.cm_points()[0]
    assert P.j == -(2**15)


def test_an_irrational_cusp_is_known_as_one():
    X = curve("X0(9)")
    poles = X.j_map().fibre(None)
    assert sorted((P.degree, P.width) for P in poles) == [(1, 1), (1, 9), (2, 1)]


def test_a_point_of_another_curve_is_refused():
    with pytest.raises(recon.InputError, match="another curve"):
        curve("X0(8)").j_map()(curve("X0(4)").cusps()[0])


def test_a_point_goes_into_a_result():
    X = curve("X0(11)")
    assert X.result("j_map").evaluate("j", X.cm_points()[0]) == -(2**15)


def test_the_points_of_a_curve_from_forms():
    y = (q**3 + 1).sqrt()
    X = recon.Curve(recon.from_forms([q**0, q, y], genus=1))
    assert len(X.rational_points()) == 6  # Euler
    assert X.points_complete()
    assert recon.verify(X.expansions(X.terms_computed), X.result()).reason is None


def test_the_expansion_at_a_point_satisfies_the_equation():
    X = recon.Curve(recon.example("X0-23"))
    near = X.at(X.point((0, "z"), "z^2 + 7"))
    x, y = near[0], near[1]
    f = x**6 - 8 * x**5 + 2 * x**4 + 2 * x**3 - 11 * x**2 + 10 * x - 7
    assert (y**2).agrees_with(f, 30)
    assert x.valuation() == 1


def test_printing_computes_nothing():
    X = recon.ModularCurve("X0(11)")
    assert repr(X) == "<X0(11), a curve of genus 1>"
    assert X._repr_latex_() is None
    assert X.terms_computed == 0


def test_all_print_as_text_and_as_latex():
    X = curve("X0(37)")
    w, P = X.involutions()["w37"], X.cusps()[0]
    assert repr(X).splitlines()[1].startswith("  y^2 = ")
    assert repr(w).startswith("(x, y) -> (")
    assert repr(P).endswith(": a cusp of width 1")
    for thing in (X, w, P, X.j_map()):
        assert "*" not in thing._repr_latex_()


def test_two_objects_for_one_curve_have_equal_points_and_maps():
    X, Y = recon.ModularCurve("X0(11)"), recon.ModularCurve("X0(11)")
    assert X.point((5, 5)) in set(Y.rational_points())
    assert X.j_map() == Y.j_map()
    assert X.involutions() == Y.involutions()
