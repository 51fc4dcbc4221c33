"""The cures of a failing plant of 30 pipes with bursts. They may take 30 simulations' time."""

import sys
import time

import ringmain


def plant(*, ring, duration):
    """A main of 15 pipes, with a drop at each joint. Two of the 15 consumers work in bursts."""

    def pipe(name, start, end, length, size):
        ends = {"name": name, "from": start, "to": end}
        return ends | {"length": f"{length} m", "model": f"steel-en10255/DN{size}"}

    last, size = ("n0", 25) if ring else ("n15", 40)
    pipes = [pipe(f"main {n}", f"n{n}", f"n{n + 1}", 15, size) for n in range(14)]
    pipes.append(pipe("main 14", "n14", last, 15, size))
    pipes += [pipe(f"drop {n}", f"n{n + 1 - ring}", f"u{n}", 6, 25) for n in range(15)]
    usual = {"flow": "0.25 m3/min FAD", "min_pressure": "6.2 bar(g)"}
    users = [{"name": f"U{n}", "node": f"u{n}"} | usual for n in range(15)]
    users[8] |= {"flow": "8 m3/min FAD", "cycle": {"on": "10 s", "every": "2 min"}}
    users[8] |= {"min_pressure": "5.5 bar(g)"}
    users[12] |= {"flow": "3 m3/min FAD", "cycle": {"on": "20 s", "every": "90 s"}}
    machine = {"name": "C", "node": "n0", "model": "generic/Screw 55-10"}
    return ringmain.Plant.from_dict(
        {
            "format": 1,
            "compressor": [machine | {"load": "7 bar(g)", "unload": "7.7 bar(g)"}],
            "receiver": [{"name": "R", "node": "n0", "volume": "3 m3"}],
            "pipe": pipes,
            "consumer": users,
            "simulation": {"duration": duration},
        }
    )


def timed(made, **options):
    start = time.process_time()
    result = ringmain.simulate(made, **options)
    return time.process_time() - start, result


def main():
    ringmain.simulate(plant(ring=False, duration="10 min"))  # It loads the engine and catalogues.
    ratios = []
    for ring in (False, True):
        for duration in ("1 h", "8 h"):
            made = plant(ring=ring, duration=duration)
            one = min(timed(made, cures=False)[0] for _ in range(3))
            both, result = timed(made)
            assert not result.ok and result.ranked_cures
            ratios.append(both / one - 1)
            print(
                f"{'ring' if ring else 'line'}, {duration}: {len(result.ranked_cures)} cures take "
                f"{ratios[-1]:.1f} simulations of {one:.2f} s"
            )
    return max(ratios) > 30


if __name__ == "__main__":
    sys.exit(main())
