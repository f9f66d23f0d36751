"""The curves of a batch, read one at a time from files, folders and JSON Lines."""

from __future__ import annotations

import hashlib
import io
import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias, cast

from flint import fmpz

from .. import limits
from ..errors import InputError, excerpt
from ..modular_curves.groups.subgroups import Group
from ..reading.decoding import (
    encoding_of,
    find_object,
    from_code_page,
    parse_json,
    plain,
    read_file,
)
from ..reading.objects.sage_groups import is_sage_group, read_sage_group
from ..reading.stored.group_files import is_group, is_group_script, is_named, label_in
from ..reading.stored.search_lists import groups_in_list, is_search_list

Input: TypeAlias = Path | str  # a file, or the JSON text of one group
_LINES = (".jsonl", ".ndjson")
_SUFFIXES = (".json", ".txt", ".m", *_LINES)
_UNDECODED = re.compile("[\udc80-\udcff]")
_FIRST_RELEASE_OPTIONS = [
    {"method": method, "simplify": simplify}
    for method in ("sharp", "paper")
    for simplify in (True, False)
]


class Settings(NamedTuple):
    """The options of `reconstruct`; and for groups, the default action and what else to find."""

    options: dict[str, Any]
    acts_on: str
    on_model: dict[str, Any]


class Job(NamedTuple):
    """One curve. If its text could not be had, `fault` says why.

    `transposed_digests` mark a group's lines from the first release, which read it on rows.
    Only a curve whose label is automatic has a `text_digest`. A pipe or an object has no `file`.
    """

    label: str
    digest: str
    text: str
    place: str
    fault: str | None = None
    transposed_digests: tuple[str, ...] = ()
    text_digest: str | None = None
    file: Path | None = None

    @property
    def key(self) -> tuple[str, str]:
        return self.label, self.digest


def object_in(text: str) -> dict[str, Any] | None:
    return parse_json(text) if text.startswith("{") else find_object(text)


def input_files(inputs: Any, out: Path) -> list[Input]:
    """The files, and the JSON text of each group that was given as an object."""
    alone = isinstance(inputs, str) or is_sage_group(inputs) or not isinstance(inputs, Iterable)
    files: list[Input] = []
    for given in [inputs] if alone else inputs:
        if not isinstance(given, str | os.PathLike):
            files.append(json.dumps(_entries(given)))
            continue
        path = Path(given)
        if path.is_dir():
            found = (f for f in sorted(path.rglob("*")) if f.suffix.lower() in _SUFFIXES)
            files += [f for f in found if f.is_file() and f.resolve() != out.resolve()]
        elif path.resolve() == out.resolve():
            raise InputError(f"{excerpt(path, 200)} is both an input and the output")
        elif path.exists() or str(path) == "-":
            files.append(path)
        else:
            raise InputError(f"there is no file or folder {excerpt(path, 200)}")
    if not files:
        raise InputError(f"no input: a folder's files must end in {', '.join(_SUFFIXES)}")
    return files


def _entries(group: Any) -> dict[str, Any]:
    if is_sage_group(group):
        return read_sage_group(group)
    if not isinstance(group, Group):
        found = excerpt(type(group).__name__)
        raise InputError(f"an input is a path, a Group or a group of Sage, not of type {found}")
    entries = {"level": group.level, "generators": group.generators, "acts_on": "columns"}
    return entries | {"label": group.label}


def read_jobs(files: Sequence[Input], settings: Settings) -> Iterator[Job]:
    """`settings` enters each digest, so that other options make a curve count as changed."""
    for position, path in enumerate(files, 1):
        if isinstance(path, str):
            yield _job(path, f"input {position}", f"input {position}", settings)
            continue
        file = path if str(path) != "-" and os.path.isfile(path) else None
        yield from (job._replace(file=file) for job in _jobs_in(path, settings))


def _jobs_in(path: Path, settings: Settings) -> Iterator[Job]:
    try:
        if str(path) == "-":
            yield from _lines(cast(io.BufferedReader, sys.stdin.buffer), "stdin", settings)
        elif _is_list_of_objects(path):
            for number, text in enumerate(_elements(read_file(path)), 1):
                yield _job(text, f"{path.name}:{number}", f"{path}, entry {number}", settings)
        elif path.suffix.lower() in _LINES or _has_object_lines(path):
            with path.open("rb") as stream:
                yield from _lines(stream, path.name, settings)
        elif is_search_list(text := read_file(path)):
            for line, row in groups_in_list(text):
                yield _job(row, f"{path.name}:{line}", f"{path}, line {line}", settings)
        else:
            yield _job(text, path.stem, str(path), settings)
    except (OSError, InputError) as error:
        yield _job(str(error), path.stem, str(path), settings)._replace(fault=str(error))


def count_jobs(files: Sequence[Input]) -> int | None:
    """A quick estimate for the progress bar. Pipes cannot be read twice."""
    total = 0
    for path in files:
        if isinstance(path, str):
            total += 1
            continue
        if not path.is_file():
            return None
        with suppress(OSError), path.open("rb") as stream:
            total += sum(len(line) > 4 for line in stream) if path.suffix.lower() in _LINES else 1
    return total


def _is_list_of_objects(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        head = stream.read(1000)
    return bool(re.match(r"\s*\[\s*\{", head.decode(encoding_of(head), errors="replace")))


def _elements(text: str) -> Iterator[str]:
    """The text of each object in a JSON list."""
    if not all(isinstance(entry, dict) for entry in parse_json(text)):
        raise InputError("each entry of the list must be an object")
    decoder, end, text = json.JSONDecoder(parse_int=str), 0, plain(text)
    while (start := text.find("{", end)) >= 0:
        end = decoder.raw_decode(text, start)[1]
        yield text[start:end]


def _has_object_lines(path: Path) -> bool:
    if not path.is_file():
        return True
    with path.open("rb") as stream:
        first, second = (stream.readline(limits.FILE_BYTES).strip() for _ in range(2))
    return first.endswith(b"}") and second.startswith(b"{")


def _lines(stream: io.BufferedReader, name: str, settings: Settings) -> Iterator[Job]:
    encoding = encoding_of(stream.peek(4))
    errors = "surrogateescape" if encoding == "utf-8-sig" else "replace"
    text = io.TextIOWrapper(stream, encoding, errors)
    for number, line in enumerate(iter(lambda: text.readline(limits.FILE_BYTES), ""), 1):
        if _UNDECODED.search(line):
            line = from_code_page(line.encode(errors=errors), excerpt(name, 200))
        if line.strip() and not line.lstrip().startswith(("#", "//", "```")):
            yield _job(line, f"{name}:{number}", f"{name}, line {number}", settings)


def _job(text: str, name: str, place: str, settings: Settings) -> Job:
    text, document, label = text.strip(), None, None
    with suppress(InputError):
        document = parse_json(text)
        if isinstance(document, dict) and isinstance(document.get("label"), str | fmpz):
            label = str(document["label"])
        elif isinstance(document, dict) and is_named(document):
            label = document["name"]
        elif isinstance(document, dict) and "equation" in document and "name" in document:
            label = str(document["name"])
    if not isinstance(document, dict):
        document = None
        with suppress(InputError):
            document = object_in(text)  # it may stand below a title
    if document is None and is_group_script(text):
        label, document = label_in(text) or None, {}
    elif document is not None and not is_group(document):
        document = None
    job = Job(name if label is None else label, _digest(settings.options, text), text, place)
    if label is None:
        job = job._replace(text_digest=_digest({}, text))
    if document is None:
        return job
    action = {"acts_on": None if "acts_on" in document else settings.acts_on} | settings.on_model
    transposed = tuple(_digest(options, text) for options in _FIRST_RELEASE_OPTIONS)
    return job._replace(
        digest=_digest(settings.options | action, text), transposed_digests=transposed
    )


def _digest(options: dict[str, Any], text: str) -> str:
    """Stored outputs resume by this: the same curve and options must always give the same one."""
    hashed = f"{json.dumps(options)}\n{text}".encode(errors="replace")
    return hashlib.sha256(hashed).hexdigest()[:32]
