"""`ringmain init`."""

import re
from pathlib import Path

from ringmain.errors import InputError, Problem, unknown
from ringmain.files import check_outputs, parse_toml, read_text, shipped, write_file
from ringmain.plugins import Registry

_STARTER = "starter"


def run_init(
    registry: Registry,
    file: Path | None,
    *,
    example: str = _STARTER,
    force: bool = False,
    **flags: bool,
) -> str:
    examples = {path.stem: path for path in sorted(shipped("docs/examples").glob("*.toml"))}
    if flags.get("list"):
        titles = {name: read_text(path).splitlines()[0] for name, path in examples.items()}
        return "".join(f"{name}\n    {title.lstrip('# ')}\n" for name, title in titles.items())
    source = examples.get(example.removesuffix(".toml"))
    if source is None:
        raise InputError(Problem(unknown("example", example, examples), place="--example"))
    if example == _STARTER and str(file) in examples:
        raise InputError.at(str(file), "", f'is an example; try "ringmain init --example {file}"')
    target = file or Path("plant.toml" if example == _STARTER else source.name)
    files = _files(source, target)
    check_outputs(files, inputs=[source], force=force)
    for path, content in files.items():
        write_file(path, content, force=force)
    word = f'"{target}"' if " " in str(target) else target
    following = f"\nNext:\n  ringmain {_command_for(source, registry)} {word}\n"
    return "".join(f"Wrote {path}\n" for path in files) + following


def _files(source: Path, target: Path) -> dict[Path, bytes]:
    """An example comes with the files that it names, unless they are there already."""
    files = {target: source.read_bytes()}
    for original in _side_files(source):
        beside, content = target.parent / original.name, original.read_bytes()
        if beside == target:
            raise InputError.at(target, "", "is a file that the example needs; choose another name")
        if not (beside.is_file() and beside.read_bytes() == content):
            files[beside] = content
    return files


def _side_files(source: Path) -> list[Path]:
    """What `source` names as "./x.csv", and what those name in turn."""
    found = [source]
    for path in found:
        text = read_text(path) if path.suffix == ".toml" else ""
        for name in re.findall(r"\./([\w-]+\.\w+)", text):
            if (other := source.with_name(name)).is_file() and other not in found:
                found.append(other)
    return found[1:]


def _command_for(source: Path, registry: Registry) -> str:
    """The study with the fewest tables that the file has one of. It may read others' too."""
    tables = parse_toml(read_text(source), source).keys()
    if "source" in tables:
        return "catalogue list"
    fits = {
        study.name: -len(study.sections)
        for study in registry.studies().values()
        if tables & study.sections.keys()
    }
    return max(fits, key=fits.__getitem__, default="check")
