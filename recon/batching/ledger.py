"""The output file of a batch. It is also the record of what is done, so a rerun can resume."""

from __future__ import annotations

import json
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from ..errors import InputError, excerpt
from ..writing.saving import reporting_failure
from .identity import Mark, identity_keys, marks_of_job, marks_of_line
from .jobs import Job

ERROR_FORMAT = "recon-error/1"
_OPENINGS = (b'{"format": "recon-result/', b'{"format": "recon-error/')


class Entry(NamedTuple):
    offset: int
    failed: bool
    retry: bool


class Ledger:
    """Lines are only ever appended, until `tidy` replaces the file in one step.

    Whatever leaves the file is first added to the .replaced file.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.entries: dict[tuple[str, str], Entry] = {}
        self.current: set[tuple[str, str]] = set()
        self._marks: set[Mark] = set()
        self._lines = 0
        with reporting_failure(path):
            self._file = path.open("a+b")
            try:
                self._folder = path.resolve().parent
                self._lock()
                self._index()
            except BaseException:
                self.close()
                raise
        self._earlier = {key[1]: entry for key, entry in self.entries.items() if not entry.retry}

    def _lock(self) -> None:
        if not self.path.is_file():
            raise InputError(f"{excerpt(self.path, 200)} is not a regular file")
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"another batch is writing {excerpt(self.path, 200)}") from None
            except OSError:
                pass  # some network file systems have no locks

    def _require_in_place(self) -> None:
        """An editor saves by replacing the file. Later lines would then go to one with no name."""
        if not self.path.exists() or not os.path.samestat(
            self.path.stat(), os.fstat(self._file.fileno())
        ):
            raise InputError(
                f"{excerpt(self.path, 200)} was moved or replaced while the batch ran: run it again"
            )

    def _index(self) -> None:
        for offset, line in self._each_line():
            record, ended = _record(line), line.endswith(b"\n")
            if record is None and offset == 0 and (ended or not _is_cut_short(line)):
                raise InputError(
                    f"{excerpt(self.path, 200)} is not the output of a batch: it is left as it is"
                )
            if record is None and not ended:  # as a rule, the last run was killed in this line
                with self._replaced() as replaced:
                    replaced.write(line + b"\n")
                self._file.truncate(offset)
            else:
                self._note(record, offset)
            if not ended:
                break

    def _each_line(self) -> Iterator[tuple[int, bytes]]:
        offset = self._file.seek(0)
        for line in self._file:
            yield offset, line
            offset += len(line)

    def _record_at(self, entry: Entry) -> dict[str, Any]:
        self._file.seek(entry.offset)
        if (record := _record(self._file.readline())) is None:
            raise InputError(
                f"{excerpt(self.path, 200)} was edited while the batch ran: run it again"
            )
        return record

    def _note(self, record: dict[str, Any] | None, offset: int) -> None:
        self._lines += 1
        if record:
            # Earlier releases refused genus 0 and 1.
            retry = record.get("retry") or "recon needs 2 or more" in str(record.get("error"))
            entry = Entry(offset, "error" in record, bool(retry))
            self.entries[record["label"], record["input_digest"]] = entry

    def admit(self, job: Job) -> bool:
        """Make a curve part of this run. Returns False if it already is."""
        self._marks.update(marks_of_job(job))
        known = job.key in self.current
        self.current.add(job.key)
        return not known

    def resume(self, job: Job) -> bool:
        """Whether the curve is done. If it was under another label, its line is copied."""
        if job.key in self.entries and not self.entries[job.key].retry:
            return True
        if job.digest not in self._earlier:
            return False
        record = self._record_at(self._earlier[job.digest])
        if record["input_digest"] != job.digest:
            return False
        self.append(job, record)
        return True

    def append(self, job: Job, answer: dict[str, Any]) -> None:
        if "error" in answer:
            answer = {"format": ERROR_FORMAT, "label": None, **answer}
        record = answer | identity_keys(job, self._folder)
        with reporting_failure(self.path):
            self._require_in_place()
            self._note(record, _end_last_line(self._file))
            self._file.write(json.dumps(record).encode() + b"\n")
            self._file.flush()

    def tidy(self) -> int:
        """Move out the lines that later ones replace. Returns how many inputs had changed."""
        outdated = {
            key
            for key, entry in self.entries.items()
            if key not in self.current
            and not self._marks.isdisjoint(marks_of_line(self._record_at(entry), self._folder))
        }
        keep = {entry.offset for key, entry in self.entries.items() if key not in outdated}
        if len(keep) < self._lines:
            with reporting_failure(self.path):
                self._keep_only(keep)
        digests = {digest for _, digest in self.current}
        return sum(digest not in digests for _, digest in outdated)

    def _keep_only(self, offsets: set[int]) -> None:
        self._require_in_place()
        scratch = self._folder / f".{secrets.token_hex(8)}.tmp"
        try:
            with scratch.open("xb") as kept, self._replaced() as replaced:
                for offset, line in self._each_line():
                    (kept if offset in offsets else replaced).write(line.rstrip(b"\n") + b"\n")
                _sync(kept)
            shutil.copymode(self.path, scratch)
            if sys.platform == "win32":  # it cannot replace an open file
                self.close()
            os.replace(scratch, self.path.resolve())
        finally:
            scratch.unlink(missing_ok=True)

    @contextmanager
    def _replaced(self) -> Iterator[BinaryIO]:
        """RESULTS.replaced. If that is a file of another kind, RESULTS.replaced.2, and so on."""
        names = (f"{self.path}.replaced" + f".{n}" * (n > 1) for n in count(1))
        path = next(path for path in map(Path, names) if self._may_add_to(path))
        with reporting_failure(path), path.open("a+b") as stream:
            _end_last_line(stream)
            yield stream
            _sync(stream)

    def _may_add_to(self, path: Path) -> bool:
        if not os.path.lexists(path):
            return True
        if not path.is_file() or path.samefile(self.path):
            return False
        with path.open("rb") as stream:
            return any(_record(line) or _is_cut_short(line) for line in stream)

    def close(self) -> None:
        with suppress(OSError):  # a write that failed has been reported
            self._file.close()


def _end_last_line(stream: BinaryIO) -> int:
    """Add the newline that an editor may have dropped. Returns the length of the file."""
    if length := stream.seek(0, os.SEEK_END):
        stream.seek(length - 1)
        if stream.read(1) != b"\n":
            stream.write(b"\n")
    return stream.seek(0, os.SEEK_END)


def _sync(stream: BinaryIO) -> None:
    stream.flush()
    os.fsync(stream.fileno())


def _is_cut_short(line: bytes) -> bool:
    """Whether this is the start of a line of a batch, and no whole document."""
    line = line.rstrip(b"\n")
    if not line or not any(line.startswith(opening[: len(line)]) for opening in _OPENINGS):
        return False
    try:
        json.JSONDecoder(parse_int=str).raw_decode(line.decode(errors="replace"))
    except (ValueError, RecursionError):
        return True
    return False


def _record(line: bytes) -> dict[str, Any] | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    keys = ("label", "input_digest")
    return (
        record
        if isinstance(record, dict) and all(isinstance(record.get(k), str) for k in keys)
        else None
    )
