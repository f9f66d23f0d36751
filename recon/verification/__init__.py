"""Verification. It starts from the model, and shares no step with the methods."""

from .hilbert_symbols import check_obstruction
from .redundancy import check_vanishing, essential
from .smoothness import is_smooth, is_smooth_through
from .verifying import LOCAL_TERMS, LOCATING, Checked, check, coordinates, locate

__all__ = [
    "LOCAL_TERMS",
    "LOCATING",
    "Checked",
    "check",
    "check_obstruction",
    "check_vanishing",
    "coordinates",
    "essential",
    "is_smooth",
    "is_smooth_through",
    "locate",
]
