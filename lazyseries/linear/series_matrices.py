"""Matrices of lazy series, as a user holds them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any, TypeAlias, overload

from ..bounds import INFINITY, MINUS_INFINITY, Bound, as_bound, as_int, at_most
from ..errors import DomainError, IncompatibleSeries, UnexpectedRank, UnknownValuation
from ..expression import SEARCH_LIMIT, Expression, Number
from ..family import Family
from ..graph import Node, Operation
from ..passes import evaluation
from ..passes.degrees import WHOLE
from ..passes.images import images_keep_degrees
from ..passes.plans import Plan
from ..precision import Rules
from ..rings import ExactField, Matrix, Truncated, field_of
from ..rings.interface import is_scalar
from ..series import Series
from ..sources import from_data, polynomial
from . import matrix_operations as operations
from .matrix_operations import Shape
from .pivoting import in_rows

Entry: TypeAlias = Series | Truncated | Number


def as_series(values: Iterable[Any]) -> list[Series]:
    """Series, truncations and numbers, as series over one field."""
    listed = [from_data(x) if isinstance(x, Truncated) else x for x in values]
    for x in listed:
        if not (isinstance(x, Series) or is_scalar(x)):
            raise DomainError(f"expected a series or an exact number, not a {type(x).__name__}")
    fields = (x.field if isinstance(x, Series) else field_of([x]) for x in listed)
    field = reduce(ExactField.join, fields)
    return [
        x._taken_into(field) if isinstance(x, Series) else polynomial([x], field=field)
        for x in listed
    ]


class SeriesMatrix:
    """A matrix of lazy Laurent series.

    Matrices have `+`, `-`, the product `@` with a matrix or a list, and `*` and `/` by a series or
    a number. `M[i, j]` is an entry, as a `Series`. Pivots are chosen by valuation, from the data.

    Over the power series a matrix is equivalent to a diagonal one, with the *elementary divisors*
    q^e1, ..., q^en for e1 <= ... <= en. They decide what precision is lost. Declare them with
    `with_divisors` for a sharp plan. Otherwise evaluation searches for them, as for the valuation
    of a divisor, and raises `UnknownValuation` if one that must not be zero seems to be.

    Args:
        rows: Equally long lists of series, truncations and numbers, or a `Matrix`.

    Raises:
        DomainError: The rows are empty or differ in length, or an entry is none of those.
        IncompatibleSeries: The entries have no common field, or differ in their power of dq.

    Attributes:
        height: The number of rows.
        width: The number of columns.
        entries: The entries as one `Family`, row after row.

    >>> from lazyseries import SeriesMatrix, q
    >>> M = SeriesMatrix([[1, q], [q.exp(), q]])
    >>> M.determinant().truncate(4), M.inverse()[0, 0].truncate(1)
    (-q^2 - 1/2*q^3 + O(q^4), -q^-1 + 1/2 + O(q))
    """

    _given: list[Series] | None = None  # the entries as they came, each with its own range
    _divisors: Sequence[Bound] | None = None  # the declared ones that are not zero

    def __init__(self, rows: Iterable[Iterable[Entry]] | Matrix) -> None:
        listed = [
            as_list(row) for row in as_list(rows.rows() if isinstance(rows, Matrix) else rows)
        ]
        if not (listed and listed[0]) or any(len(row) != len(listed[0]) for row in listed):
            raise DomainError("a matrix needs one or more rows, of one length that is not 0")
        self.height, self.width = len(listed), len(listed[0])
        self._given = as_series(x for row in listed for x in row)
        self.entries = Family.of(*self._given)

    @classmethod
    def _of(cls, entries: Family, shape: tuple[int, int]) -> SeriesMatrix:
        matrix = object.__new__(cls)
        matrix.entries, (matrix.height, matrix.width) = entries, shape
        return matrix

    @property
    def _shape(self) -> Shape:
        return Shape(self.height, self.width)

    @property
    def field(self) -> ExactField:
        """The field of the coefficients."""
        return self.entries.field

    def _apply(self, operation: Operation, *others: Expression, weight: Bound = 0) -> Family:
        operands = self.entries.node, *(other.node for other in others)
        field = reduce(ExactField.join, (operand.field for operand in operands))
        return Family(Node(operation, operands, field, weight))

    def _beside(self, other: SeriesMatrix) -> SeriesMatrix:
        """This matrix in the characteristic of both. Modulo p its divisors can change."""
        entries = self.entries._taken_into(self.field.join(other.field))
        return self if entries is self.entries else self._of(entries, self._shape)

    def __getitem__(self, place: tuple[int, int]) -> Series:
        if not (isinstance(place, tuple) and len(place) == 2):
            raise DomainError("an entry is M[i, j], and `rows` lists them all")
        i, j = map(as_int, place)
        if not (-self.height <= i < self.height and -self.width <= j < self.width):
            raise DomainError(f"a {self._size} matrix has no entry at {i}, {j}")
        k = i % self.height * self.width + j % self.width
        return self._given[k] if self._given else member(self.entries, k)

    def rows(self) -> list[list[Series]]:
        """The entries, as a list of series for each row."""
        return [[self[i, j] for j in range(self.width)] for i in range(self.height)]

    def truncate(self, order: int, rules: Rules = "tight") -> list[list[Truncated]]:
        """The rows up to O(q^order), with `order` and `rules` as for a `Series`."""
        return in_rows(self.entries.truncate(order, rules), self.width)

    def plan(self, order: Bound, rules: Rules = "tight") -> Plan:
        """The `Plan` for all entries, with `order` and `rules` as for a `Series`."""
        return self.entries.plan(order, rules)

    def within(self, low: Bound, *, because: str = "") -> SeriesMatrix:
        """The same matrix, with a declared bound `low` under the valuations of its entries.

        Evaluation checks it, and errors show the reason `because`. On the result of `solve`, it
        saves terms.
        """
        matrix = self._of(self.entries.within(low, because=because), self._shape)
        matrix._divisors = self._divisors
        return matrix

    def with_divisors(self, valuations: Sequence[Bound]) -> SeriesMatrix:
        """The same matrix, with declared elementary divisors.

        Plans rely on them. Evaluation checks them, and raises `RangeViolation` if they are false.
        No number of terms shows that a divisor is zero: that is checked on the terms read.

        Args:
            valuations: Those of the divisors, rising, and as many as the shorter side is long.
                They may be formulas. `INFINITY` stands for a divisor that is zero.

        Raises:
            DomainError: They do not rise, or there are too many or too few.

        >>> from lazyseries import SeriesMatrix, symbol, unknown
        >>> a, b, c, d = map(unknown, "abcd")
        >>> M = SeriesMatrix([[a, b], [c, d]]).with_divisors([2, 5])
        >>> n = symbol("n", at_least=10)
        >>> M.determinant().plan(n).terms, M.inverse().plan(n).terms
        (n - 2, n + 10)
        """
        listed = list(map(as_bound, as_list(valuations)))
        if len(listed) != min(self._shape):
            raise DomainError(f"a {self._size} matrix has {min(self._shape)} elementary divisors")
        if MINUS_INFINITY in listed or not all(at_most(a, b) for a, b in pairwise(listed)):
            raise DomainError(f"the valuations {listed} are not known to rise")
        divisors = [e for e in listed if e is not INFINITY]
        check = operations.DeclaredDivisors(self._shape, divisors)
        matrix = self._of(self._apply(check, weight=self.entries.weight), self._shape)
        matrix._divisors = divisors
        return matrix

    def _take(self, rows: Sequence[Sequence[int]]) -> SeriesMatrix:
        chosen = operations.Entries([k for row in rows for k in row])
        return self._of(self._apply(chosen, weight=self.entries.weight), (len(rows), len(rows[0])))

    def transpose(self) -> SeriesMatrix:
        """The matrix whose rows are the columns of this one. Declared divisors stay."""
        size = self.height * self.width
        columns = [range(j, size, self.width) for j in range(self.width)]
        matrix = self._take(columns)
        matrix._given = self._given and [self._given[k] for column in columns for k in column]
        matrix._divisors = self._divisors
        return matrix

    def __add__(self, other: SeriesMatrix) -> SeriesMatrix:
        if not isinstance(other, SeriesMatrix):
            return NotImplemented
        if self._shape != other._shape:
            raise IncompatibleSeries(f"cannot add a {self._size} and a {other._size} matrix")
        return self._of(self.entries + other.entries, self._shape)

    def __neg__(self) -> SeriesMatrix:
        return self * -1

    def __sub__(self, other: SeriesMatrix) -> SeriesMatrix:
        return self + -other if isinstance(other, SeriesMatrix) else NotImplemented

    def __mul__(self, other: Series | Number) -> SeriesMatrix:
        if not (isinstance(other, Series) or is_scalar(other)):
            return NotImplemented
        return self._of(self.entries * other, self._shape)

    __rmul__ = __mul__

    def __truediv__(self, other: Series | Number) -> SeriesMatrix:
        if not (isinstance(other, Series) or is_scalar(other)):
            return NotImplemented
        return self._of(self.entries / other, self._shape)

    @overload
    def __matmul__(self, other: SeriesMatrix) -> SeriesMatrix: ...
    @overload
    def __matmul__(self, other: Sequence[Entry]) -> list[Series]: ...
    def __matmul__(self, other: SeriesMatrix | Sequence[Entry]) -> SeriesMatrix | list[Series]:
        if not isinstance(other, SeriesMatrix):
            return [x for (x,) in (self @ _column(other)).rows()]
        if self.width != other.height:
            raise IncompatibleSeries(f"cannot multiply a {self._size} by a {other._size} matrix")
        entries = self._beside(other)._apply(
            operations.MatrixProduct(self._shape),
            other._beside(self).entries,
            weight=self.entries.weight + other.entries.weight,
        )
        return self._of(entries, (self.height, other.width))

    @cached_property
    def _powers(self) -> Family:
        """The elementary divisors, as the data give them."""
        return self._apply(operations.Divisors(self._shape))

    def pivots(self) -> list[Series]:
        """The pivots of the elimination: each is an elementary divisor times a unit.

        They are known as far as the entries are. Of the entries of least valuation, each step takes
        the first in the first row that has one.

        >>> from lazyseries import SeriesMatrix, q
        >>> [x.truncate(4) for x in SeriesMatrix([[q, 2], [q + q**3, 2]]).pivots()]
        [2 + O(q^4), q^3 + O(q^4)]
        """
        family = self._apply(operations.Pivots(self._shape), weight=self.entries.weight)
        pivots = [member(family, i) for i in range(min(self._shape))]
        for i, e in enumerate(self._divisors or ()):
            pivots[i] = pivots[i].within(e, e)
        return pivots

    def _power(self, e: Bound) -> Series:
        return polynomial([1], field=self.field).shift(e)

    def _found_divisor(self, count: int, name: str) -> Series:
        return Series(self._powers._apply(operations.Divisor([count - 1]), 0).node).named(name)

    def _divisor(self, count: int) -> Series:
        """A series of known valuation, which is that of the last of the first `count` divisors."""
        if not count:
            return self._power(0)
        if self._divisors is not None:
            if count > len(self._divisors):
                raise UnexpectedRank(f"the matrix is singular, of rank {len(self._divisors)}")
            return self._power(self._divisors[count - 1])
        name = f"the matrix may be singular: its pivot {count}"
        return self._found_divisor(count, name)._divisor()

    def _require_square(self, purpose: str) -> None:
        if self.height != self.width:
            raise DomainError(f"{purpose} needs a square matrix, and this one is {self._size}")

    def determinant(self) -> Series:
        """The determinant. Entries up to O(q^B) give it up to O(q^(B + e1 + ... + e(n-1))).

        Raises:
            DomainError: The matrix is not square.
        """
        self._require_square("a determinant")
        divisors = [member(self._powers, i) for i in range(self.height)]
        if declared := self._divisors:
            zeros = [0 * self._power(declared[-1] + 1)] * (self.height - len(declared))
            divisors = [*map(self._power, declared), *zeros]
        operation, weight = operations.Determinant(self._shape), self.entries.weight * self.height
        return Series(self._apply(operation, *divisors, weight=weight).node)

    @overload
    def solve(self, sides: SeriesMatrix) -> SeriesMatrix: ...
    @overload
    def solve(self, sides: Sequence[Entry]) -> list[Series]: ...
    def solve(self, sides: SeriesMatrix | Sequence[Entry]) -> SeriesMatrix | list[Series]:
        """The X with `self @ X` equal to `sides`, which is a matrix or a list, as X then is.

        If X has valuation v, entries up to O(q^B) give it up to O(q^(B - en + v)).

        Raises:
            DomainError: The matrix is not square.
            IncompatibleSeries: The sides have another number of rows.
            UnexpectedRank: A divisor is declared to be zero.

        >>> from lazyseries import SeriesMatrix, q
        >>> [x.truncate(2) for x in SeriesMatrix([[1, 1], [1, 1 + q]]).solve([0, 1])]
        [-q^-1 + O(q^2), q^-1 + O(q^2)]
        """
        if not isinstance(sides, SeriesMatrix):
            return [x for (x,) in self.solve(_column(sides)).rows()]
        self._require_square("solving")
        if sides.height != self.height:
            raise IncompatibleSeries(f"{self.height} equations have {sides.height} sides")
        self, sides = self._beside(sides), sides._beside(self)
        entries = self._apply(
            operations.Solution(self._shape),
            self._divisor(self.height),
            sides.entries,
            weight=sides.entries.weight - self.entries.weight,
        )
        return self._of(entries, sides._shape)

    def inverse(self) -> SeriesMatrix:
        """The inverse. Entries up to O(q^B) give it up to O(q^(B - 2 en)).

        Raises:
            DomainError: The matrix is not square.
            UnexpectedRank: A divisor is declared to be zero.
        """
        self._require_square("an inverse")
        inverse = self.solve(SeriesMatrix(Matrix.identity(self.field, self.height)))
        if self._divisors is not None:
            inverse._divisors = [-e for e in reversed(self._divisors)]
        return inverse

    def rank(self) -> int:
        """The rank, from the data: it is full, or the entries are rational functions of q.

        Raises:
            UnknownValuation: A pivot is zero as far as it was searched, which proves nothing.

        >>> from lazyseries import SeriesMatrix, q
        >>> SeriesMatrix([[1 - q, 1], [1, 1 / (1 - q)]]).rank()
        1
        """
        most, span = min(self._shape), self._deciding_terms()
        last = self._found_divisor(most, f"the rank may be below {most}: pivot {most}")
        try:
            last.valuation(span or SEARCH_LIMIT)
        except UnknownValuation:
            if span is None:
                raise
            order = evaluation.lowest(last.node, "tight") + span
            return sum(map(bool, self._powers.truncate(order)))
        return most

    def _deciding_terms(self) -> int | None:
        """For rational functions, a number of terms in which each nonzero pivot shows."""
        node = self._powers.node
        if (bounds := evaluation.rational_degrees(node)) is None or not images_keep_degrees(node):
            return None
        span = bounds.top - evaluation.lowest(node, "tight")
        return max(span, 0) + 1 if span < WHOLE else None

    def _rank_to_use(self, rank: int | None) -> int:
        if rank is not None:
            if not 0 <= (rank := as_int(rank)) <= min(self._shape):
                raise DomainError(f"a {self._size} matrix cannot have rank {rank}")
            return rank
        if self._divisors is not None:
            return len(self._divisors)
        return self.rank() if self._deciding_terms() else min(self._shape)

    def kernel(self, rank: int | None = None) -> list[list[Series]]:
        """A basis over the power series of the vectors v with no pole and `self @ v` zero.

        For rank r, entries up to O(q^B) give it up to O(q^(B - er)).

        Args:
            rank: The rank. By default it is that of the declared divisors, or that of a matrix of
                rational functions, or else full. One below full is an assumption: evaluation raises
                `UnexpectedRank` if the terms that it reads contradict it.

        Raises:
            UnknownValuation: The kernel would be empty, but the data do not show full rank.

        >>> from lazyseries import SeriesMatrix, q
        >>> (v,) = SeriesMatrix([[q, q.exp()], [q**2, q * q.exp()]]).kernel(rank=1)
        >>> [x.truncate(3) for x in v]
        [1 + O(q^3), -q + q^2 + O(q^3)]
        """
        if (rank := self._rank_to_use(rank)) == self.width:
            if (found := self.rank()) < rank:
                raise UnexpectedRank(f"the matrix has rank {found}, and not {rank}")
            return []
        entries = self._apply(operations.Kernel(self._shape, rank), self._divisor(rank))
        return self._of(entries, (self.width - rank, self.width)).rows()

    def smith_form(
        self, rank: int | None = None
    ) -> tuple[SeriesMatrix, SeriesMatrix, SeriesMatrix]:
        """The matrices D, U and V for which `U @ self @ V` is D, with the divisors on its diagonal.

        U and V are invertible over the power series. For the `rank` r, which is as for `kernel`,
        entries up to O(q^B) give them up to O(q^(B - er)), and D exactly, once B > er.

        >>> from lazyseries import SeriesMatrix, q
        >>> D, U, V = SeriesMatrix([[q, q], [q, q + q**3]]).smith_form()
        >>> D.truncate(5)
        [[q + O(q^5), O(q^5)], [O(q^5), q^3 + O(q^5)]]
        """
        rank, shape, weight = self._rank_to_use(rank), self._shape, self.entries.weight
        entries = self._apply(operations.Smith(shape, rank), self._divisor(rank), weight=weight)
        last_to_clear = self._divisor(min(rank, self.height - 1))
        left = self._apply(operations.SmithLeft(shape, rank), last_to_clear)
        right = self._apply(operations.SmithRight(shape, rank), self._divisor(rank))
        return (
            self._of(entries, shape),
            self._of(left, (self.height, self.height)),
            self._of(right, (self.width, self.width)),
        )

    def hermite_form(self) -> tuple[SeriesMatrix, SeriesMatrix]:
        """The matrices H and U for which `U @ self` is H, with U invertible over the power series.

        H is upper triangular, with powers of q on its diagonal and only lower powers above each.
        The columns must be independent, or in a wide matrix the first `height` of them. If all are,
        entries up to O(q^B) give U up to O(q^(B - en)), and H exactly, once B > en.

        Raises:
            UnexpectedRank: A divisor is declared to be zero.

        >>> from lazyseries import SeriesMatrix, q
        >>> H, U = SeriesMatrix([[1, q.exp()], [1, 1 + q]]).hermite_form()
        >>> H.truncate(5)
        [[1 + O(q^5), 1 + q + O(q^5)], [O(q^5), q^2 + O(q^5)]]
        """
        height, width = shape = self._shape
        if height < width:
            block = self._take([range(i * width, i * width + height) for i in range(height)])
            change = block.hermite_form()[1]
            return change @ self, change
        last = self._divisor(width)
        form = self._apply(operations.Hermite(shape, width), last, weight=self.entries.weight)
        left = self._apply(operations.HermiteLeft(shape, width), last)
        return self._of(form, shape), self._of(left, (height, height))

    @property
    def _size(self) -> str:
        return f"{self.height} x {self.width}"

    def __repr__(self) -> str:
        return f"<{self._size} matrix of series over {self.field}>"


def as_list(values: Any) -> list[Any]:
    """A series can be iterated too, and without end."""
    if isinstance(values, Expression | Truncated | str) or not isinstance(values, Iterable):
        raise DomainError(f"expected a list, not a {type(values).__name__}")
    return list(values)


def _column(entries: Sequence[Entry]) -> SeriesMatrix:
    return SeriesMatrix([x] for x in as_list(entries))


def member(family: Family, place: int) -> Series:
    return Series(family._apply(operations.Entries([place]), family.weight).node)
