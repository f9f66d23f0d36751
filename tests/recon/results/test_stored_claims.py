"""Every claim of a stored result is checked, or is named as unchecked."""

import copy
import json
from functools import cache
from itertools import cycle

import pytest

import recon
from lazyseries import q

Y = (q**5 - 3 * q + 4).sqrt()


@cache
def stored(name):
    """The documents of a modular curve's expansions and of its result with points."""
    result = recon.modular(name, points=True)
    forms = recon.cusp_forms(name).expansions(result.terms_supplied)
    return json.loads(forms.to_json()), json.loads(result.to_json())


@pytest.fixture
def verify(command, file):
    def run(forms, result, *flags):
        paths = file(json.dumps(forms), "forms.json"), file(json.dumps(result), "result.json")
        code, out, err = command("verify", *paths, *flags)
        return code, out + err

    return run


def without_degree(forms):
    return {key: value for key, value in forms.items() if key != "j_degree"}


@pytest.mark.parametrize(
    ("name", "index", "flags"),
    [("X0(37)", 38, ["--proof"]), ("X0(43)", 44, ["--proof"]), ("Xns+(13)", 78, [])],
)
def test_the_degree_of_j_is_established(verify, name, index, flags):
    forms, result = stored(name)
    code, out = verify(forms, result, *flags)
    assert code == 0
    assert f"has degree {index}" in out
    assert "ASSUMED" not in out
    assert f"not proved: j has degree {index}" in verify(without_degree(forms), result)[1]


@pytest.mark.parametrize("degree", [38, "its own", None])
def test_a_forged_j_that_agrees_with_every_term(verify, degree):
    forms, result = copy.deepcopy(stored("X0(37)"))
    j, n = result["maps"]["j"], len(forms["forms"][0]) + 1
    # At the cusp x = -1, this factor is 1 to a higher order than the terms reach.
    above, below = f"(x^{n} + 2 + (x + 1)^{n})", f"(x^{n} + 2)"
    first, second = j["denominator"].split(" - 2*(")
    j["numerator"] += f"*{above}"
    j["denominator"] = f"{first}*{below} - 2*({second}*{below}"
    j["degree"] = 38 + 2 * n if degree == "its own" else degree
    del result["cusps"], result["points"]
    assert verify(forms, result) == (1, "Not verified: its map 'j' has more than 38 poles.\n")
    assert verify(without_degree(forms), result)[0] in (1, 3)


def test_a_deleted_cusp(verify):
    forms, result = copy.deepcopy(stored("X0(54)"))
    cusp = result["cusps"].pop()
    result["maps"]["j"]["degree"] -= cusp["degree"] * cusp["width"]
    assert "has degree 108, not 96" in verify(forms, result)[1]
    assert "more than 96 poles" in verify(without_degree(forms), result)[1]


def test_terms_that_prove_the_model_need_not_determine_j(verify):
    code, out = verify(*stored("X0(37)"), "--terms", 13)
    assert code == 3
    assert "telling the map 'j' from all others" in out


def with_function(series, degree, terms):
    forms = [(1 / Y)[:terms], (q / Y)[:terms]]
    return recon.from_forms(forms, functions={"f": {"series": series, "degree": degree}})


@pytest.mark.parametrize("proof", [False, True])
@pytest.mark.parametrize(("series", "degree"), [("q + O(q^20)", 2), (Y, 5)], ids=["x", "y"])
def test_a_function_has_no_more_poles_than_its_bound(series, degree, proof):
    forms = with_function(series, degree, 20)
    outcome = recon.verify(forms, recon.reconstruct(forms, proof=proof), proof=proof)
    assert outcome
    assert f"has degree {degree}," in outcome.notes[0]
    with pytest.raises(recon.NotACurve, match=f"no function of degree at most {degree - 1}"):
        recon.reconstruct(with_function(series, degree - 1, 20), proof=proof)


def test_late_terms_of_a_function_are_checked_or_named():
    with pytest.raises(recon.NotACurve, match="no function"):
        recon.reconstruct(with_function("q^-8 + q^30 + O(q^40)", 16, 40))
    result = recon.reconstruct(with_function("q^-8 + q^35 + O(q^40)", 16, 40))
    assert "The terms from q^31 on are unchecked" in result.notes[-1]


@pytest.mark.parametrize("flags", [(), ("--proof",)])
@pytest.mark.parametrize("name", ["X0(43)", "X0(38)", "X0(42)", "X0*(253)"])
def test_redundant_equations(verify, name, flags):
    on_model = ["plane_model"]
    if name in ("X0(43)", "X0(38)"):  # the second has a certificate
        on_model = ["maps", "cusps", "points"]
    forms, result = copy.deepcopy(with_keys(name, [*on_model, "gonality"]))
    equations = result["model"]["equations"]
    first, last = equations[0], equations[-1]
    equations[:0] = [f"x1*({first})", f"2*({last})", "0", f"x2^2*({last})"]
    assert verify(forms, result, *flags)[0] == 0
    for false in ("x1^5", "x1^3", "x1^2", "x1", "1", f"{first} + x1"):
        wrong = copy.deepcopy(result)
        wrong["model"]["equations"].append(false)
        assert verify(forms, wrong, *flags)[0] == 1, false


def leaves(value, path=()):
    """The path to each value, with two entries of each list."""
    if isinstance(value, dict | list) and value:
        for key in value if isinstance(value, dict) else {0, len(value) - 1}:
            yield from leaves(value[key], (*path, key))
    else:
        yield path, value


def changed(document, path, new):
    document = inner = copy.deepcopy(document)
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = new
    return document


def with_keys(name, keys):
    """A result that has, of what can lie on a model, only these keys."""
    forms, result = stored(name)
    dropped = {"maps", "cusps", "points", "plane_model", "gonality"} - set(keys)
    if "points" in dropped:
        dropped |= {"search_height", "points_complete", "certificate"}
    return forms, {key: value for key, value in result.items() if key not in dropped}


CASES = [
    ("X0(23)", ["maps", "cusps", "points", "gonality"]),
    ("X0(54)", ["plane_model", "gonality"]),
]


@pytest.mark.parametrize(("name", "keys"), CASES)
def test_no_value_of_any_key_gives_a_traceback(verify, name, keys):
    forms, result = with_keys(name, keys)
    paths = {path[:k] for path, _ in leaves(result) for k in (1, 2, 3)}
    junk = cycle([None, [], {}, 0, "0", "x1", [[]]])
    for path in sorted(paths, key=str) * 2:
        assert verify(forms, changed(result, path, next(junk)))[0] in (0, 1, 2), path


def test_a_search_on_a_conic_covers_its_height():
    result = recon.modular("X0*(136)", conic=True, points=True, height=1)
    higher = recon.modular("X0*(136)", conic=True, points=True, height=50)
    low = [P for P in higher.points if max(map(abs, P.coordinates[:3])) == 1]
    assert len(low) == 4
    assert set(low) <= set(result.points)


def test_a_result_stores_the_version(command):
    assert command("--version")[1].split()[-1] == stored("X0(37)")[1]["version"] == "0.3.0"
