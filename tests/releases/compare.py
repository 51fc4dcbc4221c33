"""Lists each file that a release opened, and that the checkout refuses or answers differently.

Run it with `make releases`. Words after the script's name choose the cases that contain one.
"""

import hashlib
import json
import math
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tomllib
import venv
from fnmatch import fnmatchcase
from pathlib import Path

from tools.examples import study_of

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
CACHE = ROOT / ".cache" / "releases"
SETTINGS = tomllib.loads((HERE / "releases.toml").read_text("utf-8"))
TOLERANCE = 1e-3
LOGS = (".csv", ".xlsx", ".xls", ".ods")


def installed(commit):
    """The Python of an environment with that commit, which borrows our other packages."""
    home = CACHE / commit
    python = home / "venv" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not (home / "ready").exists():
        shutil.rmtree(home, ignore_errors=True)
        home.mkdir(parents=True)
        subprocess.run(["git", "archive", "-o", home / "source.tar", commit], cwd=ROOT, check=True)
        with tarfile.open(home / "source.tar") as archive:
            archive.extractall(home / "source", filter="data")
        venv.create(home / "venv")
        folder = Path(sysconfig.get_path("purelib", vars={"base": home / "venv"}))
        pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder]
        subprocess.run([*pip, home / "source"], check=True)
        (folder / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
        (home / "ready").touch()
    return python


def cases(commit):
    """By name, the command lines for the release's own examples and for all sample files."""
    found = {}
    for path in sorted((CACHE / commit / "source/docs/examples").glob("*.toml")):
        found[f"examples/{path.name} {study_of(path)}"] = [study_of(path), str(path)]
    for path in sorted((ROOT / "tests/files").rglob("*.toml")):
        name, text = f"{path.parent.name}/{path.name}", path.read_text("utf-8")
        found[f"{name} {study_of(path)}"] = [study_of(path), str(path)]
        for log in sorted(path.parent.iterdir()):
            if log.suffix in LOGS and "compressor" in text and "leaks =" not in text:
                study, flag = ("audit", "--log") if "audit" in text else ("simulate", "--profile")
                found[f"{name} {study} {log.name}"] = [study, str(path), flag, str(log)]
    wanted = sys.argv[1:] or [""]
    return {name: w for name, w in found.items() if w[0] and any(part in name for part in wanted)}


def answers(python, lines, saved):
    """A release's answers are kept until one of the files changes."""
    known = json.loads(saved.read_text("utf-8")) if saved.exists() else {}
    marks = {name: mark(words) for name, words in lines.items()}
    if due := {marks[name]: words for name, words in lines.items() if marks[name] not in known}:
        (CACHE / "cases.json").write_text(json.dumps(due), "utf-8")
        script = [python, HERE / "_answers.py", CACHE / "cases.json", CACHE / "answers.json"]
        subprocess.run(script, cwd=CACHE, check=True)
        known |= json.loads((CACHE / "answers.json").read_text("utf-8"))
        saved.write_text(json.dumps(known), "utf-8")
    return {name: known[marks[name]] for name in lines}


def mark(words):
    """The same for a study of the same files, wherever they stand."""
    plant = Path(words[1])
    text = plant.read_text("utf-8")
    files = [plant, *(f for f in sorted(plant.parent.iterdir()) if f.name in f"{text}{words}")]
    content = b"".join(file.read_bytes() for file in files if file.is_file())
    return hashlib.sha256(content + str([Path(word).name for word in words]).encode()).hexdigest()


def differences(old, new, key=""):
    """Each number or yes-or-no that has changed or gone. Texts and new keys do not count."""
    if isinstance(old, dict):
        for name in (name for name in old if name not in ("findings", "sources")):
            yield from differences(old[name], (new or {}).get(name), f"{key}.{name}".lstrip("."))
    elif isinstance(old, list):
        rows, labelled = list(new or ()), {}
        for each in filter(label, rows):
            labelled.setdefault(label(each), []).append(each)
        for number, row in enumerate(old):
            named = labelled.get(label(row), [])
            later = named if len(named) == 1 else rows[number : number + 1]
            yield from differences(row, later[0] if later else None, f"{key}[]")
    elif isinstance(old, int | float):
        if not isinstance(new, int | float):
            yield key, f"{key} was {old:.6g} and is gone"
        elif not math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=1e-6):
            yield key, f"{key} was {old:.6g} and is {new:.6g}"


def label(row):
    """The first text of a row, by which it is found again if others have come before it."""
    values = row.values() if isinstance(row, dict) else ()
    return next((value for value in values if isinstance(value, str)), None)


def is_corrected(commit, name, key):
    def fits(text, patterns):
        return any(fnmatchcase(text, pattern.replace("[]", "[[][]]")) for pattern in patterns)

    return any(
        fits(commit, entry.get("releases", "*"))
        and fits(name, entry["cases"])
        and fits(key, entry["keys"])
        for entry in SETTINGS["corrected"]
    )


def main():
    left = 0
    CACHE.mkdir(parents=True, exist_ok=True)
    (CACHE / "checkout.json").unlink(missing_ok=True)
    for commit in SETTINGS["releases"]:
        python, lines = installed(commit), cases(commit)
        old = answers(python, lines, CACHE / commit / "answers.json")
        opened = {name: words for name, words in lines.items() if old[name]["data"]}
        new, corrected = answers(sys.executable, opened, CACHE / "checkout.json"), 0
        for name, now in new.items():
            found = {"refused": f"is refused: {now['error'].strip()[:300]}"}
            if now["data"]:
                found = dict(reversed(list(differences(old[name]["data"], now["data"]))))
            rest = [text for key, text in found.items() if not is_corrected(commit, name, key)]
            corrected, left = corrected + bool(found and not rest), left + bool(rest)
            if rest:
                more = f"; and {len(rest) - 3} more" if len(rest) > 3 else ""
                print(f"{commit} {name}: {'; '.join(rest[::-1][:3])}{more}")
        print(f"{commit} opened {len(opened)} of {len(lines)} cases; {corrected} are corrected.")
    print(f"{left} differences are not listed in tests/releases/releases.toml.")
    return int(bool(left))


if __name__ == "__main__":
    sys.exit(main())
