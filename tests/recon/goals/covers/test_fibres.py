"""Fibres with their points of every degree, against PARI and the theory of modular curves."""

import pytest
from flint import fmpq
from oracles import pari
from small_maps import curve, small_map, written

import recon
from lazyseries import QQ, Field
from recon.goals.covers.fibres import closed_fibre, closed_points_above


def shape(points):
    return sorted((P.field.degree, P.multiplicity) for P in points)


def fibre_of_j(name, value, spare_poles=0):
    X = curve(name)
    j = X.maps["j"]
    return closed_fibre(j, j.degree + spare_poles, value, X.ground, X.point)


def above(name, field, point):
    source, _, morphism = small_map(name)
    return closed_points_above(morphism, field, point, source.ground, source.point)


@pytest.mark.parametrize(
    ("name", "cusps"),
    [
        ("X0(4)", [(1, 1), (1, 1), (1, 4)]),
        ("X0(9)", [(1, 1), (1, 9), (2, 1)]),
        ("Xns(3)", [(2, 3)]),
        ("X0(11)", [(1, 1), (1, 11)]),
        ("Xns(8)", [(4, 8)]),
        ("X0(22)", [(1, 1), (1, 2), (1, 11), (1, 22)]),
        ("X0(43)", [(1, 1), (1, 43)]),
    ],
)
def test_the_poles_of_j_are_the_cusps_with_their_widths(name, cusps):
    assert shape(fibre_of_j(name, None)) == cusps


def test_a_bound_on_the_poles_gives_the_same_fibre_as_their_number():
    assert fibre_of_j("X0(11)", fmpq(1728), 5) == fibre_of_j("X0(11)", fmpq(1728))


@pytest.mark.parametrize(("level", "j"), [(2, 5), (3, -7), (5, 1), (11, -121), (11, 2)])
def test_the_fields_above_j_are_those_of_the_modular_polynomial(level, j):
    factors = pari(f"factor(subst(polmodular({level}), y, {j}))[, 1]")
    found = fibre_of_j(f"X0({level})", fmpq(j))
    assert [P.field.degree for P in found] == sorted(int(f.poldegree()) for f in factors)
    for P, f in zip(found, factors, strict=True):
        assert pari.nfisisom(pari(P.field.polynomial_text()), f).type() == "t_VEC"  # and else 0


def test_the_elliptic_points_of_x0_43_have_a_small_field():
    elliptic, other = fibre_of_j("X0(43)", fmpq(0))
    assert pari(elliptic.field.polynomial_text()).poldisc() == -3
    assert shape([elliptic, other]) == [(2, 1), (14, 3)]


@pytest.mark.parametrize(
    "name",
    [
        "X0(4) to X0(2)",
        "X0(22) to X0(11)",
        "X0(44) to X0(22)",
        "Xns(6) to Xns(3)",
        "Xns(8) to Xns(4)",
        "w43 on X0(43)",
        "normal to line",
        "normal to itself",
        "quartic to line",
        "quartic to itself",
        "conic cover to line",
        "conic cover to itself",
    ],
)
def test_a_point_is_above_its_image(name):
    source, _, morphism = small_map(name)
    K, image = source.ground.field, morphism.image(source.ground, source.point)
    found = above(name, K, image)
    total = sum(P.field.degree * P.multiplicity for P in found)
    assert total == morphism.degree * source.ground.degree_generated(image)
    assert source.point_degree in [P.field.degree for P in found]


def test_the_cusps_of_x0_22_ramify_as_their_widths_say():
    for cusp in fibre_of_j("X0(11)", None):
        assert shape(above("X0(22) to X0(11)", QQ, cusp.coordinates)) == [(1, 1), (1, 2)]


@pytest.mark.parametrize("j", [0, 1728, 3])
def test_the_fibres_above_a_fibre_of_j_make_up_the_fibre_of_j(j):
    found = [
        P._replace(multiplicity=P.multiplicity * Q.multiplicity)
        for Q in fibre_of_j("X0(11)", fmpq(j))
        for P in above("X0(22) to X0(11)", Q.field, Q.coordinates)
    ]
    assert shape(found) == shape(fibre_of_j("X0(22)", fmpq(j)))


def test_points_with_one_x_are_told_apart_by_y():
    (P,) = above("quartic to line", QQ, (0, 1))  # y^2 = -3
    assert (P.coordinates[0], P.coordinates[1] ** 2, P.coordinates[2]) == (0, -3, 1)
    found = above("normal to line", QQ, (0, 1))
    assert [P.coordinates for P in found] == [(1, 0, -2, 0), (1, 0, 2, 0)]


def test_a_point_in_too_large_a_field_has_its_own_fibre():
    assert above("line to itself", Field([1, 0, 1]), (2, 1)) == [(QQ, (1, 1), 2)]


def test_what_has_no_fibre_is_refused():
    line = curve("X(1)")
    constant = written(line, line, 1, ["3"]).coordinates["x"]
    with pytest.raises(recon.InputError, match="constant"):
        closed_fibre(constant, 1, fmpq(3), line.ground, line.point)
    with pytest.raises(recon.InputError, match="not on the target"):
        above("X0(22) to X0(11)", QQ, (1, 1, 1))
    family = curve("family")
    w = written(family, family, 1, family.model.variables)
    with pytest.raises(recon.InputError, match="over Q"):
        closed_points_above(w, QQ, family.point, family.ground, family.point)


def test_too_low_a_bound_on_the_poles_is_noticed():
    with pytest.raises(recon.NotVerified):
        fibre_of_j("X0(11)", fmpq(5), -6)
