"""A released name, whose home is `ringmain_simulate.demand`."""

from ringmain_simulate.demand import Demand

__all__ = ["Demand"]
