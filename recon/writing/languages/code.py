"""What an export holds, and in which order. A language adds only its syntax."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from lazyseries import QQ, Embedding
from lazyseries.printing import format_power, format_sum

from ...geometry.morphisms import Morphism
from ...models import Model, for_model
from ...values.expansions import series_name
from ..exceptions import PRIMITIVE, Case
from ..pieces import Pieces
from .templates import CURVES

_RATIO = "numerator and denominator, which both vanish at no listed point or cusp"
_AS_LISTED = "the same, at a point as it is listed"
_CUSPS = "for each Galois orbit: the width, the polynomial of z, and coordinates"


class Language:
    """The syntax of one system. Each attribute is a template for `str.format`."""

    name: str
    assignment: str  # of a value to a name
    comment: str
    first_index: int
    infinity: str
    function: str
    pair: str
    choice: str  # if {0}, then {1}, and else {2}
    equal: str
    if_nonzero: str  # {0} is not zero, and then {1} holds
    binding: str  # {2}, in which the name {0} stands for {1}
    with_one: str  # a list, with 1 appended
    forms: str
    plane_ring: str  # it defines R, with the variables x and y
    elliptic_curve: str
    plane_model: str
    point: str
    series_ring: str | None
    cusp: str
    cusps: str
    rational_point: str
    points: str
    mixed_list: str

    def ground_field(self, text: Pieces) -> list[str]:
        """The lines before the curve. They define F, where the system has fields."""
        raise NotImplementedError

    def point_field(self, text: Pieces) -> list[str]:
        """The lines that define the field K of the point, and its generator z."""
        raise NotImplementedError

    def template_values(self, model: Model, entry: dict[str, Any]) -> dict[str, Any]:
        """Each key of a model's JSON, as its template takes it."""
        return {key: listed(v) if isinstance(v, list) else v for key, v in entry.items()}

    def lines(self, text: Pieces) -> list[str]:
        return list(self._lines(text))

    def map_lines(self, source: Pieces, target: Pieces, morphism: Morphism) -> list[str]:
        """The source comes last, so that the names of the coordinates are its own."""
        below = [*self.ground_field(target), *self._curve(target), self.assign("Y", "X", "target")]
        return [*below, *self._lines(source), *self._morphism("phi", source, target, morphism)]

    def assign(self, name: str, value: str, about: str = "") -> str:
        line = self.assignment.format(name, value)
        return f"{line}  {self.comment} {about}" if about else line

    def _lines(self, text: Pieces) -> Iterator[str]:
        yield from self.ground_field(text)
        yield from self._curve(text)
        if text.plane:
            a, b, c, d = text.to_plane
            yield self.plane_model.format(text.plane, f"[({a})/({b}), ({c})/({d})]")
        yield from self.point_field(text)
        if text.point:
            point = self.point.format(", ".join(text.point))
            yield self.assign("point", point, text.model.coordinates_text)
        if text.series and self.series_ring:
            yield self.series_ring
        yield from (self.assign(f"{name}_q", x) for name, x in text.series.items())
        yield from self._maps(text)
        if text.cusps:
            rows = [
                self.cusp.format(c.width, c.field.polynomial_text(), ", ".join(P))
                for c, P in text.cusps
            ]
            yield self.cusps.format(listed(rows), _CUSPS)
        if text.record.points is not None:
            yield from self._points(text)
        for name, w in (text.record.involutions or {}).items():
            yield from self._morphism(name, text, text, w)

    def _morphism(
        self, name: str, source: Pieces, target: Pieces, morphism: Morphism
    ) -> Iterator[str]:
        """The map as a function of the coordinates, as NAME_at, and at each of `points`."""
        model, cases = source.model, source.morphism_cases(morphism, target)
        image, call = _list(source.image_text(morphism, target)), self._call(name, model)
        finite = [case for case in cases if not case.is_at_infinity]
        if target.model.is_affine:  # the last coordinate of an image is then 0 or 1
            finite = [c._replace(values=c.values[:-1]) for c in finite if c.values[-1] != "0"]
            call = self.with_one.format(call)
        body = self._by_cases(model, _variables(model), finite, _list, image)
        function = self.function.format(", ".join(model.variables), body)
        yield self.assign(name, function, f"of degree {morphism.degree}")
        body = self._by_cases(model, self._entries(model), cases, _list, call)
        yield self.assign(f"{name}_at", self.function.format("P", body), _AS_LISTED)
        if source.points:
            images = (
                morphism.image(Embedding.rational(QQ), P.coordinates) for P, _ in source.points
            )
            rows = (self.rational_point.format(", ".join(target.point_text(P))) for P in images)
            about = "the image of each of `points`, also where the formulas give 0/0"
            yield self.assign(f"{name}_of_points", f"[{', '.join(rows)}]", about)

    def _curve(self, text: Pieces) -> Iterator[str]:
        model = text.model
        kind = "long_form" if text.long else model.type
        if kind in ("canonical", "normal") and len(model.variables) == 3:
            kind = "plane"
        template, ring = for_model(CURVES, kind, "exporting")[self.name]
        entry = model.to_entry() | dict(zip("hk", text.long, strict=False))
        yield template.format(
            **self.template_values(model, entry),
            names=", ".join(model.variables),
            dimension=len(model.weights) - 1,
            genus=model.genus,
            weights=list(model.weights),
            coefficients=", ".join(entry.get("ainvs", ())),
        )
        if model.genus < 2 and "y" in model.variables:
            yield self.plane_ring
        forms = self.forms.format(", ".join(text.forms), ring)
        yield self.assign(series_name(model.genus), forms, text.meaning)
        if jacobian := text.record.jacobian:
            yield self.assign("jacobian", self._elliptic(jacobian))
        if group := text.record.mordell_weil:
            rows = ", ".join(self.rational_point.format(f"{x}, {y}") for x, y in group.generators)
            about = "of infinite order on the Jacobian, of rank {} to {}".format(*group.rank)
            yield self.assign("generators", f"[{rows}]", about)

    def _elliptic(self, curve: Model) -> str:
        return self.elliptic_curve.format(", ".join(curve.to_entry()["ainvs"]))

    def _maps(self, text: Pieces) -> Iterator[str]:
        """Each map as a function of the coordinates, and as NAME_at of a listed point."""
        model = text.model

        def pair(values: Sequence[str]) -> str:
            return self.pair.format(*values)

        for name, ratio in text.maps.items():
            cases = text.function_cases(name)
            finite = [case for case in cases if not case.is_at_infinity]
            body = self._by_cases(model, _variables(model), finite, pair, pair(ratio))
            yield self.assign(name, self.function.format(", ".join(model.variables), body), _RATIO)
            rest = [case for case in cases if case.is_at_infinity]
            body = self._by_cases(model, self._entries(model), rest, pair, self._call(name, model))
            yield self.assign(f"{name}_at", self.function.format("P", body), _AS_LISTED)

    def _entries(self, model: Model) -> list[str]:
        return [f"P[{k + self.first_index}]" for k in range(len(model.weights))]

    def _call(self, name: str, model: Model) -> str:
        """A function of the model's variables, at a listed point P."""
        entries = self._entries(model)
        if model.is_affine:
            entries = _in_chart(model, entries, len(entries) - 1)[:-1]
        return f"{name}({', '.join(entries)})"

    def _by_cases(
        self,
        model: Model,
        point: Sequence[str],
        cases: Sequence[Case],
        value_text: Callable[[Sequence[str]], str],
        otherwise: str,
    ) -> str:
        """An expression in the coordinates `point`, with its own value in each of the cases."""
        for case in cases:
            ratios, value = _in_chart(model, point, case.chart), value_text(case.values)
            sides = [
                pair
                for k, pair in enumerate(zip(ratios, case.ratios, strict=True))
                if k != case.chart
            ]
            sides += [(case.minimal, "0")] if case.primitive else []
            test = self.equal.format(*map(_list, zip(*sides, strict=True)))
            if case.primitive:
                u = format_sum((k, x) for k, x in zip(case.primitive, ratios, strict=True) if k)
                test = self.binding.format(PRIMITIVE, u, test)
                value = self.binding.format(PRIMITIVE, u, value) if PRIMITIVE in value else value
            if point[case.chart] != "1":
                test = self.if_nonzero.format(point[case.chart], test)
            otherwise = self.choice.format(test, value, otherwise)
        return otherwise

    def _points(self, text: Pieces) -> Iterator[str]:
        rows = [self.rational_point.format(", ".join(P)) for _, P in text.points]
        height = text.record.search_height
        about = f"rational points, searched to height {height}: {text.record.extent_of_points}"
        yield self.points.format(listed(rows), about)
        if (curves := text.record.elliptic_curves) is not None:
            fibres = ", ".join(self._elliptic(E) if E else "0" for E in curves)
            about = "the fibre at each point, or 0 if it is singular"
            yield self.assign("elliptic_curves", self.mixed_list.format(fibres), about)
        if text.record.cm_method:
            values = (str(P.cm or 0) for P, _ in text.points)
            yield self.assign("discriminants", f"[{', '.join(values)}]", "of CM, or 0")
        if "j" in text.maps:
            values = (self.infinity if P.j is None else str(P.j) for P, _ in text.points)
            yield self.assign("j_values", self.mixed_list.format(", ".join(values)))


def _variables(model: Model) -> list[str]:
    """The coordinates of a point of the model, in its variables."""
    return [*model.variables, "1"] if model.is_affine else list(model.variables)


def _in_chart(model: Model, point: Sequence[str], chart: int) -> list[str]:
    """The coordinates, scaled so that one of weight 1 is 1."""
    if point[chart] == "1":
        return list(point)
    powers = (format_power(point[chart], w) for w in model.weights)
    return [f"{c}/{power}" for c, power in zip(point, powers, strict=True)]


def _list(entries: Sequence[str]) -> str:
    return f"[{', '.join(entries)}]"


def listed(entries: Sequence[str]) -> str:
    return "[\n    " + ",\n    ".join(entries) + "\n]" if entries else "[]"
