"""Laurent series that equations determine, whether or not those contract."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from random import Random

from ..bounds import as_int
from ..coefficients import Coefficients, whole
from ..errors import DomainError, SeriesError, UnknownValuation
from ..family import Family
from ..graph import Declaration, Node
from ..operations.arithmetic import Checkpoint, Search, Shift
from ..operations.inputs import Unknown
from ..passes.evaluation import evaluate, lowest
from ..rings import ExactField, Poly, Truncated
from ..series import Series
from .coefficientwise import BLOCK, Determined, System
from .sketches import needs_data, sketches
from .tracing import Traced, trace


def solve_implicit(
    equations: Callable[..., Series | Sequence[Series]],
    *first: Coefficients,
    start: int | Sequence[int] = 0,
    slope: int | None = None,
    field: ExactField | None = None,
) -> list[Series]:
    """The list of Laurent series y1, ..., yk that make some equations vanish.

    The equations may differentiate the unknowns and substitute into them, and need not contract.
    A coefficient is returned only if linear algebra proves that every solution has it. A later
    one that is free, or a later contradiction, shows when those terms are asked for.

    Args:
        equations: Given the k unknowns, it returns a series that must vanish, or a list of them.
        *first: For each unknown its first coefficients, which may be none, or a truncation.
        start: The exponent at which those coefficients begin, or a list with one for each unknown.
        slope: An s such that the equations up to q^(n + s) fix the coefficients of q^n. Plans rest
            on it. The default is the least that does for general inputs in their declared ranges.
        field: The field of the coefficients. It is enlarged if the equations need that.

    Raises:
        DomainError: A coefficient is free, or the equations contradict the first terms. The
            message names the coefficient. That may show only when it is asked for.
        UnknownValuation: The first terms do not show the leading term of a divisor, or that the
            argument of a function such as `exp` is fit for it.

    >>> from lazyseries import solve_implicit
    >>> (wp,) = solve_implicit(lambda y: y.derivative() ** 2 - 4 * y**3 + 4 * y, [1], start=-2)
    >>> wp.truncate(7)
    q^-2 + 1/5*q^2 + 1/75*q^6 + O(q^7)
    """
    starts = start if isinstance(start, Sequence) else [start] * len(first)
    if not first or len(starts) != len(first):
        raise DomainError("give the first terms of each unknown, as [] for none, and one `start`")
    unknowns = [_unknown(terms, as_int(k), field) for terms, k in zip(first, starts, strict=True)]

    def listed(*ys: Series) -> Sequence[Series]:
        returned = equations(*ys)
        return returned if isinstance(returned, Sequence) else [returned]

    return _determined(trace(listed, unknowns, is_square=False), slope)


def _determined(traced: Traced, slope: int | None = None) -> list[Series]:
    program, unknowns, field = traced.program, traced.unknowns, traced.field
    if not program.outputs:
        raise DomainError("the function must return at least one series")
    if any(step.operation.is_unknown for step in program.instructions):
        raise DomainError("an equation within this one uses its unknowns: solve them as one system")
    slopes = _slopes(traced) if slope is None else [as_int(slope)] * len(program.outputs)
    nodes = _with_ranges(traced)
    shifted = (
        Series(Node(Shift(-s), (nodes[i],), field))
        for i, s in zip(program.outputs, slopes, strict=True)
    )
    node = Node(
        Determined(program, unknowns, field), (Family.of(*shifted).node, *traced.known), field
    )
    if len(unknowns) == 1:
        return [Series(node)]
    return [Family(node)[i].within(*y.valuation()) for i, y in enumerate(unknowns)]


def _unknown(first: Coefficients, start: int, field: ExactField | None) -> Unknown:
    found, end = whole(first, field, start)
    if found.weight != 0:
        raise DomainError("the first terms must be those of a function, with no dq")
    known = found.up_to(end)
    return Unknown(known.poly, end, known.start)


def _slopes(traced: Traced) -> list[int]:
    """The slopes, with stand-ins for the inputs. They only plan: a wrong one gives an error."""
    found: list[list[int]] = []
    failure: Exception | None = None
    cases = product((False, True), repeat=2) if any(map(needs_data, traced.known)) else [(0, 0)]
    for is_monic, is_late in cases:
        if found and is_monic:  # which is only for equations that need a leading 1, as log does
            break
        random = Random(0)
        known = [_stand_in(x, bool(is_monic), bool(is_late), random) for x in traced.known]
        try:
            found.append(System(traced.program, traced.unknowns, known, traced.field).slopes())
        except (SeriesError, ZeroDivisionError) as error:
            failure = failure or error
    if failure and not found:
        raise failure
    return [max(slopes) for slopes in zip(*found, strict=True)]


def _stand_in(node: Node, is_monic: bool, is_late: bool, random: Random) -> Truncated:
    """The series itself if it needs no data, and else one with what is known of it."""
    if not needs_data(node):
        return evaluate(node, lowest(node, "tight") + BLOCK, "tight")[0]
    known, high = sketches([node]).get(node), node.range.high
    if known is None:
        raise UnknownValuation("declare the valuations of the inputs as numbers, or give `slope`")
    start = known.order
    if is_late and not known and isinstance(high, int):
        start = max(start, high)
    terms = [node.field(random.randrange(2, 2**16) ** 2) or 1 for _ in range(BLOCK)]
    rest = Truncated(Poly.of(node.field, [1] * is_monic + terms), start, start + BLOCK)
    return Truncated(known.poly, known.start, rest.order) + rest


def _with_ranges(traced: Traced) -> list[Node]:
    """The graph that carries the demands, with the valuations that the first terms show."""
    program, leaves = traced.program, [*traced.ys, *traced.known]
    nodes, changed = program.build(leaves), {}
    shown = sketches(nodes)
    for place, step in enumerate(program.instructions, program.leaves):
        if (value := shown.get(nodes[place])) is not None:
            high = value.start if value else step.declared and step.declared.high
            step = step._replace(declared=Declaration(value.start, high, "by the first terms"))
            is_found = value and isinstance(step.operation, Search)
            changed[place] = step._replace(operation=Checkpoint()) if is_found else step
    return program.build(leaves, changed)
