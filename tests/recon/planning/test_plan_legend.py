"""A plan says what its letters are."""

import re

import pytest

import recon

WORDS = {"a", "A", "O", "i", "j"}
LETTER = r"(?<![\w'-])(?:[A-Za-z]+_[a-z]|[A-Za-z])'?(?![\w'])"


@pytest.mark.parametrize(
    "options",
    [
        {},
        *({"genus": g} for g in range(5)),
        {"genus": 3, "point_degree": 4},
        {"genus": 4, "kind": "nonhyperelliptic"},
        {"genus": 3, "function_degree": 50},
        {"method": "paper"},
        {"group": "X0(37)", "j_map": True},
    ],
)
def test_every_letter_is_explained_and_no_other(options):
    text, _, rest = str(recon.plan(**options)).partition("\nHere:\n")
    rows = rest.split("\n\n")[0].splitlines()
    explained = {name for row in rows for name in row.split("  ")[1].split(", ")}
    used = set(re.findall(LETTER, text.replace("d/dt", "")))
    assert used - WORDS <= explained
    assert ("n_k" in explained) == ("n_k" in text)
