"""Functions chosen first come back on the model, from the planned terms and from no wrong prefix."""

import json
from fractions import Fraction

import pytest
from oracles import pari

import recon
from lazyseries import Field, fixed_point, q, solve

i = Field([1, 0, 1]).generator


def hyperelliptic(f, g, x=q):
    y = f(x).sqrt()
    return x, y, [x**k * x.derivative() / y for k in range(g)]


def weierstrass_point():
    x = fixed_point(lambda x: q**2 - 3 * x**2 + x**5, [0])
    return x, q, [x**k * x.derivative() / q for k in range(2)]


def plane(F, F_y, degree):
    y = solve(lambda y: F(q, y), [0])
    forms = [q**a * y**b / F_y(q, y) for a in range(degree - 2) for b in range(degree - 2 - a)]
    return q, y, forms


def over_gaussian_field():
    return hyperelliptic(lambda x: x**5 + i * x + 1, 2)


# Each has a bound on the degrees of x and y together.
CURVES = {
    "genus 2": (lambda: hyperelliptic(lambda x: x**6 - 3 * x + 1, 2), 8, {}),
    "ramified": (weierstrass_point, 7, {}),
    "genus 3": (lambda: hyperelliptic(lambda x: x**7 + x + 4, 3), 9, {}),
    "conic cover": (lambda: hyperelliptic(lambda x: x**8 - x + 1, 3), 10, {"conic": True}),
    "quadratic point": (lambda: hyperelliptic(lambda x: x**5 + 2 * x**2 - x + 3, 2, q + i), 7, {}),
    "quartic": (lambda: plane(lambda x, y: y**4 + y + x**4 + x, lambda x, y: 4 * y**3 + 1, 4), 8, {}),
    "quintic": (lambda: plane(lambda x, y: y**5 + y + x**5 + x**2 + x, lambda x, y: 5 * y**4 + 1, 5), 10, {}),
    "over Q(i)": (over_gaussian_field, 7, {}),
}  # fmt: skip
FUNCTIONS = {
    "regular": lambda x, y: (y + 5) / (x - 3),
    "pole": lambda x, y: (y + 5) / x,
    "zero": lambda x, y: x / (y - 7),
}


def inputs(name, phi, degree):
    forms = CURVES[name][0]()[2]
    ground = {"polynomial": "t^2 + 1"} if name == "over Q(i)" else None
    options = {"ground_field": ground, "functions": {"phi": {"series": phi, "degree": degree}}}
    return lambda n: recon.from_forms([w[:n] for w in forms], field=forms[-1].field, **options)


def along(result, expansions):
    """The map, put by PARI along the coordinates."""
    stored, series = json.loads(result.to_json())["maps"]["phi"], result.expand(expansions)
    values = ", ".join(str(s).replace("z", "I") for s in series.values())
    ratio = f"({stored['numerator']}) / ({stored['denominator']})".replace("t", "I")
    return pari(f"(({', '.join(series)}) -> {ratio})({values})")


@pytest.mark.parametrize("kind", FUNCTIONS)
@pytest.mark.parametrize("name", CURVES)
def test_a_chosen_function_comes_back_from_the_planned_terms(name, kind):
    build, degree, options = CURVES[name]
    x, y, forms = build()
    phi, m = FUNCTIONS[kind](x, y), 1 + (name == "quadratic point")
    terms = recon.plan(len(forms), point_degree=m, function_degree=degree).terms
    given = inputs(name, phi.truncate(terms), degree)
    result = recon.reconstruct(given(terms), **options)
    assert f"'phi' has at most {degree} poles" in result.assumptions
    found = along(result, given(2 * terms + 20))
    assert found.serprec(pari("q")) > terms + 5
    assert found - pari(str(phi.truncate(3 * terms)).replace("z", "I")) == 0
    assert recon.verify(recon.loads(given(terms).to_json()), result)


@pytest.mark.parametrize("name", ["genus 2", "ramified", "conic cover", "quartic"])
def test_no_prefix_gives_a_wrong_function(name):
    build, degree, options = CURVES[name]
    x, y, forms = build()
    phi, terms = FUNCTIONS["pole"](x, y), recon.plan(len(forms), function_degree=degree).terms
    expected = recon.reconstruct(inputs(name, phi, degree)(terms + 9), **options).maps
    successes = 0
    for n in range(terms + 1):
        for lengths in ((n, terms), (terms, n)):
            given = inputs(name, phi.truncate(lengths[0]), degree)(lengths[1])
            try:
                assert recon.reconstruct(given, **options).maps == expected
                successes += 1
            except recon.TooFewTerms as error:
                assert error.given < error.needed <= terms
    assert 2 <= successes < terms


def test_a_lazy_function_is_asked_once_for_what_the_plan_says():
    x, y, forms = CURVES["genus 2"][0]()
    calls = []

    def series(n):
        calls.append(n)
        return str((y / (1 - x)).truncate(n))

    functions = {"phi": {"series": series, "degree": 6}}
    source = recon.Source(lambda n: [w[:n] for w in forms], genus=2, functions=functions)
    result = recon.reconstruct(source, simplify=False)
    assert len(calls) == 1
    assert calls[0] <= recon.plan(2, function_degree=6).terms
    assert result.evaluate("phi", result.point) == 1


@pytest.mark.parametrize("fault", ["exp", "degree", "late term", "pole", "field"])
def test_a_series_that_is_no_such_function(fault, command, file):
    x, y, _ = CURVES["genus 2"][0]()
    phi = {"exp": q.exp(), "degree": y**3, "late term": y + q**35, "pole": q**-7, "field": i * y}[fault]  # fmt: skip
    document = json.loads(inputs("genus 2", y, 6)(40).to_json())
    document["field"], document["functions"]["phi"]["series"] = "z^2 + 1", str(phi.truncate(40))
    code, out, message = command("reconstruct", file(json.dumps(document)))
    assert (code, out) == (1, "")
    assert "no function of degree at most 6" in message


def test_functions_follow_the_uniformizer_of_the_forms():
    forms = recon.example("X0-23")
    x = recon.reconstruct(forms).expand(forms.truncate(30))["x"]
    rows = json.loads(forms.truncate(30).to_json())["forms"]

    def text(terms, order):
        return " + ".join(f"({c})*q^({Fraction(e, 3)})" for e, c in terms) + f" + O(q^({order}/3))"

    series = text(((e, x[e]) for e in range(-1, x.order)), x.order)
    pasted = "\n".join(text(((e, c) for e, (c,) in enumerate(row)), 31) for row in rows)
    given = recon.loads(pasted, functions={"x": {"series": series, "degree": 2}})
    assert repr(recon.reconstruct(given).maps["x"]) == "(x) / (1)"


@pytest.mark.parametrize(
    ("functions", "cause"),
    [
        ([], "expected"),
        ({"j": "q"}, "expected"),
        ({"j": {"series": "q + 1", "degree": 2}}, "O-term"),
        ({"j": {"series": "q + O(q^2)", "degree": -1}}, "at least 0"),
        ({"j": {"series": "a*q + O(q^2)", "degree": 1}}, "not in Q"),
        ({"j": {"series": "q^(1/2) + O(q^2)", "degree": 1}}, "uniformizer"),
    ],
)
def test_bad_functions(functions, cause):
    with pytest.raises(recon.InputError, match=cause):
        recon.from_forms([[1, 0], [0, 1]], functions=functions)


def test_a_name_never_becomes_code():
    name = '"); system("x'
    x, y, forms = CURVES["genus 2"][0]()
    functions = {name: {"series": y, "degree": 6}}
    result = recon.reconstruct(recon.from_forms([w[:30] for w in forms], functions=functions))
    assert all("system" not in result.export(s) for s in ("magma", "sage", "gp", "latex"))


def test_terms_of_a_series_past_those_of_the_forms_are_named_as_unchecked():
    result = recon.reconstruct(inputs("genus 2", (q + q**30).truncate(40), 2)(14))
    assert "need more terms of the forms" in result.notes[-1]
