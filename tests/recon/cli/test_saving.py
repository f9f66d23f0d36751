"""`--save-expansions` loses nothing."""

import os

import pytest

import recon

GROUP = '{"level": 13, "generators": [[1,1,0,1], [1,0,0,2]]}'


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_the_input_is_not_overwritten(command, file, tmp_path, link):
    saved = group = file(GROUP)
    if link:
        link(group, saved := tmp_path / "link.json")
    code, _, err = command("modular", group, "--save-expansions", saved)
    assert code == 2
    assert "both an input and the output" in err
    assert group.read_text() == GROUP


@pytest.mark.parametrize("content", [GROUP, "[q + O(q^9)]", '{"format": "recon-result/1"}'])
def test_another_kind_of_file_is_refused_before_any_work(command, file, content):
    saved = file(content)
    assert command("modular", "X0(23)", "--save-expansions", saved)[:2] == (2, "")
    assert saved.read_text() == content


def test_the_file_that_gets_the_result_is_refused(command, tmp_path, monkeypatch):
    with (tmp_path / "out").open("w") as stream, monkeypatch.context() as patch:
        patch.setattr("sys.stdout", stream)
        code, _, err = command("modular", "X0(23)", "--save-expansions", stream.name)
    assert code == 2
    assert "both the result and the expansions" in err


def test_a_rerun_works_and_other_expansions_are_kept(command, tmp_path):
    saved = tmp_path / "forms.json"
    runs = [command("modular", f"X0({N})", "--save-expansions", saved) for N in (23, 23, 22)]
    assert [code for code, _, _ in runs] == [0, 0, 0]
    assert ["forms.json.replaced" in err for _, _, err in runs] == [False, False, True]
    assert {path.name: recon.load(path).label for path in tmp_path.iterdir()} == {
        "forms.json": "X0(22)",
        "forms.json.replaced": "X0(23)",
    }
