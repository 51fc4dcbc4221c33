import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

from ringmain.plugins import Registry
from ringmain_toolkit._schema import SCHEMAS

ROOT = Path(__file__).parents[3]
FILES = sorted([*ROOT.glob("docs/examples/*.toml"), *ROOT.glob("catalogues/*.toml")])
VENDOR = """
from typing import ClassVar
import ringmain
from ringmain.commands import Study
from ringmain.equipment import Receiver
from ringmain.spec import Spec
from ringmain.units import Length

class Sphere(Receiver):
    kind: ClassVar[str] = "sphere"
    wall: Length
    "Its thickness."

class Paint(Spec):
    coats: int

@ringmain.hookimpl
def ringmain_kinds():
    return [Sphere]

@ringmain.hookimpl
def ringmain_commands():
    sections = {"paint": Paint, "lost": "vendor_gone:Model"}
    return [Study(name="paint", help="", example="", run=print, sections=sections)]
"""


@pytest.fixture(scope="module")
def validators():
    made = {name: build(Registry()) for name, build in SCHEMAS.items()}
    assert [omissions for _, omissions in made.values()] == [[], []]
    return {name: Draft7Validator(schema) for name, (schema, _) in made.items()}


def load(path, validators):
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    return data, validators["catalogue" if "source" in data else "plant"]


def tables(value, place=()):
    if isinstance(value, dict):
        yield place, value
        for key, item in value.items():
            yield from tables(item, (*place, key))
    elif isinstance(value, list):
        for item in value:
            yield from tables(item, place)


def test_the_schemas_are_schemas(validators):
    Draft7Validator.check_schema(validators["plant"].schema)
    Draft7Validator.check_schema(validators["catalogue"].schema)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_shipped_file_is_valid(path, validators):
    data, validator = load(path, validators)
    validator.validate(data)


def test_a_misspelt_key_is_invalid_in_every_sort_of_table(validators):
    seen = set()
    for path in FILES:
        data, validator = load(path, validators)
        for top, value in data.items():
            head = {key: data[key] for key in ("format", "name", "source") if key in data}
            for member in value if isinstance(value, list) else [value]:
                alone = head | {top: [member] if isinstance(value, list) else member}
                for place, table in list(tables(member, (top,))):
                    sort = ("source" in data, place, table.get("kind"), "model" in table)
                    is_free = {"composition", "gas", "set", "add", "remove"} & set(place[1:])
                    if sort not in seen and not is_free:
                        seen.add(sort)
                        table["lenght"] = "1 m"
                        assert not validator.is_valid(alone), (path.name, place)
                        del table["lenght"]
    assert len(seen) > 50


PIPE = {"name": "p", "from": "a", "to": "b", "length": "1 m"}


@pytest.mark.parametrize(
    "tables",
    [
        {"pipes": []},
        {"pipe": [PIPE]},
        {"pipe": [PIPE | {"model": "copper/OD54", "length": 1}]},
        {"pipe": [PIPE | {"model": "copper/OD54", "kind": "round"}]},
        {"pipe": [PIPE | {"kind": "square"}]},
        {"compressor": [{"name": "c", "node": "a", "load": "7 barg"}]},
        {
            "compressor": [
                {"name": "c", "node": "a", "load": "7 barg", "model": "a/b", "control": "x"}
            ]
        },
        {"gas": {"model": "ideal"}},
        {"gas": {"molar_mass": "18 g/mol"}},
        {"network": {"friction": "colebrok"}},
    ],
)
def test_what_ringmain_refuses_is_invalid(validators, tables):
    assert not validators["plant"].is_valid({"format": 1, **tables})


def test_a_vendors_kinds_and_tables_are_included(install, run):
    install("acme", VENDOR)
    done = run("schema", "plant")
    assert done.code == 0 and "[lost] is left open" in done.err and "Its thickness." in done.out
    valid = Draft7Validator(done.json).is_valid
    tank = {"name": 1, "node": "a", "kind": "sphere", "volume": "1 m3"}
    assert valid({"format": 1, "receiver": [tank | {"wall": "5 mm"}], "paint": {"coats": 2}})
    assert not valid({"format": 1, "receiver": [tank]})
    assert not valid({"format": 1, "paint": {"coat": 2}})
