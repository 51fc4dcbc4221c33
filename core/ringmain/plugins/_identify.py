"""What a hook has returned: its category and its name, or why it cannot be used."""

from inspect import isabstract
from pathlib import Path
from typing import Any

from ringmain.commands import Adviser, Command, Importer, Output, Rule, Study
from ringmain.plugins._command_rules import vet, vet_output


def identify(hook: str, value: Any) -> tuple[str, str]:
    """The category and name of something that `hook` returned."""
    if hook == "ringmain_commands":
        for category, kind in (("study", Study), ("importer", Importer), ("command", Command)):
            if isinstance(value, kind):
                vet(value)
                return category, value.name
        raise ValueError(f"returns {value!r}, which is no Study or Importer, and no Command")
    if hook == "ringmain_advisers":
        if not (isinstance(value, Adviser) and (isinstance(value.run, str) or callable(value.run))):
            raise ValueError(f"returns {value!r}, which is not an Adviser with a function to run")
        return "adviser", f"{value.name} ({value.study})"
    if hook == "ringmain_outputs":
        if not isinstance(value, Output):
            raise ValueError(f"returns {value!r}, which is no Output")
        vet_output(value)
        return "output", value.name
    if hook == "ringmain_checks":
        return "check", _rule_name(value)
    if hook == "ringmain_catalogues":
        if not isinstance(value, Path) or not value.is_file():
            raise ValueError(f"returns {value!r}, which is not the Path of an installed file")
        return "catalogue", value.stem
    return _identify_model(hook, value)


def _rule_name(rule: Any) -> str:
    """Several interfaces may each have a rule of one name, so this names the interface too."""
    if isinstance(rule, Rule):
        classes = rule.interface if isinstance(rule.interface, tuple) else (rule.interface,)
        if callable(rule.run) and all(isinstance(item, type) for item in classes):
            return f"{rule.name} ({', '.join(item.__name__ for item in classes)})"
    raise ValueError(f"returns {rule!r}, which is no Rule(name, a class, a function)")


def _identify_model(hook: str, value: Any) -> tuple[str, str]:
    from ringmain.equipment import FrictionLaw
    from ringmain.gas import Gas
    from ringmain.plugins._families import interface_of

    if hook == "ringmain_friction_laws":
        fits, category, key = isinstance(value, FrictionLaw), "friction law", "name"
    elif hook == "ringmain_gases":
        fits, category, key = isinstance(value, type) and issubclass(value, Gas), "gas", "model"
    else:
        category, key = getattr(value, "family", ""), "kind"
        fits = isinstance(value, type) and issubclass(value, interface_of(category))
        fits = fits and bool(category)
    if not fits:
        raise ValueError(f"returns {value!r}, which implements no interface that this hook takes")
    if isabstract(value):
        missing = ", ".join(sorted(value.__abstractmethods__))
        raise ValueError(f"returns {value.__name__}, which lacks {missing}")
    name = getattr(value, key, "")
    if not name or not isinstance(name, str):
        raise ValueError(f'returns {value!r} without a name; set {key} = "..." in the class')
    return category, name
