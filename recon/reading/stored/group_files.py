"""A modular curve's group in a file: JSON, or a script such as the LMFDB's download for Magma."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ..decoding import find_object, parse_json, plain
from ..spelling import check_spelling, lookalike
from .search_lists import LIST_ADVICE, groups_in_list, is_search_list

if TYPE_CHECKING:
    from ..text.syntax import Token

GROUP_ADVICE = "This looks like a group: use `recon batch` or `recon modular`"
_GENERATORS = re.compile(r"\b(?:gens|generators)\s*+:?=")
_SERIES = re.compile(r"[+-]\s*+(?:O|BigO)\s*+\(|\+\s*+Order\(\w++(?:\^|\*\*)")
_LABEL = re.compile(r"code for modular curve with label ([\w.-]*\w)", re.ASCII)
_OF_SERIES, _OF_GROUPS = {"forms", "sections"}, {"level", "generators", "name"}
_KEYS = {"level": "level", "gens": "generators", "generators": "generators", "acts_on": "acts_on"}
_ENTRIES = ("label", "name", "level", "generators", "acts_on", "forms", "sections")


def is_group(document: dict[str, Any]) -> bool:
    return not document.keys() & _OF_SERIES and bool(document.keys() & _OF_GROUPS)


def is_named(document: dict[str, Any]) -> bool:
    """Whether a modular curve's name is all that says which curve it is."""
    named = isinstance(document.get("name"), str)
    return named and not document.keys() & {*_OF_SERIES, "generators"}


def check_group_keys(document: dict[str, Any], acts_on: str) -> None:
    """Refuse a misspelt key that could change the curve. `acts_on` holds if the file has none."""

    def matters(key: str, value: Any) -> bool:
        if is_named(document):
            return key not in ("label", "level", "acts_on")
        if key == "acts_on":
            return bool(value != document.get("acts_on", acts_on))
        return key not in ("label", "name") or (key == "name" and "generators" not in document)

    check_spelling(document, _ENTRIES, matters)


def is_group_script(text: str) -> bool:
    """Whether it assigns generators. A script of forms may do that too, but it has series."""
    return bool(_GENERATORS.search(text)) and not _SERIES.search(text)


def label_in(script: str) -> str | None:
    """The label that the LMFDB writes in a comment."""
    return found[1] if (found := _LABEL.search(plain(script))) else None


def read_group(text: str) -> dict[str, Any]:
    """The entries of a group's JSON, from that or from a script. Raises `InputError`."""
    document = find_object(text)
    if document is None and is_search_list(text):
        (_, first), *others = groups_in_list(text)
        if others:
            raise InputError(f"one group was expected, and there are several. {LIST_ADVICE}")
        return dict(parse_json(first))
    if document is None and is_group_script(text):
        return _from_script(text)
    if document is None or not is_group(document):
        check_group_keys(document or {}, "columns")
        raise InputError(
            'no group was found: expected JSON with "level" and "generators", or the statements '
            "level := ...; gens := [...]; For expansions of forms, use `recon reconstruct`"
        )
    return document


def _from_script(text: str) -> dict[str, Any]:
    # Late, for a fast start on JSON.
    from ..text.statements import changed, list_parts, loop_variables, split, statements
    from ..text.syntax import tokenize
    from ..text.transcripts import source_lines, with_commands

    document: dict[str, Any] = {}
    for statement in statements(list(tokenize(with_commands(source_lines(text))))):
        target, body = statement.target, statement.body
        for i, name in [*changed(target + body), *loop_variables(body)]:
            if name not in _KEYS and _is_side(body) and lookalike(name, ["acts_on"]):
                document[name] = _text_of(body)  # for `check_group_keys`
            if name not in _KEYS or statement.in_function:
                continue
            line = statement.line
            if list_parts(body) and body[0].kind == "[":  # it may name its universe
                body = [body[0], *split(body[1:-1], "|")[-1], body[-1]]
            written = all(token.kind != "name" for token in body) or _is_side(body)
            if i > 0 or len(target) != 2 or statement.in_block or not written:
                raise InputError(
                    f"line {line}: {name} is computed here, and recon does not run scripts: "
                    "write out its value, as in level := 13; gens := [[1,1,0,1], [1,0,0,2]];"
                )
            if sum((t.kind == "[") - (t.kind == "]") for t in body):
                raise InputError(f"line {line}: this list is never closed: is the file cut short?")
            value = _text_of(body)
            if document.setdefault(_KEYS[name], value) != value:
                raise InputError(f"line {line}: {name} is assigned again: give one group in a file")
    if missing := [name for name in ("level", "gens") if _KEYS[name] not in document]:
        raise InputError(f"the script does not assign `{missing[0]}`, which a group needs")
    return document | {"label": label_in(text)}


def _text_of(tokens: list[Token]) -> str:
    return " ".join(token.text for token in tokens).replace("- ", "-").strip("\"' ")


def _is_side(tokens: list[Token]) -> bool:
    """Whether the tokens are a quoted word such as "rows"."""
    quoted = bool(tokens) and tokens[0].kind in ("string", "'")
    return quoted and _text_of(tokens).lower().startswith(("row", "col"))
