"""The public ways to get expansions: from a file or from text."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .. import limits
from ..errors import InputError
from ..values.arguments import (
    Differential,
    FieldLike,
    Functions,
    GroundField,
    Names,
)
from ..values.decimal_forms import DecimalForms
from ..values.expansions import Expansions
from .decoding import Path, decode, find_object, parse_json, read_file
from .forms.assembly import assemble
from .forms.decimals import has_decimals, read_decimals
from .options import LOAD, Options, options_from
from .stored import expansions_json
from .stored.group_files import GROUP_ADVICE, is_group_script
from .stored.search_lists import LIST_ADVICE, is_search_list

_JSON_LIST = re.compile(r'\s*+\[(?:[^"]*+"|\s*+\[\s*+\[)')  # has strings, or coordinates


def load(
    path: Path,
    *,
    genus: int | None = None,
    field: FieldLike | Sequence[FieldLike] | None = None,
    differential: Differential | None = None,
    point_degree: int | None = None,
    ground_field: GroundField | None = None,
    terms: int | None = None,
    orbits: bool | None = None,
    list_name: str | None = None,
    functions: Functions | None = None,
    parameters: Names | None = None,
) -> Expansions | DecimalForms:
    """The expansions in a file of JSON, or of text printed by Magma, Sage or PARI/GP.

    The keywords supply what the file lacks, and override what it says. The `notes` of the
    expansions tell what was inferred. Decimal coefficients give `DecimalForms`.

    Args:
        path: The file, or "-" for standard input.
        genus: 0 or 1 says that the series are a basis of all sections of a line bundle. Their
            common power of q is divided out, and `terms` counts from there. Any other genus is
            compared with the number of forms.
        field: The field of the coefficients, as a polynomial such as `"z^2 + 1"`, a cyclotomic
            level, or a field of lazyseries or Sage. With `orbits` there may be one for each form.
        differential: "dq" if a series w stands for w dq, or "dq/q" if for w dq/q, as a cusp form
            does.
        point_degree: A lower bound for the degree of the point. It is checked, and never assumed.
        ground_field: The field of the curve if that is not Q, with the image of its generator in
            `field`, as in `{"polynomial": "t^2 + 1", "generator": "z^2"}`.
        terms: Act as if the file ended after so many terms. A series with no O-term needs this, and
            is filled up with zeros, which `assumptions` then says.
        orbits: Whether each form has its own field, and stands for all its Galois conjugates.
        list_name: Which of a script's lists holds the forms.
        functions: Series to write on the model, each with a bound on its number of poles, as in
            `{"j": {"series": "q^-1 + 744 + O(q)", "degree": 24}}`.
        parameters: The names of the parameters of a family, as in `["t", "u"]` or `"t,u"`.

    Raises:
        InputError: If the file cannot be read, or can be read in two ways.

    >>> import pathlib, recon, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "forms.txt")
    ...     _ = path.write_text("[q - q^3 - q^4 + O(q^5), q^2 - 2*q^3 - q^4 + O(q^5)]")
    ...     forms = recon.load(path)
    >>> forms, forms.differential
    (<2 forms over Q, 4 terms>, 'dq/q')
    """
    options = options_from(LOAD, locals())
    return read_text(read_file(path), options)


def loads(
    text: str | bytes,
    *,
    genus: int | None = None,
    field: FieldLike | Sequence[FieldLike] | None = None,
    differential: Differential | None = None,
    point_degree: int | None = None,
    ground_field: GroundField | None = None,
    terms: int | None = None,
    orbits: bool | None = None,
    list_name: str | None = None,
    functions: Functions | None = None,
    parameters: Names | None = None,
) -> Expansions | DecimalForms:
    """The expansions in a text, which is read as `load` reads a file.

    Args:
        text: JSON, or series as Magma, Sage or PARI/GP print them.
        genus: As in `load`.
        field: As in `load`.
        differential: As in `load`.
        point_degree: As in `load`.
        ground_field: As in `load`.
        terms: As in `load`.
        orbits: As in `load`.
        list_name: As in `load`.
        functions: As in `load`.
        parameters: As in `load`.

    Raises:
        InputError: If the text cannot be read, or can be read in two ways.

    >>> loads("[q - zeta3*q^3 + O(q^5), q^2 + O(q^5)]")
    <2 forms over Q[z]/(z^2 + z + 1), 4 terms>
    >>> loads("[q^-1 + 744 + O(q^3), 1 + O(q^3)]", genus=0)
    <2 sections over Q, 4 terms>
    """
    limits.require_within(len(text), limits.FILE_BYTES, "the size of the text")
    content = decode(text if isinstance(text, bytes) else text.encode(errors="replace"))
    options = options_from(LOAD, locals())
    return read_text(content, options)


def read_text(text: str, options: Options) -> Expansions | DecimalForms:
    """The expansions in a decoded text, be it JSON or what a system printed."""
    if not text.strip():
        raise InputError("the input is empty")
    if (document := find_object(text)) is not None:
        return expansions_json.read(document, options, title=text.partition("{")[0])
    try:
        return assemble(parse_json(text) if _JSON_LIST.match(text) else text, options)
    except InputError as error:
        if is_search_list(text):
            raise InputError(f"no series was found. {LIST_ADVICE}") from error
        if is_group_script(text):
            raise InputError(f"no series with an O-term was found. {GROUP_ADVICE}") from error
        if not has_decimals(text):
            raise
    is_json = _JSON_LIST.match(text) or re.match(r"\s*+\[\s*+\[", text)
    return read_decimals(parse_json(text) if is_json else text, options)
