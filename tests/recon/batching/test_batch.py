"""Batches, with real worker processes that get killed."""

import json
import threading
from types import SimpleNamespace

import psutil
import pytest
from processes import batch_workers, cluster, has_ended, start, wait_for

import recon
from recon.batching.isolation import Workers

LEVELS = [22, 23, 26, 28, 29, 30, 31, 33, 34, 35, 37, 38, 39, 40, 41, 42, 43, 44]
SLOW = "X0(293)"


def group_line(name, label=None):
    group = recon.Group.named(name)
    return (
        json.dumps({"label": label or name, "level": group.level, "generators": group.generators})
        + "\n"
    )


def records(path):
    return sorted(
        (json.loads(line) for line in path.read_text().splitlines()), key=lambda r: r["label"]
    )


def has_lines(path, count):
    return path.exists() and path.read_bytes().count(b"\n") >= count


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    groups, out = folder / "groups.jsonl", folder / "out.jsonl"
    groups.write_text("".join(group_line(f"X0({N})") for N in LEVELS))
    assert recon.batch([groups], out) == recon.BatchSummary(len(LEVELS), 0, 0, 0)
    return groups, out


def test_files_folders_and_bad_lines(command, tmp_path):
    folder, out = tmp_path / "in", tmp_path / "in" / "out.jsonl"
    (folder / "deep").mkdir(parents=True)
    (folder / "deep" / "a.json").write_text(recon.example("quartic").to_json())
    (folder / "b.txt").write_text("q + O(q^3)\nq^2 + O(q^3)")
    (folder / "c.json").write_bytes(b"\0\1\2")
    lines = [
        recon.example("X0-23").to_json() + "\n",
        "{oops\n",
        "\n",
        group_line("X0(11)"),
        group_line("X0(22)") * 2,
    ]
    (folder / "d.jsonl").write_bytes("".join(lines).encode("utf-16"))
    for _ in range(2):
        code, _, err = command("batch", folder, "--out", out)
        assert code == 1
        assert "4 verified, 3 failed" in err
        assert {r["label"]: r.get("exit_code") for r in records(out)} == {
            "Xns+(13)": None, "X0(23)": None, "X0(22)": None, "b": 3, "c": 2, "d.jsonl:2": 2, "X0(11)": None,
        }  # fmt: skip
        assert len(records(out)) == 7
        assert all(r["format"].endswith("/1") for r in records(out))


def test_a_json_list_of_groups_and_an_empty_input(command, file, tmp_path):
    groups = [json.loads(group_line(name)) | {"level": name[3:5]} for name in ("X0(22)", "X0(23)")]
    out = tmp_path / "out.jsonl"
    assert recon.batch(file(json.dumps(groups, indent=2)), out).verified == 2
    assert command("batch", file("", "empty.jsonl"), "--out", out)[0] == 2
    assert len(records(out)) == 2


def test_a_killed_batch_ends_with_the_same_results(undisturbed, tmp_path):
    groups, expected = undisturbed
    out = tmp_path / "out.jsonl"
    process = start("recon", "batch", groups, "--out", out, "--jobs", 1)
    wait_for(lambda: has_lines(out, 2))
    helpers = psutil.Process(process.pid).children(recursive=True)  # one of them holds the lock
    process.kill()
    process.wait()
    assert not has_lines(out, len(LEVELS))
    wait_for(lambda: all(map(has_ended, helpers)))
    assert recon.batch([groups], out).resumed >= 2
    assert records(out) == records(expected)


@pytest.mark.parametrize(("kept", "resumed"), [(5, 0), (-1, len(LEVELS)), (-40, len(LEVELS) - 1)])
def test_a_line_cut_in_the_middle(undisturbed, tmp_path, kept, resumed):
    groups, expected = undisturbed
    out = tmp_path / "out.jsonl"
    out.write_bytes(expected.read_bytes()[:kept])
    assert recon.batch(groups, out).resumed == resumed
    assert records(out) == records(expected)


def test_an_input_that_changed_under_its_label(file, tmp_path):
    out = tmp_path / "out.jsonl"
    recon.batch(file(group_line("X0(22)", "curve") + group_line("X0(23)"), "in.jsonl"), out)
    summary = recon.batch(file(group_line("X0(30)", "curve"), "in.jsonl"), out)
    assert summary == recon.BatchSummary(1, 0, 0, 1)
    assert [(r["label"], r["genus"]) for r in records(out)] == [("X0(23)", 2), ("curve", 3)]
    assert [r["genus"] for r in records(tmp_path / "out.jsonl.replaced")] == [2]


def test_the_action_of_a_group_comes_from_its_key_or_else_from_the_batch(command, file, tmp_path):
    group = {"level": 8, "generators": [[1, 0, 0, 7], [3, 0, 4, 7], [5, 0, 4, 7], [5, 4, 0, 3]]}
    lines = [group | {"label": key, "acts_on": key} for key in ("columns", "rows", "sideways")]
    lines += [group | {"label": "unstated"}, json.loads(recon.example("X0-23").to_json())]
    given, out = file(json.dumps(lines)), tmp_path / "out.jsonl"
    for action, flag in (("columns", []), ("rows", ["--acts-on", "rows"])):
        summary = json.loads(command("batch", given, "--out", out, "--json", *flag)[1])
        found = {r["label"]: r.get("model") or r["error"] for r in records(out)}
        assert found["columns"] != found["rows"]
        assert found["unstated"] == found[action]
        assert '"columns" or "rows"' in found["sideways"]
    assert summary == {"verified": 4, "failed": 1, "resumed": 4, "changed": 1, "transposed": 0}
    with pytest.raises(recon.InputError, match="acts_on"):
        recon.batch(given, out, acts_on="sideways")


def test_a_proof_is_not_resumed_from_a_quick_check(command, file, tmp_path):
    given, out = file(recon.example("X0-23").to_json()), tmp_path / "out.jsonl"
    recon.batch(given, out)
    assert recon.batch(given, out, proof=True) == recon.BatchSummary(1, 0, 0, 1)
    assert "1 were already done" in command("batch", given, "--out", out, "--proof")[2]


def test_a_timeout_costs_one_curve_and_is_tried_again(file, tmp_path, monkeypatch):
    """The slow curve never ends, and the clock moves only while a worker is on it."""
    busy, now = tmp_path / "busy", 0
    (tmp_path / "sitecustomize.py").write_text(
        "import pathlib, threading, recon.curves.modular_shortcuts as calls\n"
        "modular = calls.modular\n"
        "def endless(group, **options):\n"
        "    if group.level == 23:\n"
        f"        pathlib.Path({str(busy)!r}).touch()\n"
        "        threading.Event().wait()\n"
        "    return modular(group, **options)\n"
        "calls.modular = endless\n"
    )

    def clock():
        nonlocal now
        if busy.exists():
            busy.unlink()
            now += 2
        return now

    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr("recon.batching.isolation.time", SimpleNamespace(monotonic=clock))
    groups = file(group_line("X0(23)") + group_line("X0(22)"), "in.jsonl")
    out = tmp_path / "out.jsonl"
    for resumed in (0, 1):
        assert recon.batch(groups, out, jobs=1, timeout=2) == recon.BatchSummary(1, 1, resumed, 0)
        assert [r.get("error") for r in records(out)] == [None, "timed out after 2 s"]


def test_a_crashed_worker_costs_one_curve(file, tmp_path):
    lines = group_line("X0(22)") + group_line(SLOW) + group_line("X0(23)")
    groups, out = file(lines, "in.jsonl"), tmp_path / "out.jsonl"
    process = start("recon", "batch", groups, "--out", out, "--jobs", 1)
    wait_for(lambda: has_lines(out, 1))
    with pytest.raises(recon.InputError, match="another batch"):
        recon.batch(groups, out)
    (worker,) = batch_workers(process)
    busy_since = worker.cpu_times().user
    wait_for(lambda: worker.cpu_times().user > busy_since + 0.1)
    worker.kill()
    assert process.wait(120) == 1
    assert [r.get("error", "")[:18] for r in records(out)] == ["", "", "the worker process"]


@pytest.mark.parametrize("content", ["my notes\n", "no newline", '{"label": "a", "level": 3}\n'])
def test_a_file_that_is_no_batch_output_is_left_alone(command, file, content):
    out, groups = file(content, "notes.txt"), file(group_line("X0(22)"), "in.jsonl")
    assert command("batch", groups, "--out", out)[0] == 2
    assert out.read_text() == content
    assert command("batch", groups, "--out", groups)[0] == 2
    assert command("batch", out.parent / "missing", "--out", out)[0] == 2


def test_dask_with_a_worker_killed_part_way(undisturbed, tmp_path):
    groups, expected = undisturbed
    out = tmp_path / "out.jsonl"
    with cluster(tmp_path, workers=2, threads=2) as (address, processes):
        done_at_kill = []

        def kill_one():
            wait_for(lambda: has_lines(out, 2))
            processes[1].kill()
            done_at_kill.append(out.read_bytes().count(b"\n"))

        killer = threading.Thread(target=kill_one)
        killer.start()
        summary = recon.batch(groups, out, scheduler=address)
        killer.join()
    assert done_at_kill[0] < len(LEVELS)
    assert summary.failed == 0
    assert records(out) == records(expected)


@pytest.mark.parametrize(("faults", "failed"), [(1, 0), (2, 1)])
def test_a_task_that_the_pool_loses_gets_a_second_try(tmp_path, monkeypatch, faults, failed):
    run, calls = Workers.run, []

    def unreliable(*arguments):
        calls.append(arguments)
        if len(calls) <= faults:
            raise ValueError("too many values to unpack")
        return run(*arguments)

    monkeypatch.setattr(Workers, "run", unreliable)
    summary = recon.batch([recon.Group.named("X0(11)")], tmp_path / "out.jsonl", jobs=1)
    assert (summary.failed, len(calls)) == (failed, 2)
