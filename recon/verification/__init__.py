"""Verification. It starts from the model, and shares no step with the methods."""

from .curves import LOCAL_TERMS, Checked, check, locate
from .maps import check_map, pole_order
from .obstructions import check_obstruction
from .places import check_places
from .plane_models import check_plane_model
from .smoothness import is_smooth, is_smooth_through

__all__ = [
    "LOCAL_TERMS",
    "Checked",
    "check",
    "check_map",
    "check_obstruction",
    "check_places",
    "check_plane_model",
    "is_smooth",
    "is_smooth_through",
    "locate",
    "pole_order",
]
