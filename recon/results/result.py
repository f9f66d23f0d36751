"""What a reconstruction returns."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, TypeAlias

from attrs import evolve, frozen
from flint import fmpq, fmpq_mpoly

from lazyseries import QQ, Truncated
from lazyseries.rings import Scalar

from ..errors import InputError, TooFewTerms, excerpt
from ..geometry.completeness import Obstructions
from ..geometry.places import CuspOrbit, Rational, RationalPoint
from ..methods.on_model.coordinates import expand_coordinates
from ..reading.algebra.given_points import read_point
from ..reading.decoding import Path, find_object, parse_json, read_file
from ..records import Record
from ..values.arguments import Exact, FieldLike, NumberLike, System
from ..values.decimal_forms import DecimalForms
from ..values.expansions import Expansions
from ..verification import LOCAL_TERMS, check
from ..writing.exports import export
from ..writing.reports import result_text
from ..writing.sage_curves import sage_curve, sage_points
from . import document
from .specialising import fibre

PointLike: TypeAlias = Sequence[NumberLike] | RationalPoint | CuspOrbit


@frozen(kw_only=True)
class Result(Record):
    """A model of a curve, with the input's forms and point written on it.

    `reconstruct`, `modular` and `load_result` make it, and `print` gives a report. What was not
    asked for, or does not apply, is None or empty. Polynomials are python-flint's `fmpq_mpoly`. A
    point is a tuple, whose meaning `model.coordinates_text` gives.

    These are derived from the attributes below:

    - `model` has the equations. It is a `WeierstrassModel`, `ConicCover`, `CanonicalModel`,
      `LineModel`, `ConicModel`, `EllipticModel` or `NormalModel`.
    - `forms` has each input form on that model, and `genus` and `hyperelliptic` describe the curve.
    - `sections` is `forms` in genus 0 and 1, and None in higher genus.
    - `parameters` has the names of a family's parameters.
    - `points_complete`, `has_infinitely_many_points` and `extent_of_points` say what is proved
      about the list `points`.
    - `terms_spare` counts the terms past the proof, which all agree with the model.

    Attributes:
        curve: The `model` and the `forms`, as one object.
        ground: The embedding of the curve's field, `ground.base`, in that of the expansions,
            `ground.field`.
        label: The name of the curve.
        point: The point at which the forms are expanded, with coordinates in `ground.field`.
        point_degree: Its degree over the curve's field.
        method: "sharp" or "paper".
        terms_planned: The number of terms that suffices for all that was asked, on any curve with
            such an input.
        terms_used: The number of terms that were read, and that prove the answer.
        terms_supplied: The number of terms that the input had. For a modular curve, it is the most
            that were computed at any point.
        terms_checked: The number on which the model was checked: all those at `point`.
        assumptions: A sentence for each unproved thing on which the result rests.
        notes: Remarks, such as what simplification left undecided.
        conic_obstruction: A place at which the conic of the model has no point, as "real" or a
            prime in text. It is None if none was sought or found.
        gonality: For a curve of gonality 2 or 3, a record. `geometric` is that number, and
            `over_ground_field` says whether the curve's field has a map of that degree, or is None
            if that is unknown. If it has none, `obstruction` says why, and `field` may be the
            polynomial of a quadratic extension over which two such maps are conjugate.
        plane_model: A record of an affine plane curve, `equation` = 0. Its coordinates `x` and `y`
            are each a pair of linear forms on the model, a numerator and a denominator.
        maps: Functions on the model by name, such as "j". Each has a `numerator` and a
            `denominator` as text, their ratio as `text`, and a `degree`, which bounds its number of
            poles and is exact for j. `evaluate` gives their values.
        involutions: The Atkin-Lehner involutions by name, such as "w37". Each has `coordinates`,
            with a ratio as in `maps` for each variable. `apply` gives their values.
        cusps: A record for each Galois orbit of cusps, with their number as `degree`, their
            `width`, and the `coordinates` of one of them in its `field`.
        points: A record for each rational point that was found, with its `coordinates`, its `j`,
            and as `cm` the discriminant of its complex multiplication or None. `j` is None at a
            cusp, and everywhere on an Atkin-Lehner quotient. `is_cusp` tells the cusps on both.
        cm_method: On such a quotient, a sentence on how the points with CM were found.
        cm_unlocated: There, the discriminants of rational CM points that were not located.
        search_height: The height up to which points were searched for.
        obstructions: The places, "real" and primes, at which it is proved that there is no point.
        undecided_places: The places at which that stayed open.
        certificate: Why `points` is complete, if that is proved. Its `argument` is "local", with a
            `place` that has no point, or "rank 0", with a `morphism` to an elliptic curve of rank 0
            unless the model is itself one. Its `curve` names the covered curve that was used, if
            any, and `str` gives the argument in words.
        jacobian: In genus 1, the Jacobian as an `EllipticModel`.
        conductor: Its conductor, over Q.
        mordell_weil: Its rational points, if `points` were asked for. `torsion` has the orders of
            the cyclic factors, `rank` a lower and an upper bound, and `generators` independent
            points (x, y) of infinite order, saturated at the primes below 100.
        birational_map: For a curve from an equation, what `Curve.birational_map` returns.
        universal_curve: The elliptic curve y^2 = x^3 + A x + B over a modular curve. Its `A`, `B`
            and `j` are ratios as in `maps`.
        elliptic_curves: Its fibre at each of `points` as a minimal `EllipticModel`, or None where
            no twist of the fibre is smooth.
        check: "proof" if every claim was checked exactly, and "modular" if some rest on random
            primes. It is "numerical" if the input was in decimals, and then nothing is proved.
        embedding: For decimals and a curve over a number field, the real and imaginary parts of
            the field's generator, as text.
        digits_spare: For decimals, the least number of digits that a recognised coefficient left.
        verified: Whether the result was checked in this run. One from a file was not.
        version: The release that made the result.
        unread_keys: For a result from a file, the keys that hold something which this release does
            not read. `verify` names them as unchecked.

    >>> import recon
    >>> result = recon.modular("X0(11)", points=True)
    >>> print(result.model)
    y^2 + y = x^3 - x^2 - 10*x - 20
    >>> result.points[2]
    RationalPoint(coordinates=(5, 5, 1), j=-32768, cm=-11)
    >>> print(*(point for point in result.points if point.is_cusp), sep="; ")
    (0 : 1 : 0): a cusp; (16 : -61 : 1): a cusp
    >>> result.points_complete, result.mordell_weil.torsion, result.maps["j"].degree
    (True, (5,), 12)
    """

    def __attrs_post_init__(self) -> None:
        # Files do not store `is_cusp`, so it cannot contradict `cusps`.
        if self.points:
            cusps = [cusp.rational_coordinates for cusp in self.cusps or () if cusp.degree == 1]
            object.__setattr__(self, "points", tuple(P.among(cusps) for P in self.points))

    @property
    def sections(self) -> tuple[fmpq_mpoly, ...] | None:
        """In genus 0 and 1, each input section as a function on the model, up to one factor."""
        return self.forms if self.genus < 2 else None

    def to_json(self) -> str:
        """The result as the JSON text that `load_result` reads.

        >>> import json, recon
        >>> json.loads(recon.reconstruct(recon.example("X0-23")).to_json())["model"]["type"]
        'weierstrass'
        """
        return json.dumps(document.write(self), indent=2)

    def export(self, system: System, expansions: Expansions | None = None) -> str:
        """Code that defines the curve `X`, its `forms`, its `point` and any maps in another system.

        Args:
            system: "magma", "sage", "gp" or "latex".
            expansions: The input that the result came from. It adds the series of the coordinates.

        Raises:
            InputError: For any other system.

        >>> import recon
        >>> print(recon.reconstruct(recon.example("X0-23")).export("gp"))
        x = 'x;
        X = [-2*x^5 - 3*x^2 + 2*x - 2, x^3 + x + 1];...
        """
        return export(self, system, {} if expansions is None else self.expand(expansions))

    def expand(self, expansions: Expansions) -> dict[str, Truncated]:
        """Each coordinate of the model as a series in q, by its name.

        Args:
            expansions: The input that the result came from, to any number of terms.

        Raises:
            TooFewTerms: If it is too short to locate the point.
            NotVerified: If it is not the input of this result.

        >>> import recon
        >>> forms = recon.example("X0-23")
        >>> recon.reconstruct(forms).expand(forms.truncate(4))["x"]
        q^-1 + 2 + 4*q + O(q^2)
        """
        if isinstance(expansions, DecimalForms):
            raise InputError("the coordinates are expanded from exact forms, and not from decimals")
        if not isinstance(expansions, Expansions):
            raise InputError("expected what `load` returns, or `source.expansions(terms)`")
        if expansions.terms < LOCAL_TERMS:
            raise TooFewTerms(expansions.terms, LOCAL_TERMS, "the coordinates' expansions")
        point = check(expansions, self.curve, 0).point
        return expand_coordinates(self.curve, expansions, point)

    def evaluate(
        self, name: str, point: PointLike, field: FieldLike | None = None
    ) -> Scalar | None:
        """The value of a map at a point of the model, or None at a pole.

        Where numerator and denominator both vanish, the model is expanded at the point.

        Args:
            name: A key of `maps`.
            point: Coordinates as in the attribute `point`, of which (x, y) will do for y^2 = f(x).
                They are numbers, or text in the generator of `field`. An entry of `points` or
                `cusps` will do too, or a point of the curve that `to_sage` gives.
            field: The field of coordinates that are text, as in `load`.

        Raises:
            InputError: If there is no such map, or the point is not on the model.

        >>> import recon
        >>> result = recon.modular("X0(37)", j_map=True)
        >>> result.evaluate("j", (1, -1, 0)), result.evaluate("j", (1, 1, 0))
        (-9317, None)
        """
        if name not in self.maps:
            known = ", ".join(map(excerpt, self.maps)) or "none"
            raise InputError(f"there is no map {excerpt(name)}. The result has: {known}")
        claimed = self.maps[name]
        ground, coordinates = read_point(point, field, claimed.ambient, self.ground)
        value: Scalar | None = claimed.leading_term(ground, coordinates)[1]
        return Rational(value) if isinstance(value, fmpq) else value

    def apply(
        self, name: str, point: PointLike, field: FieldLike | None = None
    ) -> tuple[Scalar, ...]:
        """The image of a point under an Atkin-Lehner involution.

        Args:
            name: A key of `involutions`.
            point: As in `evaluate`.
            field: As in `evaluate`.

        Raises:
            InputError: If there is no such involution, or the point is not on the model.

        >>> import recon
        >>> recon.modular("X0(37)", involutions=True).apply("w37", (1, 1, 0))
        (-1, -1, 1)
        """
        if name not in (involutions := self.involutions or {}):
            known = ", ".join(involutions) or "none"
            raise InputError(f"there is no involution {excerpt(name)}. The result has: {known}")
        ground, coordinates = read_point(point, field, involutions[name].source, self.ground)
        return involutions[name].image(ground, [c[0] for c in coordinates])

    def local_obstructions(self) -> Obstructions:
        """The places with no point, and those that stay undecided, from the model alone.

        Raises:
            InputError: Unless the curve is over Q.

        >>> import recon
        >>> recon.reconstruct(recon.example("pointless-conic")).local_obstructions().places
        ('real', 2)
        """
        from ..goals.points.local.from_model import obstructions  # late, for a fast start

        if self.model.ring.field != QQ:
            raise InputError("local obstructions are found for curves over Q")
        return obstructions(self)

    def specialise(self, *values: Exact) -> Result:
        """The result for one curve of a family.

        Args:
            *values: A rational number for each of `parameters`.

        Raises:
            InputError: If there are no parameters, or the number of values is wrong.
            NotVerified: If that fibre of the model is singular.

        >>> import recon
        >>> family = recon.sample(curve="x^5 + t*x + 1", parameters="t", scramble=False)
        >>> print(recon.reconstruct(family.expansions(13)).specialise(2).model)
        y^2 = x^5 + 2*x + 1
        """
        return fibre(self, values)

    def to_sage(self) -> Any:
        """The curve `X` of `export("sage")`, as an object of Sage, which this call imports.

        >>> import recon
        >>> recon.modular("X0(11)").to_sage().conductor()  # doctest: +SKIP
        11
        """
        return sage_curve(self.model)

    def sage_points(self) -> list[Any]:
        """Each of `points` on the curve that `to_sage` gives, or None where that curve lacks it.

        Sage's curve can have another y, and can lack points at infinity. `evaluate` takes its
        points.

        Raises:
            InputError: If the result has no list of points.

        >>> import recon
        >>> recon.modular("X0(11)", points=True).sage_points()[2]  # doctest: +SKIP
        (5 : 5 : 1)
        """
        if self.points is None:
            raise InputError("the result has no points: ask `modular` for them with points=True")
        return sage_points(self.model, (P.coordinates for P in self.points))

    def _latex_(self) -> str:
        return self.export("latex")

    def __str__(self) -> str:
        return result_text(self, document.lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.to_json(), self.verified)  # FLINT's polynomials do not pickle

    def _repr_latex_(self) -> str:
        return f"$${self.export('latex')}$$"


def load_result(path: Path) -> Result:
    """The result that is stored in a file. It is not `verified`: `verify` checks it.

    Args:
        path: A file with the text of `Result.to_json`, or "-" for standard input.

    Raises:
        InputError: If the file holds no result.
        NotVerified: If the result contradicts itself.

    >>> import pathlib, recon, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "result.json")
    ...     _ = path.write_text(recon.reconstruct(recon.example("X0-23")).to_json())
    ...     result = recon.load_result(path)
    >>> result.genus, result.verified
    (2, False)
    """
    return read_result(find_object(read_file(path)))


def read_result(stored: Any) -> Result:
    """The result that a JSON object from a file holds."""
    result = Result(**document.read(stored))
    return evolve(result, unread_keys=document.unread_keys(stored, document.write(result)))


def _unpickled(text: str, verified: bool) -> Result:
    return Result(**document.read(parse_json(text)), verified=verified)
