"""The terms of one curve's forms, whether they are stored or computed, with a count and a cap."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from lazyseries import Family, family_from_terms

from .errors import TooFewTerms
from .methods.setting import FORMS
from .sources import Source, states_functions
from .values.decimal_forms import DecimalForms
from .values.expansions import Expansions, forms_of

Forms: TypeAlias = Expansions | Source | DecimalForms


class OutOfTerms(TooFewTerms):
    """The forms end before what one step reads. Other steps may need still more."""


class Supply:
    """Forms at one point. `used` is the most terms that a step has relied on."""

    def __init__(self, forms: Expansions | Source, cap: int | None = None) -> None:
        self.cap, self.used = cap, 0
        self._main, self._computed = self, 0
        if isinstance(forms, Source):
            self._source = forms
        else:
            self._source = Source(lambda _: forms)
            self.cap = forms.terms if cap is None else min(cap, forms.terms)
            self.fetch(self.cap)

    def alongside(self, forms: Expansions | Source | Callable[[int], Expansions]) -> Supply:
        """The same curve's forms at another point or in another basis, under this count and cap."""
        other = Supply(Source(forms) if callable(forms) else forms, self.cap)
        other._main = self._main
        return other

    @property
    def known(self) -> Expansions | None:
        """All terms so far, or None before the first."""
        known = self._source.known
        if known is None or self.cap is None or known.terms <= self.cap:
            return known
        return known.truncate(self.cap)

    @property
    def is_complete(self) -> bool:
        """Whether all terms that there can be are at hand."""
        return self.known is not None and self.known.terms == self.cap

    @property
    def shape(self) -> tuple[int, int] | None:
        """The genus and a lower bound for the point's degree, if no term is needed for those."""
        return self._source.shape

    @property
    def may_have_functions(self) -> bool:
        """Whether a plan has to look at the first terms, for functions that come with them."""
        return self.shape is None or states_functions(self._source)

    @property
    def is_expensive(self) -> bool:
        return self._source.expensive

    @property
    def spare_terms(self) -> int:
        return self._source.spare_terms

    @property
    def computed(self) -> int:
        """The most terms that were made of this curve's forms, at any point."""
        return max(self._main._computed, self.known.terms if self.known else 0)

    def fetch(self, terms: int) -> Expansions:
        """All that is known, once so many terms and the spare ones have been asked for."""
        self.expansions(terms + self.spare_terms)
        known = self.known
        assert known is not None
        self._main._computed = self.computed
        return known

    def require(self, terms: int, step: str = "") -> Expansions:
        """The same, for a step that cannot do with fewer. It raises OutOfTerms if they lack."""
        self._require_below_cap(terms, step)
        if (known := self.fetch(terms)).terms < terms:
            raise OutOfTerms(known.terms, terms, step)
        self.used = max(self.used, terms)
        return known

    def count(self, terms: int) -> None:
        """Count terms that a step is about to compute by itself. It may raise OutOfTerms."""
        self._require_below_cap(terms, "")
        self._main._computed = max(self.computed, terms)

    def expansions(self, terms: int) -> Expansions:
        """Just so many terms, or fewer if there are no more."""
        return self._source.expansions(terms if self.cap is None else min(terms, self.cap))

    def family(self) -> Family:
        """The forms as the input of a graph."""
        field = (self.known or self.fetch(1)).field
        return family_from_terms(
            lambda n: forms_of(self.require(n), n), field=field, weight=1, name=FORMS
        )

    def _require_below_cap(self, terms: int, step: str) -> None:
        if self.cap is not None and terms > self.cap:
            raise OutOfTerms(self.cap, terms, step)
