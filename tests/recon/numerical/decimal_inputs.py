"""Exact forms in a random complex basis and uniformizer, and invariants that tell curves apart."""

import json
from random import Random

from flint import acb, acb_poly, ctx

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
