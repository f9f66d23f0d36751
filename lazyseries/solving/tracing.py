"""From a user's function of some unknowns to a program."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import reduce
from typing import Any, NamedTuple

from ..errors import DomainError
from ..graph import Node, ancestors
from ..operations.arithmetic import Checkpoint
from ..operations.inputs import Unknown
from ..operations.programs import Program
from ..rings import ExactField
from ..series import Series

is_tracing: ContextVar[bool] = ContextVar("is_tracing", default=False)


class Traced(NamedTuple):
    """The images of the unknowns `ys`, and their program in those and in the known series."""

    unknowns: Sequence[Unknown]
    ys: list[Node]
    images: list[Series]
    program: Program
    known: list[Node]
    field: ExactField


@contextmanager
def tracing() -> Iterator[None]:
    """Meanwhile an equation is being built, so a series may depend on an unknown."""
    token = is_tracing.set(True)
    try:
        yield
    finally:
        is_tracing.reset(token)


def as_series(value: Any, y: Series | None = None) -> Series:
    if y is not None and not isinstance(value, Series):
        value = y**0 * value
    if not isinstance(value, Series):
        raise DomainError(f"the function must return a series, not a {type(value).__name__}")
    return value


def trace(
    function: Callable[..., Sequence[Series]], unknowns: Sequence[Unknown], is_square: bool = True
) -> Traced:
    field = reduce(ExactField.join, [y.poly.field for y in unknowns])
    while True:  # once more if the equation brings in a larger field
        if field.characteristic:  # a first term may vanish there
            unknowns = [Unknown(y.poly.over(field), y.terms, y.start) for y in unknowns]
        ys = [Node(y, (), field) for y in unknowns]
        with tracing():
            returned = function(*map(Series, ys))
        if not isinstance(returned, Sequence) or (is_square and len(returned) != len(ys)):
            raise DomainError(f"the function must return {len(ys)} series")
        images = list(map(as_series, returned))
        if field == (field := reduce(ExactField.join, (x.field for x in images), field)):
            break
    images = [x._taken_into(field) for x in images]
    return Traced(unknowns, ys, images, *_compile([x.node for x in images], ys), field)


def _compile(images: Sequence[Node], ys: Sequence[Node]) -> tuple[Program, list[Node]]:
    """The images as a program in the unknowns and in the known series that they use."""
    own = {y.operation: i for i, y in enumerate(ys)}
    outer = frozenset().union(*(image.unknowns for image in images)).difference(own)
    inner = ancestors(images, stop=lambda node: node.unknowns <= outer)
    used = (*images, *(x for node in inner for x in node.operands))
    known = list(dict.fromkeys(x for x in used if x.unknowns <= outer))
    program = Program.of(images, [*ys, *known])
    for k, step in enumerate(program.instructions):
        if step.operation in own:  # the unknown under another label
            relabelled = step._replace(operation=Checkpoint(), operands=(own[step.operation],))
            program.instructions[k] = relabelled
    return program, known
