"""The keys of a dryer that studies read. A vendor's kind may have the same keys."""

from ringmain.equipment import Treatment

__all__ = ["has_max_dew_point_key", "max_dew_point", "purge_on_demand", "rated_dew_point"]


def rated_dew_point(unit: Treatment) -> float | None:
    """Its `dew_point`, K: the pressure dew point at its rated flow. None if it states none."""
    return _temperature(unit, "dew_point")


def has_max_dew_point_key(unit: Treatment) -> bool:
    """Whether its kind takes `max_dew_point`, and carries more air when that air may be wetter."""
    return "max_dew_point" in type(unit).model_fields


def max_dew_point(unit: Treatment) -> float | None:
    """Its `max_dew_point`, K: how wet it may leave the air. None if it states none."""
    return _temperature(unit, "max_dew_point")


def purge_on_demand(unit: Treatment) -> bool | None:
    """Whether its purge follows its load. None if its kind has no `purge_on_demand` key."""
    key = "purge_on_demand"
    return bool(getattr(unit, key)) if key in type(unit).model_fields else None


def _temperature(unit: Treatment, key: str) -> float | None:
    value = getattr(unit, key, None)
    return float(value) if isinstance(value, int | float) else None
