"""The outcome of checking a stored result or map."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping

from attrs import asdict, evolve, field, frozen
from attrs.filters import exclude

from ..errors import worded
from ..goals.findings import Assumed, Finding, Unchecked, unchecked_parts
from ..writing.reports import printable


@frozen
class Verification:
    """The outcome of `verify` or `verify_map`. It is true just when the check succeeded.

    Attributes:
        verified: Whether it did.
        reason: Why it did not, or None.
        terms_checked: The number of terms of the input.
        terms_exact: How many of them were compared exactly, and not modulo random primes.
        check: "proof" if every claim was checked exactly, "modular" if some rest on random primes,
            "numerical" for an input in decimals, and None after a failure.
        notes: Sentences on what was established about maps, points and the like.
        unchecked: Each stored key with a claim that was not checked. All other claims were. The
            keys of a map's two results are named as in "source.label".
        unchecked_parts: For those keys of which only a part is unchecked, words for that part.
        assumptions: A sentence for each unproved thing on which the check rests.

    >>> import recon
    >>> forms = recon.example("X0-23")
    >>> outcome = recon.verify(forms, recon.reconstruct(forms), proof=True)
    >>> bool(outcome), outcome.check, outcome.terms_checked
    (True, 'proof', 100)
    """

    verified: bool
    reason: str | None
    terms_checked: int
    terms_exact: int
    check: str | None = None
    notes: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    _claim: str | None = None  # of a map
    unchecked_parts: Mapping[str, str] = field(factory=dict, hash=False)
    assumptions: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verified

    def to_json(self) -> str:
        """The attributes and the `summary`, as a JSON object.

        >>> import json, recon
        >>> forms = recon.example("X0-23")
        >>> json.loads(recon.verify(forms, recon.reconstruct(forms)).to_json())["verified"]
        True
        """
        entries = asdict(self, filter=exclude("_claim")) | {"summary": self.summary}
        return json.dumps(entries, indent=2)

    @property
    def summary(self) -> str:
        """One line, with the verdict and all that was not checked."""
        parts = self.unchecked_parts
        names = (f"{key} ({parts[key]})" if key in parts else key for key in self.unchecked)
        unchecked = f" Not checked: {printable(', '.join(names))}." if self.unchecked else ""
        return self._verdict() + unchecked

    def __str__(self) -> str:
        assumed = (f"ASSUMED, not proved: {worded(sentence)}" for sentence in self.assumptions)
        return "\n".join([self.summary, *self.notes, *assumed])

    def _verdict(self) -> str:
        if not self.verified:
            return f"Not verified: {self.reason}."
        if self._claim:
            how = "exactly" if self.check == "proof" else "modulo random primes"
            return f"Verified {how}: {self._claim}."
        if self.check == "numerical":
            return (
                "Checked numerically, not proved: the model is smooth, and agrees with "
                f"{self.terms_checked} terms within their noise."
            )
        claim = f"Verified: the model is smooth and reproduces all {self.terms_checked} terms"
        if self.check == "proof":
            return f"{claim}, exactly."
        if not self.terms_exact:
            return f"{claim}, modulo random primes."
        return f"{claim}, the first {self.terms_exact} exactly and all modulo random primes."


def with_findings(outcome: Verification, findings: Iterable[Finding]) -> Verification:
    """A successful outcome, with all that its checks had to say."""
    found = list(dict.fromkeys(findings))
    parts = unchecked_parts(found)
    return evolve(
        outcome,
        notes=tuple(finding for finding in found if isinstance(finding, str)),
        unchecked=tuple(parts),
        unchecked_parts={key: part for key, part in parts.items() if part},
        assumptions=tuple(finding.sentence for finding in found if isinstance(finding, Assumed)),
    )


def findings_of(outcome: Verification, role: str) -> list[Finding]:
    """What the check of one result of a map had to say, for the check of that map."""
    parts = outcome.unchecked_parts
    return [
        *(f"{role.capitalize()}: {note}" for note in outcome.notes),
        *(Unchecked(f"{role}.{key}", parts.get(key, "")) for key in outcome.unchecked),
        *(Assumed(f"in the {role}, {sentence}") for sentence in outcome.assumptions),
    ]
