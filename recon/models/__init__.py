"""The kinds of model. Each answers for itself through the interface of `Model`."""

from .base import Entry, Model, Presentation, Shape, for_model, half
from .conic_cover import ConicCover
from .elliptic import EllipticModel
from .projective import CanonicalModel, NormalModel, ProjectiveModel
from .rational import ConicModel, LineModel
from .weierstrass import WeierstrassModel

MODELS: dict[str, type[Model]] = {
    kind.type: kind
    for kind in (
        WeierstrassModel,
        ConicCover,
        CanonicalModel,
        LineModel,
        ConicModel,
        EllipticModel,
        NormalModel,
    )
}

__all__ = [
    "MODELS",
    "CanonicalModel",
    "ConicCover",
    "ConicModel",
    "Presentation",
    "EllipticModel",
    "Entry",
    "LineModel",
    "Model",
    "NormalModel",
    "ProjectiveModel",
    "Shape",
    "WeierstrassModel",
    "for_model",
    "half",
]
