"""The pieces of a result as text that Magma, Sage and PARI/GP all read.

Only numbers and fixed names are written, so nothing from a user's file can become code.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mpoly

from lazyseries import QQ, Embedding, Truncated, polynomial
from lazyseries.printing import format_power, format_sum
from lazyseries.rings import Poly, Scalar

from ..geometry.functions import Map, Term, ratio_text, sum_text
from ..geometry.morphisms import Morphism
from ..geometry.pencils import affine_plane
from ..geometry.places import ClosedPoint, constants
from ..models.weierstrass import h_at
from ..records import Record
from .exceptions import Case, case_at


class Pieces:
    """A result as texts. With `long_form` they follow the y of the model's long form, if any."""

    def __init__(self, record: Record, series: Mapping[str, Truncated], long_form: bool) -> None:
        self.record, self._own = record, record.model.ring
        self.ring = ring = record.model.standard_ring()
        model = record.model
        self.model = model = model if ring == self._own else model.mapped(ring, self._renamed)
        self.field = ring.field.polynomial_text() if ring.field.degree > 1 else None
        self.parameters = ring.field.parameters
        long = model.long_form if long_form else None
        self.long = [ring.text(part) for part in long or ()]
        self._h = ring.to_poly(long[0]).coeffs() if long else []
        self.meaning = f"times dx/(2*y + {self.long[0]})" if long else model.form_meaning
        if record.genus > 1:
            self.forms = [ring.text(self._renamed(form)) for form in record.forms]
        else:
            self.forms = [model.function_ring.text(self._moved(form)) for form in record.forms]
            self.meaning = "up to one factor"
        self.point = self.point_text(record.point or ())
        self.series = {
            name: repr(x).replace("O(1)", "O(q^0)")
            for name, x in zip(model.variables, self._moved_series(series), strict=False)
        }
        self.cusps = [(cusp, self.point_text(cusp.coordinates)) for cusp in record.cusps or ()]
        self.points = [(P, self.point_text(P.coordinates)) for P in record.points or ()]
        maps = {
            "j" if name == "j" else f"phi{i}": f
            for i, (name, f) in enumerate(record.maps.items(), 1)
        }
        if curve := record.universal_curve:
            maps |= {"universal_A": curve.A, "universal_B": curve.B}
        self.maps = {name: self.parts_text(f) for name, f in maps.items()}
        self._functions = maps
        self.plane, self.to_plane = "", []
        if plane := record.plane_model:
            self.plane = affine_plane(ring.field).text(plane.equation)
            self.to_plane = [ring.text(self._renamed(f)) for f in (*plane.x, *plane.y)]
        self.point_field, self.generator = _over_ground(record.ground)

    def point_text(self, point: Sequence[Any]) -> list[str]:
        return list(map(str, self._moved_point(point)))

    def _moved_point(self, point: Sequence[Any]) -> Sequence[Any]:
        if self._h and len(point) == 3:
            x, y, z = point
            return [x, (y - h_at(self.model, x, z)) / 2, z]
        return point

    def parts_text(self, f: Map) -> list[str]:
        """The numerator and the denominator."""

        def moved(term: Term) -> Term:
            return Term(term.constant, tuple((self._moved(g), e) for g, e in term.factors))

        ring = self.model.function_ring
        return [sum_text(ring, tuple(map(moved, part))) for part in (f.top, f.bottom)]

    def image_text(self, morphism: Morphism, target: Pieces) -> list[str]:
        """Each coordinate of the target, in those of this model."""
        texts = [ratio_text(*self.parts_text(f)) for f in morphism.coordinates.values()]
        if target._h:
            powers = ((-c, format_power(f"({texts[0]})", k)) for k, c in enumerate(target._h))
            texts[1] = f"({format_sum([(1, f'({texts[1]})'), *powers])})/2"
        return texts

    def _moved(self, function: fmpq_mpoly) -> fmpq_mpoly:
        own, ring = self.record.model.function_ring, self.model.function_ring
        images = list(ring.gens)
        if self._h:
            images[1] = 2 * images[1] + ring.make(((k, 0), c) for k, c in enumerate(self._h))
        return own.substitute(function, images, ring)

    def _renamed(self, f: fmpq_mpoly) -> fmpq_mpoly:
        return f if self.ring == self._own else self.ring.make(self._own.terms(f).items())

    @cached_property
    def _listed(self) -> list[ClosedPoint]:
        """The rational points, a cusp of each orbit, and the point of the expansions."""
        record = self.record
        listed: list[ClosedPoint]
        listed = [(Embedding.rational(QQ), P.coordinates) for P in record.points or ()]
        listed += [(Embedding.rational(c.field), c.coordinates) for c in record.cusps or ()]
        if record.ground and record.point:
            listed.append((record.ground, record.point))
        return listed

    def function_cases(self, name: str) -> list[Case]:
        """Where the formula for one of `maps` gives nothing, with a numerator and a denominator."""
        f, found = self._functions[name], list[Case]()
        for ground, coordinates in self._listed:
            point = constants(ground.field, coordinates)
            if self._is_at_infinity(coordinates) or all(
                part.is_zero() for part in f.parts_at(ground, point, 1)
            ):
                value = f.leading_term(ground, point)[1]
                ratio = [1, 0] if value is None else [value, 1]
                found.append(case_at(self.model, ground, self._moved_point(coordinates), ratio))
        return _distinct(found)

    def morphism_cases(self, morphism: Morphism, target: Pieces) -> list[Case]:
        """Where the formulas give no point, with the image as the target would list it."""
        found = []
        for ground, coordinates in self._listed:
            point = constants(ground.field, coordinates)
            parts = [f.parts_at(ground, point, 1) for f in morphism.coordinates.values()]
            if (
                self._is_at_infinity(coordinates)
                or any(bottom.is_zero() for _, bottom in parts)
                or (not target.model.is_affine and all(top.is_zero() for top, _ in parts))
            ):
                image = target._moved_point(morphism.image(ground, coordinates))
                found.append(case_at(self.model, ground, self._moved_point(coordinates), image))
        return _distinct(found)

    def _is_at_infinity(self, point: Sequence[Scalar]) -> bool:
        return self.model.is_affine and not point[-1]

    def _moved_series(self, series: Mapping[str, Truncated]) -> list[Truncated]:
        if not (self._h and series):
            return list(series.values())
        x, y = series["x"], series["y"]
        one = polynomial([1]).truncate(y.order)
        for k, c in enumerate(self._h):
            if c:
                y = y.plus((x.power(k, y.order) if k else one).scale(c), y.order, -1)
        return [x, y.scale(fmpq(1, 2))]


def _distinct(cases: Sequence[Case]) -> list[Case]:
    return [case for k, case in enumerate(cases) if case not in cases[:k]]


def _over_ground(ground: Embedding | None) -> tuple[str | None, str | None]:
    """The polynomial of z over the ground field; or z itself, if it lies in there."""
    if ground is None or ground.field.degree == 1:
        return None, None
    K = ground.field
    powers = [Poly.constant(K, K.generator**k) for k in range(ground.degree + 1)]
    (minimal,) = ground.flatten(powers, 1).relations().rows()
    if ground.degree == 1:
        return None, str(-minimal[0])
    return format_sum(reversed([(c, format_power("z", k)) for k, c in enumerate(minimal)])), None
