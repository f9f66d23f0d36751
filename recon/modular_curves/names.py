"""The modular curve that a user means: by its name, by a file, or by a group of Sage."""

from __future__ import annotations

import os
import re
import warnings
from typing import Any, TypeAlias

from .. import limits
from ..errors import InputError, excerpt
from ..reading.decoding import read_file
from ..reading.objects.sage_groups import is_sage_group, read_sage_group
from ..reading.stored.group_files import check_group_keys, is_named, read_group
from ..values.arguments import (
    Action,
)
from .groups.levels import prime_powers
from .groups.subgroups import Group, require_small_index
from .moduli import GroupCurve, Moduli, Quotient

_NUMBER = "[1-9][0-9]{0,17}"
_QUOTIENT = re.compile(
    rf"X0(?P<before>[+*]?)\((?P<level>{_NUMBER})\)(?:(?P<after>[+*])|/(?P<list>.+))?", re.IGNORECASE
)
_INVOLUTIONS = re.compile(rf"[<(]?w{_NUMBER}(?:,w{_NUMBER})*[>)]?", re.IGNORECASE)
_LABEL = re.compile(r"[0-9]+\.[0-9]+\.[0-9]+[-.][-.0-9a-z]+")
_NAME = re.compile(r"\s*+X[^./]*\(", re.IGNORECASE)
# A Group, a name, the path or text of a group's file, or a group of Sage.
CurveLike: TypeAlias = Group | Moduli | str | os.PathLike[str]


def curve_of(given: CurveLike, acts_on: Action = "columns") -> Moduli:
    """`acts_on` is for the generators in a file that does not say. Raises `InputError`."""
    if isinstance(given, Group):
        return GroupCurve(given)
    if isinstance(given, GroupCurve | Quotient):
        return given
    if is_sage_group(given):
        return from_entries(read_sage_group(given), acts_on)
    if not isinstance(given, str | os.PathLike):
        raise InputError(
            'expected a Group, or a name such as "X0(23)", a group\'s file, or a group of Sage'
        )
    if isinstance(given, str) and _LABEL.fullmatch(given.strip()) and not os.path.exists(given):
        raise InputError(
            f"{excerpt(given)} looks like a label of the LMFDB, whose groups recon lacks. "
            "Take the generators from the curve's page there: give its download for Magma as a "
            'file, or --level N --generators "[[a,b,c,d],...]"'
        )
    if not isinstance(given, str) or _is_file(given):
        return from_entries(read_group(read_file(given)), acts_on)
    if "=" in given or '":' in given:
        return from_entries(read_group(given), acts_on)
    if acts_on == "rows":
        raise InputError("--acts-on rows is for --generators: a name already fixes its curve")
    return named(given)


def _is_file(text: str) -> bool:
    """Whether the text is a path. A curve's name wins over a file that is called the same."""
    if _NAME.match(text) and not re.search(r"\.[A-Za-z]+$", text):
        return False
    return text == "-" or os.path.exists(text) or bool(re.fullmatch(r"[^=\n]*\.[A-Za-z]+", text))


def from_entries(document: dict[str, Any], acts_on: Action) -> Moduli:
    """The curve that a group's JSON stands for. Its own "acts_on" wins."""
    check_group_keys(document, acts_on)
    if is_named(document):
        curve = named(document["name"])
    elif document.keys() >= {"level", "generators"}:
        acts_on = document.get("acts_on", acts_on)
        curve = GroupCurve(Group(document["level"], document["generators"], acts_on=acts_on))
    else:
        raise InputError('a group needs both "level" and "generators", or a "name"')
    if isinstance(label := document.get("label"), str):
        curve.label = label
    return curve


def named(name: str) -> Moduli:
    match = _QUOTIENT.fullmatch(re.sub(r"[\s_^{}]", "", name))
    if not match:
        return GroupCurve(Group.named(name))
    N, sign, listed = int(match["level"]), match["before"] or match["after"], match["list"]
    limits.require_within(N, limits.QUOTIENT_LEVEL, "the level")
    if match["before"] and (match["after"] or listed) or not _INVOLUTIONS.fullmatch(listed or "w1"):
        raise InputError("a quotient is written X0+(N), X0*(N), or as in X0(30)/w2,w15")
    if listed:
        involutions = list(map(int, re.findall(_NUMBER, listed)))
        return Quotient(N, involutions, f"X0({N})/{','.join(f'w{Q}' for Q in involutions)}")
    if sign:
        return Quotient(N, [N] if sign == "+" else prime_powers(N).values(), f"X0{sign}({N})")
    return GroupCurve(Group.named(name)) if N <= limits.LEVEL else Quotient(N, [], f"X0({N})")


def as_curve(given: CurveLike, warn: bool = True) -> Moduli:
    """The curve, if its genus is in range. Its notes are warnings for those who gave no `Group`."""
    curve = curve_of(given)
    if curve.group:
        require_small_index(curve.group)
    limits.require_within(curve.genus, limits.GENUS, "the genus")
    for note in curve.notes if warn and given not in (curve, curve.group) else ():
        warnings.warn(note, stacklevel=3)
    return curve
