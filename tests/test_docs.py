"""Run every example in the README and the docs: `pycon` blocks as doctests, `console` ones in a shell."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import lazyseries
import recon

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name
    )


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert attempted
    assert not failed


@pages_with("console")
def test_shell_examples(page, tmp_path):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }
    (tmp_path / "docs").mkdir()
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        line, _, expected = example.partition("\n")
        run = subprocess.run(
            ["bash", "-c", line], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        messages = [
            m
            for m in run.stderr.splitlines()
            if m.strip() and not re.search(r"%\|| curves/s|^\[\d+ s\]", m)
        ]
        printed = "".join(f"{message}\n" for message in messages) + run.stdout
        assert doctest.OutputChecker().check_output(expected, printed, FLAGS), f"{line}\n{printed}"
        assert (run.returncode != 0) == ("error:" in expected)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(
        r"\]\(([\w./-]+\.(?:md|png))(?:#[\w-]+)?\)", page.read_text(encoding="utf-8")
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("package", [lazyseries, lazyseries.rings, lazyseries.printing, recon])
def test_every_public_name_exists_and_is_in_the_docs(package):
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert all(getattr(package, name) is not None for name in package.__all__)
    assert [name for name in package.__all__ if not re.search(rf"[`.]{name}\b", text)] == []


def test_the_index_lists_every_page_once():
    index = (ROOT / "docs" / "index.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| \[.*?\]\((.*?)\)", index, re.M)
    assert sorted([*listed, "index.md"]) == sorted(page.name for page in PAGES[1:])
