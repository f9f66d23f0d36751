"""Planned bounds against measured minima, over many random curves."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from itertools import product
from math import isqrt
from operator import index
from typing import TYPE_CHECKING, NamedTuple

from attrs import frozen

from lazyseries import SeriesError
from lazyseries.printing import STYLES, new_figure, render, save_figure

from ..curves.plan_requests import plan
from ..errors import InputError, excerpt
from ..reading.decoding import Path
from ..values.arguments import (
    Kind,
    MethodName,
    ModelName,
    PointKind,
    RulesName,
    Style,
)
from ..writing.progress import progress_bar
from .curve_families import HYPERELLIPTIC
from .parameter_limits import MOST_MEASURED, full_rank_terms
from .samples import POINT_KINDS, sample
from .studies import study
from .yardsticks import yardsticks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MARKS = {
    "nodal": "d",
    "generic": "o",
    "weierstrass": "^",
    "conjugate": "s",
    "trigonal": "x",
    "plane": "+",
}


class _Entries(NamedTuple):
    genus: int
    point_degree: int
    point_kind: str
    seed: int
    method: str
    rules: str
    planned: int
    least: int


class Measurement(_Entries):
    """A row. Programs unpack it into eight names, so the further figures are attributes alone."""

    paper_bound: int
    worst_case: int
    general_bound: int
    parameter_count: int
    full_rank: int | None

    def beside(self, *figures: int | None) -> Measurement:
        vars(self).update(zip(_FIGURES, figures, strict=True))
        return self

    def everything(self) -> dict[str, object]:
        return self._asdict() | vars(self)


_FIGURES = tuple(Measurement.__annotations__)


class _Column(NamedTuple):
    """A column of the table, which is a curve of the plot: bounds, or else measured minima."""

    method: str
    is_bound: bool
    is_of_other_model: bool  # of nonhyperelliptic curves, studied beside hyperelliptic ones
    detail: str  # the rules of a bound, or the `point_kind` of a measurement

    @property
    def heading(self) -> str:
        if self.is_bound:
            scope = "nonhyperelliptic curve" if self.is_of_other_model else f"{self.detail} rules"
            return f"{self.method} bound, {scope}"
        noun = "curve" if self.is_of_other_model else "point"
        return f"{self.method} measured, {self.detail} {noun}"

    @property
    def style(self) -> str:
        if not self.is_bound:
            return _MARKS[self.detail]
        return "--" if (self.method, self.detail) == ("paper", "tight") else "-"

    @property
    def colour(self) -> str:
        if self.is_of_other_model:
            return "#15803d"
        return "#c2410c" if self.method == "paper" else "#1d4ed8"


@frozen
class Sweep:
    """Planned bounds beside measured minima, for many random curves. `sweep` makes it.

    Attributes:
        rows: A record for each curve, method and set of rules, with its `genus`, `point_degree`,
            `point_kind`, `seed`, `method` and `rules`, and with `planned`, `least`,
            `paper_bound`, `worst_case`, `general_bound` and `parameter_count` as in a `Study`. Its
            `full_rank` is `full_rank_terms` for the curve's model. That is None at a special
            point, and beyond the limits of that function.

    >>> row = sweep([2], methods=["sharp"]).rows[0]
    >>> row.point_kind, row.planned, row.least
    ('generic', 13, 8)
    """

    rows: tuple[Measurement, ...]

    def to_json(self) -> str:
        """The rows as a JSON list.

        >>> [row["least"] for row in json.loads(sweep([2], methods=["sharp"]).to_json())]
        [8, 13]
        """
        return json.dumps([row.everything() for row in self.rows], indent=2)

    def to_csv(self) -> str:
        """The rows as CSV, with a header.

        >>> print(sweep([2], methods=["sharp"]).to_csv())
        genus,point_degree,point_kind,seed,method,rules,planned,least,paper_bound,...,full_rank
        2,1,generic,0,sharp,tight,13,8,86,13,8,8,8
        2,1,weierstrass,0,sharp,tight,13,13,86,13,8,8,
        """
        cells = [_cells(row.everything().values()) for row in self.rows]
        return render((*Measurement._fields, *_FIGURES), cells, "csv")

    def _curves(self) -> dict[_Column, dict[tuple[int, int], int]]:
        """Bounds, then the largest minimum among the seeds, by genus and point degree."""
        curves: dict[_Column, dict[tuple[int, int], int]] = {}
        for row in self.rows:
            other = row.point_kind not in POINT_KINDS
            column = _Column(row.method, True, other, "" if other else row.rules)
            curves.setdefault(column, {})[row[:2]] = row.planned
        for row in sorted(self.rows, key=lambda row: (row.method, row.point_kind, row.least)):
            column = _Column(row.method, False, row.point_kind not in POINT_KINDS, row.point_kind)
            curves.setdefault(column, {})[row[:2]] = row.least
        return curves

    def render(self, style: Style = "text") -> str:
        """A table with a line for each genus g and point degree m, and the worst case of the seeds.

        Args:
            style: "text", "markdown", "latex" or "csv".

        >>> print(sweep([2], methods=["sharp"], point_kinds=["generic"]).render("csv"))
        g,m,"sharp bound, tight rules","sharp measured, generic point"
        2,1,13,8
        """
        _check_style(style)
        curves, keys = self._curves(), sorted({row[:2] for row in self.rows})
        lines = [
            [*map(str, key), *(str(curve.get(key, "")) for curve in curves.values())]
            for key in keys
        ]
        return render(["g", "m", *(column.heading for column in curves)], lines, style)

    def summary(self, style: Style = "text") -> str:
        """A table from the paper's bound down to the count of parameters, for each kind of curve.

        "kind" is the rows' `point_kind`. "least" is that of the best method, on the worst seed.

        Args:
            style: "text", "markdown", "latex" or "csv".

        >>> print(sweep([2], methods=["sharp"]).summary("csv"))
        g,m,kind,paper,worst case,general,least,full rank,parameters
        2,1,generic,86,13,8,8,8,8
        2,1,weierstrass,86,13,8,13,,8
        """
        _check_style(style)
        groups: dict[tuple[int, int, str], list[Measurement]] = {}
        for row in sorted(self.rows, key=lambda row: row[:2]):
            groups.setdefault(row[:3], []).append(row)
        lines = []
        for key, rows in groups.items():
            least = max(min(r.least for r in rows if r.seed == row.seed) for row in rows)
            first = rows[0]
            bounds = first.paper_bound, first.worst_case, first.general_bound
            lines.append(_cells([*key, *bounds, least, first.full_rank, first.parameter_count]))
        header = "g,m,kind,paper,worst case,general,least,full rank,parameters"
        return render(header.split(","), lines, style)

    def __str__(self) -> str:
        return f"{self.render()}\n\n{self.summary()}"

    def plot(self, path: Path | None = None) -> Figure:
        """A figure with bounds as lines, minima as marks, and a panel for each point degree.

        Args:
            path: A file to save it to. Its suffix chooses the format.

        Raises:
            InputError: If matplotlib is missing, or the file is of another kind or unwritable.

        >>> sweep([2], methods=["sharp"]).plot()
        <Figure size ...>
        """
        degrees = sorted({row.point_degree for row in self.rows})
        try:
            figure = new_figure(3 + 4.5 * len(degrees), 4.6)
        except SeriesError as error:
            raise InputError(str(error)) from None
        panels = figure.subplots(1, len(degrees), squeeze=False, sharey=True)[0]
        for axes, m in zip(panels, degrees, strict=True):
            for column, curve in self._curves().items():
                points = sorted((g, terms) for (g, degree), terms in curve.items() if degree == m)
                axes.plot(
                    [g for g, _ in points],
                    [n for _, n in points],
                    column.style,
                    color=column.colour,
                    label=column.heading,
                    mfc="none",
                )
            own = sorted({r.genus: r for r in self.rows if r.point_degree == m}.items())
            for label, style, heights in (
                ("sharp bound, general curve", "--", [r.general_bound for _, r in own]),
                ("count of parameters", ":", [r.parameter_count for _, r in own]),
            ):
                axes.plot([g for g, _ in own], heights, style, color="black", label=label)
            axes.set(
                title=f"point of degree {m}",
                xlabel="genus",
                xticks=sorted({r.genus for r in self.rows}),
            )
            axes.grid(alpha=0.3)
        panels[0].set(ylabel="terms", ylim=(0, None))
        figure.legend(
            *panels[0].get_legend_handles_labels(), loc="outside right center", fontsize=8
        )
        if path is not None:
            try:
                save_figure(figure, path, dpi=120)
            except (OSError, ValueError) as error:
                raise InputError(f"cannot write the plot: {error}") from None
        return figure


def _check_style(style: str) -> None:
    if style not in STYLES:
        raise InputError(f"the style is one of {', '.join(STYLES)}, not {excerpt(style)}")


def _cells(values: Iterable[object]) -> list[str]:
    return ["" if value is None else str(value) for value in values]


def sweep(
    genera: Iterable[int],
    *,
    point_degrees: Sequence[int] = (1,),
    point_kinds: Sequence[PointKind] = ("generic", "weierstrass"),
    methods: Sequence[MethodName] = ("paper", "sharp"),
    rules: Sequence[RulesName] | None = None,
    model: ModelName | Sequence[ModelName] = "weierstrass",
    seeds: Sequence[int] = (0,),
    progress: bool = False,
) -> Sweep:
    """A `study` of a random curve for each combination of some choices.

    Kinds of point that cannot occur are left out.

    Args:
        genera: The genera.
        point_degrees: The degrees of the points.
        point_kinds: Any of "generic", "weierstrass" and "conjugate".
        methods: Any of "paper" and "sharp".
        rules: Any of "table" and "tight". By default the paper's method is planned under both, and
            the sharp one under "tight".
        model: A model as in `sample`, or a list of them. In a list of several, a nonhyperelliptic
            one is its rows' `point_kind`. It is studied once, by the sharp method if listed.
        seeds: A seed for each curve of one combination.
        progress: Show a progress bar.

    Raises:
        InputError: If no combination is left.

    >>> [(row.planned, row.least) for row in sweep([2], methods=["sharp"]).rows]
    [(13, 8), (13, 13)]
    """
    models: list[ModelName] = [model] if isinstance(model, str) else list(model)
    if not set(point_kinds) <= set(POINT_KINDS):
        raise InputError(f"the point's kind is one of {', '.join(POINT_KINDS)}")
    genera, point_degrees, seeds = (list(map(index, n)) for n in (genera, point_degrees, seeds))
    cases = [
        (g, m, point, seed, name)
        for g, m, point, seed, name in product(genera, point_degrees, point_kinds, seeds, models)
        if point == "generic"
        or (name in HYPERELLIPTIC and (m % 2 == 0 if point == "conjugate" else m <= 2 * g + 2))
        if len(models) == 1 or _has_genus(name, g)
    ]
    if not cases or not methods:
        raise InputError("there is nothing to sweep over")
    rows = []
    with progress_bar(progress, "sweep", "curves", len(cases)) as tick:
        for g, m, point, seed, name in cases:
            kind: Kind = "hyperelliptic" if name in HYPERELLIPTIC else "nonhyperelliptic"
            beside = len(models) > 1 and name not in HYPERELLIPTIC
            curve = sample(
                g, model=name, point_degree=m, point_kind=point, seed=seed, scramble=False
            )
            full_rank = None
            if point == "generic" and max(g, m) <= MOST_MEASURED:
                full_rank = full_rank_terms(g, model=name, point_degree=m, seed=seed)
            case, marks = (g, m, name if beside else point, seed), yardsticks(g, m)
            best: MethodName = "sharp" if "sharp" in methods else methods[-1]
            for method in [best] if beside else methods:
                sets: Sequence[RulesName] = rules or (
                    ("table", "tight") if method == "paper" else ("tight",)
                )
                bounds = {
                    r: plan(g, point_degree=m, kind=kind, method=method, rules=r).terms or 0
                    for r in sets
                }
                least = study(curve.expansions(min(bounds.values())), method).least
                rows += [
                    Measurement(*case, method, r, bound, least).beside(*marks, full_rank)
                    for r, bound in bounds.items()
                ]
            tick(1)
    return Sweep(tuple(rows))


def _has_genus(model: str, g: int) -> bool:
    plane = g > 2 and isqrt(1 + 8 * g) ** 2 == 1 + 8 * g
    return {"conic_cover": g % 2 == 1, "trigonal": g > 2, "plane": plane, "nodal": g > 3}.get(
        model, True
    )
