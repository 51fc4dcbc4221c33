"""What a cure may do, besides what has no alternative."""

from enum import Flag, auto


class Means(Flag):
    LINES = auto()
    """Enlarge pipes, couplings, valves and regulators."""
    TREATMENT = auto()
    """Enlarge coolers, dryers and filters."""
    REGULATORS = auto()
    """Raise regulators."""
    SOURCES = auto()
    """Move the settings of compressors, boosters and supplies."""
    STANDBY = auto()
    """Put a standby machine on duty for a peak."""
    REPLACE = auto()
    """Replace compressors, and equipment of too low a rating."""
    RECEIVER = auto()
    """Add a receiver at a burst."""
    NEEDLE_VALVE = auto()
    """Put a burst and a new receiver behind a needle valve."""
    SECOND_LINE = auto()
    """Add a pipe beside those that lose most, which closes a ring."""
    CENTRAL_TREATMENT = auto()
    """Add a dryer or filters after the compressors."""
    LOCAL_TREATMENT = auto()
    """Add them just before the consumers or the pipes that need them."""
