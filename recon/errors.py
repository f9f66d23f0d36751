"""The errors that recon raises. Each carries the exit code of the command line."""

from __future__ import annotations

import re
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction

INTERRUPTED = 130

_FOR_SHELL = ContextVar("for_shell", default=False)
_KEYWORDS = {
    "--list": "list_name=",
    "--no-simplify": "simplify=False",
    '--level N --generators "[[a,b,c,d],...]"': "Group(N, [[a,b,c,d],...])",
} | {f"--{name}": f"{name}=True" for name in ("orbits", "points", "proof")}
_QUOTED_OR_FLAG = r"""(?x)
    (?<![^\s(\[]) (?:
        '(?:[^'\\\n]|\\.)*' | "(?:[^"\\\n]|\\.)*"
        | (?P<flag> --(?P<name>[a-z][a-z-]*)
            (?:\ N\ --generators\ "[^"]*")?
            (?:\ (?P<literal>[0-9]+|"[^"]*")
                | \ (?P<word>dq/q|dq|rows|(?:non)?hyperelliptic|trigonal|general)\b)?
        ) (?:\ \((?P=name)=\w+\))?
    )"""


@contextmanager
def naming_flags() -> Iterator[None]:
    """Within this, messages are for the command line or for a file, and keep their flags."""
    token = _FOR_SHELL.set(True)
    try:
        yield
    finally:
        _FOR_SHELL.reset(token)


def worded(message: str) -> str:
    """A message, which is written with flags, as its reader needs it. Quoted text stays as it is.

    >>> print(worded("'--terms' is no series: try --genus 1, or --no-simplify"))
    '--terms' is no series: try genus=1, or simplify=False
    """
    if _FOR_SHELL.get() or "--" not in message:
        return message
    return re.sub(_QUOTED_OR_FLAG, _as_keyword, message)


def _as_keyword(match: re.Match[str]) -> str:
    if not match["flag"]:
        return match[0]
    value = f'"{match["word"]}"' if match["word"] else match["literal"] or ""
    return _KEYWORDS.get(match["flag"], f"{match['name'].replace('-', '_')}={value}")


class ReconError(Exception):
    """The base of every error of this package.

    A message that gives advice names keywords, where the command line would name flags.

    Attributes:
        exit_code: The status with which a command ends on this error.

    >>> import recon
    >>> try:
    ...     recon.modular("X0(11)", height=10)
    ... except recon.ReconError as error:
    ...     print(error.exit_code, error)
    2 a height is for the search for points: add points=True
    """

    exit_code = 1

    def __str__(self) -> str:
        return worded(super().__str__())


class NotACurve(ReconError):
    """The expansions are not those of a basis of the regular 1-forms of a curve.

    The message names the likely cause. The exit code is 1.

    >>> import recon
    >>> recon.reconstruct(recon.loads("[1 + q + O(q^20), 1 + q + O(q^20)]"))
    Traceback (most recent call last):
    recon.errors.NotACurve: ...form 2 repeats form 1...
    """


class Slip(NamedTuple):
    """A coefficient, and the value with which the forms are a curve's."""

    form: int
    exponent: int | Fraction
    given: str
    fitting: str

    def __str__(self) -> str:
        power = self.exponent if isinstance(self.exponent, int) else f"({self.exponent})"
        return (
            f"in form {self.form}, the coefficient of q^{power} is {self.given}, "
            f"and {self.fitting} would fit"
        )


class WrongCoefficient(NotACurve):
    """The expansions are no curve's, but with one coefficient changed they are.

    The changed input was reconstructed and verified. The exit code is 1.

    Attributes:
        message: The text of the error.
        slips: Each change that was found to fit, as a named tuple of the next four.
        form: The form, counted from 1. It and the next three are None if several changes fit.
        exponent: The power of q as it was written, an integer or a `Fraction`.
        given: The coefficient in the input, as text.
        fitting: The coefficient that would fit, as text.

    >>> import json, recon
    >>> document = json.loads(recon.example("X0-23").to_json())
    >>> document["forms"][1][3] = [7]
    >>> try:
    ...     recon.reconstruct(recon.loads(json.dumps(document)))
    ... except recon.WrongCoefficient as error:
    ...     print(error.form, error.exponent, error.given, error.fitting)
    2 3 7 -1
    """

    def __init__(self, message: str, slips: Sequence[Slip]) -> None:
        super().__init__(message, slips)
        self.message, self.slips = message, tuple(slips)
        only = slips[0] if len(slips) == 1 else None
        self.form = only.form if only else None
        self.exponent = only.exponent if only else None
        self.given = only.given if only else None
        self.fitting = only.fitting if only else None

    def __str__(self) -> str:
        return worded(self.message)


def error_entries(error: ReconError) -> dict[str, object]:
    """What JSON says of an error, beside its message."""
    entries: dict[str, object] = {"exit_code": error.exit_code}
    if isinstance(error, WrongCoefficient):
        entries["slips"] = [
            slip._asdict() | ({} if isinstance(slip.exponent, int) else {"exponent": str(slip[1])})
            for slip in error.slips
        ]
    return entries


class FalsePointDegree(NotACurve):
    """The declared degree of the point is more than its true one."""


class NotAFunction(NotACurve):
    """A series is no function on the curve with at most so many poles."""

    def __init__(self, name: str, degree: int) -> None:
        super().__init__(name, degree)

    def __str__(self) -> str:
        name, degree = self.args
        return (
            f"the series {excerpt(name)} is no function of degree at most {degree} on the curve, "
            "over its ground field: the degree may be larger, or a coefficient may be wrong"
        )


class NotVerified(ReconError):
    """A model is singular, or a claim about it fails its check.

    The exit code is 1. `verify` does not raise it, but returns a false `Verification`.

    >>> import recon
    >>> family = recon.sample(curve="x^5 + t*x^2 + t^2", parameters="t", scramble=False)
    >>> recon.reconstruct(family.expansions(13)).specialise(0)
    Traceback (most recent call last):
    recon.errors.NotVerified: ...
    """


class InputError(ReconError, ValueError):
    """An input cannot be read, or an option makes no sense.

    It is a `ValueError` too. The exit code is 2.

    >>> import recon
    >>> recon.plan(genus=2, kind="nonhyperelliptic")
    Traceback (most recent call last):
    recon.errors.InputError: every curve of genus 2 is hyperelliptic
    """

    exit_code = 2


class TooFewTerms(ReconError):
    """The input is too short to prove an answer.

    The exit code is 3.

    Attributes:
        given: The number of terms that the input has.
        needed: A number of terms that suffices for the step.
        step: The name of the step that needs them.
        hint: A further sentence if the input may have been misread, and else empty.
        worth_trying: A smaller number of terms that may do, if the curve is general. Else None.
        is_special: Whether the terms would do for a general curve at a general point, and do not.

    >>> import recon
    >>> try:
    ...     recon.reconstruct(recon.example("X0-23"), terms=7)
    ... except recon.TooFewTerms as error:
    ...     print(error.given, error.needed, error.step)
    7 8 Solve for f
    """

    exit_code = 3
    hint = ""  # a further sentence, where the input may have been misread
    worth_trying: int | None = None
    is_special = False

    def __init__(self, given: int, needed: int, step: str) -> None:
        super().__init__(given, needed, step)
        self.given, self.needed, self.step = given, needed, step

    def __str__(self) -> str:
        counts = f"{self.given} given, {self.needed} suffice"
        advice = ""
        if self.is_special:
            advice = f". The curve or its point is not general: try {self.worth_trying} next"
        elif self.worth_trying:
            advice = f". A general curve at a general point takes {self.worth_trying}"
        return worded(f'too few terms: {counts}, for "{self.step}"{advice}{self.hint}')


class TooFewDigits(ReconError):
    """Decimals are too short for a curve to be recognised in them.

    The exit code is 3.

    Args:
        cause: What could not be done.
        advice: Further sentences for the message.

    Attributes:
        given: The number of digits that the input has.
        estimate: A number that may do. The true one depends on the curve, which is unknown.

    >>> import recon
    >>> try:
    ...     recon.reconstruct(recon.from_forms([[1.0, 0.3] * 9, [0.0, 0.7, 0.1] * 6]))
    ... except recon.TooFewDigits as error:
    ...     print(error.given, error.estimate)
    2 60
    """

    exit_code = 3

    def __init__(self, given: int, estimate: int, cause: str, advice: str = "") -> None:
        super().__init__(given, estimate, cause, advice)
        self.given, self.estimate = given, estimate

    def __str__(self) -> str:
        given, estimate, cause, advice = self.args
        return worded(
            f"too few digits: with the {given} given, {cause}. About {estimate} may do{advice}"
        )


class Stopped(ReconError):
    """The system ended a computation, mostly because memory ran out."""

    exit_code = 4

    def __init__(self, message: str = "out of memory") -> None:
        super().__init__(message)


def stopped_by(number: int, last_words: str = "") -> Stopped:
    """Why a process ended with this signal. FLINT and GMP abort when they get no memory."""
    if "alloc" in last_words.lower():
        return Stopped()
    said = " ".join(last_words.split())[:200]
    likely = number in (signal.SIGABRT, getattr(signal, "SIGKILL", None)) and not said
    cause = f": {said}" if said else ""
    if likely:
        cause = ", most likely because memory ran out"
    return Stopped(f"the computation was ended by signal {number}{cause}")


def excerpt(value: object, width: int = 40) -> str:
    """User text for a message: quoted, short, and with no control characters."""
    try:
        text = str(value)
    except (ValueError, RecursionError):  # an integer too long to print, or a list too deep
        text = type(value).__name__
    return repr(text if len(text) <= width else text[: width - 3] + "...")
