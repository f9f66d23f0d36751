"""Genus 0 and 1 from sections, on curves chosen first."""

import json
from itertools import product
from random import Random

import pytest
from oracles import pari

import recon
from lazyseries import QQ, Family, Field, Matrix, q, solve

T = q + q**2 - 2 * q**3  # another uniformizer


def scrambled(basis, genus, terms, **options):
    """The functions times a unit, in a random basis."""
    n, random = len(basis), Random(0)
    while (M := Matrix.of(QQ, [random.choices(range(-2, 3), k=n) for _ in range(n)])).rank() < n:
        pass
    sections = (Family.of(*basis) * (2 - q + q**4)).combine(M)
    return recon.from_forms(sections.truncate(terms), genus=genus, **options)


def on_double_cover(f, x0, y0):
    """x and y on y^2 = f(x), at a point with y0 != 0."""
    x = T + x0
    return x, sum(c * x**k for k, c in enumerate(f)).within(0, 0).sqrt(y0)


def on_elliptic_curve(degree, rational):
    """The functions with at most so many poles at the origin of y^2 = x^3 - 4x + 4 (88a1)."""
    x0, y0 = (2, 2) if rational else (3, Field([-19, 0, 1]).generator)
    x, y = on_double_cover([4, -4, 0, 1], x0, y0)
    return [x**i * y**j for j in (0, 1) for i in range((degree - 3 * j) // 2 + 1)]


def on_pointless_quartic(half):
    """On y^2 = -x^4 - 3x^2 + x - 2, at (0, sqrt(-2))."""
    x, y = on_double_cover([-2, 1, -3, 0, -1], 0, Field([2, 0, 1]).generator)
    return [x**i for i in range(half + 1)] + [x**i * y for i in range(half - 1)]


def on_selmer_cubic(degree):
    """On 3x^3 + 4y^3 + 5 = 0, which has points everywhere locally and none over Q."""
    x, y0 = T, Field([5, 0, 0, 4]).generator
    y = solve(lambda y: 3 * x**3 + 4 * y**3 + 5, [y0])
    return [x**i * y**j for i, j in product(range(degree + 1), range(3)) if i + j <= degree]


def on_conic(half, c):
    """On y^2 = c - x^2, at (0, sqrt(c))."""
    x, y = on_double_cover([c, 0, -1], 0, Field([-c, 0, 1]).generator)
    return [x**i for i in range(half + 1)] + [x**i * y for i in range(half)]


def jacobian_of(equation):
    return str(pari(f"ellminimalmodel(ellinit(ellfromeqn({equation})))[1..5]"))


def ainvs(model):
    return str(list(model.ainvs))


def planned(functions, genus, m, **options):
    terms = recon.plan(genus, degree=len(functions) + genus - 1, point_degree=m).terms
    forms = scrambled(functions, genus, terms, **options)
    result = recon.reconstruct(forms)
    assert result.verified
    assert result.terms_used <= terms
    assert recon.verify(forms, result, proof=True)
    return result


@pytest.mark.parametrize("rational", [True, False])
@pytest.mark.parametrize("degree", [3, 4, 5, 6])
def test_an_elliptic_curve(degree, rational):
    result = planned(on_elliptic_curve(degree, rational), 1, 2 - rational)
    assert (result.model.type, ainvs(result.model), result.conductor) == (
        "elliptic",
        "[0, 0, 0, -4, 4]",
        88,
    )


@pytest.mark.parametrize("half", [2, 3])
def test_a_quartic_with_no_real_point(half):
    result = planned(on_pointless_quartic(half), 1, 2)
    assert result.model.type == "weierstrass"
    assert not result.hyperelliptic
    expected = jacobian_of("y^2 + x^4 + 3*x^2 - x + 2")
    assert ainvs(result.jacobian) == expected == jacobian_of(f"y^2 - ({result.model.f})")
    assert pari(f"polsturm({result.model.f})") == 0
    assert result.model.f(0) < 0


@pytest.mark.parametrize("degree", [1, 2])
def test_selmers_cubic(degree):
    result = planned(on_selmer_cubic(degree), 1, 3)
    assert sorted(map(abs, result.model.equations[0].coeffs())) == [3, 4, 5]
    assert ainvs(result.jacobian) == jacobian_of("x^3 + y^3 + 60")
    assert "No rational point is known" in str(result)


@pytest.mark.parametrize("half", [1, 2, 4])
def test_a_conic_has_a_point_or_a_place_without(half):
    result = planned(on_conic(half, 3), 0, 2)
    assert result.model.type == "conic"
    assert result.conic_obstruction in ("2", "3")
    assert abs(result.model.conic.gradient.parts[0].det()) == 2 * 6  # it ramifies at 2 and 3
    assert planned(on_conic(half, 5), 0, 2).model.type == "line"


@pytest.mark.parametrize("simplify", [True, False])
@pytest.mark.parametrize(("half", "c"), [(1, 3), (2, 3), (1, 1009)])
def test_a_diagonal_conic(half, c, simplify):
    forms = scrambled(on_conic(half, c), 0, 12)
    result = recon.reconstruct(forms, diagonal=True, simplify=simplify)
    assert sorted(result.model.Q.monoms()) == [(0, 0, 2), (0, 2, 0), (2, 0, 0)]
    assert recon.verify(forms, result, proof=True)
    assert (result.conic_obstruction is not None) == (simplify and c == 3)


def test_a_diagonal_conic_over_a_number_field():
    i = Field([1, 0, 1]).generator
    x, y = on_double_cover([1, i, 3], 0, 1)
    forms = scrambled([x**0, x, y], 0, 8, ground_field={"polynomial": "t^2 + 1", "generator": "z"})
    model = recon.reconstruct(forms, diagonal=True).model
    assert sorted(model.ring.terms(model.Q)) == [(0, 0, 2), (0, 2, 0), (2, 0, 0)]


@pytest.mark.parametrize("option", ["conic", "diagonal"])
def test_a_conic_that_cannot_be_had_is_noted(option):
    for functions, genus in ([T**0, T], 0), (on_elliptic_curve(3, True), 1):
        forms = scrambled(functions, genus, 12)
        assert "there is no conic" in recon.reconstruct(forms, **{option: True}).notes[0]
        assert recon.reconstruct(forms).notes == ()


@pytest.mark.parametrize("degree", [1, 2, 3, 9])
def test_the_line_at_a_cubic_point(degree):
    x = T + Field([-2, 0, 0, 1]).generator
    result = planned([x**k for k in range(degree + 1)], 0, 3)
    assert result.model.type == "line"
    assert result.point_degree == 3


def test_over_a_number_field():
    i = Field([1, 0, 1]).generator
    x, y = on_double_cover([1, i, 0, 1], 0, 1)
    ground = {"polynomial": "t^2 + 1", "generator": "z"}
    result = planned([x**0, x, y, x * x], 1, 1, ground_field=ground)
    t = result.ground.base.generator
    assert result.model.j_invariant == 1728 * 4 * t**3 / (4 * t**3 + 27)


def test_a_function_and_its_values():
    (_, x, y), terms = on_elliptic_curve(3, False), recon.plan(1, degree=3, function_degree=3).terms
    forms = scrambled([x**0, x, y], 1, terms, functions={"y": {"series": y, "degree": 3}})
    result = recon.reconstruct(forms)
    assert result.evaluate("y", result.point) ** 2 == 19
    assert recon.verify(forms, result)


@pytest.mark.parametrize(
    ("functions", "genus"),
    [(on_elliptic_curve(3, True), 1), (on_pointless_quartic(2), 1), (on_conic(2, 3), 0)],
)
def test_no_prefix_gives_another_curve(functions, genus):
    whole = scrambled(functions, genus, 14)
    expected, answers = recon.reconstruct(whole), set()
    for terms in range(15):
        try:
            result = recon.reconstruct(whole, terms=terms)
        except recon.TooFewTerms as error:
            assert error.needed > terms
            answers.add("too few")
        else:
            answers.add((result.model.type, result.jacobian, result.conic_obstruction))
    assert answers == {
        "too few",
        (expected.model.type, expected.jacobian, expected.conic_obstruction),
    }


def test_the_plan_follows_the_degree():
    assert [recon.plan(1, degree=d).terms for d in (3, 4, 10)] == [10, 9, 21]
    assert recon.plan(1, degree=6, point_degree=4).terms == 4
    assert recon.plan(1).formula == "max(10, 2*d + 1)"
    assert recon.plan(0).formula == "2*d + 2"
    assert recon.table(1).rows[0]["valuation"] == ["0", "d"]


def test_sections_that_are_no_whole_basis_are_refused():
    one, x, xx, xxx, y, xy = on_elliptic_curve(6, True)
    for functions, genus in ([one, x, xx, xxx], 1), ([one, x, y, xxx], 1), ([one, x, y], 0):
        with pytest.raises(recon.NotACurve, match="all sections of one line bundle"):
            recon.reconstruct(scrambled(functions, genus, 30))
    x = T + 2
    for nodal in [x**0, x * x - 1, x**3 - x], [x**0, x * x - 1, x**3 - x, (x * x - 1) ** 2]:
        with pytest.raises(recon.NotACurve, match="smooth|1-form"):
            recon.reconstruct(scrambled(nodal, 1, 30))


def test_independent_sections_are_not_called_dependent():
    x = q**2 + q**3
    y = (x**3 + x + 1).sqrt()
    cubic = Field([-2, 0, 0, 1]).generator + x
    for functions, genus, cause in [
        ([q**0, x, y], 1, "no uniformizer"),
        ([q**0, q**2, q**3], 0, "has a cusp"),
        ([q**0, cubic, cubic**2], 0, "no uniformizer"),
        ([q**0, q, q**5], 0, "they are independent.* has only 2 zeros"),
        ([q**0, q**2, q**5, 1 + q**5], 0, "linearly dependent to 30 terms"),
    ]:
        with pytest.raises(recon.NotACurve, match=cause):
            recon.reconstruct(scrambled(functions, genus, 30))
    with pytest.raises(recon.NotACurve, match="independent, but form 3 vanishes"):
        recon.reconstruct(recon.loads("[1 + O(q^30), q + O(q^30), q^9 + O(q^30)]"))


@pytest.mark.parametrize(
    ("functions", "genus", "terms", "error"),
    [
        (on_elliptic_curve(3, True), 1, 14, recon.TooFewTerms),
        (on_elliptic_curve(3, True), 1, 30, recon.NotACurve),
        (on_elliptic_curve(5, True), 1, 30, recon.NotACurve),
        (on_conic(1, 3), 0, 30, recon.NotACurve),
        ([T**0, T], 0, 30, recon.NotACurve),
    ],
)
def test_sections_given_without_their_genus(functions, genus, terms, error):
    series = Family.of(*functions).truncate(terms)
    with pytest.raises(error, match=f"try genus={genus}"):
        recon.reconstruct(recon.from_forms(series))
    with pytest.raises(recon.NotACurve, match=f"try genus={genus}"):
        recon.reconstruct(recon.from_forms(series, differential="dq/q"))


def test_a_pole_suggests_sections_and_short_forms_do_not():
    with pytest.raises(recon.InputError, match="has a pole.*genus="):
        recon.loads("[1 + O(q^9), q^-2 + O(q^9), q^-3 + O(q^9)]")
    for name, terms in ("X0-23", 7), ("quartic", 2), ("pointless-conic", 3):
        with pytest.raises(recon.TooFewTerms) as raised:
            recon.reconstruct(recon.example(name), terms=terms)
        assert "genus=" not in str(raised.value)


def test_a_wrong_late_term_is_noticed():
    one, x, xx, y = on_elliptic_curve(4, True)
    with pytest.raises(recon.NotACurve):
        recon.reconstruct(scrambled([one, x + q**17, xx, y], 1, 20))


def test_an_isogenous_curve_reproduces_the_terms_and_is_refused(file):
    """(x, y) -> (y^2/x^2, y (1 - x^2)/x^2) takes y^2 = x^3 + x to y^2 = x^3 - 4x."""
    x, y = on_double_cover([0, 1, 0, 1], 1, Field([-2, 0, 1]).generator)
    forms = recon.from_forms([(x * x)[:20], (y * y)[:20], (y - y * x * x)[:20]], genus=1)
    stored = json.loads(recon.reconstruct(forms).to_json())
    assert stored["jacobian"] == ["0", "0", "0", "-4", "0"]
    forged = {"model": {"type": "elliptic", "ainvs": ["0", "0", "0", "1", "0"]}}
    forged["sections"] = ["x^2", "y^2", "y - y*x^2"]
    outcome = recon.verify(forms, recon.load_result(file(json.dumps(forged))))
    assert "not a basis of those of a line bundle" in outcome.reason
    for key, value in ("jacobian", ["0", "0", "0", "-1", "0"]), ("conductor", 32):
        assert not recon.verify(forms, recon.load_result(file(json.dumps(stored | {key: value}))))
