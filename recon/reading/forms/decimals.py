"""Read forms whose coefficients are real or complex decimals, as lists or as printed series."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from ... import limits
from ...errors import InputError, excerpt
from ...values.decimal_forms import DecimalForms, Rounded
from ...values.expansions import DIFFERENTIALS, check_count, check_genus
from ..algebra.given_fields import read_field
from ..decoding import plain
from ..options import Options

_UNSIGNED = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[ ]?[eE][-+]?[0-9]++)?+"
_DECIMAL = re.compile(r"(?<![\w$.])(?:[0-9]++\.(?!\.)|\.[0-9]|[0-9]++[eE][-+]?[0-9])")
_LEAST_DECIMALS = 8  # with fewer, they are slips in an exact input
_NAME = r"(?:\$\.[0-9]|[^\W\d]\w*+(?:\.[0-9])?)"
_POWER = r"(?:(?:\^|\*\*)([0-9]{1,7})(?![0-9.]))?"
_O_TERM = re.compile(rf"\+?\b(?:Big)?O\(({_NAME}){_POWER}\)")
_BEFORE_A_FORM = re.compile(r"[\[\],;~]*+(?:\w++(?:\[[0-9]++\])?:?=\[?)?")
_PART = re.compile(rf"([-+]?)(?:({_UNSIGNED})(?:/([1-9][0-9]*+))?)?(\*?(?:[Iij]|{_NAME}(?<=\.1)))?")
_EXACT_ONLY = ("ground_field", "parameters", "orbits", "functions", "list_name")


class _Written(NamedTuple):
    """A sum of decimals. `length` counts the longest one's digits, with its leading zeros."""

    number: Rounded = Rounded()
    significant: int = 0
    length: int = 0


def has_decimals(forms: object) -> bool:
    """Whether a text, or lists of texts and floats, have too many decimals for slips."""
    count, pending = 0, [(forms, 0)]
    while pending and count < _LEAST_DECIMALS:
        item, depth = pending.pop()
        if isinstance(item, list | tuple) and depth < 3:
            pending += [(inner, depth + 1) for inner in item]
        elif isinstance(item, str):
            count += len(_DECIMAL.findall(item))
        else:
            count += isinstance(item, float | complex)
    return count >= _LEAST_DECIMALS


def read_decimals(forms: Any, options: Options, digits: Any = None) -> DecimalForms:
    """The forms in one pasted text, or in a list with a series or its coefficients for each."""
    for name in (name for name in _EXACT_ONLY if getattr(options, name)):
        raise InputError(f"{name} is for exact coefficients, and these are decimals")
    if isinstance(forms, str):
        series = _printed(_without_surroundings(forms))
    elif isinstance(forms, list | tuple):
        check_genus(len(forms))
        series = [_form(form, f"form {i}") for i, form in enumerate(forms, 1)]
    else:
        raise InputError("expected a list of forms")
    check_genus(len(series))
    limits.require_within(len(series), limits.DECIMAL_GENUS, "the number of forms in decimals")
    if options.genus is not None and check_count(options.genus, "genus", 0) != len(series):
        raise InputError(
            f"decimals must be a basis of the 1-forms, and {len(series)} forms are none "
            f"in genus {options.genus}"
        )
    lengths = sorted(c.significant for w in series for c in w if c.significant)
    # Some systems drop final zeros, and others print a few numbers with guard digits.
    counted = lengths[len(lengths) * 3 // 4] if lengths else 1
    count = counted if digits is None else check_count(digits, "digits")
    limits.require_within(count, limits.DIGITS, "the number of digits")
    series, guesses = _as_multiples_of_dq(series, options.differential)
    field = None if options.field is None else read_field(options.field)
    if field is not None:
        limits.require_within(field.degree, limits.DECIMAL_FIELD_DEGREE, "the field's degree")
    rounded = tuple(tuple(_rounded(c, min(count, counted)) for c in w) for w in series)
    label = None if options.label is None else str(options.label)
    found = DecimalForms(rounded, count, digits is not None, field, label, guesses)
    return found if options.terms is None else found.truncate(options.terms)


def _rounded(written: _Written, digits: int) -> Rounded:
    """A number that is as long as the others was cut at its last place. 0.5 was not."""
    is_cut = written.length >= max(digits - 2, 4)
    return written.number if is_cut else written.number._replace(last_place=fmpq(0))


def _as_multiples_of_dq(
    series: list[list[_Written]], differential: Any
) -> tuple[list[list[_Written]], tuple[str, ...]]:
    if differential not in (None, *DIFFERENTIALS):
        raise InputError(f'differential is "dq" or "dq/q", not {excerpt(differential)}')
    has_constant = any(c.number.real or c.number.imaginary for w in series for c in w[:1])
    if differential == "dq" or (differential is None and has_constant):
        return series, ()
    if has_constant:
        raise InputError("under dq/q, a constant term is a pole: if it is noise, write 0 for it")
    guess = "the differential was taken to be dq/q, as no series has a constant term"
    return [w[1:] for w in series], () if differential else (guess,)


def _form(form: Any, place: str) -> list[_Written]:
    if isinstance(form, str) and len(found := _printed(plain(form), place)) == 1:
        return found[0]
    if not isinstance(form, list | tuple):
        raise InputError(f"{place}: expected one series, or a list of coefficients")
    limits.require_within(len(form), limits.DECIMAL_TERMS, f"the number of terms of {place}")
    return [_coefficient(c, f"{place}, term q^{k}") for k, c in enumerate(form)]


def _coefficient(given: Any, place: str) -> _Written:
    if isinstance(given, complex):
        given = [given.real, given.imag]
    if not isinstance(given, list | tuple):
        return _number(_text(given, place), place)
    if len(given) != 2:
        raise InputError(f"{place}: expected a decimal, or a pair [re, im] of them")
    real, imaginary = (_text(part, place) for part in given)
    return _sum(_number(real, place), _number(f"{imaginary}*I", place))


def _text(given: Any, place: str) -> str:
    if isinstance(given, bool) or not isinstance(given, str | int | float | fmpz | fmpq):
        raise InputError(f"{place}: expected a decimal, not {excerpt(given)}")
    text = plain(str(fmpz(given) if isinstance(given, int) else given))
    return _without_spaces(text, place)


def _without_spaces(text: str, place: str) -> str:
    if gap := re.search(r"[0-9.]\s++[0-9.]", text):
        around = text[max(gap.start() - 10, 0) : gap.end() + 10]
        raise InputError(f"{place}: a sign is missing, or a number is cut, in {excerpt(around)}")
    return "".join(text.split())


def _number(text: str, place: str) -> _Written:
    """A decimal, or a sum such as 1.5-2.0E-3*I."""
    total, at, kinds = _Written(), 0, set[bool]()
    while at < len(text) or not kinds:
        part = _PART.match(text, at)
        assert part
        sign, decimal, denominator, unit = part.groups()
        if not (decimal or unit) or (at and not sign) or bool(unit) in kinds:
            raise InputError(f"{place}: {excerpt(text)} is no real or complex decimal")
        value, last_place, significant, length = _decimal(decimal or "1", place)
        value /= fmpz(denominator or 1) * (-1 if sign == "-" else 1)
        pair = (fmpq(0), value) if unit else (value, fmpq(0))
        total = _sum(total, _Written(Rounded(*pair, last_place), significant, length))
        kinds.add(bool(unit))
        at = part.end()
    return total


def _decimal(text: str, place: str) -> tuple[fmpq, fmpq, int, int]:
    """The value, the last place, and the numbers of significant digits and of all digits."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, point, fraction = mantissa.partition(".")
    if len(exponent) > 7 or abs(int(exponent or 0)) + len(mantissa) > 4 * limits.DIGITS:
        raise InputError(f"{place}: {excerpt(text)} is past the limit on digits and exponents")
    unit, written = fmpq(10) ** (int(exponent or 0) - len(fraction)), whole + fraction
    if not (point or exponent) or not written.strip("0"):
        return fmpz(written) * unit, fmpq(0), 0, 0
    return fmpz(written) * unit, unit, len(written.lstrip("0")), len(written)


def _sum(a: _Written, b: _Written) -> _Written:
    x, y = a.number, b.number
    last_place = (a if a.length > b.length else b).number.last_place
    number = Rounded(x.real + y.real, x.imaginary + y.imaginary, last_place)
    return _Written(number, max(a.significant, b.significant), max(a.length, b.length))


def _without_surroundings(text: str) -> str:
    from ..text.transcripts import bare_series, source_lines  # late, for a fast start on JSON

    return bare_series(source_lines(text), [])


def _printed(text: str, place: str | None = None) -> list[list[_Written]]:
    """The series of a text, each of which ends with its O-term."""
    text, series, start = _without_spaces(text, place or "the series"), [], 0
    ends = list(_O_TERM.finditer(text))
    limits.require_within(len(ends), limits.DECIMAL_GENUS, "the number of forms in decimals")
    for i, end in enumerate(ends, 1):
        where, opening = place or f"form {i}", _BEFORE_A_FORM.match(text, start)
        assert opening
        if end[1] != ends[0][1]:
            raise InputError(
                f"{where} is in {excerpt(end[1])}, and form 1 in {excerpt(ends[0][1])}"
            )
        series.append(_terms(text[opening.end() : end.start()], end[1], int(end[2] or 1), where))
        start = end.end()
    if rest := text[start:].strip("[],;~"):
        where = place or f"form {len(ends) + 1}"
        raise InputError(f"{where}: {excerpt(rest)} is no series of floats that has an O-term")
    return series


def _terms(text: str, variable: str, count: int, place: str) -> list[_Written]:
    limits.require_within(count, limits.DECIMAL_TERMS, f"the number of terms of {place}")
    name = re.escape(variable)
    plain_number = rf"(?:{_UNSIGNED}(?:/[0-9]++)?)?(?:\*?(?!{name}(?!\w)){_NAME})?"
    term = re.compile(rf"(\+?-?)(?:\(([^()]*+)\)|({plain_number}))(\*?{name}(?!\w){_POWER})?")
    found, at = [_Written()] * count, 0
    while at < len(text):
        match = term.match(text, at)
        assert match
        sign, bracketed, bare, monomial, exponent = match.groups()
        if not (bracketed or bare or monomial) or (at and not sign):
            raise InputError(f"{place}: expected a term at {excerpt(text[at:])}")
        k = int(exponent or 1) if monomial else 0
        if k >= count:
            raise InputError(f"{place}: the term of degree {k} lies past the O-term")
        c = _number(bracketed or bare or "1", f"{place}, term q^{k}")
        if sign.endswith("-"):
            c = c._replace(number=Rounded(-c.number.real, -c.number.imaginary, c.number.last_place))
        found[k], at = _sum(found[k], c), match.end()
    return found
