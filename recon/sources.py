"""Expansions from Python objects: at once, or computed on request."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from attrs import evolve
from flint import fmpq

from . import limits
from .errors import InputError, TooFewTerms
from .reading.forms.assembly import assemble, checked
from .reading.forms.decimals import has_decimals, read_decimals
from .reading.forms.given_functions import read_functions
from .reading.objects import sage_objects
from .reading.objects.lazy_series import as_far_as_known, as_recon_errors, has_lazy
from .reading.options import FROM_FORMS, SOURCE, Options, options_from
from .values.arguments import (
    Differential,
    FieldLike,
    Functions,
    GroundField,
    Names,
)
from .values.decimal_forms import DecimalForms
from .values.expansions import (
    Expansions,
    check_count,
    check_terms,
    coordinates_of,
    padding_of,
    series_name,
    shift_of,
)

_SPARE_TERMS = 8  # of modular forms and lazy series, whose terms are cheap
_SHOWING = 2  # coefficients, of which the second shows the differential if the first is zero
_SEARCHED = 512  # coefficients, among which forms that give any number must show a nonzero one


class Source:
    """Forms that a function computes to as many terms as they are asked for.

    `reconstruct` first asks for the least that any such curve could need, and asks again only if
    this curve needs more. Further terms are used, and fewer mean that there are no more.

    A polynomial counts as n terms. It looks the same whether its last terms are zero or the
    function ran out of them, so those past its degree are listed in `assumptions`. Lists, and
    series with an O-term, leave no such doubt. A lazy series is asked for the n terms.

    An error of `lazyseries` in the function reaches the caller as a `ReconError`. If it only says
    that stored data have run out, the function is asked for fewer terms.

    Args:
        function: It takes n, and returns the forms to n terms in any shape that `from_forms` takes.
            It must keep to one basis and one uniformizer.
        genus: The genus, which saves a call. With 0 or 1 the series are sections, whose terms count
            from their common power of q. A function that stops at O(q^n) is asked for as many more
            as that takes.
        field: As in `load`.
        differential: "dq" or "dq/q". By default it is inferred. Under "dq/q", n terms mean series
            up to O(q^(n+1)), and a function that stops at O(q^n) is asked for one more.
        point_degree: As in `load`.
        ground_field: As in `load`.
        label: A name for the curve.
        spare_terms: How many terms past the proof each call asks for, so that verification has some
            to check.
        orbits: As in `load`.
        functions: As in `load`.
        parameters: As in `load`.
        expensive: Whether terms cost much more than the reconstruction. Then it first asks only for
            what a general curve needs, which is less from genus 7. Others cost one call more.

    Attributes:
        calls: Each n with which the function was called.
        expensive: As given.

    >>> source = Source(lambda n: [[1] * n, range(n)])
    >>> source.expansions(5), source.expansions(3), source.calls
    (<2 forms over Q, 5 terms>, <2 forms over Q, 3 terms>, [5])
    """

    def __init__(
        self,
        function: Callable[[int], object],
        *,
        genus: int | None = None,
        field: FieldLike | Sequence[FieldLike] | None = None,
        differential: Differential | None = None,
        point_degree: int | None = None,
        ground_field: GroundField | None = None,
        label: str | None = None,
        spare_terms: int = 0,
        orbits: bool | None = None,
        functions: Functions | None = None,
        parameters: Names | None = None,
        expensive: bool = False,
    ) -> None:
        self.expensive = expensive
        if point_degree is not None:
            point_degree = check_count(point_degree, "point_degree")
        self._function = function
        self._options = checked(options_from(SOURCE, locals()))
        self._spare = check_count(spare_terms, "spare_terms", 0)
        self._known: Expansions | None = None
        self._exhausted = False
        self._shortfall = 0  # 1 for a function that counts the constant term under dq/q
        self._finished = False  # whether the function returns `Expansions`, and so counts terms
        self.calls: list[int] = []

    def expansions(self, terms: int) -> Expansions:
        """The forms to so many `terms`, or to fewer if there are no more.

        >>> Source(lambda n: [[1] * n, range(n)]).expansions(5)
        <2 forms over Q, 5 terms>
        """
        return self._at_least(check_terms(terms)).truncate(terms)

    def fetch(self, terms: int) -> Expansions:
        """All that is known, once so many `terms` and the spare ones have been asked for.

        >>> Source(lambda n: [[1] * n, range(n)], spare_terms=2).fetch(5)
        <2 forms over Q, 7 terms>
        """
        return self._at_least(check_terms(terms) + self._spare)

    @property
    def known(self) -> Expansions | None:
        """All that the function has given so far, or None before its first call."""
        return self._known

    @property
    def spare_terms(self) -> int:
        """The terms past the proof that each call asks for."""
        return self._spare

    @property
    def shape(self) -> tuple[int, int] | None:
        """The genus and a lower bound for the point's degree, if they are known before any call.

        For sections it is None, as the genus does not tell their number.
        """
        stated = self._options
        if stated.genus is None or stated.of_sections:
            return None
        if stated.point_degree or stated.field is None:
            return stated.genus, stated.point_degree or 1
        return None

    def _at_least(self, terms: int) -> Expansions:
        if self._known is None or (self._known.terms < terms and not self._exhausted):
            new = self._ask(terms)
            self._check(new)
            self._exhausted = new.terms < terms
            if self._known is None or new.terms > self._known.terms:
                self._known = new
        return self._known

    def _ask(self, terms: int) -> Expansions:
        if self._options.of_sections:
            return self._ask_for_sections(terms)
        try:
            new, read = self._call(terms + self._shortfall)
        except TooFewTerms as error:
            if not self._options.orbits:
                raise
            return self._call(max(terms, error.needed) + 1)[0]  # enough to count the forms
        if not read:
            return new
        if terms < _SHOWING and self._options.differential is None and _is_zero(new):
            return self._ask(_SHOWING)
        if new.differential == "dq/q" and new.terms == terms - 1 and not self._shortfall:
            self._shortfall = 1
            return self._ask(terms)
        return new

    def _ask_for_sections(self, terms: int) -> Expansions:
        order = terms if self._known is None or self._finished else _order_for(self._known, terms)
        new, read = self._call(order)
        self._finished = not read
        return _read_enough(lambda n: self._call(n)[0], new, order, terms) if read else new

    def _call(self, n: int) -> tuple[Expansions, bool]:
        """What the function gives, and whether it had to be read."""
        with as_recon_errors("the source"):
            return as_far_as_known(self._read, n)

    def _read(self, n: int) -> tuple[Expansions, bool]:
        self.calls.append(n)
        forms = _as_list(self._function(n))
        if not isinstance(forms, Expansions):
            if _gives_any_number(forms) and not self._options.of_sections:
                return _on_request(forms, self._options, n), True
            return assemble(forms, self._options._replace(presumed_terms=n)), True
        if (functions := self._options.functions) is not None:
            forms = evolve(forms, functions=read_functions(functions, forms.field, fmpq(1)))
        return forms, False

    def _check(self, new: Expansions) -> None:
        if (genus := self._options.genus) not in (None, new.genus):
            found = f"{new.genus} forms" if new.genus > 1 else f"sections in genus {new.genus}"
            raise InputError(f"the source returned {found}, and the genus is {genus}")
        if old := self._known:
            if (before := _described(old)) != (after := _described(new)):
                raise InputError(
                    f"the source's basis changed between two calls, from {before} to {after}"
                )
            shared = min(old.terms, new.terms)
            if old.field != new.field:
                raise InputError(f"the source went from {old.field} to {new.field}: give `field`")
            if coordinates_of(old, shared) != coordinates_of(new, shared):
                raise InputError(
                    f"the source's first {shared} terms changed between two calls: "
                    "it must keep to one basis and one uniformizer"
                )


def states_functions(source: Source) -> bool:
    return source._options.functions is not None


def _described(expansions: Expansions) -> str:
    return f"{len(coordinates_of(expansions, 0))} {series_name(expansions.genus)}"


def _is_zero(expansions: Expansions, start: int = 0) -> bool:
    """Whether all terms vanish, from this one on."""
    series = coordinates_of(expansions, expansions.terms)
    return not any(any(row[start:]) for w in series for row in w)


def _order_for(found: Expansions, terms: int) -> int:
    """An n that gives so many terms, whether it counts powers of q or of the uniformizer."""
    unit, shift = padding_of(found).unit, shift_of(found)
    skipped = max(shift, fmpq(0)) / unit + int(found.differential == "dq/q")
    return int(((skipped + terms) * max(unit, fmpq(1))).ceil())


def _shows_uniformizer(found: Expansions) -> bool:
    """The first power of q that occurs shows it. Sections take two, for their common factor."""
    return not _is_zero(found, 1 if found.genus < 2 else 0)


def _read_enough(
    read: Callable[[int], Expansions], found: Expansions, order: int, terms: int
) -> Expansions:
    """So many terms, unless the data end sooner. `found` is what read(order) gave.

    No theorem says where foreign series begin, so that is searched for, up to `_SEARCHED`.
    From there the order is computed. Series that are still zero are returned, and diagnosed.
    """
    while not _shows_uniformizer(found) and order < _SEARCHED:
        found = read(order := 2 * order + 2)
    if found.terms < terms and _order_for(found, terms) > order:
        return read(_order_for(found, terms))
    return found


def _as_list(forms: Any) -> Any:
    return list(islice(forms, limits.GENUS + 1)) if isinstance(forms, Iterator) else forms


def _gives_any_number(forms: Any) -> bool:
    return sage_objects.is_modular(forms) or has_lazy(forms)


def _on_request(forms: Any, options: Options, terms: int) -> Expansions:
    """At least so many terms of modular forms or lazy series, unless their data end sooner."""

    def read(n: int) -> Expansions:
        return assemble(forms, options._replace(terms=None, presumed_terms=n))

    return _read_enough(read, read(terms), terms, terms)


def from_forms(
    forms: object,
    *,
    genus: int | None = None,
    field: FieldLike | Sequence[FieldLike] | None = None,
    differential: Differential | None = None,
    point_degree: int | None = None,
    ground_field: GroundField | None = None,
    label: str | None = None,
    terms: int | None = None,
    orbits: bool | None = None,
    functions: Functions | None = None,
    parameters: Names | None = None,
) -> Expansions | Source | DecimalForms:
    """Expansions from lists of coefficients, or from series of lazyseries, FLINT, Sage or PARI.

    Args:
        forms: A list with a series, or its coefficients from q^0 up, for each form. Or a matrix of
            Sage with a form in each row, or a space of Sage's modular forms.
        genus: As in `load`. A whole space of modular forms or cusp forms tells it itself.
        field: As in `load`.
        differential: As in `load`.
        point_degree: As in `load`.
        ground_field: As in `load`.
        label: A name for the curve.
        terms: How many terms to take. A polynomial needs this.
        orbits: As in `load`.
        functions: As in `load`.
        parameters: As in `load`.

    Returns:
        `Expansions`. Lazy series, and Sage's modular forms and their spaces, give a `Source` unless
            `terms` is given. Lists of floats, or of decimals as text, give `DecimalForms`.

    Raises:
        InputError: For an object of any other type.

    >>> from fractions import Fraction
    >>> from_forms([[1, 0, Fraction(1, 2)], [0, 1, 0]])
    <2 forms over Q, 3 terms>
    """
    options = checked(options_from(FROM_FORMS, locals()))
    forms = _as_list(forms)
    modular_sections = options.of_sections and sage_objects.has_modular(forms)
    if not (_gives_any_number(forms) or modular_sections):
        try:
            return assemble(forms, options)
        except InputError:
            if not has_decimals(forms):
                raise
        return read_decimals(forms, options)
    checked(options._replace(genus=sage_objects.modular_genus(forms, options.genus)))

    def expansions(n: int) -> Expansions:
        return _on_request(forms, options, max(n, _SPARE_TERMS))

    source = Source(expansions, spare_terms=_SPARE_TERMS, orbits=orbits)
    return source if terms is None else source.expansions(terms)
