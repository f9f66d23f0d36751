"""A message names keywords to a caller in Python, and flags on the command line and in files."""

import ast
import inspect
import json
import pickle
import re
from pathlib import Path

import pytest
from attrs import evolve

import recon
from recon.errors import excerpt, naming_flags, worded

NO_O_TERM = "[q - q^3 - q^4, q^2 - 2*q^3 - q^4]"
ADVICE = "form 1 has no O-term: say how many terms are right with "


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("add --points", "add points=True"),
        ("the conic that --no-simplify shows", "the conic that simplify=False shows"),
        ("choose one with --list", "choose one with list_name="),
        (
            "the curve's field (--ground-field), or the forms' own",
            "the curve's field (ground_field=), or the forms' own",
        ),
        ("try --orbits (orbits=True)", "try orbits=True"),
        ("try --genus 1 (genus=1)", "try genus=1"),
        ("try --differential dq/q. Or", 'try differential="dq/q". Or'),
        ("--acts-on rows is for", 'acts_on="rows" is for'),
        ('as in --field "Q, x^2 - 2"', 'as in field="Q, x^2 - 2"'),
        ('or --level N --generators "[[a,b,c,d],...]"', "or Group(N, [[a,b,c,d],...])"),
        ("x--y", "x--y"),
    ],
)
def test_a_flag_becomes_its_keyword(flags, keywords):
    assert worded(flags) == worded(keywords) == keywords
    with naming_flags():
        assert worded(flags) == flags


@pytest.mark.parametrize(
    "text", ["--terms", "a --points b", "it's --terms", "' --list \" --list", "\\"]
)
def test_quoted_text_is_left_alone(text):
    error = recon.InputError(f"the form's {excerpt(text)} needs --terms, as {excerpt(text)} does")
    assert str(error) == f"the form's {excerpt(text)} needs terms=, as {excerpt(text)} does"


def messages():
    """The texts with a flag, outside docstrings, the command line and the mechanism itself."""
    root = Path(recon.__file__).parent
    for path in set(root.rglob("*.py")) - {root / "errors.py", *root.glob("cli/*")}:
        if re.search("--[a-z]", source := path.read_text(encoding="utf-8")):
            nodes = list(ast.walk(ast.parse(source)))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            for node in set(nodes) - docstrings:
                if isinstance(node, ast.Constant) and re.search("--[a-z]", str(node.value)):
                    yield node.value


def test_every_flag_in_a_message_has_a_keyword():
    public = (recon.load, recon.modular, recon.reconstruct, recon.plan, recon.batch, recon.Group)
    known = {name for function in public for name in inspect.signature(function).parameters}
    texts = [worded(text) for text in messages() if not text.startswith("--at")]  # of `--at` alone
    assert len(texts) > 20
    assert [text for text in texts if "--" in text] == []
    assert {name for text in texts for name in re.findall(r"(\w+)=", text)} <= known


def test_one_error_in_python_on_the_command_line_and_in_a_batch(command, file, tmp_path):
    path, out = file(NO_O_TERM, "forms.txt"), tmp_path / "out.jsonl"
    assert command("reconstruct", path)[2] == f"error: {ADVICE}--terms\n"
    with pytest.raises(recon.InputError) as raised:
        recon.load(path)
    assert str(raised.value) == str(pickle.loads(pickle.dumps(raised.value))) == f"{ADVICE}terms="
    recon.batch([path], out, jobs=1)
    assert json.loads(out.read_text())["error"].startswith(f"{ADVICE}--terms. That is a flag")


def test_a_plan_names_keywords_in_python(command):
    assert 'With point_degree=4: 6.\nWith kind="hyperelliptic": 17.' in str(recon.plan(3))
    assert "With --point-degree 4: 6.\nWith --kind hyper" in command("plan", "--genus", 3)[1]


def test_what_is_stored_keeps_its_flags_and_a_label_its_text():
    forms = recon.loads("[1 + q^3, q + q^2]", terms=4)
    assert forms.notes[-1].endswith("lower terms=")
    assert forms.assumptions[0].endswith("--terms")
    result = evolve(
        recon.reconstruct(recon.example("X0-23")), label="a --terms", assumptions=forms.assumptions
    )
    assert json.loads(result.to_json())["assumptions"] == list(forms.assumptions)
    assert str(result).startswith("a --terms: ")
    assert "lower terms=" in str(result)
