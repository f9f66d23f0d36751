"""`recon experiment`."""

from __future__ import annotations

import json
import re
from typing import TYPE_CHECKING, Any

import click

import recon

from ..errors import InputError, excerpt
from . import flags as shared

if TYPE_CHECKING:
    from ..values.arguments import MethodName, Style

_MODELS = click.Choice(["weierstrass", "conic_cover", "plane", "trigonal", "nodal"])


def _numbers(_: Any, __: Any, text: str) -> list[int]:
    pieces = [
        re.fullmatch(r"([0-9]{1,4})(?:(?:-|\.\.)([0-9]{1,4}))?", p.strip()) for p in text.split(",")
    ]
    if not all(pieces):
        raise InputError(f"expected numbers such as 2-10 or 1,2,4, not {excerpt(text)}")
    return [n for m in pieces if m for n in range(int(m[1]), int(m[2] or m[1]) + 1)]


def _words(_: Any, __: Any, text: str | None) -> list[str] | None:
    return None if text is None else [word.strip() for word in text.split(",")]


@click.group()
def experiment() -> None:
    """How tight are the bounds?"""


@experiment.command()
@click.option("--genus", type=int, help="The genus of a random curve.")
@click.option("--model", type=_MODELS, help="Its kind. By default: weierstrass.")
@click.option("--curve", help='A given curve: "f(x)", "Q, H" in a, b, c, or "F(x, y)".')
@click.option("--point-degree", type=int, default=1, help="The degree of the point. By default: 1.")
@click.option(
    "--point-kind",
    type=click.Choice(["generic", "weierstrass", "conjugate"]),
    default="generic",
    help="A conjugate point is one that is conjugate to its image under the involution.",
)
@click.option("--field-degree", type=int, help="Expand over a larger field than the point's.")
@click.option("--ground-field", metavar="POLYNOMIAL", help="The field of the curve, in t.")
@shared.parameters
@click.option("--scramble/--no-scramble", default=True, help="Take a random basis and uniformizer.")
@click.option("--seed", type=int, default=0, help="The seed of all random choices. By default: 0.")
@click.option("--terms", type=int, help="By default: what the sharp method plans.")
@click.option(
    "--json", "always", is_flag=True, expose_value=False, help="The output is JSON anyway."
)
def generate(terms: int | None, **options: Any) -> None:
    """Print the expansions of a given or random curve."""
    chosen = recon.sample(**options)
    if terms is None:
        terms = recon.plan(chosen.genus, point_degree=chosen.point_degree).terms or 0
    click.echo(f"{chosen.model}: {', '.join(chosen.equations)}", err=True)
    click.echo(chosen.expansions(terms).to_json())


@experiment.command()
@click.argument("file")
@shared.reading
@click.option("--method", type=click.Choice(["sharp", "paper"]), help="By default: both.")
@shared.rules
@shared.assume
@shared.as_json
def study(file: str, method: MethodName | None, as_json: bool, **options: Any) -> None:
    """The fewest terms that prove this input, and each object's bounds beside its real values."""
    expansions = shared.exact(shared.load(file, options), "an experiment")
    if method is None and options["assume"]:
        raise InputError("--assume needs --method, since each method declares its own ranges")
    studies = [recon.study(expansions, method or "sharp", **options)]
    if method is None:
        try:
            studies.append(recon.study(expansions, "paper", **options))
        except recon.TooFewTerms as error:
            click.echo(f"note: the paper's method is left out: {error}", err=True)
    documents = {"studies": [json.loads(found.to_json()) for found in studies]}
    click.echo(json.dumps(documents, indent=2) if as_json else "\n\n".join(map(str, studies)))


@experiment.command()
@click.option(
    "--genus", "genera", default="2-5", callback=_numbers, show_default=True, help="The genera."
)
@click.option(
    "--point-degree",
    "point_degrees",
    default="1",
    callback=_numbers,
    show_default=True,
    help="The degrees of the points.",
)
@click.option(
    "--point-kind",
    "point_kinds",
    default="generic,weierstrass",
    callback=_words,
    show_default=True,
    help="Any of generic, weierstrass and conjugate.",
)
@click.option(
    "--method",
    "methods",
    default="paper,sharp",
    callback=_words,
    show_default=True,
    help="paper, sharp, or both.",
)
@click.option("--rules", callback=_words, help="table, tight, or table,tight.")
@click.option(
    "--model",
    type=_MODELS,
    default="weierstrass",
    help="The kind of the random curves. By default: weierstrass.",
)
@click.option(
    "--beside",
    default="trigonal,plane",
    callback=_words,
    help='Models to show beside a hyperelliptic one, or "" for none.',
)
@click.option("--seed", "seeds", default="0", callback=_numbers, help="One curve for each seed.")
@click.option("--plot", metavar="FILE", help="Draw the bounds and minima. It needs matplotlib.")
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "markdown", "latex", "csv"]),
    default="text",
    help="csv has a line for each measurement; the others sum them up.",
)
@shared.as_json
def sweep(plot: str | None, style: Style, as_json: bool, **options: Any) -> None:
    """Planned bounds against measured minima, on random curves.

    Options take lists, such as 2-10 or 1,2,4.
    """
    beside = filter(None, options.pop("beside"))
    if options["model"] in ("weierstrass", "conic_cover"):
        options["model"] = [options["model"], *beside]
    found = recon.sweep(progress=True, **options)
    tables = f"{found.render(style)}\n\n{found.summary(style)}"
    shared.show(found, as_json, found.to_csv() if style == "csv" else tables)
    if plot:
        found.plot(plot)


@experiment.command("what-if")
@shared.assume
@shared.genus
@shared.point_degree
@shared.kind
@shared.method("paper")
@shared.rules
@shared.as_json
def what_if(assume: dict[str, list[str]], as_json: bool, **options: Any) -> None:
    """The bound with some declared ranges replaced, beside the proved one."""
    if not assume:
        raise InputError("give at least one --assume NAME=LOW,HIGH: `recon table` shows the names")
    proved, assumed = recon.plan(**options), recon.plan(assume=assume, **options)
    shared.show(assumed, as_json, f"{assumed}\n\nWithout the assumptions: {proved.formula}.")
