"""A map between two finished models, from the image of the source's point as series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq_mpoly

from lazyseries import Lazy, Series, Step, concrete, lazy

from ...errors import NotAFunction
from ...models import MODELS, CanonicalModel, Shape
from ..point import first_unit
from .frames import Frame
from .ratios import Ratio, Section, Sections


class Formulas(NamedTuple):
    """A map's coordinates. Each of `ratios` has several ways to write one of them.

    On an affine target these are x and any y. On another, `forms` are proportional to the
    coordinates of weight 1, and any y is divided by a power of the one that is the `chart`.
    """

    ratios: Sequence[list[Ratio]]
    forms: Sequence[fmpq_mpoly] = ()
    chart: int = 0


def formulas(
    source: Sections, image: Frame, target: Shape, degree: int, name: str
) -> Lazy[Formulas]:
    """The map of at most this degree. Its `get` raises NotAFunction if the series admit none."""
    hyperplane = degree * concrete(target.degree)  # so many points go to one
    weight = concrete(target.y_weight or 1)

    def ratios(letter: str, top: Series, bottom: Series, poles: int, w: int) -> Lazy[list[Ratio]]:
        because = f"{name} has degree {degree}, so its {letter} has at most {poles} poles"
        section = Section(f"the {letter} of {name}", top, 0, poles, because)
        return source.ratios(section._replace(divisor=bottom**w, divisor_zeros=hyperplane * w))

    if MODELS[target.type].is_affine:
        z = image.base[-1]
        x = ratios("x", image.base[0], z, degree * min(concrete(target.degree), 2), 1)
        if target.degree == 1:
            return x.map(lambda x: Formulas([x]))
        y = image.base[1] if image.y is None else image.y
        # y goes first as it reads the most, so that the inputs are asked once.
        return lazy(
            lambda y, x: Formulas([x, y]), ratios("y", y, z, hyperplane * weight, weight), x
        )
    forms = _proportional(source, image, target, hyperplane, name)
    if image.y is None:
        return forms.map(lambda forms: Formulas([], forms))
    chart = source.s.solver.inspect(
        image.base, Step("A chart of the target", 0, "P is enough"), first_unit
    )
    y_ratios = ratios("y", image.y, image.base[chart], hyperplane * weight, weight)
    return lazy(lambda y, forms, k: Formulas([y], forms, k), y_ratios, forms, chart)


def _proportional(
    source: Sections, image: Frame, target: Shape, poles: int, name: str
) -> Lazy[list[fmpq_mpoly]]:
    """Forms of the least degree on the source that are proportional to the image's coordinates."""
    if target.type == CanonicalModel.type:
        highest = 1  # 1-forms pull back to 1-forms
    else:  # by Riemann and Roch
        highest = -(-(poles + source.s.genus) // concrete(source.shape.degree))

    def of_degree(k: int) -> Lazy[list[list[fmpq_mpoly]]]:
        return source.proportional(image.base, poles, k, name)

    last = of_degree(highest)

    def least() -> list[fmpq_mpoly]:
        for k in range(1, highest + 1):
            if found := (last if k == highest else of_degree(k)).get():
                return min(found, key=lambda forms: len(str(forms)))
        raise NotAFunction(name, poles)

    return Lazy(least, [last])
