"""Products modulo q^n over a number field. A list holds the parts of a factor by power of z."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import add

from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_poly

from ..fields import Field

_LARGE_BITS = 256  # from here on, interpolation beats one packed product


def padded(part: fmpz_poly, n: int) -> list[fmpz]:
    known = part.coeffs()
    return known + [fmpz()] * (n - len(known))


def mix(matrix: fmpz_mat, parts: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """matrix * parts."""
    n = max(map(len, parts))
    if matrix.nrows() < min(n, 12):  # few long operations cost less than an object for each entry
        return mix_whole_parts(matrix.tolist(), parts)
    block = fmpz_mat(len(parts), n, [c for part in parts for c in padded(part, n)])
    return [fmpz_poly(row) for row in (matrix * block).tolist()]


def mix_whole_parts(rows: Sequence[Sequence[fmpz]], parts: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """rows * parts, at no cost for the zeros in the rows."""
    terms = (
        [part * c if c != 1 else part for c, part in zip(row, parts, strict=True) if c]
        for row in rows
    )
    return [reduce(add, row) if row else fmpz_poly() for row in terms]


def multiply(
    field: Field, a: Sequence[fmpz_poly], b: Sequence[fmpz_poly], n: int
) -> tuple[list[fmpz_poly], fmpz]:
    """The parts of the product, and a denominator."""
    square = a is b
    a, b = (x if max(map(len, x)) <= n else [part.truncate(n) for part in x] for x in (a, b))
    if n > 16 and a[0].height_bits() + b[0].height_bits() > _LARGE_BITS:
        evaluate, interpolate, scale = _interpolation(field)
        left = mix(evaluate, a)
        pairs = zip(left, left if square else mix(evaluate, b), strict=True)
        return mix(interpolate, [x.mul_low(y, n) for x, y in pairs]), scale
    # Kronecker's substitution z -> q^stride
    stride = max(max(map(len, a)) + max(map(len, b)) - 1, 1)
    packed = _pack(a, stride)
    product = packed * (packed if square else _pack(b, stride))
    parts = _unpack(product, 2 * field.degree - 1, stride, min(n, stride))
    table, scale = field.reduction
    low = parts[: field.degree] if scale == 1 else [p * scale for p in parts[: field.degree]]
    for high, row in zip(parts[field.degree :], table, strict=True):
        if high:
            for j, c in row:
                low[j] = (
                    low[j] + high if c == 1 else low[j] - high if c == -1 else low[j] + high * c
                )
    return low, scale


@lru_cache(maxsize=32)
def _interpolation(field: Field) -> tuple[fmpz_mat, fmpz_mat, fmpz]:
    """From parts to values at 2d-1 small integers z, and from such values to reduced parts."""
    d = field.degree
    powers = [[z**k for k in range(2 * d - 1)] for z in range(1 - d, d)]
    back = field.powers([0, 1], 2 * d - 1).transpose() * fmpq_mat(powers).inv()
    return fmpz_mat([row[:d] for row in powers]), *back.numer_denom()


def _pack(parts: Sequence[fmpz_poly], stride: int) -> fmpz_poly:
    if (half := len(parts) // 2) > 4:
        return _pack(parts[:half], stride) + _pack(parts[half:], stride).left_shift(half * stride)
    packed = parts[-1]
    for part in parts[-2::-1]:
        packed = packed.left_shift(stride) + part if part else packed.left_shift(stride)
    return packed


def _unpack(packed: fmpz_poly, count: int, stride: int, n: int) -> list[fmpz_poly]:
    if count <= 8:
        return [packed.right_shift(k * stride).truncate(n) for k in range(count)]
    half = count // 2
    low, high = packed.truncate(half * stride), packed.right_shift(half * stride)
    return _unpack(low, half, stride, n) + _unpack(high, count - half, stride, n)
