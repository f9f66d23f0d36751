"""The goal `j_map`, from two differentials that have far fewer poles than j.

Its check and its key are those of any function on a model.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from attrs import evolve

from lazyseries import Lazy, Step

from ...errors import InputError
from ...geometry.functions import Map
from ...methods.on_model.ratios import Ratio, Section, Sections
from ...planning.planner import most_needed
from ...planning.requests import Request
from ...records import Record
from ...values.function_series import eisenstein, j_invariant
from ...writing.progress import stage
from ..functions.check import MapCheck
from ..functions.shortening import short_j
from ..modular_subjects import ModularSubject
from ..work import Goal

_ABOUT = "the map to the j-line"


class Ramification(NamedTuple):
    """The numbers of cusps and of elliptic points, and the width of the cusp of the expansions."""

    cusps: int
    order_2: int
    order_3: int
    width: int

    def section(self, k: int) -> Section:
        """E4 (dq/q)^2 or E6 (dq/q)^3. The width scales them by what cancels in j."""
        return Section(
            f"E{2 * k}",
            eisenstein(2 * k, self.width, k),
            k,
            k * self.cusps + self.order_2 + (k - 1) * self.order_3,
            f"E{2 * k} (dq/q)^{k} has poles of order {k} at the {self.cusps} cusps, and at most 1 "
            f"and {k - 1} at the elliptic points of order 2 and 3",
        )


def ramification_of(subject: ModularSubject) -> Ramification:
    if not (moduli := subject.moduli).has_j:
        raise InputError(
            "j does not descend to an Atkin-Lehner quotient: w_Q takes an elliptic curve to an "
            "isogenous one, which has another j. Its cusps and rational points can be asked for"
        )
    cusps = sum(cusp.degree for cusp in moduli.cusps)
    return Ramification(cusps, *moduli.elliptic_points, subject.space.cusp.width)


def j_request(subject: ModularSubject) -> Request:
    return Request(_ABOUT, _finding, (ramification_of(subject),))


def _finding(on_model: Sections, ramification: Ramification) -> list[Lazy[Any]]:
    return [on_model.ratios(ramification.section(k)) for k in (2, 3)]


def _check_request(subject: ModularSubject) -> Request:
    return Request(_ABOUT, _comparing, (subject.space.cusp.width,))


def _comparing(on_model: Sections, width: int) -> list[Lazy[Any]]:
    because = (
        f"j has a pole of order {width} at P, so its constant term shows only past that order in "
        "the coordinates. This is a check: with a cap below it, the result has a note"
    )
    step = Step("Compare j with its series", width + 1, because)
    base, y, _ = on_model.frame
    named = [base.named("coordinates"), *([] if y is None else [y.named("y")])]
    return [on_model.s.solver.inspect(x, step, list) for x in named]


def eisenstein_ratios(subject: ModularSubject, record: Record) -> tuple[list[Ratio], list[Ratio]]:
    """The ways to write E4 and E6 on the model."""
    E4, E6 = subject.kept("E4, E6", lambda: list(map(ramification_of(subject).section, (2, 3))))
    on_model = subject.on_model(record)
    second = on_model.ratios(E6).get()  # it reads the most, so the forms are asked once
    return on_model.ratios(E4).get(), second


def unverified_j(subject: ModularSubject, record: Record) -> Map:
    with stage("finding the map to the j-line"):
        ambient = subject.on_model(record).ambient.get()
        return short_j(ambient, *eisenstein_ratios(subject, record), subject.moduli.index)


def _find(subject: ModularSubject, record: Record) -> Record:
    assert record.point
    requests = _requests(subject)
    data = subject.supply.fetch(most_needed(requests, subject.outline, record)[0])
    j, notes = unverified_j(subject, record), record.notes
    with stage("verifying the map"):
        check = MapCheck(data, record.curve, record.point, "j", j, subject.choices.proof)
        if check.against(j_invariant(subject.space.cusp.width).truncate(data.terms)).order < 1:
            notes += ("these terms prove j, but are too few to compare it with 1/q + 744",)
    return evolve(record, maps={"j": j}, notes=notes)


def _requests(subject: ModularSubject) -> list[Request]:
    return [j_request(subject), _check_request(subject)]


J_MAP = Goal(_find, _requests)
