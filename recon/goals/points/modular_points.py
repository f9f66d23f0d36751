"""The goal `rational_points` of a modular curve, whose group gives more proofs and the cusps."""

from __future__ import annotations

from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from attrs import evolve

from ...geometry.completeness import Certificate, Obstructions, Place, in_order
from ...models import EllipticModel
from ...modular_curves.coverings import degree_between
from ...modular_curves.groups.levels import prime_powers
from ...modular_curves.groups.subgroups import Group
from ...modular_curves.moduli import GroupCurve
from ...planning.requests import Request, reading
from ...records import Record
from ...writing.progress import stage
from ..cm.key import unlocated_note
from ..coordinates.find import MODULAR_MODEL
from ..covers.natural import NaturalMap, natural_map
from ..cusps.find import CUSPS
from ..modular_subjects import ModularSubject
from ..subjects import Choices
from ..work import Goal, Work
from .ancestors import Ancestor, ancestors, itself
from .certificates import check_exactly
from .find import checked, with_points
from .local import from_model
from .local.from_group import group_obstructions, prime_to
from .rank_zero import has_rank_zero
from .search.listing import with_labels

_LARGEST_COVER = 400  # the genus times the degree, past which a map takes minutes
_GENUS_OF_EASY_MODELS = 3
_COVER = "the cover of rank 0"
_ABOUT = "the rational points"


class _Cover(NamedTuple):
    """A map to an elliptic curve of rank 0, with the model of that curve."""

    map: NaturalMap
    below: Record


def _requests(subject: ModularSubject) -> list[Request]:
    """The curves below are modelled for this, from forms of their own."""
    requests = [Request(_ABOUT)]
    if not subject.moduli.has_j:
        from ..cm.find import cm_step  # late, as only quotients need it

        requests.append(reading(_ABOUT, subject.kept("CM", lambda: cm_step(subject.moduli))))
    is_elliptic = subject.moduli.genus == 1 and subject.has_rational_cusp
    has_own_proof = is_elliptic and subject.choices.wishes.simplify
    if not (has_own_proof or _from_group(subject)) and (cover := _cover(subject)):
        request = cover.map.request(_COVER, ((1, cover.below.model.shape),))
        requests.append(request._replace(about=_ABOUT))
    return requests


def _find(subject: ModularSubject, record: Record) -> Record:
    with stage("local obstructions"):
        obstructions, certificate = _obstructions(subject, record)
    with stage("the curves that it covers"):
        certificate = certificate or _rank_zero(subject, record)
    record = with_points(record, obstructions, certificate, subject.choices)
    if not subject.moduli.has_j:
        with stage("the CM points"):
            record = _with_cm_points(subject, record)
    return checked(record)


def _least_group(subject: ModularSubject) -> Group | None:
    """The group at its least level, unless the curve has a rational cusp."""
    if (group := subject.moduli.group) is None or subject.has_rational_cusp:
        return None
    level = subject.moduli.cosets.least_level
    return group if level == group.level else Group(level, group.generators)


def _from_group(subject: ModularSubject) -> list[Place]:
    """The reals and the good primes at which the curve has no point."""

    def places() -> list[Place]:
        return group_obstructions(group) if (group := _least_group(subject)) else []

    return subject.kept("obstructions", places)


def _obstructions(
    subject: ModularSubject, record: Record
) -> tuple[Obstructions, Certificate | None]:
    if (group := _least_group(subject)) is None:
        return Obstructions(), None
    bad = from_model.among(record, list(prime_powers(group.level)))
    found = [Certificate(place) for place in (*_from_group(subject), *bad.places)]
    inherited = {p: _inherited(group, int(p), not found) for p in bad.undecided}
    found += filter(None, inherited.values())
    places: list[Place] = [c.place for c in found if c.place is not None]
    undecided = tuple(p for p, certificate in inherited.items() if certificate is None)
    return Obstructions(tuple(sorted(places, key=in_order)), undecided), next(iter(found), None)


def _inherited(group: Group, p: int, by_models: bool) -> Certificate | None:
    """A covered curve with no point over Q_p, where the curve's own model does not decide."""
    if p in group_obstructions(image := prime_to(group, p)):
        return Certificate(p, None, f"the curve of its group modulo {image.level}")
    for ancestor in ancestors(GroupCurve(group)) if by_models else ():
        if ancestor.genus <= _GENUS_OF_EASY_MODELS and not ancestor.is_quotient:
            below = _work_on(ancestor).model()
            if from_model.has_point(below, p) is False:
                return Certificate(p, None, below.label)
    return None


@lru_cache(maxsize=1024)
def _work_on(ancestor: Ancestor) -> Work[ModularSubject]:
    """A covered curve, which the curves of a batch share."""
    return Work(ModularSubject(ancestor.curve(), None, Choices()), MODULAR_MODEL)


def _cover(subject: ModularSubject) -> _Cover | None:
    return subject.kept("cover", lambda: _first_cover(subject))


def _first_cover(subject: ModularSubject) -> _Cover | None:
    if (genus := (moduli := subject.moduli).genus) == 0:
        return None
    own = [itself(moduli)] if genus == 1 else []  # its small model may be elliptic
    for ancestor in chain(own, ancestors(moduli)):
        if ancestor.genus > 1 or genus * moduli.index > _LARGEST_COVER * ancestor.degree:
            continue
        work = _work_on(ancestor)
        below = work.model()
        if genus == 1 and not has_rank_zero(below.jacobian):
            return None  # the curves that it covers have isogenous Jacobians
        is_small = genus * degree_between(moduli, work.subject.moduli) <= _LARGEST_COVER
        if is_small and isinstance(below.model, EllipticModel) and has_rank_zero(below.model):
            return _Cover(natural_map(subject, work.subject), below)
    return None


def _rank_zero(subject: ModularSubject, record: Record) -> Certificate | None:
    """A checked map to an elliptic curve of rank 0, if the curve covers one."""
    assert record.ground and record.point
    if record.genus == 1 and not has_rank_zero(record.jacobian):
        return None
    if record.model == record.jacobian:
        return Certificate()
    if (cover := _cover(subject)) is None:
        return None
    morphism = cover.map.on_models(record, cover.below, _COVER)
    check_exactly(morphism, record.ground, record.point)
    return Certificate(None, morphism, cover.below.label)


def _with_cm_points(subject: ModularSubject, record: Record) -> Record:
    from ..cm.find import METHOD, cm_points  # late, as only quotients need it

    found, unsettled = cm_points(subject.space, record.curve, subject.supply.count)
    if unsettled:
        notes = (*record.notes, unlocated_note(unsettled))
        record = evolve(record, notes=notes, cm_unlocated=unsettled)
    return evolve(with_labels(record, found), cm_method=METHOD)


MODULAR_POINTS: Goal[ModularSubject] = Goal(_find, _requests, lambda subject: [CUSPS])
