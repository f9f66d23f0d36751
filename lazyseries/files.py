"""Files that are written in one step, and never at the cost of what was stored before."""

from __future__ import annotations

import errno
import io
import os
import secrets
import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIGNATURE = 3  # so many bytes tell formats of images apart
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def save_file(path: str | os.PathLike[str], content: bytes) -> Path | None:
    """The file that keeps what `path` held, if anything else, once `content` is stored there.

    That is PATH.replaced, or PATH.replaced.2 and so on. `path` is never left half written.

    Args:
        path: A file, a link to one, or a pipe.
        content: All that it is to hold.

    Raises:
        OSError: The file cannot be written. It is then left as it was.

    >>> import pathlib, tempfile
    >>> from lazyseries.printing import save_file
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_file(pathlib.Path(folder, "table.csv"), b"1,2")
    ...     save_file(pathlib.Path(folder, "table.csv"), b"3,4").name
    'table.csv.replaced'
    """
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as stream:
            stream.write(content)
        return None
    target = Path(os.path.realpath(path))
    earlier = target.read_bytes() if os.path.lexists(target) else None
    if earlier == content:
        return None
    if earlier is not None and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    scratch = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        _create(scratch, content)
        kept = _set_aside(target, earlier) if earlier else None
        if earlier is not None:
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    finally:
        scratch.unlink(missing_ok=True)
    return kept


def _create(path: Path, content: bytes) -> None:
    with path.open("xb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def _set_aside(path: Path, content: bytes) -> Path:
    for n in count(1):
        copy = Path(f"{path}.replaced" + f".{n}" * (n > 1))
        with suppress(FileExistsError):
            _create(copy, content)
            break
    shutil.copymode(path, copy)
    return copy


def save_figure(figure: Figure, path: str | os.PathLike[str], dpi: int) -> None:
    """Store a matplotlib figure with `save_file`, but never over a file of another format.

    Args:
        figure: The figure.
        path: The file. Its suffix chooses the format, and is added if there is none.
        dpi: The dots to an inch.

    Raises:
        OSError: The file is of another kind, or cannot be written.
        ValueError: matplotlib knows no such format.

    >>> import os, tempfile
    >>> from lazyseries.printing import new_figure, save_figure
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_figure(new_figure(1, 1), os.path.join(folder, "empty"), 50)
    ...     os.listdir(folder)
    ['empty.png']
    """
    from matplotlib import rc_context

    if hasattr(path, "write"):  # matplotlib also takes an open file
        return figure.savefig(path, dpi=dpi)
    name = os.fspath(path)
    if not (suffix := os.path.splitext(name)[1][1:].lower()):
        suffix = figure.canvas.get_default_filetype()
        name = f"{name.rstrip('.')}.{suffix}"
    image = io.BytesIO()
    # With no date and no random names, a rerun gives the same file, and nothing is set aside.
    with rc_context({"svg.hashsalt": "lazyseries"}):
        figure.savefig(image, format=suffix, dpi=dpi, metadata=_UNDATED.get(suffix))
    content = image.getvalue()
    if os.path.isfile(name):
        with open(name, "rb") as stream:
            if stream.read(_SIGNATURE) not in (b"", content[:_SIGNATURE]):
                raise FileExistsError(f"{name} is no {suffix} image: it is left as it is")
    save_file(name, content)
