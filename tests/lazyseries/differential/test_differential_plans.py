"""Plans from a pilot run, against the bounds of Caruso, Roe and Vaccon and against changed data."""

from math import prod
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lazyseries as ls
from lazyseries import Family, from_function, q

K = ls.FiniteField(1000003)


def source(name, valuation=0, field=ls.QQ, **declared):
    def term(k):
        return (k >= valuation) * Random(f"{name} {k}").randrange(1, 99)

    return from_function(term, name=name, field=field, **declared)


def matrix(divisors, terms=40):
    """P diag(q^e) Q, as truncations, and its determinant from those of P and Q."""
    random, n = Random(1), len(divisors)
    P, Q = (
        [
            [
                ls.polynomial([random.randrange(1, 999) for _ in range(6)], field=K).truncate(terms)
                for _ in range(n)
            ]
            for _ in range(n)
        ]
        for _ in "PQ"
    )
    M = [
        [sum(P[i][k].shift(e) * Q[k][j] for k, e in enumerate(divisors)) for j in range(n)]
        for i in range(n)
    ]
    return M, (determinant(P) * determinant(Q)).shift(sum(divisors))


def as_inputs(M):
    return [
        [from_function(x.__getitem__, name=f"m{i},{j}", field=K) for j, x in enumerate(row)]
        for i, row in enumerate(M)
    ]


def eliminated(A):
    A = [row[:] for row in A]
    for k in range(len(A)):
        for i in range(k + 1, len(A)):
            c = A[i][k] / A[k][k]
            A[i][k + 1 :] = [x - c * y for x, y in zip(A[i][k + 1 :], A[k][k + 1 :], strict=True)]
    return A


def determinant(A):
    return prod(row[k] for k, row in enumerate(eliminated(A)))


def test_a_determinant_of_size_12_takes_15_terms():
    M, expected = matrix(range(12))
    entries = as_inputs(M)
    det = determinant(entries)
    assert det.plan(70, "differential").terms == 15
    assert det.truncate(70, "differential") == expected.truncate(70)
    assert max(x.terms_read for row in entries for x in row) == 15


def test_a_linear_system_loses_twice_the_last_divisor():
    A = eliminated(
        [[*row, q**0 * (i + 1)] for i, row in enumerate(as_inputs(matrix([0, 2, 5])[0]))]
    )
    x = {}
    for i in (2, 1, 0):
        x[i] = (A[i][3] - sum(A[i][j] * x[j] for j in x)) / A[i][i]
    assert Family.of(*x.values()).plan(20, "differential").terms == 30


def test_the_pilot_is_short():
    entries = as_inputs(matrix([0, 2, 3])[0])
    assert determinant(entries).plan(10**4, "differential").terms == 10**4 - 2
    assert max(x.terms_read for row in entries for x in row) < 20


def test_the_order_may_be_a_formula():
    n = ls.symbol("n", at_least=30)
    assert determinant(as_inputs(matrix([0, 2, 3])[0])).plan(n, "differential").terms == n - 2


def test_a_wronskian_sees_the_space_and_not_the_basis():
    f, g = source("f"), source("g", 5)
    a, b = (from_function(x.__getitem__, name=name) for name, x in [("a", f + g), ("b", f - g)])
    c = source("c", 9)
    rows = [[x.derivative(i) for x in (a, b, c + a)] for i in range(3)]
    # The orders of vanishing are 0, 5 and 9, so the least minor has valuation 0 + 5 - 1.
    assert determinant(rows).plan(30, "differential").inputs["c"] == 30 - 4 + 2


def test_a_root_of_the_indicial_polynomial_saves_a_term():
    f = source("f")
    assert (q * f.derivative() - 9 * f).plan(10, "differential").terms == 9


def test_tangent_branches():
    c, d = q**8 + source("c", 9), source("d", 1)
    branch = d + c.sqrt()
    y = ls.solve(lambda y: (y - d) ** 2 - c, branch[:5], slope=4)
    assert y.plan(20, "differential").inputs == {"c": 24, "d": 20}
    assert y.truncate(20, "differential") == branch.truncate(20)


def test_a_system_of_fixed_points():
    f = q * source("f")
    y, z = ls.fixed_points(lambda y, z: (f + q * z, f + q * y), [[0], [0]])  # so y = z
    assert (y - z + q**6 * f).plan(20, "differential").terms <= 13


def test_a_factor_that_cancels_is_not_read():
    f, g = source("f"), source("g")
    assert (f * g / g).plan(50, "differential").inputs == {"f": 50, "g": 1}


def test_the_second_order_counts_where_the_slope_is_zero():
    f = source("f", field=ls.FiniteField(2))
    assert (f**2).plan(20, "differential").terms == 10


def test_a_plan_says_that_a_pilot_proved_it():
    plan = source("f").derivative().plan(10, "differential")
    assert plan.rules == "differential"
    assert "proved from a pilot run" in repr(plan)


def test_with_no_data_the_plan_is_the_tight_one_and_says_so():
    plan = (1 / ls.unknown("x", valuation=(0, 3))).plan(10, "differential")
    assert (plan.rules, plan.terms) == ("tight", 16)
    assert "by the tight rules" in repr(plan)


def test_a_false_declaration():
    with pytest.raises(ls.RangeViolation):
        (1 / source("f", 1).within(0, 0)).plan(10, "differential")


def test_a_divisor_that_is_zero():
    f = source("f")
    with pytest.raises(ls.UnknownValuation):
        (1 / (f - f)).truncate(10, "differential")


def test_too_few_terms_names_the_minimum():
    M, _ = matrix([0, 2, 3])
    det = determinant([[ls.from_data(x.truncate(10)) for x in row] for row in M])
    with pytest.raises(ls.TooFewTerms) as error:
        det.truncate(20, "differential")
    assert error.value.needed == 18


def test_a_forward_pass_has_no_differential_rules():
    with pytest.raises(ls.DomainError, match="plan"):
        ls.unknown("x").precision(10, "differential")


def test_a_solver_takes_them():
    f, g = source("f"), source("g")
    solver = ls.Solver(ls.Embedding.identity(ls.QQ), "differential")
    relations = solver.relations(Family.of(f, (f * g) / g), ls.Step("equal", 9))
    assert ls.Plan(relations).inputs == {"f": 10, "g": 1}
    assert relations.get().height == 1


STEPS = [
    lambda x, y: x + y,
    lambda x, y: x - y,
    lambda x, y: x * y,
    lambda x, y: x / y,
    lambda x, y: x * y.derivative() - y * x.derivative(),
    lambda x, y: x**2,
    lambda x, y: x**3 - y,
    lambda x, y: x.derivative().shift(1) - 3 * y,
    lambda x, y: (1 + q**2 + q**6)(x.shift(1)),
    lambda x, y: x(y.shift(1)),
    lambda x, y: x.inflate(2) - y**2,
    lambda x, y: (1 + q * x).root(7),
    lambda x, y: (q + q**2 * x).revert(),
    lambda x, y: ls.solve(lambda z: z**2 * x + z - q * y, [0]),
    lambda x, y: ls.fixed_points(lambda s, t: (q * (x + t * t), q * s * y), [[0], [0]])[0],
    lambda x, y: Family.of(x, y).monomials(3, [(3, 0), (1, 2)]).combine([[1, -1]])[0],
]


@settings(max_examples=300)
@given(
    st.lists(st.tuples(st.sampled_from(STEPS), st.integers(0, 9)), min_size=1, max_size=5),
    st.sampled_from([ls.QQ, ls.FiniteField(2), ls.FiniteField(3)]),
    st.integers(0, 999),
    st.integers(0, 14),
)
def test_later_terms_never_move_the_answer(steps, field, seed, order):
    """Sparse terms in small fields make first orders vanish, and nothing is declared."""

    def build(planned=None, trial=0):
        def term(name, k):
            is_free = planned is not None and k >= planned.get(name, 0)
            return Random(f"{seed} {name} {k} {trial * is_free}").choice([0, 0, 1, -1])

        values = [from_function(lambda k, x=x: term(x, k), name=x, field=field) for x in "ab"]
        for step, i in steps:
            values.append(step(values[-1], values[i % len(values)]))
        return values[-1]

    try:
        plan = build().plan(order, "differential")
    except (ls.UnboundedDemand, ls.RangeViolation, ls.UnknownValuation):
        assume(False)
    assume(plan.rules == "differential")
    value = build().truncate(order, "differential")
    for trial in range(4):
        assert build(plan.inputs, trial).truncate(order) == value


@pytest.mark.parametrize("corner", [0, 1])
def test_zeros_in_a_matrix_put_no_floor_under_a_formula(corner):
    f, n = source("f"), ls.symbol("n", at_least=5)
    inverse = ls.SeriesMatrix([[f, corner], [q, f]]).inverse()
    assert inverse.plan(n, "differential").inputs == {"f": n}
