"""Coercions, reused names, O-terms and constants, as Magma and Sage write them."""

import json
from fractions import Fraction

import pytest
from flint import fmpq_poly

import recon
from lazyseries import infinite_product, q

F, G = "1 + q^2 + O(q^4)", "q + q^3 + O(q^4)"
PLAIN = [[[1], [0], [1], [0]], [[0], [1], [0], [1]]]


def series_in(expansions):
    return json.loads(expansions.to_json()).get("forms")


@pytest.mark.parametrize(
    "frame",
    ["{}", "B := {};", "K<z> := CyclotomicField(3);\nB := {};", "K<z> := CyclotomicField(3);\n{}"],
)
@pytest.mark.parametrize(
    "element",
    [
        "CyclotomicField(3)![2, -1/2]",
        "((CyclotomicField(3)) ! [ RationalField() | 2, -1/2 ])",
        "(CyclotomicField(3)) !\n [ Rationals() |\n 2, -1/2 ]",
        "NumberField(Polynomial([1, 1, 1]))![2, -1/2]",
        "(NumberField(Polynomial([RationalField() | 1, 1, 1]))) ! [2, -1/2]",
        "(ext<K|Polynomial(K, [1, 1, 1])> where K is RationalField()) ! [2, -1/2]",
    ],
)
def test_coercions_into_a_field(frame, element):
    read = recon.loads(frame.format(f"[1 + {element}*q + O(q^2), {element}*q + O(q^2)]"))
    assert str(read.field) == "Q[z]/(z^2 + z + 1)"
    assert series_in(read) == [[[1, 0], [2, "-1/2"]], [[0, 0], [2, "-1/2"]]]


@pytest.mark.parametrize("ring", ["K", "(K)", "QuadraticField(5)"])
def test_a_coercion_beside_the_named_generator(ring):
    text = f"K<a> := QuadraticField(5); B := [a + O(q^2), {ring}![Integers() | 1, 2]*q + O(q^2)];"
    assert series_in(recon.loads(text)) == [[[0, 1], [0, 0]], [[0, 0], [1, 2]]]


@pytest.mark.parametrize(
    "element",
    [
        "QuadraticField(2)![0, 1]",
        "CyclotomicField(15 : Sparse := true)![0, 1]",
        "GF(25)![0, 1]",
        "QuadraticField(5)![GF(7) | 0, 1]",
        "(3)!",
    ],
)
def test_coercions_that_are_refused(element):
    with pytest.raises(recon.InputError):
        recon.loads(f"B := [QuadraticField(5)![0, 1] + O(q^2), {element} + q + O(q^2)];")


@pytest.mark.parametrize(
    "reuse",
    [
        "S := PolynomialRing(Rationals(), 2);\np := S.1;\nq := S.2;\neqns := [p^4 + p*q^3];",
        "P<p,q> := ProjectiveSpace(Rationals(), 1);\neqn := p^4 + p*q^3;",
        "S.<p,q> = QQ[]\neqns = [p^4 + p*q^3]",
        "p, q = S.gens()\neqns = [p^4 + p*q^3]",
        "q := 7;\nsizes := [q^2 + 1, q + 1];",
    ],
)
@pytest.mark.parametrize("listed", ["", "B := [f, g];\n"])
def test_q_may_be_reused(reuse, listed):
    assert series_in(recon.loads(f"f := {F};\ng := {G};\n{listed}{reuse}")) == PLAIN


def test_q_may_be_a_coordinate_first():
    before = "S<p,q> := PolynomialRing(Rationals(), 2);\neqns := [p^4 + p*q^3];\n"
    text = f"{before}R<q> := PowerSeriesRing(Rationals());\nf := {F};\ng := {G};"
    assert series_in(recon.loads(text)) == PLAIN


@pytest.mark.parametrize("text", [f"{F}\n{G}", f"B = [{F}, {G}]", json.dumps({"forms": [F, G]})])
def test_sages_symbolic_o_term(text):
    assert series_in(recon.loads(text.replace("O(", "Order("))) == PLAIN


def test_magmas_order_is_no_o_term():
    assert series_in(recon.loads(f"n := 1 + Order(H);\nf := {F};\ng := {G};")) == PLAIN


J = "q^-1 + 744 + O(q^2)"


@pytest.mark.parametrize(
    "read",
    [
        lambda: recon.loads(f"[1, {J}]", genus=0),
        lambda: recon.loads(f"x := {J};\nB := [1, x];", genus=0),
        lambda: recon.loads(json.dumps({"genus": 0, "sections": [1, J]})),
        lambda: recon.from_forms([fmpq_poly([1]), J], genus=0),
        lambda: recon.from_forms([Fraction(1), J], genus=0),
        lambda: recon.from_forms([1, (1 / q + 744).truncate(2)], genus=0),
        lambda: recon.from_forms(["1", (1 / q + 744).truncate(2)], genus=0),
    ],
)
def test_a_constant_is_an_exact_section(read):
    assert json.loads(read().to_json())["sections"] == [[[0], [1], [0]], [[1], [744], [0]]]
    assert read().assumptions == ()


def test_a_constant_beside_a_lazy_hauptmodul():
    P = infinite_product(lambda k: 1 - q**k)
    result = recon.reconstruct(recon.from_forms([1, (P / P.inflate(3)) ** 12 / q], genus=0))
    assert (result.genus, result.assumptions) == (0, ())


def test_orbits_are_not_advised_for_a_form_of_genus_1():
    form = (
        "zeta3*(q - 2*q^4 - 3*q^5 - q^7 - 3*q^11 - 4*q^13) - 2*q^3 - 3*q^5 + q^9 - 3*q^11 + 4*q^12"
    )
    with pytest.raises(recon.InputError, match="only one form") as raised:
        recon.loads(f"{form} + O(q^15)")
    assert "orbits" not in str(raised.value)


def test_the_advice_to_give_a_genus_works_on_json():
    text = json.dumps({"differential": "dq/q", "forms": ["1 + O(q^9)", "q^-1 + 744 + O(q^9)"]})
    with pytest.raises(recon.ReconError, match="genus="):
        recon.reconstruct(recon.loads(text))
    assert recon.reconstruct(recon.loads(text, genus=0)).genus == 0
