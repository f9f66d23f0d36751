"""Functions of series and recursive definitions over Q, on sparse and on dense input."""

import json
import subprocess
from random import Random

from cypari import pari
from timing import in_turns, report

from lazyseries import fixed_point, from_data, solve_ode

# The work on f, with no constant term, and on a dense g: its terms, and ours, PARI's and Sage's.
WORK = {
    "exp": (500, lambda f, g: f.exp(), "exp(f)", "f.exp()"),
    "log": (500, lambda f, g: (1 + f).log(), "log(1 + f)", "(1 + f).log()"),
    "cube root": (500, lambda f, g: (1 + f).root(3), "(1 + f)^(1/3)", "(1 + f) ** (QQ(1) / 3)"),
    "composition": (200, lambda f, g: g(f), "subst(g, q, f)", "g(f)"),
    "reversion": (200, lambda f, g: f.revert(), "serreverse(f)", "f.revert()"),
    "y = f + y^3": (500, lambda f, g: fixed_point(lambda y: f + y**3, [0]), "newton(f, n)", "define(lambda y: f + y**3, 1)"),
    "y' = (1 + f) y": (500, lambda f, g: solve_ode(lambda y: (1 + f) * y, [1]), "linear(f, n)", "define(lambda y: 1 + ((1 + f) * y).integral(), 0)"),
    "y' = f + y^2": (500, lambda f, g: solve_ode(lambda y: f + y**2, [1]), "riccati(f, n)", "define(lambda y: 1 + (f + y * y).integral(), 0)"),
}  # fmt: skip
# GP has no recursive definitions, so it gets Newton's iteration and the plain recurrences.
GP = {
    "newton": "(f, n) -> my(y = O(q), k = 1); while(k < n, k = min(2 * k, n); y = truncate(y) + O(q^k); y -= (y - f - y^3) / (1 - 3 * y^2)); y",
    "linear": "(f, n) -> my(y = vector(n), c = Vecrev(truncate(1 + f))); y[1] = 1; for(k = 1, n - 1, y[k + 1] = sum(i = 1, min(k, #c), c[i] * y[k + 1 - i]) / k); Ser(y, q)",
    "riccati": "(f, n) -> my(y = vector(n)); y[1] = 1; for(k = 1, n - 1, y[k + 1] = (polcoef(f, k - 1) + sum(i = 1, k, y[i] * y[k + 1 - i])) / k); Ser(y, q)",
}
SAGE = """
import json, sys, time
from sage.all__sagemath_combinat import *
from sage.all__sagemath_flint import *
from sage.rings.lazy_series_ring import LazyPowerSeriesRing
n, a, b = json.load(sys.stdin)
R = LazyPowerSeriesRing(QQ, "q", sparse=False)
def define(function, valuation):
    y = R.undefined(valuation=valuation)
    y.define(function(y))
    return y
for terms in (5, n):  # the first round pays for Sage's late imports
    f, g = R(a), R(b)
    start = time.process_time()
    last = (%s)[0:terms][-1]
print(time.process_time() - start, last)
"""


def against_peers(sage):
    pari.allocatemem(2**30, silent=True)
    for name, code in GP.items():
        pari(f"{name} = ({code})")

    def row(name, shape):
        n, ours, gp, sage_code = WORK[name]
        random = Random(n)
        b, dense = ([random.randint(-9, 9) for _ in range(n)] for _ in "ab")
        a = [0, 1, *(dense[2:] if shape == "dense" else [1] + [0] * (n - 3))]
        formula, given = pari(f"(f, g, n) -> {gp}"), [pari(f"Ser({c}, q)") for c in (a, b)]
        (answer, our_time), (theirs, peer_time) = in_turns(
            lambda pair: ours(*pair).truncate(n),
            lambda _: formula(*given, n),
            lambda: (from_data(a), from_data(b)),
        )
        assert str(pari.polcoef(theirs, n - 1)) == str(answer[n - 1])
        times = {"PARI": peer_time}
        if sage:
            command, request = [sage, "-c", SAGE % sage_code], json.dumps([n, a, b])
            try:
                run = subprocess.run(
                    command, input=request, capture_output=True, text=True, check=True, timeout=30
                )
                seconds, last = run.stdout.split()
                assert last == str(answer[n - 1])
                times["Sage"] = float(seconds)
            except subprocess.SubprocessError:
                name += " (Sage failed, or took over 30 s)"
        faster = min(times, key=times.get)
        return f"{name}, {shape}, {n} terms ({faster})", our_time, times[faster]

    rows = (row(name, shape) for name in WORK for shape in ("sparse", "dense"))
    report("Functions and equations, against the faster of PARI and Sage", rows)
