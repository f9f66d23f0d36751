"""From LaTeX to the syntax that the systems print. Every line keeps its number."""

from __future__ import annotations

import re

from ...errors import InputError
from .mathematica import square_root
from .syntax import BREAK, GREEK

_SIGNS = re.compile(
    rf"[\^_]\{{|\$(?!\.[0-9])|\\[(\]]|\\(?:[dt]?frac|[cl]?dots|cdot|left|begin|sqrt|{GREEK})"
)
_COMMENT = re.compile(r"(?<!\\)%(?![0-9]++ ?=)[^\n]*+")
_GP_COMMENT = re.compile(r"^[ \t]*+\\\\(?![ \t]*+&)[^\n]*+", re.MULTILINE)
_PIECE = re.compile(
    r"""
      (?P<font>\\(?:math[a-z]{2,4}|operatorname|text)[ ]?\{[ ]?(?P<letter>[A-Za-z])[ ]?\})
    | (?P<break>\\\\\*?(?:\[[0-9.]{1,9}[a-z]{2}\])? | \\q?quad\b | \$(?!\.[0-9]) | \\[][()]
        | \\begin\{(?:array|tabular|alignat\*?)\}\{[^{}\n]*+\}
        | \\(?:begin|end|label|tag|text|textrm|mbox|intertext|hspace|caption|(?:sub)?section
             |documentclass|usepackage)\*?(?:\[[^][\n]*+\])?\{[^{}\n]*+\})
    | (?P<space>\\[,;:!> ] | [&~] | \{\} | \\(?:left|right)\.
        | \\(?:left|right|[bB]igg?[lr]?|displaystyle|nonumber|notag|mathcal|hline|allowbreak
             |noindent)(?![A-Za-z]))
    | \\sqrt[ ]?(?:\{[ ]?(?P<radicand>-?[0-9]++)[ ]?\}|(?P<digit>[0-9]))
    | \\[dtc]?frac[ ]?(?P<above>[0-9])[ ]?(?P<below>[0-9])
    | (?P<fraction>\\[dtc]?frac\s*+\{)
    | _(?:\{(?P<index>[\w,. ]{1,40}+)\}|(?P<digits>[0-9]++))
    | \^\{(?P<exponent>[0-9]++)\}
    | (?<![A-Za-z\\])(?P<factor>[a-ce-pr-z])(?=q(?![A-Za-z]))
    | \}\s*+\{ | \\[A-Za-z]++ | \\?[{}]
    """,
    re.VERBOSE,
)
_COMMANDS = (
    {rf"\{name}": f" {name}" for name in GREEK.split("|")}
    | {rf"\var{name}": f" {name}" for name in ("epsilon", "theta", "phi", "rho")}
    | dict.fromkeys((r"\cdots", r"\ldots", r"\dots", r"\dotsb", r"\dotsc"), " ... ")
    | {r"\cdot": "*", r"\times": "*", r"\coloneqq": "=", r"\{": "[", r"\}": "]"}
)
_GAP = rf"[ \t{BREAK}]"
_PUNCTUATION = re.compile(
    rf"(?:(?<=[)\]{BREAK}])|(?<=\.\.\. )|(?P<power>\^[0-9]++)) {{0,9}}+\.(?={_GAP}|$)"
    rf"|(?<={BREAK})[ ,]{{0,9}}+and\b",
    re.MULTILINE,
)
_LEADING_MINUS = re.compile(rf"(?<=[\n{BREAK}])[ \t]*+-")
_REPEATED_MINUS = re.compile(rf"-[ \t]*+[\n{BREAK}]\s*+-(?!-)")


def is_latex(text: str) -> bool:
    return bool(_SIGNS.search(text))


def from_latex(text: str) -> str:
    text = _COMMENT.sub("", text)
    if r"\begin" not in text:
        text = _GP_COMMENT.sub("", text)
    closers: list[str] = []  # what each open brace ends with
    text = _PIECE.sub(lambda piece: _translated(piece, closers), text)
    text = _PUNCTUATION.sub(lambda match: match["power"] or "", text)
    for repeated in _REPEATED_MINUS.finditer(text):
        if text[repeated.start() - 1 : repeated.start()] != "-":  # or it underlines a title
            line = text.count("\n", 0, repeated.end()) + 1
            raise InputError(
                f"line {line}: a minus sign stands on both sides of a line break, and may be "
                "meant once or twice: delete one"
            )
    if re.search(r"=|\bO *\(|\.\.\.", text):
        # Something else marks where series end, so a line that begins with - goes on with one.
        text = _LEADING_MINUS.sub("- ", text)
    return text


def _translated(piece: re.Match[str], closers: list[str]) -> str:
    found, lines = piece[0], "\n" * piece[0].count("\n")
    if piece["font"] or piece["factor"]:
        return f" {piece['letter']}" if piece["font"] else f"{found} "
    if piece["break"] or piece["space"]:
        return BREAK if piece["break"] else " "
    if radicand := piece["radicand"] or piece["digit"]:
        return square_root(radicand)
    if piece["above"]:
        return f" ({piece['above']}/{piece['below']})"
    if index := piece["index"] or piece["digits"]:
        return "_" + re.sub(r"[,.]", "_", index.replace(" ", "")) + " "
    if piece["exponent"]:
        return f"^{piece['exponent']} "
    if piece["fraction"]:
        closers.append(")/")
        return f" (({lines}"
    if found.startswith("\\"):
        return _COMMANDS.get(found, found)
    closed = (closers.pop() if closers else "}") if found.startswith("}") else ""
    if not found.endswith("{"):
        return closed
    closers.append("))" if closed == ")/" else ")")
    return f"{closed}{lines}("
