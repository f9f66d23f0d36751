"""Equations of a curve from the expansions of its regular 1-forms at a point.

>>> import recon
>>> X = recon.Curve(recon.example("X0-23"))
>>> X.plan("model").terms
13
>>> print(X.model())
y^2 = x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import (
    InputError,
    NotACurve,
    NotVerified,
    ReconError,
    TooFewDigits,
    TooFewTerms,
    WrongCoefficient,
)

if TYPE_CHECKING:
    from .batching.batches import BatchSummary, batch
    from .curves.curve import Curve
    from .curves.maps import CurveFunction, CurveMorphism
    from .curves.modular_curve import ModularCurve
    from .curves.modular_shortcuts import cusp_forms, modular, parents
    from .curves.plan_requests import plan
    from .curves.points import CurvePoint
    from .curves.shortcuts import map_between, reconstruct
    from .examples.bundled import example
    from .experiments.parameter_limits import full_rank_terms
    from .experiments.samples import Sample, sample
    from .experiments.studies import Study, study
    from .experiments.sweeps import Sweep, sweep
    from .geometry.completeness import Obstructions
    from .models import (
        CanonicalModel,
        ConicCover,
        ConicModel,
        EllipticModel,
        LineModel,
        NormalModel,
        WeierstrassModel,
    )
    from .modular_curves.groups.subgroups import Group
    from .planning.planner import Plan
    from .planning.precision_tables import Table, table
    from .reading.loading import load, loads
    from .results.curve_maps import CurveMap, load_map
    from .results.outcome import Verification
    from .results.result import Result, load_result
    from .results.verify_map import verify_map
    from .results.verify_result import verify
    from .sources import Source, from_forms
    from .values.decimal_forms import DecimalForms
    from .values.expansions import Expansions

__all__ = [
    "BatchSummary",
    "CanonicalModel",
    "ConicCover",
    "ConicModel",
    "Curve",
    "CurveFunction",
    "CurveMap",
    "CurveMorphism",
    "CurvePoint",
    "DecimalForms",
    "EllipticModel",
    "Expansions",
    "Group",
    "InputError",
    "LineModel",
    "ModularCurve",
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
    "TooFewDigits",
    "TooFewTerms",
    "Verification",
    "WeierstrassModel",
    "WrongCoefficient",
    "batch",
    "cusp_forms",
    "example",
    "from_forms",
    "full_rank_terms",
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
    "curves.curve": "Curve",
    "curves.maps": "CurveFunction CurveMorphism",
    "curves.modular_curve": "ModularCurve",
    "curves.modular_shortcuts": "cusp_forms modular parents",
    "curves.points": "CurvePoint",
    "curves.shortcuts": "map_between reconstruct",
    "batching.batches": "BatchSummary batch",
    "results.verify_result": "verify",
    "results.outcome": "Verification",
    "results.curve_maps": "CurveMap load_map",
    "results.verify_map": "verify_map",
    "modular_curves.groups.subgroups": "Group",
    "examples.bundled": "example",
    "geometry.completeness": "Obstructions",
    "values.decimal_forms": "DecimalForms",
    "values.expansions": "Expansions",
    "experiments.parameter_limits": "full_rank_terms",
    "experiments.samples": "Sample sample",
    "experiments.studies": "Study study",
    "experiments.sweeps": "Sweep sweep",
    "models": (
        "CanonicalModel ConicCover ConicModel EllipticModel LineModel NormalModel WeierstrassModel"
    ),
    "curves.plan_requests": "plan",
    "planning.planner": "Plan",
    "planning.precision_tables": "Table table",
    "reading": "load loads",
    "results.result": "Result load_result",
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
