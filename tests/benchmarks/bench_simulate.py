"""A year of one-minute demand on four compressors, against a plain loop in steps of 0.1 s.

The loop is timed on the first day. It is written to be quick: plain floats and lists, with each
machine's flow and power as straight lines in the pressure.
"""

import math
import resource
import sys
import time

DAY = 86_400
STEP = 0.1
PLANT = """
format = 1
compressor = [
  { name = "A", model = "generic/Screw 110-10", node = "n", load = "7.2 barg", unload = "7.9 barg", STOP },
  { name = "B", model = "generic/Screw 90-10", node = "n", load = "7.0 barg", unload = "7.7 barg", STOP },
  { name = "C", model = "generic/Screw 75-10", node = "n", load = "6.8 barg", unload = "7.5 barg", STOP },
  { name = "D", model = "generic/Screw 55-10", node = "n", load = "6.6 barg", unload = "7.3 barg", STOP },
]
receiver = [{ name = "Receiver", node = "n", volume = "15 m3" }]
consumer = [{ name = "Works", node = "n", flow = "44 m3/min FAD", min_pressure = "6 barg" }]
leak = [{ name = "Leaks", node = "n", flow = "3 m3/min FAD", pressure = "7 barg" }]
tariff = { price_per_kwh = 0.12, demand_charge_per_kw = 9 }
""".replace("STOP", 'control = { kind = "load-unload", stop_after = "5 min" }')  # noqa: E501


def minutes(plant, days):
    """A daily swing with noise, and quiet weekends."""
    import numpy as np

    from ringmain_simulate.demand import Demand

    times = 60.0 * np.arange(days * 1440)
    shape = (0.55 - 0.35 * np.cos(2 * np.pi * times / DAY)) * np.where(times // DAY % 7 < 5, 1, 0.4)
    noise = np.random.default_rng(1).normal(0, 0.05, len(times))
    return Demand(times, plant.consumers[0].flow * (shape + noise).clip(0, 1))


def straight_lines(plant):
    intake = plant.site.intake(plant.gas)
    for e in plant.compressors:
        low, high = (e.chosen.full_load(intake, p) for p in (e.load, e.unload))
        flow_slope = (high.mass_flow - low.mass_flow) / (e.unload - e.load)
        power_slope = (high.power - low.power) / (e.unload - e.load)
        yield (
            e.load, e.unload, low.mass_flow - flow_slope * e.load, flow_slope,
            low.power - power_slope * e.load, power_slope, e.chosen.idle_power,
            high.power - e.chosen.idle_power, math.log(50) / e.chosen.blowdown,
        )  # fmt: skip


def plain_loop(plant, flows):
    """The energy, J, by Euler's method."""
    machines = list(enumerate(straight_lines(plant)))
    gain = STEP * 287.05 * plant.temperature / plant.receivers[0].chosen.volume
    leak = plant.leaks[0].flow / plant.leaks[0].pressure
    loaded, idled = [False] * 4, [math.inf] * 4
    pressure, energy = plant.compressors[0].load, 0.0
    for demand in flows:
        for _ in range(round(60 / STEP)):
            supply = power = 0.0
            for i, (load, unload, q0, q1, w0, w1, idle, excess, rate) in machines:
                if pressure <= load:
                    loaded[i] = True
                elif loaded[i] and pressure >= unload:
                    loaded[i], idled[i] = False, STEP / 2
                if loaded[i]:
                    supply += q0 + q1 * pressure
                    power += w0 + w1 * pressure
                elif idled[i] < 300:
                    power += idle + excess * math.exp(-rate * idled[i])
                    idled[i] += STEP
            pressure += gain * (supply - demand - leak * pressure)
            energy += power * STEP
    return energy


def timed(function, *arguments, **options):
    """The answer, and the best of three times."""
    best = math.inf
    for _ in range(3):
        start = time.process_time()
        answer = function(*arguments, **options)
        best = min(best, time.process_time() - start)
    return answer, best


def main():
    import ringmain

    plant = ringmain.loads(PLANT)
    day = minutes(plant, 1)
    energy, loop = timed(plain_loop, plant, day.flows.tolist())
    difference = ringmain.simulate(plant, profile=day).energy_j / energy - 1
    _, quarter = timed(ringmain.simulate, plant, profile=minutes(plant, 91))
    result, year = timed(ringmain.simulate, plant, profile=minutes(plant, 365))
    speed, growth = 365 * loop / year, (year / 365) / (quarter / 91)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    cycles = sum(row.load_cycles for row in result.compressors)
    print(f"plain loop, a day   {loop:8.2f} s")
    print(f"simulate, a year    {year:8.2f} s with {cycles:,} load cycles")
    print(f"times faster        {speed:8.0f}   (at least 50)")
    print(f"energy of the day   {difference:+8.3%}   (within 0.2 %)")
    print(f"peak memory         {megabytes:8.0f} MB (under 500)")
    print(f"time a day, a year over a quarter {growth:.2f} (linear is 1)")
    return speed >= 50 and abs(difference) <= 0.002 and megabytes < 500 and growth < 1.3


if __name__ == "__main__":
    sys.exit(not main())
