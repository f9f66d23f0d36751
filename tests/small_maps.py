"""Maps with each type of model as source and as target: natural ones, and some written by hand."""

import json
from functools import cache
from pathlib import Path

import recon
from recon.geometry.ambient import Ambient
from recon.goals.stored_keys import Stored
from recon.results.curve_maps import morphism_of

STORED = Path(__file__).parent / "fixtures" / "released" / "a5ab37c"

# The normal model is y^2 = x^3 - 4x + 4 by (1 : x : y : x^2).
BY_HAND = {
    "normal to line": ("normal", "X(1)", 2, ["x2 | x1"]),
    "normal to itself": ("normal", "normal", 1, ["x1", "x2", "-x3", "x4"]),
    "quartic to line": ("quartic", "X(1)", 2, ["x"]),
    "quartic to itself": ("quartic", "quartic", 1, ["x", "-y"]),
    "conic cover to line": ("conic_cover", "X(1)", 4, ["b | c"]),
    "conic cover to itself": ("conic_cover", "conic_cover", 1, ["-a^2", "a*b", "a*c", "a^2*y"]),
    "line to itself": ("X(1)", "X(1)", 2, ["x^2 + 1 | x"]),
}


@cache
def curve(name):
    if (path := STORED / f"{name}.result.json").exists():
        return recon.load_result(path)
    return recon.modular(name, j_map=True, involutions=name.startswith("X0"))


def read_back(source, entry, target, degree):
    return Stored(json.loads(source.to_json())).morphism(entry, target, degree)


def written(source, target, degree, texts):
    """A map from texts that are "numerator" or "numerator | denominator"."""
    parts = [
        dict(zip(("numerator", "denominator"), [*t.split("|"), "1"], strict=False)) for t in texts
    ]
    entry = dict(zip(target.model.variables, parts, strict=True))
    return read_back(source, entry, Ambient(target.model), degree)


@cache
def small_map(name):
    """The source, the target and the map, for a key of BY_HAND, "X to Y" or "w on X"."""
    if name in BY_HAND:
        source, target, degree, texts = BY_HAND[name]
        return curve(source), curve(target), written(curve(source), curve(target), degree, texts)
    first, word, second = name.split()
    if word == "on":
        return curve(second), curve(second), curve(second).involutions[first]
    found = recon.map_between(first, second, j_map=True)
    return found.source, found.target, morphism_of(found)
