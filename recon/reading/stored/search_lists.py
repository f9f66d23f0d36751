"""The list of modular curves that a search of the LMFDB gives for download.

For Magma, Sage, GP, GAP and Oscar it assigns `columns` and `data`. As text it has tabs between the
cells, and the columns' titles in a comment. As CSV it has a link for each column in its first row.
"""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from ... import limits
from ...errors import InputError, excerpt
from ..decoding import plain
from ..spelling import lookalike

LIST_ADVICE = (
    "This is a list of curves, as from a search of the LMFDB: "
    "`recon batch FILE --out RESULTS.jsonl` does each of its rows"
)
_COLUMNS = re.compile(r"^[ \t]*+columns\s*+:?=\s*+\[([^\]]{0,5000}+)\]", re.MULTILINE)
_TITLES = re.compile(r"data list has the form:[^\[]{0,40}+\[(.{0,5000})\]")
_DATA = re.compile(r"^[ \t]*+data\s*+:?=[\s{\\]*+(?=\[)", re.MULTILINE)
_LINK = re.compile(r'=HYPERLINK\(.*"([^"]*+)"\)')
_PIECE = re.compile(r'"(?:[^"\\\n]|\\.)*+"|(?P<comment>(?://|#|\\\\).*+)|[\[\](),\n]')
_COMMENT = ("#", "//", "\\\\")
_LEVEL = re.compile(r"([0-9]++)\.[0-9]++\.[0-9]")
_TITLE_ROWS = 4  # that may stand above the header of a table
_NOTHING = ("", "None", "null", "NULL", "nothing")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def is_search_list(text: str) -> bool:
    """Whether the text is a table with a modular curve in each row."""
    return _table(plain(text)) is not None


def groups_in_list(text: str) -> list[tuple[int, str]]:
    """The line of each row of such a list, and its group as JSON. Raises `InputError`."""
    table = _table(plain(text))
    assert table is not None
    columns, rows = table
    if "generators" not in columns:
        raise InputError(
            "this list from a search of the LMFDB has no generators: select that column on the "
            "page of results, and download the list again"
        )
    groups = [(row.line, json.dumps(_group(columns, row))) for row in rows]
    if not groups:
        raise InputError("this list from a search of the LMFDB has no rows")
    return groups


def _table(text: str) -> tuple[list[str], Iterator[_Row]] | None:
    header, data = _COLUMNS.search(text) or _TITLES.search(text), _DATA.search(text)
    if header:
        columns = [_column(title) for title in header[1].split(",")]
        rows = _listed_rows(text, data.end()) if data else _separated_rows(text, "\t")
        of_curves = "generators" in columns or "Modular curves downloaded" in text[:1000]
        return (columns, rows) if of_curves else None
    for separator in ",;\t":
        with suppress(InputError):
            for first in islice(_separated_rows(text[:10_000], separator), _TITLE_ROWS + 1):
                columns = [_column(title) for title in first.cells]
                linked = any(map(_LINK.search, first.cells))
                if {"label", "level"} & {*columns} and ("generators" in columns or linked):
                    rows = _separated_rows(text, separator)
                    return columns, (row for row in rows if row.line > first.line)
    return None


def _column(title: str) -> str:
    name = (link[1] if (link := _LINK.search(title)) else title).strip().strip("\"'").lower()
    return "generators" if name == "gens" or name.endswith("$-generators") else name


def _separated_rows(text: str, separator: str) -> Iterator[_Row]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip(f" \t{separator}") and not line.lstrip().startswith(_COMMENT):
            try:
                (cells,) = csv.reader([line], delimiter=separator, skipinitialspace=True)
            except csv.Error as error:
                raise InputError(f"line {number}: {error}") from None
            yield _Row(number, cells)


def _listed_rows(text: str, start: int) -> Iterator[_Row]:
    """The rows of the list of lists that opens at `start`."""
    line = text.count("\n", 0, start) + 1
    depth, row = 0, _Row(line, [])
    for piece in _PIECE.finditer(text, start):
        sign = piece[0]
        line += sign == "\n"
        if depth == 2 and sign in (",", "]", ")"):
            row.cells.append(text[start : piece.start()])
            start = piece.end()
        if sign in ("[", "("):
            depth += 1
            limits.require_within(depth, limits.NESTING, f"line {line}: the nesting")
            if depth == 2:
                row, start = _Row(line, []), piece.end()
        elif sign in ("]", ")"):
            depth -= 1
            if depth == 1:
                yield row
            elif depth == 0:
                return
    raise InputError(f"line {line}: the list `data` is never closed: is the file cut short?")


def _group(columns: list[str], row: _Row) -> dict[str, Any]:
    if len(row.cells) != len(columns):
        raise InputError(
            f"line {row.line}: this row has {len(row.cells)} entries, "
            f"and the list has {len(columns)} columns"
        )
    cells = (cell.strip("* \t\n").strip("\"'") for cell in row.cells)
    entries = {key: cell for key, cell in zip(columns, cells, strict=True) if cell not in _NOTHING}
    label = entries.get("label") or entries.get("rszblabel") or entries.get("rszb label")
    from_label = _LEVEL.match(label or "")
    if not (level := entries.get("level") or (from_label and from_label[1])):
        raise InputError(
            f"line {row.line}: the row has no level, nor a label that begins with it, "
            f"but {excerpt(label or '')}"
        )
    group = {"label": label, "level": level}
    if "generators" in entries:
        group["generators"] = entries["generators"].replace("[*", "[").replace("*]", "]")
    return group | {key: cell for key, cell in entries.items() if lookalike(key, ["acts_on"])}
