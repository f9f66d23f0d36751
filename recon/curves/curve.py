"""A curve that answers for itself."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from attrs import asdict, evolve
from flint import fmpq_mpoly

from lazyseries import QQ, Embedding, Family
from lazyseries.rings import Scalar

from ..errors import InputError, excerpt
from ..geometry.ambient import Ambient
from ..geometry.birational import BirationalMap
from ..goals.covers import correspondences
from ..goals.equation.find import BIRATIONAL_MAP
from ..goals.equation.plane_subjects import PlaneSubject
from ..goals.functions.find import FUNCTIONS
from ..goals.model.find import MODEL
from ..goals.points.find import POINTS
from ..goals.subjects import Choices, Subject
from ..goals.work import Goal, Work
from ..models import Model
from ..numerical.recognised import RecognisedSource
from ..planning.choices import Ranges, checked_height, choose_method
from ..planning.planner import Plan
from ..planning.requests import Request
from ..reading.algebra.given_equations import read_equation
from ..records import Record
from ..reduction.wishes import Wishes
from ..results import document
from ..results.result import PointLike, Result
from ..supply import Forms, Supply
from ..values.arguments import FieldLike, MethodName, NumberLike, RulesName
from ..values.decimal_forms import DecimalForms
from ..values.expansions import Expansions, check_count, check_terms
from ..writing.exports import export
from ..writing.reports import printable
from .maps import CurveFunction, CurveMorphism
from .points import CurvePoint, point_on


class Curve:
    """The curve that has some 1-forms, or in genus 0 and 1 some sections.

    Making one computes nothing. Each method finds one thing, verifies it and keeps it. The order of
    the questions changes no answer. A method raises `TooFewTerms`, with a number that suffices for
    it, `NotACurve`, with the likely cause, or `InputError` if the curve has no such thing.

    Args:
        forms: What `load`, `loads` or `from_forms` returns, or a `Source`.
        terms: The most terms that may be read or computed.
        method: "sharp", which needs the fewest terms, or "paper", the published algorithm.
        simplify: Make the model small. Otherwise it is as the method found it.
        point: A point (a, b, c) over the curve's field, on the conic that `simplify=False` gives.
            It turns a conic cover into y^2 = f(x), and a conic into a line.
        conic: Keep a conic or its cover, even if the conic has a point.
        diagonal: Keep it, and make its Q diagonal.
        rules: How errors are tracked, "table" or "tight". By default it is "table" for the paper's
            method, and "tight" for the sharp one.
        assume: Ranges of valuations to use in place of the proved ones, as in `recon.plan`.
        proof: Check every claim exactly, and none modulo random primes.
        thorough: Spend much longer on a small canonical model in genus 11 and up.
        height: How far `rational_points` searches. By default it is 1000 on a hyperelliptic curve,
            and 100 on a canonical model.

    Raises:
        InputError: If the forms have another type, or two options exclude each other.

    >>> import recon
    >>> X = recon.Curve(recon.example("X0-23"))
    >>> X.genus, X.plan("model").terms
    (2, 13)
    >>> print(X.model())
    y^2 = x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7
    """

    # The goal of each method, in the order of a result's notes. None stands for the model.
    _GOALS: ClassVar[Mapping[str, Goal[Any] | None]] = {
        **dict.fromkeys(("model", "forms", "base_point", "point", "at")),
        "birational_map": BIRATIONAL_MAP,
        "functions": FUNCTIONS,
        "rational_points": POINTS,
        "points_complete": POINTS,
    }

    def __init__(
        self,
        forms: Forms,
        *,
        terms: int | None = None,
        method: MethodName = "sharp",
        simplify: bool = True,
        point: Sequence[NumberLike] | None = None,
        conic: bool = False,
        diagonal: bool = False,
        rules: RulesName | None = None,
        assume: Ranges | None = None,
        proof: bool = False,
        thorough: bool = False,
        height: int | None = None,
    ) -> None:
        if not isinstance(forms, Forms):
            raise InputError("a curve takes what `load` or `from_forms` returns, or a `Source`")
        if isinstance(forms, DecimalForms):
            given = forms if terms is None else forms.truncate(check_terms(terms))
            forms = self._recognised = RecognisedSource(given)
            terms = None
        supply = Supply(forms, None if terms is None else check_terms(terms))
        self._start(Work(Subject(supply, choices_from(locals())), MODEL))

    _recognised: RecognisedSource | None = None  # if the forms are decimals

    @staticmethod
    def from_equation(
        equation: object,
        *,
        field: FieldLike | None = None,
        label: str | None = None,
        terms: int | None = None,
        method: MethodName = "sharp",
        simplify: bool = True,
        point: Sequence[NumberLike] | None = None,
        conic: bool = False,
        diagonal: bool = False,
        rules: RulesName | None = None,
        assume: Ranges | None = None,
        proof: bool = False,
        thorough: bool = False,
        height: int | None = None,
    ) -> Curve:
        """The smooth curve that is birational to a plane curve of degree at most 30.

        This finds the genus and the regular forms. All else is computed when it is asked for.

        Args:
            equation: A polynomial in x and y, or a form in x, y and z. It is text from Magma, Sage
                or GP, a file that holds such text, or a polynomial or plane curve of Sage.
            field: The number field of its coefficients, as in `load`. Results call its generator t.
            label: A name for the curve.
            terms: As for `Curve`.
            method: As for `Curve`.
            simplify: As for `Curve`.
            point: As for `Curve`.
            conic: As for `Curve`.
            diagonal: As for `Curve`.
            rules: As for `Curve`.
            assume: As for `Curve`.
            proof: As for `Curve`.
            thorough: As for `Curve`.
            height: As for `Curve`.

        Raises:
            InputError: If the equation cannot be read, or its degree or genus is over the limit.
            NotACurve: If it factors, even over an extension. It names the factors or that field.

        >>> import recon
        >>> X = recon.Curve.from_equation("y^2 = x^2*(x^3 - x)")
        >>> X.genus, str(X.model())
        (1, 'y^2 = x^3 - x')
        """
        choices = choices_from(locals())
        notes: list[str] = []
        plane = read_equation(equation, field, notes)
        cap = None if terms is None else check_terms(terms)
        curve = Curve.__new__(Curve)
        curve._start(Work(PlaneSubject(plane, choices, cap, label, notes), MODEL))
        return curve

    def _start(self, work: Work[Any]) -> None:
        self._work = work
        self._maps: dict[tuple[Curve, int | None, int], CurveMorphism] = {}

    @property
    def genus(self) -> int:
        """The genus. A `Source` that does not state it is asked for its first terms."""
        genus: int = self._work.subject.outline.genus
        return genus

    @property
    def label(self) -> str | None:
        """The curve's name, if it has one."""
        label: str | None = self._work.subject.first_terms().label
        return label

    @property
    def terms_computed(self) -> int:
        """The most terms of the forms that were made for this curve, or that were given."""
        terms: int = self._work.subject.supply.computed
        return terms

    def plan(
        self, *goals: str, target: Curve | None = None, degree: int | None = None, choice: int = 1
    ) -> Plan:
        """How many terms suffice for some methods, and which step needs them.

        A run computes at most these, and the spare terms of its source. The plan computes none,
        except the first few of a `Source` that has `functions` or does not state its genus.

        Args:
            *goals: Names of methods, such as "j_map". The model is always among them.
            target: For "map_to", the other curve. The plan suffices for the map on both.
            degree: As in `map_to`.
            choice: As in `map_to`.

        Raises:
            InputError: If there is no such method, or it does not apply to this curve.

        >>> import recon
        >>> X = recon.ModularCurve("X0(37)")
        >>> found = X.plan("j_map", "involutions")
        >>> found.terms, found.binding.name, X.terms_computed
        (40, 'Compare j with its series', 0)
        """
        if ("map_to" in goals) != (target is not None):
            raise InputError('"map_to" and a `target` go together')
        others = [name for name in goals if name != "map_to"]
        return self._work.plan(self._requests(others, target, degree, choice))

    def expansions(self, terms: int) -> Expansions:
        """The forms to so many `terms`, or to fewer if the input or the cap ends them.

        They are the input that `verify` needs. A result's `terms_checked` are enough for that.

        >>> import recon
        >>> X = recon.ModularCurve("X0(23)")
        >>> result = X.result("j_map")
        >>> recon.verify(X.expansions(result.terms_checked), result).verified
        True
        """
        supply: Supply = self._work.subject.given
        return supply.expansions(check_terms(terms))

    def model(self) -> Model:
        """The equations. Their `type` says which kind of model they are.

        >>> import recon
        >>> print(recon.ModularCurve("X0(11)").model())
        y^2 + y = x^3 - x^2 - 10*x - 20
        """
        return self._record().model

    def forms(self) -> tuple[fmpq_mpoly, ...]:
        """Each input form on the model, as `Result.forms` has them.

        >>> import recon
        >>> len(recon.Curve(recon.example("quartic")).forms())
        3
        """
        return self._record().forms

    def base_point(self) -> CurvePoint:
        """The point at which the forms are expanded.

        >>> import recon
        >>> recon.Curve(recon.example("X0-23")).base_point()
        (1 : -1 : 0)
        """
        record = self._record()
        assert record.ground and record.point
        return CurvePoint(self, record.ground, record.point)

    def point(self, coordinates: PointLike, field: FieldLike | None = None) -> CurvePoint:
        """The point of the model that has some coordinates.

        Args:
            coordinates: As `model.coordinates_text` describes them, or (x, y) on an affine model.
                They are numbers, or text in the generator of `field`. A point of Sage will do too.
            field: The field of coordinates that are text, as in `load`.

        Raises:
            InputError: If they give no point of the model.

        >>> import recon
        >>> recon.Curve(recon.example("X0-23")).point((0, "z"), "z^2 + 7").degree
        2
        """
        return point_on(self, coordinates, field)

    def at(self, point: CurvePoint | PointLike, field: FieldLike | None = None) -> Family:
        """The model's coordinates near a point, as lazy series in a uniformizer there.

        They come from the equations, so they cost no terms of the forms. At a finite point of an
        affine model the last is 1.

        Args:
            point: A point of the curve, or its coordinates as in `point`.
            field: As in `point`.

        >>> import recon
        >>> near = recon.ModularCurve("X0(11)").at((5, 5))
        >>> x, y = near[0], near[1]
        >>> (y**2 + y - (x**3 - x**2 - 10 * x - 20)).truncate(50)
        O(q^50)
        """
        P = point_on(self, point, field)
        ambient = Ambient(self.model())
        near = ambient.at(P.ground, P.coordinates).family
        if not (ambient.is_affine and P.coordinates[-1]):
            return near
        z = near[-1].within(0, 0, because="the point is finite")
        return Family.of(*(near[k] / z**w for k, w in enumerate(ambient.weights)))

    def birational_map(self) -> BirationalMap:
        """For a curve `from_equation`, the verified maps between the plane curve and the model.

        It has the model's `coordinates` in the plane's x and y, those two on the model as its
        `inverse`, and as `forms` the h for which the h dx / F_y are a basis of the regular 1-forms.

        >>> import recon
        >>> recon.Curve.from_equation("y^2 = x^2*(x^3 - x)").birational_map().forms
        (x,)
        """
        found = self._ask("birational_map").birational_map
        assert found is not None
        return found

    def functions(self) -> dict[str, CurveFunction]:
        """Each series that the input carries as `functions`, by name, as a function on the model.

        >>> import recon
        >>> from lazyseries import q
        >>> y = (q**5 + 1).sqrt()
        >>> forms = recon.from_forms([1 / y, q / y], functions={"t": {"series": q, "degree": 2}})
        >>> recon.Curve(forms).functions()["t"].degree
        2
        """
        found = self._ask("functions").maps
        return {name: CurveFunction(self, f) for name, f in found.items()}

    def rational_points(self) -> list[CurvePoint]:
        """The rational points that are found on a curve over Q. See `points_complete`.

        >>> import recon
        >>> recon.Curve(recon.example("X0-23")).rational_points()
        [(1 : -1 : 0), (1 : 1 : 0)]
        """
        record, ground = self._ask("rational_points"), Embedding.rational(QQ)
        cusps = [cusp.rational_coordinates for cusp in record.cusps or () if cusp.degree == 1]
        listed = (P.among(cusps) for P in record.points or ())
        return [CurvePoint(self, ground, P.coordinates, P.about) for P in listed]

    def points_complete(self) -> bool:
        """Whether the `rational_points` are proved to be all. The `result` says why.

        >>> import recon
        >>> recon.Curve(recon.example("pointless-conic")).points_complete()
        True
        """
        return self._ask("points_complete").points_complete

    def map_to(self, target: Curve, *, degree: int | None = None, choice: int = 1) -> CurveMorphism:
        """The verified map to another curve.

        Between modular curves it is the natural map. Otherwise the target's forms must be at the
        image of this curve's point, and in the same q.

        Args:
            target: The curve below.
            degree: For forms, a bound on the degree. It is needed if the target has genus 0 or 1.
            choice: Which natural map to take, if conjugates of the group give several.

        Raises:
            InputError: If two modular curves have no natural map. The message says why.
            NotVerified: If the forms give no map of that degree.

        >>> import recon
        >>> recon.ModularCurve("X0(22)").map_to(recon.ModularCurve("X0(11)")).degree
        3
        """
        request = self._map_request(target, degree, choice)
        if (key := (target, degree, choice)) not in self._maps:
            self._maps[key] = self._find_map(target, request, choice)
        return self._maps[key]

    def result(self, *goals: str) -> Result:
        """All that has been asked so far, to print, store, export or verify.

        Args:
            *goals: Names of methods to ask first. If the terms run out, `TooFewTerms` has a number
                that suffices for them all.

        >>> import recon
        >>> recon.ModularCurve("X0(37)").result("involutions").involutions.keys()
        dict_keys(['w37'])
        """
        work = self._work
        work.ask(*self._goals(goals))
        answered = (goal for goal in self._GOALS.values() if goal in work.answered)
        record = work.with_counts(
            self._completed(work.record(dict.fromkeys(filter(None, answered))))
        )
        if not self._is_exact and document.is_checked_by_chance(record):
            record = evolve(record, check="modular")
        if self._recognised:
            record = self._recognised.qualified(record)
        return Result(**asdict(record, recurse=False))

    def _goals(self, names: Sequence[str]) -> list[Goal[Any]]:
        for name in (name for name in names if not (isinstance(name, str) and name in self._GOALS)):
            raise InputError(f"{excerpt(name)} is no goal. These are: {', '.join(self._GOALS)}")
        return [goal for name in names if (goal := self._GOALS[name])]

    def _requests(
        self,
        goals: Sequence[str],
        target: Curve | None = None,
        degree: int | None = None,
        choice: int = 1,
    ) -> list[Request]:
        for_map = [] if target is None else [self._map_request(target, degree, choice)]
        return [*self._work.requests(self._goals(goals)), *for_map]

    def _ask(self, name: str) -> Record:
        return self._work.ask(*self._goals([name]))

    def _record(self) -> Record:
        record = self._work.ask()
        if self._recognised:
            self._recognised.recognition.require_terms(record.terms_used or 0)
        return record

    def _compute_all(self) -> None:
        """Compute as many terms as the cap allows, so that all of them are checked."""
        supply = self._work.subject.supply
        supply.fetch(supply.cap or 0)

    def _completed(self, record: Record) -> Record:
        """The record with what follows from several of its goals together."""
        return record

    @property
    def _is_exact(self) -> bool:
        return bool(self._work.subject.choices.proof)

    def _require_like(self, target: object) -> None:
        if not isinstance(target, Curve):
            raise InputError(f"the target of a map is a curve, not {excerpt(target)}")
        if self._recognised or target._recognised:
            raise InputError(
                "a map needs exact forms, since decimals give a curve only up to twist"
            )
        if target._is_named != self._is_named:
            raise InputError("a map is between two of `ModularCurve`, or two curves from forms")

    def _map_request(self, target: Curve, degree: int | None, choice: int) -> Request:
        self._require_like(target)
        if check_count(choice, "the choice") > 1:
            raise InputError("a choice is for a map between modular curves")
        return correspondences.request(self._work.subject, target._work.subject, degree)

    def _find_map(self, target: Curve, request: Request, choice: int) -> CurveMorphism:
        work, found = correspondences.map_from_forms(self._work, target._work, request)
        if work is not target._work:  # the map ramifies, so the target has another uniformizer
            target = Curve.__new__(Curve)
            target._start(work)
        return CurveMorphism(self, target, found)

    def _j_at(self, point: CurvePoint) -> Scalar | None:
        return None

    def _cm_at(self, point: CurvePoint) -> int | None:
        return None

    def _width_at(self, point: CurvePoint) -> int | None:
        return None

    def __repr__(self) -> str:
        """This computes nothing, so it shows the equations only once they are known."""
        subject, found = self._work.subject, self._work.known_model
        if subject.given.shape is None and subject.given.known is None and not self._is_named:
            return "<a curve whose forms are still to be computed>"
        label = self.label if self._is_named or subject.given.known else None
        name = f"{printable(label)}, a curve" if label else "a curve"
        if found is None:
            return f"<{name} of genus {self.genus}>"
        lines = str(found.model).splitlines()
        shown = lines if len(lines) <= _MOST_LINES else [f"{len(lines)} equations: see model()"]
        return "\n  ".join([f"{name} of genus {self.genus} over {found.model.ring.field}:", *shown])

    def _repr_latex_(self) -> str | None:
        found = self._work.known_model
        if found is None or len(found.model.equations) > _MOST_LINES:
            return None
        return f"$${export(found, 'latex', {})}$$"

    _is_named = False  # whether the label and the genus are known with no term


_MOST_LINES = 10


def choices_from(options: Mapping[str, Any]) -> Choices:
    """The choices that the keywords of a `Curve` or a `ModularCurve` make."""
    keeps_conic = options["conic"] or options["diagonal"]
    if options["point"] is not None and keeps_conic:
        raise InputError("a point on the conic asks for y^2 = f(x), so it excludes a conic cover")
    return Choices(
        choose_method(options["method"], options["rules"], options["assume"]),
        Wishes(options["simplify"], None, keeps_conic, options["diagonal"], options["thorough"]),
        options["point"],
        options["proof"],
        checked_height(options["height"], True),
        options.get("progress", False),
        options.get("eigenbasis", False),
    )
