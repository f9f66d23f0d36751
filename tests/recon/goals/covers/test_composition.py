"""Functions and maps after a map, against the laws that they must obey."""

import pytest
from small_maps import curve, read_back, small_map, written

import recon
from lazyseries import Field, q
from recon.goals.covers.check import MorphismCheck
from recon.goals.covers.composition import (
    are_same_functions,
    are_same_morphisms,
    function_after,
    morphism_after,
)


def identity(source):
    return written(source, source, 1, source.model.variables)


@pytest.mark.parametrize(
    ("first", "second", "degree"),
    [
        ("X0(4) to X0(2)", "X0(2) to X(1)", 6),
        ("X0(22) to X0(11)", "w11 on X0(11)", 3),
        ("X0(44) to X0(22)", "X0(22) to X0(11)", 6),
        ("X0(44) to X0(22)", "w2 on X0(22)", 2),
        ("w4 on X0(44)", "X0(44) to X0(22)", 2),
        ("Xns(6) to Xns(3)", "Xns(3) to X(1)", 12),
        ("Xns(8) to Xns(4)", "Xns(4) to X(1)", 32),
        ("normal to itself", "normal to line", 2),
        ("normal to line", "line to itself", 4),
        ("quartic to itself", "quartic to line", 2),
        ("conic cover to itself", "conic cover to line", 4),
        ("conic cover to itself", "conic cover to itself", 1),
    ],
)
def test_a_composite_is_a_cover_that_can_be_stored(first, second, degree):
    (source, _, a), (_, _, b) = small_map(first), small_map(second)
    found = morphism_after(b, a)
    stored = read_back(source, found.to_entry(), found.target, found.degree)
    assert found.degree == degree
    MorphismCheck([found, stored], source.ground, source.point, False).as_covers()
    assert are_same_morphisms(found, stored, source.ground, source.point)
    image = b.image(source.ground, a.image(source.ground, source.point))
    assert stored.image(source.ground, source.point) == image


@pytest.mark.parametrize(
    "name",
    [
        "w2 on X0(2)",
        "w11 on X0(11)",
        "w2 on X0(14)",
        "w37 on X0(37)",
        "w2 on X0(22)",
        "w43 on X0(43)",
        "normal to itself",
        "quartic to itself",
        "conic cover to itself",
    ],
)
def test_the_square_of_an_involution_prints_as_the_identity(name):
    source, _, w = small_map(name)
    square = morphism_after(w, w)
    assert repr(square) == repr(identity(source))
    assert are_same_morphisms(square, identity(source), source.ground, source.point)
    assert not are_same_morphisms(w, identity(source), source.ground, source.point)


@pytest.mark.parametrize(("level", "d"), [(6, 2), (14, 2), (22, 2), (44, 4)])
def test_atkin_lehner_involutions_multiply_as_their_indices_do(level, d):
    X = curve(f"X0({level})")
    a, b, c = (X.involutions[f"w{k}"] for k in (d, level // d, level))
    assert are_same_morphisms(morphism_after(a, b), c, X.ground, X.point)
    assert not are_same_morphisms(morphism_after(a, c), c, X.ground, X.point)


@pytest.mark.parametrize(
    "name", ["X0(4) to X0(2)", "X0(22) to X0(11)", "X0(44) to X0(22)", "Xns(6) to Xns(3)"]
)
def test_j_after_a_natural_map_is_j(name):
    source, target, cover = small_map(name)
    found, own = function_after(target.maps["j"], cover), source.maps["j"]
    assert found.degree == own.degree
    assert are_same_functions(found, own, source.ground, source.point)


@pytest.mark.parametrize("level", [11, 43])
def test_the_fricke_involution_moves_j_and_moves_it_back(level):
    X, _, w = small_map(f"w{level} on X0({level})")
    moved = function_after(X.maps["j"], w)
    assert not are_same_functions(moved, X.maps["j"], X.ground, X.point)
    assert are_same_functions(function_after(moved, w), X.maps["j"], X.ground, X.point)


def test_functions_that_agree_to_a_high_order_are_told_apart():
    line = curve("X(1)")
    f, g = (written(line, line, 1, [text]).coordinates["x"] for text in ("1", "x^30 + 1"))
    assert not are_same_functions(f, g, line.ground, (line.ground.field(0), line.ground.field(1)))


def test_a_map_over_a_number_field():
    i = Field([1, 0, 1]).generator
    y = (1 + i * q**2 + q**6).sqrt()
    ground = {"polynomial": "t^2 + 1", "generator": "z"}
    X = recon.reconstruct(recon.from_forms([(w / y)[:30] for w in (q**0, q)], ground_field=ground))
    w = written(X, X, 1, ["-x", "t^2*y"])
    assert are_same_morphisms(morphism_after(w, w), identity(X), X.ground, X.point)
    assert not are_same_morphisms(w, identity(X), X.ground, X.point)


def test_a_map_of_a_family():
    X = curve("family")
    w = written(X, X, 1, ["x", "-y"])
    assert repr(morphism_after(w, w)) == "(x, y)"
    assert not are_same_morphisms(w, identity(X), X.ground, X.point)
