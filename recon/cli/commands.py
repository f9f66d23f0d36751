"""Each command parses its options, calls one public function, and prints."""

from __future__ import annotations

import json
import sys
from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

import recon

from ..errors import InputError, NotVerified, WrongCoefficient, error_entries
from ..writing.progress import stage
from . import flags as shared

if TYPE_CHECKING:
    from ..values.arguments import Style


@click.command()
@shared.genus
@shared.degree
@shared.point_degree
@shared.kind
@shared.method("sharp")
@shared.rules
@shared.assume
@click.option("--group", "name", help="A modular curve: a name such as X0(23), or a group's file.")
@shared.group
@click.option(
    "--function-degree", type=int, help="Also write a function with at most so many poles."
)
@shared.goals
@click.option("--map-to", metavar="NAME", help="Also the natural map to this modular curve.")
@shared.as_json
def plan(name: str | None, as_json: bool, **options: Any) -> None:
    """How many terms are needed, and which step needs them."""
    group = shared.chosen_group(name, options)
    shared.show(recon.plan(group=group, **options), as_json)
    shared.print_notes(group.notes if group else ())


@click.command()
@shared.genus
@shared.degree
@shared.method("paper")
@shared.rules
@shared.assume
@shared.table_style
@shared.as_json
def table(style: Style, as_json: bool, **options: Any) -> None:
    """The precision table, derived from the method's graph.

    Each object is known up to + O(q^absolute), and up to a factor 1 + O(q^relative).
    """
    found = recon.table(**options)
    shared.show(found, as_json, None if as_json else found.render(style))


@click.command()
@click.argument("file")
@shared.reading
@shared.modelling
@click.option(
    "--at", metavar="VALUES", help="Print a family's fibre at these values, as in 2,-1/3."
)
def reconstruct(file: str, at: str | None, **options: Any) -> None:
    """Verified equations from the expansions in FILE ("-" for standard input).

    FILE is JSON, or text printed by Magma, Sage or PARI/GP. If it has decimals, the curve is
    recognised numerically, and not proved.
    """
    wants_series = options["q_expansions"]
    as_json, print_result = options["as_json"], shared.result_printer(options)
    if options["simplify"]:
        shared.start_pari()
    given = shared.load(file, options)
    exact = partial(shared.exact, given, "--q-expansions" if at is None else "--at")
    if wants_series:
        exact()

    def result() -> recon.Result:
        try:
            return recon.reconstruct(given, **options)
        except WrongCoefficient as error:
            if as_json:  # standard output is for results
                click.echo(json.dumps({"error": str(error), **error_entries(error)}), err=True)
            raise

    if at is None:
        return print_result(result(), lambda terms: exact().truncate(terms))
    from ..reading.algebra.parameters import read_values

    values = read_values(at, exact().field)
    fibre = result().specialise(*values)
    return print_result(fibre, lambda terms: exact().truncate(terms).specialise(*values))


@click.command(context_settings={"ignore_unknown_options": True})  # an equation may begin with -
@click.argument("equation")
@click.option("--field", help="The coefficients' field: a polynomial, or a cyclotomic level.")
@click.option("--label", help="A name for the result.")
@click.option("--points", is_flag=True, help="Also search for rational points.")
@click.option("--height", type=int, help="How far to search for rational points.")
@shared.modelling
def curve(equation: str, points: bool, **options: Any) -> None:
    """The genus, the regular forms and a verified smooth model of a plane curve.

    EQUATION is a polynomial in x and y, a form in x, y and z, or a file that holds one ("-" for
    standard input). It may be singular, and its degree is at most 30.
    """
    print_result = shared.result_printer(options)
    if options["simplify"]:
        shared.start_pari()
    found = recon.Curve.from_equation(equation, **options)
    print_result(found.result("birational_map", *["rational_points"] * points), found.expansions)


@click.command()
@click.argument("first", metavar="[FILE]")
@click.argument("second", required=False, metavar="[FILE]")
@click.argument("third", required=False, metavar="RESULT")
@shared.reading
@shared.proof
@shared.as_json
def verify(proof: bool, as_json: bool, **options: Any) -> None:
    """Check a stored RESULT against its input FILE, without reconstructing.

    The RESULT may be a map. It takes no FILE, or those of its source and its target.
    For a result of `recon curve`, FILE is the equation, or a file that holds it.
    """
    files = [file for file in map(options.pop, ("first", "second", "third")) if file is not None]
    if files.count("-") > 1:
        raise InputError("only one of the two files can be standard input")
    try:
        outcome = _verified(files, options, proof)
    except NotVerified as error:  # the result contradicts itself
        outcome = recon.Verification(False, str(error), 0, 0)
    shared.show(outcome, as_json)
    sys.exit(0 if outcome else NotVerified.exit_code)


def _verified(files: list[str], options: dict[str, Any], proof: bool) -> recon.Verification:
    # Late, for a fast start of other commands.
    from ..reading.decoding import find_object, read_file
    from ..results.curve_maps import is_map, read_map
    from ..results.result import read_result

    document = find_object(read_file(files[-1]))
    if document and "equation" in document and len(files) == 2:
        from ..curves.shortcuts import verify_equation

        return verify_equation(files[0], options["field"], read_result(document), proof)
    inputs = [shared.load(file, dict(options)) for file in files[:-1]]
    with stage("verifying"):
        if is_map(document):
            if len(inputs) == 1:
                raise InputError("a map is checked alone, or against the inputs of both its curves")
            exact = [shared.exact(forms, "a map") for forms in inputs]
            return recon.verify_map(read_map(document), *exact, proof=proof)
        if len(inputs) != 1:
            raise InputError("a result is checked against its input: recon verify FILE RESULT")
        return recon.verify(inputs[0], read_result(document), proof=proof)


@click.command()
@click.argument("name", required=False)
@shared.as_json
def example(name: str | None, as_json: bool) -> None:
    """Print a bundled input, or list them.

    Try: recon example X0-23 | recon reconstruct -
    """
    from ..examples.bundled import EXAMPLES

    listing = "\n".join(f"{key:<16} {about}" for key, about in EXAMPLES.items())
    listing = json.dumps(EXAMPLES, indent=2) if as_json else listing
    click.echo(listing if name is None else recon.example(name).to_json())


@click.command()
@click.argument("name", required=False)
@shared.group
@click.option("--label", help="A name for the result.")
@click.option(
    "--save-expansions", metavar="FILE", help="Also store the cusp forms in the input format."
)
@click.option(
    "--terms", type=int, help="Compute and check this many terms, and no more for any goal."
)
@shared.on_the_model
@shared.modelling
def modular(
    name: str | None, label: str | None, save_expansions: str | None, **options: Any
) -> None:
    """Verified equations of a modular curve, from its group or its NAME.

    Names: X(N), X0(N), X1(N), X1(M,N), Xpm1(N), XH(N,[a,b]), Xsp(N), Xns(N), Xsp+(N), Xns+(N),
    Xsp+LMFDB(N), Xns+LMFDB(N), XS4(p); products such as "X0(5) x Xns(7)"; X0+(N), X0*(N),
    X0(N)/w2,w15.
    NAME may also be a group's file: JSON, or the LMFDB's download for Magma.
    """
    shared.start_pari()
    from ..curves.modular_shortcuts import curve_and_goals
    from ..modular_curves.names import as_curve
    from ..writing.saving import require_room_for_expansions

    print_result = shared.result_printer(options)
    if save_expansions:
        require_room_for_expansions(save_expansions, name)
    if (group := shared.chosen_group(name, options)) is None:
        raise InputError(shared.NO_GROUP)
    group.label = label or group.label
    as_curve(group)
    about = f"level {group.level}, genus {group.genus}"
    if group.has_j:
        about = (
            f"level {group.level}, index {group.index}, genus {group.genus}; "
            f"Galois orbits of cusps: {_orbits_text(group.cusps)}"
        )
    click.echo(about, err=True)
    curve, goals = curve_and_goals(group, options | {"progress": True})
    if save_expansions and options["terms"] is not None:  # these are kept even if they are too few
        _save(save_expansions, curve.expansions(options["terms"]))
    result = curve.result(*goals)
    print_result(result, curve.expansions)
    if save_expansions and options["terms"] is None:
        _save(save_expansions, curve.expansions(result.terms_checked or 0))


def _save(path: str, expansions: recon.Expansions) -> None:
    from ..writing.saving import write_expansions  # late, for a fast start of other commands

    if kept := write_expansions(path, expansions):
        shared.print_notes([f"the other expansions that {path} held are now in {kept}"])


def _orbits_text(cusps: Iterable[tuple[int, int]]) -> str:
    """Orbits of cusps, each by its width and its size. Like ones are counted."""
    kinds = [
        f"{count} x ({size} of width {width})" if count > 1 else f"{size} of width {width}"
        for (width, size), count in Counter(cusps).items()
    ]
    return ", ".join(kinds if len(kinds) <= 12 else [*kinds[:12], "..."])


@click.command()
@click.argument("inputs", nargs=-1, required=True)
@click.option("--out", required=True, help="The JSON Lines file to write, or to resume.")
@click.option("--jobs", type=int, help="How many curves at once. By default: all cores.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
@click.option("--timeout", type=float, help="Seconds allowed for one curve.")
@shared.method("sharp")
@shared.simplify
@shared.thorough
@shared.proof
@shared.acts_on
@shared.on_the_model
@shared.as_json
def batch(as_json: bool, **options: Any) -> None:
    """Many curves, from files, folders and JSON Lines of expansions, groups or plane equations."""
    summary = recon.batch(progress=True, **options)
    if as_json:
        click.echo(summary.to_json())
    if summary.transposed or not as_json:  # the JSON has the count, but not the reason
        click.echo(summary, err=True)
    sys.exit(1 if summary.failed else 0)


COMMANDS = (plan, table, reconstruct, curve, verify, example, modular, batch)
