"""Runs one command: checks its outputs, does the work, then writes and prints."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from inspect import signature
from pathlib import Path
from typing import Any

from ringmain.cli._output import ReportFlags
from ringmain.cli._streams import complain, emit, progress_bar
from ringmain.commands import Command, Importer, Option, Progress, Study, resolve
from ringmain.errors import InputError, Problem
from ringmain.files import check_outputs, write_file
from ringmain.plugins import Registry

TARGET = Option("output", "The catalogue file to write.", Path, metavar="OUT.toml", writes=True)
NAME = Option("name", "The name of the catalogue. The default is OUT.", metavar="NAME")
SCENARIO = Option("scenario", "Apply this [[scenario]] to the plant first.", metavar="NAME")


@dataclass(frozen=True)
class Call:
    """A command, with the words and the options that it was given."""

    command: Study | Importer | Command
    registry: Registry
    words: Sequence[Any]
    options: Mapping[Option, Any]
    flags: ReportFlags

    def run(self) -> int:
        """Return the exit status."""
        if isinstance(self.command, Command) and not self.command.report:
            emit(self._function()(self.registry, *self.words, **self._keywords()), as_utf8=True)
            return 0
        catalogue = None
        with progress_bar(self.command.name) as progress:
            self._check_paths()
            if isinstance(self.command, Importer):
                catalogue, result = self._import()
            elif isinstance(self.command, Study):
                result = self._study(progress)
            else:
                result = self._call(progress, self.registry, *self.words)
            text, files = self.flags.text(result), self.flags.contents(result)
        for path, content in files.items():
            write_file(path, content, force=self.flags.force)
        ok = self._save(catalogue) if isinstance(self.command, Importer) else result.ok
        emit(text, as_utf8=self.flags.for_programs)
        return 0 if ok else 1

    def _check_paths(self) -> None:
        """Whatever is given and is no output may name an input, as may an installed catalogue."""
        named = (v for o, v in self.options.items() if not o.writes and o not in (NAME, SCENARIO))
        read = [*self.words, *named]
        inputs = _paths(read)
        if not isinstance(self.command, Importer):
            inputs += self.registry.catalogues().values()
        written = [value for option, value in self.options.items() if option.writes]
        outputs = _paths(written) + [path for _, path in self.flags.files]
        check_outputs(outputs, inputs=inputs, force=self.flags.force)
        self.flags.check()

    def _keywords(self) -> dict[str, Any]:
        own = [option for option in self.command.options if option in self.options]
        return {option.name.replace("-", "_"): self.options[option] for option in own}

    def _function(self) -> Any:
        """What the command runs. If that cannot be imported, the error names the plugin."""
        try:
            return resolve(self.command.run)
        except InputError as error:
            plugin = next(o.plugin for o in self.registry.offers() if o.value is self.command)
            message = str(error).replace("a plugin", f'plugin "{plugin}"', 1)
            raise InputError(Problem(message)) from error

    def _study(self, progress: Progress) -> Any:
        from ringmain.plant import load

        plant = load(self.words[0], registry=self.registry)
        if SCENARIO in self.options:
            plant = plant.with_scenario(self.options[SCENARIO])
        return self._call(progress, plant)

    def _call(self, progress: Progress, *arguments: Any) -> Any:
        function = self._function()
        supplied = {"force": self.flags.force, "progress": progress}
        wanted = {key: supplied[key] for key in supplied.keys() & signature(function).parameters}
        return function(*arguments, **self._keywords(), **wanted)

    def _import(self) -> tuple[str | None, Any]:
        from ringmain.catalogue import Library

        target = self.options[TARGET]
        name = self.options.get(NAME, target.stem)
        text, result = self._function()(self.words[0], name, **self._keywords())
        try:
            if text is not None:
                Library(registry=self.registry).read(target, text)
        except InputError as error:
            why = f'is not written: what the importer "{self.command.name}" made is not a catalogue'
            raise InputError(Problem(why, target), *error.problems) from None
        return text, result

    def _save(self, catalogue: str | None) -> bool:
        target = self.options[TARGET]
        if catalogue is None:
            complain(f"{target} is not written: nothing could be imported", "warning")
            return False
        write_file(target, catalogue, force=self.flags.force)
        complain(f"wrote {target}; to use it, list it in a plant's catalogues", "note")
        return True


def _paths(values: Sequence[Any]) -> list[Path]:
    flat = [item for value in values for item in (value if isinstance(value, list) else [value])]
    return [Path(item) for item in flat if isinstance(item, str | Path)]
