"""Commands for those who start a plant, keep catalogues and write plugins."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Command, Option, Rule, exports

if TYPE_CHECKING:
    from ringmain_toolkit._catalogue._validate import entry_findings

__all__ = ["entry_findings"]
__getattr__ = exports({"entry_findings": "ringmain_toolkit._catalogue._validate"})

_TYPE = Option(
    "type",
    "The type of equipment: compressor, cooler, dryer, filter, pipe, fitting, receiver, fan, "
    "consumer, valve or regulator.",
    metavar="TYPE",
)
_FILES = Option(
    "catalogue", "Also look in this file. You may repeat this.", multiple=True, metavar="FILE"
)
_INIT = Command(
    name="init",
    help="Write a plant file to start from, or an example.",
    example="ringmain init plant.toml",
    run="ringmain_toolkit._init:run_init",
    arguments=(
        Option(
            "file",
            "The file to write. The default is plant.toml, or the name of the example.",
            Path,
            metavar="[FILE]",
            optional=True,
        ),
    ),
    options=(
        Option("example", "Write this example. The default is starter.", metavar="NAME"),
        Option("list", "List the examples.", bool),
        Option("force", "Replace files that exist.", bool),
    ),
    report=False,
)
_LIST = Command(
    name="catalogue list",
    help="List the equipment that a plant can choose from.",
    example='ringmain catalogue list --oil-free --flow "20 m3/min FAD" --pressure "7 barg"',
    run="ringmain_toolkit._catalogue:run_list",
    arguments=(
        Option("catalogue", "Names or files. The default is all installed ones.", multiple=True),
    ),
    options=(
        _TYPE,
        Option("flow", 'The lowest rated flow to list, such as "500 cfm FAD".', metavar="FLOW"),
        Option("max-flow", "The highest rated flow to list.", metavar="FLOW"),
        Option(
            "pressure",
            'List only what can work at this pressure, such as "7 bar(g)".',
            metavar="PRESSURE",
        ),
        Option("oil-free", "List only oil-free compressors.", bool),
    ),
)
_SHOW = Command(
    name="catalogue show",
    help="Show the figures, source and estimates of one entry.",
    example='ringmain catalogue show "generic/Screw 75-7.5"',
    run="ringmain_toolkit._catalogue:run_show",
    arguments=(Option("model", 'The entry, written as "catalogue/entry".'),),
    options=(_TYPE, _FILES),
)
_COMPARE = Command(
    name="catalogue compare",
    help="Compare compressors, dryers or filters in the same conditions.",
    example='ringmain catalogue compare "Screw 75-7.5" "Screw 90-10"',
    run="ringmain_toolkit._catalogue:run_compare",
    arguments=(Option("model", 'The entries, each written as "catalogue/entry".', multiple=True),),
    options=(
        Option(
            "pressure",
            "The pressure of the compressed air. The default is the lowest rated pressure.",
            metavar="PRESSURE",
        ),
        Option("altitude", "The altitude of the site. The default is 0 m.", metavar="HEIGHT"),
        Option("site-pressure", "The air pressure, in place of --altitude.", metavar="PRESSURE"),
        Option("temperature", "The site's temperature. The default is 20 degC.", metavar="T"),
        Option("humidity", "The relative humidity. The default is 0 %.", metavar="SHARE"),
        Option("suction", "The inlet pressure of boosters.", metavar="PRESSURE"),
        Option(
            "flow",
            "The flow into dryers or filters. The default is the lowest rated flow.",
            metavar="FLOW",
        ),
        Option(
            "inlet-temperature",
            "The temperature of the saturated air that enters dryers or filters. "
            "The default is 35 degC.",
            metavar="T",
        ),
        _TYPE,
        _FILES,
    ),
)
_VALIDATE = Command(
    name="catalogue validate",
    help="Find mistakes and doubtful figures in a catalogue.",
    example="ringmain catalogue validate acme.toml",
    run="ringmain_toolkit._catalogue:run_validate",
    arguments=(Option("file", "A catalogue file, or the name of an installed catalogue."),),
)
_PLUGINS = Command(
    name="plugin list",
    help="Show the installed plugins, what they add, and any faults.",
    example="ringmain plugin list --all",
    run="ringmain_toolkit._plugins._list:list_plugins",
)
_NEW = Command(
    name="plugin new",
    help="Write a plugin to start from, in the folder NAME.",
    example="ringmain plugin new acme && pip install ./acme",
    run="ringmain_toolkit._scaffold:run_new",
    arguments=(Option("name", "The name of the plugin, such as acme or acme-air."),),
    options=(
        Option("data-only", "Write only a catalogue, which uses installed kinds.", bool),
        Option("controller", "Write a master controller.", bool),
        Option("measure", "Write a measure for the audit.", bool),
    ),
    report=False,
)
_CHECK = Command(
    name="plugin check",
    help="Check an installed plugin for wrong physics and other faults.",
    example="ringmain plugin check losses",
    run="ringmain_toolkit._plugins._check:check_plugin",
    arguments=(Option("name", "The name of a plugin, or of one kind, catalogue or model."),),
)
_SCHEMA = Command(
    name="schema",
    help="Print the JSON Schema of a file, for a text editor.",
    example="ringmain schema plant > plant.schema.json",
    run="ringmain_toolkit._schema:run_schema",
    arguments=(Option("subject", "The kind of file.", metavar="plant|catalogue"),),
    report=False,
)


@ringmain.hookimpl
def ringmain_commands() -> list[Command]:
    return [_INIT, _LIST, _SHOW, _COMPARE, _VALIDATE, _PLUGINS, _NEW, _CHECK, _SCHEMA]


@ringmain.hookimpl
def ringmain_checks() -> tuple[Rule, ...]:
    from ringmain_toolkit._rules import RULES

    return RULES
