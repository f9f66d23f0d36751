"""Unknown keys are ignored, unless one looks like a misspelling of a key that would matter."""

from __future__ import annotations

import re
import unicodedata
import warnings
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from typing import Any

from ..errors import InputError, excerpt

_SHORT_FORMS = {
    "action": "acts_on",
    "acts": "acts_on",
    "diff": "differential",
    "gen": "generator",
    "gens": "generators",
    "ground": "ground_field",
    "param": "parameters",
    "params": "parameters",
}
_OTHER_WORDS = ("degree", "newform", "newforms")  # near a key, and with a meaning of their own


def _letters(key: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", key[:60]).casefold())


def lookalike(key: str, known: Collection[str]) -> str | None:
    """The known key that this one is, or may be meant for.

    >>> [lookalike(key, ["acts_on", "level"]) for key in ("Acts-On", "levle", "rank")]
    ['acts_on', 'level', None]
    """
    word, spellings = _letters(key), {_letters(name): name for name in known}
    if word in _OTHER_WORDS:
        return spellings.get(word)
    if _SHORT_FORMS.get(word) in known:
        return _SHORT_FORMS[word]
    close = get_close_matches(word, spellings, n=1, cutoff=0.75)
    return spellings[close[0]] if close else None


def check_spelling(
    entries: Mapping[Any, Any],
    known: Collection[str],
    matters: Callable[[str, Any], bool] = lambda key, value: True,
    place: str = "",
) -> None:
    """Refuse a misspelt key if its value `matters` under the known key. Warn of any other."""
    for key, value in entries.items():
        if key in known or not isinstance(key, str) or not (meant := lookalike(key, known)):
            continue
        stated = entries.get(meant)
        if stated is not None and _letters(key) != _letters(meant):
            continue  # whoever wrote both means two things
        if value is not None and value != stated and matters(meant, value):
            remedy = "keep only one of them" if stated is not None else "correct it, or delete it"
            raise InputError(
                f'{place}the key {excerpt(key)} is unknown: is it "{meant}"? '
                f"That could change the answer, so {remedy}"
            )
        warnings.warn(f'{place}the key {excerpt(key)} is ignored: is it "{meant}"?', stacklevel=2)
