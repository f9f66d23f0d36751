"""Matrices of series, against Laplace's expansion and matrices that are made as P diag(q^e) Q."""

import pickle
from operator import mul
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries import (
    INFINITY,
    QQ,
    DomainError,
    Field,
    FiniteField,
    FunctionField,
    IncompatibleSeries,
    RangeViolation,
    SeriesMatrix,
    TooFewTerms,
    UnboundedDemand,
    UnexpectedRank,
    UnknownValuation,
    fixed_point,
    from_data,
    polynomial,
    q,
    symbol,
    unknown,
)

F = FiniteField(1000003)
FIELDS = [QQ, Field([1, 0, 1]), FiniteField(2), FiniteField(9), FunctionField("t")]
N = symbol("n", at_least=20)


def laplace(A):
    if len(A) == 1:
        return A[0][0]
    minors = (laplace([row[:j] + row[j + 1 :] for row in A[1:]]) for j in range(len(A)))
    return sum((-1) ** j * A[0][j] * minor for j, minor in enumerate(minors))


def times(A, B):
    return [[sum(map(mul, row, column)) for column in zip(*B, strict=True)] for row in A]


def cut(rows, order):
    return [[x.truncate(order) for x in row] for row in rows]


def unimodular(n, field, random, spread):
    """A product of two triangular matrices, of determinant 1."""

    def entry(i, j):
        terms = [random.randrange(spread) + field.generator * random.randrange(2) for _ in "ab"]
        return polynomial(terms if i < j else [int(i == j)], field=field)

    lower = [[entry(j, i) for j in range(n)] for i in range(n)]
    return times(lower, [[entry(i, j) for j in range(n)] for i in range(n)])


def made(divisors, shape=None, field=F, seed=0, spread=999, shuffled=False):
    """The rows of a matrix with these divisors, whose determinant is their product."""
    random, (height, width) = Random(seed), shape or (len(divisors),) * 2
    P, Q = (unimodular(n, field, random, spread) for n in (height, width))
    middle = [[0 * q] * width for _ in range(height)]
    for i, e in enumerate(divisors):
        middle[i][i] = 0 * q if e is INFINITY else q**e
    rows = times(times(P, middle), Q)
    if shuffled:
        columns = random.sample(range(width), width)
        rows = [[row[j] for j in columns] for row in random.sample(rows, height)]
    return rows


def identity(n, order):
    return [[(q**0 * int(i == j)).truncate(order) for j in range(n)] for i in range(n)]


def unknowns(height, width):
    return SeriesMatrix([[unknown(f"m{i}{j}") for j in range(width)] for i in range(height)])


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_determinant_inverse_and_solution(field):
    rows = made([-1, 0, 2], field=field, spread=3, shuffled=True)
    M = SeriesMatrix(rows)
    assert M.determinant().truncate(5) == laplace(rows).truncate(5)
    assert cut(times(rows, M.inverse().rows()), 2) == identity(3, 2)
    x = [[1 / q], [q.over(field) ** 2], [1 / (1 - q)]]
    sides = [b for (b,) in times(rows, x)]
    assert cut([M.solve(sides)], 3) == cut([[y.over(field) for (y,) in x]], 3)


@pytest.mark.parametrize("field", FIELDS[:4], ids=str)
@pytest.mark.parametrize("shape", [(3, 3), (4, 3), (3, 4)])
@pytest.mark.parametrize("divisors", [[-1, 1, 2], [1, 2, INFINITY]], ids=str)
def test_smith_form_and_kernel(field, shape, divisors):
    rows = made(divisors, shape, field, spread=3, shuffled=True)
    M, rank = SeriesMatrix(cut(rows, 12)), 3 - divisors.count(INFINITY)
    D, U, V = M.smith_form(rank)
    expected = [[0 * q] * M.width for _ in range(M.height)]
    for i in range(rank):
        expected[i][i] = q ** divisors[i]
    assert D.truncate(50) == cut(expected, 50)
    assert (U @ M @ V).truncate(6) == cut(expected, 6)
    assert (laplace(U.truncate(1)).valuation, laplace(V.truncate(1)).valuation) == (0, 0)
    assert cut(M.kernel(rank), 5) == V.transpose().truncate(5)[rank:]


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("shape", [(3, 3), (4, 3), (3, 4)])
def test_a_hermite_form_chosen_first_comes_back(field, shape):
    height, width = shape
    form = [[q, 1 / q + 1, 1 + q**2, q], [0, q, q, 1 / (1 - q)], [0, 0, q**3, 1], [0] * 4]
    form = [[q**0 * x for x in row[:width]] for row in form[:height]]
    rows = times(unimodular(height, field, Random(1), 2)[::-1], form)
    H, U = SeriesMatrix(rows).hermite_form()
    assert H.truncate(4) == cut(form, 4)
    assert cut(times(U.rows(), rows), 1) == cut(form, 1)
    assert laplace(U.truncate(1)).valuation == 0


def test_sums_products_and_entries_over_mixed_fields():
    i = Field([1, 0, 1]).generator
    A, B = [[q.exp(), 1 / q], [q, q**0 * 2]], [[i * q, 1 + q], [q**0, q**3]]
    M, P = SeriesMatrix(A), SeriesMatrix(B)
    assert (M @ P).truncate(4) == cut(times(A, B), 4)
    assert (q * M - P / 2)[0, -1].truncate(4) == (1 - (1 + q) / 2).truncate(4)
    assert (M + P).transpose()[0, 1].truncate(4) == (q + 1).truncate(4)
    assert cut([M @ [q, 0]], 4) == cut([[q * q.exp(), q**2]], 4)
    assert M.transpose()[1, 0] is A[0][1]


def test_divisors_are_found_again_modulo_p():
    M = SeriesMatrix([[1, 1], [1, 6 + q]]).with_divisors([0, 0])
    x = M.solve([0, FiniteField(5)(1)])
    assert x[1].truncate(3) == (1 / q).modulo(5).truncate(3)


def test_a_matrix_of_rational_functions_has_a_proved_rank():
    M = SeriesMatrix([[1 / (1 - q), 1, q], [1, 1 - q, q - q**2]])
    assert M.rank() == 1
    assert cut([M @ v for v in M.kernel()], 9) == cut([[0 * q] * 2] * 2, 9)
    assert SeriesMatrix([[1, 1], [1, 1 + q**600]]).kernel() == []
    assert SeriesMatrix([[0, 0]]).smith_form()[2].truncate(3) == identity(2, 3)


def test_results_of_rational_functions_are_compared_whole():
    M = SeriesMatrix([[1 / (1 - q), q], [1 / (1 + q), 1 / q]])
    assert M.determinant() == 1 / (q - q**2) - q / (1 + q)
    assert (M @ M)[1, 1] == q / (1 + q) + q**-2
    assert SeriesMatrix([[1, q**50], [q**50, 1]]).determinant() != 1
    assert SeriesMatrix([[1, 1], [1, 1 + q**600]]).inverse()[1, 1].valuation() == -600


def test_a_singular_matrix_has_a_determinant():
    M = SeriesMatrix(cut(made([1, INFINITY, INFINITY]), 9))
    assert M.determinant().truncate(9) == (0 * q).truncate(9)
    assert M.with_divisors([1, INFINITY, INFINITY]).determinant().truncate(9).valuation is None


def test_plans_need_no_data():
    M = unknowns(4, 4).with_divisors([0, 2, 3, 5])
    D, U, V = M.smith_form()
    H, change = M.hermite_form()
    assert M.determinant().plan(N).terms == N - 5
    assert M.inverse().plan(N).terms == N + 10
    assert M.solve([1, 2, 3, unknown("b")])[0].plan(N).inputs["b"] == N + 5
    assert M.solve(unknowns(4, 1)).within(0).plan(N).terms == N + 5
    assert M.pivots()[2].shift(-3).plan(N).terms == N + 3
    assert [X.plan(N).terms for X in (D, U, V, H, change)] == [6, N + 3, N + 5, 6, N + 5]
    assert M.inverse().determinant().plan(N).terms == N + 20
    assert unknowns(2, 3).with_divisors([1, 4]).kernel()[0][0].plan(N).terms == N + 4
    assert unknowns(3, 3).determinant().plan(N).terms == N


def test_divisors_may_be_formulas():
    e = symbol("e", at_least=0)
    assert unknowns(2, 2).with_divisors([0, e]).inverse().plan(N).terms == N + 2 * e


def test_the_forward_rule_minds_the_last_divisor():
    M = unknowns(2, 2).with_divisors([1, 4])
    assert M.inverse().entries.precision().absolute == symbol("B") - 8
    assert M.hermite_form()[0].entries.precision(5).absolute == INFINITY
    assert M.hermite_form()[0].entries.precision(4).absolute == 1


def test_a_12_by_12_determinant_from_15_terms():
    random = Random(0)
    P, Q = (SeriesMatrix(unimodular(12, F, random, 999)) for _ in "PQ")
    middle = SeriesMatrix([[q**i * int(i == j) for j in range(12)] for i in range(12)])
    M = SeriesMatrix((P @ middle @ Q).truncate(15))
    declared = M.with_divisors(range(12)).determinant()
    assert declared.plan(70).terms == 15
    assert declared.truncate(70) == (q**66).over(F).truncate(70)
    assert M.determinant().truncate(70) == (q**66).over(F).truncate(70)
    with pytest.raises(TooFewTerms):
        declared.truncate(71)


RESULTS = {
    "determinant": lambda M: M.determinant(),
    "inverse": lambda M: M.inverse(),
    "solution": lambda M: M.solve(SeriesMatrix([[q + i] for i in range(M.height)])),
    "pivot": lambda M: M.pivots()[-1],
    "smith": lambda M: M.smith_form()[0],
    "smith left": lambda M: M.smith_form()[1],
    "smith right": lambda M: M.smith_form()[2],
    "hermite": lambda M: M.hermite_form()[0],
    "hermite left": lambda M: M.hermite_form()[1],
    "kernel": lambda M: SeriesMatrix(M.kernel()),
}


def disturbed(rows, terms, random):
    def noise():
        return polynomial([random.randrange(999) for _ in range(3)]).shift(terms)

    return SeriesMatrix([[x + noise() for x in row] for row in rows])


@pytest.mark.parametrize("name", RESULTS)
@settings(max_examples=10)
@given(
    st.lists(st.integers(-2, 4), min_size=1, max_size=3).map(sorted),
    st.sampled_from([FiniteField(2), F]),
    st.integers(-5, 12),
    st.integers(0, 99),
)
def test_terms_past_the_plan_never_move_the_answer(name, divisors, field, order, seed):
    n, result = len(divisors), RESULTS[name]
    exact = made(divisors, (n, n + (name == "kernel")), field, seed, shuffled=True)
    rows = [[from_data(x) for x in row] for row in cut(exact, 40)]
    plan = result(SeriesMatrix(rows).with_divisors(divisors)).plan(order)
    terms = max(plan.inputs.values())
    answer = result(SeriesMatrix(cut(exact, terms)).with_divisors(divisors)).truncate(order)
    assert result(disturbed(rows, terms, Random(seed))).truncate(order) == answer


@pytest.mark.parametrize("name", RESULTS)
def test_the_last_planned_term_matters(name):
    divisors, result = [0, 2, 3], RESULTS[name]
    rows = [
        [from_data(x) for x in row] for row in cut(made(divisors, (3, 3 + (name == "kernel"))), 40)
    ]
    answer = result(SeriesMatrix(rows).with_divisors(divisors))
    terms = answer.plan(12).terms
    other = disturbed(rows, terms - 1, Random(0))
    if name in ("smith", "hermite"):  # only a change that cancels the last divisor moves these
        other = SeriesMatrix(made([0, 2, 4]))
        assert other.truncate(terms - 1) == cut(rows, terms - 1)
    assert result(other).truncate(12) != answer.truncate(12)


@pytest.mark.parametrize("name", [name for name in RESULTS if name != "kernel"])
@pytest.mark.parametrize("false", [[0, 1, 3], [0, 2, 2], [0, 2, 4], [1, 2, 3], [-1, 2, 3]], ids=str)
def test_a_false_declaration_is_found(name, false):
    M = SeriesMatrix(cut(made([0, 2, 3]), 30)).with_divisors(false)
    with pytest.raises(RangeViolation, match="elementary divisors have valuations"):
        RESULTS[name](M).truncate(2)


def test_a_false_rank_is_found():
    M = SeriesMatrix(cut(made([0, 2, 3]), 30))
    with pytest.raises(UnexpectedRank, match="rank at least 3"):
        M.kernel(rank=2)[0][0].truncate(5)
    with pytest.raises(RangeViolation, match=r"declared \[0, 2, inf\]"):
        M.with_divisors([0, 2, INFINITY]).kernel()[0][0].truncate(5)


def test_a_false_valuation_of_a_solution_is_found():
    M = SeriesMatrix(cut(made([0, 2, 3]), 30))
    with pytest.raises(RangeViolation):
        M.solve(SeriesMatrix([[1], [2], [3]])).within(0).truncate(0)


@pytest.mark.parametrize(
    "ask", [lambda M: M.inverse().truncate(1), lambda M: M.inverse().plan(5), SeriesMatrix.rank]
)
def test_an_unbounded_elementary_divisor_names_its_own_remedy(ask):
    with pytest.raises((UnknownValuation, UnboundedDemand), match="with_divisors") as caught:
        ask(SeriesMatrix([[q.exp(), 1], [q.exp(), 1]]))
    assert "`within`" not in str(caught.value)


def test_a_matrix_with_an_unbounded_divisor_in_an_entry_names_both_remedies():
    with pytest.raises(UnboundedDemand, match=r"`within`.*`with_divisors`"):
        SeriesMatrix([[1 / unknown("a"), 1], [1, unknown("b")]]).inverse().plan(5)


def test_a_singular_matrix_is_refused():
    M = SeriesMatrix(cut(made([0, INFINITY]), 20))
    with pytest.raises(UnknownValuation, match="may be singular"):
        M.inverse().truncate(1)
    with pytest.raises(UnknownValuation, match="rank may be below 2"):
        M.kernel()
    with pytest.raises(UnexpectedRank, match="singular"):
        M.with_divisors([0, INFINITY]).inverse()
    with pytest.raises(UnboundedDemand):
        M.inverse().plan(5)


@pytest.mark.parametrize(
    ("error", "mistake"),
    [
        (DomainError, lambda: SeriesMatrix([])),
        (DomainError, lambda: SeriesMatrix([q, q])),
        (DomainError, lambda: SeriesMatrix([[q], [q, q]])),
        (DomainError, lambda: SeriesMatrix([[0.5]])),
        (DomainError, lambda: unknowns(2, 3).determinant()),
        (DomainError, lambda: unknowns(2, 3).inverse()),
        (DomainError, lambda: unknowns(2, 2)[2, 0]),
        (DomainError, lambda: unknowns(2, 2).kernel(rank=3)),
        (DomainError, lambda: unknowns(2, 2).with_divisors([1])),
        (DomainError, lambda: unknowns(2, 2).with_divisors([1, 0])),
        (IncompatibleSeries, lambda: unknowns(2, 2) + unknowns(1, 4)),
        (IncompatibleSeries, lambda: unknowns(2, 2) @ unknowns(1, 4)),
        (IncompatibleSeries, lambda: unknowns(2, 2).solve([1])),
        (IncompatibleSeries, lambda: SeriesMatrix([[q.modulo(2), q.modulo(3)]])),
    ],
)
def test_mistakes(error, mistake):
    with pytest.raises(error):
        mistake()


def test_a_matrix_pickles():
    M = pickle.loads(pickle.dumps(SeriesMatrix([[1, q], [q, 1]]).with_divisors([0, 0]).inverse()))
    assert M[0, 0].truncate(6) == (1 / (1 - q**2)).truncate(6)


def test_a_determinant_in_a_recursive_definition():
    catalan = fixed_point(lambda y: 1 + q * SeriesMatrix([[y, 0], [1, y]]).determinant())
    assert catalan[:6] == [1, 1, 2, 5, 14, 42]
