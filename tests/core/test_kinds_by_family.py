"""`ringmain_kinds` may take the family that is asked for."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

import ringmain
from ringmain.catalogue import INTERFACES
from ringmain.equipment import Receiver
from ringmain.plugins import Registry


class Tank(Receiver):
    kind = "acme-tank"


def registry_with(hook):
    return Registry({"acme": SimpleNamespace(ringmain_kinds=ringmain.hookimpl(hook))})


@pytest.mark.parametrize("family", [*INTERFACES, "control"])
def test_a_family_alone_has_every_kind_that_is_offered(family):
    offered = {o.name: o.value for o in Registry().offers() if o.category == family}
    assert offered and Registry().kinds(family) == offered


@pytest.mark.parametrize("has_default", [False, True])
def test_a_hook_is_told_the_family_or_none_for_all(has_default):
    asked = []

    def hook(family):
        asked.append(family)
        return [Tank] if family in (None, "receiver") else []

    registry = registry_with((lambda family=None: hook(family)) if has_default else hook)
    assert "acme-tank" not in registry.kinds("pipe")
    assert registry.kinds("receiver")["acme-tank"] is Tank
    assert not registry.faults()
    assert asked == ["pipe", "receiver", None]


def test_a_hook_without_the_argument_is_called_once_and_its_fault_told_once():
    calls = []
    registry = registry_with(lambda: calls.append(1) or [Tank, "no class"])
    assert "acme-tank" not in registry.kinds("pipe") and "acme-tank" in registry.kinds("receiver")
    assert [fault.plugin for fault in registry.faults()] == ["acme"]
    assert calls == [1]


def test_pipes_alone_load_no_compressor():
    code = (
        "import sys; from ringmain.plugins import Registry; Registry().kinds('pipe')\n"
        "sys.exit(sum(name.startswith(('ringmain_turbo.', 'ringmain_packaged.')) "
        "for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_hook_that_fails_is_not_called_again_for_each_family():
    calls = []
    registry = registry_with(lambda: calls.append(1) or 1 / 0)
    assert registry.kinds("pipe") and registry.kinds("receiver")
    assert ["ZeroDivisionError" in fault.message for fault in registry.faults()] == [True]
    assert calls == [1]


OWN_FAMILY = """
    from abc import abstractmethod
    from typing import ClassVar
    import ringmain
    from ringmain.commands import Study
    from ringmain.equipment import Equipment
    from ringmain.spec import Spec

    class Device(Equipment):
        family: ClassVar[str] = "FAMILY"
        @abstractmethod
        def capacity(self): ...

    class Relief(Device):
        kind: ClassVar[str] = "KIND"
        model: str
        rated: float
        def capacity(self): return self.rated

    class Section(Spec):
        device: Device

    @ringmain.hookimpl
    def ringmain_kinds(): return [Relief]

    @ringmain.hookimpl
    def ringmain_commands():
        keys = {"help": "Relief.", "example": "ringmain relief a.toml", "run": print}
        return [Study(name="relief", sections={"relief": Section}, **keys)]
"""


@pytest.mark.parametrize(
    ("family", "kind"),
    [("valve", "own-relief"), ("consumer", "own"), ("audit-measure", "mend-leaks")],
)
def test_a_vendor_keeps_a_family_whose_name_we_took_later(install, plant_file, family, kind):
    install("own", OWN_FAMILY.replace("FAMILY", family).replace("KIND", kind))
    more = f'relief.device = {{ kind = "{kind}", model = "A/1", rated = 2.5 }}\n'
    more += 'audit.measure = [{ kind = "mend-leaks", share = 0.5 }]'
    registry = Registry()
    plant = ringmain.load(plant_file(more=more), registry=registry)
    assert plant.sections["relief"].device.capacity() == 2.5
    assert (plant.sections["audit"].measure[0].share, registry.faults()) == (0.5, ())
