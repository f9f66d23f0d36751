"""What a long command shows, and how it ends. Nothing is timed: the work would never finish."""

import json
import os
import signal
import subprocess
import sys
from subprocess import PIPE

import psutil
import pytest
from processes import batch_workers, cluster, has_ended, start, wait_for

import recon

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems promise less")

INSIDE_FLINT = "(flint.fmpz(2) ** 9689 - 1).is_prime() and (flint.fmpz(10) ** 300 + 7).factor()"


@pytest.fixture
def in_place_of_the_method(tmp_path):
    """An environment in which every process runs some code where it would find the equations."""

    def environment(code):
        (tmp_path / "sitecustomize.py").write_text(
            "import sys\n"
            "if any('recon' in word for word in sys.orig_argv[1:4]) and '-S' not in sys.orig_argv:\n"
            "    import flint, os, resource, recon.methods.pipeline as pipeline\n"
            "    def run(*_, **__):\n"
            f"        open({str(tmp_path / 'busy')!r}, 'w').close()\n"
            f"        {code}\n"
            "    pipeline.Run.__init__ = run\n"
        )
        return os.environ | {"PYTHONPATH": str(tmp_path)}

    return environment


@pytest.fixture
def forms(file):
    return file(recon.example("X0-23").to_json())


def test_a_stage_is_named_on_a_pipe_and_ctrl_c_ends_it_inside_flint(in_place_of_the_method, forms):
    environment = in_place_of_the_method(INSIDE_FLINT)
    process = start("recon", "reconstruct", forms, env=environment, stdout=PIPE, stderr=PIPE)
    assert any(line.endswith(b" s] finding the equations\n") for line in process.stderr)
    helpers = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=60) == (b"", b"interrupted\n")
    assert process.returncode == -signal.SIGINT
    wait_for(lambda: all(map(has_ended, helpers)))


@pytest.mark.parametrize("redirection", ["", "<&-"], ids=["watched", "with no watcher"])
def test_ctrl_c_ends_a_shell_loop(in_place_of_the_method, forms, tmp_path, redirection):
    command = f'"$0" -m recon reconstruct "$1" {redirection}'
    shell = subprocess.Popen(
        ["bash", "-c", f"for i in 1 2; do echo $i; [ $i = 2 ] || {command}; done", sys.executable, forms],
        env=in_place_of_the_method("while True: pass"),
        stdout=PIPE,
        stderr=PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )  # fmt: skip
    wait_for((tmp_path / "busy").exists)
    os.killpg(shell.pid, signal.SIGINT)
    assert shell.communicate(timeout=60) == (b"1\n", b"interrupted\n")


def test_a_killed_batch_leaves_no_worker_inside_flint(in_place_of_the_method, forms, tmp_path):
    environment = in_place_of_the_method(INSIDE_FLINT)
    process = start("recon", "batch", forms, "--out", tmp_path / "out", env=environment)
    wait_for((tmp_path / "busy").exists)
    helpers = psutil.Process(process.pid).children(recursive=True)
    assert batch_workers(process)
    process.kill()
    process.wait()
    wait_for(lambda: all(map(has_ended, helpers)))


LIMITED = "resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)); "


@pytest.mark.parametrize(
    "code",
    [
        LIMITED + "flint.fmpz_mat(10**5, 10**5)",
        LIMITED + "flint.fmpz(3) ** (2 * 10**10)",
        LIMITED + "bytearray(2**32)",
        "os.kill(os.getpid(), 9)",
    ],
    ids=["FLINT", "GMP", "Python", "the kernel"],
)
def test_running_out_of_memory(in_place_of_the_method, forms, tmp_path, code):
    options = {"env": in_place_of_the_method(code), "stdout": PIPE, "stderr": PIPE}
    process = start("recon", "reconstruct", forms, "--json", **options)
    out, err = process.communicate()
    assert (process.returncode, out) == (4, b"")
    assert b"memory" in err
    assert b"Traceback" not in err
    process = start("recon", "batch", forms, "--out", tmp_path / "out", **options)
    process.communicate()
    line = json.loads((tmp_path / "out").read_text())
    assert line["exit_code"] == 4
    assert "memory" in line["error"]
    assert line["retry"]


def test_a_file_named_dev_stdout_is_still_standard_output():
    command = [
        sys.executable,
        "-m",
        "recon",
        "modular",
        "X0(23)",
        "--save-expansions",
        "/dev/stdout",
    ]
    printed = subprocess.run(command, capture_output=True, check=True).stdout
    assert b"y^2" in printed
    assert b"recon-expansions/1" in printed


def test_dask_is_freed_by_a_cancelled_batch_and_its_loss_is_a_message(file, tmp_path):
    endless = file('{"name": "X1(57)"}')
    with cluster(tmp_path, workers=1, threads=1) as (address, (scheduler, worker)):
        batch = ["recon", "batch", endless, "--out", tmp_path / "out", "--scheduler", address]
        process = start(*batch)
        (busy,) = wait_for(lambda: batch_workers(worker))
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
        wait_for(lambda: has_ended(busy))

        process = start(*batch, stderr=PIPE)
        wait_for(lambda: batch_workers(worker))
        scheduler.kill()
        err = process.communicate(timeout=120)[1].decode()
    assert process.returncode == 1
    assert "scheduler was lost" in err
    assert "Traceback" not in err


@pytest.mark.parametrize("name", ["X0(2001)", "X0*(2310)", "X1(401)", "X1(67)", "X0(1999)"])
def test_past_a_limit_nothing_is_computed(command, monkeypatch, name):
    monkeypatch.setattr("recon.Source.expansions", None)
    code, _, err = command("modular", name)
    assert code == 2
    assert "the limit is" in err


@pytest.mark.parametrize("option", ["--terms", "--q-expansions"])
def test_more_terms_than_the_limit_from_the_shell(command, monkeypatch, forms, option):
    monkeypatch.setattr("recon.methods.pipeline.Run.__init__", None)
    monkeypatch.setattr("recon.modular_curves.forms.group_spaces.ModularForms", None)
    runs = [("modular", "X0(23)"), ("reconstruct", forms)]
    if option == "--terms":
        runs += [("verify", forms, forms), ("experiment", "generate", "--genus", 2)]
    for run in runs:
        code, _, err = command(*run, option, 1_000_001)
        assert code == 2
        assert "is 1,000,001, and the limit is 1,000,000" in err


@pytest.mark.parametrize(
    "call",
    [
        lambda n: recon.modular("X0(23)", terms=n),
        lambda n: recon.cusp_forms("X0(23)").expansions(n),
        lambda n: recon.Source(None).fetch(n),
        lambda n: recon.reconstruct(recon.example("X0-23"), terms=n),
        lambda n: recon.from_forms([[1, 0], [0, 1]], terms=n),
        lambda n: recon.loads("[1 + O(q^2), q + O(q^2)]", terms=n),
        lambda n: recon.sample(2).expansions(n),
    ],
)
def test_more_terms_than_the_limit_from_python(call):
    with pytest.raises(recon.InputError, match="is 1,000,001, and the limit is 1,000,000"):
        call(1_000_001)


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_full_disk_is_not_reported_as_no_curve(stream):
    with open("/dev/full", "w") as full:
        streams = {"stdout": subprocess.DEVNULL, stream: full}
        assert start("recon", "modular", "X0(23)", **streams).wait() == 2
