"""Parents, and the natural maps between modular curves."""

import json
import pickle
from collections import Counter
from functools import cache

import pytest
import reductions
from oracles import pari

import recon

# The degrees are ratios of the indices, by the formulas for those.
COVERS = [
    ("X0(4)", "X0(2)", 2),  # line to line
    ("X0(22)", "X0(11)", 3),  # y^2 = f(x) to an elliptic curve
    ("X1(13)", "X0(13)", 6),
    ("X(7)", "X0(7)", 21),  # from a quartic, at another cusp of the target
    ("Xns(11)", "Xns+(11)", 2),  # at an irrational cusp
    ("X0(44)", "X0(22)", 2),  # canonical to y^2 = f(x)
    ("Xns(9)", "Xns(3)", 9),  # to a conic
]


@cache
def cover(source, target):
    return recon.map_between(source, target, j_map=True)


def invariants(groups):
    return sorted((G.level, G.index, G.genus) for G in groups)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("X(1)", []),
        ("X0(12)", [(4, 6, 0), (6, 12, 0)]),
        ("Xns(13)", [(13, 78, 3)]),
        ("X1(13)", [(13, 28, 0), (13, 42, 0)]),  # the subgroups of order 3 and 2 in (Z/13)*/-1
        ("X(2)", [(2, 2, 0), (2, 3, 0)]),  # the three of order 2 in S3 are conjugate
    ],
)
def test_parents(name, expected):
    assert invariants(recon.parents(name)) == expected


def test_the_parents_command_gives_generators_that_can_be_read(command):
    code, output, _ = command("parents", "X0(22)", "--json")
    entries = json.loads(output)
    groups = [recon.Group(H["level"], H["generators"]) for H in entries]
    assert code == 0
    assert invariants(groups) == [(2, 3, 0), (11, 12, 1)]
    assert [(H["index"], H["genus"]) for H in entries] == [(12, 1), (3, 0)]
    assert command("parents", "X0+(37)")[0] == 2


@pytest.mark.parametrize(("source", "target", "degree"), COVERS)
def test_a_cover_takes_points_to_points_with_the_same_j(source, target, degree):
    found, compared = cover(source, target), 0
    above, below = found.source, found.target
    assert found.degree == degree
    assert found.verified
    assert (above.model, below.model) == tuple(recon.modular(c).model for c in (source, target))
    for p in (23, 29, 37) if above.genus < 4 else (17, 19):
        upper, lower = (reductions.ratio(r.maps["j"], r.model, p) for r in (above, below))
        pairs = reductions.images(found.coordinates, above.model, p)
        assert not any(f(Q) for _, Q in pairs for f in reductions.equations(below.model, p))
        assert max(Counter(Q for _, Q in pairs).values(), default=0) <= degree
        values = [(upper(P), lower(Q)) for P, Q in pairs if None not in (upper(P), lower(Q))]
        assert all(first == second for first, second in values)
        compared += len(values)
    assert compared


@pytest.mark.parametrize(
    ("source", "target", "degree"),
    [
        ("X0(74)", "X0+(74)", 2),
        ("X0(74)/w2", "X0*(74)", 2),
        ("X0(74)", "X0+(37)", 6),
        ("X1(16)", "X0+(16)", 8),
    ],
)
def test_maps_to_quotients(source, target, degree):
    found = recon.map_between(source, target, points=True)
    below = [P.coordinates for P in found.target.points]
    assert found.degree == degree
    for P in found.source.points:
        image = found.evaluate(P.coordinates)
        assert P.coordinates in found.fibre(image)
        assert image in below or found.target.has_infinitely_many_points


def test_the_fibres_of_x0_22_over_x0_11_hold_just_its_four_cusps():
    found = recon.map_between("X0(22)", "X0(11)", points=True)
    fibres = [found.fibre(P.coordinates) for P in found.target.points]
    assert sorted(map(len, fibres)) == [0, 0, 0, 2, 2]
    assert sorted(sum(fibres, [])) == sorted(P.coordinates for P in found.source.points)


def test_conjugates_give_different_maps():
    first, second = (recon.map_between("Xsp(5)", "X0(5)", choice=k, j_map=True) for k in (1, 2))
    assert first.choices == 2
    assert first.coordinates != second.coordinates  # one for each line
    assert "2 different maps" in str(first)
    with pytest.raises(recon.InputError, match="at most 2"):
        recon.map_between("Xsp(5)", "X0(5)", choice=3)


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [
        ("X0(11)", "X0(22)", "wrong order"),
        ("X0(22)", "X0(7)", "level, 7, does not divide"),
        ("X0(7)", "Xns+(7)", "index, 21, does not divide"),
        ("X(7)", "Xns+(7)", "no conjugate"),
        ("X0+(37)", "X0(37)", "does not descend"),
        ("X0(74)/w2", "X0+(74)", "by w2"),
    ],
)
def test_the_reason_when_there_is_no_map(command, source, target, cause):
    code, _, error = command("map", source, target)
    assert code == 2
    assert cause in error


@pytest.mark.parametrize("proof", [(), ("--proof",)])
def test_a_stored_map_is_checked(command, file, proof):
    text = cover("X0(22)", "X0(11)").to_json()
    code, output, _ = command("verify", file(text), *proof)
    assert code == 0
    assert "degree 3, and commutes with j" in output
    assert "ASSUMED, not proved: both models are smooth" in output
    stored = recon.load_map(file(text))
    assert not stored.verified
    assert stored.to_json() == text.replace(": true\n}", ": false\n}").replace(
        '"verified": true', '"verified": false'
    )
    x, y = (json.loads(text)["coordinates"][name] for name in "xy")
    opposite = y | {"numerator": f"-({y['numerator']}) - ({y['denominator']})"}
    for change, cause in [
        ({"degree": 2}, "degree 2"),
        ({"degree": 4}, "degree 4"),
        ({"coordinates": {"x": y, "y": x}}, "send its source"),
        ({"coordinates": {"x": x, "y": opposite}}, "commute with j"),
    ]:
        code, output, _ = command("verify", file(json.dumps(json.loads(text) | change)), *proof)
        assert code == 1
        assert cause in output


def test_a_stored_map_against_the_forms_of_both_curves(command, file):
    forms = [
        file(recon.cusp_forms(name).expansions(60).to_json(), f"{k}.json")
        for k, name in enumerate(("X0(22)", "X0(11)"))
    ]
    stored = file(cover("X0(22)", "X0(11)").to_json())
    assert "The target is verified against its input" in command("verify", *forms, stored)[1]
    assert command("verify", *reversed(forms), stored)[0] == 1
    assert command("verify", forms[0], stored)[0] == 2


def test_a_map_pickles():
    found = cover("X0(22)", "X0(11)")
    assert pickle.loads(pickle.dumps(found)).to_json() == found.to_json()


@pytest.mark.parametrize(("source", "target"), [("X0(22)", "X0(11)"), ("X0(44)", "X0(22)")])
def test_gp_runs_the_export(tmp_path, source, target):
    found = recon.map_between(source, target, points=True)
    (path := tmp_path / "map.gp").write_text(found.export("gp") + "\n")
    names, p = ", ".join(found.source.model.variables), 13
    if found.source.genus == 2:
        on_source = "y^2 + X[2]*y - X[1]" if found.source.model.long_form else "y^2 - X"
        equations, on_target = f"[{on_source}]", "ellisoncurve(Y, Q)"
    else:
        equations = "X"
        on_target = "Q[2]^2 + subst(Y[2], x, Q[1])*Q[2] == subst(Y[1], x, Q[1])"
    n = len(found.source.model.variables)
    try:
        pari(f'read("{path.as_posix()}")')
        good, total = pari(
            f"my(good = 0, total = 0); forvec(v = vector({n}, i, [0, {p if n == 2 else 7} - 1]), "
            f"my(P = v * Mod(1, {p if n == 2 else 7})); if(substvec({equations}, [{names}], P) == 0, "
            f"iferr(my(Q = call(phi, P)); total++; good += ({on_target}), E, ))); [good, total]"
        )
        assert good == total > 0
        assert pari("#phi_of_points") == len(found.source.points)
    finally:
        pari("X = 'X; Y = 'Y")
