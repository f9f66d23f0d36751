"""Primes and choices that follow from a hash of what is checked.

So a run repeats, and an input cannot be built against them: to change it is to change them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from hashlib import sha512
from random import Random
from typing import TypeVar

from lazyseries import Embedding
from lazyseries.rings import random_prime_of_degree_one

from ..algebra.reductions import Degenerate, Reduction
from ..models import Model, Presentation
from ..values.expansions import Expansions, coordinates_of, ground_of

T = TypeVar("T")


def seeded_by(expansions: Expansions, curve: Presentation[Model], *claims: object) -> Random:
    ground, digest = ground_of(expansions), sha512()
    fields = [ground.field.modulus, ground.base.modulus, ground.field.residue(ground.image)]
    for part in (
        *fields,
        curve.model.type,
        *(text for _, text in curve.model.side_texts),
        "forms",
        *curve.forms,
        *claims,
    ):
        digest.update(f"{part};".encode())
    for form in coordinates_of(expansions, expansions.terms):
        for row in form:
            digest.update(f"{list(map(str, row))};".encode())
    return Random(digest.digest())


def modulo_primes(ground: Embedding, random: Random, run: Callable[[Reduction], T]) -> Iterator[T]:
    """What `run` gives at each of ever more random primes, without those that show nothing."""
    while True:
        try:
            found = run(Reduction(ground, *random_prime_of_degree_one(ground.field, random)))
        except (Degenerate, ZeroDivisionError):
            continue
        yield found
