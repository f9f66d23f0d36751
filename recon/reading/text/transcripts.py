"""Strip what surrounds the series in a pasted session: comments, prompts, titles and wrapping.

Lines that go are left blank, so that line numbers in messages stay right.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

from ...errors import InputError, excerpt
from ..decoding import plain
from .context import Guess
from .latex_input import from_latex, is_latex
from .mathematica import from_mathematica, without_output_labels
from .syntax import GREEK, LETTER, SAGE_O_TERM, SYMBOL

O_TERM = re.compile(rf"\b(?:Big)?O(?:\s*+\(|\[[^\W\d])|{SAGE_O_TERM.pattern}")
_COMMENTS = r'(?P<string>"[^"\n]*+")|/\*.*?(?:\*/|\Z)|\(\*(?!\)).*?(?:\*\)|\Z)|(?://|\\\\)[^\n]*+'
_COMMENT = re.compile(rf"{_COMMENTS}|#[^\n]*+", re.DOTALL)
# In Magma, #B is the length of B.
_MAGMA_COMMENT = re.compile(rf"{_COMMENTS}|(?:(?<![^\n;)\]])[ \t]*+#|#(?= ))[^\n]*+", re.DOTALL)
_FULL_STOP = re.compile(r"(?<=\))\.(?=[ \t]*+$)", re.MULTILINE)
_SMALL_DIGITS = re.compile("([\u2070\u00b9\u00b2\u00b3\u2074-\u2079]++)|[\u2080-\u2089]++")
_FACTOR = re.compile(rf"(?:{GREEK}|Mod)(?![A-Za-z])")
_PROMPT = re.compile(r"\s*+(?:sage:|\.\.\.\.:|(?:\(\d\d:\d\d\) )?gp ?>|>++|\?|In ?\[\d++\]:=?)")
_OUTPUT = re.compile(r"\s*+(?:%\d++ ?=|Out ?\[\d++\] ?[:=])")
_UNIVERSE = re.compile(r"\[ ?[A-Z][\w(), ]{0,200}\|")
_PROSE = re.compile(r"[^\W\d_]{2}\s++[\w(]|\w\s++[^\W\d_]{2}|:\s*+$|\w:\s")
_NAME = re.compile(rf"(?<![\w.]){LETTER}\w*+")
_ASSIGNMENT = re.compile(r"\w++(?:\[\d++\])?\s*+:?=")
_LIKE_A_SERIES = re.compile(r"\bq\s*+[-+^*]|[-+*]\s*+q\b|\w\^[0-9]++\s*+[-+]")
_SHORTEST_TERMINAL = 40


def source_lines(text: str) -> list[str]:
    """The lines with no comments and no typesetting."""
    text = without_output_labels(_SMALL_DIGITS.sub(_full_size, plain(text)))
    bare = _without_comments(text)
    if is_latex(bare):
        bare = _without_comments(from_latex(text))
    else:
        _refuse_series_in_comment(text)
    return [line.rstrip(" \t\r") for line in _FULL_STOP.sub("", bare).split("\n")]


def _refuse_series_in_comment(text: str) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        before, _, after = line.partition("\\\\")
        if O_TERM.search(after) and before.strip() and not before.rstrip().endswith(";"):
            raise InputError(
                f"line {number}: \\\\ may begin a comment of GP or a line of LaTeX, and a series "
                "follows it: delete that, or put it on a line of its own"
            )


def _full_size(digits: re.Match[str]) -> str:
    number = unicodedata.normalize("NFKC", digits[0])
    return f"^{number} " if digits[1] else f"_{number} "


def _without_comments(text: str) -> str:
    comment = _MAGMA_COMMENT if ":=" in text else _COMMENT
    return comment.sub(lambda match: match["string"] or "\n" * match[0].count("\n"), text)


def with_commands(lines: list[str]) -> str:
    """All that was typed and printed, without the prompts."""
    prompts = zip(lines, _prompts(lines), strict=True)
    return _unwrapped([line[prompt.end() :] if prompt else line for line, prompt in prompts])


def _unwrapped(lines: list[str]) -> str:
    lines = [_OUTPUT.sub("", line, 1) if _OUTPUT.match(line) else line for line in _joined(lines)]
    return from_mathematica(SAGE_O_TERM.sub("O", "\n".join(lines)))


def bare_series(lines: list[str], notes: list[str]) -> str:
    lines = _unwrapped(_without_prompts([_UNIVERSE.sub("[", line) for line in lines])).split("\n")
    filled = [(i, line.strip()) for i, line in enumerate(lines) if line.strip()]
    uses = Counter(name for _, line in filled for name in set(_NAME.findall(line)))
    ends = any(O_TERM.search(line) for _, line in filled)
    for order in (range(len(filled)), reversed(range(len(filled)))):
        for k in order:
            number, line = filled[k]
            before = filled[k - 1][1] if k and lines[filled[k - 1][0]] else ""
            after = filled[k + 1][1] if k + 1 < len(filled) else ""
            if not lines[number] or not _is_title(line, before, after, uses, ends):
                break
            note = f"line {number + 1} was skipped as a title: {excerpt(line)}"
            if _LIKE_A_SERIES.search(line):
                notes.append(Guess(note))
            elif len(notes) < 10:
                notes.append(note)
            lines[number] = ""
    return "\n".join(lines)


def _prompts(lines: list[str]) -> list[re.Match[str] | None]:
    tuples = any(line.lstrip().startswith("<") or line.endswith("<") for line in lines)
    closing = (">", ">;") if tuples else ()
    return [None if line.strip() in closing else _PROMPT.match(line) for line in lines]


def _without_prompts(lines: list[str]) -> list[str]:
    """The lines with the commands blanked, unless the series were typed in as commands."""
    pairs = list(zip(lines, _prompts(lines), strict=True))
    printed = any(O_TERM.search(line) for line, prompt in pairs if not prompt)
    return [
        line if not prompt else "" if printed or not O_TERM.search(line) else line[prompt.end() :]
        for line, prompt in pairs
    ]


def _joined(lines: list[str]) -> Iterator[str]:
    """Undo backslash continuations, and a terminal's wrapping, which cuts even inside numbers."""
    width = max((len(line) for line in lines if not _is_prose(line[:200])), default=0)
    pairs = list(zip(lines, [*lines[1:], ""], strict=True))
    # With one series a line and no O-terms, only the cuts themselves show the wrapping.
    wrapped = width >= _SHORTEST_TERMINAL and (
        bool(re.search(r"\bO(?:rder)?[(\[]|^\s*+\[.*,", "".join(lines)))
        or any(len(a) == width and ends_in_mid_term(a) for a in lines)
    )
    pieces: list[str] = []
    for line, following in pairs:
        if line.endswith("\\"):
            pieces.append(line[:-1].lstrip() if pieces else line[:-1])
        elif (
            wrapped
            and len(line) == width
            and re.fullmatch(r"[\w$.]{2}|\*\*|[\w*]\(|\)_", line[-1] + following[:1])
        ):
            pieces.append(line)
        else:
            yield "".join([*pieces, line.lstrip() if pieces else line])
            yield from [""] * len(pieces)
            pieces = []
    yield "".join(pieces)


def _is_prose(line: str) -> bool:
    """Whether a line has words. Factors that stand side by side, as in 2 zeta8 q, are none."""
    return bool(_PROSE.search(_FACTOR.sub("a", line)))


def ends_in_mid_term(line: str) -> bool:
    """Whether a series of rising powers ends in a bare number, or in a lower power."""
    powers = re.findall(r"(\w++)\^(\d{1,9})", line[-400:])
    exponents = [int(e) for name, e in powers if name == powers[-1][0]]
    if len(exponents) < 3 or exponents[-3] >= exponents[-2]:
        return False
    return exponents[-1] < exponents[-2] or bool(re.search(r"[-+/] ?\d++$", line[-400:]))


def _is_title(line: str, before: str, after: str, uses: Counter[str], ends: bool) -> bool:
    """Whether a line above or below the series is no part of them. `ends`: they have O-terms."""
    if re.search(r"[+-]\s*+O\s*+\(|^O\(", line) or len(line) > 500:
        return False
    shortened = _NAME.sub(lambda m: "a" if uses[m[0]] > 1 and SYMBOL.match(m[0]) else m[0], line)
    if _is_prose(shortened if re.search(r"[-+^]", line) else line):
        return len(re.findall(r"[\^*]", line)) < 3
    if set(line) <= set("=-_*~ "):
        return True
    continued = line[-1] in "+-*/^([,=" or after.startswith(("+", "- ", "*", "^", "/", ")", "]"))
    continued |= line.endswith(("...", "\u2026")) and bool(re.search(r"[+-]", line))
    if continued or line[0] in "[(<{+*^/)]>}" or before[-1:] in tuple("+-*/^([,="):
        return False
    if assignment := _ASSIGNMENT.match(line):
        line = line[assignment.end() :]
    names = [name for name in _NAME.findall(line) if not name.startswith(("zeta", "Mod"))]
    if re.search(r"[\^*]", line) and not ends:
        return bool(re.search(r"\w[\^*+]*+\(\d++\)$", line))
    # A word that no other line has is not q. A bare number is no series that has an O-term.
    return any(uses[name] == 1 and name != "q" for name in names) or (
        not names and (ends or "." in line) and "$" not in line
    )
