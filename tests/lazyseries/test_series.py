"""How a series behaves as a Python object."""

import pickle
from fractions import Fraction
from itertools import islice

import pytest
from flint import fmpq, fmpz

import lazyseries as ls
from lazyseries import Family, Field, q


def recorded(coefficient=lambda k: k + 1, **options):
    calls = []

    def terms(n):
        calls.append(n)
        return [coefficient(k) for k in range(n)]

    return ls.from_terms(terms, **options), calls


def test_operators_mix_with_numbers():
    x = (Fraction(1, 2) - q) * 2 + fmpz(3) - fmpq(1, 3) * q**2
    assert x[:3] == [4, -2, fmpq(-1, 3)]
    assert (2 / (1 - q))[5] == 2
    assert (q**0)[:2] == [1, 0]
    assert sum([q, q**2])[:3] == [0, 1, 1]
    i = Field([1, 0, 1]).generator
    assert (i * q + 1 / i)[:2] == [-i, i]


def test_indices_are_exponents():
    x = 1 / (q**2 - q**3)
    assert (x[-3], x[-2], x[:1], x[-1:4:2]) == (0, 1, [1, 1, 1], [1, 1, 1])
    assert list(islice(1 / (1 - 2 * q), 4)) == [1, 2, 4, 8]
    with pytest.raises(ls.DomainError):
        x[2:]


def test_repr_shows_what_is_known_and_calls_nothing():
    x, calls = recorded(name="x")
    assert repr(x) == "<series x, valuation in [0, inf]>"
    assert repr(1 / x).startswith("<series")
    assert calls == []
    x.truncate(3)
    assert repr(x) == "1 + 2*q + 3*q^2 + O(q^3)"
    assert repr(ls.from_data([0, Fraction(1, 2)], weight=1)) == "(1/2*q + O(q^2)) dq"
    assert (1 / q / 2)._repr_latex_() == r"$\frac{1}{2} q^{-1}$"
    assert repr((1 + q**20) * (1 - q)) == "1 - q + q^20 - q^21"


@pytest.mark.parametrize(
    ("attempt", "error"),
    [
        (lambda: (q - q).valuation(), ls.UnknownValuation),
        (lambda: (1 / (q.exp().log() - q))[0], ls.UnknownValuation),
        (lambda: (1 / ls.from_data([0, 0, 0]))[0], ZeroDivisionError),
        (lambda: q / 0, ls.UnknownValuation),
        (lambda: q + q.differential(), ls.IncompatibleSeries),
        (lambda: q.differential() + 1, ls.IncompatibleSeries),
        (
            lambda: q * Field([1, 0, 1]).generator + q * Field([2, 0, 1]).generator,
            ls.IncompatibleSeries,
        ),
        (lambda: q * 0.5, ls.DomainError),
        (lambda: ls.polynomial([0.5]), ls.DomainError),
        (lambda: Field([-1, 0, 1]), ls.DomainError),
        (lambda: (1 / q).integral()[1], ls.DomainError),
        (lambda: q.sqrt()[1], ls.DomainError),
        (lambda: (2 + q).sqrt()[1], ls.DomainError),
        (lambda: (1 + q).exp()[1], ls.RangeViolation),
        (lambda: (2 + q).log()[1], ls.RangeViolation),
        (lambda: (q**2).revert()[1], ls.RangeViolation),
        (lambda: q.exp()(1 + q)[0], ls.RangeViolation),
        (lambda: (1 / ls.unknown("x")).plan(5), ls.UnboundedDemand),
        (lambda: ls.solve(lambda y: y**2 - 2 - q, [1])[3], ls.DomainError),
        (lambda: ls.solve(lambda y: y**2 - q**2, [0, 1])[3], ls.DomainError),
        (lambda: ls.solve(lambda y: y.derivative() - y, [1]), ls.DomainError),
        (lambda: ls.fixed_point(lambda y: 1 + 2 * y), ls.DomainError),
        (lambda: ls.fixed_point(lambda y: 1 + q * y, [5])[2], ls.DomainError),
        (lambda: Family.of(q, q)[2][0], ls.DomainError),
        (lambda: Family.of(q, 1), ls.DomainError),
        (lambda: ls.solve(lambda y: y * y - q * q - q**3, [0, 5])[:2], ls.DomainError),
        (lambda: ls.solve(lambda y: y * y - q * q - q**3, [0, 1, 77])[:3], ls.DomainError),
        (lambda: ls.fixed_point(lambda y: 1 / q + q * y)[0], ls.DomainError),
        (lambda: ls.fixed_point(lambda y: 1), ls.DomainError),
        (lambda: ls.unknown("a").precision({"b": 3}), ls.DomainError),
        (lambda: (1 / ls.from_terms(lambda n: [0, 0, 0][:n]))[5], ls.UnknownValuation),
    ],
)
def test_mistakes_end_in_typed_errors(attempt, error):
    with pytest.raises(error) as caught:
        attempt()
    assert isinstance(caught.value, ls.SeriesError)


@pytest.mark.parametrize("rules", ["table", "tight"])
@pytest.mark.parametrize("declared", [(3, 5), (0, 1)])
def test_a_false_range_is_caught_before_it_gives_a_wrong_coefficient(declared, rules):
    x = ls.from_function(lambda k: int(k >= 2), name="x").within(*declared, because="a lemma")
    with pytest.raises(ls.RangeViolation, match="x has valuation .*a lemma"):
        (x * x + 1 / x).truncate(5, rules)


def test_a_false_lower_bound_is_caught_even_when_no_terms_seem_needed():
    x = ls.from_function(lambda k: int(k >= 2)).within(5)
    with pytest.raises(ls.RangeViolation):
        (x * x)[4]


def test_too_few_terms_says_how_many_suffice():
    with pytest.raises(ls.TooFewTerms, match="data has 4 terms; 9 suffice"):
        (1 / ls.from_data([0, 0, 1, 1], name="data")).truncate(5)


def test_an_undeclared_valuation_is_found_and_plans_stay_free_of_data():
    x = ls.from_function(lambda k: int(k >= 7), name="x")
    assert (1 / x)[-7:-4] == [1, -1, 0]
    with pytest.raises(ls.UnboundedDemand):
        (1 / x).plan(0)
    assert (1 / x.pinned()).plan(0).terms == 14


def test_a_chain_of_20000_operations():
    x = ls.from_data([1, 1, 1])
    for _ in range(10_000):
        x = -x + q
    assert x.plan(3).terms == 3
    assert x[:3] == [1, 1, 1]
    assert repr(x) == "1 + q + q^2 + O(q^3)"


def test_a_long_chain_of_divisions():
    x = 1 + q
    for _ in range(3000):
        x = 1 / x
    assert x[:3] == [1, 1, 0]


def test_values_pickle():
    value = (1 / (1 - q * Field([1, 0, 3]).generator)).truncate(4)
    assert pickle.loads(pickle.dumps(value)) == value


def test_a_fixed_point_can_be_planned_without_data():
    a = ls.unknown("a")
    assert ls.fixed_point(lambda y: a / q * q + q * y * y).plan(10).inputs == {"a": 10}


def test_one_term_at_a_time_costs_a_constant_factor():
    x, calls = recorded(valuation=0)
    inverse = 1 / x
    assert [inverse[k] for k in range(1000)] == [1, -2, 1] + [0] * 997
    assert len(calls) <= 12
    assert sum(calls) <= 4 * 1000


def test_reading_ahead_never_changes_an_answer():
    def coefficient(k):
        return 1 // (k < 5)  # fails from the sixth term on

    x = ls.from_function(coefficient)
    assert [x[k] for k in range(5)] == [1] * 5
    short = ls.from_data([1] * 5) ** 2
    assert [short[k] for k in range(5)] == [1, 2, 3, 4, 5]


def test_each_input_has_its_own_answer():
    a, b = ls.unknown("a", valuation=0), ls.unknown("b", valuation=(1, 2))
    assert (a.inflate(3) / b).plan(10).inputs == {"a": 4, "b": 14}


def test_tables_and_pictures(tmp_path):
    x = ls.unknown("x|_{1}", valuation=(1, 2))
    y = ((1 / x).named('"y"') + ls.unknown("other")).named("sum")
    table = ls.Table(y, terms=10)
    assert [(row.name, row.absolute) for row in table.rows] == [
        ("x|_{1}", 10),
        ('"y"', 6),
        ("other", 10),
        ("sum", 6),
    ]
    assert r"x\|\_{1}" in table.render("markdown")
    assert r"x|\_\{1\}" in table.render("latex")
    assert '"""y""","[-2, -1]",6,8' in table.render("csv")
    dot = ls.to_dot(y.plan(6)).splitlines()
    marked = [line for line in dot if "penwidth" in line and "label" in line]
    assert [line.split("label=")[1].split("\\n")[0] for line in marked] == [
        '"x|_{1}',
        '"\\"y\\"',
        '"sum',
    ]
    figure = ls.draw(y.plan(6), tmp_path / "graph.png")
    assert any("needs abs 10" in text.get_text() for text in figure.axes[0].texts)
    assert (tmp_path / "graph.png").read_bytes().startswith(b"\x89PNG")
