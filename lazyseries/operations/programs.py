"""Part of a graph as a flat list, from which it can be built again on other leaves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..bounds import Bound
from ..graph import Declaration, Node, Operation, ancestors
from ..rings import ExactField


class Instruction(NamedTuple):
    """A node, with the places of its operands among the leaves and the earlier instructions."""

    operation: Operation
    operands: tuple[int, ...]
    field: ExactField
    weight: Bound
    name: str | None
    declared: Declaration | None


class Program(NamedTuple):
    instructions: list[Instruction]
    outputs: list[int]
    leaves: int

    @classmethod
    def of(cls, roots: Sequence[Node], leaves: Sequence[Node] = ()) -> Program:
        places = {node: i for i, node in enumerate(leaves)}
        instructions: list[Instruction] = []
        for node in ancestors(roots, stop=set(leaves).__contains__):
            operands = tuple(places[operand] for operand in node.operands)
            places[node] = len(leaves) + len(instructions)
            instructions.append(
                Instruction(
                    node.operation, operands, node.field, node.weight, node.name, node.declared
                )
            )
        return cls(instructions, [places[root] for root in roots], len(leaves))

    def build(
        self, leaves: Sequence[Node] = (), changed: Mapping[int, Instruction] | None = None
    ) -> list[Node]:
        """The leaves and all nodes, by place."""
        nodes = list(leaves)
        for instruction in self.instructions:
            operation, places, *rest = (changed or {}).get(len(nodes), instruction)
            nodes.append(Node(operation, tuple(nodes[i] for i in places), *rest))  # type: ignore[arg-type]
        return nodes
