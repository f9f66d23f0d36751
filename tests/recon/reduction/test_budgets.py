"""Inputs on which the work could grow without end. Each is answered, or refused with a reason."""

import json

import pytest
from oracles import pari

import recon
from lazyseries import QQ, Field, q
from recon.geometry import elliptic_curves
from recon.goals.model import diagnosis
from recon.reduction.from_sections import covering


def branch(f):
    """x and y on y^2 = f(x) at x = 1, where f(1) is no square."""
    K = Field([-sum(f), 0, 1], "s")
    x = (1 + q).over(K)
    return x, sum((x**k * c for k, c in enumerate(f)), 0 * x).sqrt(leading=K.generator)


def sections(series):
    return recon.from_forms([s.truncate(2 * len(series) + 8) for s in series], genus=1)


def with_poles_at_infinity(x, y, n):
    poles = [0, *range(2, n + 1)]
    return sections([x ** (k // 2) if k % 2 == 0 else x ** (k // 2 - 1) * y for k in poles])


@pytest.fixture
def no_descent(monkeypatch):
    def refuse(ainvs):
        pytest.fail("a descent was started")

    monkeypatch.setattr(covering, "mordell_weil", refuse)


def test_large_coefficients_give_a_model_without_a_descent(no_descent):
    a, b = 3000000000000037, 700000000000000000003
    result = recon.reconstruct(with_poles_at_infinity(*branch([b, a, 0, 1]), 3))
    assert list(result.model.ainvs) == [0, 0, 0, a, b]


def test_a_descent_that_was_left_out_is_named(no_descent):
    x, y = branch([-(10**12) - 39, 1, 0, 0, -(10**11) - 3])
    result = recon.reconstruct(sections([x**0, x, x * x, y]))
    assert result.model.type == "weierstrass"
    assert "not sought by descent" in result.notes[-1]


def test_the_budget_of_a_descent_follows_the_field_and_not_the_twist():
    d = 10**12 + 39
    assert elliptic_curves.is_descent_in_reach((0, 0, 0, -4 * d**2, 4 * d**3))
    assert not elliptic_curves.is_descent_in_reach((0, 0, 0, 3000000000000037, 7 * 10**20 + 3))


def test_the_fibres_above_a_jacobian_of_high_rank_are_counted_first():
    c4, c6 = pari("my(E = ellinit([0, 0, 1, -7, 6])); [E.c4, E.c6]")  # of rank 3
    jacobian = elliptic_curves.minimal_curve(QQ, QQ(int(c4)), QQ(int(c6)))
    assert covering.is_in_reach(jacobian, 4)
    assert not covering.is_in_reach(jacobian, 10)


@pytest.mark.parametrize("term", [5, 13, 17, 18, 22])
@pytest.mark.parametrize("section", [0, 8])
def test_a_slip_in_one_of_many_sections(section, term):
    given = with_poles_at_infinity(q, (q**3 - 4 * q + 4).sqrt(), 9)
    document = json.loads(given.to_json())
    document["sections"][section][term] = [7]
    with pytest.raises(recon.NotACurve):
        recon.reconstruct(recon.loads(json.dumps(document)))


@pytest.mark.parametrize("n", [5, 8, 16])
def test_many_sections_at_a_rational_point(n):
    given = with_poles_at_infinity(q, (q**3 - 4 * q + 4).sqrt(), n)
    result = recon.reconstruct(given)
    assert list(result.model.ainvs) == [0, 0, 0, -4, 4]
    assert recon.verify(given, result)


def test_many_sections_on_a_curve_with_no_point():
    x, y = branch([-3, 1, 0, 0, -1])
    given = sections([x**k for k in range(7)] + [y * x**k for k in range(5)])
    result = recon.reconstruct(given)
    assert result.model.type == "weierstrass"
    jacobian = pari("ellminimalmodel(ellinit(ellfromeqn(y^2 + x^4 - x + 3)))[1..5]")
    assert list(result.jacobian.ainvs) == list(map(int, jacobian))


def test_too_many_sections_to_keep_are_refused():
    given = with_poles_at_infinity(*branch([5, -4, 0, 1]), 33)
    with pytest.raises(recon.InputError, match="is 33, and the limit is 32"):
        recon.reconstruct(given, simplify=False)


@pytest.mark.parametrize("n", [3, 4, 9])
def test_sections_on_a_nodal_cubic_are_no_curve(n):
    with pytest.raises(recon.NotACurve):
        recon.reconstruct(with_poles_at_infinity(*branch([0, 0, 1, 1]), n))


@pytest.mark.parametrize("genus", [2, 3, 4])
@pytest.mark.parametrize("f", [[1, 1, 0, 1], [1, 1, 0, 0, 1], [1, 1, 1], [1, 2, 1, 1, 2, 1]])
def test_forms_on_a_curve_of_lower_genus_are_no_curve(f, genus):
    y = sum((c * q**k for k, c in enumerate(f)), 0 * q).sqrt()
    with pytest.raises(recon.NotACurve):
        recon.reconstruct(recon.from_forms([q**k / y for k in range(genus)], terms=30))


def with_field(polynomial):
    text = recon.example("quartic").truncate(6).to_json()
    return recon.loads(text.replace("z^12", polynomial))


def test_a_slip_in_the_degree_of_the_field_is_named():
    with pytest.raises(recon.NotACurve, match="only 12 coordinates, but the field has degree 500"):
        recon.reconstruct(with_field("z^500"))


def test_a_costly_reading_is_suggested_and_not_tried(monkeypatch):
    monkeypatch.setattr(diagnosis, "fits", lambda _: pytest.fail("a second run was started"))
    with pytest.raises(recon.NotACurve, match="Or the forms are a basis over K"):
        recon.reconstruct(with_field(f"z^12 + {10**30}*z^5"))


def test_a_minimal_model_is_measured_in_its_long_form():
    y = (1 + 4 * (-16 * q**5 + 8 * q**4 - q**3 - 8 * q**2 + 9 * q)).sqrt()
    model = recon.reconstruct(recon.from_forms([1 / y, q / y])).model
    assert max(abs(c) for part in model.long_form for c in part.coeffs()) == 16


def test_a_system_that_has_its_rank_at_once_and_no_answer_still_ends():
    y = (1 - 2 * q).sqrt()
    forms = [q**k / y for k in range(5)] + [1 / y**2]
    with pytest.raises(recon.NotACurve):
        recon.reconstruct(recon.from_forms(forms, terms=60))
