"""A week under `best-set` and under a vendor's controller, against the same week under `order`."""

import sys
import time

import numpy as np

import ringmain
from ringmain.plugins import Registry
from ringmain_simulate.controllers import Choice, MasterController
from ringmain_simulate.demand import Demand

PLANT = """format = 1
compressor = [
  {{ name = "V", model = "generic/Screw 55 VSD-8.6", node = "room", load = "6.5 bar(g)" }},
  {{ name = "A", model = "generic/Screw 90-8.6", node = "room", load = "6.5 bar(g)" }},
  {{ name = "B", model = "generic/Screw 45-8.6", node = "room", load = "6.5 bar(g)" }},
  {{ name = "C", model = "generic/Screw 30-8.6", node = "room", load = "6.5 bar(g)" }},
]
receiver = [{{ name = "R", node = "room", volume = "6 m3" }}]
pipe = [{{ name = "P", from = "room", to = "shop", length = "50 m", model = "steel-en10255/DN80" }}]
consumer = [{{ name = "Works", node = "shop", flow = "1 kg/s" }}]
simulation.sequencer = {{ kind = "{}", load = "6.5 bar(g)", unload = "7.2 bar(g)" }}
"""


class Vendor(MasterController):
    kind = "vendor"

    def choose(self, station, now):
        names = [machine.name for machine in station.machines]
        flows = np.cumsum([machine.capacity for machine in station.machines])
        return Choice(names[1 : int((flows < now.demand).sum()) + 1], names[0])

    @staticmethod
    @ringmain.hookimpl
    def ringmain_kinds():
        return [Vendor]


def main():
    minutes, rng = np.arange(7 * 1440), np.random.default_rng(0)
    shifts = np.array([0.12, 0.5, 0.45, 0.3])[minutes // 360 % 4]
    demand = Demand(60 * minutes, shifts * rng.normal(1, 0.1, len(minutes)))
    registry, times = Registry({"vendor": Vendor}), {}
    for kind in ("order", "best-set", "vendor") * 5:
        plant, start = ringmain.loads(PLANT.format(kind), registry=registry), time.process_time()
        ringmain.simulate(plant, profile=demand)
        times[kind] = min(times.get(kind, np.inf), time.process_time() - start)
    for kind, seconds in times.items():
        print(f"{kind:9} {seconds:.2f} s, {seconds / times['order']:.2f} times as long as order")
    return max(times.values()) > 2.5 * times["order"]


if __name__ == "__main__":
    sys.exit(main())
