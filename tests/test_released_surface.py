"""Every public name, parameter, command and flag of each release is still there.

A fixture is what this file prints when it is run with the released packages on the path.
"""

import dis
import inspect
import json
import re
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

import click
import pytest

PACKAGES = ("lazyseries", "recon")
FIXTURES = sorted((Path(__file__).parent / "fixtures" / "released").rglob("surface.json"))
every_release = pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.parent.name)
POSITIONAL = {"POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"}
VARIADIC = {"VAR_POSITIONAL", "VAR_KEYWORD"}
PASSED_ON = {"recon.modular": "recon.reconstruct"}  # where a released `**options` went
PROTOCOLS = {"__call__", "__bool__", "__len__", "__iter__", "__getitem__", "__contains__"}
OPERATORS = re.compile("__r?(add|sub|mul|matmul|truediv|floordiv|mod|pow|neg|lshift|rshift)__")


def is_ours(thing):
    return getattr(thing, "__module__", "").partition(".")[0] in PACKAGES


def parameters(function):
    """[name, kind] for each, and then the default if there is one."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])]
        for p in inspect.signature(function).parameters.values()
    ]


def assigned_attributes(cls):
    """What the methods of a class store on its instances."""
    return {
        step.argval
        for function in vars(cls).values()
        if inspect.isfunction(function)
        for before, step in pairwise(dis.get_instructions(function))
        if step.opname == "STORE_ATTR" and "self" in (before.argval, before.argrepr.split(", ")[-1])
    }


def members(cls):
    names = set()
    for ancestor in filter(is_ours, cls.__mro__):
        names |= {*vars(ancestor), *inspect.get_annotations(ancestor)}
        names |= assigned_attributes(ancestor)
    for name in sorted(names):
        if name in PROTOCOLS or OPERATORS.fullmatch(name):
            yield name, {}  # Python passes their arguments, so the names do not matter
        elif not name.startswith("_"):
            value = getattr(cls, name, None)
            if inspect.isroutine(value) and callable(value):
                yield name, {"parameters": parameters(value)}
            else:
                yield name, {"is": "attribute"}


def library_surface():
    exported = {
        f"{package.__name__}.{name}": getattr(package, name)
        for package in map(import_module, PACKAGES)
        for name in package.__all__
    }
    classes = {name: value for name, value in exported.items() if inspect.isclass(value)}
    for name, value in exported.items():
        if name not in classes:
            yield name, {"parameters": parameters(value)} if inspect.isroutine(value) else {}
            continue
        bases = [other for other, cls in classes.items() if cls in value.__mro__[1:]]
        bases += [cls.__name__ for cls in value.__mro__[:-1] if cls.__module__ == "builtins"]
        entry = {"is": "class", "bases": bases}
        if inspect.isfunction(value.__init__) or inspect.isfunction(value.__new__):
            entry["parameters"] = parameters(value)
        yield name, entry
        yield from ((f"{name}.{member}", about) for member, about in members(value))


def root_command():
    """The click group that `main` runs, wherever it is defined."""
    with patch.object(click.Command, "main", autospec=True) as run, patch("atexit.register"):
        import_module("recon.cli").main(["--help"])
    return run.call_args.args[0]


def command_surface(name, command, parent=None):
    context = click.Context(command, parent, **command.context_settings)
    arguments, required = 0, []
    for parameter in command.get_params(context):
        info = parameter.to_info_dict()
        entry = {key: info[key] for key in ("nargs", "multiple", "default")}
        entry |= {"type": parameter.type.name, "choices": list(info["type"].get("choices", []))}
        if isinstance(parameter, click.Argument):
            spellings = [f"argument {(arguments := arguments + 1)}"]
        else:
            spellings = parameter.opts + parameter.secondary_opts
        required += spellings[:1] * parameter.required
        yield from ((f"{name} {spelling}", entry) for spelling in spellings)
    yield name, {"required": required}
    if isinstance(command, click.Group):
        for word in command.list_commands(context):
            yield from command_surface(
                f"{name} {word}", command.get_command(context, word), context
            )


@cache
def surface():
    return dict(library_surface()) | dict(command_surface("recon", root_command()))


def broken_parameters(old, new):
    now = {name: (place, kind, default) for place, (name, kind, *default) in enumerate(new)}
    kinds = {kind for _, kind, _ in now.values()}
    for place, (name, kind, *default) in enumerate(old):
        if kind in VARIADIC:
            if kind not in kinds:
                yield f"*{name} is gone"
        elif name not in now:
            yield f"{name} is gone"
        else:
            new_place, new_kind, new_default = now[name]
            if new_kind not in (kind, "POSITIONAL_OR_KEYWORD"):
                yield f"{name} is now {new_kind}"
            elif kind in POSITIONAL and new_place != place:
                yield f"{name} has moved"
            if default and new_default != default:
                yield f"{name} has another default"
    old_names, old_kinds = {p[0] for p in old}, {p[1] for p in old}
    for name, (_, kind, default) in now.items():
        if name not in old_names and kind not in VARIADIC:
            if not default:
                yield f"{name} is new and required"
            elif kind in POSITIONAL and "VAR_POSITIONAL" in old_kinds:
                yield f"{name} takes one of the variadic arguments"


def breaks(old, new):
    """How a program written against `old` could fail with `new`."""
    for key, was in old.items():
        if key not in new:
            yield f"no {key}"
        elif key == "parameters":
            yield from broken_parameters(was, new[key])
        elif key in ("bases", "choices"):
            yield from (f"{key} lack {item}" for item in was if item not in new[key])
        elif key == "required":
            yield from (f"{item} is now required" for item in new[key] if item not in was)
        elif new[key] != was:
            yield f"{key} was {was}, and is {new[key]}"


def spelt_out(released):
    """A released surface, with the keywords that each `**options` passed on in its place."""
    surface = dict(released)
    for name, callee in PASSED_ON.items():
        *own, last = released[name]["parameters"]
        if last == ["options", "VAR_KEYWORD"]:
            _, *passed = released[callee]["parameters"]  # the caller gives the first itself
            keywords = [[keyword, "KEYWORD_ONLY", *default] for keyword, _, *default in passed]
            surface[name] = released[name] | {"parameters": own + keywords}
    return surface


@every_release
def test_the_released_names_are_all_there(fixture):
    assert sorted(json.loads(fixture.read_text()).keys() - surface().keys()) == []


@every_release
def test_the_released_names_are_used_as_before(fixture):
    released = spelt_out(json.loads(fixture.read_text()))
    shared = [name for name in released if name in surface()]
    found = [(n, fault) for n in shared for fault in breaks(released[n], surface()[n])]
    # It is now inferred, and is "dq" for all forms that the old default accepted.
    assert set(found) <= {("recon.Source", "differential has another default")}


@pytest.mark.parametrize(
    ("new", "faults"),
    [
        (lambda a, b=1, d=0, *, c=2, e=3: 0, []),
        (lambda a, b=1, c=2: 0, []),
        (lambda a, *, c=2: 0, ["b is gone"]),
        (lambda a, d=0, b=1, *, c=2: 0, ["b has moved"]),
        (lambda a, *, b=1, c=2: 0, ["b is now KEYWORD_ONLY"]),
        (lambda a, b=5, *, c: 0, ["b has another default", "c has another default"]),
        (lambda a, b=1, *, c=2, d: 0, ["d is new and required"]),
    ],
)
def test_which_changes_of_a_signature_are_breaks(new, faults):
    old = parameters(lambda a, b=1, *, c=2: 0)
    assert list(broken_parameters(old, parameters(new))) == faults


@pytest.mark.parametrize(
    ("new", "faults"),
    [
        (lambda group, *, b=1, c=2: 0, []),
        (lambda group, *, b=1: 0, ["c is gone"]),
        (lambda group, *, b=0, c=2: 0, ["b has another default"]),
    ],
)
def test_options_may_go_only_if_each_keyword_stays(new, faults):
    released = {
        "recon.modular": {"parameters": parameters(lambda group, **options: 0)},
        "recon.reconstruct": {"parameters": parameters(lambda forms, b=1, *, c=2: 0)},
    }
    old = spelt_out(released)["recon.modular"]
    assert list(breaks(old, {"parameters": parameters(new)})) == faults


def test_modular_passes_on_every_keyword_of_reconstruct():
    _, *passed = surface()["recon.reconstruct"]["parameters"]
    keywords = {name: object() for name, *_ in passed}
    with patch("recon.curves.modular_shortcuts.ModularCurve") as curve:
        import_module("recon").modular("X0(11)", **keywords)
    assert keywords.items() <= curve.call_args.kwargs.items()


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(about)}" for name, about in surface().items())
    print("{", ",\n".join(lines), "}", sep="\n")
