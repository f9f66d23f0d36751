"""Store expansions in a file, and say why a file cannot be written."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from lazyseries.printing import save_file

from ..errors import InputError, excerpt
from ..values.expansions import Expansions

_OPENING = b'{"format":"recon-expansions/'  # as every release has written it


def require_file_name(path: str | PathLike[str]) -> None:
    if str(path) == "-":
        raise InputError('this output needs the name of a file, not "-"')


@contextmanager
def reporting_failure(path: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {excerpt(path, 200)}: {error.strerror}") from None


def require_room_for_expansions(path: str, source: str | None = None) -> None:
    """Refuse the input file `source`, and any file that does not hold saved expansions."""
    require_file_name(path)
    if not os.path.isfile(path):
        return
    if source and os.path.isfile(source) and os.path.samefile(source, path):
        raise InputError(f"{excerpt(path, 200)} is both an input and the output")
    if _is_standard_output(path):
        raise InputError(f"{excerpt(path, 200)} would get both the result and the expansions")
    with reporting_failure(path), open(path, "rb") as stream:
        if not _OPENING.startswith(stream.read(len(_OPENING))):
            raise InputError(
                f"{excerpt(path, 200)} does not hold expansions that recon saved: "
                "it is left as it is"
            )


def _is_standard_output(path: str) -> bool:
    with suppress(OSError, ValueError, AttributeError):  # it may be closed, or no real file
        return os.path.samestat(os.fstat(sys.stdout.fileno()), os.stat(path))
    return False


def write_expansions(path: str, expansions: Expansions) -> Path | None:
    """Returns the file that keeps the other expansions that were there, if any."""
    require_room_for_expansions(path)
    with reporting_failure(path):
        return save_file(path, f"{expansions.to_json()}\n".encode())
