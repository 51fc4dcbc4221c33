"""Each way in which work could be lost."""

import os
from pathlib import Path

import pytest

from ringmain.errors import InputError


def lengthen(editor, length="60 m"):
    editor.type("pipe", "Line", "length", text=length)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_saving_changes_only_the_edited_line(edit, line, newline):
    first = line.read_text().replace("\n", newline).encode()
    line.write_bytes(first)
    editor = edit(line)
    editor.type("consumer", "Shop", "flow", text="2 m3/min FAD")
    assert line.read_bytes() == first
    typed = editor.text.replace("\r", "").replace("6 bar", "5 bar")
    editor.do("write", text=typed, version=editor.state["version"])
    editor.do("save")
    assert line.read_bytes() == first.replace(b'"1 m3', b'"2 m3').replace(b"6 bar", b"5 bar")
    assert list(line.parent.iterdir()) == [line]


def test_a_save_that_fails_leaves_the_file_and_the_edits(edit, line, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    first, editor = line.read_text(), edit(line)
    lengthen(editor)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        editor.do("save")
    assert (line.read_text(), editor.look()["unsaved"]) == (first, True)


def test_a_change_on_disk_is_picked_up(edit, line):
    editor = edit(line)
    line.write_text(line.read_text().replace("1 m3/min", "19 m3/min"))
    state = editor.look()
    assert (state["live"]["status"], state["unsaved"], state["conflict"]) == ("fails", False, False)


def test_a_change_in_a_spreadsheet_is_picked_up(edit, line):
    sheet = line.with_name("more.csv")
    sheet.write_text("name,node,flow\nSaw,shop,0.1 m3/min FAD\n")
    line.write_text(line.read_text() + '[network]\nconsumers = "more.csv"\n')
    editor = edit(line)
    lengthen(editor)
    sheet.write_text("name,node,flow\nSaw,shop,19.0 m3/min FAD\n")
    assert editor.look()["live"]["status"] == "fails"
    assert editor.do("undo")["state"]["live"]["status"] == "fails"


@pytest.mark.parametrize("choice", ["take-disk", "overwrite"])
def test_a_change_on_disk_meets_unsaved_edits(edit, line, choice):
    editor = edit(line)
    lengthen(editor)
    mine, theirs = editor.text, line.read_text() + "# theirs\n"
    line.write_text(theirs)
    with pytest.raises(InputError, match="changed on the disk"):
        editor.do("save")
    assert (editor.look()["conflict"], editor.text, line.read_text()) == (True, mine, theirs)
    editor.do(choice)
    kept, dropped = (theirs, mine) if choice == "take-disk" else (mine, theirs)
    assert editor.text == line.read_text() == kept
    editor.do("undo")
    assert editor.text == dropped


def test_only_a_change_that_was_shown_is_overwritten(edit, line):
    editor = edit(line)
    lengthen(editor)
    line.write_text("format = 1 # one")
    editor.look()
    line.write_text("format = 1 # two")
    with pytest.raises(InputError, match="changed on the disk"):
        editor.do("overwrite")
    assert line.read_text().endswith("two")


def test_a_file_that_appears_or_goes(edit, line):
    editor, new = edit(line), edit(line.with_name("new.toml"))
    new.do("drop", table="valve", spot={"x": 0, "y": 0})
    line.rename(line.with_name("new.toml"))
    with pytest.raises(InputError, match="changed on the disk"):
        new.do("save")
    assert editor.look()["unsaved"]
    editor.do("save")
    assert line.read_text() == line.with_name("new.toml").read_text()


def test_a_second_tab_cannot_overwrite_the_first_unseen(edit, line):
    first = edit(line)
    second, seen = edit(first), first.state["version"]
    lengthen(first)
    with pytest.raises(InputError, match="Another tab"):
        lengthen(second, "70 m")
    second.look()
    with pytest.raises(InputError, match="has changed"):
        second.do("write", text="format = 1", version=seen)
    with pytest.raises(InputError, match="has changed"):
        second.do("apply", change={"set": {"name": "Old advice"}}, version=seen)
    assert second.plant.pipes[0].length == 60


def test_unsaved_work_outlives_the_editor(edit, line):
    stopped = edit(line)
    lengthen(stopped)
    stopped.look()
    editor = edit(line)
    assert editor.state["leftOver"]
    editor.do("restore")
    editor.do("save")
    assert line.read_text() == stopped.text
    assert list(line.parent.iterdir()) == [line]


@pytest.mark.parametrize("text", ['format = 1\nname = "open', "format = 1\n[site]\nheight = 3"])
def test_a_file_with_errors_keeps_its_text(edit, line, text):
    line.write_text(text)
    editor = edit(line)
    assert (editor.state["live"]["status"], editor.ask("text")["text"]) == ("errors", text)
    assert editor.state["live"]["findings"][0]["severity"] == "error"


def test_a_dropped_file_replaces_none(edit, line):
    folder, first = edit(line).document.folder, line.read_text()
    names = [folder.keep("log.csv", content) for content in (b"1", b"2", b"1")]
    assert names == ["log.csv", "log-2.csv", "log.csv"]
    assert folder.keep("plant.toml", b"format = 1") == "plant-2.toml"
    assert (line.read_text(), line.with_name("log.csv").read_text()) == (first, "1")


def test_an_example_replaces_no_file(edit, tmp_path):
    log = Path(tmp_path / "audit-log.csv")
    log.write_text("mine")
    with pytest.raises(InputError, match="this example needs"):
        edit(tmp_path / "new.toml").do("use-example", name="audit")
    assert log.read_text() == "mine"
