"""Options that several commands share, and how answers are printed."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

import recon

from .. import limits
from ..errors import InputError, excerpt
from ..writing.progress import stage

NO_GROUP = "give a name such as X0(23), a group's file, or --level and --generators"
F = TypeVar("F", bound=Callable[..., Any])


def _all_of(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def _read_assumptions(_: Any, __: Any, given: tuple[str, ...]) -> dict[str, list[str]]:
    ranges = {}
    for text in given:
        name, equals, ends = text.rpartition("=")
        if not equals:
            raise InputError(f"--assume takes NAME=LOW,HIGH, not {excerpt(text)}")
        ranges[name.strip()] = ends.strip(" []").split(",")
    return ranges


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
genus = click.option("--genus", type=int, help="The genus. Without it, formulas are in g.")
degree = click.option(
    "--degree", type=int, help="In genus 0 or 1: the degree of the line bundle of the sections."
)
point_degree = click.option(
    "--point-degree", type=int, help="A lower bound for the degree of the point."
)
kind = click.option(
    "--kind",
    type=click.Choice(["any", "hyperelliptic", "nonhyperelliptic", "trigonal", "general"]),
    default="any",
    help="Plan only for curves of this kind. A general one is at a general point.",
)
rules = click.option(
    "--rules",
    type=click.Choice(["table", "tight"]),
    help="How errors are tracked. By default: table for the paper's method, else tight.",
)
assume = click.option(
    "--assume",
    multiple=True,
    metavar="NAME=LOW,HIGH",
    callback=_read_assumptions,
    help="What if: replace a declared range of valuations, as in df=-5,3.",
)
simplify = click.option(
    "--simplify/--no-simplify", default=True, help="Make the model small, or leave it as found."
)
proof = click.option("--proof", is_flag=True, help="Check every claim exactly, whatever it costs.")
thorough = click.option(
    "--thorough", is_flag=True, help="Spend much longer on a small model in genus 11 and up."
)
acts_on = click.option(
    "--acts-on",
    type=click.Choice(["columns", "rows"]),
    default="columns",
    show_default=True,
    help="What generators act on: columns as in the LMFDB, or rows as in Zywina's code.",
)
differential = click.option(
    "--differential", type=click.Choice(["dq", "dq/q"]), help="What each series multiplies."
)
parameters = click.option("--parameters", metavar="T,U", help="The names of a family's parameters.")
table_style = click.option(
    "--format",
    "style",
    type=click.Choice(["text", "markdown", "latex", "csv"]),
    default="text",
    help="How the table is printed.",
)


def method(default: str) -> Callable[[F], F]:
    return click.option(
        "--method",
        type=click.Choice(["sharp", "paper"]),
        default=default,
        show_default=True,
        help="sharp needs the fewest terms, and paper is the published algorithm.",
    )


reading = _all_of(
    click.option(
        "--genus", type=int, help="If 0 or 1, the series are all sections of a line bundle."
    ),
    click.option("--field", help="The coefficients' field: a polynomial, or a cyclotomic level."),
    differential,
    point_degree,
    click.option("--ground-field", metavar="POLYNOMIAL", help="The field of the curve, if not Q."),
    click.option(
        "--ground-generator", metavar="ELEMENT", help="A root of that polynomial in the field."
    ),
    parameters,
    click.option(
        "--orbits",
        is_flag=True,
        default=None,
        help="Each form stands for all its Galois conjugates.",
    ),
    click.option(
        "--list", "list_name", metavar="NAME", help="Which of a script's lists holds the forms."
    ),
    click.option("--terms", type=int, help="Act as if the file ended after so many terms."),
)
group = _all_of(
    click.option("--level", type=int, help="The level N of a subgroup of GL_2(Z/N)."),
    click.option("--generators", help='Its generators, row by row: "[[a,b,c,d],...]".'),
    acts_on,
)
goals = _all_of(
    click.option("--j-map", is_flag=True, help="Also the map to the j-line."),
    click.option("--points", is_flag=True, help="Also j, the cusps, and rational points."),
    click.option(
        "--universal-curve", is_flag=True, help="Also j, and the universal elliptic curve."
    ),
    click.option("--involutions", is_flag=True, help="Also the Atkin-Lehner involutions."),
    click.option(
        "--eigenbasis", is_flag=True, help="Also the involutions, and make them all diagonal."
    ),
)
on_the_model = _all_of(
    goals,
    click.option("--height", type=int, help="How far to search for rational points."),
)
system = click.option(
    "--format",
    "system",
    type=click.Choice(["text", "magma", "sage", "gp", "latex"]),
    default="text",
    help="Print it ready to paste.",
)
modelling = _all_of(
    method("sharp"),
    rules,
    simplify,
    thorough,
    proof,
    click.option("--point", metavar="A,B,C", help="A rational point on the --no-simplify conic."),
    click.option("--conic", is_flag=True, help="Keep a conic cover even if the conic has a point."),
    click.option("--diagonal", is_flag=True, help="A conic cover with a diagonal Q."),
    system,
    click.option(
        "--q-expansions",
        type=click.IntRange(min=1),
        metavar="N",
        help="Also print the model's coordinates as series, from N terms of the forms.",
    ),
    as_json,
)


def load(file: str, options: dict[str, Any]) -> recon.Expansions | recon.DecimalForms:
    """Read a file with the `reading` options, which are taken out of `options`."""
    from ..reading.options import COMMAND, option_names  # late, for a fast start of other commands

    given = {name: options.pop(name) for name in option_names(COMMAND)}
    polynomial, generator = given["ground_field"], options.pop("ground_generator")
    if generator and not polynomial:
        raise InputError("--ground-generator needs --ground-field")
    given["ground_field"] = (
        {"polynomial": polynomial, "generator": generator} if polynomial else None
    )
    typed = file == "-" and sys.stdin is not None and sys.stdin.isatty()
    with stage("" if typed else "reading the input"):
        expansions = recon.load(file, **given)
    print_notes(expansions.notes)
    return expansions


def exact(forms: recon.Expansions | recon.DecimalForms, what: str) -> recon.Expansions:
    if isinstance(forms, recon.DecimalForms):
        raise InputError(f"{what} needs exact coefficients, and the input has decimals")
    return forms


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"note: {note}", err=True)


def chosen_group(name: str | None, options: dict[str, Any]) -> Any:
    """The curve by name or file, or a group from the `group` options, which leave `options`."""
    level, generators, action = (options.pop(key) for key in ("level", "generators", "acts_on"))
    if action == "rows" and generators is None and name is None:
        raise InputError("--acts-on rows is for --generators: a name already fixes its curve")
    if name is None and level is None and generators is None:
        return None
    from ..modular_curves.names import curve_of  # late, for a fast start of other commands

    if name is not None and level is None and generators is None:
        return curve_of(name, action)
    if name is None and level is not None and generators is not None:
        return curve_of(recon.Group(level, generators, acts_on=action))
    raise InputError("give either a name such as X0(23), or both --level and --generators")


def show(answer: Any, as_json: bool, text: str | None = None) -> None:
    click.echo(answer.to_json() if as_json else str(answer) if text is None else text)


def result_printer(
    options: dict[str, Any],
) -> Callable[[recon.Result, Callable[[int], recon.Expansions]], None]:
    """Take the output options out of `options`, and check them before any work is done."""
    system, as_json, terms = (options.pop(key) for key in ("system", "as_json", "q_expansions"))
    limits.require_within(terms or 0, limits.EXPONENT, "the number of terms for --q-expansions")
    if as_json and (system != "text" or terms):
        raise InputError(
            f"--json and {'--q-expansions' if terms else '--format'} exclude each other"
        )

    def print_result(result: recon.Result, forms: Callable[[int], recon.Expansions]) -> None:
        expansions = forms(terms) if terms else None
        if system != "text":
            click.echo(result.export(system, expansions))
            print_notes([*result.notes, *(f"ASSUMED, not proved: {a}" for a in result.assumptions)])
            return
        series = result.expand(expansions) if expansions else {}
        show(result, as_json)
        for name, x in series.items():
            click.echo(f"{name} = {x}")

    return print_result


def start_pari() -> None:
    from lazyseries.rings import start_pari  # late, for a fast start of other commands

    start_pari()
