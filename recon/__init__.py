"""Equations of a curve from the expansions of its regular 1-forms at a point.

>>> import recon
>>> recon.plan(genus=3).terms
17
>>> recon.reconstruct(recon.example("pointless-conic")).conic_obstruction
'real'
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError, NotACurve, NotVerified, ReconError, TooFewTerms

if TYPE_CHECKING:
    from .batching.batches import BatchSummary, batch
    from .curve_maps import CurveMap, load_map
    from .examples.bundled import example
    from .experiments.samples import Sample, sample
    from .experiments.studies import Study, study
    from .experiments.sweeps import Sweep, sweep
    from .modular_curves.between import map_between
    from .modular_curves.curves import cusp_forms, modular, parents
    from .modular_curves.groups import Group
    from .plans import plan
    from .reading.inputs import load, loads
    from .reconstruction.outcome import Verification
    from .reconstruction.planning import Plan
    from .reconstruction.reconstruct import reconstruct
    from .reconstruction.tables import Table, table
    from .reconstruction.verify_map import verify_map
    from .reconstruction.verify_result import verify
    from .results import Result, load_result
    from .sources import Source, from_forms
    from .values.completeness import Obstructions
    from .values.expansions import Expansions
    from .values.models import (
        CanonicalModel,
        ConicCover,
        ConicModel,
        EllipticModel,
        LineModel,
        NormalModel,
        WeierstrassModel,
    )

__all__ = [
    "BatchSummary",
    "CanonicalModel",
    "ConicCover",
    "ConicModel",
    "CurveMap",
    "EllipticModel",
    "Expansions",
    "Group",
    "InputError",
    "LineModel",
    "NormalModel",
    "NotACurve",
    "NotVerified",
    "Obstructions",
    "Plan",
    "ReconError",
    "Result",
    "Sample",
    "Source",
    "Study",
    "Sweep",
    "Table",
    "TooFewTerms",
    "Verification",
    "WeierstrassModel",
    "batch",
    "cusp_forms",
    "example",
    "from_forms",
    "load",
    "load_map",
    "load_result",
    "loads",
    "map_between",
    "modular",
    "parents",
    "plan",
    "reconstruct",
    "sample",
    "study",
    "sweep",
    "table",
    "verify",
    "verify_map",
]

# Modules load on first use, so that a short command starts fast.
_HOMES = {
    "batching.batches": "BatchSummary batch",
    "reconstruction.verify_result": "verify",
    "reconstruction.outcome": "Verification",
    "modular_curves.curves": "cusp_forms modular parents",
    "modular_curves.between": "map_between",
    "curve_maps": "CurveMap load_map",
    "reconstruction.verify_map": "verify_map",
    "modular_curves.groups": "Group",
    "examples.bundled": "example",
    "values.completeness": "Obstructions",
    "values.expansions": "Expansions",
    "experiments.samples": "Sample sample",
    "experiments.studies": "Study study",
    "experiments.sweeps": "Sweep sweep",
    "values.models": (
        "CanonicalModel ConicCover ConicModel EllipticModel LineModel NormalModel WeierstrassModel"
    ),
    "plans": "plan",
    "reconstruction.planning": "Plan",
    "reconstruction.tables": "Table table",
    "reading": "load loads",
    "reconstruction.reconstruct": "reconstruct",
    "results": "Result load_result",
    "sources": "Source from_forms",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f".{module}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted(__all__)
