"""A result or a map, ready to paste."""

from __future__ import annotations

from collections.abc import Mapping

from lazyseries import Truncated

from ..errors import InputError, excerpt
from ..geometry.morphisms import Morphism
from ..records import Record
from .languages import LANGUAGES, Writer
from .pieces import Pieces
from .reports import embedding_text


def export(record: Record, system: str, series: Mapping[str, Truncated]) -> str:
    writer = _writer(system)
    lines = writer.lines(Pieces(record, series, long_form=system != "latex"))
    return "\n".join([*(f"{writer.comment} {line}" for line in _warnings(record)), *lines])


def _warnings(record: Record) -> list[str]:
    if record.check != "numerical":
        return []
    embedding = [f"In C, {embedding_text(record.embedding)}."] if record.embedding else []
    return ["Recognised from decimals: not proved, and known only up to twist.", *embedding]


def export_map(source: Record, target: Record, morphism: Morphism, system: str) -> str:
    writer = _writer(system)
    above, below = (Pieces(record, {}, long_form=system != "latex") for record in (source, target))
    return "\n".join(writer.map_lines(above, below, morphism))


def _writer(system: str) -> Writer:
    if system not in LANGUAGES:
        raise InputError(f"the format is one of {', '.join(LANGUAGES)}, not {excerpt(system)}")
    return LANGUAGES[system]
