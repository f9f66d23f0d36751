"""Refuse coefficients from finite, p-adic and inexact rings.

Their elements often print just as integers do, so the objects are asked for their ring, and text
is searched for a declaration of one. None of the systems is imported.
"""

from __future__ import annotations

import re
from typing import Any, NoReturn

from flint import fmpq, fmpz

from lazyseries import Element, ExactField, Expression, Truncated

from ..errors import InputError, excerpt
from .decoding import plain

RING_REASON = (
    "coefficients must be exact, in Q or a number field, with or without parameters "
    "(the method uses derivatives and divides by 2, so it is proved only in characteristic 0)"
)
_PLAIN = frozenset({int, fmpz, fmpq, str, list, tuple})
_FLINT = {
    "nmod": "the integers modulo n",
    "fmpz_mod": "the integers modulo n",
    "fq_default": "a finite field",
    "arb": "real balls",
    "acb": "complex balls",
    "arf": "floats",
}
_PARI = {
    "t_INTMOD": "the integers modulo n",
    "t_FFELT": "a finite field",
    "t_PADIC": "the p-adic numbers",
    "t_REAL": "floats",
}
_SAGE_NAMES = "RR|CC|[RC][DBIL]F"
_DECLARATION = re.compile(
    rf"""
    \b(?=[A-Za-z]{{2}}|\w++-[aA])(?:  # passes quickly over the series themselves
    # Matrices modulo N describe a modular curve's group, and say nothing about its forms.
      (?P<group>\b(?:P?[GS]L|(?:General|Special)LinearGroup|MatrixGroup)_?2?[ ]?[(<]
                (?:[ ]?2[ ]?,)?[ ]?\w++)
    | \b(?: GF|FiniteField|GaloisField|Zmod|IntegerModRing|ResidueClassRing|GaloisRing
          | ResidueClassField|ResidueField|residue_field|ffgen|ffinit
          | pAdic(?:Field|Ring|QuotientRing)|[QZ][pq](?:CR|CA|FM|FP|LC|LF|ER)?
          | (?:Real|Complex)(?:Ball|Interval|Double)?Field
        )[ ]?\([^()\n]{{0,40}}+\)?
    | \b(?:Integers|IntegerRing|RingOfIntegers)[ ]?\([ ]?(?:[0-9]|(?:[plmnN]|ell)\b)
        [^()\n]{{0,40}}+\)?
    | (?:(?<=Ring\()|(?<=ring\()|(?<=over[ ]))(?:{_SAGE_NAMES})\b
    | \b(?:{_SAGE_NAMES})(?=\[[\['"])
    | \bover[ ](?:the[ ])?(?:F_?\{{?(?:[0-9]++|p\b)|[QZ]_\{{?(?:[0-9]++|p\b)|ZZ?/\(?\w++)
    | (?i:\b(?: finite[ ]field(?:[ ]in[ ]\w++)?(?:[ ]of[ ]size[ ][0-9^]++)?
              | ring[ ]of[ ]integers[ ]modulo[ ][0-9]++
              | (?:[0-9]++|p)-adic[ ](?:field|ring|numbers|integers|unramified|eisenstein)
              | (?:real|complex)[ ](?:(?:ball|interval|double)[ ]field|field[ ](?:with|of))
              | (?:forms|series|expansions|coefficients|basis|reduced)[ ]\(?mod(?:ulo)?[ ]
                (?:[0-9]++|p\b)
              | in[ ]characteristic[ ](?:[1-9][0-9]*+|p\b)
            ))
    )
    """,
    re.VERBOSE | re.ASCII,
)


def refuse_foreign_object(value: Any, place: str) -> None:
    """Refuse a number, polynomial, series or ring of any system, if its ring is foreign."""
    if type(value) not in _PLAIN and (ring := _foreign_ring(value)):
        _refuse(ring, place)


def refuse_foreign_name(text: str, place: str) -> None:
    """Refuse a field's name that stands for a finite, p-adic or inexact ring."""
    if re.fullmatch(_SAGE_NAMES, text) or _declaration(f"over {text}"):
        _refuse(excerpt(text, 120), place)


def refuse_foreign_declaration(text: str) -> None:
    """Refuse a text that names a foreign ring, even in a title, a prompt or a comment."""
    text = plain(text)
    if found := _declaration(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(
            f"line {line}: {excerpt(found[0], 120)} names a finite, p-adic or inexact ring, and "
            f"{RING_REASON}. If the series are not over that ring, delete the mention"
        )


def _refuse(ring: str, place: str) -> NoReturn:
    raise InputError(f"{place} is over {ring}: {RING_REASON}")


def _declaration(text: str) -> re.Match[str] | None:
    return next((found for found in _DECLARATION.finditer(text) if not found["group"]), None)


def _foreign_ring(value: Any) -> str | None:
    system, name = type(value).__module__.partition(".")[0], type(value).__name__
    field = value.field if isinstance(value, Element | Truncated | Expression) else value
    if isinstance(field, ExactField):
        return None if field.is_number_field or field.parameters else excerpt(field, 120)
    if system == "flint":
        return next((f"{ring} ({name})" for k, ring in _FLINT.items() if name.startswith(k)), None)
    if system in ("cypari", "cypari2") and name == "Gen":
        return _pari_ring(value)
    if system == "numpy" and getattr(getattr(value, "dtype", None), "kind", "") in ("f", "c"):
        return f"floats (numpy's {value.dtype})"
    if system in ("decimal", "mpmath") or (system == "gmpy2" and name in ("mpfr", "mpc")):
        return f"floats ({system}'s {name})"
    if not hasattr(value, "base_ring"):
        return None
    parent = value.parent() if hasattr(value, "parent") else None
    return _sage_ring(
        parent if hasattr(parent, "base_ring") and not isinstance(parent, type) else value
    )


def is_of_sage_class(value: Any, *names: str) -> bool:
    """Whether the value is an instance of a class of Sage with one of these names."""
    kinds = type(value).__mro__
    return any(kind.__name__ in names and kind.__module__.startswith("sage.") for kind in kinds)


def _sage_ring(parent: Any) -> str | None:
    """The name of the foreign ring that a parent of Sage lies over, or None.

    Series rings call themselves inexact, so only the last base ring is asked about that.
    """
    tower = [parent]
    while hasattr(tower[-1], "base_ring") and (base := tower[-1].base_ring()) not in (None, *tower):
        tower.append(base)
    last = tower[-1]
    # The symbolic ring holds exact expressions too, and the parser finds the floats in them.
    is_symbolic = is_of_sage_class(last, "SymbolicRing")
    inexact = hasattr(last, "is_exact") and not last.is_exact() and not is_symbolic
    if not inexact and not any(map(_characteristic, tower)):
        return None
    # The coefficients' own ring is the first that is not described as one over another.
    return excerpt(next((ring for ring in tower if " over " not in str(ring)), parent), 120)


def _characteristic(ring: Any) -> Any:
    try:
        return ring.characteristic()
    except (AttributeError, NotImplementedError):  # a module, such as a space of cusp forms
        return 0


def _pari_ring(value: Any) -> str | None:
    kind = value.type()
    if kind in _PARI:
        return f"{_PARI[kind]} (PARI's {kind}, as in {excerpt(value)})"
    if kind in ("t_POL", "t_SER", "t_VEC", "t_COL", "t_MAT", "t_LIST"):
        parts = value.Vec()
    elif kind == "t_POLMOD":
        parts = [value.lift(), value.mod()]
    elif kind == "t_COMPLEX":
        parts = [value.real(), value.imag()]
    else:
        return None
    return next(filter(None, map(_pari_ring, parts)), None)
