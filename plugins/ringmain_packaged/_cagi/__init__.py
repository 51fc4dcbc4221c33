"""A table of CAGI data sheets, turned into a catalogue."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from ringmain.errors import InputError
from ringmain.files import toml_text
from ringmain.report import Basis, Finding
from ringmain.thermo import ATMOSPHERE
from ringmain_packaged._cagi._entry import Entry, UnusableRow, entry_of
from ringmain_packaged._cagi._result import Imported, ImportResult, LeftOut
from ringmain_packaged._cagi._rows import Row, printable, read_rows

_TAILS = frozenset({"compressor", "compressors", "inc", "ltd", "llc", "co", "corp", "gmbh"})


def run(path: str | Path, name: str) -> tuple[str | None, ImportResult]:
    """The catalogue's text, or None if no row is sound, and what became of each row."""
    path = Path(path)
    if not name.strip() or "/" in name or printable(name) != name:
        raise InputError.at(path, "", f'"{name}" cannot name a catalogue; choose a plain word')
    entries, left_out = [], []
    for row in read_rows(path):
        try:
            entries.append(entry_of(row))
        except UnusableRow as error:
            left_out.append(LeftOut(row.line, row.text("model"), error.reason))
    makers = _one_spelling([entry.row.text("maker") for entry in entries])
    names = _distinct_names(entries, makers)
    findings = [item.finding() for item in left_out]
    findings += [
        Finding(note.code, note.severity, title, note.message)
        for entry, title in zip(entries, names, strict=True)
        for note in entry.notes
    ]
    if not entries:
        message = "No row could be imported. Correct the rows listed, or add some below the header."
        findings.append(Finding("nothing-imported", "error", "", message))
    result = ImportResult(
        imported=tuple(map(Imported.of, entries, names, makers)),
        left_out=tuple(left_out),
        findings=tuple(findings),
        basis=Basis(name=name, path=path, gauge_zero=ATMOSPHERE),
    )
    return _catalogue(path, name, entries, names, makers) if entries else None, result


def _one_spelling(makers: Sequence[str]) -> list[str]:
    """Each maker in its commonest spelling; names that differ only in case or tail are one."""

    def key(maker: str) -> tuple[str, ...]:
        words = maker.casefold().replace(",", " ").replace(".", " ").replace("-", " ").split()
        return tuple(word for word in words if word not in _TAILS)

    spellings: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
    for maker in makers:
        spellings[key(maker)][maker] += 1
    return [spellings[key(maker)].most_common(1)[0][0] for maker in makers]


def _distinct_names(entries: Sequence[Entry], makers: Sequence[str]) -> list[str]:
    """The model numbers, each with what sets it apart from its namesakes."""
    traits: tuple[Callable[[int], str], ...] = (
        lambda i: makers[i],
        lambda i: str(entries[i].fields["pressure"]),
        lambda i: _cooling(entries[i].row),
        lambda i: f"line {entries[i].row.line}",
    )
    models = [entry.row.text("model") for entry in entries]
    # A plant reads a model that ends in "auto" as one still to be chosen.
    names = [f"{model} model" if model.split("/")[-1] == "auto" else model for model in models]
    for trait in traits:
        namesakes = defaultdict(list)
        for index, name in enumerate(names):
            namesakes[name].append(index)
        for group in namesakes.values():
            if len({trait(index) for index in group}) > 1:
                for index in group:
                    names[index] = f"{names[index]} {trait(index)}".strip()
    return names


def _cooling(row: Row) -> str:
    return " or ".join(f"{coolant}-cooled" for coolant in ("air", "water") if row.flag(coolant))


def _catalogue(
    path: Path, name: str, entries: Sequence[Entry], names: Sequence[str], makers: Sequence[str]
) -> str:
    head = {"format": 1, "name": name, "source": f"CAGI data sheets in {printable(path.name)}"}
    rows = []
    for entry, title, maker in zip(entries, names, makers, strict=True):
        date = entry.row.text("date").removesuffix("T00:00:00")
        source = ", ".join(filter(None, [maker, "CAGI data sheet", date, _cooling(entry.row)]))
        rows.append({"name": title, "kind": "data-sheet", "source": source, **entry.fields})
    return toml_text({**head, "compressor": rows})
