"""Saving loses nothing."""

import io
import os

import pytest

from lazyseries import draw, unknown
from lazyseries.printing import save_file

PLAN = unknown("x").derivative().plan(5)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_each_earlier_content_is_kept(tmp_path):
    for content in (b"one", b"one", b"two", b"three"):
        save_file(tmp_path / "f", content)
    assert contents(tmp_path) == {"f": b"three", "f.replaced": b"one", "f.replaced.2": b"two"}


def test_a_write_that_fails_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError("no space")

    save_file(tmp_path / "f", b"one")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        save_file(tmp_path / "f", b"two")
    assert contents(tmp_path) == {"f": b"one"}


def test_a_link_and_the_permissions_stay(file, tmp_path):
    target, link = file("one"), tmp_path / "link"
    target.chmod(0o640)
    link.symlink_to(target)
    save_file(link, b"two")
    assert target.read_bytes() == b"two"
    assert target.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("name", ["graph.png", "graph.svg", "graph.pdf"])
def test_the_same_figure_again_leaves_one_file(tmp_path, name):
    for _ in range(2):
        draw(PLAN, tmp_path / name)
    assert os.listdir(tmp_path) == [name]


def test_a_figure_does_not_replace_another_kind_of_file(file, tmp_path):
    file("my notes", "graph.png")
    with pytest.raises(FileExistsError, match="no png image"):
        draw(PLAN, tmp_path / "graph")
    assert contents(tmp_path) == {"graph.png": b"my notes"}


def test_a_figure_goes_to_an_open_file():
    draw(PLAN, stream := io.BytesIO())
    assert stream.getvalue().startswith(b"\x89PNG")
