"""A released name, now in `ringmain_simulate.demand`."""

from ringmain_simulate.demand import Demand

__all__ = ["Demand"]
