"""The goal `rational_points` of a modular curve, whose group gives more proofs and the cusps."""

from __future__ import annotations

from functools import lru_cache
from itertools import chain

from attrs import evolve

from ...geometry.completeness import Certificate, Obstructions, Place, in_order
from ...models import EllipticModel
from ...modular_curves.groups.levels import prime_powers
from ...modular_curves.groups.subgroups import Group
from ...modular_curves.moduli import GroupCurve
from ...planning.requests import Request, reading
from ...records import Record
from ...writing.progress import stage
from ..cm.key import unlocated_note
from ..coordinates.find import MODULAR_MODEL
from ..covers.find import map_request
from ..covers.natural import natural_map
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


def _requests(subject: ModularSubject) -> list[Request]:
    """A cover is planned to each curve that may have rank 0, as only its model would tell."""
    moduli, requests = subject.moduli, [Request(_ABOUT)]
    if not moduli.has_j:
        from ..cm.find import cm_step  # late, as only quotients need it

        requests.append(reading(_ABOUT, subject.kept("CM", lambda: cm_step(moduli))))
    is_elliptic = moduli.genus == 1 and subject.has_rational_cusp
    if is_elliptic and subject.choices.wishes.simplify or _from_group(subject):
        return requests
    targets, least = ((1, EllipticModel.shape_in(1)),), min(c.degree for c in moduli.cusps)
    for ancestor, degree in _candidates(subject):
        # A quotient is expanded only at infinity, above which any cusp may lie.
        request = map_request(_COVER, targets, degree, least if ancestor.is_quotient else None)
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


def _candidates(subject: ModularSubject) -> list[tuple[Ancestor, int]]:
    """The covered curves of genus 1 within the budget, nearest first, each with the degree."""
    moduli = subject.moduli

    def listed() -> list[tuple[Ancestor, int]]:
        own = [itself(moduli)] if moduli.genus == 1 else []  # its small model may be elliptic
        covered = (a for a in chain(own, ancestors(moduli)) if a.genus == 1)
        pairs = ((a, a.degree_from(moduli)) for a in covered)
        return [(a, degree) for a, degree in pairs if moduli.genus * degree <= _LARGEST_COVER]

    return subject.kept("covers", listed) if moduli.genus else []


def _rank_zero(subject: ModularSubject, record: Record) -> Certificate | None:
    """A checked map to an elliptic curve of rank 0, if the curve covers one."""
    assert record.ground and record.point
    if record.genus == 1 and not has_rank_zero(record.jacobian):
        return None
    if record.model == record.jacobian:
        return Certificate()
    for ancestor, _ in _candidates(subject):
        work = _work_on(ancestor)
        if has_rank_zero((below := work.model()).model):
            morphism = natural_map(subject, work.subject).on_models(record, below, _COVER)
            check_exactly(morphism, record.ground, record.point)
            return Certificate(None, morphism, below.label)
    return None


def _with_cm_points(subject: ModularSubject, record: Record) -> Record:
    from ..cm.find import METHOD, cm_points  # late, as only quotients need it

    found, unsettled = cm_points(subject.space, record.curve, subject.supply.count)
    if unsettled:
        notes = (*record.notes, unlocated_note(unsettled))
        record = evolve(record, notes=notes, cm_unlocated=unsettled)
    return evolve(with_labels(record, found), cm_method=METHOD)


MODULAR_POINTS: Goal[ModularSubject] = Goal(_find, _requests, lambda subject: [CUSPS])
