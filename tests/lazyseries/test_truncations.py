"""Truncations keep their dq, and have the functions of series."""

import pickle
from fractions import Fraction

import pytest
from oracles import pari

import lazyseries as ls
from lazyseries import Family, O, Series, Truncated, from_data, from_terms, q

dq = q.differential()
FORM = (dq / (1 - q)).truncate(3)
FUNCTION = 1 + q + O(q**3)


@pytest.mark.parametrize(
    ("value", "weight"),
    [
        (FORM, 1),
        (dq + O(q**3), 1),
        (O(q**3) - FORM + dq + 0, 1),
        (Family.of(dq).truncate(2)[0], 1),
        (2 * FORM.shift(1).truncate(2).derivative().scale(ls.QQ(3)) * FUNCTION, 1),
        (FORM * dq, 2),
        (FORM**-3, -3),
        (FORM / FORM, 0),
        (1 / FORM, -1),
        (FORM.integral(1), 0),
        (FUNCTION.differential(), 1),
        ((FORM**2).sqrt(), 1),
        (FORM.modulo(5), 1),
        (FORM * ls.FiniteField(5)(2), 1),
        (pickle.loads(pickle.dumps(FORM)), 1),
        (from_data(FORM), 1),
        (from_data(FORM, weight=1), 1),
        (from_terms(lambda n: FORM, weight=1).truncate(2), 1),
    ],
)
def test_the_weight_follows_each_operation(value, weight):
    assert value.weight == weight


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: FORM + q,
        lambda: FORM + q**5,
        lambda: 1 - FORM,
        lambda: FUNCTION + FORM,
        lambda: FUNCTION + dq,
        lambda: FORM.log(),
        lambda: dq.agrees_with(FUNCTION, 1),
        lambda: from_data(FORM, weight=2),
        lambda: from_terms(lambda n: FORM)[0],
    ],
)
def test_unlike_weights_are_refused(attempt):
    with pytest.raises(ls.IncompatibleSeries):
        attempt()


def test_the_weight_shows_and_counts():
    assert repr(FORM) == "(1 + q + q^2 + O(q^3)) dq"
    assert repr(from_data(FORM)) == repr(FORM)
    assert 1 + q + q**2 + O(q**3) != FORM
    assert 1 / (1 - q) != FORM
    assert dq.truncate(2) != 1


t = 2 * q + q**2 - q**4 + O(q**6)
ELEMENTARY = ["exp", "sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh", "asinh", "atanh"]
FUNCTIONS = {
    "sqrt(1 + t)": lambda: (1 + t).sqrt(),
    "q * sqrt(1 + t)": lambda: (q**2 * (1 + t)).root(2),
    "(1 + t)^(2/3)": lambda: (1 + t) ** Fraction(2, 3),
    "exp(t / q * log(1 + t))": lambda: (1 + t) ** (t / q),
    "exp(t / q * log(1 + q + O(q^7)))": lambda: (1 + q) ** (t / q),
    "log(1 + t)": lambda: (1 + t).log(),
    "serreverse(t)": t.revert,
    "subst(t, q, t)": lambda: t(t),
    "subst(1 / t, q, q^2 + q^3)": lambda: (1 / t).compose(q**2 + q**3),
    "1 / (1 - t)": lambda: (1 / (1 - q))(t),
    "1 + (1 + t)^2": lambda: (1 + q**2)(1 + t),
    "subst(t, q, q^3)": lambda: t.inflate(3),
    "deriv(deriv(t))": lambda: t.derivative(2),
    "5 + intformal(t)": lambda: t.integral(5),
    **{f"{name}(t) + O(q^6)": getattr(t, name) for name in ELEMENTARY},
}


@pytest.mark.parametrize(("text", "compute"), FUNCTIONS.items(), ids=FUNCTIONS)
def test_functions_agree_with_pari_in_terms_and_order(text, compute):
    expected = pari(f"my(q = 'q, t = {t}); {text}")
    assert repr(compute()) == repr(from_data(expected).truncate(int(expected.serprec("q"))))


def test_changes_of_field():
    u = ls.FunctionField("u").generator
    assert (1 + u * t).specialise(u=3) == 1 + 3 * t
    assert repr(t.modulo(2)) == "q^2 + q^4 + O(q^6)"
    assert t.over(u.field).field == u.field
    assert t.map_coefficients(abs) == 2 * q + q**2 + q**4 + O(q**6)


def test_a_constant_of_a_truncation_ends():
    assert (3 * q**0)(t) == 3 + O(q**6)


def test_only_what_needs_laziness_is_missing():
    missing = {name for name in dir(Series) if name[0] != "_"} - set(dir(Truncated))
    declarations = {"named", "within", "pinned", "range", "polynomial_degree"}
    assert missing == declarations | {"node", "is_family", "plan", "precision", "terms_read"}
