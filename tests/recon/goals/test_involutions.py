"""Atkin-Lehner involutions on models."""

import json
from functools import cache

import pytest
import reductions
from oracles import Counter, pari, same_curve

import recon


@cache
def curve(name, **options):
    return recon.modular(name, involutions=True, **options)


def test_the_hyperelliptic_involution_of_x0_37_is_not_w37():
    result = curve("X0(37)", points=True)
    images = {P.coordinates: result.apply("w37", P.coordinates) for P in result.points}
    assert all((P[0], -P[1], P[2]) != Q for P, Q in images.items())
    # It swaps the cusps, and the two curves with an isogeny of degree 37 (Mazur and Swinnerton-Dyer).
    j = {P.coordinates: P.j for P in result.points}
    assert {(j[P], j[Q]) for P, Q in images.items()} == {
        (None, None),
        (-7 * 11**3, -7 * 137**3 * 2083**3),
        (-7 * 137**3 * 2083**3, -7 * 11**3),
    }


@pytest.mark.parametrize(("N", "name"), [(22, "w11"), (28, "w7"), (30, "w15"), (33, "w11")])
def test_oggs_hyperelliptic_involutions(N, name):
    involutions = curve(f"X0({N})").involutions
    assert [key for key, w in involutions.items() if repr(w) == "(x, -y)"] == [name]


def test_w_inverts_the_hauptmodul_of_x0_2():
    result = curve("X0(2)")
    for x in range(1, 5):  # j and its image are 2-isogenous
        first, second = (result.evaluate("j", P) for P in ((x, 1), result.apply("w2", (x, 1))))
        assert pari(f"substvec(polmodular(2), [x, y], [{first}, {second}])") == 0


@pytest.mark.parametrize(("N", "count"), [(42, 7), (54, 3), (64, 1), (78, 7)])
def test_an_eigenbasis_shows_the_genus_of_each_quotient(N, count):
    result = curve(f"X0({N})", eigenbasis=True)
    assert len(result.involutions) == count
    assert result.verified
    for name, w in result.involutions.items():
        texts = [f.text for f in w.coordinates.values()]
        assert [text.lstrip("-") for text in texts] == list(result.model.variables)
        negative = sum(text.startswith("-") for text in texts)
        # By PARI's own operator, this is the dimension of the forms that w_Q fixes.
        fixed = pari(f"#matker(mfatkininit(mfinit([{N}, 2], 1), {name[1:]})[2] - 1)")
        assert fixed in (negative, result.genus - negative)


def test_an_eigenbasis_keeps_the_curve_and_its_j():
    result, plain = curve("X0(43)", eigenbasis=True, points=True), curve("X0(43)", points=True)
    assert same_curve(Counter.of_result(result), Counter.of_result(plain))
    assert {P.j for P in result.points} == {None, -884736000}
    assert "canonical models" in curve("X0(22)", eigenbasis=True).notes[-1]


def test_the_involutions_that_remain_on_a_quotient():
    result = curve("X0(78)/w39")
    assert list(result.involutions) == ["w2", "w3", "w6"]
    assert curve("X0*(78)").involutions == {}
    for w in result.involutions.values():
        pairs = reductions.images(w.coordinates, result.model, 11)
        equations = reductions.equations(result.model, 11)
        assert pairs
        assert not any(f(Q) for _, Q in pairs for f in equations)


def test_they_are_found_however_the_group_is_given():
    conjugate = recon.Group(22, [[0, 1, 21, 2], [7, 0, 6, 1], [1, 0, 16, 7]])
    assert conjugate.index == 36
    assert list(recon.modular(conjugate, involutions=True).involutions) == ["w2", "w11", "w22"]
    with pytest.raises(recon.InputError, match="for X0"):
        recon.modular("X1(13)", involutions=True)


def test_stored_involutions_are_checked(command, file):
    forms = file(recon.cusp_forms("X0(43)").expansions(25).to_json(), "forms.json")
    stored = json.loads(curve("X0(43)").to_json())
    assert "order 2" in command("verify", forms, file(json.dumps(stored)))[1]
    for images, cause in [(("x1", "x2", "x3"), "identity"), (("x2", "x1", "x3"), "send its")]:
        w = {f"x{k}": {"numerator": f, "denominator": "1"} for k, f in enumerate(images, 1)}
        false = file(json.dumps(stored | {"involutions": {"w43": w}}))
        code, output, _ = command("verify", forms, false)
        assert code == 1
        assert cause in output
    named = stored | {"involutions": {"w; system(1)": stored["involutions"]["w43"]}}
    assert command("verify", forms, file(json.dumps(named)))[0] == 2


def test_gp_runs_an_involution_in_the_long_form(tmp_path):
    (path := tmp_path / "w.gp").write_text(curve("X0(37)", points=True).export("gp") + "\n")
    try:
        pari(f'read("{path.as_posix()}")')
        assert pari("vecsort(w37_of_points) == vecsort(points)")
        assert pari(
            "my(P = w37(x, y)); (P[2]^2 + subst(X[2], x, P[1])*P[2] - subst(X[1], x, P[1])) / (y^2 + X[2]*y - X[1]) == 1/(x + 1)^6"
        )
    finally:
        pari("X = 'X")


def test_cm_labels_are_stored_and_exceptional_points_stand_out(command, file):
    result = recon.modular("X0+(137)", points=True)
    assert sorted(P.cm for P in result.points if P.cm) == [-28, -19, -16, -11, -8, -7, -4]
    assert str(result).count("exceptional") == 1
    forms = file(recon.cusp_forms("X0+(137)").expansions(25).to_json(), "forms.json")
    code, output, _ = command("verify", forms, file(result.to_json()))
    assert code == 0
    assert "points (they lie on it, but with no j nothing shows their j or CM" in output
