"""What the letters of a plan stand for."""

from __future__ import annotations

import re

# Each row has the spellings that call for it, and what is shown.
_LETTERS = (
    ("g", "g", "the genus"),
    ("d [0-9]+d", "d", "the degree of the line bundle"),
    ("r", "r", "the fewest forms that have enough quadrics, about sqrt(2g)"),
    ("k", "k", "the order to which those r forms vanish at P"),
    ("V_k", "V_k", "the forms that vanish to a high order at P"),
    ("X", "X", "the curve"),
    ("P e m m' q", "P", "the point of the curve at which the input is expanded"),
    ("m", "m", "the degree of P"),
    ("q", "q", "the uniformizer at P"),
    ("C e m' n_k S S_i H t del_i", "C", "the conic that is the canonical image of the curve"),
    ("e", "e", "the ramification index at P of the map to C"),
    ("m'", "m'", "the degree of the image of P on C"),
    ("Omega", "Omega", "the canonical bundle"),
    ("omega_j", "omega_j", "the input's series"),
    ("omega_j'", "omega_j'", "the last two forms of their echelon basis"),
    ("w v W", "w, v", "two input forms: w(P) is not 0, and v/w - (v/w)(P) has the least order"),
    ("W", "W", "the Wronskian of w and v"),
    ("n_k", "n_k", "three coordinates on C, as series in q"),
    ("S S_i", "S, S_i", "two coordinates that identify C with the projective line"),
    ("y f H h hG", "y", "the function that the double cover adds"),
    ("f", "f", "the polynomial in the model y^2 = f(x)"),
    ("H", "H", "the polynomial in the model y^2 = H(a, b, c) over C"),
    ("h hG", "h", "y^2, as a function on C"),
    ("t dt", "t", "the ratio of the omega_j', a function of degree 1 on C"),
    ("del_i", "del_i", "three vector fields on C"),
    ("phi", "phi", "the function that is to be written on the model"),
    ("E4 E6", "E4, E6", "the Eisenstein series of level 1, which give j"),
    ("F G", "F, G", "a numerator and a denominator, as polynomials in the coordinates"),
)
_LOSS = ("[+n]", "this line needs n more orders of q than the one above")


def legend(text: str, genus: int | None) -> list[str]:
    """A line for each letter that the text of a plan uses."""
    words = set(re.findall(r"\w+'?", text.replace("d/dt", "dt")))
    rows = [
        (shown, "the curve, as a conic" if shown == "C" and genus == 0 else meaning)
        for spellings, shown, meaning in _LETTERS
        if any(re.fullmatch(spellings.replace(" ", "|"), word) for word in words)
    ]
    rows += [_LOSS] if "[+" in text else []
    width = max(len(shown) for shown, _ in rows)
    return [f"  {shown:<{width}}  {meaning}" for shown, meaning in rows]
