"""Every goal reads no more than its plan, reports what it read, and keeps to a cap."""

import json
from functools import cache

import pytest

import recon
from lazyseries import q
from recon.goals.cm.newforms import Newforms
from recon.goals.j_map.find import Ramification
from recon.planning import planner, requests

SPARE = 4
ON_X0 = ["model", "j_map", "cusps", "involutions", "rational_points", "universal_curve"]
NO_INVOLUTIONS = [goal for goal in ON_X0 if goal != "involutions"]
ON_QUOTIENTS = ["cusps", "involutions", "cm_points"]
# The type of model, the curve, its options, and the goals that apply.
CURVES = [
    ("line", "X0(4)", {}, ON_X0),
    ("conic", "Xns(3)", {}, NO_INVOLUTIONS),
    ("elliptic", "X0(11)", {}, ON_X0),
    ("normal", "X0(15)", {"simplify": False}, ON_X0),
    ("weierstrass", "X0(26)", {}, ON_X0),
    ("conic_cover", "X0(30)", {"conic": True}, ON_X0[:-1]),
    ("canonical", "X0(34)", {}, ON_X0),
    ("canonical", "X0(34)", {"eigenbasis": True}, ["model"]),
    ("elliptic", "X1(11)", {}, ["elliptic_curves"]),
    ("weierstrass", recon.Group(6, [[5, 5, 5, 0]], "a quartic"), {}, NO_INVOLUTIONS),
    ("elliptic", "X0+(37)", {}, ON_QUOTIENTS),
    ("weierstrass", "X0(48)/w3", {}, ON_QUOTIENTS),
    ("canonical", "X0+(97)", {}, ["cm_points"]),
]
CASES = [
    pytest.param(kind, name, options, goal, id=f"{getattr(name, 'label', name)}-{kind}-{goal}")
    for kind, name, options, goals in CURVES
    for goal in goals
]


@pytest.fixture
def made(monkeypatch):
    """For each label, the lengths of all expansions that are made. Sums of newforms have none."""
    lengths = {}
    check, sums = recon.Expansions.__attrs_post_init__, Newforms.taylor_coefficients

    def counted(self):
        lengths.setdefault(self.label, []).append(self.terms)
        check(self)

    def counted_sums(self, log_q, orders, terms):
        lengths.setdefault("sums", []).append(terms)
        return sums(self, log_q, orders, terms)

    monkeypatch.setattr(recon.Expansions, "__attrs_post_init__", counted)
    monkeypatch.setattr(Newforms, "taylor_coefficients", counted_sums)
    return lengths


@pytest.mark.parametrize(("kind", "name", "options", "goal"), CASES)
def test_a_goal_of_a_modular_curve(made, kind, name, options, goal):
    X = recon.ModularCurve(name, **options)
    planned = X.plan(goal).terms
    assert X.label not in made
    getattr(X, goal)()
    most, result = max(made[X.label] + made.get("sums", [])), X.result()
    assert result.model.type == kind
    assert most <= X.terms_computed <= planned + SPARE
    if X.group:  # a quotient also counts coefficients of newforms, which are no expansions
        assert X.terms_computed == most
    assert result.terms_supplied == X.terms_computed
    assert result.terms_planned == planned


@pytest.mark.parametrize(("kind", "name", "options", "goal"), CASES)
def test_a_cap_is_kept_and_its_refusal_names_enough(made, kind, name, options, goal):
    X = recon.ModularCurve(name, terms=1, **options)
    with pytest.raises(recon.TooFewTerms) as short:
        getattr(X, goal)()
    assert max(made[X.label]) == 1
    enough = recon.ModularCurve(name, terms=short.value.needed, **options)
    getattr(enough, goal)()
    assert max(made[X.label] + made.get("sums", [])) <= short.value.needed


@pytest.mark.parametrize(
    ("name", "goal"), [("X0(37)", "involutions"), ("X0(43)", "j_map"), ("X0+(97)", "cm_points")]
)
def test_a_cap_that_suffices_for_the_model_alone(name, goal):
    X = recon.ModularCurve(name, terms=recon.ModularCurve(name).plan("model").terms)
    model = X.model()
    with pytest.raises(recon.TooFewTerms) as short:
        getattr(X, goal)()
    assert short.value.needed <= X.plan(goal).terms
    assert X.result().model == model


def test_one_term_less_than_a_step_needs_is_refused():
    used = recon.ModularCurve("X0(37)").result("involutions").terms_used
    with pytest.raises(recon.TooFewTerms, match="an involution"):
        recon.ModularCurve("X0(37)", terms=used - 1).involutions()


@pytest.mark.parametrize(
    ("above", "below", "options"),
    [
        ("X0(4)", "X0(2)", {}),
        ("Xns(9)", "Xns(3)", {}),
        ("X0(22)", "X0(11)", {}),
        ("X0(30)", "X0(15)", {"simplify": False}),
        ("X0(74)", "X0(37)", {}),
        ("X0(60)", "X0(30)", {"conic": True}),
        ("X0(68)", "X0(34)", {}),
    ],
)
def test_a_map_between_modular_curves(made, above, below, options):
    X, Y = recon.ModularCurve(above), recon.ModularCurve(below, **options)
    planned = X.plan("map_to", target=Y).terms
    assert made == {}
    found = X.map_to(Y).result()
    assert max(made[above]) <= planned + SPARE
    assert found.source.terms_supplied == max(made[above])
    assert found.target.terms_supplied == max(made[below])
    assert found.source.terms_planned == planned


def counting(forms, **options):
    return recon.Source(lambda n: [f[:n] for f in forms], spare_terms=2, **options)


@cache
def sampled(kind):
    """Forms to any length, and the options that give this type of model."""
    curve, options = {
        "weierstrass": ("x^5 + x + 1", {}),
        "conic_cover": ("x^8 + x + 1", {"conic": True}),
        "canonical": ("y^3 + x^4 + x*y - 1", {}),
    }[kind]
    return recon.sample(curve=curve).expansions, options


@pytest.mark.parametrize("goal", ["model", "rational_points"])
@pytest.mark.parametrize("kind", ["weierstrass", "conic_cover", "canonical"])
def test_a_goal_on_a_source_that_counts(kind, goal):
    expansions, options = sampled(kind)
    source = recon.Source(expansions, genus=expansions(1).genus, spare_terms=2)
    X = recon.Curve(source, **options)
    planned = X.plan(goal).terms
    assert source.calls == []
    assert X.result(goal).model.type == kind
    assert max(source.calls) <= planned + 2
    assert X.result().terms_supplied == max(source.calls)


def test_a_function_and_a_map_on_sources_that_count():
    x = 1 + q
    y = (x**6 + 2 * x**2 + 1).sqrt()
    above = counting([1 / y, x / y], genus=2, functions={"y": {"series": y, "degree": 6}})
    below = counting([x**0, x**2, y], genus=1)
    X, Y = recon.Curve(above), recon.Curve(below)
    planned = X.plan("functions", "map_to", target=Y, degree=2).terms
    assert X.functions()["y"].degree == 6
    assert X.map_to(Y, degree=2).degree == 2
    assert max(above.calls + below.calls) <= planned + 2
    assert X.terms_computed == max(above.calls)


@pytest.fixture
def fresh_plans():
    yield
    requests.requirements.cache_clear()
    planner.plan_for.cache_clear()


def test_one_declared_fact_moves_the_plan_and_the_terms_read(monkeypatch, fresh_plans):
    def observe():
        requests.requirements.cache_clear()
        planner.plan_for.cache_clear()
        X = recon.ModularCurve("X0(22)")
        return X.plan("j_map").terms, X.result("j_map").terms_used, str(X.j_map())

    planned, used, j = observe()
    section = Ramification.section
    monkeypatch.setattr(
        Ramification, "section", lambda self, k: (s := section(self, k))._replace(poles=s.poles + 2)
    )
    assert observe() == (planned + 4, used + 4, j)  # two more poles, and two more zeros of G


@pytest.mark.parametrize(
    ("flags", "goals"),
    [
        (["--points"], ["rational_points"]),
        (["--involutions", "--universal-curve"], ["involutions", "universal_curve"]),
    ],
)
def test_the_command_plans_as_the_object_does(command, flags, goals):
    found = json.loads(command("plan", "--group", "X0(38)", "--json", *flags)[1])
    assert found["terms"] == recon.ModularCurve("X0(38)").plan(*goals).terms
    assert command("modular", "X0(38)", "--terms", found["terms"], *flags)[0] == 0


def test_the_command_plans_a_map(command):
    out = command("plan", "--group", "X0(74)", "--map-to", "X0(37)")[1]
    assert "including the map." in out.splitlines()[0]


@pytest.mark.parametrize("goal", ["j", "plan", 3])
def test_an_unknown_goal_is_refused(goal):
    with pytest.raises(recon.InputError, match="is no goal. These are: model"):
        recon.ModularCurve("X0(11)").plan(goal)


@pytest.mark.parametrize(("name", "goal"), [("X0+(37)", "j_map"), ("X1(13)", "involutions")])
def test_a_goal_that_does_not_apply_is_refused_before_any_term(name, goal):
    X = recon.ModularCurve(name)
    with pytest.raises(recon.InputError):
        getattr(X, goal)()
    assert X.terms_computed == 0


@pytest.mark.parametrize("caps", [(1, None), (None, 1), (None, 10), (1, 1)])
def test_a_refused_map_names_enough_for_both_curves(caps):
    with pytest.raises(recon.TooFewTerms) as short:
        recon.ModularCurve("X0(22)", terms=caps[0]).map_to(
            recon.ModularCurve("X0(11)", terms=caps[1])
        )
    X, Y = (recon.ModularCurve(name, terms=short.value.needed) for name in ("X0(22)", "X0(11)"))
    assert X.map_to(Y).degree == 3


def test_points_are_not_planned_for_a_family():
    family = recon.sample(curve="x^5 + t*x + 1", parameters="t", scramble=False).expansions(13)
    with pytest.raises(recon.InputError, match="over Q"):
        recon.Curve(family).plan("rational_points")
