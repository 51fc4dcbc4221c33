"""A plan in words. It names every element that the plan changes."""

from collections.abc import Iterator, Sequence

from ringmain.plant import CompressorElement, PipeElement, ReceiverElement, Regulator, Supply, Valve
from ringmain.report import listed, say
from ringmain_cures._plan import Edit, Plan


def sentences(parts: Sequence[str]) -> str:
    """Sentences joined, so that their numbers still follow the reader's units."""
    named = {f"s{number}": part for number, part in enumerate(parts) if part}
    return say(" ".join(f"{{{name}}}" for name in named), **named)


def as_text(value: str | float | None) -> str | None:
    """The value of a key, as a reader would type it."""
    return value if value is None or isinstance(value, str) else f"{value:g}"


def summary(plan: Plan) -> str:
    """New elements, purchases and then settings. Elements that change alike share a sentence."""
    alike: dict[str, tuple[str, dict[str, object], list[str]]] = {}
    phrases = [(edit, _addition(edit)) for edit in plan.values() if edit.place]
    phrases += [(e, phrase) for e in plan.values() if not e.place for phrase in _purchases(e)]
    phrases += [(edit, phrase) for edit in plan.values() for phrase in _settings(edit)]
    for edit, (text, values) in phrases:
        alike.setdefault(repr((text, values)), (text, values, []))[2].append(edit.element.name)
    return sentences(
        [
            say(text, names=listed(names, len(names)), **values)
            for text, values, names in alike.values()
        ]
    )


_Phrase = tuple[str, dict[str, object]]


def _addition(edit: Edit) -> _Phrase:
    element = edit.element
    values: dict[str, object] = {"place": edit.place, "model": element.model}
    size = "{model}"
    if isinstance(element, Valve):
        size, values["kv"] = "Kv {kv}, with a check valve", as_text(element.kv)
    elif isinstance(element, PipeElement):
        size = "{length:length} of " + (size if element.model else "{bore:diameter} bore")
        values |= {"length": element.length, "bore": element.chosen.diameter}
    elif isinstance(element, ReceiverElement) and not element.model:
        size, values["volume"] = "{volume:volume}", element.chosen.volume
    elif edit.values.get("flow"):
        size, values["flow"] = "like {model}, for {flow:gas_flow}", element.chosen.flow
    return f"Add {{names}} ({size}) {{place}}.", values


def _purchases(edit: Edit) -> Iterator[_Phrase]:
    element, values = edit.element, edit.values
    if values.get("model"):
        yield "Replace {names} with {model}.", {"model": element.model}
    if values.get("diameter"):
        yield "Enlarge {names} to a bore of {bore:diameter}.", {"bore": element.chosen.diameter}
    if values.get("flow"):
        yield "Enlarge {names} to a rated flow of {flow:gas_flow}.", {"flow": element.chosen.flow}
    for key, title in {"kv": "Kv", "cv": "Cv", "conductance": "conductance"}.items():
        if size := as_text(values.get(key)):
            yield "Enlarge {names} to a {title} of {size}.", {"title": title, "size": size}
    if values.get("fittings"):
        pairs = zip(edit.original.fittings, element.fittings, strict=True)
        for old, new in {a.model: b.model for a, b in pairs if a.model != b.model}.items():
            yield "On {names}, replace {old} with {new}.", {"old": old, "new": new}


def _settings(edit: Edit) -> Iterator[_Phrase]:
    element, values = edit.element, edit.values
    if "node" in values:
        yield 'Correct the node of {names} to "{node}".', {"node": element.node}
    if "open" in values:
        yield "Open {names}.", {}
    if "standby" in values:
        yield "Put {names} on duty.", {}
    if isinstance(element, CompressorElement):
        parts = [f"{key} at {{{key}:least_level}}" for key in ("load", "unload") if key in values]
        if parts:
            text = f"Set {{names}} to {' and '.join(parts)}."
            yield text, {key: getattr(element, key) for key in ("load", "unload") if key in values}
    elif isinstance(element, Regulator | Supply) and values.get("pressure"):
        yield "Set {names} to {pressure:least_level}.", {"pressure": element.pressure}
