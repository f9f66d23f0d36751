"""The explicit signatures and the flags agree with the one declaration of the options."""

import inspect

import click
import pytest

import recon
from recon.cli.flags import reading
from recon.reading.options import COMMAND, FROM_FORMS, LOAD, SOURCE, option_names


@pytest.mark.parametrize(
    ("reader", "where", "own"),
    [
        (recon.load, LOAD, set()),
        (recon.loads, LOAD, set()),
        (recon.from_forms, FROM_FORMS, set()),
        (recon.Source, SOURCE, {"spare_terms", "expensive"}),
    ],
)
def test_the_keywords_are_the_declared_options(reader, where, own):
    parameters = inspect.signature(reader).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}
    assert {name: defaults[name] for name in defaults.keys() - own} == dict.fromkeys(
        option_names(where)
    )


def test_the_flags_are_the_declared_options():
    command = click.command()(reading(lambda **options: options))
    unsaid = command.main([], standalone_mode=False)
    assert unsaid == dict.fromkeys([*option_names(COMMAND), "ground_generator"])


def test_the_commands_pass_their_flags_to_load():
    assert set(option_names(COMMAND)) <= set(option_names(LOAD))


def test_a_batch_says_where_an_advised_flag_belongs(tmp_path):
    (path := tmp_path / "forms.txt").write_text("[1 + a*q + O(q^3), q + O(q^3)]")
    recon.batch([path], out := tmp_path / "out.jsonl", jobs=1)
    assert "a flag of `recon reconstruct`" in out.read_text()
