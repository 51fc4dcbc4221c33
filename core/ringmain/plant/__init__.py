"""A loaded file: its site, gas, elements and study tables, in SI and absolute.

Everything is frozen. `Plant.changed` gives a plant with other values.
"""

from ringmain.files._document import FORMAT, Units
from ringmain.plant._base import Equipped
from ringmain.plant._change import Change
from ringmain.plant._consumer import Consumer, Cycle, Draw, Tool
from ringmain.plant._contents import ARRAYS
from ringmain.plant._draft import Draft
from ringmain.plant._drawing import Drawing
from ringmain.plant._electricity import ElectricityPrice, RegulatedYear
from ringmain.plant._elements import (
    CompressorElement,
    CoolerElement,
    DryerElement,
    FilterElement,
    FittingElement,
    Node,
    PipeElement,
    ReceiverElement,
    Supply,
    TreatmentElement,
)
from ringmain.plant._leak import Leak
from ringmain.plant._load import load, loads
from ringmain.plant._plant import Plant
from ringmain.plant._purchases import Purchases, purchases
from ringmain.plant._scenario import Scenario
from ringmain.plant._sections import section_models
from ringmain.plant._site import NetworkSettings, Site
from ringmain.plant._valves import Regulator, Valve

__all__ = [
    "ARRAYS",
    "FORMAT",
    "Change",
    "CompressorElement",
    "Consumer",
    "CoolerElement",
    "Cycle",
    "Draft",
    "Draw",
    "Drawing",
    "DryerElement",
    "ElectricityPrice",
    "Equipped",
    "FilterElement",
    "FittingElement",
    "Leak",
    "NetworkSettings",
    "Node",
    "PipeElement",
    "Plant",
    "Purchases",
    "ReceiverElement",
    "RegulatedYear",
    "Regulator",
    "Scenario",
    "Site",
    "Supply",
    "Tool",
    "TreatmentElement",
    "Units",
    "Valve",
    "load",
    "loads",
    "purchases",
    "section_models",
]  # fmt: skip
