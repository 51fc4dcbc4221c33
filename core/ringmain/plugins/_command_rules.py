"""What a plugin's command must be like for a command line to be made of it."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ringmain.commands import Command, Importer, Option, Output, Study

_WORD = re.compile(r"[a-z][a-z0-9]*(?:[-_][a-z0-9]+)*")
_TYPES = (str, int, float, bool, Path)
_FLAGS = ("all", "debug", "force", "format", "help", "html", "plot", "progress", "table", "units")
_IMPORT_FLAGS = ("name", "output")


def vet_output(output: Output) -> None:
    """Raise ValueError, with the cure, if no flag can be made of `output`."""
    taken = {*_FLAGS, *_IMPORT_FLAGS} - {"html", "plot"}
    if fault := _option_fault(Option(output.name, output.help), taken):
        raise ValueError(f"has an output whose {fault}")


def vet(command: Study | Importer | Command) -> None:
    """Raise ValueError, with the cure, if no command line can be made of `command`."""
    name = command.name
    if isinstance(command, Command) and isinstance(name, str):
        name = re.sub(r"^(catalogue|import|plugin) ", "", name)
    if not _is_word(name):
        raise ValueError(f"names a command {command.name!r}; use lower-case letters, digits and -")
    fault = _command_fault(command)
    taken = {*_FLAGS, *(_IMPORT_FLAGS if isinstance(command, Importer) else ())}
    if isinstance(command, Command) and not command.report:
        taken = {"debug", "help"}
    for option in () if fault else command.options:
        if fault := _option_fault(option, taken):
            break
        taken.add(option.name.replace("_", "-"))
    if fault:
        raise ValueError(f'has a command "{command.name}" whose {fault}')


def _is_word(name: object) -> bool:
    return isinstance(name, str) and _WORD.fullmatch(name) is not None


def _command_fault(command: Any) -> str | None:
    if not isinstance(command.help, str) or not isinstance(command.example, str):
        return "help or example is not text"
    if not (isinstance(command.run, str) or callable(command.run)):
        return 'run is neither a function nor "module:name"'
    if not isinstance(command.options, tuple | list):
        return "options are not a tuple; write options=(Option(...),) with the comma"
    sections = getattr(command, "sections", {})
    if not isinstance(sections, Mapping) or not all(isinstance(key, str) for key in sections):
        return 'sections are not a dict like {"table": "module:Model"}'
    return None


def _option_fault(option: Any, taken: set[str]) -> str | None:
    if not isinstance(option, Option):
        return f"option {option!r} is not an Option"
    if not _is_word(option.name):
        return f"option {option.name!r} is badly named; use lower-case letters, digits and -"
    if option.name.replace("_", "-") in taken:
        return f"option --{option.name} is taken; rename it"
    if option.type not in _TYPES or (option.type is bool and option.multiple):
        return f"option --{option.name} must be one bool, or of type str, int, float or Path"
    if not isinstance(option.help, str) or not isinstance(option.metavar, str | None):
        return f"option --{option.name} has a help or metavar that is not text"
    return None
