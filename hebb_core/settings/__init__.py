"""What a run depends on: the settings, their changes in mid-run, and their spelling as text."""

from hebb_core.settings.declaration import (
    MAX_CHANGES,
    MAX_NEURONS,
    NAMES,
    NETWORKS,
    Settings,
    Spectrum,
    brief,
    checked,
    checked_number,
)

__all__ = [
    "MAX_CHANGES",
    "MAX_NEURONS",
    "NAMES",
    "NETWORKS",
    "Settings",
    "Spectrum",
    "brief",
    "checked",
    "checked_number",
]
