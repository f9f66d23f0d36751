"""The terms from which each basis of forms is chosen, and Sturm's bound.

A step's order is a number of terms. A basis is reduced on those terms, so another number would
give another basis, against which stored results would not verify. They must stay as they are.
"""

from __future__ import annotations

from lazyseries import Step

from ...planning.planner import terms_needed

SPARE_TERMS = 4


def sturm_bound(weight: int, index: int, involutions: int) -> Step:
    """For a form on Gamma0(N), of this index, that so many w_Q keep up to sign."""
    return Step(
        "telling forms apart",
        weight * index // (12 * involutions),
        f"a form of weight {weight} has {weight}*{index}/12 zeros, and vanishes alike at the "
        f"{involutions} images of a cusp",
    )


def of_traces(genus: int, cusp_degree: int) -> Step:
    return Step(
        "a basis of the cusp forms",
        min(2 * genus + 1, terms_needed(genus, cusp_degree)),
        "a differential has 2g - 2 zeros, and the terms that prove a model tell its forms apart",
    )


def of_sections(degree: int) -> Step:
    return Step(
        "a basis of the sections",
        2 * degree + 2,
        "a section has d zeros, and twice the terms that show it make it likely to be integral",
    )


def of_pari_forms(genus: int) -> Step:
    return Step(
        "a basis of PARI's cusp forms",
        terms_needed(genus) + SPARE_TERMS,
        "PARI starts afresh each time, and a model at a rational cusp asks for so many",
    )


def of_pari_forms_as_traces(genus: int) -> Step:
    return Step("PARI's cusp forms as traces", 2 * genus, "a differential has 2g - 2 zeros")


def of_invariant_forms(dimension: int) -> Step:
    return Step(
        "a basis of the invariant forms",
        3 * dimension + 3,
        "a form has under twice as many zeros as the dimension, and more make it likely integral",
    )


def of_path(dimension: int, earlier_paths: int) -> Step:
    """For the newforms that one closed path gives, after so many others were drawn."""
    return Step(
        "the newforms of a path",
        2 * dimension + 8 + 4 * earlier_paths,
        "few forms vanish past twice the dimension, and a later path finds those that do",
    )


def of_weight_three(products: int) -> Step:
    """For a form of weight 3, once so many products of Eisenstein series were drawn."""
    return Step(
        "a form of weight 3",
        12 + products,
        "few forms vanish to order 12, and a later product finds those that do",
    )
