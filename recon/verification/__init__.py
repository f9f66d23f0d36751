"""Verification. It starts from the model, and shares no step with the methods."""

from .curves import LOCAL_TERMS, Checked, check, coordinates, locate
from .maps import MapCheck
from .morphisms import MorphismCheck, check_image
from .obstructions import check_obstruction
from .places import check_cusps, check_points
from .plane_models import check_plane_model
from .redundancy import check_vanishing, essential
from .smoothness import is_smooth, is_smooth_through

__all__ = [
    "LOCAL_TERMS",
    "Checked",
    "MapCheck",
    "MorphismCheck",
    "check",
    "check_image",
    "check_obstruction",
    "check_cusps",
    "check_points",
    "check_plane_model",
    "check_vanishing",
    "coordinates",
    "essential",
    "is_smooth",
    "is_smooth_through",
    "locate",
]
