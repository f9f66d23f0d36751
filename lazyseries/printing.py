"""Sums, tables and figures, in the style in which this package prints its own.

Attributes:
    STYLES: The styles that `render` takes, which are "text", "markdown", "latex" and "csv".
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TYPE_CHECKING

from .errors import DomainError, SeriesError
from .files import save_figure, save_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "STYLES",
    "format_power",
    "format_sum",
    "latex",
    "new_figure",
    "render",
    "save_figure",
    "save_file",
]

STYLES = ("text", "markdown", "latex", "csv")

# Patterns for `_fractions`, in which w is a word or a number, and g a group in parentheses.
_POWER = r"(?:wg?|g)(?:\^-?[wg])?"
_QUOTIENT = re.compile(rf"(?:{_POWER}\*)*{_POWER}(?:/{_POWER})+")
_WORD = re.compile(r"\\?[\w.]+")


def format_sum(terms: Iterable[tuple[object, str]]) -> str:
    """A sum of terms, as text that Magma, Sage and PARI/GP all read.

    Args:
        terms: Pairs (coefficient, monomial). The monomial of a constant is "". Terms with
            coefficient zero are left out.

    >>> from lazyseries.printing import format_sum
    >>> format_sum([(1, "x^2"), (0, "x*y"), ("t + 1", "y"), (-3, "")])
    'x^2 + (t + 1)*y - 3'
    """
    pieces: list[str] = []
    for coefficient, monomial in terms:
        text = str(coefficient)
        if text == "0":
            continue
        if monomial and " " in text:
            text = f"({text})"
        sign, text = ("-", text[1:]) if text[0] == "-" else ("+", text)
        body = text
        if monomial:
            body = monomial if text == "1" else f"{text}*{monomial}"
        pieces.append(f" {sign} {body}" if pieces else sign.strip("+") + body)
    return "".join(pieces) or "0"


def format_power(variable: str, exponent: int) -> str:
    """The text of `variable` to the power `exponent`, as a monomial for `format_sum`.

    >>> from lazyseries.printing import format_power
    >>> [format_power("x", k) for k in (-1, 0, 1, 2)]
    ['x^-1', '', 'x', 'x^2']
    """
    return "" if exponent == 0 else variable if exponent == 1 else f"{variable}^{exponent}"


def format_polynomial(coefficients: Sequence[object], variable: str) -> str:
    return format_sum(
        reversed([(c, format_power(variable, i)) for i, c in enumerate(coefficients)])
    )


def format_weight(weight: object) -> str:
    """A power of dq, which is nothing for a function."""
    return "" if weight == 0 else "dq" if weight == 1 else f"dq^({weight})"


def latex(text: str) -> str:
    r"""The LaTeX for an expression that this package printed, without dollar signs.

    Args:
        text: The expression. Quotients become fractions, unless the slash has a space beside it.
            Digits after a lower-case letter become a subscript.

    >>> from lazyseries.printing import latex
    >>> print(latex("1/t*q - 3/2*x1^10"))
    \frac{1}{t} q - \frac{3}{2} x_{1}^{10}
    """
    levels: list[list[str]] = [[]]  # the tokens inside each parenthesis that is still open
    for token in re.findall(rf"(?s){_WORD.pattern}|.", text.replace("**", "^")):
        if token == "(":
            levels.append([])
        elif token == ")" and len(levels) > 1:
            group = f"({_fractions(levels.pop())})"
            levels[-1].append(group)
        else:
            levels[-1].append(token)
    text = "(".join(map(_fractions, levels))
    text = re.sub(r"\^(-?\d+)", r"^{\1}", text)
    text = re.sub(r"(?<=[a-z])(\d+)", r"_{\1}", text)
    return text.replace("*", " ")


def _fractions(tokens: Sequence[str]) -> str:
    """The tokens joined, with each quotient as a fraction. A group in parentheses is one token."""
    shape = "".join("g" if t[0] == "(" else "w" if _WORD.match(t) else t for t in tokens)
    pieces: list[str] = []
    done = 0
    for match in _QUOTIENT.finditer(shape):
        pieces += tokens[done : match.start()]
        done, parts = match.start(), []
        for part in match[0].split("/"):
            whole = "".join(tokens[done : done + len(part)])
            parts.append(whole[1:-1] if part == "g" else whole)
            done += len(part) + 1
        pieces.append(reduce(lambda top, bottom: rf"\frac{{{top}}}{{{bottom}}}", parts))
        done = match.end()
    return "".join([*pieces, *tokens[done:]])


def render(header: Sequence[str], rows: Sequence[Sequence[str]], style: str) -> str:
    """A table of strings as plain text, Markdown, LaTeX or CSV.

    Args:
        header: The title of each column.
        rows: The cells of each row. They are escaped, and never read as numbers or markup.
        style: One of `STYLES`.

    Raises:
        DomainError: There is no such style.

    >>> from lazyseries.printing import render
    >>> print(render(["series", "terms"], [["x", "16"]], "csv"))
    series,terms
    x,16
    """
    if style not in STYLES:
        raise DomainError(f"the style is one of {', '.join(STYLES)}, not {style!r}")
    if style == "csv":
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([header, *rows])
        return text.getvalue().rstrip("\n")
    from tabulate import tabulate

    if style == "markdown":
        escapes = str.maketrans({c: f"\\{c}" for c in "\\|*_<`"} | {"\n": " "})
        rows = [[cell.translate(escapes) for cell in row] for row in rows]
    layout = {"text": "simple", "markdown": "github", "latex": "latex"}[style]
    return tabulate(rows, header, tablefmt=layout, disable_numparse=True)


def new_figure(width: float, height: float) -> Figure:
    """An empty matplotlib figure, `width` by `height` inches, that needs no display.

    Raises:
        SeriesError: matplotlib, which comes with the extra `plot`, is not installed.

    >>> from lazyseries.printing import new_figure
    >>> new_figure(4, 3).get_size_inches().tolist()
    [4.0, 3.0]
    """
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise SeriesError("drawing needs matplotlib: install the extra `plot`") from error
    return Figure(figsize=(width, height), layout="constrained")
