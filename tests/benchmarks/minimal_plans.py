"""How often a plan is the true minimum, on random graphs in which effects can cancel."""

from collections import Counter
from random import Random

import lazyseries as ls
from lazyseries import Family
from lazyseries.operations.programs import Program

FIELD = ls.FiniteField(1000003)
NAMES = "abc"


def small(x):
    return x.shift(1 - x.valuation(20))


UNARY = [
    lambda x: x.derivative(),
    lambda x: x**2,
    lambda x: x**3,
    lambda x: 1 / x,
    lambda x: x - x[0],
    lambda x: x.shift(2),
    lambda x: x.inflate(2),
    lambda x: small(x).integral(),
    lambda x: small(x).exp(),
    lambda x: (1 + small(x)).log(),
    lambda x: (1 + small(x)).sqrt(),
    lambda x: small(x).cos(),
    lambda x: small(x).revert(),
    lambda x: ls.solve(lambda y: y**3 + y - small(x), [0]),
    lambda x: ls.fixed_point(lambda y: small(x) + y**2 / (1 + small(x)), [0]),
    lambda x: ls.solve_ode(lambda y: small(x) * y**2, [1]),
]
BINARY = [
    *[lambda x, y: x + y, lambda x, y: x - y, lambda x, y: x * y, lambda x, y: x / y] * 3,
    lambda x, y: x * y.derivative() - y * x.derivative(),
    lambda x, y: (1 + small(x))(small(y)),
    lambda x, y: Family.of(x, y).monomials(2, [(2, 0), (1, 1)]).combine([[2, -1]])[0],
]


def graph(seed):
    """A maker of copies of a random graph, the order to ask, and the inputs' valuations."""
    random = Random(seed)

    def source(name, v, change=None):
        def term(k):
            moved = change[2] if change and change[:2] == (name, k) else 0
            return (k >= v) * Random(f"{seed} {name} {k}").randrange(1, 10**6) + moved

        return ls.from_function(term, name=name, field=FIELD, valuation=v)

    valuations = [random.choice([0, 0, 1, 2]) for _ in NAMES]
    values = [source(name, v) for name, v in zip(NAMES, valuations, strict=True)]
    leaves = [x.node for x in values]
    for _ in range(random.randint(3, 8)):
        x, y = random.choice(values[-2:]), random.choice(values)
        is_unary = random.random() < 0.4
        values.append(random.choice(UNARY)(x) if is_unary else random.choice(BINARY)(x, y))
    program = Program.of([values[-1].node], leaves)

    def copy(change=None):
        """`change` is an input's name, an exponent and an amount."""
        fresh = [source(name, v, change).node for name, v in zip(NAMES, valuations, strict=True)]
        return ls.Series(program.build(fresh)[program.outputs[0]])

    return copy, values[-1].valuation(20) + 12, dict(zip(NAMES, valuations, strict=True))


def moves(copy, order, name, k):
    """Whether a change in one term changes the answer, or breaks the computation."""
    try:
        return copy((name, k, 7)).truncate(order) != copy().truncate(order)
    except ls.SeriesError:
        return True


def shares(count=1000):
    found, seed = Counter(), 0
    while found["graphs"] < count:
        seed += 1
        try:
            copy, order, valuations = graph(seed)
            right = copy().truncate(order)
        except ls.SeriesError:  # such as a division by x - x
            continue
        found["graphs"] += 1
        assert copy().truncate(order, "differential") == right
        for rules in ("tight", "differential"):
            try:
                plan = copy().plan(order, rules)
            except ls.UnboundedDemand:
                continue
            found[rules, "planned"] += plan.rules == rules
            assert not any(moves(copy, order, x, n) for x, n in plan.inputs.items()), seed
            found[rules, "minimal"] += all(
                n <= valuations[x] + 1 or moves(copy, order, x, n - 1)
                for x, n in plan.inputs.items()
            )
    print(f"\n### Plans for {count} random graphs\n")
    print("| rules | give a plan | give the minimum for every input |\n| --- | --- | --- |")
    for rules in ("tight", "differential"):
        planned, minimal = (found[rules, key] / count for key in ("planned", "minimal"))
        print(f"| {rules} | {planned:.1%} | {minimal:.1%} |")
