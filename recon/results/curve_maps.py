"""A map between two curves, as a user holds it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from attrs import evolve, field, frozen

from lazyseries import QQ
from lazyseries.rings import Scalar

from ..errors import InputError
from ..geometry.ambient import Ambient
from ..geometry.functions import Map
from ..geometry.morphisms import Morphism, check_degree
from ..geometry.places import Point
from ..goals.stored_keys import Stored
from ..reading.algebra.given_points import read_point
from ..reading.decoding import Path, find_object, parse_json, read_file, require_format
from ..reading.stored.entries import entry
from ..values.arguments import FieldLike, System
from ..values.expansions import check_count
from ..version import VERSION
from ..writing.exports import export_map
from ..writing.reports import map_text
from . import document
from .result import PointLike, Result, read_result

FORMAT = "recon-map/1"


@frozen(kw_only=True)
class CurveMap:
    """A map from one curve to another. `map_between` and `load_map` make it.

    Attributes:
        source: The result of the curve above.
        target: The result of the curve below.
        choices: How many natural maps two modular curves have, or None for other curves.
        choice: Which of those this is, from 1 on.
        check: "proof" if every claim was checked exactly, and "modular" if some rest on primes.
        verified: Whether the map was checked in this run. One from a file was not.
        unread_keys: As in `Result`.

    >>> import recon
    >>> cover = recon.map_between("X0(22)", "X0(11)")
    >>> cover.degree, cover.source.genus, cover.target.genus
    (3, 2, 1)
    """

    source: Result
    target: Result
    _morphism: Morphism = field(repr=False)
    choices: int | None = None
    choice: int | None = None
    check: str | None = None
    verified: bool = False
    unread_keys: tuple[str, ...] = field(default=(), repr=False, eq=False)

    @property
    def degree(self) -> int:
        """The number of points above a general point."""
        return self._morphism.degree

    @property
    def coordinates(self) -> Mapping[str, Map]:
        """For each variable of the target, a `numerator` and a `denominator` on the source."""
        return self._morphism.coordinates

    def evaluate(self, point: PointLike, field: FieldLike | None = None) -> tuple[Scalar, ...]:
        """The image of a point of the source, also where the formulas give 0/0.

        Args:
            point: As in `Result.evaluate`.
            field: As in `Result.evaluate`.

        Raises:
            InputError: If the point is not on the source.

        >>> import recon
        >>> recon.map_between("X0(4)", "X0(2)").evaluate((1, 0))
        (1, 0)
        """
        ground, coordinates = read_point(point, field, self._morphism.source, self.source.ground)
        return self._morphism.image(ground, [c[0] for c in coordinates])

    def fibre(self, point: PointLike) -> list[Point]:
        """All rational points of the source above a point, found with no bound on heights.

        Args:
            point: A rational point of the target.

        Raises:
            InputError: Unless the curves and the point are over Q.

        >>> import recon
        >>> len(recon.map_between("X0(22)", "X0(11)").fibre((0, 1, 0)))
        2
        """
        from ..goals.points.search.listing import points_above  # late, for a fast start

        ground, coordinates = read_point(point, None, self._morphism.target, self.target.ground)
        if ground.field != QQ or not self.source.point:
            raise InputError("a fibre is found above a rational point, on curves over Q")
        return points_above(
            self.source, self._morphism, [tuple(QQ.coordinates(c[0])[0] for c in coordinates)]
        )

    def export(self, system: System) -> str:
        """Code that defines the target `Y`, the source `X` and the map `phi` in another system.

        Args:
            system: "magma", "sage", "gp" or "latex".

        Raises:
            InputError: For any other system.

        >>> import recon
        >>> print(recon.map_between("X0(22)", "X0(11)").export("gp"))
        x = 'x;...
        Y = X;...
        phi = ((x, y) -> [...
        """
        return export_map(self.source, self.target, self._morphism, system)

    def to_json(self) -> str:
        """The map and both its curves, as the JSON text that `load_map` reads.

        >>> import json, recon
        >>> json.loads(recon.map_between("X0(4)", "X0(2)").to_json())["degree"]
        2
        """
        entries = {
            "format": FORMAT,
            "version": VERSION,
            "source": document.write(self.source),
            "target": document.write(self.target),
            "degree": self.degree,
            "coordinates": self._morphism.to_entry(),
            "choices": self.choices,
            "choice": self.choice,
            "check": self.check,
            "verified": self.verified,
        }
        return json.dumps(entries, indent=2)

    def __str__(self) -> str:
        checked = self.check if self.verified else None
        return map_text(
            self.source,
            self.target,
            self._morphism,
            self.choice,
            self.choices,
            checked,
            document.lines,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.to_json(), self.verified)

    def _repr_latex_(self) -> str:
        return f"$${self.export('latex')}$$"


def morphism_of(curve_map: CurveMap) -> Morphism:
    return curve_map._morphism


def load_map(path: Path) -> CurveMap:
    """The map that is stored in a file. It is not `verified`: `verify_map` checks it.

    Args:
        path: A file with the text of `CurveMap.to_json`, or "-" for standard input.

    Raises:
        InputError: If the file holds no map.

    >>> import pathlib, recon, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "map.json")
    ...     _ = path.write_text(recon.map_between("X0(4)", "X0(2)").to_json())
    ...     cover = recon.load_map(path)
    >>> cover.degree, cover.verified
    (2, False)
    """
    return read_map(find_object(read_file(path)))


def is_map(given: Mapping[str, Any] | None) -> bool:
    return given is not None and "coordinates" in given and "target" in given


def read_map(given: Any, verified: bool = False) -> CurveMap:
    if not is_map(given):
        raise InputError('a map is a JSON object with a "source", a "target" and "coordinates"')
    require_format(given, FORMAT)
    source, target = (
        evolve(read_result(entry(given, key, dict)), verified=verified)
        for key in ("source", "target")
    )
    if source.model.ring.field != target.model.ring.field:
        raise InputError("the source and the target of a map lie over one field")
    degree = check_degree(given.get("degree"))
    coordinates = entry(given, "coordinates", dict)
    choices, choice = (
        None if given.get(key) is None else check_count(given[key], key)
        for key in ("choices", "choice")
    )
    found = CurveMap(
        source=source,
        target=target,
        morphism=Stored(given["source"]).morphism(coordinates, Ambient(target.model), degree),
        choices=choices,
        choice=choice,
        check=entry(given, "check", str, "") or None,
        verified=verified,
    )
    own = {key: value for key, value in given.items() if key not in ("source", "target")}
    return evolve(found, unread_keys=document.unread_keys(own, json.loads(found.to_json())))


def _unpickled(text: str, verified: bool) -> CurveMap:
    return read_map(parse_json(text), verified)
