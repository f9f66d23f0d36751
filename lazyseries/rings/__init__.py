"""Exact arithmetic over fields, on FLINT. Nothing in this layer is lazy.

Attributes:
    QQ: The field Q of rational numbers, a `Field` of degree 1. Call it on any integer or rational
        type, such as a `Fraction`, for python-flint's `fmpq`.
    Scalar: The type of a coefficient: an `fmpq` over Q, and an `Element` over any other field.
"""

from .algorithms.elimination import Echelon
from .algorithms.factoring import factor_over
from .algorithms.pari import PariFailure, call_pari, start_pari
from .algorithms.residues import random_prime_of_degree_one, reduced
from .algorithms.tensor import adjoin_root
from .balls.ball import Ball
from .balls.ball_fields import ComplexBalls, RealBalls
from .embeddings import Embedding
from .extensions import Extension
from .fields import QQ, Field, field_of
from .finite_fields import FiniteField
from .function_fields import FunctionField
from .homomorphisms import Homomorphism, specialisation
from .interface import Element, ExactField, Scalar
from .matrices import Matrix
from .polynomials import Poly, doubling, monomial_values
from .rational_functions import RationalFunction, content, over_one_denominator, primitive
from .truncated import Truncated

__all__ = [
    "QQ",
    "Ball",
    "ComplexBalls",
    "Echelon",
    "Element",
    "Embedding",
    "ExactField",
    "Extension",
    "Field",
    "FiniteField",
    "FunctionField",
    "Homomorphism",
    "Matrix",
    "PariFailure",
    "Poly",
    "RationalFunction",
    "RealBalls",
    "Scalar",
    "Truncated",
    "adjoin_root",
    "call_pari",
    "content",
    "doubling",
    "factor_over",
    "field_of",
    "monomial_values",
    "over_one_denominator",
    "primitive",
    "random_prime_of_degree_one",
    "reduced",
    "specialisation",
    "start_pari",
]
