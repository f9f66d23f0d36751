"""Curves come back from decimals, or the digits are called too few."""

import json
from functools import cache
from random import Random

import pytest
from decimal_inputs import absolute_invariants, document, scrambled
from flint import acb, arb, ctx

import recon
from lazyseries import Field, q
from recon.numerical.algebraic import fields_by_denominator, fields_of, rationals
from recon.results.result import read_result

SEXTIC = [1, 2, 0, -1, 3, 0, 2]


def forms_on(f, terms=20):
    """The forms x^i dx / y of y^2 = f(x) at x = 0, where f(0) is 1, or 0 with f'(0) = 1."""
    x = q if f[0] else q**2
    y = sum(c * x**k for k, c in enumerate(f if f[0] else f[1:])).sqrt()
    return recon.from_forms([x**i / y for i in range((len(f) - 2) // 2)], terms=terms)


def coefficients(result):
    terms = result.model.ring.terms(result.model.f)
    return [terms.get((k,), 0) for k in range(7)]


@cache
def sextic(digits=60):
    return document(forms_on(SEXTIC), digits)


@cache
def sextic_result():
    return recon.reconstruct(recon.loads(sextic()))


@pytest.mark.parametrize(
    "f",
    [
        SEXTIC,
        [0, 1, 2, 0, 1, -1, 3],
        [1, 0, 0, 0, 0, 1, 0],
        [1, 0, 0, 3, 0, 0, 1],
        [0, 1, 0, 0, 0, 0, 1],
    ],
    ids=["general", "Weierstrass point", "order 5", "order 3", "order 10"],
)
def test_a_curve_of_genus_2_comes_back(f):
    result = recon.reconstruct(recon.loads(document(forms_on(f), 60)))
    assert absolute_invariants(coefficients(result)) == absolute_invariants(f)


def test_a_number_field_is_found_with_its_embedding():
    f = [1, 1, Field([-2, 0, 1]).generator, 0, 0, 1, 1]
    forms = recon.loads(document(forms_on(f), 90, root=lambda: acb(2).sqrt()))
    result = recon.reconstruct(forms)
    root = float(result.embedding[0])

    def values(f, root):
        pairs = (
            getattr(c, "field", Field([-2, 0, 1])).coordinates(c) for c in absolute_invariants(f)
        )
        return [float(a) + float(b) * root for a, b in pairs]

    assert values(coefficients(result), root) == pytest.approx(values(f, 2**0.5))
    stored = json.loads(result.to_json())
    assert recon.verify(forms, read_result(stored))
    assert not recon.verify(forms, read_result(stored | {"embedding": [str(-root), "0"]}))


def test_a_given_field_is_the_curves():
    f = [1, 1, Field([1, 0, 1]).generator, 0, 0, 1, 1]
    forms = recon.loads(document(forms_on(f), 60, root=1j), field="z^2 + 2*z + 5")
    assert recon.reconstruct(forms).model.ring.field.polynomial_text() == "t^2 + 2*t + 5"


def points_modulo(result, p):
    """The number of points of a plane quartic over F_p."""
    terms = result.model.ring.terms(result.model.equations[0]).items()
    plane = [(1, b, c) for b in range(p) for c in range(p)] + [(0, 1, c) for c in range(p)]
    values = (
        sum(int(k.p) * a ** e[0] * b ** e[1] * c ** e[2] for e, k in terms)
        for a, b, c in [*plane, (0, 0, 1)]
    )
    return sum(value % p == 0 for value in values)


def test_a_quartic_comes_back():
    exact = recon.sample(3, model="plane", seed=1).expansions(24)
    found, true = recon.reconstruct(recon.loads(document(exact, 100))), recon.reconstruct(exact)
    primes = (11, 13, 17, 19)
    assert [points_modulo(found, p) for p in primes] == [points_modulo(true, p) for p in primes]


def test_a_trigonal_curve_comes_back():
    exact = recon.sample(5, model="trigonal").expansions(32)
    result = recon.reconstruct(recon.loads(document(exact, 150)), simplify=False)
    assert sorted(map(result.model.ring.degree, result.model.equations)) == [2, 2, 2, 3, 3]


def test_fewer_digits_give_the_curve_or_too_few():
    outcomes = set()
    for digits in (2, 8, 14, 20, 26, 32, 44):
        try:
            outcomes.add(
                absolute_invariants(coefficients(recon.reconstruct(recon.loads(sextic(digits)))))
            )
        except recon.TooFewDigits as error:
            outcomes.add((error.exit_code, error.estimate > digits))
    assert outcomes == {absolute_invariants(SEXTIC), (3, True)}


def test_forms_that_seem_dependent_at_few_digits_are_not_called_no_curve():
    forms = recon.loads(document(recon.sample(6).expansions(38), 50))
    with pytest.raises(recon.TooFewDigits):
        recon.reconstruct(forms)


def test_too_few_terms_are_named():
    with pytest.raises(recon.TooFewTerms) as caught:
        recon.reconstruct(recon.loads(sextic()), terms=7)
    assert recon.reconstruct(recon.loads(sextic()), terms=caught.value.needed).genus == 2


def test_a_wrong_late_term_is_no_curve():
    given = json.loads(sextic())
    given["forms"][0][17][0] = "0.5"
    with pytest.raises(recon.NotACurve):
        recon.reconstruct(recon.loads(json.dumps(given)))


def test_a_ramified_variable_is_suspected():
    y = (1 + q**3 + q**18).sqrt()  # at x = q^3
    forms = recon.from_forms([q**2 / y, q**5 / y], terms=20)
    with pytest.raises(recon.NotACurve, match="elliptic point"):
        recon.reconstruct(recon.loads(document(forms, 60)))


def test_noise_in_the_last_digits_is_estimated():
    forms = scrambled(forms_on(SEXTIC), 52)
    noisy = [[[x if "e" in x else x + "31415926" for x in c] for c in w] for w in forms]
    result = recon.reconstruct(recon.from_forms(noisy))
    assert result.model == sextic_result().model
    assert any("of the 60 that are written (an estimate" in a for a in result.assumptions)


def test_a_transcendental_number_is_not_recognised():
    with ctx.workdps(80):
        z = acb(arb.pi() + arb(0, 1e-60))
        assert (rationals().recognise(z), list(fields_of([z]))) == (None, [])


def test_a_field_is_found_from_few_digits_if_the_denominator_is_small():
    with ctx.workdps(80):
        a = arb(2).root(6)
        z = acb((21 + 12 * a - 12 * a**2 + 12 * a**3 + 28 * a**4 - 38 * a**5) / 80 + arb(0, 1e-62))
        assert [K.field.polynomial_text() for K in fields_by_denominator([z])] == ["z^6 - 2"]


def test_no_output_claims_a_proof():
    result, forms = sextic_result(), recon.loads(sextic())
    exports = [result.export(system) for system in ("magma", "sage", "gp", "latex")]
    for text in (str(result), str(recon.verify(forms, result)), *exports):
        assert "not proved" in text
        assert "Verified" not in text
    assert json.loads(result.to_json())["check"] == "numerical"
    assert result.digits_spare >= 10


def test_another_curve_does_not_verify():
    other = recon.loads(document(forms_on([1, 2, 0, -1, 3, 0, 3]), 60))
    assert not recon.verify(other, sextic_result())


def test_the_precision_of_flint_is_put_back():
    before = ctx.prec, ctx.cap
    recon.reconstruct(recon.loads(sextic()))
    assert (ctx.prec, ctx.cap) == before


def printed(unit="I", exponent="e", variable="q", between=",\n"):
    def series(w):
        terms = (f"({a} + {b}*{unit})*{variable}^{k}" for k, (a, b) in enumerate(w))
        text = " + ".join(terms).replace("+ -", "- ").replace("e", exponent)
        return f"{text} + O({variable}^{len(w)})"

    return "[" + between.join(map(series, json.loads(sextic())["forms"])) + "]"


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"exponent": " E", "variable": "x"},
        {"unit": "$.1", "exponent": "E", "variable": "w"},
        {"unit": "i", "variable": "$.1"},
    ],
    ids=["Sage", "GP", "Magma", "Magma with no names"],
)
def test_printed_series_are_read(style):
    assert recon.loads(printed(**style)).series == recon.loads(sextic()).series


def test_bare_coefficients_are_read():
    text = "1.5 - 2.0*I + 0.25*I*x - 3.0 E-2*x^2 + 0.E-38*x^3 + O(x^4)\n0.0 - x + 1.0*x^2 - 1.0*x^3 + O(x^4)"
    values = [
        [complex(float(c.real), float(c.imaginary)) for c in w] for w in recon.loads(text).series
    ]
    assert values == [[1.5 - 2j, 0.25j, -0.03, 0], [0, -1, 1, -1]]


@pytest.mark.parametrize("kind", ["JSON", "text"])
def test_a_mutated_file_gives_the_curve_or_an_error(kind):
    random, text = Random(1), sextic() if kind == "JSON" else printed()
    pieces = [
        "",
        "-",
        "e99999",
        "e-400",
        '"',
        ",",
        "[",
        "]",
        "0",
        "9",
        ".",
        "nan",
        "^",
        "*I",
        "(",
        " ",
    ]
    outcomes = set()
    for _ in range(20):
        at = random.randrange(len(text))
        mutated = text[:at] + random.choice(pieces) + text[at + random.choice([0, 1, 1, 70]) :]
        try:
            outcomes.add(str(recon.reconstruct(recon.loads(mutated)).model))
        except recon.ReconError:
            outcomes.add("refused")
    assert outcomes == {str(sextic_result().model), "refused"}
