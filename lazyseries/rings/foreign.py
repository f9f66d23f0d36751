"""The polynomials, series and vectors of python-flint, SymPy, PARI and Sage.

They are known by their types, so the last three packages are never imported. Any other object of
theirs is refused: many iterate, but not over their coefficients from q^0 up.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

from ..errors import DomainError


class Terms(NamedTuple):
    """Coefficients that know their exponents."""

    coefficients: list[Any]
    start: int = 0
    order: int | None = None  # of the O-term, if there is one
    is_laurent: bool = True  # whether its type allows a pole

    @classmethod
    def of(cls, by_exponent: Mapping[int, Any], order: int | None = None) -> Terms:
        first, last = min(by_exponent, default=0), max(by_exponent, default=-1)
        return cls([by_exponent.get(e, 0) for e in range(first, last + 1)], first, order)


def read(given: Any) -> Terms | Iterable[Any] | None:
    """A polynomial's or a series' terms, a vector's entries, or None if it is not theirs."""
    if isinstance(given, list | tuple | range):
        return None
    kinds = {f"{t.__module__.partition('.')[0]}.{t.__name__}" for t in type(given).__mro__}
    reader = next((_READERS[kind] for kind in sorted(kinds) if kind in _READERS), None)
    if reader is None and not any(kind.startswith(("flint.", "sympy.")) for kind in kinds):
        return None
    return (reader or _refuse)(given, kinds)


def _refuse(given: Any, kinds: object = None, kind: str = "") -> Any:
    raise DomainError(
        "expected a list of coefficients, or a polynomial or a series in one variable, "
        f"not a {kind or type(given).__name__}"
    )


def _flint_polynomial(given: Any, kinds: set[str]) -> Terms:
    return Terms(list(given.coeffs()), is_laurent=False)


def _flint_matrix(given: Any, kinds: set[str]) -> Iterable[Any]:
    return given.entries() if 1 in (given.nrows(), given.ncols()) else _refuse(given)  # type: ignore[no-any-return]


def _pari(given: Any, kinds: set[str]) -> Terms | Iterable[Any]:
    kind = given.type()
    if kind in ("t_VEC", "t_COL", "t_VECSMALL", "t_LIST"):
        return list(given.Vec())
    if kind == "t_POL":
        return Terms(list(given.Vecrev()), is_laurent=False)
    if kind != "t_SER":
        _refuse(given, kind=f"{kind} of PARI")
    known, order = list(given.Vec()), int(given.serprec(given.variable()))
    return Terms(known, order - len(known), order)


def _sage(given: Any, kinds: set[str]) -> Terms | Iterable[Any]:
    if "sage.FreeModuleElement" in kinds:
        return list(given)
    is_series = bool(kinds & {"sage.PowerSeries", "sage.LaurentSeries"})
    is_polynomial = bool(kinds & {"sage.Polynomial", "sage.LaurentPolynomial_univariate"})
    if not (is_series or is_polynomial) or given.parent().ngens() != 1:
        _refuse(given)
    if given.base_ring().characteristic() or not given.base_ring().is_exact():
        _refuse(given, kind=f"{'series' if is_series else 'polynomial'} over {given.base_ring()}")
    order = int(given.prec()) if is_series and isinstance(given.prec(), Integral) else None
    terms = Terms.of({int(e): given[e] for e in given.exponents()}, order)
    return terms._replace(is_laurent=not kinds & {"sage.Polynomial", "sage.PowerSeries"})


def _sympy_polynomial(given: Any, kinds: set[str]) -> Terms:
    ring = given if "sympy.Poly" in kinds else given.ring
    variables = ring.gens if "sympy.Poly" in kinds else ring.symbols
    if len(variables) != 1 or not variables[0].is_Symbol:
        _refuse(given, kind=f"polynomial in {', '.join(map(str, variables))}")
    if ring.domain.is_FiniteField:  # SymPy would give its coefficients as integers
        _refuse(given, kind=f"polynomial over {ring.domain}")
    return _sympy_terms(given.as_expr(), variables[0])._replace(is_laurent=False)


def _sympy_expression(given: Any, kinds: set[str]) -> Terms | Iterable[Any]:
    if given.is_Matrix:
        return _sympy_matrix(given, kinds)
    if len(given.free_symbols) != 1:
        _refuse(given, kind=f"SymPy expression in {len(given.free_symbols)} variables")
    return _sympy_terms(given, *given.free_symbols)


def _sympy_terms(expression: Any, x: Any) -> Terms:
    expanded, order = expression.expand(), None
    if (error := expanded.getO()) is not None:
        if not error.is_Order or error.variables != (x,) or error.point != (0,):
            raise DomainError(f"{error} is no error term at {x} = 0")
        order = _sympy_term(error.expr, x)[0]
    terms: dict[int, Any] = {}
    rest = expanded.removeO()
    for e, c in (_sympy_term(term, x) for term in (rest.args if rest.is_Add else [rest])):
        terms[e] = terms.get(e, 0) + c
    return Terms.of({e: c for e, c in terms.items() if c}, order)


def _sympy_term(term: Any, x: Any) -> tuple[int, Any]:
    c, e = term.as_coeff_exponent(x)
    if not (c.is_Rational and e.is_Integer):
        raise DomainError(f"{term} is no rational number times an integer power of {x}")
    return int(e), c


def _sympy_matrix(given: Any, kinds: set[str]) -> Iterable[Any]:
    return list(given) if "sympy.MatrixBase" in kinds and 1 in given.shape else _refuse(given)


def _entries(given: Any, kinds: set[str]) -> Iterable[Any]:
    return given  # type: ignore[no-any-return]


_READERS: dict[str, Callable[[Any, set[str]], Terms | Iterable[Any]]] = {
    "cypari.Gen": _pari,
    "cypari2.Gen": _pari,
    "flint.flint_mat": _flint_matrix,
    "flint.flint_poly": _flint_polynomial,
    "sage.Element": _sage,
    "sympy.Expr": _sympy_expression,
    "sympy.MatrixBase": _sympy_matrix,
    "sympy.NDimArray": _entries,
    "sympy.Poly": _sympy_polynomial,
    "sympy.PolyElement": _sympy_polynomial,
    "sympy.Tuple": _entries,
}
