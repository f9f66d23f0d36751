"""CM points on Atkin-Lehner quotients, against brute force, the literature and the search for points."""

import json
from functools import cache
from math import gcd

import pytest
from flint import fmpq
from oracles import pari

import recon
from recon.goals.cm import find as module
from recon.goals.cm.find import cm_points, cm_step
from recon.goals.cm.heegner import _LARGEST_DISCRIMINANT, rational_orbits
from recon.modular_curves.forms import pari_forms
from recon.modular_curves.forms.symbols import ProjectiveLine
from recon.modular_curves.names import named


@cache
def labelled(name):
    """The result, the discriminants by point, and the searched points with no label."""
    curve = named(name)
    result = recon.modular(curve, points=True)
    found = cm_points(curve.space(), result.curve)
    assert found.unsettled == ()
    cusps = {cusp.rational_coordinates for cusp in result.cusps if cusp.degree == 1}
    assert not cusps & found.discriminants.keys()
    others = {P.coordinates for P in result.points} - cusps - found.discriminants.keys()
    return result, found.discriminants, others


def sizes(discriminants):
    return sorted(-D for D in discriminants.values())


@pytest.mark.parametrize("N", [37, 67, 73, 103, 137, 163, 173, 191, 311, 91, 169])
def test_heegner_points_of_class_number_one(N):
    """Each cyclic ideal of norm N gives a rational point of X0+(N), and its conjugate the same."""
    orders = [n for n in range(3, 164) if -n % 4 < 2 and pari.qfbclassno(-n) == 1]
    expected = [n for n in orders for b in range(N + 1) if (b * b + n) % (4 * N) == 0]
    assert sizes(labelled(f"X0+({N})")[1]) == expected


def test_a_point_past_the_search_is_found():
    result, discriminants, _ = labelled("X0+(163)")
    searched = {P.coordinates for P in result.points}
    assert len(searched | discriminants.keys()) == 11
    assert max(abs(c) for P in discriminants for c in P) > result.search_height


def test_the_values_of_the_hauptmodul_of_level_two():
    """(t + 64)^2 / t for t = (eta(z) / eta(2z))^24, wherever it is an integer at a CM point."""
    integers = pari(
        """localprec(120); my(found = List());
        for(n = 3, 427, for(a = 1, 8, for(b = 0, a, if((b^2 + n) % (4 * a) == 0 && gcd([a, b, (b^2 + n) / (4 * a)]) == 1,
            my(z = (-b + sqrt(-n)) / (2 * a), t = (eta(z, 1) / eta(2 * z, 1))^24, v = (t + 64)^2 / t);
            if(abs(v - round(real(v))) < 1e-40, listput(found, [round(real(v)), -n]))))));
        Set(found)""".replace("\n", " ")
    )
    values = {int(v): int(D) for v, D in integers}  # sorted, so the least |D| stays
    _, discriminants, _ = labelled("X0+(2)")
    at = {D: x for (x, _), D in discriminants.items()}
    slope = fmpq(2304 - 256) / (at[-24] - at[-8])
    assert {256 + slope * (x - at[-8]): D for (x, _), D in discriminants.items()} == values
    assert values[396**4] == -232  # as in Ramanujan's series for 1/pi


def test_in_genus_one_the_search_finds_them_too():
    result, discriminants, _ = labelled("X0+(37)")
    assert result.genus == 1
    assert discriminants.keys() <= {P.coordinates for P in result.points}


# The Heegner points of X0*(N) in ExceptionalLevels/HeegnerPointsExceptionalLevels.log of
# github.com/sachihashimoto/X0Nstarquotients. Its lists for 100 and 147 each lack one of our points.
PUBLISHED = {
    40: [15, 16, 60, 160], 48: [15, 48, 48, 60, 192], 72: [32, 288], 80: [15, 60, 64],
    88: [7, 28, 32, 352], 96: [15, 60], 108: [32], 112: [7, 28, 448], 120: [15, 60, 96, 480],
    135: [11, 35], 144: [], 162: [8, 20, 72, 72], 176: [7, 28], 180: [], 184: [7, 28],
    196: [12, 48], 200: [16], 216: [32], 224: [7, 28, 112, 112], 225: [11, 99],
    240: [15, 60, 960], 396: [32, 288],
}  # fmt: skip


@pytest.mark.parametrize("N", PUBLISHED)
def test_published_heegner_points(N):
    orbits = rational_orbits(N, named(f"X0*({N})").involutions)
    assert sorted(-o.highest.discriminant for o in orbits) == PUBLISHED[N]


def test_each_published_point_is_found_on_the_model():
    assert len(labelled("X0*(88)")[1]) == len(PUBLISHED[88])


def test_the_points_of_level_125():
    """Arul and Müller: a cusp, four CM points and an exceptional one."""
    result, discriminants, others = labelled("X0+(125)")
    assert (len(result.points), sizes(discriminants), len(others)) == (6, [4, 11, 16, 19], 1)


def test_no_class_group_of_exponent_two_lies_past_the_bound():
    """Up to Klaise's bound for class numbers 1, 2, 4, ..., 64, as Sage's `cm.py` quotes it."""
    is_open = bytearray(b"\1\0\0\1") * (693067 // 4 + 1)  # at each |D|
    for a in range(2, 120):
        for b in (b for b in range(1, a) if gcd(a, b) == 1):
            # A reduced form with 0 < b < a < c is not its own inverse.
            first = 4 * a * (a + 1) - b * b
            is_open[first :: 4 * a] = bytes(len(range(first, len(is_open), 4 * a)))
    assert is_open.rindex(1) == _LARGEST_DISCRIMINANT


def test_an_isogeny_between_two_orders_takes_the_larger():
    orbits = {o.highest.discriminant: o.discriminant for o in rational_orbits(2, [1, 2])}
    assert (orbits[-12], orbits[-16], orbits[-28]) == (-3, -4, -7)


def test_the_cap_on_terms_leaves_points_unsettled(monkeypatch):
    result, discriminants, _ = labelled("X0+(137)")
    monkeypatch.setattr(module, "MOST_TERMS", 350)
    found = cm_points(named("X0+(137)").space(), result.curve)
    assert -4 in found.unsettled
    assert found.discriminants.items() < discriminants.items()
    assert {*found.unsettled, *found.discriminants.values()} == set(discriminants.values())


@pytest.mark.parametrize("name", ["X0+(2)", "X0*(30)", "X0+(43)", "X0+(67)", "X0+(137)"])
def test_no_term_is_read_past_the_step_or_before_it_is_required(name, monkeypatch):
    curve, model, told, unannounced = named(name), labelled(name)[0].curve, [0], []
    space = curve.space()
    space.expansions(1)  # the basis is chosen first, as it is for a model

    def watch(owner, function):
        real = getattr(owner, function)

        def watched(*arguments):
            unannounced.append(arguments[-1] - max(told))
            return real(*arguments)

        monkeypatch.setattr(owner, function, watched)

    watch(ProjectiveLine, "hecke_image")
    watch(pari_forms, "_new_coefficients")
    assert cm_points(space, model, told.append).unsettled == ()
    assert max(unannounced) <= 0
    assert max(told) <= cm_step(curve).order


def test_a_refusal_reaches_the_caller():
    def refuse(terms):
        if terms > 100:
            raise OverflowError

    with pytest.raises(OverflowError):
        cm_points(named("X0+(137)").space(), labelled("X0+(137)")[0].curve, refuse)


def test_the_assumed_height_moves_the_step(monkeypatch):
    before = cm_step(named("X0+(137)")).order
    monkeypatch.setattr(module, "_HEIGHT_BITS", 48)
    assert cm_step(named("X0+(137)")).order > before


@pytest.fixture
def unlocated(monkeypatch):
    monkeypatch.setattr(module, "MOST_TERMS", 350)
    return recon.modular("X0+(137)", points=True, height=5)


def test_points_that_were_not_located_are_stored_and_named_as_unchecked(unlocated, file):
    stored = recon.load_result(file(unlocated.to_json(), "result.json"))
    assert -4 in stored.cm_unlocated
    assert "exceptional" not in str(stored)
    assert "cm_unlocated" in recon.verify(recon.cusp_forms("X0+(137)").fetch(30), stored).unchecked


def test_an_old_file_has_only_the_note(unlocated, file):
    document = json.loads(unlocated.to_json())
    del document["cm_unlocated"]
    stored = recon.load_result(file(json.dumps(document), "result.json"))
    assert stored.cm_unlocated == unlocated.cm_unlocated


@pytest.mark.parametrize("entry", [["-4"], [4], [True], -4])
def test_what_is_no_list_of_discriminants_is_refused(entry, file):
    document = json.loads(labelled("X0+(67)")[0].to_json()) | {"cm_unlocated": entry}
    with pytest.raises(recon.InputError, match="cm_unlocated"):
        recon.load_result(file(json.dumps(document), "result.json"))
