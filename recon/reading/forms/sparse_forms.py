"""From the nonzero terms of forms to `Expansions`, with their differential and length."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq

from lazyseries import QQ, ExactField

from ... import limits
from ...errors import InputError, excerpt
from ...values.expansions import DIFFERENTIALS, Coordinates, Expansions, Padding, check_count
from ..algebra.given_fields import read_ground
from ..options import Options
from ..text.context import Guess
from ..text.sums import Exponent
from .given_functions import read_functions
from .orbits import are_newforms, rational_basis
from .shapes import Number


class Sparse(NamedTuple):
    coefficients: dict[Exponent, Sequence[Number]]
    field: ExactField
    order: Exponent | None
    last_written: Exponent = -1


def to_expansions(forms: Sequence[Sparse], options: Options, notes: list[str]) -> Expansions:
    exponents = {e for form in forms for e in form.coefficients}
    shift = fmpq(min(exponents, default=0) if options.of_sections else 0)
    if shift:
        notes.append(f"the sections were divided by their common factor q^({shift})")
        forms = [_divided(form, shift) for form in forms]
        exponents = {e for form in forms for e in form.coefficients}
    if options.of_sections:
        # Sections that embed the curve vanish to the orders 0 and 1, as forms under dq/q do to 1.
        differential, unit = "dq", _uniformizer({e for e in exponents if e}, "dq/q", notes)
    else:
        differential = _differential(exponents, options.differential, notes)
        unit = _uniformizer(exponents, differential, notes)
    lengths = []
    for i, form in enumerate(forms, 1):
        if form.order is not None:
            lengths.append(_index(form.order, unit))
        elif options.presumed_terms is not None and options.of_sections:
            # It may have n terms, or stop at O(q^n).
            n = options.presumed_terms
            lengths.append(min(n, _index(n - shift, unit)))
        elif options.presumed_terms is not None:
            # Whoever did not state the differential may have stopped at O(q^n).
            lengths.append(options.presumed_terms + (options.differential == "dq/q"))
        elif options.terms is None:
            raise InputError(f"form {i} has no O-term: say how many terms are right with --terms")
    if len(set(lengths)) > 1:
        notes.append("the forms differ in length, so all were cut to the shortest")
    if options.terms is not None:
        lengths.append(options.terms + (differential == "dq/q"))
    if options.of_sections and not exponents:  # the terms count from the first that is not zero
        lengths.append(0)
    length = min(lengths)
    limits.require_within(length, limits.EXPONENT + 1, "the number of terms")
    limits.require_within(
        length * sum(form.field.degree for form in forms),
        limits.COEFFICIENTS,
        "the number of coordinates",
    )
    series: list[Coordinates] = []
    for form in forms:
        rows: list[list[Number]] = [[0] * length for _ in range(form.field.degree)]
        for e, vector in form.coefficients.items():
            if (k := int(e if unit == 1 else e / unit)) < length:
                for row, c in zip(rows, vector, strict=False):
                    row[k] = c
        series.append(rows)
    degree, label = options.point_degree, options.label
    if not (label is None or isinstance(label, str) or hasattr(label, "__index__")):
        raise InputError(f"the label must be text, not {excerpt(label)}")
    field, padding = forms[0].field, _padding(forms, unit, shift, options.padding)
    of_newforms = False
    if options.orbits:
        of_newforms = are_newforms(zip((f.field for f in forms), series, strict=True), differential)
        if options.ground_field is not None:
            raise InputError("orbits give a basis over Q, so they exclude a ground field")
        terms = max(length - (differential == "dq/q"), 0)
        series, padding, note = rational_basis(series, terms, padding)
        field, notes = QQ, [*notes, note]
    return Expansions(
        read_ground(options.ground_field, field),
        series,
        length,
        differential,
        None if degree is None else check_count(degree, "point_degree"),
        None if label is None else str(label),
        tuple(map(str, notes)),
        padding,
        read_functions(options.functions, field, unit, options.parameters),
        None if options.cusp_width is None else _width(options.cusp_width),
        None if options.j_degree is None else check_count(options.j_degree, "j_degree"),
        of_newforms=of_newforms,
        recombined=bool(options.orbits),
        guesses=tuple(str(note) for note in notes if isinstance(note, Guess)),
        low_genus=options.genus if options.of_sections else None,
        shift=(options.shift or 0) + shift * padding.unit / unit,
    )


def _divided(form: Sparse, shift: fmpq) -> Sparse:
    """The form over q^shift."""
    coefficients: dict[Exponent, Sequence[Number]] = {
        e - shift: vector for e, vector in form.coefficients.items()
    }
    order = None if form.order is None else form.order - shift
    return Sparse(coefficients, form.field, order, form.last_written - shift)


def _differential(exponents: set[Exponent], stated: Any, notes: list[str]) -> str:
    if stated is None:
        # A constant term would be a pole under dq/q. With none, q may be no uniformizer.
        differential = "dq" if 0 in exponents or not exponents else "dq/q"
        reason = "a series has a" if differential == "dq" else "no series has a"
        note = f"the differential was taken to be {differential}, as {reason} constant term"
        notes.append(note if differential == "dq" else Guess(note))
        return differential
    if stated not in DIFFERENTIALS:
        raise InputError(f'the differential is "dq" or "dq/q", not {excerpt(stated)}')
    return str(stated)


def _index(order: Exponent, unit: fmpq) -> int:
    """The number of powers of q^unit below q^order."""
    return max(int((order / unit).ceil()), 0)


def _width(given: Any) -> int:
    limits.require_within(width := check_count(given, "cusp_width"), limits.EXPONENT, "cusp_width")
    return width


def _padding(forms: Sequence[Sparse], unit: fmpq, shift: fmpq, stored: Padding | None) -> Padding:
    stored = stored or Padding((None,) * len(forms))
    if len(stored.starts) != len(forms):
        raise InputError(f'padded: "from" needs one entry for each of the {len(forms)} forms')
    starts = []
    for form, start in zip(forms, stored.starts, strict=True):
        ends = [] if start is None else [_index(start - shift, unit)]
        if form.order is None:
            last = max([form.last_written, *form.coefficients])
            ends.append(max(int((last / unit).floor()) + 1, 0))
        starts.append(min(ends, default=None))
    return Padding(tuple(starts), stored.unit * unit)


def _uniformizer(exponents: set[Exponent], differential: str, notes: list[str]) -> fmpq:
    """The power of q in which the series are expanded. Under dq/q it is the least that occurs."""
    denominator = 1
    for e in exponents:
        denominator = lcm(denominator, int(e.denominator))
        limits.require_within(denominator, limits.EXPONENT, "the denominator of the exponents")
    if differential == "dq" and denominator > 1:
        raise InputError('fractional exponents make sense only with the differential "dq/q"')
    unit = fmpq(1, denominator)
    if differential == "dq/q" and exponents and (least := fmpq(min(exponents))):
        unit = (
            least
            if least == 1 == denominator or all((e / least).q == 1 for e in exponents)
            else unit
        )
    if unit != 1:
        notes.append(Guess(f"the uniformizer was taken to be q^({unit}), as only its powers occur"))
    return unit
