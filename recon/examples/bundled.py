"""Inputs that ship with the package."""

from __future__ import annotations

from ..errors import InputError, excerpt
from ..reading.loading import loads
from ..values.expansions import Expansions

EXAMPLES = {
    "X0-23": "the modular curve X_0(23): genus 2, at a rational cusp",
    "quartic": "the modular curve X_ns^+(13): a plane quartic, at a cusp of degree 6",
    "pointless-conic": "a modular curve of level 8 and genus 3 that covers a conic with no point",
}


def example(name: str) -> Expansions:
    """The expansions of a curve that ships with the package.

    Args:
        name: "X0-23" for X0(23), of genus 2; "quartic" for Xns+(13), a plane quartic; or
            "pointless-conic" for a curve of genus 3 that covers a conic with no rational point.

    Raises:
        InputError: For any other name.

    >>> example("X0-23")
    <2 forms over Q, 100 terms>
    """
    from importlib.resources import files

    if name not in EXAMPLES:
        raise InputError(f"there is no example {excerpt(name)}. These exist: {', '.join(EXAMPLES)}")
    found = loads(files(__package__).joinpath(f"{name}.json").read_bytes())
    assert isinstance(found, Expansions)
    return found
