"""The types of what public functions take. A type checker sees an object of Sage as any type."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from lazyseries import Element, ExactField

if TYPE_CHECKING:
    from fractions import Fraction
else:
    from numbers import Rational as Fraction  # its base, for a fast start

MethodName: TypeAlias = Literal["sharp", "paper"]
RulesName: TypeAlias = Literal["table", "tight"]
Kind: TypeAlias = Literal["any", "hyperelliptic", "nonhyperelliptic", "trigonal", "general"]
Differential: TypeAlias = Literal["dq", "dq/q"]
Action: TypeAlias = Literal["columns", "rows"]
System: TypeAlias = Literal["magma", "sage", "gp", "latex"]
Style: TypeAlias = Literal["text", "markdown", "latex", "csv"]
ModelName: TypeAlias = Literal["weierstrass", "conic_cover", "plane", "trigonal", "nodal"]
PointKind: TypeAlias = Literal["generic", "weierstrass", "conjugate"]

Exact: TypeAlias = int | Fraction | fmpz | fmpq | Element
NumberLike: TypeAlias = Exact | str
FieldLike: TypeAlias = str | int | ExactField | fmpz_poly | fmpq_poly
GroundField: TypeAlias = Mapping[str, FieldLike | NumberLike | None]
Functions: TypeAlias = Mapping[str, Mapping[str, object]]
Names: TypeAlias = str | Sequence[str]
