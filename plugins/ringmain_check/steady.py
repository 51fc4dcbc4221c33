"""The steady check, for the studies that stand on it."""

from ringmain_check._assess import assess

__all__ = ["assess"]
