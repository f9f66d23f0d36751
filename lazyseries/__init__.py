"""Lazy Laurent series that know their precision, and how many terms they need.

Throughout, "n terms" means "up to O(q^n)".

Attributes:
    q: The variable, as an exact `Series` over Q.
    QQ: The field of rational numbers. Calling it converts a number to python-flint's `fmpq`.
    INFINITY: The bound above all others. It is the upper end of a range that has none, and the
        precision of an exact series.
    Bound: The type of an order or a valuation, which is an int, a `Formula` or an infinity.
    Rules: The type of a choice of precision rules. "table" follows one kind of precision,
        absolute or relative, through each operation. "tight", the default, follows both, and
        never asks for more terms. "differential" reads a few terms, and from them proves how
        each input moves the result.

>>> from lazyseries import unknown
>>> x = unknown("x", valuation=(1, 3))
>>> (x.derivative() / x).plan(10).terms
16
"""

from . import truncations  # noqa: F401  # it gives truncations the functions of series
from .bounds import (
    INFINITY,
    Bound,
    Formula,
    at_most,
    concrete,
    maximum,
    minimum,
    substitute,
    symbol,
)
from .errors import (
    DomainError,
    IncompatibleSeries,
    RangeViolation,
    SeriesError,
    TooFewTerms,
    UnboundedDemand,
    Undecidable,
    UnexpectedRank,
    UnknownValuation,
)
from .expression import Expression
from .family import Family, TensorSquare
from .graph import Lazy, lazy
from .guessing.approximants import Pade, hermite_pade, pade
from .guessing.guesses import Guess
from .guessing.least_equations import guess_algebraic, guess_differential
from .linear.series_matrices import SeriesMatrix
from .linear.wronskians import wronskian
from .odes.hypergeometric import hypergeometric
from .odes.operators import DifferentialEquation, LocalSolution
from .passes.plans import Plan, Requirement
from .precision import Rules
from .puiseux.branch import Branch
from .puiseux.branching import branches
from .puiseux.fractional import PuiseuxSeries, TruncatedPuiseux
from .relations import Solver, Step
from .rings import (
    QQ,
    Ball,
    ComplexBalls,
    Element,
    Embedding,
    ExactField,
    Extension,
    Field,
    FiniteField,
    FunctionField,
    Matrix,
    RealBalls,
    Truncated,
)
from .series import Series
from .showing.measuring import MeasuringSolver
from .showing.picture import draw, to_dot
from .showing.tables import Row, Table
from .solving.equations import fixed_point, fixed_points, solve, solve_ode
from .solving.infinite import infinite_product, infinite_sum
from .solving.systems import solve_implicit
from .sources import (
    O,
    family_from_terms,
    from_data,
    from_function,
    from_terms,
    polynomial,
    q,
    unknown,
)

__all__ = [
    "Guess",
    "Pade",
    "hermite_pade",
    "pade",
    "guess_algebraic",
    "guess_differential",
    "DifferentialEquation",
    "LocalSolution",
    "hypergeometric",
    "Branch",
    "branches",
    "PuiseuxSeries",
    "TruncatedPuiseux",
    "INFINITY",
    "QQ",
    "Ball",
    "Bound",
    "ComplexBalls",
    "DomainError",
    "Element",
    "Embedding",
    "ExactField",
    "Expression",
    "Extension",
    "Family",
    "Field",
    "FiniteField",
    "Formula",
    "FunctionField",
    "IncompatibleSeries",
    "Lazy",
    "Matrix",
    "MeasuringSolver",
    "O",
    "Plan",
    "RangeViolation",
    "RealBalls",
    "Requirement",
    "Row",
    "Rules",
    "Series",
    "SeriesError",
    "SeriesMatrix",
    "Solver",
    "Step",
    "Table",
    "TensorSquare",
    "TooFewTerms",
    "Truncated",
    "UnboundedDemand",
    "Undecidable",
    "UnexpectedRank",
    "UnknownValuation",
    "at_most",
    "concrete",
    "draw",
    "family_from_terms",
    "fixed_point",
    "fixed_points",
    "from_data",
    "from_function",
    "from_terms",
    "infinite_product",
    "infinite_sum",
    "lazy",
    "maximum",
    "minimum",
    "polynomial",
    "q",
    "solve",
    "solve_implicit",
    "solve_ode",
    "substitute",
    "symbol",
    "to_dot",
    "unknown",
    "wronskian",
]
