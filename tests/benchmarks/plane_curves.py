"""The genus and the regular forms of singular plane curves, beside Singular."""

import shutil
import subprocess
from random import Random

from flint import fmpq_mpoly_ctx
from timing import best_time

import recon

SECONDS = 10
SCRIPT = """LIB "paraplanecurves.lib"; system("--ticks-per-sec", 1000);
ring r = 0, (x, y, z), dp; poly f = homog({}, z);
int t = timer; def answer = {}; timer - t; quit;"""


def image(degree, random):
    """The image of y^2 = x^7 + x + 1 by two random functions. Its nodes are conjugate."""
    a, b, x, y = fmpq_mpoly_ctx.get(("a", "b", "x", "y")).gens()
    basis = [a**i * b**j for j in range(2) for i in range((degree - 7 * j) // 2 + 1)]
    u, v = (sum(random.randint(1, 5) * m for m in basis) for _ in range(2))
    curve = b**2 - a**7 - a - 1
    both = (x - u).resultant(curve, "b").resultant((x - u).resultant(y - v, "b"), "a")
    return max((f for f, _ in both.factor()[1]), key=len)


def curves():
    yield "Bring's curve, degree 6", "x*(y^5 + 1) + x^2*y^2 - x^4*y - 2*y^3"
    yield "A cyclic cover, degree 10", "y^7 - x^10 - 1"
    yield "Repeated branch points, degree 14", "y^5 - (x^3 - 2)^3*(x^2 + 1)^2*x"
    random = Random(1)
    for degree in (8, 10, 12):
        yield f"Genus 3 with nodes, degree {degree}", str(image(degree, random))


def in_singular(equation, call):
    """Its own CPU time in milliseconds, as text."""
    script = SCRIPT.format(equation, call)
    try:
        run = subprocess.run(
            ["Singular", "-q"], input=script, text=True, capture_output=True, timeout=SECONDS
        )
    except subprocess.TimeoutExpired:
        return f"stopped after {SECONDS} s"
    return "an error" if "?" in run.stdout else run.stdout.split()[-1]


def against_singular(equations=None):
    if not shutil.which("Singular"):
        print("\nSingular is not installed.")
        return
    print(
        "\n### Plane curves\n\n| curve | genus and forms, ms | `genus`, ms | `adjointIdeal`, ms |"
    )
    print("| --- | --- | --- | --- |")
    for name, equation in equations or curves():
        _, ours = best_time(recon.Curve.from_equation, lambda text=equation: text, most=3)
        peers = (in_singular(equation, call) for call in ("genus(ideal(f))", "adjointIdeal(f)"))
        print(f"| {name} | {1000 * ours:.0f} | {' | '.join(peers)} |", flush=True)
