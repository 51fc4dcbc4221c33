"""What must hold of studies, importers, other commands and outputs."""

import json
import shlex
from argparse import SUPPRESS, ArgumentParser
from inspect import signature
from pathlib import Path
from typing import Any
from unittest import SkipTest

from ringmain.commands import Command, Importer, Output, Study, resolve
from ringmain.errors import InputError, OutOfRange
from ringmain.files import shipped
from ringmain.plant import load
from ringmain.plugins import Registry
from ringmain.report import Result
from ringmain.spec import Spec
from ringmain.testing._check import require


def _supplied(function: Any) -> dict[str, Any]:
    """What the command line passes to a study that asks for it."""
    offered = {"force": False, "progress": lambda done, total: None}
    return {key: offered[key] for key in offered.keys() & signature(function).parameters}


def resolves(command: Study | Importer | Command | Output) -> None:
    function = resolve(command.render if isinstance(command, Output) else command.run)
    require(callable(function), "What it names is not a function.")
    if isinstance(command, Command | Output):
        return
    given = ["plant"] if isinstance(command, Study) else ["path", "name"]
    supplied = _supplied(function) if isinstance(command, Study) else {}
    options = {option.name.replace("-", "_"): None for option in command.options}
    try:
        signature(function).bind(*given, **supplied)
        signature(function).bind(*given, **supplied, **options)
    except TypeError as error:
        text = f"Its function must take {' and '.join(given)}, with or without its options: {error}"
        raise AssertionError(text) from None
    for key, model in getattr(command, "sections", {}).items():
        require(issubclass(resolve(model), Spec), f"The model of [{key}] is not a Spec.")


def runs_its_example(study: Study, home: Path | None, registry: Registry) -> None:
    """Its file is sought in the plugin, then in Ringmain's examples. Else the starter stands in."""
    words = shlex.split(study.example)
    name = next((word for word in words if word.endswith(".toml")), "plant.toml")
    examples = shipped("docs/examples")
    folders = [*([home, home / "examples", home.parent] if home else []), examples]
    own = next((folder / name for folder in folders if (folder / name).is_file()), None)
    path, function = own or examples / "starter.toml", resolve(study.run)
    try:
        options = _options(study, words, path.parent) | _supplied(function)
        result = function(load(path, registry=registry), **options)
    except (InputError, OutOfRange) as error:
        if own:
            raise AssertionError(f"It refuses its example: {error}") from None
        raise SkipTest(f"It is not run; put its example, {name}, beside its __init__.py.") from None
    require(isinstance(result, Result), f"It returns a {type(result).__name__}, not a Result.")
    json.dumps(result.to_dict(), allow_nan=False)
    result.plots()


def _options(study: Study, words: list[str], folder: Path) -> dict[str, Any]:
    """The example's options, without any file that is not there to be read."""
    parser = ArgumentParser(argument_default=SUPPRESS, add_help=False, allow_abbrev=False)
    for option in (option for option in study.options if not option.writes):
        flag = f"--{option.name.replace('_', '-')}"
        if option.type is bool:
            parser.add_argument(flag, action="store_true")
        else:
            kind = folder.joinpath if option.type is Path else option.type
            parser.add_argument(flag, action="append" if option.multiple else "store", type=kind)
    given = vars(parser.parse_known_args(words)[0])
    return {key: v for key, v in given.items() if not isinstance(v, Path) or v.is_file()}
