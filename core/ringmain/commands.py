"""How a plugin describes a command, an output or a check, without touching Ringmain's code.

A function or class may be given as `"module:name"`, which is imported only when it is needed.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from ringmain.errors import InputError, Problem, describe

if TYPE_CHECKING:
    from ringmain.report import Display, Result
    from ringmain.spec import Spec

__all__ = [
    "Adviser", "Command", "Importer", "Option", "Output", "Progress", "Rule", "Study", "exports",
    "resolve",
]  # fmt: skip

Progress = Callable[[int, int], None]
"""Told how many steps are done, and of how many."""


def resolve(target: Any) -> Any:
    """The object itself, or the one that `"module:name"` names."""
    try:
        return resolve_name(target) if isinstance(target, str) else target
    except (Exception, SystemExit) as error:
        raise InputError(Problem(f"a plugin failed to load {target}: {describe(error)}")) from error


def exports(targets: Mapping[str, str]) -> Callable[[str], Any]:
    """A module's `__getattr__`, which imports each name from its module only when it is used.

    With it, a plugin offers its study's function and result type and still loads quickly.
    """

    def find(name: str) -> Any:
        if name not in targets:
            raise AttributeError(name)
        return resolve_name(f"{targets[name]}:{name}")

    return find


@dataclass(frozen=True)
class Option:
    """A flag, `--name`, passed to the command's function as a keyword when it is given."""

    name: str
    help: str
    type: type = str
    """One of str, int, float, bool and Path."""
    multiple: bool = False
    """It may be given several times, and the function then gets a list."""
    metavar: str | None = None
    """The word that stands for its value in the help."""
    writes: bool = False
    """It is the Path of a file to write, which the command line checks before the work starts."""
    optional: bool = False
    """As one of a `Command`'s arguments, it may be left out, and is then None."""


@dataclass(frozen=True, kw_only=True)
class Study:
    """`ringmain NAME FILE` on the command line, and `ringmain.NAME(plant)` in Python.

    `run` takes the loaded file and the options. If it has a parameter called `progress` or
    `force`, the command line passes a `Progress` or the `--force` flag.
    """

    name: str
    help: str
    """One sentence, such as the question that the study answers."""
    example: str
    """A command line, shown in the help. The kit runs it, on a file beside the plugin's module."""
    run: "str | Callable[..., Result]"
    options: tuple[Option, ...] = ()
    sections: "Mapping[str, str | type[Spec]]" = field(default_factory=dict)
    """The top-level tables that it adds to plant files, for `Plant.section`."""


@dataclass(frozen=True, kw_only=True)
class Importer:
    """`ringmain catalogue import NAME FILE --output OUT`.

    `run` takes the file's path, the new catalogue's name and the options. It returns the
    catalogue's text, or None when nothing could be imported, and a result to show.
    """

    name: str
    help: str
    example: str
    run: "str | Callable[..., tuple[str | None, Result]]"
    options: tuple[Option, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Command:
    """A command that reads no plant: `ringmain NAME`, where NAME may start with a group.

    The groups are `catalogue`, `import` and `plugin`. `run` takes the `Registry`, then the
    `arguments`, then the options that were given. It returns a result or, without `report`, the
    text to print. With `report`, it may have the parameters `progress` and `force`, as a study may.
    """

    name: str
    help: str
    example: str
    run: "str | Callable[..., Result | str]"
    arguments: tuple[Option, ...] = ()
    """The words that follow the command. The last may be `multiple`, and may then be left out."""
    options: tuple[Option, ...] = ()
    report: bool = True
    """Whether it takes the flags of every report, such as `--format`."""


@dataclass(frozen=True, kw_only=True)
class Adviser:
    """Adds advice to the result of a study that asks for it, as `check` and `simulate` do.

    `run` takes the result, the calculation behind it and a `Progress` or None. It returns the
    result with its advice. The calculation is a `State` for `check`, and a `Run` for `simulate`.
    """

    name: str
    study: str
    """The name of the study."""
    run: "str | Callable[..., Result]"


@dataclass(frozen=True, kw_only=True)
class Output:
    """`--NAME FILE` on every command that shows a result.

    `render` takes the result, the reader's `Display` and the file's path. It returns the content,
    or None if the result has nothing for it. The command line writes the file.
    """

    name: str
    help: str
    render: "str | Callable[[Result, Display, Path], str | bytes | None]"
    suffixes: tuple[str, ...] = ()
    """The endings that the file may have, such as ".png". The default is any."""
    notebook: "Callable[[Result, Display], str] | None" = None
    """For the output "html": the same report as a piece of HTML, for a notebook's cell."""


@dataclass(frozen=True)
class Rule:
    """A conformance check, which the kit runs on each object of a class."""

    name: str
    """What must hold, such as "power-above-isothermal"."""
    interface: "type | tuple[type, ...]"
    run: Callable[[Any], None]
    """It takes the object, and raises AssertionError with the cure if the object is wrong."""
    applies: Callable[[Any], bool] = lambda _: True
    """Whether there is anything to check in this object."""
