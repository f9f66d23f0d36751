"""Maps between fields of coefficients: reduction modulo a prime, and values for parameters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..errors import DomainError
from .balls.ball import Ball
from .balls.roots import nearest_root
from .extensions import Extension
from .fields import Field, field_of
from .finite_fields import FiniteField
from .function_fields import FunctionField
from .interface import ExactField, Scalar


class Homomorphism:
    """A map between fields of coefficients, given by the images of the generators.

    Call it on an element. It is the map behind `Series.modulo` and `Series.specialise`.

    Args:
        source: The field that the map comes from.
        target: The field that it goes to.
        values: The image of each generator, by name. Every parameter needs one. If the generator
            z of an extension has none, it goes to a root of a factor of least degree of its
            polynomial, and `target` grows to hold that.

    Raises:
        DomainError: If a name is unknown, a parameter has no value, the value of z is no root, or
            `source` has a prime characteristic that `target` has not. Also if `target` would have
            to grow, but is already an extension.

    Attributes:
        source: The field that the map comes from.
        target: The field of the images, after any growth.
        values: The image of each generator by name, with that of z.

    >>> from lazyseries.rings import Field, FiniteField, Homomorphism
    >>> K = Field([1, 0, 1], "i")
    >>> Homomorphism(K, FiniteField(5), {"i": 2})(1 + K.generator)
    3
    >>> Homomorphism(K, FiniteField(3), {}).target
    F_3[i]/(i^2 + 1)
    """

    def __init__(self, source: ExactField, target: ExactField, values: Mapping[str, Any]) -> None:
        names = {*source.parameters, *([source.variable] if source.degree > 1 else [])}
        for name in values.keys() - names:
            raise DomainError(f"{source} has no generator {name!r}")
        for name in set(source.parameters) - values.keys():
            raise DomainError(f"the parameter {name} needs a value in {target}")
        if source.characteristic not in (0, target.characteristic):
            raise DomainError(f"no map is known from {source} to {target}")
        self.source, self.target = source, target
        self.values = {name: target(value) for name, value in values.items()}
        if source.degree > 1:
            self._place_generator()

    def _place_generator(self) -> None:
        source, target, z = self.source, self.target, self.source.variable
        if isinstance(near := self.values.get(z), Ball):
            self.values[z] = nearest_root(source, near)
            return
        T = [source.bottom.image(c, target, self.values) for c in source.modulus.coeffs()]
        if z in self.values:
            if sum(c * self.values[z] ** k for k, c in enumerate(T)):
                raise DomainError(
                    f"{self.values[z]} is no root of {source.polynomial_text()} there"
                )
            return
        factor = min(target.factor(T), key=lambda f: (len(f), len(str(-f[0])), str(-f[0])))
        if len(factor) > 2:
            self.target = _with_root(target, factor, z)
        self.values[z] = self.target.generator if len(factor) > 2 else -factor[0]

    def __call__(self, value: Any) -> Scalar:
        """The image of `value`, an element of `source`. A pole raises `DomainError`."""
        return self.source.image(self.source(value), self.target, self.values)


def _with_root(field: ExactField, factor: list[Scalar], variable: str) -> ExactField:
    if field.degree > 1:
        raise DomainError(f"{variable} has no value in {field}: take a field that holds one")
    if isinstance(field, FiniteField):
        listed = [int(field.residue(c)) for c in factor]
        return FiniteField(field.size ** (len(factor) - 1), listed, variable)
    return Field(factor, variable) if field.is_number_field else Extension(field, factor, variable)


def specialisation(source: ExactField, values: Mapping[str, Any]) -> Homomorphism:
    """The `Homomorphism` that gives values to some generators, and keeps the other parameters.

    Args:
        source: The field that the map comes from.
        values: The images of some of its generators, by name. The target is the field of these,
            with the parameters that remain.

    >>> from lazyseries.rings import FunctionField, specialisation
    >>> F = FunctionField("t", "u")
    >>> t, u = F.generators
    >>> at_two = specialisation(F, {"t": 2})
    >>> at_two.target, at_two(t / (t + u))
    (Q(u), 2/(u + 2))
    """
    target, values = field_of(values.values()), dict(values)
    target = target.join(source.bottom) if source.characteristic else target
    if rest := [name for name in source.parameters if name not in values]:
        target = target if target.parameters else target.join(FunctionField(*rest))
        if isinstance(F := target.bottom, FunctionField):
            values |= {n: t for n, t in zip(F.parameters, F.generators, strict=True) if n in rest}
    return Homomorphism(source, target, values)
