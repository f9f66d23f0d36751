"""Which old lines of a batch's output a curve of this run replaces.

A label that the user gave names a curve. An automatic one, such as "g.jsonl:2", does not: other
files have the same name, and lines move. Such a curve is known by its text, and by its file.
A curve replaces the lines with which it shares a mark.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from .jobs import Job

Mark = tuple[str | None, ...]
_NUMBER = re.compile(r"(, line|, entry|^input) [0-9]+$")


def identity_keys(job: Job, folder: Path) -> dict[str, Any]:
    """What a line holds about its input, in an output that lies in `folder`."""
    keys: dict[str, Any] = {"label": job.label, "input": job.place, "input_digest": job.digest}
    if job.text_digest:
        keys |= {"input_text_digest": job.text_digest, "input_file": _stored(job.file, folder)}
    return keys


def _stored(file: Path | None, folder: Path) -> str | None:
    """A relative path stays relative, so that a project's folder can be moved."""
    if file is None:
        return None
    if not file.is_absolute():
        with suppress(ValueError):  # on Windows, another drive
            return os.path.relpath(os.path.realpath(file), folder)
    return os.path.realpath(file)


def marks_of_job(job: Job) -> Iterator[Mark]:
    file = None if job.file is None else os.path.realpath(job.file)
    yield from (("key", job.label, digest) for digest in job.transposed_digests)
    if file:
        yield "label in file", job.label, file
    if not job.text_digest:
        yield "label", job.label
        return
    yield "text in file", job.text_digest, file
    yield "text of a lost file", job.text_digest
    # Earlier releases stored only the place.
    if file:
        yield "label at place", job.label, job.place
    for digest in (job.digest, *job.transposed_digests):
        yield "digest near place", digest, _NUMBER.sub("", job.place)


def marks_of_line(record: dict[str, Any], folder: Path) -> Iterator[Mark]:
    label, digest = record["label"], record["input_digest"]
    text_digest, stored = record.get("input_text_digest"), record.get("input_file")
    if not isinstance(text_digest, str):
        place = str(record.get("input"))
        yield "label", label
        yield "key", label, digest
        yield "label at place", label, place
        yield "digest near place", digest, _NUMBER.sub("", place)
    elif not isinstance(stored, str):
        yield "text in file", text_digest, None
    elif os.path.exists(folder / stored):
        file = os.path.realpath(folder / stored)
        yield "label in file", label, file
        yield "text in file", text_digest, file
    else:
        yield "text of a lost file", text_digest
