"""Sage's fields, series, matrices and modular forms, known by their methods. Sage is not imported.

Objects over any other exact ring are left as they are, to be read from their full text.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from flint import fmpq

from lazyseries import QQ, ExactField, Field
from lazyseries.rings import Scalar

from ... import limits
from ...errors import InputError, excerpt
from ...values.expansions import ADVICE
from ..foreign_rings import is_of_sage_class, refuse_foreign_object


class SageForm(NamedTuple):
    """Coefficients that are still Sage's, and the number field that they lie in."""

    coefficients: list[Any]
    field: Any
    exact: bool
    start: int = 0


def _has(value: Any, *methods: str) -> bool:
    of_sage = type(value).__module__.startswith("sage.") and not isinstance(value, type)
    return of_sage and all(hasattr(value, m) for m in methods)


def is_field(value: Any) -> bool:
    """Whether it is Q or a number field."""
    return _has(value, "absolute_polynomial", "is_absolute", "gen")


def is_parent(value: Any) -> bool:
    """Whether it is a ring or another set, and no element."""
    return _has(value, "is_parent_of")


def is_vector(value: Any) -> bool:
    return _has(value, "dot_product")


def is_lazy_series(value: Any) -> bool:
    return _has(value, "_coeff_stream", "add_bigoh")


def cut(lazy: Any, order: int) -> Any:
    """A lazy series up to O(q^order), with its pole.

    Sage's `add_bigoh` drops the pole of a quotient that stayed in a ring of power series, and in a
    ring of Laurent series it never returns from a series that is zero.
    """
    if lazy.parent().ngens() > 1:
        return lazy.add_bigoh(order)
    start = int(min(lazy._coeff_stream._approximate_order, 0))
    limits.require_within(-start, limits.EXPONENT, "the order of a pole")
    ring = lazy.parent().one().add_bigoh(1).parent().laurent_series_ring()
    return ring([lazy[k] for k in range(start, order)]).shift(start).add_bigoh(order)


def polynomial_degree(lazy: Any) -> int | None:
    """The degree of a lazy series, if Sage knows it for a nonzero polynomial."""
    stream = lazy._coeff_stream
    exact = hasattr(stream, "_constant") and not stream._constant
    return int(stream._degree) - 1 if exact else None


def is_universal_field(value: Any) -> bool:
    """Whether it is `UniversalCyclotomicField()`."""
    return is_of_sage_class(value, "UniversalCyclotomicField")


def is_universal_number(value: Any) -> bool:
    return _has(value, "parent", "conductor") and is_universal_field(value.parent())


def is_over_all_roots_of_unity(value: Any) -> bool:
    """Whether a number, polynomial or series is over the universal cyclotomic field."""
    if not _has(value, "parent", "base_ring"):
        return False
    return is_universal_field(value.parent()) or is_universal_field(value.base_ring())


def _is_series(value: Any) -> bool:
    listed = _has(value, "prec", "padded_list") or _has(value, "prec", "power_series", "residue")
    endless = _is_modular_form(value) or is_lazy_series(value)
    return listed and not endless and value.parent().ngens() == 1


def _is_modular_form(value: Any) -> bool:
    return _has(value, "q_expansion", "weight", "is_cuspidal")


def _is_space(value: Any) -> bool:
    return _has(value, "q_expansion_basis", "weight", "is_cuspidal")


def _field_around(ring: Any) -> Any:
    """The number field that a ring is, or is an order of. None for any other ring."""
    if is_universal_field(ring) or (_has(ring, "characteristic") and ring.characteristic()):
        return None
    if _has(ring, "is_maximal", "number_field") or _has(ring, "quotient", "zeta", "residue_field"):
        ring = ring.fraction_field()
    return ring if is_field(ring) else None


def field_of_number(value: Any) -> Any:
    return _field_around(value.parent()) if _has(value, "parent") else None


def _rational(value: Any) -> fmpq:
    return fmpq(int(value.numerator()), int(value.denominator()))


@lru_cache(maxsize=64)
def _absolute(sage_field: Any) -> tuple[ExactField, Callable[[Any], Any]]:
    """The field as a simple extension of Q, and Sage's map to that."""
    limits.require_within(
        int(sage_field.absolute_degree()), limits.FIELD_DEGREE, "the field's degree"
    )
    simple = into = sage_field
    if not sage_field.is_absolute():
        simple = sage_field.absolute_field("z")
        into = simple.structure()[1]
    if simple.absolute_degree() == 1:
        return QQ, into
    polynomial = [_rational(c) for c in simple.absolute_polynomial().list()]
    return Field(polynomial, simple.variable_name()), into


def read_field(sage_field: Any) -> ExactField:
    return _absolute(sage_field)[0]


def read_number(value: Any, sage_field: Any) -> Scalar:
    field, into = _absolute(sage_field)
    return field([_rational(c) for c in into(sage_field(value)).list()])


def is_modular(forms: Any) -> bool:
    """Whether the input can give any number of terms."""
    if isinstance(forms, list | tuple):
        return bool(forms) and all(_is_modular_form(f) or _is_space(f) for f in forms)
    return _is_modular_form(forms) or _is_space(forms)


def has_modular(forms: Any) -> bool:
    return bool(_modular_among(forms))


def _modular_among(forms: Any) -> list[tuple[str, Any]]:
    """The modular forms and spaces, each with what a message calls it."""
    listed = enumerate(forms if isinstance(forms, list | tuple) else [forms], 1)
    return [
        ("the space" if _is_space(form) else f"form {i}", form)
        for i, form in listed
        if _is_space(form) or _is_modular_form(form)
    ]


def modular_genus(forms: Any, stated: int | None) -> int | None:
    """The genus as stated, or the 0 or 1 of a whole space's group.

    Modular forms are refused unless they are 1-forms, or in genus 0 or 1 have one weight.
    """
    modular = _modular_among(forms)
    for place, form in modular:
        refuse_foreign_object(form, place)
    alone = len(modular) == 1 and (not isinstance(forms, list | tuple) or len(forms) == 1)
    space = modular[0][1] if alone and _is_space(modular[0][1]) else None
    if space is not None and space.weight() == 2 and space.is_cuspidal():
        _refuse_small_space(space)
        if stated not in (0, 1):
            return stated
    own = int(space.group().genus()) if space is not None and _is_whole(space) else None
    genus = own if stated is None and own in (0, 1) else stated
    if own is not None and genus not in (None, own):
        raise InputError(f"the space's group has genus {own}, and the genus was given as {genus}")
    for place, form in modular:
        if genus in (0, 1):
            _require_section(form, place, modular[0][1].weight())
        else:
            _require_differential(form, place)
    return genus


def _is_whole(space: Any) -> bool:
    """Whether it holds all modular forms, or all cusp forms, of its group and weight."""
    if space.character() is not None and not space.character().is_trivial():
        return False
    ambient = space.ambient()
    if space.dimension() == ambient.dimension():
        return True
    return bool(
        space.is_cuspidal() and space.dimension() == ambient.cuspidal_submodule().dimension()
    )


def _refuse_small_space(space: Any) -> None:
    """Over a larger field than Q, one form may still stand for its conjugates."""
    dimension, field = space.dimension(), _field_around(space.base_ring())
    if dimension == 0 or (dimension == 1 and field is not None and field.absolute_degree() == 1):
        count = "only one form" if dimension else "no form"
        raise InputError(f"the space has {count}, and that does not determine a curve. {ADVICE}")


def _require_section(form: Any, place: str, weight: Any) -> None:
    if form.weight() != weight:
        raise InputError(
            f"{place} has weight {form.weight()}, and the first has weight {weight}: "
            "the sections of one line bundle have one weight"
        )
    if _has(form, "sign") and not form.is_cuspidal():
        raise InputError(
            "only cuspidal modular symbols have q-expansions: give their cuspidal_subspace(), "
            "or a space of modular forms"
        )


def _require_differential(form: Any, place: str) -> None:
    if form.weight() != 2:
        raise InputError(f"{place} has weight {form.weight()}, and 1-forms have weight 2. {ADVICE}")
    if not form.is_cuspidal():
        raise InputError(f"{place} is not cuspidal, and regular 1-forms are cusp forms. {ADVICE}")


def listed_forms(forms: Any) -> Any:
    """The rows of a matrix, or a list of one series, modular form or space. Others are kept."""
    if _has(forms, "nrows", "rows"):
        refuse_foreign_object(forms, "the matrix")
        return forms.rows()
    alone = _is_series(forms) or _is_modular_form(forms) or _is_space(forms)
    return [forms] if alone else forms


def expanded(form: Any, terms: int | None) -> list[Any]:
    """The series of a modular form or of a space, to so many terms. Anything else is kept."""
    if not (_is_modular_form(form) or _is_space(form)):
        return [form]
    if terms is None:
        raise InputError("modular forms that stand among other series need `terms`")
    limits.require_within(terms, limits.EXPONENT, "the number of terms")
    if _is_modular_form(form):
        return [form.q_expansion(terms + 1)]
    if _has(form, "sign"):  # modular symbols, whose echelon basis settles at the Sturm bound
        return list(form.q_expansion_basis(max(terms, int(form.sturm_bound())) + 1))
    return list(form.q_expansion_basis(terms + 1))


def read_form(form: Any, place: str) -> SageForm | None:
    """The coefficients of a vector, polynomial or series over a number field, or else None."""
    if not (is_vector(form) or _is_series(form)):
        return None
    field = _field_around(form.base_ring())
    if field is None:
        return None
    if is_vector(form):
        return SageForm(list(form), field, False)
    start = 0
    if not hasattr(form, "padded_list"):  # a Laurent series
        start = int(min(form.valuation(), 0))
        form = form.shift(-start).power_series()
    exact = not hasattr(form.prec(), "__index__")  # the precision is infinite
    length = int(form.degree() + 1 if exact else form.prec())
    limits.require_within(length, limits.EXPONENT + 1, f"the length of {place}")
    return SageForm(form.padded_list(length), field, exact, start)


def common_field(fields: Iterable[Any]) -> Any:
    """One of the fields that Sage maps all the others into, if there is one."""
    distinct = list(dict.fromkeys(fields))
    return next((K for K in distinct if all(map(K.has_coerce_map_from, distinct))), None)


def parameters_of(value: Any, is_form: bool) -> tuple[tuple[str, ...], str | None]:
    """The parameters of a series, vector, number or field, and its polynomial over them."""
    if is_vector(value) or is_form and _is_series(value):
        ring = value.base_ring()
    else:
        ring = (
            value.parent()
            if _has(value, "parent", "is_zero") and not _has(value, "is_field")
            else value
        )
    if is_universal_field(ring):
        return (), None
    polynomial = None
    if _has(ring, "modulus", "polynomial_ring"):  # a quotient of a ring of polynomials
        polynomial, ring = str(ring.modulus()), ring.base_ring()
    elif _has(ring, "constant_base_field", "polynomial") and ring.base_field() is not ring:
        polynomial, ring = str(ring.polynomial()), ring.base_field()
    names: tuple[str, ...] = ()
    while not _field_around(ring) and not is_of_sage_class(ring, "SymbolicRing"):
        if _has(ring, "constant_base_field"):
            names, ring = (*ring.variable_names(), *names), ring.constant_base_field()
        elif _has(ring, "is_field", "variable_names") and ring.base_ring() is not ring:
            names, ring = (*ring.variable_names(), *names), ring.base_ring()
        else:
            break
    constants = _field_around(ring)
    if not names or constants is None or (polynomial and constants.absolute_degree() > 1):
        return (), None
    if not constants.is_absolute():
        return (), None
    K = read_field(constants)
    return names, polynomial or (K.polynomial_text() if K.degree > 1 else None)


def fields_in(forms: Sequence[Any]) -> Iterable[Any]:
    for form in forms:
        if is_vector(form) or _is_series(form):
            yield from filter(is_field, [_field_around(form.base_ring())])
        elif isinstance(form, list | tuple):
            yield from filter(is_field, map(field_of_number, form))


def ground_field_within(given: Any, sage_field: Any) -> Any:
    """A ground field of Sage, in the shape that a file gives it, by Sage's own embedding."""
    entry = {"polynomial": given} if is_field(given) else given
    if not isinstance(entry, Mapping) or not is_field(sage_field):
        return entry
    base: Any = entry.get("polynomial")
    root = entry.get("generator")
    if root is None and is_field(base) and read_field(base).degree > 1:
        root = base.gen() if base.is_absolute() else base.absolute_generator()
        if not sage_field.has_coerce_map_from(base) and read_field(base) != read_field(sage_field):
            raise InputError(
                f"ground_field: Sage knows no embedding of {excerpt(base, 120)} in the forms' "
                'field. Choose one, with {"polynomial": F, "generator": the image of F.gen()}'
            )
    if is_field(own := field_of_number(root)) and sage_field.has_coerce_map_from(own):
        return {**entry, "generator": read_number(root, sage_field)}
    return entry
