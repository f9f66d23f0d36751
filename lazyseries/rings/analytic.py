"""The functions that a truncation shares with a lazy series, which is what computes them."""

from __future__ import annotations

from collections.abc import Callable
from operator import methodcaller
from typing import Any, ClassVar, Self

from ..errors import DomainError
from .interface import ExactField


class SeriesFunctions:
    """The methods of `Truncated` that are those of `Series`, as far as the terms determine them."""

    __slots__ = ()
    # Lazy series are built on this layer, so `lazyseries.truncations` supplies the way to them.
    _through_series: ClassVar[Callable[..., Any]]

    def _lazily(self, function: Callable[..., Any], *others: Any) -> Self:
        return SeriesFunctions._through_series(function, self, *others)  # type: ignore[no-any-return]

    def _call(self, name: str, /, *arguments: Any, **keywords: Any) -> Self:
        return self._lazily(methodcaller(name, *arguments, **keywords))

    def root(self, k: int, leading: Any = None) -> Self:
        """A root of order `k`, with the coefficient `leading` first: see `Expression.root`."""
        return self._call("root", k, leading)

    def sqrt(self, leading: Any = None) -> Self:
        """A square root, with the leading coefficient `leading` or the default of `root`.

        >>> from lazyseries import O, q
        >>> (9 + 6 * q + O(q**3)).sqrt()
        3 + q - 1/6*q^2 + O(q^3)
        """
        return self.root(2, leading)

    def compose(self, inner: Any) -> Self:
        """The truncation with `inner`, a series or a truncation, in place of q. So is `f(inner)`.

        >>> from lazyseries import O, q
        >>> (1 + q + O(q**2)).compose(q**2 + q**3)
        1 + q^2 + q^3 + O(q^4)
        """
        return self._lazily(lambda f, g: f.compose(g), inner)

    def __call__(self, inner: Any) -> Self:
        """The composition: see `compose`."""
        return self.compose(inner)

    def revert(self) -> Self:
        """The inverse under composition of a truncation of valuation 1."""
        return self._call("revert")

    def inflate(self, k: int) -> Self:
        """The truncation of f(q^k), for a positive integer `k`."""
        return self._call("inflate", k)

    def deflate(self, k: int) -> Self:
        """The series g with g(q^k) equal to this one, for `k` >= 1: see `Series.deflate`."""
        deflated: Self = self._call("deflate", k)
        known: Any = self
        for e, c in enumerate(known.poly.coeffs(), known.start):
            if e % k and c:  # past the terms that the result needs
                raise DomainError(f"a series in q^{k} has no term in q^{e}, and this one has {c}")
        return deflated

    def pullback(self, inner: Any) -> Self:
        """The form f(g) dg^k, for this form f dq^k and g = `inner`: see `Series.pullback`."""
        return self._lazily(lambda form, inner: form.pullback(inner), inner)

    def differential(self) -> Self:
        """The derivative in q times dq, so that the weight rises by 1."""
        return self._call("differential")

    def map_coefficients(
        self, function: Callable[[Any], Any], field: ExactField | None = None
    ) -> Self:
        """The truncation with `function` applied to each nonzero term, with values in `field`."""
        return self._call("map_coefficients", function, field)

    def modulo(self, p: int | ExactField, /, **values: Any) -> Self:
        """The reduction modulo `p`, with `values` for generators: see `Expression.modulo`."""
        return self._call("modulo", p, **values)

    def specialise(self, /, **values: Any) -> Self:
        """The truncation with `values`, given by name, in place of some parameters."""
        return self._call("specialise", **values)

    def exp(self) -> Self:
        """The exponential of a truncation with no constant term."""
        return self._call("exp")

    def log(self) -> Self:
        """The logarithm of a truncation with constant term 1."""
        return self._call("log")

    def sin(self) -> Self:
        """The sine of a truncation with no constant term."""
        return self._call("sin")

    def cos(self) -> Self:
        """The cosine of a truncation with no constant term."""
        return self._call("cos")

    def tan(self) -> Self:
        """The tangent of a truncation with no constant term."""
        return self._call("tan")

    def asin(self) -> Self:
        """The inverse sine of a truncation with no constant term."""
        return self._call("asin")

    def atan(self) -> Self:
        """The inverse tangent of a truncation with no constant term."""
        return self._call("atan")

    def sinh(self) -> Self:
        """The hyperbolic sine of a truncation with no constant term."""
        return self._call("sinh")

    def cosh(self) -> Self:
        """The hyperbolic cosine of a truncation with no constant term."""
        return self._call("cosh")

    def tanh(self) -> Self:
        """The hyperbolic tangent of a truncation with no constant term."""
        return self._call("tanh")

    def asinh(self) -> Self:
        """The inverse hyperbolic sine of a truncation with no constant term."""
        return self._call("asinh")

    def atanh(self) -> Self:
        """The inverse hyperbolic tangent of a truncation with no constant term."""
        return self._call("atanh")
