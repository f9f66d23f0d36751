"""What a key of a result is, and what its reader and its check are given."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from flint import fmpq_mpoly

from lazyseries import Embedding, ExactField
from lazyseries.rings import Scalar

from .. import limits
from ..algebra.polynomial_rings import GROUND_FIELD_VARIABLE, Ring
from ..errors import InputError, excerpt
from ..geometry.ambient import Ambient
from ..geometry.functions import Map
from ..geometry.morphisms import Morphism
from ..models import MODELS, Model
from ..reading.algebra.given_fields import read_field, read_ground, renamed
from ..reading.algebra.given_polynomials import read_polynomial
from ..reading.algebra.parameters import ground_field_for, read_parameters
from ..reading.stored.entries import entry
from ..reading.stored.factored import read_sum
from ..reading.text.context import Context
from ..records import Record
from ..values.expansions import Expansions, check_count, ground_of
from .findings import Finding
from .model_entry import ModelEntry

T = TypeVar("T")
ABSENT: Any = object()  # what a writer returns for a key that does not apply


class Stored:
    """A result as it is being read, with the parts that several keys need."""

    def __init__(self, document: dict[str, Any]) -> None:
        self.document = document
        self.context = Context(read_parameters(document.get("parameters")))

    def get(self, key: str, kind: type[T], default: T | None = None) -> T:
        return entry(self.document, key, kind, default)

    def objects(self, key: str) -> list[dict[str, Any]]:
        return [entry({key: value}, key, dict) for value in self.get(key, list)]

    def polynomial(self, text: object, ring: Ring, place: str) -> fmpq_mpoly:
        return read_polynomial(text, ring, place, self.context)

    def function(self, given: dict[str, Any], name: str, is_function: bool = True) -> Map:
        """A function on the model, from its numerator, its denominator and any degree."""
        ring = self.ambient.ring
        top, bottom = (
            read_sum(entry(given, key, str), ring, f"the {key} of {excerpt(name)}", self.context)
            for key in ("numerator", "denominator")
        )
        degree = None if given.get("degree") is None else check_count(given["degree"], "degree", 0)
        found = Map(self.ambient, top, bottom, degree, is_function)
        limits.require_within(found.homogeneous_degree, limits.MAP_DEGREE, "the degree of a map")
        return found

    def morphism(self, given: dict[str, Any], target: Ambient, degree: int) -> Morphism:
        """A map from the model, by a numerator and a denominator for each variable of another."""
        if set(given) != set(names := target.model.variables):
            raise InputError(f"a map needs an entry for each of {excerpt(', '.join(names))}")
        maps = [self.function(entry(given, name, dict), name, False) for name in names]
        return Morphism(self.ambient, target, maps, degree)

    @cached_property
    def ground(self) -> Embedding | None:
        if not (point := self.get("point", dict, {})):
            return None
        K = read_field(entry(point, "field", str), "the point's field", self.context)
        return read_ground(self.document.get("ground_field"), K)

    @cached_property
    def ground_field(self) -> ExactField:
        if self.ground:
            return self.ground.base
        if not self.context.parameters and (given := self.get("ground_field", dict, {})):
            return renamed(read_field(entry(given, "polynomial", str)), GROUND_FIELD_VARIABLE)
        return ground_field_for(self.context.parameters)

    @cached_property
    def model(self) -> Model:
        field, given = self.ground_field, self.get("model", dict)
        kind = given.get("type")
        if not isinstance(kind, str) or kind not in MODELS:
            raise InputError(f"the model's type {excerpt(kind)} is unknown")
        return MODELS[kind].from_entry(ModelEntry(given, field, self.context))

    @cached_property
    def ambient(self) -> Ambient:
        return Ambient(self.model)


class Claims(NamedTuple):
    """A result whose model has passed its check, which found this `point`.

    The record's own point is the same one: it was taken from the input, not from the file.
    """

    record: Record
    expansions: Expansions
    point: Sequence[Scalar]
    proof: bool

    @property
    def ground(self) -> Embedding:
        return ground_of(self.expansions)


class Key(NamedTuple):
    """`read` gives attributes of a `Record`. `check` raises NotVerified, or gives its findings.

    A key with no check of its own is either `unchecked`, or is part of the check of the model.
    A check is `by_chance` if it works modulo random primes unless a proof is asked for. `show`
    gives a paragraph of the report.
    """

    name: str
    write: Callable[[Record], Any]
    read: Callable[[Stored], dict[str, Any]] = lambda stored: {}
    check: Callable[[Claims], Iterable[Finding] | None] | None = None
    unchecked: bool = False
    by_chance: bool = False
    show: Callable[[Record], Iterable[str]] | None = None


def text(name: str) -> Key:
    """An unchecked key that holds the attribute of its name: text, or null."""
    return Key(
        name,
        lambda record: getattr(record, name),
        lambda stored: {name: stored.get(name, str, "") or None},
        unchecked=True,
    )


def count(name: str) -> Key:
    """The same, for a positive integer or null."""

    def read(stored: Stored) -> dict[str, Any]:
        given = stored.document.get(name)
        return {name: None if given is None else check_count(given, name)}

    return text(name)._replace(read=read)


def sentences(name: str) -> Key:
    """The same, for a list of texts."""
    return Key(
        name,
        lambda record: list(getattr(record, name)),
        lambda stored: {name: tuple(map(str, stored.get(name, list, [])))},
        unchecked=True,
    )
