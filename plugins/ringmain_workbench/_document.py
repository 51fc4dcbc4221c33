"""The file that is being edited: its history, and what is on the disk."""

import glob
import os
from contextlib import suppress
from pathlib import Path

from ringmain.errors import InputError, Problem
from ringmain.files import parse_toml, read_text, write_file
from ringmain.plant import FORMAT, Change, Draft
from ringmain.plugins import Registry
from ringmain_workbench._folder import Folder
from ringmain_workbench._version import Version, noting_warnings, stamps_of

_MOST_UNDONE = 200


class Document:
    """All tabs of the browser share it. `revision` rises whenever they must show something new."""

    def __init__(self, path: Path, registry: Registry) -> None:
        if not path.parent.is_dir():
            raise InputError.at(path, "", f"cannot be made, as there is no folder {path.parent}")
        self.path, self.registry, self.folder = path.absolute(), registry, Folder(path)
        self.revision = 0
        self.past: list[Version] = []
        self.future: list[Version] = []
        self._stamp = stamps_of([self.path])
        self.on_disk = self._read_disk()
        """The file's text as it was last read or written. None if there was no file."""
        self.conflict: str | None = None
        """Another text that has come to the disk while there were unsaved edits."""
        text = f"format = {FORMAT}\n" if self.on_disk is None else self.on_disk
        with suppress(InputError):
            self.folder.trust(parse_toml(text, self.path))
        self.current = self.saved = self.read(text)
        self._backup = self.path.with_name(f".{path.name}.{os.urandom(4).hex()}.unsaved")
        self._backed_up = self.current
        self.left_over = self._backups()
        """The unsaved work of editors that were stopped, newest last."""

    @property
    def unsaved(self) -> bool:
        return self.current is not self.saved

    def read(self, text: str) -> Version:
        try:
            stamps = stamps_of(self.folder.named(parse_toml(text, self.path)) - {self.path})
            with noting_warnings() as notes:
                draft = Draft.of(text, self.path, registry=self.registry)
        except InputError as error:
            return Version(text, error.problems)
        return Version(draft, (), tuple(notes), stamps)

    def changed(self, version: Version, change: Change) -> Version:
        """Every edit but one of the text goes through here."""
        if not change:
            return version
        parts = change.to_dict()
        stamps = stamps_of(self.folder.named(parts)) | dict(version.stamps)
        with noting_warnings() as notes:
            draft = version.draft.changed(**parts)
        # A spreadsheet is not read again, so what was said about it still holds.
        kept = [note for note in version.warnings if not note.startswith(str(self.path))]
        return Version(draft, (), tuple(dict.fromkeys([*kept, *notes])), stamps)

    def commit(self, version: Version) -> None:
        if version is not self.current:
            self.past, self.future = [*self.past, self.current][-_MOST_UNDONE:], []
            self._show(version)

    def undo(self) -> None:
        if self.past:
            self.future.append(self.current)
            self._show(self.past.pop())

    def redo(self) -> None:
        if self.future:
            self.past.append(self.current)
            self._show(self.future.pop())

    def _show(self, version: Version) -> None:
        if stamps_of(version.stamps) != version.stamps:  # A spreadsheet or catalogue has changed.
            was_saved, version = version is self.saved, self.read(version.text)
            self.saved = version if was_saved else self.saved
        self.current = version
        self.revision += 1

    def save(self, *, overwrite: bool = False) -> None:
        """Only with `overwrite` does it replace a change on disk, and only one that was shown."""
        shown = self.conflict
        self._look_at_disk(closely=True)
        if self.conflict is not None:
            if not overwrite or self.conflict != shown:
                raise InputError(Problem("Not saved: the file has changed on the disk."))
            self.past.append(self.read(self.conflict))
        if self.current.text != self.on_disk or self.conflict is not None:
            write_file(self.path, self.current.text, force=True)
        self.on_disk, self.saved, self.conflict = self.current.text, self.current, None
        self.revision += 1
        self.back_up()

    def take_disk(self) -> None:
        """Show what is on the disk. Undo brings back what was shown before."""
        if self.conflict is not None:
            self.on_disk, self.saved, self.conflict = self.conflict, self.read(self.conflict), None
            self.commit(self.saved)

    def refresh(self) -> None:
        """Pick up what other programs have changed."""
        self._look_at_disk(closely=False)
        if stamps_of(self.current.stamps) != self.current.stamps:
            self._show(self.current)

    def _look_at_disk(self, *, closely: bool) -> None:
        stamp = stamps_of([self.path])
        if stamp == self._stamp and not closely:
            return
        text, self._stamp = self._read_disk(), stamp
        if text is None and self.on_disk is not None:  # It is gone, so all that we have is unsaved.
            self.on_disk, self.conflict, self.saved = None, None, self.read(self.saved.text)
            self.revision += 1
        elif (conflict := None if text == self.on_disk else text) != self.conflict:
            self.conflict = conflict
            self.revision += 1
            if not self.unsaved or conflict == self.current.text:
                self.take_disk()

    def _read_disk(self) -> str | None:
        return read_text(self.path) if self.path.exists() else None

    def back_up(self) -> None:
        """Keep unsaved work in a hidden file, in case the editor is stopped."""
        with suppress(InputError, OSError):  # A folder may be read-only.
            if not self.unsaved:
                self._backup.unlink(missing_ok=True)
            elif self._backed_up is not self.current or not self._backup.exists():
                write_file(self._backup, self.current.text, force=True)
            self._backed_up = self.current

    def _backups(self) -> list[Path]:
        found = self.path.parent.glob(f".{glob.escape(self.path.name)}.????????.unsaved")
        return sorted(found, key=lambda path: path.stat().st_mtime_ns)

    def recover(self, *, restore: bool) -> None:
        """Take up, or throw away, the newest work that was left over."""
        if self.left_over:
            path = self.left_over.pop()
            self.revision += 1
            if restore:
                self.commit(self.read(read_text(path)))
                self.back_up()
            if not restore or self._backup.exists():
                path.unlink(missing_ok=True)
