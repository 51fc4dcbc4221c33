"""The audit's example on two cores, against one. It must be at least 1.5 times as fast."""

import os
import sys
import time
from pathlib import Path

import ringmain

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "audit.toml"


def seconds(cores):
    os.environ["RINGMAIN_CORES"] = str(cores)
    plant, start = ringmain.load(EXAMPLE), time.perf_counter()
    ringmain.audit(plant)
    return time.perf_counter() - start


def main():
    seconds(2)  # The engine is compiled or loaded.
    one, two = map(min, zip(*((seconds(1), seconds(2)) for _ in range(3)), strict=True))
    print(f"one core {one:.1f} s, two cores {two:.1f} s: {one / two:.2f} times as fast")
    return one / two < 1.5


if __name__ == "__main__":
    sys.exit(main())
