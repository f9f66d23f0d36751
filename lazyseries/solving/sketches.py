"""What the terms that need no data show of an equation, where its ranges alone show less."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..bounds import at_most, concrete
from ..errors import SeriesError
from ..graph import Node, Want, ancestors
from ..operations.inputs import Exact, Input, Unknown
from ..operations.programs import Instruction, Program
from ..passes.backward import backward
from ..rings import Poly, Truncated
from .linearisation import FOLLOWED, Linearisation, value_of

_TERMS = 16
_FAR = 2**20


def needs_data(node: Node) -> bool:
    """Whether an input, a lazy scalar or the unknown of an outer equation goes into it."""
    operations = (x.operation for x in ancestors([node]))
    return bool(node.unknowns) or any(isinstance(x, Input) or x.scalars for x in operations)


def sketches(roots: Sequence[Node]) -> dict[Node, Truncated]:
    """Terms that series have whatever the inputs are, as 1 + O(q) for 1 + q f, if any are known."""
    values: dict[Node, Truncated] = {}
    for node in ancestors(roots):
        if isinstance(low := node.range.low, int):
            values[node] = Truncated(Poly.constant(node.field, 0), low, low)
        with suppress(SeriesError):
            if (value := _sketch(node, values)) is not None and at_most(low, value.start):
                values[node] = value.truncate(value.start + _TERMS)
    return values


def _sketch(node: Node, values: Mapping[Node, Truncated]) -> Truncated | None:
    operation = node.operation
    if isinstance(operation, Unknown):
        return Truncated(operation.poly, operation.start, operation.terms)
    if isinstance(operation, Exact):
        return operation.evaluate(Want(concrete(node.range.low) + _TERMS))[0]
    if not (isinstance(operation, FOLLOWED) and all(x in values for x in node.operands)):
        return None
    step = Instruction(operation, (), node.field, 0, None, node.declared)
    return value_of(step, [values[x] for x in node.operands])


class Gains(NamedTuple):
    """The terms by which an equation puts off an error in each known series."""

    offsets: list[int]  # after the first, which is the most that they improve on the rules
    sketches: list[Truncated]  # of the known series: the gains rest on these terms


def gains(
    program: Program, equation: Node, ys: Sequence[Node], known: Sequence[Node]
) -> Gains | None:
    """The gains of a pointwise equation, whose slopes may cancel as in exp(u) - 1 - u.

    It is None unless they improve on the rules for some input, and are no worse for any.
    """
    with_data = [x for x in known if needs_data(x)]
    if not with_data or not all(isinstance(x.operation, FOLLOWED) for x in program.instructions):
        return None
    shown = sketches([*ys, *known])
    if not all(x in shown for x in (*ys, *known)):
        return None
    leaves = [shown[x] for x in (*ys, *known)]
    try:
        linear = Linearisation(program, leaves, _TERMS)
        needs = backward(equation, _FAR, "tight")
        found, improvements = [], []
        for place, x in enumerate(known, len(ys)):
            changes = linear.changes({place: Truncated(Poly.constant(x.field, 1), 0, _TERMS)})
            found.append(gain := min(change.start for change in changes if change is not None))
            if x in with_data:
                absolute, relative = needs[x]
                asked = concrete(absolute.order)
                asked = max(asked, concrete(relative.order + x.range.high)) if relative else asked
                improvements.append(gain - (_FAR - asked))
    except SeriesError:  # a range is a formula, or only data show the leading term of a divisor
        return None
    if not min(improvements) >= 0 < max(improvements):
        return None
    return Gains([max(improvements), *found], leaves[len(ys) :])
