"""Files that each release wrote. They are evidence: never regenerate or edit them."""

import json
import shutil
from pathlib import Path

import pytest

import recon

RELEASED = Path(__file__).parent / "fixtures" / "released"
BATCH = RELEASED / "batch.input.jsonl"
THIRD = RELEASED / "a5ab37c"
THIRD_MODELS = {
    "line": "line",  # X1(5), with its universal curve
    "pointless": "conic",
    "elliptic": "elliptic",
    "rank_one": "elliptic",
    "quartic": "weierstrass",
    "normal": "normal",
    "weierstrass": "weierstrass",  # X0(26), with involutions, and a cover of rank 0
    "quotient": "weierstrass",
    "family": "weierstrass",
    "conic_cover": "conic_cover",
    "canonical": "canonical",
    "obstructed": "canonical",
}


def holds(new, old):
    """Whether a JSON value has all that the old one had. Objects may have gained keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return new == old


def lines_by_label(path):
    return {json.loads(line)["label"]: line for line in path.read_text().splitlines()}


@pytest.fixture
def out(tmp_path):
    return Path(shutil.copy(RELEASED / "batch.output.jsonl", tmp_path / "out.jsonl"))


@pytest.mark.parametrize("kind", ["weierstrass", "conic_cover", "canonical"])
def test_expansions_and_results_open_whole_and_verify(command, kind):
    forms, stored = (RELEASED / f"{kind}.{part}.json" for part in ("forms", "result"))
    assert holds(json.loads(recon.load(forms).to_json()), json.loads(forms.read_text()))
    result = recon.load_result(stored)
    assert result.model.type == kind
    assert holds(json.loads(result.to_json()), json.loads(stored.read_text()) | {"verified": False})
    assert command("verify", forms, stored)[0] == 0
    assert command("verify", forms, stored, "--proof")[0] == 0


def test_a_batch_redoes_its_groups_and_keeps_the_rest(command, out):
    old = lines_by_label(out)
    code, printed, err = command("batch", BATCH, "--out", out, "--json")
    assert code == 1
    assert "1 came from groups" in err
    assert "transpose" in err
    assert "had changed" not in err
    assert json.loads(printed) == {
        "verified": 2, "failed": 1, "resumed": 2, "changed": 1, "transposed": 1,
    }  # fmt: skip
    new = lines_by_label(out)
    assert json.loads(old["group"])["model"]["f"] == "2*x^8 - 2"
    assert json.loads(new["group"])["model"]["f"] == "2*x^8 - 32"
    assert new == old | {"group": new["group"]}
    assert lines_by_label(out.with_name("out.jsonl.replaced")) == {"group": old["group"]}
    again = recon.batch(BATCH, out)
    assert again == recon.BatchSummary(2, 1, 3, 0)
    assert "transpose" not in str(again)


def test_other_options_still_name_the_transposed_lines(out):
    summary = recon.batch(BATCH, out, simplify=False)
    assert summary == recon.BatchSummary(2, 1, 0, 3)
    assert summary.transposed == 1
    assert "2 had changed" in str(summary)


def test_a_group_below_a_title_is_a_group(file, tmp_path):
    titled = file("My group\n" + BATCH.read_text().splitlines()[0], "titled.txt")
    recon.batch(titled, tmp_path / "out.jsonl")
    assert recon.batch(titled, tmp_path / "out.jsonl", acts_on="rows").changed == 1


@pytest.mark.parametrize("name", ["X0-37", "X0-54", "quotient", "function", "family"])
def test_files_of_the_second_release(command, name):
    forms, stored = (RELEASED / "c8f80b9" / f"{name}.{part}.json" for part in ("forms", "result"))
    texts = recon.load(forms).to_json(), forms.read_text()
    assert holds(*(json.loads(text, parse_int=str) for text in texts))
    result = json.loads(recon.load_result(stored).to_json())
    assert holds(result, json.loads(stored.read_text()) | {"verified": False})
    assert command("verify", forms, stored)[0] == 0


def test_a_batch_of_the_second_release_resumes(tmp_path):
    out = Path(shutil.copy(RELEASED / "c8f80b9" / "batch.output.jsonl", tmp_path))
    before = out.read_text()
    assert recon.batch(BATCH, out, points=True) == recon.BatchSummary(2, 1, 3, 0)
    assert out.read_text() == before


@pytest.mark.parametrize("name", THIRD_MODELS)
def test_files_of_the_third_release(command, name):
    forms, stored = (THIRD / f"{name}.{part}.json" for part in ("forms", "result"))
    texts = recon.load(forms).to_json(), forms.read_text()
    assert holds(*(json.loads(text, parse_int=str) for text in texts))
    result = recon.load_result(stored)
    assert result.model.type == THIRD_MODELS[name]
    assert holds(json.loads(result.to_json()), json.loads(stored.read_text()) | {"verified": False})
    assert command("verify", forms, stored)[0] == 0


@pytest.mark.parametrize(("name", "degree"), [("cover", 2), ("points", 3)])
def test_maps_of_the_third_release(command, name, degree):
    """They are X0(44) -> X0(22) and X0(22) -> X0(11), whose indices are 72, 36 and 12."""
    stored = THIRD / f"{name}.map.json"
    found, old = recon.load_map(stored), json.loads(stored.read_text())
    assert found.degree == degree
    for part in (old, old["source"], old["target"]):
        part["verified"] = False
    assert holds(json.loads(found.to_json()), old)
    assert command("verify", stored)[0] == 0


def test_a_batch_of_the_third_release_resumes(tmp_path):
    out = Path(shutil.copy(THIRD / "batch.output.jsonl", tmp_path))
    before = out.read_text()
    summary = recon.batch(THIRD / "batch.input.jsonl", out, j_map=True)
    assert summary == recon.BatchSummary(3, 1, 4, 0)
    assert out.read_text() == before


def test_a_curve_that_was_refused_for_its_genus_is_done_again(file, tmp_path):
    given, out = file('{"name": "X0(11)"}', "groups.jsonl"), tmp_path / "out.jsonl"
    recon.batch(given, out)
    line = json.loads(out.read_text())
    refusal = {"format": "recon-error/1", "exit_code": 2}
    refusal["error"] = "this modular curve has genus 1, and recon needs 2 or more"
    out.write_text(json.dumps({k: line[k] for k in ("label", "input_digest")} | refusal) + "\n")
    assert recon.batch(given, out).verified == 1
