"""The network solver beside pandapipes: same networks, same run, answers compared.

Times are CPU seconds. One solve starts from the loaded model and includes all preparation.
"""

import os
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import ringmain
from ringmain.network import Network

HERE = Path(__file__).parent
NETWORKS = runpy.run_path(str(HERE / "networks.py"))


def fastest(work, repeats):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def in_turns(ours, theirs, turns):
    """The best of the times that two functions return. Turns give both the same machine."""
    return map(min, zip(*[(ours(), theirs()) for _ in range(turns)], strict=True))


def peer_solve(net):
    import pandapipes

    pandapipes.pipeflow(net, friction_model="colebrook", iter=200, max_iter_colebrook=100)


def report(work, ours, theirs, needed, remark=""):
    ratio = theirs / ours
    print(f"{work:<34}{ours * 1e3:>10.2f}{theirs * 1e3:>12.1f}{ratio:>8.1f}x  {remark}", flush=True)
    return ratio >= needed


def one_solve(title, plant):
    network = Network(plant)
    state, net = network.solve(), NETWORKS["peer_net"](plant, network.nodes)
    peer_solve(net)  # compiles numba's functions
    repeats = min(max(30_000 // len(plant.pipes), 1), 5)
    ours, theirs = in_turns(
        lambda: fastest(lambda: Network(plant).solve().node_pressures, repeats),
        lambda: fastest(lambda: peer_solve(net), repeats),
        2 if repeats == 1 else 12,
    )
    # pandapipes has no laminar branch, so only the pipes that are well turbulent are compared.
    peer_flows = net.res_pipe.mdot_from_kg_per_s.to_numpy()
    turbulent = state.pipe_losses.reynolds > 2e4
    flows = np.abs(state.pipe_flows - peer_flows)[turbulent].max() / np.abs(peer_flows).max()
    peer_drops = np.abs(net.res_pipe.p_from_bar - net.res_pipe.p_to_bar).to_numpy() * 1e5
    remark, drops = f"flows within {flows:.3%}", 0.0
    if not any(node.elevation for node in plant.nodes):  # its gauge pressures shift with height
        drops = np.abs(state.pipe_drops - peer_drops)[turbulent].max() / peer_drops.max()
        remark += f", drops {drops:.3%}"
    fast = report(f"{title}, {len(plant.pipes):,} pipes", ours, theirs, 5, remark)
    return fast and flows < 0.01 and drops < 0.01


def many_cases(plant):
    network = Network(plant)
    net = NETWORKS["peer_net"](plant, network.nodes)
    base = np.array([consumer.flow for consumer in plant.consumers])
    cases = base * np.random.default_rng(0).uniform(0.5, 1.5, (1000, len(base)))

    def peer():
        for demands in cases[:50]:
            net.sink["mdot_kg_per_s"] = demands
            peer_solve(net)

    ours = fastest(lambda: [s.node_pressures for s in Network(plant).solve_many(cases)], 1) / 1000
    return report("each of 1,000 demand cases", ours, fastest(peer, 1) / 50, 15)


def command(*words):
    """The CPU time and the peak memory, in bytes, of a whole process."""
    process = subprocess.Popen(
        [sys.executable, *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""},  # both tools start from compiled modules
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{words[:4]} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def commands(ours, script, *words):
    """The best times of our command and of the peer's script."""
    peer = ("-c", "import sys; sys.modules['numba'] = None\n" + script, *words)
    return in_turns(lambda: command(*ours)[0], lambda: command(*peer)[0], 8)


def whole_commands(paths):
    check = ("-m", "ringmain", "check")
    fast = report("whole command, ring", *commands((*check, paths[0]), NETWORKS["PEER_COMMAND"]), 2)
    to_json = (*check, paths[2], "--format", "json")
    small, theirs = commands(to_json, NETWORKS["PEER_TABLES"], paths[2].parent)
    fast &= report("tables to JSON, 10,000 pipes", small, theirs, 3)
    large, memory = command(*check, paths[3], "--format", "json")
    print(
        f"tables to JSON, 100,000 pipes: {large:.1f} s ({large / small:.1f} times as long) "
        f"in {memory / 1e6:.0f} MB"
    )
    return fast and large <= 15 * small and memory < 1e9


def main(folder):
    layouts = [NETWORKS["ring"](), *map(NETWORKS["grid"], (1_000, 10_000, 100_000))]
    paths = [layout.write(folder / str(number)) for number, layout in enumerate(layouts)]
    print(f"{'':<34}{'ours, ms':>10}{'pandapipes':>12}{'ratio':>9}")
    met = [whole_commands(paths)]
    met += [one_solve("grid" if n else "ring", ringmain.load(path)) for n, path in enumerate(paths)]
    met.append(many_cases(ringmain.load(paths[1])))
    if data := os.environ.get("RINGMAIN_REFERENCE_DATA"):
        read = runpy.run_path(str(HERE.parent / "validation" / "networks.py"))["outside_plant"]
        for title, name in (
            ("Schutterwald", "schutterwald_colebrook"),
            ("GasLib-135", "gaslib_135_passive"),
        ):
            met.append(one_solve(title, read(Path(data, "networks", name))))
    return 0 if all(met) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
