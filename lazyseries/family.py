"""Families: several series that share one precision record, like one row of a precision table."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from .bounds import Bound, as_bound, as_int, at_most
from .errors import DomainError, IncompatibleSeries, Undecidable
from .expression import Expression, Number
from .graph import Lazy, Node, as_lazy, lazy
from .operations import arithmetic, families
from .passes import evaluation
from .passes.differential import answers
from .precision import Rules, check_rules
from .rings import QQ, Embedding, ExactField, Matrix, Truncated
from .rings.algorithms.tensor import tensor_factors
from .rings.fields import field_of
from .series import Series


class Family(Expression):
    """Several lazy series that share one field, one weight and one record of precision.

    Make one with `Family.of` or `family_from_terms`. The operations of `Expression` act on each
    member, and `family[i]` is a member as a `Series`. The number of members need not be known
    until there are data, so a family has no `len` and cannot be iterated.

    >>> from lazyseries import Family, q
    >>> circle = Family.of((1 - q**2) / (1 + q**2), 2 * q / (1 + q**2))
    >>> circle.monomials(2, [(2, 0), (0, 2)]).combine([[1, 1]]).truncate(50)
    [1 + O(q^50)]
    """

    __slots__ = ()
    __iter__ = None  # its length may depend on data: `truncate` gives a list
    is_family = True

    @classmethod
    def of(cls, *parts: Expression) -> Family:
        """The family of some series, in order.

        Args:
            *parts: Series, and families, which each contribute all their members.

        Raises:
            DomainError: There is no part, or one is neither a series nor a family.
            IncompatibleSeries: The parts differ in their power of dq, or have no common field.

        >>> from lazyseries import Family, q
        >>> Family.of(Family.of(q, q**2), 1 + q).truncate(3)
        [q + O(q^3), q^2 + O(q^3), 1 + q + O(q^3)]
        """
        if not parts or not all(isinstance(part, Expression) for part in parts):
            raise DomainError("a family is made of one or more series or families")
        if any(part.weight != parts[0].weight for part in parts):
            raise IncompatibleSeries("the members of a family must multiply the same power of dq")
        field = reduce(ExactField.join, (part.field for part in parts))
        return cls(
            Node(
                families.Join(),
                tuple(p._taken_into(field).node for p in parts),
                field,
                parts[0].weight,
            )
        )

    def truncate(self, order: int, rules: Rules = "tight") -> list[Truncated]:
        """A list of the members up to O(q^order), with `order` and `rules` as for a `Series`.

        >>> from lazyseries import Family, q
        >>> Family.of(q, 1 / (1 - q)).truncate(2)
        [q + O(q^2), 1 + q + O(q^2)]
        """
        field, values = self.field, answers.ask(self.node, as_int(order), check_rules(rules))
        # Terms may be stored over a subfield. Those of a `TensorSquare` lie in other fields.
        return [
            Truncated(x.poly.over(field), x.start, x.order, None, self.weight)
            if x.field != field and x.field in (QQ, field.bottom)
            else x._weighing(self.weight)
            for x in values
        ]

    def __getitem__(self, position: int | Lazy[int]) -> Series:
        if not (isinstance(position, Lazy) or hasattr(position, "__index__")):
            raise DomainError("a family is indexed by one position: `select` takes several")
        return Series(self.select(lazy(_alone, position)).node)

    def select(self, positions: Sequence[int] | Lazy[Sequence[int]]) -> Family:
        """The family of the members at these `positions`, which count from 0 and may be lazy.

        >>> from lazyseries import Family, q
        >>> Family.of(q, q**2, q**3).select([2, 0]).truncate(4)
        [q^3 + O(q^4), q + O(q^4)]
        """
        return self._apply(families.Selection(as_lazy(positions)), self.weight)

    def span(self) -> Family:
        """The same members, with the range of any linear combination of them.

        A combination may vanish to any order, so the valuation has no upper bound.

        >>> from lazyseries import Family, q
        >>> family = Family.of(q, q**2)
        >>> print(family.range, family.span().range)
        [1, 2] [1, inf]
        """
        return self._apply(families.Span(), self.weight)

    def combine(
        self,
        matrix: Sequence[Sequence[Number]] | Matrix | Lazy[Matrix],
        over: Embedding | None = None,
    ) -> Family:
        """The family of some linear combinations of the members.

        Args:
            matrix: A row of scalars for each combination, with a column for each member.
            over: The embedding of the scalars' field in that of the series, if one is needed.

        >>> from lazyseries import Family, q
        >>> Family.of(q, q**2).combine([[1, 1], [2, -1]]).truncate(3)
        [q + q^2 + O(q^3), 2*q - q^2 + O(q^3)]
        """
        field = self.field
        if isinstance(matrix, Sequence):
            scalars = field_of(c for row in matrix for c in row)
            matrix = Matrix.of(scalars, [[scalars(c) for c in row] for row in matrix])
        if isinstance(matrix, Matrix) and over is None:
            field = field.join(matrix.field)
        operation = families.Combination(as_lazy(matrix), over or Embedding.identity(field))
        return Family(Node(operation, (self._taken_into(field).node,), field, self.weight))

    def monomials(
        self, degree: Bound, exponents: Sequence[Sequence[int]] | Lazy[Sequence[Sequence[int]]]
    ) -> Family:
        """The family of some monomials of one degree in the members.

        Args:
            degree: Their total degree. It may be a formula.
            exponents: For each monomial, the exponent of each member.

        Raises:
            DomainError: The degree is not known to be positive. When terms are asked for, also if
                the exponents do not fit it or the members.

        >>> from lazyseries import Family, q
        >>> Family.of(q, 1 + q).monomials(2, [(2, 0), (1, 1)]).truncate(3)
        [q^2 + O(q^3), q + q^2 + O(q^3)]
        """
        if not at_most(1, degree := as_bound(degree)):
            raise DomainError(f"the degree {degree} is not known to be positive")
        return self._apply(families.Monomials(degree, as_lazy(exponents)), self.weight * degree)

    def outer(self, other: Expression) -> Family:
        """The family of each member times each member of `other`, whose index runs fastest.

        >>> from lazyseries import Family, q
        >>> Family.of(q, 5 * q).outer(Family.of(q, q**2)).truncate(4)
        [q^2 + O(q^4), q^3 + O(q^4), 5*q^2 + O(q^4), 5*q^3 + O(q^4)]
        """
        return self._with(arithmetic.OuterProduct(), other, self.weight + other.weight)

    def __eq__(self, other: object) -> bool:
        """Whether the members are equal in turn. It raises `Undecidable` as for series."""
        if not isinstance(other, Family):
            return NotImplemented
        if self.node.is_twin(other.node):
            return True
        if (size := self._size()) != other._size():
            return False
        open_question = None
        for i in range(size):
            try:
                if self[i] != other[i]:
                    return False
            except Undecidable as error:  # a later member may still differ
                open_question = error
        if open_question:
            raise open_question
        return True

    __hash__ = Expression.__hash__  # by identity, as for a series

    def _size(self) -> int:
        return len(self.truncate(evaluation.lowest(self.node, "tight")))

    def __repr__(self) -> str:
        return f"<family {self.node.label}, valuations in {self.range}>"


def _alone(position: int) -> list[int]:
    return [as_int(position)]


class TensorSquare:
    """The tensor product of a field K with a copy L of itself, over a ground field.

    It is a product of fields, so a series over it is a `Family` with a member in each factor.
    Several such series are one family, with the members of each in turn.

    Args:
        ground: The embedding of the ground field in K.

    >>> from lazyseries import Embedding, Family, Field, Matrix, TensorSquare, polynomial
    >>> K = Field([-2, 0, 0, 1])
    >>> algebra = TensorSquare(Embedding.rational(K))
    >>> x = algebra.combine(Family.of(polynomial([1, K.generator])), Matrix.of(K, [[K.generator]]))
    >>> algebra.trace(x**3, Matrix.of(K, [[1]])).truncate(2)
    [6 + 18*z*q + O(q^2)]
    """

    def __init__(self, ground: Embedding) -> None:
        self._factors = lazy(tensor_factors, ground)

    def combine(self, family: Family, matrix: Matrix | Lazy[Matrix]) -> Family:
        """Series over the algebra, as combinations with scalars in L of series over K.

        Args:
            family: The series over K.
            matrix: A row of scalars in L for each combination, with a column for each member.

        >>> from lazyseries import Embedding, Family, Field, Matrix, TensorSquare, q
        >>> K = Field([1, 0, 1], "i")
        >>> algebra = TensorSquare(Embedding.rational(K))
        >>> x = algebra.combine(Family.of(q.over(K)), Matrix.of(K, [[K.generator]]))
        >>> (x**2).truncate(3)  # one series, in each of the two factors
        [-q^2 + O(q^3), -q^2 + O(q^3)]
        """
        operation = families.TensorCombination(as_lazy(matrix), self._factors)
        return family._apply(operation, family.weight)

    def element(self, family: Family, position: int) -> Family:
        """The series over the algebra at `position`, counted from 0, in a `family` of them.

        >>> from lazyseries import Embedding, Family, Field, Matrix, TensorSquare, q
        >>> K = Field([1, 0, 1], "i")
        >>> algebra = TensorSquare(Embedding.rational(K))
        >>> both = algebra.combine(Family.of(q.over(K)), Matrix.of(K, [[1], [5]]))
        >>> algebra.element(both, 1).truncate(2)
        [5*q + O(q^2), 5*q + O(q^2)]
        """
        return family.select(
            self._factors.map(lambda f: range(position * len(f), (position + 1) * len(f)))
        )

    def trace(self, family: Family, matrix: Matrix | Lazy[Matrix]) -> Family:
        """The traces to K of combinations, with scalars in L, of series over the algebra.

        Args:
            family: The series over the algebra.
            matrix: A row of scalars in L for each combination, with a column for each series.

        >>> from lazyseries import Embedding, Family, Field, Matrix, TensorSquare, q
        >>> K = Field([1, 0, 1], "i")
        >>> algebra, i = TensorSquare(Embedding.rational(K)), Matrix.of(K, [[K.generator]])
        >>> algebra.trace(algebra.combine(Family.of(q.over(K)), i), i).truncate(2)
        [-2*q + O(q^2)]
        """
        return family._apply(families.Trace(as_lazy(matrix), self._factors), family.weight)
