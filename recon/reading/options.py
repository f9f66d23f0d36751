"""What is said about an input, beside its forms. Each option is declared here, once."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, NamedTuple, get_type_hints

from ..values.expansions import Padding

# Where an option can be given.
LOAD = "a keyword of load and loads"
FROM_FORMS = "a keyword of from_forms"
SOURCE = "a keyword of Source"
JSON = "a key of recon-expansions/1"
COMMAND = "a flag of the commands that read a file"


class Options(NamedTuple):
    """What a file or a caller says about the forms. None is for what was not said."""

    label: Annotated[Any, FROM_FORMS, SOURCE, JSON] = None
    genus: Annotated[Any, LOAD, FROM_FORMS, SOURCE, JSON, COMMAND] = None
    field: Annotated[Any, LOAD, FROM_FORMS, SOURCE, JSON, COMMAND] = None
    differential: Annotated[Any, LOAD, FROM_FORMS, SOURCE, JSON, COMMAND] = None
    point_degree: Annotated[Any, LOAD, FROM_FORMS, SOURCE, JSON, COMMAND] = None
    ground_field: Annotated[Any, LOAD, FROM_FORMS, SOURCE, JSON, COMMAND] = None
    parameters: Annotated[Any, LOAD, FROM_FORMS, SOURCE, JSON, COMMAND] = None
    orbits: Annotated[Any, LOAD, FROM_FORMS, SOURCE, JSON, COMMAND] = None
    functions: Annotated[Any, LOAD, FROM_FORMS, SOURCE, JSON] = None
    terms: Annotated[Any, LOAD, FROM_FORMS, COMMAND] = None
    list_name: Annotated[str | None, LOAD, COMMAND] = None
    cusp_width: Annotated[Any, JSON] = None
    j_degree: Annotated[Any, JSON] = None
    # The readers set these themselves.
    presumed_terms: int | None = None  # of a form that has no O-term
    padding: Padding | None = None  # of lists that were stored with their padding
    shift: Any = None  # the common power of q that such lists were divided by

    @property
    def of_sections(self) -> bool:
        """Whether the series are sections of a line bundle, once the genus has been checked."""
        return self.genus in (0, 1)


@cache
def option_names(where: str) -> tuple[str, ...]:
    """The options that can be given there.

    >>> "list_name" in option_names(LOAD), "list_name" in option_names(JSON)
    (True, False)
    """
    hints = get_type_hints(Options, include_extras=True)
    return tuple(name for name in hints if where in getattr(hints[name], "__metadata__", ()))


def without_reading_flags(message: str) -> str:
    """A message, worded for a command that lacks the flags of the readers.

    >>> print(without_reading_flags("try --orbits"))
    try --orbits. That is a flag of `recon reconstruct`: run that on this input
    """
    flags = {"--" + name.removesuffix("_name").replace("_", "-") for name in option_names(COMMAND)}
    if flags.isdisjoint(re.findall(r"--[a-z-]++", message)):
        return message
    return f"{message}. That is a flag of `recon reconstruct`: run that on this input"


def options_from(where: str, given: Mapping[str, Any]) -> Options:
    """The options among the `locals()` of a public reader, or among the entries of a file."""
    return Options(**{name: given.get(name) for name in option_names(where)})
