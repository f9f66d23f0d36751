"""Many curves at once, on all cores or on a Dask cluster, with results that survive a kill."""

from __future__ import annotations

import json
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import closing
from pathlib import Path
from typing import Any

from attrs import asdict, field, frozen

from ..errors import InputError, ReconError
from ..modular_curves.names import CurveLike
from ..planning.choices import checked_height, choose_method
from ..reading import decoding
from ..reading.algebra.generators import check_action
from ..values.arguments import (
    Action,
    MethodName,
)
from ..values.expansions import check_count
from ..writing.progress import progress_bar
from ..writing.saving import require_file_name
from .jobs import Job, Settings, count_jobs, input_files, read_jobs
from .ledger import Ledger
from .pools import Answer, cluster_pool, local_pool


@frozen
class BatchSummary:
    """The counts with which a `batch` ended.

    Attributes:
        verified: The curves with a verified result, including resumed ones.
        failed: The curves with an error, including resumed ones.
        resumed: The curves whose lines an earlier run had written.
        changed: The old lines that were replaced, as their input or options had changed.
        transposed: Those of them for which the first release had read a group on rows.

    >>> print(BatchSummary(verified=5, failed=1, resumed=2, changed=0))
    5 verified, 1 failed; 2 were already done
    """

    verified: int
    failed: int
    resumed: int
    changed: int
    transposed: int = field(default=0, eq=False)  # a part of `changed`: four counts still compare

    def to_json(self) -> str:
        """The counts as a JSON object.

        >>> BatchSummary(5, 1, 2, 0).to_json()
        '{"verified": 5, "failed": 1, "resumed": 2, "changed": 0, "transposed": 0}'
        """
        return json.dumps(asdict(self))

    def __str__(self) -> str:
        text = f"{self.verified} verified, {self.failed} failed"
        if self.resumed:
            text += f"; {self.resumed} were already done"
        if others := self.changed - self.transposed:
            text += f"; {others} had changed, and their old lines are in the .replaced file"
        if self.transposed:
            text += (
                f"; {self.transposed} came from groups and had to be redone, as an earlier "
                "version read each group as its transpose (acting on rows, not columns), "
                "which can give another curve. Their old lines are in the .replaced file"
            )
        return text


def batch(
    inputs: Iterable[CurveLike] | CurveLike,
    out: decoding.Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    method: MethodName = "sharp",
    simplify: bool = True,
    proof: bool = False,
    thorough: bool = False,
    acts_on: Action = "columns",
    j_map: bool = False,
    points: bool = False,
    height: int | None = None,
    universal_curve: bool = False,
    involutions: bool = False,
    eigenbasis: bool = False,
    progress: bool = False,
) -> BatchSummary:
    """Reconstruct many curves in parallel, and write a line of JSON for each.

    A curve whose line is already there is not done again. One that fails gets a line with its
    error, and the batch goes on. The options of `modular` apply to the inputs that are groups.

    Args:
        inputs: A path, a `Group` or a group of Sage, or else a list of any of those. A path is a
            file of expansions or of a group, a JSON list or JSON Lines of those, or a folder.
        out: The file of JSON Lines to write, or to resume.
        jobs: How many curves to do at once. By default it is the number of cores.
        scheduler: The address of a Dask scheduler to run on.
        timeout: The seconds allowed for one curve.
        method: As in `reconstruct`.
        simplify: As in `reconstruct`.
        proof: As in `reconstruct`.
        thorough: As in `reconstruct`.
        acts_on: "columns" or "rows", for the groups in files that have no key "acts_on".
        j_map: As in `modular`.
        points: As in `modular`.
        height: As in `modular`.
        universal_curve: As in `modular`.
        involutions: As in `modular`.
        eigenbasis: As in `modular`.
        progress: Show a progress bar.

    Returns:
        The counts of verified and failed curves.

    Raises:
        InputError: If the inputs hold no curve, or `out` is another kind of file or is in use.
        ReconError: If the scheduler is lost. Finished curves are saved.

    >>> import pathlib, recon, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     out = pathlib.Path(folder, "results.jsonl")
    ...     print(recon.batch([recon.Group.named("X0(11)")], out, jobs=1))
    1 verified, 0 failed
    """
    on_model = {"j_map": j_map, "points": points, "height": checked_height(height, points)}
    on_model |= {"universal_curve": universal_curve, "involutions": involutions}
    on_model["eigenbasis"] = eigenbasis
    on_model = {key: value for key, value in on_model.items() if value}
    check_action(acts_on)
    choose_method(method, None, None)
    require_file_name(out)
    if timeout is not None and not 0 < timeout < 10**9:
        raise InputError("the timeout must be a positive number of seconds")
    timeout = None if timeout is None else float(timeout)  # Sage's numbers are no JSON
    jobs = None if jobs is None else check_count(jobs, "jobs")
    options = {"method": method, "simplify": simplify} | ({"proof": True} if proof else {})
    options |= {"thorough": True} if thorough else {}
    request = options | {"acts_on": acts_on, "on_model": on_model}
    files = input_files(inputs, Path(out))
    running: dict[Answer, Job] = {}
    resumed = transposed = 0
    with (
        cluster_pool(scheduler, jobs) if scheduler else local_pool(jobs) as pool,
        closing(Ledger(Path(out))) as ledger,
        progress_bar(progress, "batch", "curves", count_jobs(files) if progress else None) as tick,
    ):

        def collect(down_to: int) -> None:
            while running:
                full = len(running) > down_to
                done = wait(running, None if full else 0, FIRST_COMPLETED).done
                for future in done:
                    job = running.pop(future)
                    # Dask fails a finished task whose worker dies while its answer is fetched.
                    # So a task gets a second try, after which it has no text.
                    if job.text and not future.cancelled() and future.exception():
                        running[pool.submit(job.text, request, timeout)] = job._replace(text="")
                        continue
                    ledger.append(job, _outcome(future))
                    tick(1)
                if not full:
                    return

        for job in read_jobs(files, Settings(options, acts_on, on_model)):
            if not ledger.admit(job):
                continue
            earlier = (ledger.entries.get((job.label, old)) for old in job.transposed_digests)
            transposed += sum(not entry.failed for entry in earlier if entry)
            if ledger.resume(job):
                resumed += 1
                tick(1)
            elif job.fault:
                ledger.append(job, {"error": job.fault, "exit_code": InputError.exit_code})
            else:
                running[pool.submit(job.text, request, timeout)] = job
                collect(2 * pool.width())
        collect(0)
        if not ledger.current:
            raise InputError("the inputs hold no curve")
        changed = ledger.tidy()
    failed = sum(ledger.entries[key].failed for key in ledger.current)
    return BatchSummary(len(ledger.current) - failed, failed, resumed, changed, transposed)


def _outcome(future: Answer) -> dict[str, Any]:
    if future.cancelled():
        raise ReconError("the scheduler was lost. Finished curves are saved: run the batch again")
    if error := future.exception():
        return {"error": f"the task failed: {error!r}", "exit_code": 1, "retry": True}
    return future.result()
