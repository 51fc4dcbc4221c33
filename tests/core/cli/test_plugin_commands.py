import sys
import tomllib
from pathlib import Path

import pytest

import ringmain
from ringmain.catalogue import Library
from ringmain.commands import Study
from ringmain.equipment import Pipe
from ringmain.files import shipped
from ringmain.plugins import Registry
from ringmain.spec import Spec

HOOK = """
from pathlib import Path
import ringmain
from ringmain.commands import Importer, Option, Study
from ringmain.equipment import Equipment, Pipe, Receiver

class Taken(Receiver):
    kind = "vessel"

class Unfinished(Pipe):
    kind = "unfinished"

class Silencer(Equipment):
    family = "silencer"
    kind = "sintered"

class Impostor(Equipment):
    family = "pipe"
    kind = "impostor"

def study(**keys):
    return Study(**dict(name="mine", help="", example="", run="vendor_gone:run") | keys)

@ringmain.hookimpl
def {}():
    return {}
"""


def command(keys):
    return HOOK.format("ringmain_commands", f"[study({keys})]")


BROKEN = {
    "raise RuntimeError('no licence')": "no licence",
    "import sys; sys.exit(3)": "SystemExit",
    "def (": "SyntaxError",
    HOOK.format("ringmain_kind", "[]"): 'did you mean "ringmain_kinds"',
    "def ringmain_kinds(): return []": "without @ringmain.hookimpl",
    "import ringmain\n@ringmain.hookimpl\ndef ringmain_kinds(site): pass": "site",
    HOOK.format("ringmain_kinds", "1 / 0"): "ZeroDivisionError",
    HOOK.format("ringmain_kinds", "Taken"): "return a list",
    HOOK.format("ringmain_kinds", "[Taken]"): 'plugin "treatment" has taken',
    HOOK.format("ringmain_kinds", "[Unfinished]"): "lacks friction_factor",
    HOOK.format("ringmain_kinds", "[Impostor]"): "implements no interface",
    HOOK.format("ringmain_catalogues", "[Path('gone.toml')]"): "gone.toml",
    HOOK.format("ringmain_checks", "[print]"): "no Rule",
    command("name='check'"): 'plugin "check" has taken',
    command("name='schema'"): "Ringmain has taken",
    command("name='fan'"): 'plugin "rateau" has taken',
    command("name='--help'"): "lower-case",
    command("help=None"): "not text",
    command("run=3"): "neither a function",
    command("sections=['mine']"): "not a dict",
    command("sections={'pipe': 'a:b'}"): "[pipe]",
    command("options=Option('a', '')"): "not a tuple",
    command("options=('a',)"): "not an Option",
    command("options=(Option('format', ''),)"): "--format is taken",
    command("options=(Option('a-b', ''), Option('a_b', ''))"): "--a_b is taken",
    command("options=(Option('a b', ''),)"): "badly named",
    command("options=(Option('a', '', dict),)"): "of type str",
    command("options=(Option('a', '', bool, multiple=True),)"): "one bool",
    command("options=(Option('a', 3),)"): "not text",
}


def test_each_broken_plugin_is_named_and_the_rest_work(install, run, plant_file):
    for number, source in enumerate(BROKEN):
        install(f"bad{number}", source)
    listing = run("plugin", "list", "--format", "json")
    said = {finding["subject"]: finding["message"] for finding in listing.json["findings"]}
    status = {plugin["name"]: plugin["status"] for plugin in listing.json["plugins"]}
    for number, why in enumerate(BROKEN.values()):
        assert why in said[f"bad{number}"]
        assert status[f"bad{number}"] == "broken"
    assert (listing.code, status["losses"], status["treatment"]) == (0, "ok", "ok")
    assert run("--help").code == run("check", plant_file()).code == 0
    assert run("plugin", "check", "bad0").code == 1
    assert run("schema", "catalogue").json["title"] == "Ringmain catalogue"


def test_what_needs_a_broken_plugin_exits_2_and_says_why(install, run, plant_file):
    install("acme", "raise RuntimeError('no licence')")
    for words in (
        ("check", plant_file('model = "acme/DN50"')),
        ("catalogue", "show", "acme/DN50"),
        ("acme-study", "plant.toml"),
        ("catalogue", "import", "acme", "a.csv"),
    ):
        done = run(*words)
        assert done.code == 2
        assert 'plugin "acme" failed to load: RuntimeError: no licence' in done.err


def test_a_plugin_cannot_take_a_built_ins_name(install, run, plant_file):
    install("losses", "")
    assert "has taken that name" in " ".join(run("plugin", "list").out.split())
    assert run("check", plant_file()).code == 0


@pytest.mark.parametrize("order", ["tryfirst", "trylast"])
def test_no_order_of_hooks_takes_a_built_in_kinds_name(install, order):
    source = HOOK.format("ringmain_kinds", "[Taken]")
    install("aaa", source.replace("@ringmain.hookimpl", f"@ringmain.hookimpl({order}=True)"))
    registry = Registry()
    assert registry.kinds("receiver")["vessel"].__module__.startswith("ringmain_treatment")
    assert [fault.plugin for fault in registry.faults()] == ["aaa"]


EARLIER = """
from pathlib import Path
import ringmain
from ringmain.equipment import Pipe

class Hose(Pipe):
    kind = "hose"
    factor: float = 0.04
    def friction_factor(self, reynolds, law): return self.factor + 64 / reynolds
    def out_of_range(self, reynolds, law): return {"Too fast.": reynolds > 1e8}

@ringmain.hookimpl
def ringmain_kinds(): return [Hose]

@ringmain.hookimpl
def ringmain_catalogues(): return [Path(__file__).with_name("pneumatics.toml")]
"""
HOSE = 'kind = "hose"\ndiameter = "50 mm"\nroughness = "0 mm"'


def test_a_plugin_keeps_a_name_that_ringmain_came_to_ship_later(install, run, plant_file):
    def friction(pipe):
        (row,) = run("check", plant_file(pipe), "--format", "json").json["pipes"]
        return row["friction_factor"] - 64 / row["reynolds"]

    ours = Library().entries(Pipe, "pneumatics")[0].equipment
    wide = f'pneumatics/{ours.name}"\ndiameter = "50 mm"\noutside_diameter = "60 mm"'
    before = friction(f'model = "{wide}')
    catalogue = f'format = 1\nname = "pneumatics"\nsource = "s"\n[[pipe]]\nname = "H"\n{HOSE}'
    (install("pneumatics", EARLIER) / "pneumatics.toml").write_text(catalogue)

    assert Registry().faults() == Library().problems() == ()
    assert friction(HOSE) == friction('model = "pneumatics/H"') == pytest.approx(0.04)
    checked = run("plugin", "check", "pneumatics", "--table", "outcomes")
    assert checked.code == 0 and "pneumatics/H," in checked.out

    assert friction(f'model = "ringmain-{wide}') == before != pytest.approx(0.04)
    assert {type(e.equipment) for e in Library().entries(Pipe, "spiral-hose")} == {type(ours)}
    assert run("plugin", "check", "ringmain-pneumatics").code == 0
    assert "ringmain-hose" in run("plugin", "list").out and run("schema", "plant").code == 0


def test_trylast_takes_no_later_name_either(install):
    install("acme", EARLIER.replace("hookimpl", "hookimpl(trylast=True)"))
    assert Registry().kinds("pipe")["hose"].__module__.startswith("ringmain_pneumatics")


def test_every_reserved_name_is_one_of_ringmains():
    registry = Registry()
    names = {f"{offer.category} {offer.name}" for offer in registry.offers()}
    names |= {f"plugin {name}" for name in registry.origins}
    names |= {f"table {key}" for study in registry.studies().values() for key in study.sections}
    assert set(shipped("catalogues/reserved.txt").read_text().splitlines()[1:]) <= names


def test_a_kind_whose_family_no_file_can_use_is_a_fault(install, run):
    install("acme", HOOK.format("ringmain_kinds", "[Silencer]"))
    (finding,) = run("plugin", "list", "--format", "json").json["findings"]
    assert finding["subject"] == "acme" and "no file can use" in finding["message"]
    assert run("plugin", "check", "acme").code == 1


OWN_FAMILY = """
from abc import abstractmethod
import ringmain
from ringmain.commands import Study
from ringmain.equipment import Equipment, Receiver
from ringmain.spec import Spec

class Drain(Equipment):
    family = "drain"
    @abstractmethod
    def loss(self): ...

class Timed(Drain):
    kind = "timed"
    def loss(self): return 1

class Tank(Receiver):
    kind = "tank"
    drain: Drain | None = None

class Survey(Spec):
    drains: tuple[Drain, ...]

@ringmain.hookimpl
def ringmain_kinds():
    return {kinds}

@ringmain.hookimpl
def ringmain_commands():
    return [Study(name="survey", help="", example="", run=print, sections={sections})]
"""


@pytest.mark.parametrize(
    ("kinds", "sections", "table"),
    [
        (
            "[Timed, Tank]",
            "{}",
            '[[receiver]]\nname = "t"\nnode = "a"\nkind = "tank"\nvolume = "1 m3"\ndrain = "timed"',
        ),
        ("[Timed]", "{'survey': Survey}", '[survey]\ndrains = [{ kind = "timed" }]'),
    ],
)
def test_a_plugins_own_family_works_where_a_field_holds_it(
    install, run, plant_file, kinds, sections, table
):
    install("acme", OWN_FAMILY.format(kinds=kinds, sections=sections))
    assert Registry().faults() == ()
    assert run("check", plant_file(more=table)).code == 0


def test_a_study_is_run_on_its_own_example_with_its_options(install, run, plant_file):
    function = "lambda plant, n=0: ringmain.check(plant) if n * len(plant.pipes) == 2 else None"
    keys = f"run={function}, options=(Option('n', '', int),), example='ringmain mine a.toml --n 2'"
    example = install("acme", command(keys)) / "a.toml"
    example.write_text(plant_file().read_text())
    assert run("plugin", "check", "acme").code == 0
    example.write_text("format = 1\nstale = 1")
    done = run("plugin", "check", "acme")
    assert done.code == 1 and "refuses its example" in done.out


def test_a_study_with_no_example_to_run_is_skipped_and_not_passed(install, run):
    install("acme", command("run=lambda plant: ringmain.load('gone.toml')"))
    done = run("plugin", "check", "acme")
    assert done.code == 0 and "1 skipped" in done.out


def test_an_unreadable_catalogue_is_named_and_passed_over(install, run):
    folder = install(
        "acme", HOOK.format("ringmain_catalogues", "Path(__file__).parent.glob('a.*')")
    )
    (folder / "a.toml").write_text("format = ")
    assert "acme: has a catalogue that cannot be read" in run("plugin", "list").out
    listing = run("catalogue", "list", "--type", "fan", "--format", "json").json
    assert listing["fans"] and listing["findings"][0]["subject"] == "a"
    assert "catalogue-reads" in run("plugin", "check", "acme", "--table", "findings").out


def test_a_study_that_cannot_be_imported_names_its_plugin(install, run, plant_file):
    install("acme", command(""))
    done = run("mine", plant_file())
    assert done.code == 2 and 'plugin "acme" failed to load vendor_gone:run' in done.err


def test_an_option_may_be_named_like_a_keyword_or_a_parameter(install, run, plant_file):
    options = "tuple(Option(name, '') for name in ('from', 'file', 'output', 'everything'))"
    function = "lambda plant, **given: print(given) or ringmain.check(plant)"
    install("acme", command(f"options={options}, run={function}"))
    done = run("mine", plant_file(), "--from", "a", "--file", "b", "--output", "c")
    assert done.code == 0 and "{'from': 'a', 'file': 'b', 'output': 'c'}" in done.out


@pytest.mark.parametrize(
    ("pipe", "more"),
    [
        ('kind = "trap:Pipe"', ""),
        ('kind = "trap"', ""),
        ('model = "trap/Pipe"', 'catalogues = ["trap", "./trap.py"]'),
        ('model = "copper/OD54"', '[gas]\nmodel = "trap.Gas"\n[network]\nfriction = "trap:law"'),
        ('model = "copper/OD54"', '[trap]\nrun = "trap:run"'),
    ],
)
def test_a_file_never_has_code_imported(run, plant_file, monkeypatch, tmp_path, pipe, more):
    Path("trap.py").write_text("open('sprung', 'w')")
    Path("c.toml").write_text(f'format = 1\nname = "c"\nsource = "s"\n[[pipe]]\nname = "p"\n{pipe}')
    monkeypatch.syspath_prepend(tmp_path)
    assert run("check", plant_file(pipe, more)).code == 2
    assert run("catalogue", "validate", "c.toml").code == (0 if "copper/" in pipe else 2)
    assert "trap" not in sys.modules and not Path("sprung").exists()


def test_check_takes_a_kind_a_catalogue_or_a_model(run):
    for name in ("zr", "copper", "copper/OD54", "atlas-copco"):
        assert run("plugin", "check", name).code == 0
    unknown = run("plugin", "check", "loses")
    assert unknown.code == 2 and 'did you mean "losses"' in unknown.err


@pytest.mark.parametrize("name", ["acme", "acme-air", "acme_air2", "class"])
def test_new_writes_a_package_that_pulls_nothing(run, name):
    assert run("plugin", "new", name).code == 0
    project = tomllib.loads(Path(name, "pyproject.toml").read_text())["project"]
    module = project["entry-points"]["ringmain"][name]
    assert module.isidentifier() and project["dependencies"] == []
    assert tomllib.loads(Path(name, module, f"{name}.toml").read_text())["name"] == name
    for path in Path(name).rglob("*.py"):
        compile(path.read_text(), path, "exec")


@pytest.mark.parametrize(
    "name",
    [
        *("", "Acme Air", "../up", "a/b", "3m", "acme-", "acmé", "a" * 41, "acme\n", "nul"),
        *("ringmain", "losses", "atlas-copco", "atlas_copco", "generic", "steel_sch40"),
    ],
)
def test_new_refuses_a_bad_or_taken_name(run, name):
    done = run("plugin", "new", name)
    assert done.code == 2 and "cannot name a plugin" in done.err
    assert not list(Path().iterdir())


def test_new_leaves_an_existing_folder_alone(run):
    Path("acme").mkdir()
    Path("acme/README.md").write_text("mine")
    assert run("plugin", "new", "acme").code == 2
    assert [path.read_text() for path in Path("acme").iterdir()] == ["mine"]


def test_a_data_only_plugin_is_one_hook(run):
    run("plugin", "new", "acme", "--data-only")
    (code,) = Path("acme/ringmain_acme").glob("*.py")
    assert len(code.read_text().splitlines()) <= 10
    assert run("catalogue", "validate", "acme/ringmain_acme/acme.toml").code == 0


def test_a_vendor_keeps_the_names_that_ringmain_took_later():
    class Own(Spec):
        size: int

    class Later:
        @ringmain.hookimpl
        def ringmain_commands(self):
            return [Study(name="survey", help="", example="", run=print, sections={"survey": Spec})]

    class Vendor:
        @ringmain.hookimpl
        def ringmain_commands(self):
            sections = {"survey": Own, "scenario": Own}
            return [Study(name="survey", help="", example="", run=repr, sections=sections)]

    registry = Registry({"later": Later(), "vendor": Vendor()})
    registry.origins["later"] = registry.origins["check"]
    assert registry.studies()["survey"].run is repr
    assert registry.studies()["ringmain-survey"].name == "ringmain-survey"
    plant = ringmain.loads("format = 1\nsurvey.size = 1\nscenario.size = 2", registry=registry)
    assert (plant.section("survey", Own).size, plant.section("scenario", Own).size) == (1, 2)
