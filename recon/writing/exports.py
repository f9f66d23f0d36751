"""A result or a map, ready to paste."""

from __future__ import annotations

from collections.abc import Mapping

from lazyseries import Truncated

from ..errors import InputError, excerpt
from ..geometry.morphisms import Morphism
from ..records import Record
from .languages import LANGUAGES, Writer
from .pieces import Pieces


def export(record: Record, system: str, series: Mapping[str, Truncated]) -> str:
    return "\n".join(_writer(system).lines(Pieces(record, series, long_form=system != "latex")))


def export_map(source: Record, target: Record, morphism: Morphism, system: str) -> str:
    writer = _writer(system)
    above, below = (Pieces(record, {}, long_form=system != "latex") for record in (source, target))
    return "\n".join(writer.map_lines(above, below, morphism))


def _writer(system: str) -> Writer:
    if system not in LANGUAGES:
        raise InputError(f"the format is one of {', '.join(LANGUAGES)}, not {excerpt(system)}")
    return LANGUAGES[system]
