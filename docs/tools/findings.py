"""Every finding's code, severity and wording, from the calls that make them."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from tools.source import PACKAGES, page, table

_ARGUMENTS = {
    "Finding": ("code", "severity", "subject", "message"),
    "Remark": ("code", "message", "severity"),
}
_PASSED_ON = {
    "add-equipment": "It refers to the cures. The best one adds an element.",
    "backflow": "Gas flows the wrong way through treatment.",
    "blowdown-differs": "The measured blowdown is not the file's, and is used in its place.",
    "catalogue-unreadable": "A catalogue could not be read, and why.",
    "change-equipment": "It refers to the cures. The best one replaces equipment or opens a valve.",
    "cut-off": "No source reaches a consumer.",
    "doubtful-curve": "Why the fan's curve is implausible.",
    "doubtful-flow": "Why the machine's flow is implausible here.",
    "doubtful-machine": "Why the machine's figures are implausible.",
    "doubtful-map": "Why the map is implausible.",
    "energy-in-doubt": "Why the energy of a compared case is uncertain.",
    "enlarge-pipe": "It refers to the cures, or says what a larger pipe would gain.",
    "estimated-heat": "The heat balance is an estimate.",
    "figure-dropped": "Why a figure of an imported row is left out.",
    "flow-differs": "The measured flow of a compressor is not its rated one.",
    "full-load-differs": "The measured full-load power is not the file's.",
    "gas-range": "The gas model is used outside its range.",
    "idle-power-differs": "The measured idle power is not the file's, and is used in its place.",
    "implausible": "Why an entry's figures are implausible.",
    "impossible-power": "The power is less than compression needs.",
    "lower-pressure": "A lower setting that was solved, and what it saves.",
    "measure-in-doubt": "Why a measure's saving is in doubt.",
    "not-checked": "Why the conformance kit could not try something.",
    "oil-on-desiccant": "Oil reaches a dryer that it would spoil.",
    "out-of-range": "A model is used outside its range, and which limit is passed.",
    "plugin-fault": "Why a plugin, or a part of it, is left out.",
    "raise-pressure": "It refers to the cures. The best one raises a setting.",
    "regulated-low": "Air is compressed high and regulated low, and the power that this wastes.",
    "regulation-limit": "Why a regulation cannot meet a duty point of the year.",
    "stop-differs": "The log shows another time of idling before a stop than the file gives.",
    "storage-differs": "The measured storage is not the file's, and is used in its place.",
}
"""The meaning of the findings that pass on a text from elsewhere."""
_UNDESCRIBED = "The wording depends on the case."
_INTRODUCTION = """\
A finding is a line of a report that tells you what to know or do. An **error** means that a
requirement is not met, and the exit status is 1. A **warning** is advice, and **info** states an
assumption. Equipment gives its findings in every study that uses it. In a real report, figures and
names replace the dots. Italics describe a finding that has no fixed wording."""


def _bindings(node: ast.AST) -> Iterator[tuple[ast.expr, ast.expr]]:
    """The names that an assignment, or a loop over written values, gives a value."""
    match node:
        case (
            ast.Assign(targets=[target], value=value)
            | ast.AnnAssign(target=target, value=ast.expr() as value)
        ):
            values = [value]
        case ast.For(target=target, iter=ast.Tuple(elts=values)):
            pass
        case _:
            return
    for value in values:
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
            yield from zip(target.elts, value.elts, strict=False)
        else:
            yield target, value


class _Module:
    def __init__(self, path: Path) -> None:
        self.tree = ast.parse(path.read_text(encoding="utf-8"))
        self.values: dict[str, list[ast.expr]] = defaultdict(list)
        nodes = list(ast.walk(self.tree))
        for node in nodes:
            for target, value in _bindings(node):
                self.values[ast.unparse(target)].append(value)
        self.functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
        self.calls = [node for node in nodes if isinstance(node, ast.Call)]

    def _assigned(self, name: ast.Name) -> list[ast.expr]:
        """What the name was given before this line in its function, the last first."""
        around = [f for f in self.functions if f.lineno <= name.lineno <= (f.end_lineno or 0)]
        start = around[0].lineno if around and not name.id.isupper() else 0
        values = [v for v in self.values[name.id] if start <= (v.end_lineno or 0) < name.lineno]
        values.sort(key=lambda value: -value.lineno)
        return values or [value for function in around for value in self._passed(function, name)]

    def _passed(self, function: ast.FunctionDef, name: ast.Name) -> Iterator[ast.expr]:
        """What the module's calls give for a parameter."""
        names = [argument.arg for argument in function.args.args if argument.arg != "self"]
        for call in self.calls:
            if ast.unparse(call.func).removeprefix("self.") == function.name:
                given = zip(names, call.args, strict=False)
                yield from (value for key, value in given if key == name.id)

    def texts(self, node: ast.expr | None) -> list[str]:
        """The strings that an expression may give, with dots for what is not written out."""
        match node:
            case ast.Constant(value=str(text)):
                return [text]
            case ast.Name():
                return [text for value in self._assigned(node) for text in self.texts(value)]
            case ast.IfExp():
                return self.texts(node.body) + self.texts(node.orelse)
            case ast.JoinedStr(values=parts):
                return ["".join(self._sentence(part) for part in parts)]
            case ast.BinOp(op=ast.Add()):
                return [self._sentence(node.left) + self._sentence(node.right)]
            case ast.Call(func=ast.Name(id="say"), args=[text, *_]):
                return self.texts(text)
            case ast.Call(func=ast.Attribute(attr="format" | "strip", value=text)):
                return self.texts(text)
        return []

    def _sentence(self, node: ast.expr) -> str:
        if isinstance(node, ast.FormattedValue):
            return next((text for text in self.texts(node.value) if len(text) > 20), "…")
        return next(iter(self.texts(node)), "…")

    def findings(self) -> Iterator[tuple[str, list[str], str]]:
        for call in self.calls:
            if names := _ARGUMENTS.get(ast.unparse(call.func)):
                given = dict(zip(names, call.args, strict=False))
                given |= {str(keyword.arg): keyword.value for keyword in call.keywords}
                severities = self.texts(given.get("severity", ast.Constant("warning")))
                message = next(iter(self.texts(given.get("message"))), "")
                for code in self.texts(given.get("code")):
                    yield code, severities, re.sub(r"(\{[^{}]*\}|…)+", "…", message)


def _rows(package: Path) -> Iterator[tuple[str, str, str]]:
    severities: dict[str, set[str]] = defaultdict(set)
    messages: dict[str, list[str]] = defaultdict(list)
    for path in sorted(package.rglob("*.py")):
        for code, levels, message in _Module(path).findings():
            severities[code].update(levels)
            messages[code].append(message)
    for code in sorted(messages):
        wording = max(messages[code], key=lambda text: len(text) / (1 + text.count("…")))
        if len(wording.split()) - wording.count("…") < 3:
            wording = f"*{_PASSED_ON.get(code, _UNDESCRIBED)}*"
        yield (
            f"`{code}`",
            " or ".join(sorted(severities[code])) or "error or warning",
            wording.replace("<", r"\<"),
        )


def _parts() -> Iterator[str]:
    yield _INTRODUCTION
    for package in PACKAGES:
        if rows := list(_rows(package)):
            plugin = package.name.partition("_")[2]
            yield f"## From the `{plugin}` plugin" if plugin else "## From the core"
            yield table(("Code", "Severity", "It says"), rows)


def findings() -> str:
    return page("Findings", _parts())
