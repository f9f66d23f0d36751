"""A batch keeps all that a user stored, and tells curves with automatic labels apart."""

import io
import json
import os
import shutil
from pathlib import Path

import pytest

import recon
from recon.batching import worker
from recon.batching.isolation import Workers

RELEASED = Path(__file__).parents[2] / "fixtures" / "released" / "a5ab37c"
GENUS_0 = '{"level": 2, "generators": [[1,1,0,1]]}\n'  # X0(2)
GENUS_1 = '{"level": 11, "generators": [[1,1,0,1],[2,0,0,1],[1,0,0,2]]}\n'  # X0(11)
GENUS_2 = '{"level": 13, "generators": [[1,1,0,1],[1,0,0,2]]}\n'  # X1(13)
OUT, REPLACED = Path("out.jsonl"), Path("out.jsonl.replaced")


@pytest.fixture(autouse=True)
def computed(tmp_path, monkeypatch):
    """The texts that were worked on. That is done in this process, which is quicker."""
    texts = []

    def run(_, text, request, timeout):
        texts.append(text)
        return worker.answer(text, request)

    monkeypatch.setattr(Workers, "run", run)
    monkeypatch.chdir(tmp_path)
    return texts


def run(name, text, out=OUT, **options):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)
    return recon.batch(name, out, jobs=1, **options)


def curves(path=OUT):
    lines = map(json.loads, path.read_text().splitlines())
    return sorted((line["label"], line.get("genus")) for line in lines)


@pytest.mark.parametrize("before", ["", GENUS_2])
def test_a_whole_last_line_needs_no_newline(before):
    run("a.jsonl", before + GENUS_1)
    stored = OUT.read_text()
    OUT.write_text(stored.rstrip())
    run("b.jsonl", GENUS_0)
    assert OUT.read_text().startswith(stored)
    assert ("b.jsonl:1", 0) in curves()


@pytest.mark.parametrize("tail", ["my note", '{"format": "recon-result/1", "lab'])
def test_any_other_last_line_is_set_aside(tail):
    run("a.json", GENUS_1)
    OUT.write_text(OUT.read_text() + tail)
    run("b.json", GENUS_0)
    assert curves() == [("a", 1), ("b", 0)]
    assert REPLACED.read_text() == tail + "\n"


@pytest.mark.parametrize("name", ["line.result.json", "line.forms.json", "cover.map.json"])
def test_a_document_on_one_line_is_no_batch_that_was_cut_short(name):
    stored = json.dumps(json.loads((RELEASED / name).read_text()))
    OUT.write_text(stored)
    with pytest.raises(recon.InputError, match="not the output of a batch"):
        run("a.json", GENUS_0)
    assert OUT.read_text() == stored


def test_the_files_beside_the_output_are_left_alone():
    mine = [Path("out.jsonl.tmp"), REPLACED]
    for path in mine:
        path.write_text("mine")
    for text in (GENUS_0, GENUS_1, GENUS_2):
        run("a.json", text)
    assert [path.read_text() for path in mine] == ["mine", "mine"]
    assert curves() == [("a", 2)]
    assert curves(Path("out.jsonl.replaced.2")) == [("a", 0), ("a", 1)]
    assert len(os.listdir()) == 5


def test_the_replaced_file_may_lack_its_last_newline():
    run("a.json", GENUS_0)
    run("a.json", GENUS_1)
    REPLACED.write_text(REPLACED.read_text().rstrip())
    run("a.json", GENUS_2)
    assert curves(REPLACED) == [("a", 0), ("a", 1)]


def test_an_output_that_an_editor_replaces_stops_the_batch(monkeypatch):
    def edit(*_):
        Path("saved").write_text("edited\n")
        os.replace("saved", OUT)
        return {"error": "none"}

    monkeypatch.setattr(Workers, "run", edit)
    with pytest.raises(recon.InputError, match="moved or replaced"):
        run("a.json", GENUS_0)
    assert OUT.read_text() == "edited\n"


@pytest.mark.parametrize(("name", "label"), [("g.json", "g"), ("g.jsonl", "g.jsonl:1")])
def test_files_of_one_name_in_two_folders(name, label):
    run(f"a/{name}", GENUS_1)
    assert run(f"b/{name}", GENUS_0) == recon.BatchSummary(1, 0, 0, 0)
    assert run(f"a/{name}", GENUS_2) == recon.BatchSummary(1, 0, 0, 1)
    assert curves() == [(label, 0), (label, 2)]


def test_one_command_in_two_folders(tmp_path, monkeypatch):
    for folder, text in (("a", GENUS_0), ("b", GENUS_1)):
        (tmp_path / folder).mkdir()
        monkeypatch.chdir(tmp_path / folder)
        run("g.json", text, ".." / OUT)
    assert curves(tmp_path / OUT) == [("g", 0), ("g", 1)]


def test_objects_and_standard_input(monkeypatch):
    for text in (GENUS_0, GENUS_1):
        recon.batch(recon.Group(**json.loads(text)), OUT)
        stream = io.BufferedReader(io.BytesIO(text.encode()))
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(stream))
        recon.batch("-", OUT)
    assert recon.batch(recon.Group(**json.loads(GENUS_1)), OUT, proof=True).changed == 1
    assert curves() == [("input 1", 0), ("input 1", 1), ("stdin:1", 0), ("stdin:1", 1)]


@pytest.mark.parametrize("order", [1, -1])
def test_a_given_label_and_an_automatic_one_are_two_curves(order):
    for name, text in [("g.json", GENUS_0), ("h.json", '{"label": "g", ' + GENUS_1[1:])][::order]:
        run(name, text)
    assert curves() == [("g", 0), ("g", 1)]


def test_lines_that_move_are_relabelled_and_not_done_again(computed):
    run("g.jsonl", GENUS_0 + GENUS_1)
    assert run("g.jsonl", GENUS_2 + GENUS_1 + GENUS_0) == recon.BatchSummary(3, 0, 2, 0)
    assert curves() == [("g.jsonl:1", 2), ("g.jsonl:2", 1), ("g.jsonl:3", 0)]
    assert run("g.jsonl", GENUS_1 + GENUS_0) == recon.BatchSummary(2, 0, 2, 1)
    assert curves() == [("g.jsonl:1", 1), ("g.jsonl:2", 0)]
    assert ("g.jsonl:1", 2) in curves(REPLACED)
    assert len(computed) == 3


def test_a_copied_file_adds_a_line_and_a_renamed_one_does_not(computed):
    run("a.json", GENUS_1)
    run("b.json", GENUS_1)
    os.remove("a.json")
    run("c.json", GENUS_1)
    assert curves() == [("b", 1), ("c", 1)]
    assert len(computed) == 1


def test_a_moved_line_of_an_earlier_release(computed):
    shutil.copy(RELEASED / "batch.output.jsonl", OUT)
    _, unlabelled, *_ = (RELEASED / "batch.input.jsonl").read_text().splitlines()
    run("batch.input.jsonl", unlabelled, j_map=True)
    assert curves(REPLACED) == [("batch.input.jsonl:2", 1)]
    assert ("batch.input.jsonl:1", 1) in curves()
    assert computed == []
