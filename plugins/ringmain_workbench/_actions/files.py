"""The text, logs, examples, the history and saving."""

from typing import Any, Literal

from ringmain.errors import InputError, Problem, unknown
from ringmain.files import write_file
from ringmain_toolkit.authoring import example_files, example_titles
from ringmain_workbench._actions.base import Action, commit
from ringmain_workbench._edits.keys import setting, value_at
from ringmain_workbench._session import Session
from ringmain_workbench._version import Row


class Write(Action):
    do: Literal["write"]
    text: str
    version: int

    def carry_out(self, session: Session) -> None:
        document = session.document
        if self.version != document.current.number:
            raise InputError(Problem("The plant has changed since this text was shown."))
        old = document.current.text
        text = (
            self.text.replace("\n", "\r\n")
            if "\r\n" in old and "\r" not in self.text
            else self.text
        )
        if text != old:
            document.commit(document.read(text))


class UseLog(Action):
    """It takes the place of an earlier entry for the same file."""

    do: Literal["use-log"]
    table: Literal["audit.log", "simulation.profile"]
    keys: Row

    def carry_out(self, session: Session) -> None:
        tables, way = session.document.current.tables, self.table.split(".")
        value: Any = self.keys
        if self.table == "audit.log":
            logs = value_at(tables, way) or []
            others = logs if isinstance(logs, list) else [logs]
            value = [*(log for log in others if _file_of(log) != _file_of(self.keys)), self.keys]
        commit(session, setting(tables, way, value))


def _file_of(log: Any) -> str:
    return str(log.get("file") if isinstance(log, dict) else log).removeprefix("./")


class UseExample(Action):
    do: Literal["use-example"]
    name: str

    def carry_out(self, session: Session) -> None:
        document = session.document
        if self.name not in (titles := example_titles()):
            raise InputError(Problem(unknown("example", self.name, titles)))
        files = example_files(self.name, document.path)
        text = files.pop(document.path).decode()
        for path in files:
            if path.exists():
                message = "has the name of a file that this example needs; use an empty folder"
                raise InputError.at(path.name, "", message)
        for path, content in files.items():
            write_file(path, content)
        document.commit(document.read(text))


class Manage(Action):
    do: Literal["undo", "redo", "save", "overwrite", "take-disk", "restore", "discard"]

    def carry_out(self, session: Session) -> None:
        document = session.document
        match self.do:
            case "undo":
                document.undo()
            case "redo":
                document.redo()
            case "save" | "overwrite":
                document.save(overwrite=self.do == "overwrite")
            case "take-disk":
                document.take_disk()
            case "restore" | "discard":
                document.recover(restore=self.do == "restore")
