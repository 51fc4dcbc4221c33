"""Turns a plugin's description of a study, importer or other command into a typer command."""

from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any

import typer

from ringmain.cli._output import REPORT_FLAGS, ReportFlags
from ringmain.cli._run import NAME, SCENARIO, TARGET, Call
from ringmain.commands import Command, Importer, Option, Study
from ringmain.plugins import Registry

_PLANT = Option("file", "The TOML file that describes the plant or the job.", Path)
_SOURCE = Option("file", "The file to import.", Path)


def example(*lines: str) -> str:
    """The end of a command's help, with each command line kept whole."""
    return "\n  ".join([f"\b\nExample{'s' * (len(lines) > 1)}:", *lines])


def add_command(
    parent: typer.Typer, command: Study | Importer | Command, registry: Registry
) -> None:
    """Add `command` to `parent`, with the flags of every report if it shows one."""
    options = [*((TARGET, NAME) if isinstance(command, Importer) else ()), *command.options]
    if isinstance(command, Command):
        arguments, reports = command.arguments, command.report
    else:
        arguments, reports = (_PLANT if isinstance(command, Study) else _SOURCE,), True
    # A command's own option keeps its name if a later flag or an output is called the same.
    own = {option.name for option in options}
    if isinstance(command, Study) and SCENARIO.name not in {*own, *registry.outputs()}:
        options.append(SCENARIO)
    outputs = [item for item in registry.outputs().values() if reports and item.name not in own]
    groups = {
        "argument": arguments,
        "option": options,
        "flag": REPORT_FLAGS if reports else (),
        "file": [Option(item.name, item.help, Path, metavar="FILE") for item in outputs],
    }

    def run(**values: Any) -> None:
        def given(group: str) -> dict[Option, Any]:
            return {item: values[f"{group}_{n}"] for n, item in enumerate(groups[group])}

        paths = zip(outputs, given("file").values(), strict=True)
        flags = ReportFlags(
            **{flag.name: value for flag, value in given("flag").items() if value},
            files=[(output, path) for output, path in paths if path],
        )
        words = [(value or ()) if a.multiple else value for a, value in given("argument").items()]
        chosen = {option: value for option, value in given("option").items() if value is not None}
        raise typer.Exit(Call(command, registry, words, chosen, flags).run())

    # Numbered, so that no plugin's option can clash with another or with a Python keyword.
    parameters = [
        _parameter(f"{group}_{number}", option, positional=group == "argument")
        for group, members in groups.items()
        for number, option in enumerate(members)
    ]
    run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {item.name: item.annotation for item in parameters}
    name, epilog = command.name.split()[-1], example(command.example)
    parent.command(name, help=command.help, short_help=command.help, epilog=epilog)(run)


def _parameter(name: str, option: Option, *, positional: bool) -> Parameter:
    kind: Any = list[option.type] if option.multiple else option.type  # type: ignore[name-defined]
    if positional:
        info = typer.Argument(help=option.help, metavar=option.metavar or option.name.upper())
        required = not (option.multiple or option.optional)
    else:
        required = option is TARGET
        flags = [f"--{option.name.replace('_', '-')}", *(["-o"] if required else [])]
        info = typer.Option(*flags, help=option.help, metavar=option.metavar)
    annotation: Any = Annotated[kind if required else kind | None, info]
    default = Parameter.empty if required else None
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
