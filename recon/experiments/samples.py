"""Seeded expansions of a given or random curve, at a point of chosen degree and kind."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random
from typing import Any

from attrs import field, frozen
from flint import fmpq_mpoly

from lazyseries import QQ, Embedding, ExactField, Family, Matrix, SeriesError, polynomial, q

from .. import limits
from ..algebra.polynomial_rings import (
    GROUND_FIELD_VARIABLE,
    Conic,
    Ring,
    jacobian_ideal,
    line,
    plane,
)
from ..errors import InputError, NotACurve, excerpt
from ..geometry.birational import PlaneCurve
from ..goals.equation.plane_subjects import PlaneSubject
from ..goals.subjects import Choices
from ..reading.algebra.given_fields import read_field, renamed
from ..reading.algebra.given_polynomials import read_polynomial
from ..reading.algebra.parameters import ground_field_for, read_parameters
from ..reading.text.context import Context
from ..reading.text.syntax import parse
from ..values.arguments import (
    FieldLike,
    ModelName,
    Names,
    PointKind,
)
from ..values.expansions import Expansions, check_count, check_genus
from .chosen_curves import MODELS, Wanted
from .chosen_points import Place, Unlucky
from .curve_families import family_of

POINT_KINDS = ("generic", "weierstrass", "conjugate")
_ATTEMPTS = 300


@frozen
class Sample:
    """A known curve with a point on it, to test a method on. `sample` makes it.

    Attributes:
        model: "weierstrass", "conic_cover", "plane", "trigonal" or "nodal".
        equations: The texts of f, for y^2 = f(x); or of Q and H; or of the affine F(x, y).
        genus: The genus.
        point_degree: The degree of the point.
        point_kind: "generic", "weierstrass" or "conjugate".

    >>> curve = sample(curve="x^5 - x + 1")
    >>> curve.model, curve.genus, curve.equations
    ('weierstrass', 2, ('x^5 - x + 1',))
    """

    model: str
    equations: tuple[str, ...]
    genus: int
    point_degree: int
    point_kind: str
    _ground: Embedding = field(repr=False, eq=False)
    _forms: Family = field(repr=False, eq=False)

    def expansions(self, terms: int) -> Expansions:
        """A basis of the regular 1-forms at the point, to so many `terms`.

        >>> sample(2).expansions(13)
        <2 forms over Q, 13 terms>
        """
        K, n = self._ground.field, check_count(terms, "terms", 0)
        limits.require_within(n, limits.EXPONENT, "the number of terms")
        try:
            polys = [w.aligned(0) for w in self._forms.truncate(n)]
        except SeriesError as error:
            raise InputError(f"the curve is singular at the point: {error}") from None
        rows = Embedding.rational(K).flatten(polys, n).parts[0].tolist()
        series = [[row[j * n : (j + 1) * n] for j in range(K.degree)] for row in rows]
        return Expansions(self._ground, series, n, "dq", self.point_degree)


def sample(
    genus: int | None = None,
    *,
    model: ModelName | None = None,
    curve: str | Sequence[str] | None = None,
    point_degree: int = 1,
    point_kind: PointKind = "generic",
    field_degree: int | None = None,
    ground_field: FieldLike | None = None,
    scramble: bool = True,
    seed: int = 0,
    parameters: Names | None = None,
) -> Sample:
    """A random or given curve with a point on it, whose forms can be expanded to any length.

    Args:
        genus: The genus of a random curve, at least 2.
        model: Its kind, which is "weierstrass" (the default), "conic_cover", "plane", "trigonal"
            or "nodal". The last is a plane curve with nodes, which stands for a general curve.
        curve: A curve in place of those two. It is the text of f(x), of a pair (Q, H) in a, b and
            c, or of an affine plane curve F(x, y), which may be singular.
        point_degree: The degree of the point.
        point_kind: "generic". On a hyperelliptic curve it may also be "weierstrass", or "conjugate"
            for a point that is conjugate to its own image under the involution.
        field_degree: The degree of the field of the expansions, a multiple of the point's.
        ground_field: The polynomial in t of the curve's field, if that is not Q.
        scramble: Take a random basis and uniformizer, and not the model's own.
        seed: The seed of all random choices.
        parameters: The names of the parameters of a family. The random choices involve them.

    Raises:
        InputError: If there is no such curve, or no such point is found on it.

    >>> sample(curve="x^5 - x + 1", point_kind="weierstrass", point_degree=5).expansions(4)
    <2 forms over Q[z]/(z^5 - z + 1), 4 terms>
    """
    F = QQ if ground_field is None else renamed(read_field(ground_field), GROUND_FIELD_VARIABLE)
    F, context = QQ if F.degree == 1 else F, Context(read_parameters(parameters))
    if context.parameters:
        if F != QQ or set(context.parameters) & set("abc" if _texts(curve or "")[1:] else "xy"):
            raise InputError("parameters exclude a ground field, and the names of the coordinates")
        F = ground_field_for(context.parameters)
    equations: list[fmpq_mpoly] = []
    adjoints: list[fmpq_mpoly] = []
    if curve is not None:
        if genus is not None or model is not None:
            raise InputError("a given curve fixes the genus and the model: give one or the other")
        model, genus, equations = _read_curve(curve, F, context)
        if model == "plane":
            adjoints = _adjoints(PlaneCurve(Ring(F, "xy"), equations[0]))
            genus = len(adjoints)
    elif genus is None:
        raise InputError("give a genus or a curve")
    model, m = model or "weierstrass", check_count(point_degree, "the point's degree")
    check_genus(genus := check_count(genus, "the genus", 0))
    top = m if field_degree is None else check_count(field_degree, "the field's degree")
    limits.require_within(
        top * F.degree,
        limits.PARAMETRIC_FIELD_DEGREE if F.parameters else limits.FIELD_DEGREE,
        "the field's degree",
    )
    if model not in MODELS:
        raise InputError(f"the model is one of {', '.join(MODELS)}, not {excerpt(model)}")
    if point_kind not in POINT_KINDS:
        raise InputError(f"the point's kind is one of {', '.join(POINT_KINDS)}")
    if top % m or (point_kind == "conjugate" and m % 2):
        raise InputError(
            "the point's degree must divide the field's, and be even for a conjugate point"
        )
    random = Random(f"{seed} {genus} {model} {m} {point_kind}")
    for _ in range(_ATTEMPTS):
        with suppress(Unlucky):
            place = Place(Embedding.identity(F) if F.degree > 1 else Embedding.rational(F), random)
            chosen = MODELS[model](place, Wanted(genus, m, point_kind, equations, adjoints))
            place.extend(top // m)
            t = polynomial([0, _unit(place), place.element(), place.element()]) if scramble else q
            forms = Family.of(*chosen.forms(t))
            if scramble:
                forms = forms.combine(_invertible(place, genus), place.ground)
            ground = Embedding(
                F, renamed(place.ground.field, "z"), place.ground.field.residue(place.ground.image)
            )
            return Sample(model, tuple(chosen.equations), genus, m, point_kind, ground, forms)
    easy = model == "weierstrass" and point_kind != "conjugate" and equations
    hint = ", away from infinity. It has points of degree 2 of the kind conjugate" if easy else ""
    raise InputError(f"no {point_kind} point of degree {m} was found on such a curve{hint}")


def _unit(place: Place) -> Any:
    return place.element() or place.ground(1)


def _invertible(place: Place, n: int) -> Matrix:
    while True:
        matrix = Matrix.of(
            place.ground.base, [[place.small(2) for _ in range(n)] for _ in range(n)]
        )
        if matrix.rank() == n:
            return matrix


def _texts(curve: str | Sequence[str]) -> list[str]:
    return curve.split(",") if isinstance(curve, str) else list(curve)


def _read_curve(
    curve: str | Sequence[str], F: ExactField, context: Context
) -> tuple[ModelName, int, list[fmpq_mpoly]]:
    texts = _texts(curve)
    if len(texts) == 2:
        ring = plane(F)
        Q, H = (read_polynomial(text, ring, "the curve", context) for text in texts)
        if ring.degree(Q) != 2 or not Conic(ring, Q).is_smooth or not (d := ring.degree(H)):
            raise InputError("the curve: Q must be a smooth conic, and H a form")
        return "conic_cover", d - 1, [Q, H]
    if len(texts) != 1:
        raise InputError("a curve is f(x), or Q and H, or F(x, y)")
    is_plane = "y" in parse(texts[0], "the curve", context).variables()
    ring = Ring(F, "xy") if is_plane else line(F)
    f = read_polynomial(texts[0], ring, "the curve", context)
    terms = ring.terms(f)
    if is_plane and [e for e in terms if e[1]] == [(0, 2)]:  # it is y^2 = f(x)
        ring, is_plane = line(F), False
        f = ring.make((e[:1], -c / terms[0, 2]) for e, c in terms.items() if not e[1])
    d = max(map(sum, ring.terms(f)), default=0)
    if not is_plane:
        return "weierstrass", (d - 1) // 2, [f]
    return "plane", (d - 1) * (d - 2) // 2, [f]


def _adjoints(curve: PlaneCurve) -> list[fmpq_mpoly]:
    """The h for which the h dx / F_y are a basis of the regular forms."""
    F, d = curve.field, curve.degree
    limits.require_within(d, limits.PLANE_DEGREE, "the degree of the equation")
    if not F.parameters:
        try:
            forms = PlaneSubject(curve, Choices(), None, None, []).forms
        except NotACurve as error:
            raise InputError(str(error)) from None
        if len(forms) < (d - 1) * (d - 2) // 2:
            return forms
    check_genus(genus := (d - 1) * (d - 2) // 2)
    if F.parameters and not _is_smooth(plane(F).make(curve.form.items()), F, d):
        raise InputError("the plane curve is singular, perhaps at infinity, and has parameters")
    return [curve.ring.make([(e, 1)]) for e in family_of("plane", genus, 1).adjoints]


def _is_smooth(form: fmpq_mpoly, F: ExactField, d: int) -> bool:
    rows = jacobian_ideal(plane(F), form, d)
    return len(rows.some_pivots()) == rows.width or rows.rank() == rows.width
