"""From forms in any accepted shape, and what is said about them, to `Expansions`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from attrs import evolve
from flint import fmpq

from lazyseries import Element, ExactField

from ... import limits
from ...errors import InputError, ReconError, excerpt
from ...values.expansions import (
    ADVICE,
    Expansions,
    check_count,
    check_sections,
    check_terms,
    is_of_newforms,
)
from ..algebra.given_fields import (
    Coefficients,
    Reader,
    infer_field,
    names_root_of_unity,
    read_field,
    reader_for,
)
from ..algebra.parameters import ParametricCoefficients, ground_field_for, read_parameters
from ..objects import lazy_series, sage_objects
from ..options import Options
from ..text.context import Context, Guess
from ..text.sums import Exponent, Parsed, Terms, by_exponents
from .orbits import may_be_a_curve
from .radicals import without_radical
from .shapes import Listed, Number, as_constant, classify, each_form, parameters_in
from .sparse_forms import Sparse, to_expansions


def assemble(forms: Any, options: Options) -> Expansions:
    """The expansions of forms that are given as one text, or as objects."""
    options, notes = checked(options), list[str]()
    stated, objects = options, []
    if not isinstance(forms, str) and options.list_name is None:
        objects = each_form(forms)
        forms, options = _listed_objects(objects, options, notes)
    context = Context(read_parameters(options.parameters))
    options = options._replace(parameters=context.parameters)
    if context.parameters:
        if options.orbits:
            raise InputError("orbits give a basis over Q, so they exclude parameters")
        names = zip(
            context.parameters, ground_field_for(context.parameters).parameters, strict=True
        )
        notes += [
            f"the parameter {excerpt(old)} is called {new}" for old, new in names if old != new
        ]
    if isinstance(forms, str):
        from ..text.pasted import read_forms  # late, for a fast start on JSON

        given = [
            form if isinstance(form, Parsed) else Listed(list(form), [], exact=False)
            for form in read_forms(forms, context, notes, options.list_name, options.of_sections)
        ]
    elif options.list_name is not None:
        raise InputError("--list chooses among the lists of a script, and this input is none")
    else:
        given, options = _from_objects(forms, options, context)
        if options.presumed_terms is not None and any(map(_gives_any_number, objects)):
            # The lazy forms keep up with the stored ones, so that no supplied term goes unchecked.
            pairs = zip(forms, given, strict=True)
            ends = [_end(read) for form, read in pairs if any(form is own for own in objects)]
            if max(ends, default=0) > options.presumed_terms:
                return assemble(objects, stated._replace(presumed_terms=max(ends)))
    if options.of_sections:
        check_sections(options.genus, len(given))
    if not given:
        raise InputError("no forms were found")
    open_ended = isinstance(forms, str) and (forms[-1].isalnum() or forms[-1] == ")")

    def read(options: Options) -> Expansions:
        own_notes, assumed = list(notes), list[str]()
        sparse = _interpret(given, options, open_ended, context, own_notes, assumed)
        found = to_expansions(sparse, options, list(dict.fromkeys(own_notes)))
        if options.genus not in (None, found.genus):
            raise InputError(f"there are {found.genus} forms, and the genus is {options.genus}")
        return evolve(found, assumed=tuple(assumed))

    try:
        return read(options)
    except InputError as error:
        if (
            options.orbits
            or options.of_sections
            or context.parameters
            or not (len(given) == 1 or _have_several_fields(given))
        ):
            raise
        try:
            rational = read(options._replace(orbits=True))
        except ReconError:
            raise error from None
        genus = rational.genus
        if not may_be_a_curve(rational):
            if not is_of_newforms(rational):
                raise error from None
            raise InputError(
                f"{error}. As one newform for each Galois orbit, the input gives {genus} forms "
                "over Q, but they are those of no curve: is an orbit or an oldform missing?"
            ) from None
        raise InputError(
            f"{error}. As one newform for each Galois orbit, the input gives {genus} forms over Q: "
            "try --orbits (orbits=True)"
        ) from None


def checked(options: Options) -> Options:
    """The options with their counts as integers, unless they contradict each other."""
    if options.orbits not in (None, True, False):
        raise InputError(f"orbits is true or false, not {excerpt(options.orbits)}")
    if options.terms is not None:
        options = options._replace(terms=check_terms(options.terms))
    if options.genus is not None:
        options = options._replace(genus=check_count(options.genus, "genus", 0))
        limits.require_within(options.genus, limits.GENUS, "the genus")
    if not options.of_sections:
        return options
    opening = f"in genus {options.genus} the series are sections of a line bundle"
    if options.differential is not None:
        raise InputError(f"{opening}, known up to a common factor: leave out the differential")
    if options.orbits:
        raise InputError(f"{opening}, and orbits are only for 1-forms: give a whole basis")
    if read_parameters(options.parameters):
        raise InputError(f"{opening} over Q or a number field: parameters need genus 2 or more")
    return options


def _listed_objects(
    forms: list[Any], options: Options, notes: list[str]
) -> tuple[list[Any], Options]:
    """The forms with their terms, and the options with what the objects say of themselves."""
    if (genus := sage_objects.modular_genus(forms, options.genus)) != options.genus:
        notes.append(f"the genus was taken to be {genus}, that of the space's group")
        options = checked(options._replace(genus=genus))
    if options.of_sections:
        lazy_series.require_one_weight(forms)
    elif options.differential is None and sage_objects.is_modular(forms):
        options = options._replace(differential="dq/q")
    else:
        stated_by_forms = lazy_series.stated_differential(forms, options.differential)
        options = options._replace(differential=stated_by_forms)
    if sage_objects.is_universal_field(options.field):  # the roots of unity that occur decide
        options = options._replace(field=None)
    terms = options.presumed_terms if options.terms is None else options.terms
    forms = [series for form in forms for series in sage_objects.expanded(form, terms)]
    differential = "dq" if options.of_sections else options.differential
    lazy, forms = forms, lazy_series.truncated_forms(forms, terms, differential)
    options = options._replace(padding=options.padding or lazy_series.padding_in(lazy))
    limits.require_within(len(forms), limits.GENUS, "the number of forms")
    if not (stated := parameters_in([[options.field]]))[0] and options.field is not None:
        return forms, options
    names, polynomial = stated if stated[0] else parameters_in(forms)
    if names and not any(name.startswith("zeta") for name in names):
        options = options._replace(parameters=options.parameters or names, field=polynomial)
    return forms, checked(options)


def _gives_any_number(form: Any) -> bool:
    return lazy_series.is_lazy(form) or sage_objects.is_modular(form)


def _end(form: Parsed | Listed) -> int:
    """An order below which all the written terms lie."""
    if isinstance(form, Listed):
        return form.start + len(form.coefficients)
    if form.o_term:
        return int(fmpq(form.o_term[1]).ceil())
    return max((int(e) + 1 for monomial in form.written for _, e in monomial), default=0)


def _from_objects(
    forms: list[Any], options: Options, context: Context
) -> tuple[list[Parsed | Listed], Options]:
    home, ground_field = None, options.ground_field
    if sage_objects.is_field(options.field):
        home = options.field
    elif not options.orbits and (fields := list(sage_objects.fields_in(forms))):
        home = sage_objects.common_field(fields)
        if home is not None and options.field is None and sage_objects.is_field(ground_field):
            home = sage_objects.common_field([home, ground_field]) or home
    given = [
        (options.of_sections and as_constant(form, f"form {i}", context, home))
        or classify(form, f"form {i}", context, home)
        for i, form in enumerate(forms, 1)
    ]
    ground_field = sage_objects.ground_field_within(ground_field, home)
    return given, options._replace(ground_field=ground_field)


def _texts(forms: Sequence[Parsed | Listed]) -> tuple[list[Parsed], list[Parsed]]:
    """The series, and the single coefficients, that came as text."""
    entries = (c for form in forms if isinstance(form, Listed) for c in form.coefficients)
    return [f for f in forms if isinstance(f, Parsed)], [
        c for c in entries if isinstance(c, Parsed)
    ]


def _moduli(forms: Sequence[Parsed | Listed]) -> list[Terms]:
    series, entries = _texts(forms)
    return list({str(m): m for parsed in series + entries for m in parsed.moduli}.values())


def _own_fields(forms: Sequence[Parsed | Listed]) -> list[ExactField]:
    return list(dict.fromkeys(K for form in forms if isinstance(form, Listed) for K in form.fields))


def _names(forms: Sequence[Parsed | Listed], variable: str) -> set[str]:
    series, entries = _texts(forms)
    names = {name for s in series for name in s.variables() - {variable}}
    return names.union(*(entry.variables() for entry in entries))


def _unknown_names(
    forms: Sequence[Parsed | Listed], variable: str, field: ExactField | None
) -> set[str]:
    """The names in the coefficients for which nothing gives a value."""
    names = _names(forms, variable)
    if field is not None and field.degree > 1:
        names = names - {field.variable} if len(names) > 1 else set()
    names -= {name for modulus in _moduli(forms) for m in modulus for name, _ in m}
    return {name for name in names if not name.startswith("zeta")}


def _have_several_fields(forms: Sequence[Parsed | Listed]) -> bool:
    return len(_moduli(forms)) + len(_own_fields(forms)) > 1


def _interpret(
    given: Sequence[Parsed | Listed],
    options: Options,
    open_ended: bool,
    context: Context,
    notes: list[str],
    assumed: list[str],
) -> list[Sparse]:
    stated = _stated_fields(options, len(given), context)
    series = _texts(given)[0]
    variable = _series_variable(
        series, stated[0] or next(iter(_own_fields(given)), None), context.parameters, notes
    )
    if len(series) == len(given) and not variable and not any(s.o_term for s in series):
        raise InputError("no series was found: the text has only numbers")
    if not (options.orbits or context.parameters or options.functions or options.cusp_width):
        unknown = _unknown_names(given, variable, stated[0])
        given = without_radical(given, variable, unknown, assumed)
    if not options.orbits:
        readers = [_reader(given, stated[0], variable, context, notes)] * len(given)
    else:
        if len(stated) < len(given):
            stated = _shared_field(given, stated[0], variable)
        pairs = zip(given, stated, strict=True)
        readers = [_reader([form], field, variable, context, notes) for form, field in pairs]
    if open_ended and series:
        _refuse_cut_term(series[-1], variable, f"form {len(given)}")
    found = []
    for i, (form, reader) in enumerate(zip(given, readers, strict=True), 1):
        found.append(_sparse(form, variable, reader, f"form {i}"))
        if not options.of_sections and min(found[-1].coefficients, default=0) < 0:
            raise InputError(f"form {i} has a pole, and a regular form has none. {ADVICE}")
    return _with_exact_constants(given, found, open_ended) if options.of_sections else found


def _with_exact_constants(
    given: Sequence[Parsed | Listed], sections: list[Sparse], open_ended: bool
) -> list[Sparse]:
    """The sections, with each constant known as far as the series that say where they end."""
    order = min((s.order for s in sections if s.order is not None), default=None)
    found = []
    for i, (form, section) in enumerate(zip(given, sections, strict=True), 1):
        constant = section.order is None and section.coefficients.keys() == {0}
        if isinstance(form, Parsed):  # a number that ends the text may begin a series that was cut
            constant &= not (section.last_written or (open_ended and i == len(given)))
        found.append(section._replace(order=order) if constant else section)
    return found


def _stated_fields(options: Options, count: int, context: Context) -> list[ExactField | None]:
    """One field, or with `orbits` one for each form."""
    field = options.field
    if options.orbits and isinstance(field, str) and "," in field:
        field = field.strip("[] ").split(",")
    if not (options.orbits and isinstance(field, list | tuple)):
        return [None if field is None else read_field(field, context=context)]
    if len(field) != count:
        raise InputError(f"field: {len(field)} fields were given for {count} forms")
    return [read_field(entry, f"field {i}") for i, entry in enumerate(field, 1)]


def _shared_field(
    orbits: Sequence[Parsed | Listed], field: ExactField | None, variable: str
) -> list[ExactField | None]:
    """The field of each orbit: the single given one, or None if the orbit names its own."""
    silent = [not (_moduli([form]) or _own_fields([form])) for form in orbits]
    names = _names([form for form, needs in zip(orbits, silent, strict=True) if needs], variable)
    if len(unknown := sorted(name for name in names if not name.startswith("zeta"))) > 1:
        raise InputError(
            f"the coefficients involve {excerpt(unknown[0])} and {excerpt(unknown[1])}: give a "
            'field for each form, as in --field "Q, x^2 - 2, x^2 - x - 1"'
        )
    return [field if needs else None for needs in silent]


def _reader(
    forms: Sequence[Parsed | Listed],
    field: ExactField | None,
    variable: str,
    context: Context,
    notes: list[str],
) -> Reader:
    """The reader of coefficients for forms that share their field."""
    names, moduli, carried = _names(forms, variable), _moduli(forms), _own_fields(forms)
    if carried and not names:  # the objects know their fields, so nothing is guessed
        notes = []
    for own in carried:
        if names_root_of_unity(own) and own != field and (field or names or len(carried) > 1):
            names.add(own.variable)  # its place in a larger cyclotomic field is known
        elif own != (field := field or own):
            raise InputError(f"a coefficient lies in {own}, and the field is {field}")
    field = field or infer_field(names, moduli, context, notes)
    if (
        variable.startswith("$")
        and not names
        and (field.degree > 1 or any(variable in s.grouped for s in _texts(forms)[0]))
    ):
        raise InputError(
            f"{variable} may stand both for q and for the field's generator: "
            "name them in Magma with AssignNames, and print again"
        )
    return reader_for(field, names, moduli, context, notes)


def _series_variable(
    series: Sequence[Parsed], field: ExactField | None, parameters: Sequence[str], notes: list[str]
) -> str:
    named = sorted({s.o_term[0] for s in series if s.o_term and s.o_term[0]})
    if set(named) & set(parameters):
        raise InputError("the variable of the series cannot be a parameter")
    if not named:
        names = {name for s in series for name in s.variables()}.difference(parameters)
        names -= {name for s in series for modulus in s.moduli for m in modulus for name, _ in m}
        named = sorted(name for name in names if not name.startswith("zeta"))
        if len(named) > 1:
            others = [name for name in named if field is None or name != field.variable]
            named = others if len(others) == 1 else [n for n in named if n[0] == "q"] or named
            notes.append(Guess(f"the series variable was taken to be {excerpt(named[0])}"))
    if len(named) > 1:
        raise InputError(
            f"the series variable could be {excerpt(named[0])} or {excerpt(named[1])}: "
            "end every series with an O-term in the same variable"
        )
    return named[0] if named else ""


def _refuse_cut_term(form: Parsed, variable: str, place: str) -> None:
    """Refuse a rising series that ends on a lower power, as its text may be cut short.

    What is left of 12*q^34, be it 1 or 12*q^3, would be added to an earlier term.
    """
    powers = [dict(monomial).get(variable, 0) for monomial in form.written]
    rising = powers[:-1]
    if form.o_term or len(set(rising)) < 2 or rising != sorted(rising):
        return
    if powers[-1] < rising[-1]:
        raise InputError(
            f"{place} rises to the exponent {rising[-1]} and ends on {powers[-1]}: is the text "
            "cut short? If not, end the series with an O-term"
        )


def _sparse(form: Parsed | Listed, variable: str, reader: Reader, place: str) -> Sparse:
    coefficients: dict[Exponent, Sequence[Number]] = {}
    degree = reader.field.degree
    if isinstance(form, Listed):
        for k, c in enumerate(form.coefficients, form.start):
            if isinstance(c, Element):
                assert isinstance(reader, Coefficients)
                c = reader.placed(c, place)
            elif isinstance(c, list) and isinstance(reader, ParametricCoefficients):
                c = [_coordinate(x, reader, place) for x in c]
            vector = reader.element(c.terms, place) if isinstance(c, Parsed) else c
            if any(vector[degree:]):
                raise InputError(
                    f"{place}, term q^{k}: {len(vector)} coordinates, but the field "
                    f"{reader.field} has degree {degree}: is the field missing or wrong?"
                )
            if any(vector):
                coefficients[k] = vector[:degree]
        order = None if form.exact else form.start + len(form.coefficients)
        return Sparse(coefficients, reader.field, order, form.start - 1)
    sums = by_exponents(form.terms, [variable])
    for (e,) in sums:
        if form.o_term and e >= form.o_term[1]:
            raise InputError(f"{place} has a term of exponent {e}, past its O-term")
    limits.require_within(
        (len(sums) - 1) * degree, limits.COEFFICIENTS, "the number of coordinates"
    )
    vectors = ((e, reader.element(terms, place)) for (e,), terms in sums.items())
    coefficients.update((e, vector) for e, vector in vectors if any(vector))
    last = max((dict(monomial).get(variable, 0) for monomial in form.written), default=-1)
    return Sparse(coefficients, reader.field, form.o_term[1] if form.o_term else None, last)


def _coordinate(given: Any, reader: ParametricCoefficients, place: str) -> Any:
    first, *others = reader.element(given.terms, place) if isinstance(given, Parsed) else [given]
    if any(others):
        raise InputError(f"{place}: coordinates in the power basis may involve only the parameters")
    return first
