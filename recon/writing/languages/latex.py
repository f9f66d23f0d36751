"""A result as aligned equations of LaTeX."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from lazyseries.printing import latex

from ...geometry.functions import with_names
from ...geometry.morphisms import Morphism
from ..pieces import Pieces

_PHI = r"\varphi"


class LaTeX:
    comment = "%"

    def lines(self, text: Pieces) -> list[str]:
        return _aligned(_rows(text))

    def map_lines(self, source: Pieces, target: Pieces, morphism: Morphism) -> list[str]:
        rows = [
            rf"{name} \colon \quad {left} &= {f}"
            for name, text in (("X", source), ("Y", target))
            for left, f in text.model.side_texts
        ]
        rows += [f"0 &= {source.field}"] if source.field else []
        return _aligned([*rows, f"{_PHI} &= {_image(source, morphism)}"])


def _aligned(rows: Iterable[str]) -> list[str]:
    return ["\\begin{aligned}", " \\\\\n".join(map(latex, rows)), "\\end{aligned}"]


def _image(text: Pieces, morphism: Morphism) -> str:
    ratios = map(text.parts_text, morphism.coordinates.values())
    parts = (F if G == "1" else rf"\frac{{{F}}}{{{G}}}" for F, G in ratios)
    return rf"\left({(', ' if morphism.target.is_affine else ' : ').join(parts)}\right)"


def _rows(text: Pieces) -> Iterator[str]:
    yield from (f"{left} &= {f}" for left, f in text.model.side_texts)
    if text.field:
        yield f"0 &= {text.field}"
    if text.plane:
        a, b, c, d = text.to_plane
        yield f"0 &= {text.plane}"
        yield rf"(x, y) &= (\frac{{{a}}}{{{b}}}, \frac{{{c}}}{{{d}}})"
    if text.model.genus > 1:
        yield rf"(\omega_i) &= ({', '.join(text.forms)}){text.model.form_factor_latex}"
    else:
        yield f"(s_i) &= ({' : '.join(text.forms)})"
    if text.point:
        yield f"P &= ({' : '.join(text.point)})"
    if any("z" in value for value in (*text.point, *text.series.values())):
        yield f"0 &= {text.point_field}" if text.point_field else f"z &= {text.generator}"
    yield from (f"{name} &= {x}" for name, x in text.series.items())
    for name, parts in text.maps.items():
        (F, G), factors = with_names(parts) if name == "j" else (parts, {})
        yield rf"{name.replace('phi', _PHI).removeprefix('universal_')} &= \frac{{{F}}}{{{G}}}"
        yield from (f"{letter} &= {factor}" for letter, factor in factors.items())
    for name, w in (text.record.involutions or {}).items():
        yield f"w_{{{name[1:]}}} &= {_image(text, w)}"
    for cusp, P in text.cusps:
        where = rf", \quad {cusp.field.polynomial_text()} = 0" if cusp.degree > 1 else ""
        yield rf"\text{{cusp of width }} {cusp.width} &: ({' : '.join(P)}){where}"
    for point, P in text.points:
        about = "" if point.j is None else rf", \quad j = {point.j}"
        if point.j is None and point.cm:
            about = rf", \quad D = {point.cm}"
        yield rf"\text{{rational point}} &: ({' : '.join(P)}){about}"
