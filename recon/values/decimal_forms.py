"""The input in floating point: rounded expansions, in any basis and uniformizer over C."""

from __future__ import annotations

from typing import NamedTuple

from attrs import evolve, frozen
from flint import fmpq

from lazyseries import ExactField

from .expansions import check_count


class Rounded(NamedTuple):
    """A complex number as it was written. `last_place` is 0 if it was written short."""

    real: fmpq = fmpq(0)
    imaginary: fmpq = fmpq(0)
    last_place: fmpq = fmpq(0)


@frozen(eq=False, repr=False)
class DecimalForms:
    """A basis over C of a curve's regular 1-forms, with rounded coefficients.

    `load`, `loads` and `from_forms` make these objects, and `reconstruct` and `verify` take them.

    Attributes:
        series: For each form w dq, the coefficients of w as they were written.
        digits: The number of significant digits.
        digits_are_stated: Whether the input gave that number. Otherwise they were counted.
        field: The number field in which to recognise coefficients, or None to search for one.
        label: A name for the curve, or None.
        assumptions: A sentence for each guess of the reader.

    >>> import recon
    >>> recon.loads('{"digits": 3, "forms": [["1.00", "0.333"], ["0", ["1.00", "2.50"]]]}')
    <2 forms to 3 digits, 2 terms>
    """

    series: tuple[tuple[Rounded, ...], ...]
    digits: int
    digits_are_stated: bool
    field: ExactField | None = None
    label: str | None = None
    assumptions: tuple[str, ...] = ()

    @property
    def genus(self) -> int:
        """The number of forms."""
        return len(self.series)

    @property
    def terms(self) -> int:
        """The B such that each form is w dq, with w known up to O(q^B)."""
        return min(map(len, self.series))

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader inferred or guessed."""
        counted = (
            f'no "digits" are stated, so the noise is estimated from the {self.digits} written'
        )
        return self.assumptions if self.digits_are_stated else (*self.assumptions, counted)

    def truncate(self, terms: int) -> DecimalForms:
        """The same input, as if it ended after so many `terms`.

        >>> import recon
        >>> recon.loads('{"digits": 3, "forms": [["1.00", "0.333"], ["0", "1.00"]]}').truncate(1)
        <2 forms to 3 digits, 1 terms>
        """
        n = check_count(terms, "terms", 0)
        return evolve(self, series=tuple(w[:n] for w in self.series))

    def __repr__(self) -> str:
        return f"<{self.genus} forms to {self.digits} digits, {self.terms} terms>"
