"""Takes docs/pictures/editor.png again, from the editor itself. The works in it is invented."""

import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[3]
sys.path.insert(0, str(ROOT / "tests"))
from fixtures.editor import chromium, open_page, serving  # noqa: E402

from ringmain import Plant  # noqa: E402

ROOMS = {"COMPRESSORS": (1, 1), "STORES": (1, 25), "MACHINE HALL": (25, 1), "PAINT SHOP": (69, 1)}
ROOMS |= {"DISPATCH": (69, 25)}
PLAN = f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="-1 -1 90 50" width="900" height="500">
<path d="M0 0H88V48H0Z" fill="#eef0f2" stroke="#333" stroke-width=".5"/>
<path d="M24 0V18M24 22V38M24 43V48M0 24H24M68 0V8M68 16V36M68 42V48M68 24H88" stroke="#555"
 stroke-width=".3"/>
<path d="M37 17h6v4h-6zM49 17h6v4h-6zM37 25h6v4h-6zM49 25h6v4h-6zM3 30h15v2H3zM3 36h15v2H3zM3
 42h15v2H3z" fill="none" stroke="#999" stroke-width=".15"/>
<g font-family="sans-serif" font-size="1.3" fill="#555">
{"".join(f'<text x="{x}" y="{y + 1.4}">{name}</text>' for name, (x, y) in ROOMS.items())}
</g></svg>"""
NODES = {"room": (9, 35), "dry": (21, 35), "west": (30, 35), "north": (46, 38), "east": (62, 35)}
NODES |= {"south": (52, 11), "cell": (38, 11), "booth": (78, 35), "bay": (78, 11), "tee": (62, 18)}
PIPES = [
    ("Feed", "dry", "west", 50, []),
    ("Ring 1", "west", "north", 32, [(30, 38)]),
    ("Ring 2", "north", "east", 32, [(62, 38)]),
    ("Ring 3", "east", "tee", 32, []),
    ("Ring 4", "tee", "south", 32, [(62, 11)]),
    ("Ring 5", "south", "cell", 32, []),
    ("Ring 6", "cell", "west", 32, [(30, 11)]),
    ("Paint line", "east", "booth", 15, []),
    ("Bay line", "tee", "bay", 20, [(78, 18)]),
]
USERS = [("Presses", "north", 2.4), ("Lathes", "south", 1.6), ("Robot cell", "cell", 1.2)]
USERS += [("Paint booth", "booth", 1.5), ("Packing", "bay", 0.6)]


def plant(path):
    tables = {
        "format": 1,
        "name": "Machine works",
        "drawing": {"plan": "./plan.svg", "width": "90 m", "x": "-1 m", "y": "-1 m"},
        "node": [{"name": n, "x": f"{x} m", "y": f"{y} m"} for n, (x, y) in NODES.items()],
        "compressor": [
            {"name": "Screw", "node": "room", "model": "generic/Screw 55-7.5", "load": "6.8 bar(g)"}
        ],
        "receiver": [{"name": "Receiver", "node": "room", "volume": "3 m3"}],
        "dryer": [
            {"name": "Dryer", "from": "room", "to": "dry", "kind": "refrigerant"}
            | {"flow": "11 m3/min FAD", "pressure": "7 bar(g)", "pressure_drop": "0.2 bar"}
            | {"dew_point": "3 degC"}
        ],
        "pipe": [
            {"name": name, "from": a, "to": b, "model": f"steel-en10255/DN{size}"}
            | {"via": [[f"{x} m", f"{y} m"] for x, y in via]}
            for name, a, b, size, via in PIPES
        ],
        "consumer": [
            {"name": name, "node": node, "flow": f"{flow} m3/min FAD", "min_pressure": "6.5 bar(g)"}
            for name, node, flow in USERS
        ],
    }
    Plant.from_dict(tables, path).save(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        Path(folder, "plan.svg").write_text(PLAN)
        plant(path := Path(folder, "works.toml"))
        with serving(path) as address:
            page = open_page(browser, address)
            page.set_viewport_size({"width": 1440, "height": 840})
            page.locator("#plan[href]").wait_for()
            page.get_by_role("button", name="Fit").click()
            page.locator('[data-part="consumer:Paint booth"]').click()
            page.get_by_text("Looking for cures").wait_for(state="detached")
            page.get_by_role("heading", name="Paint booth").wait_for()
            page.screenshot(path=ROOT / "docs" / "pictures" / "editor.png")
