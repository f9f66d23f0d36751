"""The commands about several curves: maps between them, and a group's parents."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any, Literal

import click

import recon

from ..errors import InputError
from . import flags as shared

if TYPE_CHECKING:
    from ..values.arguments import Action, Differential, System


@click.command("map")
@click.argument("source")
@click.argument("target")
@click.option("--degree", type=int, help="For expansions: a bound on the degree of the map.")
@click.option("--choice", type=int, default=1, help="Which map to take, if there are several.")
@click.option("--j-map", is_flag=True, help="Also j on both curves. The map must commute with it.")
@click.option("--points", is_flag=True, help="Also the cusps and rational points of both.")
@shared.differential
@shared.acts_on
@shared.proof
@shared.system
@shared.as_json
def curve_map(
    source: str,
    target: str,
    acts_on: Action,
    system: System | Literal["text"],
    as_json: bool,
    **options: Any,
) -> None:
    """The verified map from SOURCE to TARGET.

    Each is a modular curve's name or a group's file. Or both are files of expansions, at
    corresponding points and in one uniformizer.
    """
    if as_json and system != "text":
        raise InputError("--json and --format exclude each other")
    if source == target == "-":
        raise InputError("only one of the two files can be standard input")
    shared.start_pari()
    differential = options.pop("differential")
    curves = [_curve_or_forms(given, acts_on, differential) for given in (source, target)]
    found = recon.map_between(*curves, progress=True, **options)
    shared.show(found, as_json, None if system == "text" else found.export(system))


def _curve_or_forms(given: str, acts_on: Action, differential: Differential | None) -> Any:
    # Late, for a fast start of other commands.
    from ..modular_curves.names import curve_of, from_entries
    from ..reading.decoding import find_object, read_file
    from ..reading.stored.group_files import is_group, is_group_script, read_group

    if given != "-" and not os.path.isfile(given):
        return curve_of(given)
    document = find_object(text := read_file(given))
    if is_group_script(text) if document is None else is_group(document):
        return from_entries(read_group(text), acts_on)
    expansions = recon.loads(text, differential=differential)
    shared.print_notes(expansions.notes)
    return expansions


@click.command()
@click.argument("name", required=False)
@shared.group
@shared.as_json
def parents(name: str | None, as_json: bool, **options: Any) -> None:
    """The minimal groups that contain a group and -I, up to conjugacy.

    NAME is a modular curve's name, or a group's file. Generators act on columns. A parent whose
    curve has a name is followed by it.
    """
    if (group := shared.chosen_group(name, options)) is None:
        raise InputError(shared.NO_GROUP)
    found = recon.parents(group)
    if as_json:
        click.echo(json.dumps([_invariants(H) | {"name": H.label} for H in found]))
    else:
        click.echo("\n".join(map(_parent_line, found)) or "X(1) has no parents")


def _invariants(H: recon.Group) -> dict[str, Any]:
    return {"level": H.level, "index": H.index, "genus": H.genus, "generators": H.generators}


def _parent_line(H: recon.Group) -> str:
    entries = _invariants(H).items()
    line = ", ".join(f"{key} {json.dumps(value, separators=(',', ':'))}" for key, value in entries)
    return f"{line}: {H.label}" if H.label else line


COMMANDS = (curve_map, parents)
