"""A picture of a plan's graph, with the path that binds marked."""

from __future__ import annotations

from itertools import pairwise
from os import PathLike
from typing import TYPE_CHECKING

from ..graph import Node, ancestors
from ..passes.plans import Plan
from ..precision import ABSOLUTE
from ..printing import new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MARK, _PLAIN = "#c2410c", "#6b7280"


class _Layout:
    """The named nodes, or all of a small graph, with the edges between them."""

    def __init__(self, plan: Plan) -> None:
        roots = {demand.node for demand in plan.demands}
        nodes = ancestors(roots)
        chain = plan.binding().chain() if plan.requirements else []
        self.labels: dict[Node, str] = {}
        self.edges: list[tuple[Node, Node]] = []
        nearest: dict[Node, list[Node]] = {}
        for node in nodes:
            below = list(dict.fromkeys(n for operand in node.operands for n in nearest[operand]))
            if node.name or node in roots or len(nodes) <= 16:
                self.labels[node] = f"{node.label}\nord in {node.range}"
                self.edges += [(operand, node) for operand in below]
                below = [node]
            nearest[node] = below
        orders = {n.node: (n.kind, n.order) for n in chain if n.node in self.labels}
        for node, (kind, order) in orders.items():
            self.labels[node] += f"\nneeds {'abs' if kind == ABSOLUTE else 'rel'} {order}"
        self.marked = set(orders)
        self.marked_edges = {(operand, user) for user, operand in pairwise(orders)}


def to_dot(plan: Plan) -> str:
    r"""The picture that `draw` makes of a `plan`, as text in Graphviz's language.

    >>> from lazyseries import to_dot, unknown
    >>> print(to_dot(unknown("x").derivative().plan(5)))
    digraph plan {
      node [shape=box];
      n0 [label="x\nord in [0, inf]\nneeds abs 6", color="#c2410c", penwidth=2];
      n1 [label="d/dq\nord in [0, inf]\nneeds abs 5", color="#c2410c", penwidth=2];
      n0 -> n1 [color="#c2410c", penwidth=2];
    }
    """
    layout = _Layout(plan)
    number = {node: i for i, node in enumerate(layout.labels)}
    styles = {True: f'color="{_MARK}", penwidth=2', False: f'color="{_PLAIN}"'}
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n"})
    lines = [
        f'n{number[node]} [label="{label.translate(escapes)}", {styles[node in layout.marked]}];'
        for node, label in layout.labels.items()
    ] + [
        f"n{number[a]} -> n{number[b]} [{styles[(a, b) in layout.marked_edges]}];"
        for a, b in layout.edges
    ]
    return "\n  ".join(["digraph plan {", "node [shape=box];", *lines]) + "\n}"


def draw(plan: Plan, path: str | PathLike[str] | None = None) -> Figure:
    """A matplotlib figure of a plan's graph, marking the path that decides the number of terms.

    A graph of more than 16 series shows only the named ones, and those that the plan asks for.

    Args:
        plan: The plan to draw.
        path: A file to save the figure to, in the format of its extension.

    Raises:
        SeriesError: matplotlib, which comes with the extra `plot`, is not installed.
        OSError: The file is of another kind, or cannot be written.

    >>> from lazyseries import draw, unknown
    >>> draw(unknown("x").derivative().plan(5))
    <Figure size ... with 1 Axes>
    """
    layout = _Layout(plan)
    depth = dict.fromkeys(layout.labels, 0)
    for operand, user in layout.edges:
        depth[user] = max(depth[user], depth[operand] + 1)
    levels: dict[int, list[Node]] = {}
    for node, d in depth.items():
        levels.setdefault(d, []).append(node)
    place = {
        node: (i - (len(level) - 1) / 2, -d)
        for d, level in levels.items()
        for i, node in enumerate(level)
    }
    across = max(map(len, levels.values()), default=1) + 1
    figure = new_figure(2.2 * across, 1.05 * len(levels) + 0.4)
    axes = figure.subplots()
    axes.set(xlim=(-across / 2, across / 2), ylim=(0.5 - len(levels), 0.5))
    axes.axis("off")
    boxes = {}
    for node, label in layout.labels.items():
        marked = node in layout.marked
        frame = {"boxstyle": "round", "fc": "white", "ec": _MARK if marked else _PLAIN}
        boxes[node] = axes.text(
            *place[node], label, ha="center", va="center", size=8, parse_math=False,
            bbox=frame | {"lw": 1 + marked},
        )  # fmt: skip
    for a, b in layout.edges:
        marked = (a, b) in layout.marked_edges
        bend = -0.4 if place[a][0] + place[b][0] >= 0 else 0.4  # long edges go round the outside
        arrow = {
            "arrowstyle": "-|>",
            "color": _MARK if marked else _PLAIN,
            "lw": 1 + marked,
            "connectionstyle": f"arc3,rad={bend * (depth[b] - depth[a] > 1)}",
            "patchA": boxes[a].get_bbox_patch(),
            "patchB": boxes[b].get_bbox_patch(),
        }
        axes.annotate("", place[b], place[a], arrowprops=arrow, zorder=1 + marked)
    if path is not None:
        save_figure(figure, path, dpi=130)
    return figure
