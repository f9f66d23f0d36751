"""Split text pasted from Magma, Sage, PARI/GP, Mathematica or a paper into its forms."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, NoReturn

from ... import limits
from ...errors import InputError, excerpt
from ..foreign_rings import refuse_foreign_declaration
from .context import Context, Guess
from .printed_matrices import displayed_forms
from .scripts import Script
from .sums import Parsed
from .syntax import P_ADIC_REASON, Definitions, Token, parse_tokens, tokenize
from .transcripts import O_TERM, bare_series, ends_in_mid_term, source_lines, with_commands

_OPENING, _CLOSING = ("[", "{", "<"), ("]", "}", ">")
_OPERAND_ENDS = ("number", "name", ")", "float", "...")
_P_ADIC = re.compile(r"\bO\s*+\(\s*+(?:[2-9]|1[0-9])[0-9^ ]{0,40}+\)")
_ONE = re.compile(r"\s*+(?:\w++\s*+:?=\s*+)?1;?")
_HUGE_EXPONENT = re.compile(rf"(?:\^|\*\*)[ (-]{{0,4}}[1-9][0-9]{{{len(str(limits.EXPONENT))}}}")


class _Item(NamedTuple):
    """An expression, the lists it stands in (by their opening token), and its row in a matrix."""

    tokens: list[Token]
    lists: tuple[int, ...]
    row: int


def read_forms(
    text: str, context: Context, notes: list[str], list_name: str | None, of_sections: bool
) -> list[Parsed | list[Parsed]]:
    """Each form as a series, or as a list of coefficients."""
    lines = source_lines(text)
    commands = with_commands(lines)
    script = Script(list(tokenize(commands)) if "=" in commands else [], context)
    series = script.series(list_name, notes)  # first, so that its faults are not blamed on a ring
    if not script.declares_exact_rings(list_name):
        refuse_foreign_declaration(text)
    forms: list[Parsed | list[Parsed]]
    if series:
        if of_sections and (line := script.unlisted_section(list_name)):
            _refuse_unlisted(line)
        forms = list(series)
    else:
        tokens = script.coefficient_lists(list_name)
        if tokens is None:
            kept = ["" if i in script.declaring else line for i, line in enumerate(lines, 1)]
            printed = bare_series(kept, notes)
            _refuse_at_once(printed)
            if of_sections:
                _refuse_skipped_one(lines, printed)
            tokens = list(tokenize(printed))
        tokens, generators = script.without_coercions(tokens)
        forms = _printed_forms(tokens, context, generators, notes)
    for i, form in enumerate(forms, 1):
        if isinstance(form, Parsed):
            _refuse_fused_names(form, f"form {i}")
    return forms


def _refuse_skipped_one(lines: list[str], printed: str) -> None:
    """Refuse a 1 that was passed over as a title, as it begins many a basis of functions."""
    for number, (line, left) in enumerate(zip(lines, printed.split("\n"), strict=False), 1):
        if not left and _ONE.fullmatch(line):
            _refuse_unlisted(number)


def _refuse_unlisted(line: int) -> NoReturn:
    raise InputError(
        f"line {line} may or may not be one of the sections: list them, as in B := [1, x, y];"
    )


def _printed_forms(
    tokens: list[Token], context: Context, generators: Definitions, notes: list[str]
) -> list[Parsed | list[Parsed]]:
    def parsed(entry: list[Token], form: int) -> Parsed:
        return parse_tokens(entry, f"line {{line}}, form {form}", context, generators)

    groups = displayed_forms(tokens, notes)
    if groups is None:
        items = list(_items(_without_tuple(_without_count(tokens, notes))))
        groups = _coefficient_lists(items, notes)
        if groups is None:
            limits.require_within(len(items), limits.GENUS, "the number of forms")
            return [parsed(item.tokens, i) for i, item in enumerate(items, 1)]
    limits.require_within(len(groups), limits.GENUS, "the number of forms")
    return [[parsed(entry, i) for entry in group] for i, group in enumerate(groups, 1)]


def _refuse_fused_names(form: Parsed, place: str) -> None:
    """Refuse a name such as aq or q3, which with --field would pass for the field's generator."""
    variable = form.o_term[0] if form.o_term else "q"
    if not variable:
        return
    names = form.variables()
    factors = {name for m in form.terms if variable in dict(m) for name, _ in m}
    factors.update(name for modulus in form.moduli for m in modulus for name, _ in m)
    if f"d{variable}" in names:
        raise InputError(f"{place}: leave out d{variable}, and state it with --differential")
    for name in sorted(names - factors):
        if name.endswith(variable) and variable.isalpha() and (form.o_term or variable in names):
            raise InputError(
                f"{place}: {excerpt(name)} may be one name, or a product with {variable}: "
                "write the *"
            )
    powers = sorted(name for name in names - factors if re.fullmatch("q[0-9]+", name))
    if len(powers) > 1:
        raise InputError(
            f"{place}: {excerpt(powers[0])} may be a name, or a power that lost its ^ in copying"
        )


def _refuse_at_once(text: str) -> None:
    """Refuse huge exponents, p-adic numbers and too many forms, by a scan that takes no time."""
    if huge := _HUGE_EXPONENT.search(text):
        line = text.count("\n", 0, huge.start()) + 1
        raise InputError(f"line {line}: an exponent is over the limit of {limits.EXPONENT:,}")
    if p_adic := _P_ADIC.search(text):
        line = text.count("\n", 0, p_adic.start()) + 1
        raise InputError(f"line {line}: {excerpt(p_adic[0])} {P_ADIC_REASON}")
    limits.require_within(len(O_TERM.findall(text)), limits.GENUS, "the number of forms")


def _coefficient_lists(items: Sequence[_Item], notes: list[str]) -> list[list[list[Token]]] | None:
    """The forms, if they are given as several lists or as the columns of a matrix of PARI."""
    groups: dict[tuple[tuple[int, ...], int], list[_Item]] = {}
    for item in items:
        groups.setdefault((item.lists, item.row), []).append(item)
    names = {token.text for item in items for token in item.tokens if token.kind == "name"}
    constant = not names or ("Mod" in names and len(names) == 2)
    one_form = constant and bool(items and items[0].lists)
    if (len(groups) < 2 and not one_form) or "O" in names:
        for item in items:
            if len(item.lists) > 1:
                raise InputError(
                    f"line {item.tokens[0].line}: a list inside a list. Give one series for each "
                    "form, all at the same point"
                )
        return None
    for item in items:
        if not item.lists:
            raise InputError(f"line {item.tokens[0].line}: this stands outside the lists")
    matrices: dict[tuple[int, ...], list[list[list[Token]]]] = {}
    for (lists, _), row in groups.items():
        matrices.setdefault(lists, []).append([item.tokens for item in row])
    forms: list[list[list[Token]]] = []
    for rows in matrices.values():
        if len(set(map(len, rows))) > 1:
            raise InputError("the rows of the matrix differ in length")
        forms += rows if len(rows) == 1 else list(map(list, zip(*rows, strict=True)))
    if len(matrices) < len(groups):
        notes.append(Guess("the columns of the matrix were taken as the forms"))
    return forms


def _without_count(tokens: list[Token], notes: list[str]) -> list[Token]:
    """The list alone, if the tokens are <precision, [forms]> as in Magma's data files."""
    places = [i for i, token in enumerate(tokens) if token.kind not in ("\n", ";")]
    kinds = [tokens[i].kind for i in places[:4] + places[-2:]]
    if kinds != ["<", "number", ",", "[", "]", ">"]:
        return tokens
    notes.append(f"the number {excerpt(tokens[places[1]].text)} before the list was skipped")
    return tokens[places[3] : places[-1]]


def _without_tuple(tokens: list[Token]) -> list[Token]:
    """The tokens with an outer tuple turned into a list, as Sage prints some bases so."""
    places = [i for i, token in enumerate(tokens) if token.kind not in ("\n", ";")]
    if not places or tokens[places[0]].kind != "(":
        return tokens
    depth, separated = 0, False
    for i in places:
        depth += (tokens[i].kind == "(") - (tokens[i].kind == ")")
        separated |= depth == 1 and tokens[i].kind == ","
        if depth == 0:
            if separated and i == places[-1]:
                tokens[places[0]] = tokens[places[0]]._replace(kind="[")
                tokens[i] = tokens[i]._replace(kind="]")
            break
    return tokens


def _items(tokens: Sequence[Token]) -> Iterator[_Item]:
    item: list[Token] = []
    lists: list[int] = []
    depth = row = skip = 0
    closed = False  # whether the item has had its O-term
    cut = None  # a token that may go on with the term before it, though it begins this item
    spaced = any(token.kind == "+" and token.spaced for token in tokens)
    commas = any(token.kind == "," for token in tokens)
    for i, token in enumerate(tokens):
        kind = token.kind
        if kind == "\n" or i < skip:
            continue
        if item and tokens[i - 1].kind == "\n" and depth == 0 and item[-1].kind in _OPERAND_ENDS:
            # All three systems print a sign as "-q" and a difference as "- q".
            sign = kind == "-" and spaced and not tokens[min(i + 1, len(tokens) - 1)].spaced
            opens = (sign or kind in ("number", "name", "(")) and not (lists and commas)
            if opens or ((closed or item[-1].kind == "...") and kind != "+"):
                cut = token if not closed and _may_continue(item, token) else None
                if cut and ends_in_mid_term("".join(t.text for t in item[-60:])):
                    _refuse_cut(cut)
                yield _Item(item, tuple(lists), row)
                item, closed = [], False
        if not item and kind == "name" and (length := _assignment(tokens[i : i + 5])):
            skip, cut = i + length, None
        elif depth == 0 and kind in (",", ";", "~", *_OPENING, *_CLOSING):
            if item:
                yield _Item(item, tuple(lists), row)
            elif kind == "," and lists and _follows_a_gap(tokens, i):
                raise InputError(f"line {token.line}: an entry is missing before a comma")
            if kind == "~" and row:
                raise InputError(f"line {token.line}: print the transposed matrix, without the ~")
            item, closed, cut = [], False, None
            row += kind == ";" and bool(lists)
            _track_lists(lists, tokens, i)
        else:
            depth += (kind == "(") - (kind == ")")
            if depth > limits.NESTING:
                limits.require_within(depth, limits.NESTING, f"line {token.line}: the nesting")
            closed |= token.text == "O"
            if cut and (closed or kind == "..."):
                _refuse_cut(cut)
            item.append(token)
    if lists:
        line = tokens[lists[-1]].line
        raise InputError(f"line {line}: this list is never closed: is the file cut short?")
    if item:
        yield _Item(item, (), row)


def _may_continue(item: Sequence[Token], token: Token) -> bool:
    """Whether a line break parts two numbers, or a coefficient and its power."""
    if item[-1].kind != "number" or len(item) < 2:
        return False
    return token.kind == "number" or (token.kind == "name" and item[-2].kind in ("+", "-"))


def _refuse_cut(token: Token) -> NoReturn:
    raise InputError(
        f"line {token.line}: {excerpt(token.text)} may begin a form, or go on with a term that "
        "the line break cut: join the lines, or put a comma between the forms"
    )


def _follows_a_gap(tokens: Sequence[Token], i: int) -> bool:
    """Whether an entry is left out before token i. To skip it would shift all that follow."""
    before = (tokens[k].kind for k in reversed(range(i)) if tokens[k].kind != "\n")
    return next(before, "") in (",", ";", *_OPENING)


def _assignment(tokens: Sequence[Token]) -> int:
    """The length of a leading `f =`, `f[1] =` or `f(q) =`, or 0."""
    kinds = [token.kind for token in tokens]
    longer = kinds[1:] in (["[", "number", "]", "="], ["(", "name", ")", "="])
    if kinds[1:2] == ["="]:
        return 2
    return 5 if longer else 0


def _track_lists(lists: list[int], tokens: Sequence[Token], i: int) -> None:
    token = tokens[i]
    if token.kind in _OPENING:
        lists.append(i)
        limits.require_within(len(lists), 2, f"line {token.line}: the nesting of lists")
    elif token.kind in _CLOSING:
        if not lists:
            raise InputError(f"line {token.line}: {excerpt(token.text)} closes no list")
        lists.pop()
