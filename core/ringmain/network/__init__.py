"""What happens in a plant: its steady flow, its air's quality, and the rules that studies share."""

from ringmain.network._air._flows import Flows
from ringmain.network._air._mixing import Air
from ringmain.network._air._needs import (
    LASTING_OVERLOAD,
    Delivered,
    delivered_air,
    need_findings,
    overloads,
)
from ringmain.network._air._trace import AirTrace, trace_air
from ringmain.network._air._wet import WetPipe, wet_findings, wet_pipes
from ringmain.network._compressors import CompressorState
from ringmain.network._elements import draw_factor, pressure_drop, purge_flow, regulated_pressure
from ringmain.network._graph import Graph, Mode
from ringmain.network._leaks import leak_flow
from ringmain.network._machines import ASSUMED_BAND, loading_order, unload_pressure
from ringmain.network._network import Network
from ringmain.network._pipes import PipeLoss, Pipes
from ringmain.network._ratings import rating_findings
from ringmain.network._response import LinearResponse
from ringmain.network._route import Leg, Route, route_to
from ringmain.network._setting import Setting, lowest_setting, main_source
from ringmain.network._state import State
from ringmain.network._storage import node_volumes, storage_volume
from ringmain.plant._station import boosters, duty_compressors, station
from ringmain.plant._zones import Zones, fed_from, flow_paths

__all__ = [
    "ASSUMED_BAND", "LASTING_OVERLOAD", "Air", "AirTrace", "CompressorState", "Delivered", "Flows",
    "Graph", "Leg", "LinearResponse", "Mode", "Network", "PipeLoss", "Pipes", "Route", "Setting",
    "State", "WetPipe", "Zones", "boosters", "delivered_air", "draw_factor", "duty_compressors",
    "fed_from", "flow_paths", "leak_flow", "loading_order", "lowest_setting", "main_source",
    "need_findings", "node_volumes", "overloads", "pressure_drop", "purge_flow", "rating_findings",
    "regulated_pressure", "route_to", "station", "storage_volume", "trace_air", "unload_pressure",
    "wet_findings", "wet_pipes",
]  # fmt: skip
