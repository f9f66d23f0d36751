"""What a curve and its space of forms tell before any term, and the terms that they then read."""

import pytest

from recon.errors import ReconError
from recon.goals.cm.find import cm_step
from recon.modular_curves.forms import other_cusps, pari_forms
from recon.modular_curves.forms.invariant_forms import InvariantForms
from recon.modular_curves.forms.symbols import ProjectiveLine
from recon.modular_curves.forms.traces import Site
from recon.modular_curves.names import named


@pytest.fixture
def no_terms(monkeypatch):
    monkeypatch.setattr(Site, "expand", None)
    monkeypatch.setattr(ProjectiveLine, "hecke_image", None)
    monkeypatch.setattr(pari_forms, "call_pari", None)


@pytest.mark.parametrize(
    ("name", "genus", "x0_level", "widths", "involutions", "long_steps"),
    [
        ("X0(30)", 3, 30, [1, 2, 3, 5, 6, 10, 15, 30], [2, 3, 5, 6, 10, 15, 30], 0),
        ("X0(125)", 8, 125, [1, 5, 125], [125], 1),
        ("X1(23)", 12, None, [1, 23], [], 0),
        ("X0(30)/w5", 1, 30, [1], [2, 3, 6], 0),
        ("X0+(49)", 0, 49, [1], [], 1),
    ],
)
def test_a_plan_needs_no_term(no_terms, name, genus, x0_level, widths, involutions, long_steps):
    curve = named(name)
    space = curve.space()
    assert curve.genus == genus
    assert curve.x0_level == x0_level
    assert {cusp.width for cusp in space.cusps} == set(widths)
    assert (space.section_degree is None) == (genus > 1)
    assert [w.Q for w in space.involutions()] == involutions
    assert len(space.cusp_steps()) == long_steps


def test_the_step_of_the_cm_points_needs_no_term(no_terms):
    """X0+(67) has a point with CM by -3, where |q| = exp(-pi sqrt(3) / 67) is 2^(-1/8.5)."""
    assert cm_step(named("X0+(67)")).order == pytest.approx(112 * 8.5, rel=0.02)


@pytest.mark.parametrize("name", ["X0(11)", "X1(13)", "X0(30)/w5", "X0+(67)"])
def test_each_cusp_gives_exactly_the_terms_that_are_asked_for(name):
    space = named(name).space()
    cusps = [space.cusp, *space.cusps, *(w.end for w in space.involutions())]
    assert {cusp.expansions(7).terms for cusp in cusps} == {7}


@pytest.mark.parametrize(
    "name", ["X0+(4)", "X0+(9)", "X0*(12)", "X0+(49)", "X0+(121)", "X0(48)/w3"]
)
def test_the_other_cusps_require_their_terms_and_keep_to_their_step(name, monkeypatch):
    space, told, read = named(name).space(), [], []
    coefficients = InvariantForms.coefficients
    monkeypatch.setattr(
        InvariantForms, "coefficients", lambda *given: read.append(given[1]) or coefficients(*given)
    )
    space.at_cusps(1, told.append)
    (step,) = space.cusp_steps()
    assert max(told) == max(read)
    assert max(told) <= step.order


def test_known_cusps_require_as_many_terms_as_new_ones():
    space, first, second = named("X0+(121)").space(), [], []
    space.at_cusps(1, first.append)
    space.at_cusps(1, second.append)
    assert max(first) == max(second)


def test_the_search_for_the_other_cusps_ends_at_its_step(monkeypatch):
    monkeypatch.setattr(other_cusps, "_SPARE_WEIGHT", -8)
    space, told = named("X0+(121)").space(), []
    with pytest.raises(ReconError, match="the cusps were not found"):
        space.at_cusps(1, told.append)
    assert max(told) == space.cusp_steps()[0].order


@pytest.mark.parametrize("name", ["X0+(2)", "X0+(4)", "X0*(6)", "X0+(11)", "X0*(30)", "X0+(37)"])
def test_the_bound_on_the_weight_of_the_sections(name):
    forms = named(name).space().newforms
    assert forms.weight <= forms.highest_weight
