"""Series of lazyseries as input, and objects that no reader knows."""

import json
from math import comb

import pytest
from flint import fmpq_poly

import lazyseries
import recon
from lazyseries import Family, Field, FiniteField, FunctionField, from_data, from_function, q

MODEL = "y^2 = x^5 - 3*x + 4"
Y = (q**5 - 3 * q + 4).sqrt()
FORMS = [1 / Y, q / Y]
ROOT = Field([-2, 0, 1]).generator
SHAPES = {
    "a list": lambda: FORMS,
    "a generator": lambda: iter(FORMS),
    "a family": lambda: Family.of(*FORMS),
    "with their dq": lambda: [q.differential() * w for w in FORMS],
    "times dq/q": lambda: [q * w for w in FORMS],
    "in powers of q^20": lambda: [(q * w).inflate(20) for w in FORMS],
    "over a number field": lambda: [ROOT * w(ROOT * q) for w in FORMS],
    "beside a list": lambda: [FORMS[0], FORMS[1][:12]],
    "truncated": lambda: [w.truncate(12) for w in FORMS],
    "data that end": lambda: [from_data(w[:9]) for w in FORMS],
}


@pytest.mark.parametrize("name", SHAPES)
def test_each_shape_gives_the_curve(name):
    for given in (recon.from_forms(SHAPES[name]()), recon.Source(lambda n: SHAPES[name]())):
        assert str(recon.reconstruct(given).model) == MODEL


@pytest.mark.parametrize("shift", [0, 1])
def test_more_terms_than_are_printed(shift):
    forms = recon.from_forms([q**shift / (1 - 4 * q).sqrt(), q**shift / (1 - q)], terms=20)
    first, second = json.loads(forms.to_json())["forms"]
    assert first[shift:] == [[comb(2 * k, k)] for k in range(20)]
    assert second[shift:] == [[1]] * 20
    assert ["dq/q" in sentence for sentence in forms.assumptions] == [True] * shift


def test_a_series_is_read_only_as_far_as_the_proof_needs():
    first = from_function(lambda k: FORMS[0][k])
    assert recon.from_forms([first, q * first]).calls == []
    assert first.terms_read == 0
    result = recon.reconstruct(recon.Source(lambda n: [first, q * first], genus=2))
    assert first.terms_read == result.terms_used == 8


def test_series_over_a_function_field_are_a_family():
    y = (q**5 + FunctionField("t").generators[0] * q + 1).sqrt()
    result = recon.reconstruct(recon.from_forms([1 / y, q / y]))
    assert str(result.model) == "y^2 = x^5 + s1*x + 1"


@pytest.mark.parametrize(
    "series", [Y, lambda n: Y, Y.truncate(60), Y.truncate, from_data(Y[:60])], ids=range(5)
)
def test_a_function(series):
    forms = recon.from_forms(FORMS, functions={"y": {"series": series, "degree": 5}})
    assert str(recon.reconstruct(forms).maps["y"]) == "(y) / (1)"


def test_data_that_run_out_are_too_few_terms():
    short = [from_data(w[:7]) for w in FORMS]
    for given in (recon.from_forms(short), recon.Source(lambda n: [w[:n] for w in short])):
        with pytest.raises(recon.TooFewTerms, match="7 given, 8 suffice"):
            recon.reconstruct(given)


@pytest.mark.parametrize(
    "fault",
    [
        lambda: (2 + q).sqrt()[0],
        lambda: (1 / from_function(lambda k: 0))[0],
        lambda: (1 + q).within(1, 2)[3],
        lambda: from_data([1])[5],
    ],
    ids=["domain", "valuation", "range", "terms"],
)
@pytest.mark.parametrize("where", ["first call", "later call", "lazy form", "function"])
def test_an_error_of_lazyseries_becomes_one_of_recon(fault, where):
    calls = iter([lambda: [w[:2] for w in FORMS], fault, fault])
    function = {"f": {"series": lambda n: fault(), "degree": 2}}
    given = {
        "first call": recon.Source(lambda n: fault()),
        "later call": recon.Source(lambda n: next(calls)()),
        "lazy form": recon.from_forms([FORMS[0], from_function(lambda k: fault())]),
        "function": recon.from_forms(FORMS, functions=function),
    }[where]
    with pytest.raises((recon.InputError, recon.TooFewTerms)) as raised:
        recon.reconstruct(given)
    assert isinstance(raised.value.__cause__, lazyseries.SeriesError)


@pytest.mark.parametrize(
    ("forms", "options", "cause"),
    [
        ([1 / q, q], {}, "form 1 has a pole"),
        ([q, q.differential() ** 2], {}, "form 2 multiplies dq.*no 1-form"),
        (
            [q.differential(), q * q.differential()],
            {"differential": "dq/q"},
            "form 1 multiplies dq",
        ),
        ([q, lazyseries.polynomial([1], field=FiniteField(7))], {}, "form 2 is over"),
        (q, {}, "only one form"),
        ([[1, q], [0, 1]], {}, "term q.1: expected a number, not an object of type 'Series'"),
    ],
)
def test_what_is_refused(forms, options, cause):
    with pytest.raises(recon.InputError, match=cause):
        recon.from_forms(forms, terms=5, **options)


class Excerpt:
    def __init__(self, text):
        self.text = text

    def __str__(self):
        return self.text


@pytest.mark.parametrize(
    "options",
    [
        {"forms": [Excerpt("1 + O(q^2)"), [0, 1]]},
        {"forms": [[1, Excerpt("2")], [0, 1]]},
        {"field": Excerpt("z^2 + 1")},
        {"field": 4, "ground_field": {"polynomial": "t^2 + 1", "generator": Excerpt("z")}},
        {"functions": {"f": {"series": Excerpt("q + O(q^2)"), "degree": 2}}},
        {"parameters": [Excerpt("t")]},
    ],
)
def test_an_unknown_object_is_not_read_from_its_text(options):
    with pytest.raises(recon.InputError, match="type 'Excerpt'|expected distinct names"):
        recon.from_forms(**{"forms": [[1, 0], [0, 1]]} | options)


def test_a_source_with_no_term_has_too_few():
    unknown = recon.from_forms([FORMS[0], lazyseries.unknown("u")])
    for given in (unknown, recon.Source(lambda n: [[], []], genus=2)):
        with pytest.raises(recon.TooFewTerms, match="0 given, 13 suffice"):
            recon.reconstruct(given)


@pytest.mark.parametrize("shift", [0, 1])
@pytest.mark.parametrize(
    "stored", [lambda w: w, list, repr, lambda w: fmpq_poly(list(w))], ids=range(4)
)
def test_all_stored_terms_beside_a_lazy_form_are_checked(stored, shift):
    first, second = (q**shift * w for w in FORMS)
    good = [first, stored(second.truncate(30 + shift))]
    bad = [first, stored((second + q ** (29 + shift)).truncate(30 + shift))]
    for source in (recon.from_forms, lambda forms: recon.Source(lambda n: forms)):
        result = recon.reconstruct(source(good))
        assert result.terms_supplied == 30
        assert ["dq/q" in sentence for sentence in result.assumptions] == [True] * shift
        with pytest.raises(recon.NotACurve, match="first 29 terms fit"):
            recon.reconstruct(source(bad))


@pytest.mark.parametrize("shape", [list, lambda forms: Family.of(*forms)], ids=range(2))
def test_lazy_polynomials_are_known_to_be_padded(shape):
    short, long = (shape([lazyseries.polynomial(w[:n]) for w in FORMS]) for n in (9, 20))
    with pytest.raises(recon.NotACurve, match=r"from q\^9 on were taken to be zero.*terms="):
        recon.reconstruct(recon.from_forms(short))
    for given in (recon.from_forms(short, terms=9), recon.from_forms(long)):
        result = recon.reconstruct(given)
        assert (str(result.model), result.assumptions) == (MODEL, ())
