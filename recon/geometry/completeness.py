"""Places with no point, and why a list of rational points is complete."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from .morphisms import Morphism
from .pencils import place_name

Place: TypeAlias = Literal["real"] | int


class Obstructions(NamedTuple):
    """The places at which a curve over Q has no point. `Result.local_obstructions` finds them.

    Attributes:
        places: "real" and primes. At each it is proved that there is no point.
        undecided: The places, or words for a set of them, that bounded effort left open. At all
            others there is a point.

    >>> import recon
    >>> recon.reconstruct(recon.example("pointless-conic")).local_obstructions()
    Obstructions(places=('real', 2), undecided=())
    """

    places: tuple[Place, ...] = ()
    undecided: tuple[Place | str, ...] = ()


class Certificate(NamedTuple):
    """A `place` with no point, or a `morphism` to an elliptic curve of rank 0.

    With neither, the model is itself such a curve. `curve` names the covered one, if there is one.
    """

    place: Place | None = None
    morphism: Morphism | None = None
    curve: str | None = None

    @property
    def argument(self) -> str:
        """Its name in JSON."""
        return "rank 0" if self.place is None else "local"

    def __str__(self) -> str:
        subject = f"it covers {self.curve}, which" if self.curve else "it"
        if self.place is not None:
            return f"{subject} has no point over {place_name(str(self.place))}"
        if self.morphism is None:
            return "it has rank 0, as L(E, 1) is not zero, so its points are the torsion points"
        ainvs = ", ".join(self.morphism.target.model.to_entry()["ainvs"])
        return (
            f"{subject} is the elliptic curve [{ainvs}] of rank 0, as L(E, 1) is not zero, and the "
            "fibres above its torsion points were solved exactly"
        )


def in_order(place: Place) -> int:
    """The key that lists the reals first."""
    return 0 if place == "real" else place
