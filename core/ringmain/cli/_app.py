"""Builds the command line from the plugins, and turns errors into exit codes."""

from collections.abc import Sequence
from typing import Annotated

import typer

from ringmain.cli._command import add_command, example
from ringmain.cli._streams import complain, standard_streams
from ringmain.errors import InputError, OutOfRange, describe
from ringmain.plugins import Registry
from ringmain.plugins._names import CORE_COMMANDS, PREFIX

_MOST_PROBLEMS = 100
_HELP = """Check, size and cost compressed-air and gas plant from TOML files.

The exit status is 0 if every requirement is met, 1 if a requirement fails or the plant cannot
work, and 2 if the input is bad. Add --debug to any command to see a traceback."""


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ringmain {version('ringmain')}")
        raise typer.Exit


_VERSION = typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")


def _root(version: Annotated[bool, _VERSION] = False) -> None:
    pass


def _group(parent: typer.Typer, name: str, help: str, *examples: str) -> typer.Typer:
    group = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    parent.add_typer(group, name=name, help=help, short_help=help, epilog=example(*examples))
    return group


def build(registry: Registry, first_word: str = "") -> typer.Typer:
    """The command line, with every plugin's commands, or only the study that is asked for."""
    app = typer.Typer(
        name="ringmain",
        help=_HELP,
        epilog=example("ringmain init plant.toml && ringmain check plant.toml"),
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    if study := registry.studies().get(first_word):
        add_command(app, study, registry)
        return app
    finding = 'ringmain catalogue list --oil-free --flow "20 m3/min FAD"'
    catalogue = _group(app, "catalogue", "Find, compare, validate and import equipment.", finding)
    plugin = _group(app, "plugin", "List, create and check plugins.", "ringmain plugin new acme")
    importers = registry.importers().values()
    lines = [importer.example for importer in importers] or ["ringmain catalogue import --help"]
    imports = _group(catalogue, "import", "Make a catalogue from a file of another kind.", *lines)
    groups = {"": app, "catalogue": catalogue, "plugin": plugin}
    if plants := [c.example for c in registry.commands().values() if c.name.startswith("import ")]:
        name = (
            f"{PREFIX}import"
            if "import" in {*registry.studies(), *registry.commands()}
            else "import"
        )
        groups["import"] = _group(app, name, "Make a plant from a file of another kind.", *plants)
    for study in registry.studies().values():
        add_command(app, study, registry)
    for command in registry.commands().values():
        add_command(groups[command.name.rpartition(" ")[0]], command, registry)
    for importer in importers:
        add_command(imports, importer, registry)
    return app


def run(words: Sequence[str], interrupts: Sequence[object]) -> int:
    """The exit status. An error that follows one of `interrupts` is its result, and no fault."""
    with standard_streams():
        try:
            return _run([word for word in words if word != "--debug"])
        except Exception as error:
            if interrupts:
                raise KeyboardInterrupt from error
            if "--debug" in words:
                raise
            return _explain(error)


def _run(words: list[str]) -> int:
    registry = Registry()
    try:
        build(registry, *words[:1])(words, prog_name="ringmain")
    except SystemExit as stop:
        if stop.code == 2 and _names_no_command(words, registry):
            for fault in registry.faults():
                complain(str(fault), "note")
        return stop.code if isinstance(stop.code, int) else 2
    return 0


def _names_no_command(words: list[str], registry: Registry) -> bool:
    """Whether the command asked for may be one that a broken plugin would have added."""
    if words[:2] == ["catalogue", "import"]:
        return len(words) > 2 and words[2] not in registry.importers()
    known = {
        name.split()[0] for name in (*CORE_COMMANDS, *registry.studies(), *registry.commands())
    }
    return bool(words) and words[0] not in known


def _explain(error: Exception) -> int:
    if isinstance(error, InputError):
        for problem in error.problems[:_MOST_PROBLEMS]:
            complain(str(problem))
        if (hidden := len(error.problems) - _MOST_PROBLEMS) > 0:
            complain(f"and {hidden:,} more; correct these first")
        return 2
    if isinstance(error, OutOfRange):
        complain(str(error))
        return 1
    complain(
        f"{describe(error)}. This is a fault in Ringmain or in a plugin; add --debug to see where"
    )
    return 2
