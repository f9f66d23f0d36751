"""Read the format recon-expansions/1."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from flint import fmpq

from ...errors import InputError, excerpt
from ...values.decimal_forms import DecimalForms
from ...values.expansions import FORMAT, Expansions, Padding, check_count
from ..decoding import require_format
from ..foreign_rings import refuse_foreign_declaration
from ..forms.assembly import assemble, checked
from ..forms.decimals import has_decimals, read_decimals
from ..options import JSON, Options, option_names, options_from
from ..spelling import check_spelling
from .group_files import GROUP_ADVICE, is_group

_FRACTION = re.compile(r"(-?[0-9]{1,18})(?:/([1-9][0-9]{0,17}))?")
_PADDED = 'padded: expected {"from": [8, null], "unit": "1/2"}'
_KEYS = ("format", "forms", "sections", "padded", *option_names(JSON))
_DEFAULTS = {"format": FORMAT, "differential": "dq", "parameters": [], "functions": {}}


def read(document: dict[str, Any], options: Options, title: str = "") -> Expansions | DecimalForms:
    """The expansions in a document. Options that are given take the place of its entries."""
    try:
        refuse_foreign_declaration(title)
        return _read_exact(document, options)
    except InputError:
        if not ("forms" in document and ("digits" in document or has_decimals(document["forms"]))):
            raise
    require_format(document, FORMAT)
    check_spelling(document, (*_KEYS, "digits"), partial(_matters, options))
    stated = options_from(JSON, document)
    stated = stated._replace(genus=None, differential=stated.differential or "dq")
    given = {key: value for key, value in options._asdict().items() if value is not None}
    return read_decimals(document["forms"], stated._replace(**given), document.get("digits"))


def _read_exact(document: dict[str, Any], options: Options) -> Expansions:
    require_format(document, FORMAT)
    name = "sections" if "sections" in document else "forms"
    unused = ("genus", "sections") if "forms" in document else ()
    keys = [key for key in _KEYS if key in document or key not in unused]
    check_spelling(document, keys, partial(_matters, options))
    if name not in document:
        advice = f". {GROUP_ADVICE}" if is_group(document) else ""
        raise InputError(f'the key "forms" is missing{advice}')
    stated = options_from(JSON, document)
    if document.get("padded") is not None:
        stated = _with_padding(stated, document["padded"])
    given = {key: value for key, value in options._asdict().items() if value is not None}
    if name == "sections":
        _check_sections(document, given.get("genus", stated.genus))
    elif checked(
        options
    ).of_sections:  # the caller overrides the file, as a diagnosis may have advised
        stated = stated._replace(differential=None)
    else:
        _refuse_low_genus(stated.genus)
        differential = "dq" if stated.differential is None else stated.differential
        stated = stated._replace(genus=None, differential=differential)
    return assemble(document[name], stated._replace(**given))


def _matters(options: Options, key: str, value: Any) -> bool:
    """Whether the answer could change if the file had this entry."""
    if key in ("label", "point_degree") or getattr(options, key, None) is not None:
        return False  # the point's degree is checked and never assumed, and an option wins
    if key == "orbits":  # and not the label of an orbit
        return str(value).lower() in ("true", "1", "yes")
    if key in ("cusp_width", "j_degree"):  # and not a list of all widths
        return not isinstance(value, list)
    return bool(value != _DEFAULTS.get(key))


def _check_sections(document: dict[str, Any], genus: Any) -> None:
    if "forms" in document:
        raise InputError('give either "forms", or in genus 0 or 1 "sections", and not both')
    if genus is None:
        raise InputError('"sections" need the key "genus", which is 0 or 1')
    if check_count(genus, "genus", 0) > 1:
        raise InputError(
            f'"sections" are for genus 0 or 1, not {excerpt(genus)}: '
            'in a higher genus, give a basis of the regular 1-forms as "forms"'
        )


def _refuse_low_genus(genus: Any) -> None:
    """Refuse 0 and 1 beside "forms". Files may hold any other "genus" there, and it is ignored."""
    if not isinstance(genus, bool) and genus in (0, 1, "0", "1"):
        raise InputError(
            f'"forms" are 1-forms, which determine no curve of genus {genus}: give "sections" '
            "in their place, a basis of all sections of a line bundle, such as the modular "
            "forms of one weight"
        )


def _with_padding(options: Options, entry: Any) -> Options:
    if not (isinstance(entry, dict) and isinstance(entry.get("from"), list)):
        raise InputError(_PADDED)
    check_spelling(entry, ("from", "unit", "shift"), place="padded: ")
    unit, shift = _fraction(entry.get("unit", 1)), _fraction(entry.get("shift", 0))
    if unit <= 0:
        raise InputError(_PADDED)
    starts = (k if k is None else check_count(k, 'padded: "from"', 0) for k in entry["from"])
    return options._replace(padding=Padding(tuple(starts), unit), shift=shift)


def _fraction(given: Any) -> fmpq:
    if not (found := _FRACTION.fullmatch(str(given))):
        raise InputError(_PADDED)
    return fmpq(int(found[1]), int(found[2] or 1))
