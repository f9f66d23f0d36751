"""Limits on input. They lie well above real use, and anything past one is refused at once."""

from .errors import InputError

GENUS = 100
NORMAL_DEGREE = 32  # of a model of genus 1 that stays an intersection of quadrics
PLANE_DEGREE = 30  # of an equation that is given as input
FIELD_DEGREE = 512
EXPONENT = 1_000_000  # of q, of any variable, and so also the number of terms
NESTING = 100
FILE_BYTES = 256 * 2**20
COEFFICIENTS = 50_000_000  # forms * terms * field degree, zeros included
NUMBER_BITS = 2**25  # of a power or product that the reader has to work out
MAP_DEGREE = 20_000  # of a function, and of the polynomials in a result
HEIGHT = 1_000_000  # of a search for points
PARAMETERS = 4
PARAMETER_DEGREE = 2000  # of a numerator or denominator in a coefficient
PARAMETRIC_FIELD_DEGREE = 16
DIGITS = 5000  # of a decimal
DECIMAL_GENUS = 12
DECIMAL_TERMS = 10_000
DECIMAL_FIELD_DEGREE = 24
LEVEL = 400
QUOTIENT_LEVEL = 2000  # of X0(N) and its quotients
CUSP_SYSTEM = 3000  # equations, in the linear system for the cusps of one of those


def require_within(value: int, limit: int, what: str) -> None:
    if value > limit:
        shown = f"{value:,}" if value < 10**18 else "more than 10^18"
        raise InputError(f"{what} is {shown}, and the limit is {limit:,}")
