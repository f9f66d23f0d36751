"""Whether rational functions keep their degrees under `modulo` and `specialise`.

A map of coefficients is defined on a subring only. N/D with D(0) = 1 goes to a quotient of the same
degrees if D lies over that ring. Otherwise, as for 25/(1 - q/5) modulo 5, any number of terms may
vanish before one that does not.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ..errors import DomainError
from ..graph import Degrees, Node, ancestors
from ..operations.arithmetic import Quotient
from ..operations.calculus import Composition, Image
from ..rings import Scalar
from .degrees import WHOLE
from .evaluation import all_degrees, evaluate, lowest


def images_keep_degrees(root: Node) -> bool:
    """Whether each denominator in a rational function is shown to have an image under its maps."""
    images = [node for node in ancestors([root]) if isinstance(node.operation, Image)]
    if not images:
        return True
    if (known := all_degrees(root)) is None:
        return False
    generators: dict[Node, list[Scalar]] = {}  # of a ring that holds an image's denominator
    for image in images:
        assert isinstance(image.operation, Image)
        found: list[Scalar] = []
        try:
            for node in _with_denominators(image, known):
                found += generators[node] if node in generators else _brought_in(node, known)
            generators[image] = [image.field(image.operation.function(c)) for c in found if c]
        except DomainError:
            return False
    return True


def _with_denominators(image: Node, known: Mapping[Node, Degrees]) -> Iterator[Node]:
    """The nodes under an image that may have a denominator, down to other images."""
    stack, seen = [image.operands[0]], set[Node]()
    while stack:
        if (node := stack.pop()) not in seen and known[node].bottom:
            seen.add(node)
            yield node
            if not isinstance(node.operation, Image):
                stack += node.operands


def _brought_in(node: Node, known: Mapping[Node, Degrees]) -> list[Scalar]:
    """The coefficients that an operation adds to those of its operands' denominators."""
    divides = isinstance(node.operation, Quotient)
    substitutes = isinstance(node.operation, Composition) and known[node.operands[0]].bottom > 0
    if not (divides or substitutes):
        return []
    operand = node.operands[1]
    if (top := known[operand].top) - lowest(operand, "tight") > WHOLE:
        raise DomainError("the denominator is too long to work out")
    polys = [value.poly for value in evaluate(operand, top + 1, "tight")]
    return [c / poly[0] if divides else c for poly in polys for c in poly.coeffs() if c]
