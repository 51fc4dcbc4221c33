"""From an edit in the browser to its drawn result, against the command `ringmain check`.

It may take a fifth of that command's time on 60 pipes, and all of it on 1,000. The clock is the
page's own. It runs from the Enter key to the frame after the new pressures are drawn.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1]))
from fixtures.editor import CHROMIUM, chromium, open_page, serving

LIMITS = {60: 0.2, 1000: 1.0}
ROUNDS = 9
STOPWATCH = """() => {
  window.taken = new Promise((resolve) => {
    document.addEventListener("keydown", ({ timeStamp }) => {
      const stop = () => setTimeout(() => resolve(performance.now() - timeStamp));
      new MutationObserver((_, observer) => {
        observer.disconnect();
        requestAnimationFrame(stop);
      }).observe(document.getElementById("scene"), { childList: true });
    }, { once: true, capture: true });
  });
}"""


def ladder(pipes):
    """Two mains with rungs between them, in rows of 20, and a consumer on every fifth node."""
    nodes = range(2 * (pipes // 3 + 2))
    joins = [(a, b) for b in nodes for a in (b - 2, b - 1 if b % 2 else -1) if a >= 0][:pipes]
    used = sorted({node for pair in joins for node in pair})
    rows = ['format = 1\n[[supply]]\nname = "S"\nnode = "n0"\npressure = "7 bar(g)"']
    for n in used:
        row, column = divmod(n // 2, 20)
        x, y = 10 * (19 - column if row % 2 else column), 14 * row + 6 * (n % 2)
        rows.append(f'[[node]]\nname = "n{n}"\nx = "{x} m"\ny = "{y} m"')
    for a, b in joins:
        ends = f'from = "n{a}"\nto = "n{b}"'
        rows.append(f'[[pipe]]\nname = "p{a}-{b}"\n{ends}\nmodel = "steel-en10255/DN80"')
    for n in used[4::5]:
        needs = 'flow = "0.05 m3/min FAD"\nmin_pressure = "6 bar(g)"'
        rows.append(f'[[consumer]]\nname = "c{n}"\nnode = "n{n}"\n{needs}')
    return "\n\n".join(rows)


def command(path):
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "ringmain", "check", path], capture_output=True, check=True
    )
    return time.perf_counter() - start


def edit(page, number):
    field = page.get_by_label("Flow", exact=True)
    field.fill(f"{0.1 + number / 10:.1f} m3/min FAD")
    page.evaluate(STOPWATCH)
    field.press("Enter")
    return page.evaluate("window.taken") / 1000


def main():
    if not CHROMIUM:
        sys.exit("This benchmark needs chromium on the PATH.")
    passed = True
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for pipes, limit in LIMITS.items():
            (path := Path(folder, f"{pipes}.toml")).write_text(ladder(pipes))
            with serving(path) as address:
                page = open_page(browser, address)
                page.locator('[id="consumer:c4"]').click()
                pairs = [(edit(page, number), command(path)) for number in range(ROUNDS)]
                assert "Every consumer is served" in page.locator("#verdict").inner_text()
                page.close()
            ours, theirs = map(median, zip(*pairs, strict=True))
            print(
                f"{pipes:>5} pipes: an edit {ours:.3f} s, the command {theirs:.3f} s,"
                f" ratio {ours / theirs:.2f} (at most {limit})"
            )
            passed &= ours / theirs <= limit
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
