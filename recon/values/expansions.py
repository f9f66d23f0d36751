"""The input: expansions of a basis of the regular 1-forms at one point."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from attrs import Factory, evolve, frozen
from flint import fmpq

from lazyseries import DomainError, Element, Embedding, ExactField
from lazyseries.rings import Homomorphism, Poly, specialisation

from .. import limits
from ..errors import InputError, excerpt, worded
from .arguments import (
    Exact,
)
from .function_series import Function
from .parameter_values import values_for, values_text

# A series as a list of rationals, or rational functions, for each power of z. They keep their own
# denominators, so that terms which are never used exactly cost no more than their size.
Coordinates: TypeAlias = Sequence[Sequence[Any]]
FORMAT = "recon-expansions/1"
DIFFERENTIALS = ("dq", "dq/q")
ADVICE = (
    "In genus 0 or 1, give the genus (--genus) and a basis of all sections of a line bundle, "
    "such as the modular forms of one weight"
)


def check_genus(genus: int) -> None:
    if genus < 2:
        raise InputError(f"the genus must be at least 2, and it is {genus}")
    limits.require_within(genus, limits.GENUS, "the genus")


def check_sections(genus: int, count: int) -> None:
    """The sections must embed the curve."""
    if count < genus + 2:
        raise InputError(
            f"a curve of genus {genus} needs at least {genus + 2} sections, and there are {count}: "
            "take a line bundle of higher degree, such as the modular forms of a higher weight"
        )
    limits.require_within(count, limits.GENUS, "the number of sections")


def series_name(genus: int) -> str:
    """What an input's series are, and their key in JSON."""
    return "forms" if genus > 1 else "sections"


def check_count(value: object, name: str, least: int = 1) -> int:
    if isinstance(value, str) and re.fullmatch("[0-9]{1,18}", value):
        value = int(value)
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < least:
        raise InputError(f"{name} must be an integer, at least {least}, not {excerpt(value)}")
    return int(value.__index__())


def check_terms(value: object) -> int:
    terms = check_count(value, "terms", 0)
    limits.require_within(terms, limits.EXPONENT, "the number of terms")
    return terms


class Padding(NamedTuple):
    """Where the written terms end, in forms that do not say how far they are right."""

    starts: tuple[int | None, ...] = ()  # for each form, the first index that nobody wrote
    unit: fmpq = fmpq(1)  # index k was written as q^(k * unit)


@frozen(eq=False, repr=False)
class Expansions:
    """A basis of a curve's regular 1-forms, expanded at one point to a number of terms.

    In genus 0 and 1 the series are the sections of a line bundle. `load`, `loads`, `from_forms` and
    `Source.expansions` make these objects, and `reconstruct` takes them.

    Attributes:
        differential: "dq" if a series w stands for w dq, or "dq/q" if for w dq/q.
        point_degree: The stated lower bound for the degree of the point, or None.
        label: A name for the curve, or None.
        functions: The series to write on the model, by name. Each has a `degree`, which bounds its
            number of poles.
        cusp_width: At a cusp of a modular curve, the w for which q^w is the q of the j-function.
            Otherwise None.
        j_degree: The degree of j on such a curve, which is the index of its group, or None.

    >>> import recon
    >>> forms = recon.example("X0-23")
    >>> forms.genus, forms.terms, forms.field, forms.differential
    (2, 100, Q, 'dq/q')
    """

    _ground: Embedding
    _series: Sequence[Coordinates]
    _length: int  # each series is known up to O(q^length)
    differential: str = "dq"
    point_degree: int | None = None
    label: str | None = None
    _notes: tuple[str, ...] = ()
    _padding: Padding = Padding()
    functions: Mapping[str, Function] = Factory(dict)
    cusp_width: int | None = None  # if q^cusp_width is the q of the j-function
    j_degree: int | None = None  # the index of the group
    _of_newforms: bool = False  # whether the forms span the conjugates of newforms
    _assumed: tuple[str, ...] = ()  # by the reader, beside the padding
    _low_genus: int | None = None  # 0 or 1, if the series are the sections of a line bundle
    _shift: fmpq = fmpq(0)  # the sections were written with the common factor q^shift
    _guesses: tuple[str, ...] = ()  # those of the notes that the input did not force
    _recombined: bool = False  # whether the series are other combinations than those written

    def __attrs_post_init__(self) -> None:
        if self._low_genus is not None:
            check_sections(self._low_genus, len(self._series))
        elif len(self._series) == 1:
            raise InputError(
                f"there is only one form, and that does not determine a curve. {ADVICE}"
            )
        elif not self._series:
            raise InputError("there is no form: a curve of genus g >= 2 has g of them")
        else:
            check_genus(self.genus)
        if self.differential not in DIFFERENTIALS:
            raise InputError(f'differential is "dq" or "dq/q", not {excerpt(self.differential)}')

    @property
    def genus(self) -> int:
        """The genus, which is the number of forms, or the 0 or 1 that came with sections."""
        return len(self._series) if self._low_genus is None else self._low_genus

    @property
    def degree(self) -> int:
        """The degree of the line bundle of which the series are sections, so 2g - 2 for 1-forms."""
        return len(self._series) + self.genus - 1 - (self.genus > 1)

    @property
    def field(self) -> ExactField:
        """The field K of the coefficients."""
        return self._ground.field

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names s1, s2, ... that the parameters of a family have here."""
        return self.field.parameters

    @property
    def terms(self) -> int:
        """The B such that each form is w dq, with w known up to O(q^B)."""
        return max(self._length - self._skip, 0)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """A sentence for each guess of the reader. A result from this input lists them too.

        They are about a radical in the uniformizer, terms that were never written, and whatever
        else was left open, such as the differential or the field.

        >>> from recon import loads
        >>> padded = loads("[1 + q^3, q + q^2]", terms=4)
        >>> print(*padded.assumptions)
        the unwritten terms of form 2 from q^3 on were taken to be zero: end each series with an O-term, or lower --terms
        >>> padded.truncate(3).assumptions
        ()
        >>> loads("[q + O(q^3), q^2 + O(q^3)]").assumptions
        ('the differential was taken to be dq/q, as no series has a constant term',)
        """  # noqa: E501
        return (*self._assumed, *unwritten_terms(self), *self._guesses)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader inferred or guessed. The `assumptions` are among these sentences."""
        return tuple(map(worded, dict.fromkeys((*self._notes, *self.assumptions))))

    @property
    def _skip(self) -> int:
        return int(self.differential == "dq/q")

    def truncate(self, terms: int) -> Expansions:
        """The same input, as if it ended after so many `terms`.

        >>> import recon
        >>> recon.example("X0-23").truncate(8)
        <2 forms over Q, 8 terms>
        """
        length = min(self._length, check_count(terms, "terms", 0) + self._skip)
        return evolve(self, length=length)

    def specialise(self, *values: Exact) -> Expansions:
        """The expansions of one curve of a family.

        Args:
            *values: A rational number for each parameter.

        Raises:
            InputError: If a coefficient has a pole there, or the number of values is wrong.

        >>> import recon
        >>> recon.loads("[1 + t*q + O(q^3), q + O(q^3)]", parameters="t").specialise(2)
        <2 forms over Q, 3 terms>
        """
        named = values_for(self.field, values)
        try:
            image = specialisation(self.field, named)
            series = [_image_of(w, image) for w in stored_series(self)]
            functions = {name: phi.mapped(image) for name, phi in self.functions.items()}
        except DomainError:
            raise InputError(f"the expansions have a pole at {values_text(named)}") from None
        ground = Embedding.rational(image.target)
        return evolve(
            self, ground=ground, series=series, point_degree=None, functions=functions, notes=()
        )

    def to_json(self) -> str:
        """The text of a file that `load` reads back.

        >>> import recon
        >>> recon.loads(recon.example("X0-23").to_json())
        <2 forms over Q, 100 terms>
        """
        return _to_json(self)

    def __repr__(self) -> str:
        return (
            f"<{len(self._series)} {series_name(self.genus)} over {self.field}, {self.terms} terms>"
        )


def _image_of(series: Coordinates, image: Homomorphism) -> Coordinates:
    terms = [image.target.coordinates(image(list(c))) for c in zip(*series, strict=True)]
    return [[c[j] for c in terms] for j in range(image.target.degree)]


def ground_of(expansions: Expansions) -> Embedding:
    return expansions._ground


def is_of_newforms(expansions: Expansions) -> bool:
    return expansions._of_newforms


def is_as_written(expansions: Expansions) -> bool:
    """Whether each coefficient is one that the user can find in the input."""
    return not expansions._recombined and not is_rescaled(expansions)


def is_rescaled(expansions: Expansions) -> bool:
    """Whether the reader multiplied the uniformizer by a number."""
    return bool(expansions._assumed)


def padding_of(expansions: Expansions) -> Padding:
    """The padding among the terms that are present."""
    starts, unit = expansions._padding
    end = expansions._length if expansions.terms else 0
    return Padding(tuple(k if k is not None and k < end else None for k in starts), unit)


def unwritten_terms(expansions: Expansions) -> tuple[str, ...]:
    """A sentence, if some of the terms were never written and were taken to be zero."""
    starts, unit = padding_of(expansions)
    places = []
    for start in sorted({k for k in starts if k is not None}):
        *others, last = (str(i) for i, k in enumerate(starts, 1) if k == start)
        forms = f"forms {', '.join(others)} and {last}" if others else f"form {last}"
        e = expansions._shift + start * unit
        places.append(f"of {forms} from q^{e if e.q == 1 else f'({e})'} on")
    if not places:
        return ()
    return (
        f"the unwritten terms {', and '.join(places)} were taken to be zero: "
        "end each series with an O-term, or lower --terms",
    )


def shift_of(expansions: Expansions) -> fmpq:
    return expansions._shift


def stored_series(expansions: Expansions) -> list[Coordinates]:
    """The series as they were given."""
    return [[row[: expansions._length] for row in s] for s in expansions._series]


def coordinates_of(expansions: Expansions, terms: int) -> list[Coordinates]:
    """The first terms of the w_i, for the forms w_i dq."""
    window = slice(expansions._skip, expansions._skip + min(terms, expansions.terms))
    return [[row[window] for row in s] for s in expansions._series]


def forms_of(expansions: Expansions, terms: int) -> list[Poly]:
    return [Poly.from_coordinates(expansions.field, w) for w in coordinates_of(expansions, terms)]


def has_pole(expansions: Expansions) -> bool:
    constants = (c for s in expansions._series for row in s for c in row[:1])
    return bool(expansions._skip) and any(constants)


def ground_field_entry(ground: Embedding) -> dict[str, Any]:
    if ground.base.degree == 1:
        return {"parameters": list(ground.base.parameters)} if ground.base.parameters else {}
    entry = {"polynomial": ground.base.polynomial_text(), "generator": str(ground.image)}
    return {"ground_field": entry}


def _to_json(expansions: Expansions) -> str:
    starts, unit = padding_of(expansions)
    padded = any(start is not None for start in starts)
    shift = {"shift": _number(expansions._shift)} if expansions._shift else {}
    head: dict[str, Any] = {
        "format": FORMAT,
        "label": expansions.label,
        "field": expansions.field.polynomial_text(),
        **ground_field_entry(ground_of(expansions)),
        "point_degree": expansions.point_degree,
        "genus": expansions.genus if expansions.genus < 2 else None,
        "differential": expansions.differential if expansions.genus > 1 else None,
        "cusp_width": expansions.cusp_width,
        "j_degree": expansions.j_degree,
        "padded": {"from": starts, "unit": _number(unit), **shift} if padded else None,
    }
    forms = [
        [[_number(c) for c in term] for term in zip(*rows, strict=True)]
        for rows in stored_series(expansions)
    ]
    document = {key: value for key, value in head.items() if value is not None}
    if expansions.functions:
        document["functions"] = {
            name: {"series": repr(phi.at_least(expansions.terms)), "degree": phi.degree}
            for name, phi in expansions.functions.items()
        }
    return json.dumps(document | {series_name(expansions.genus): forms}, separators=(",", ":"))


def _number(c: Any) -> int | str:
    if isinstance(c, Element):
        return str(c)
    c = fmpq(c)
    # Many JSON readers round integers past 2^53.
    return int(c) if c.q == 1 and c.height_bits() <= 53 else str(c)
