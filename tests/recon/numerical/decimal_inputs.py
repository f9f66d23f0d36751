"""Exact forms in a random complex basis and uniformizer, and invariants that tell curves apart."""

import json
from math import comb, perm
from random import Random

from flint import acb, acb_poly, ctx, fmpq

from recon.values.expansions import forms_of


def scrambled(expansions, digits, seed=0, root=0):
    """Pairs [re, im] of decimals for each form. `root` is the image of the field's generator."""
    random, n, field = Random(seed), expansions.terms, expansions.field

    def number():
        return acb(random.uniform(-1, 1), random.uniform(-1, 1)).exp()

    with ctx.workdps(digits + 100):
        root = root() if callable(root) else acb(root)
        q = acb_poly([0, *(number() / 2**k for k in range(n))])
        moved = []
        for w in forms_of(expansions, n):
            total = acb_poly([])
            for k in reversed(range(n)):
                c = acb_poly([acb(x) for x in field.coordinates(w[k])])(root)
                total = (total * q).truncate(n) + c
            moved.append(total * q.derivative())
        mixed = [sum((w * number() for w in moved), acb_poly([])) for _ in moved]
        return [
            [[x.mid().str(digits, radius=False) for x in (w[k].real, w[k].imag)] for k in range(n)]
            for w in mixed
        ]


def document(expansions, digits, seed=0, root=0):
    return json.dumps({"digits": digits, "forms": scrambled(expansions, digits, seed, root)})


def _transvectant(f, g, k):
    """Of two binary forms as lists of coefficients, up to a constant."""

    def derived(f, i, j):
        n = len(f) - 1
        return [f[a + i] * perm(a + i, i) * perm(n - a - i, j) for a in range(n - i - j + 1)]

    total = [0] * (len(f) + len(g) - 2 * k - 1)
    for i in range(k + 1):
        for a, x in enumerate(derived(f, k - i, i)):
            for b, y in enumerate(derived(g, i, k - i)):
                total[a + b] += (-1) ** i * comb(k, i) * x * y
    return total


def absolute_invariants(f):
    """Absolute invariants of a sextic from Clebsch's A, B, C and D, which fix the curve over C."""
    f = [c + fmpq(0) for c in f]
    i = _transvectant(f, f, 4)
    y1 = _transvectant(f, i, 4)
    y3 = _transvectant(i, _transvectant(i, y1, 2), 2)
    [A], [B], [D] = _transvectant(f, f, 6), _transvectant(i, i, 4), _transvectant(y3, y1, 2)
    [C] = _transvectant(i, _transvectant(i, i, 2), 4)
    if not A:
        return A, bool(B), bool(C), bool(D)
    return B / A**2, C / A**3, D / A**5
