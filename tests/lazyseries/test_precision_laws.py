"""Laws of the forward and backward passes, on random graphs of every operation."""

import pickle
from contextlib import contextmanager, suppress
from copy import deepcopy
from fractions import Fraction
from functools import partial
from random import Random

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from own_field import ROOT

import lazyseries as ls
from lazyseries import Family, Field, q
from lazyseries.passes.evaluation import evaluate
from lazyseries.rings import field_of

t = ls.FunctionField("t").generator
# For each field, an element that goes into the coefficients. Most parameters stay in one term.
GENERATORS = [
    ls.QQ(0),
    Field([-2, 0, 3]).generator,
    Field([1, 1, 0, 1]).generator,
    ls.FiniteField(7)(0),
    ls.FiniteField(1009**2).generator,
    t,
    ls.Extension(t.field, [-t, 0, 1]).generator,
    ROOT,
]


def unit(x):
    """1 + O(q), whatever x is."""
    return 1 + x.shift(1 - x.range.low)


def small(x):
    return x.shift(1 - x.range.low)


def nonzero(x):
    return x if x.range.bounded else unit(x)


UNARY = {
    "derivative": lambda x: x.derivative(),
    "integral": lambda x: x.shift(max(0, -x.range.low)).integral(),
    "square": lambda x: x**2,
    "cube": lambda x: x**3,
    "inverse": lambda x: 1 / nonzero(x),
    "scale": lambda x: x * Fraction(-2, 3),
    "shift": lambda x: x.shift(-2),
    "inflate": lambda x: x.inflate(2),
    "sqrt": lambda x: unit(x).shift(2).sqrt(),
    "cube root": lambda x: unit(x).root(3),
    "exp": lambda x: small(x).exp(),
    "log": lambda x: unit(x).log(),
    "revert": lambda x: unit(x).shift(1).revert(),
    "solve": lambda x: ls.solve(lambda y: y**3 + y - small(x), [0]),
    "sin": lambda x: small(x).sin(),
    "cosh": lambda x: small(x).cosh(),
    "atan": lambda x: small(x).atan(),
    "map": lambda x: x.map_coefficients(lambda c: c * c),
    "polynomial": lambda x: (2 - q**3)(x),
    "named": lambda x: x.named("x"),
    "copied": lambda x: deepcopy(x),
    "algebraic": lambda x: ls.fixed_point(lambda y: small(x) + y.named("y") ** 2 / unit(x), [0]),
    "implicit": lambda x: ls.fixed_point(lambda y: q * unit(x)(y)),
    "ode": lambda x: ls.solve_ode(lambda y, dy: unit(x) * dy * y.within(0, 0), [1, 2]),
    "system": lambda x: ls.fixed_points(lambda y, z: (unit(x) + z, q * y * y), 2)[0],
    "singular": lambda x: ls.solve_ode(lambda y, dy: -dy / q - unit(x) * y, [1, 0]),
    "deflate": lambda x: (x.inflate(2) ** 2).deflate(2),
    "fixed point": lambda x: ls.fixed_point(lambda y: unit(x) + y.integral()),
}
BINARY = {
    "+": lambda x, y: x + y,
    "-": lambda x, y: x - y,
    "*": lambda x, y: x * y,
    "/": lambda x, y: x / nonzero(y),
    "compose": lambda x, y: x(q * unit(y)),
    "compose twice as fast": lambda x, y: unit(x)(q * small(y)),
    "power": lambda x, y: unit(x) ** unit(y),
    "form": lambda x, y: Family.of(x, y).monomials(3, [(2, 1), (0, 3)]).combine([[2, -1]])[0],
}
programs = st.lists(
    st.tuples(st.sampled_from([*UNARY, *BINARY, "*", "/"]), st.integers(0, 9), st.integers(0, 9)),
    min_size=1,
    max_size=5,
)
# An input: its valuation, and how far its declared range reaches below and above that.
inputs = st.tuples(st.integers(-2, 3), st.integers(0, 2), st.integers(0, 2))
setups = st.tuples(
    programs, inputs, inputs, st.sampled_from(GENERATORS), st.sampled_from(["table", "tight"])
)


@contextmanager
def where_defined():
    """In a small characteristic, a graph may have to divide by it."""
    try:
        yield
    except ls.DomainError as error:
        assume("would divide by 7" not in str(error))
        assume("q^7 in the unknown is free" not in str(error))
        raise


def build(setup, agree_below=None, limits=None):
    """The graph, on inputs that are the same in every call, up to `agree_below` if given."""
    program, *shapes, generator, _ = setup
    leaves, field = {}, field_of([generator])
    for name, (v, below, above) in zip("ab", shapes, strict=True):

        def coefficient(k, name=name, v=v):
            changed = agree_below is not None and k >= agree_below[name]
            random = Random(f"{name} {k} {changed}")
            extra = random.randint(1, 5) * (k == v + 1 or not field.parameters)
            return (random.randint(1, 5) + extra * generator) * (k >= v)

        def terms(n, name=name, start=v - below, coefficient=coefficient):
            return [coefficient(k) for k in range(start, min(n, limits[name]) if limits else n)]

        leaves[name] = ls.from_terms(
            terms, name=name, field=field, start=v - below, valuation=(v - below, v + above)
        )
    values = list(leaves.values())
    for operation, i, j in program:
        x, y = values[-1 - i % min(2, len(values))], values[j % len(values)]
        values.append(UNARY[operation](x) if operation in UNARY else BINARY[operation](x, y))
    return values[-1], leaves


@settings(max_examples=150)
@given(setups, st.integers(4, 14), st.integers(4, 14))
@example(
    ([("/", 0, 0), ("derivative", 0, 0), ("/", 0, 1)], (1, 1, 2), (2, 0, 0), ls.QQ(0), "table"),
    12,
    9,
)
@example(([("form", 0, 0)], (0, 0, 0), (0, 1, 0), ls.QQ(0), "table"), 0, 0)
@where_defined()
def test_terms_past_the_stated_precision_change_nothing_that_is_claimed(setup, a, b):
    given_terms = {"a": a, "b": b}
    first, _ = build(setup)
    second, _ = build(setup, agree_below=given_terms)
    known = first.precision(given_terms, setup[-1])
    assume(known.absolute < 60)
    assert first.truncate(known.absolute) == second.truncate(known.absolute)
    start = first.truncate(max(known.absolute, known.valuation.low) + 5).start
    assert known.valuation.low <= start
    if known.valuation.bounded:
        valuation = first.valuation()
        assert valuation <= known.valuation.high
        order = valuation + known.relative
        assert first.truncate(order) == second.truncate(order)


@settings(max_examples=150)
@given(setups, st.integers(500, 600))
def test_the_backward_pass_inverts_the_forward_one(setup, order):
    # The order is high enough that the few terms which only check ranges do not bind.
    series, _ = build(setup)
    rules = setup[-1]
    needed = series.plan(order, rules).inputs
    assert series.precision(needed, rules).absolute >= order
    for name in needed:
        assert series.precision(needed | {name: needed[name] - 1}, rules).absolute < order


@given(setups, st.integers(500, 600))
def test_a_symbolic_plan_agrees_with_the_concrete_one(setup, order):
    series, _ = build(setup)
    formula = series.plan(ls.symbol("n", at_least=0), setup[-1]).terms
    assert ls.substitute(formula, n=order) == series.plan(order, setup[-1]).terms


@settings(max_examples=100)
@given(setups, st.integers(-3, 10))
@where_defined()
def test_evaluation_reads_just_what_was_planned(setup, extra):
    series, leaves = build(setup)
    rules, order = setup[-1], series.range.low + extra
    needed = series.plan(order, rules).inputs
    assume(max(needed.values()) < 60)
    value = series.truncate(order, rules)
    assert value.order == order
    assert {name: leaves[name].terms_read for name in needed} == needed
    assert build(setup, limits=needed)[0].truncate(order, rules) == value
    for name in needed:
        if needed[name] > leaves[name].range.low:
            short, _ = build(setup, limits=needed | {name: needed[name] - 1})
            with pytest.raises(ls.TooFewTerms) as error:
                evaluate(short.node, order, rules)
            assert (error.value.source, error.value.needed) == (name, needed[name])
            with suppress(ls.TooFewTerms):  # the valuations in the data may make up for the term
                assert short.truncate(order, rules) == value


@settings(max_examples=250)
@given(setups, st.integers(-1, 10))
@where_defined()
def test_no_term_past_a_differential_plan_moves_the_answer(setup, extra):
    series, leaves = build(setup)
    order = series.range.low + extra
    assume(series.plan(order).terms < 60)
    needed = series.plan(order, "differential").inputs
    value = series.truncate(order, "differential")
    assert value == build(setup)[0].truncate(order)
    unread = {name: x.range.low for name, x in leaves.items()}
    other, _ = build(setup, agree_below=unread | needed)
    with suppress(ls.RangeViolation):  # a changed term may leave a declared range
        assert other.truncate(order) == value


@given(
    setups, st.lists(st.tuples(st.integers(0, 12), st.sampled_from(["table", "tight"])), max_size=4)
)
@where_defined()
def test_answers_do_not_depend_on_earlier_questions(setup, history):
    def outcome(series, extra, rules):
        try:
            return series.truncate(series.range.low + extra, rules)
        except ls.TooFewTerms:
            return None

    limits = {"a": 12, "b": 12}
    used, _ = build(setup, limits=limits)
    for question in history:
        assert outcome(used, *question) == outcome(build(setup, limits=limits)[0], *question)


@settings(max_examples=100)
@given(setups, st.sampled_from(["*", "/"]), st.integers(0, 30))
@where_defined()
def test_the_tight_rules_are_never_worse(setup, last, order):
    series, leaves = build(setup)
    series = BINARY[last](series, leaves["b"])
    if series.range.bounded:  # declared more narrowly than the rules derive it
        series = series.within(v := series.valuation(), v)
    tight, table = (series.plan(order, rules).inputs for rules in ("tight", "table"))
    assert all(tight[name] <= table[name] for name in table)
    assert series.truncate(order, "tight") == series.truncate(order, "table")


@given(setups, st.integers(0, 8))
@where_defined()
def test_a_pickle_gives_the_same_terms_and_plan(setup, extra):
    assume(all(name != "map" for name, _, _ in setup[0]))  # its function is a lambda
    series, leaves = build(setup)
    for leaf in leaves.values():  # stored data in place of local functions
        leaf.node.operation.read = partial(stored, leaf.truncate(90))
    order, copied = series.range.low + extra, pickle.loads(pickle.dumps(series))
    assume(series.plan(order).terms < 90)
    assert copied.plan(order).inputs == series.plan(order).inputs
    assert (copied + series).truncate(order) == (2 * series).truncate(order)


def stored(value, n):
    return [value]


@given(
    st.lists(st.integers(-3, 3), min_size=1, max_size=4), st.lists(st.integers(0, 25), max_size=4)
)
def test_a_recurrence_gives_its_rational_function_in_any_order_of_questions(weights, questions):
    def rule(n):
        return sum(c * f[n - k] for k, c in enumerate(weights, 1)) + (2 * f)[n - 1] if n else 1

    f = ls.from_function(rule)
    expected = 1 / (1 - 2 * q - ls.polynomial([0, *weights]))
    for n in questions:
        assert f[n] == expected[n]
        assert (f * f)[n] == (expected**2)[n]
    assert f.agrees_with(expected, 12)
