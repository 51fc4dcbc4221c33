"""Whole jobs, with the mouse and the keyboard. The command line must agree with the page."""

import json
import re
import shutil

import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

import ringmain


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def enter(page, label, text):
    page.get_by_label(label, exact=True).first.click()
    page.keyboard.press("Control+a")
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def add_file(page, path):
    with page.expect_file_chooser() as chooser:
        press(page, "Add a file")
    chooser.value.set_files(path)


def save(page):
    expect(page.locator("#title")).to_contain_text("unsaved")
    page.keyboard.press("Control+s")
    expect(page.locator("#title")).not_to_contain_text("unsaved")


def report(page):
    """The verdict in the report, and the whole result from its download."""
    shown = page.frame_locator("iframe").locator(".verdict").first.inner_text()
    with page.expect_download() as download:
        press(page, "Download JSON")
    return shown, json.loads(download.value.path().read_text())


def test_a_ring_is_drawn_on_a_plan_sized_and_reported(visit, run, tmp_path):
    plan, path = Image.new("RGB", (1000, 600), "white"), tmp_path / "works" / "new.toml"
    ImageDraw.Draw(plan).rectangle((50, 50, 950, 550), outline="black", width=5)
    plan.save(tmp_path / "hall.png")
    path.parent.mkdir()
    page = visit(path)

    def click(*places):
        for x, y in places:
            box = page.locator("#plan").bounding_box()
            page.mouse.click(box["x"] + box["width"] * x / 1000, box["y"] + box["width"] * y / 1000)

    def drop(tool, place):
        press(page, tool)
        click(place)
        expect(page.locator("#panel h2")).to_contain_text(f"{tool} 1")

    press(page, "Start with an empty plant")
    add_file(page, tmp_path / "hall.png")
    expect(page.locator("#plan")).to_have_attribute("href", re.compile("plan"))
    click((50, 550), (950, 550))
    enter(page, "Distance between the two places", "90 m")
    expect(page.locator("dialog")).to_have_count(0)
    press(page, "Pipe")
    click((300, 150), (800, 155), (804, 450), (303, 446), (300, 150))
    expect(page.locator("#scene .pipe")).to_have_count(2)
    click((120, 300), (300, 303))
    expect(page.locator("#scene .pipe")).to_have_count(4)
    drop("Compressor", (120, 300))
    drop("Receiver", (120, 300))
    drop("Dryer", (210, 300))
    drop("Consumer", (800, 250))
    expect(page.locator("#findings")).to_contain_text("flow: is missing")
    enter(page, "Flow", "3")
    expect(page.locator(".invalid > .problem")).to_contain_text("has no unit")
    enter(page, "Flow", "3 m3/min FAD")
    enter(page, "Min pressure", "6 bar(g)")
    press(page, "Size the plant")
    expect(page.locator("#verdict")).to_contain_text("Every consumer is served")
    save(page)
    press(page, "Report")
    shown, result = report(page)

    assert result == run("check", path, "--format", "json").json
    assert "Every consumer is served" in shown
    # The ring is 50 m by 30 m. Its feed is 18 m, of which the dryer takes 0.5 m.
    assert sum(pipe["length_m"] for pipe in result["pipes"]) == pytest.approx(177.5, abs=1.5)


def test_a_starving_plant_is_simulated_cured_and_the_cure_undone(visit, run, line):
    text = line.read_text().replace("1 m3/min", "5 m3/min").replace("DN25", "DN20")
    line.write_text(
        text + 'cycle = { on = "20 s", every = "2 min" }\n[simulation]\nduration = "10 min"\n'
    )
    first, page = line.read_text(), visit(line)
    press(page, "Studies")
    press(page, "Simulate")
    press(page, "Run")
    _, result = report(page)
    assert not result["ok"]
    assert result == run("simulate", line, "--format", "json").json
    press(page, "Apply")
    save(page)
    assert run("simulate", line).code == 0
    press(page, "Undo")
    save(page)
    assert line.read_text() == first


def test_a_finding_selects_its_element_and_its_cure_is_compared_and_applied(visit, run, line):
    line.write_text(line.read_text().replace("1 m3/min", "5 m3/min").replace("DN25", "DN20"))
    page = visit(line)
    expect(page.locator("#scene .consumer.failing")).to_have_count(1)
    page.locator("#findings").get_by_role("button", name="error Shop").click()
    expect(page.locator("#panel h2")).to_have_text("ConsumerShop")
    press(page, "Keep as scenario")
    enter(page, "Name of the scenario", "Cured")
    press(page, "Back to the plant")
    press(page, "Compare")
    assert [case["ok"] for case in report(page)[1]["cases"]] == [False, True]
    press(page, "Drawing")
    press(page, "Apply")
    expect(page.locator("#scene .failing")).to_have_count(0)
    save(page)
    expect(page.locator("#verdict")).to_contain_text("OK")
    assert run("check", line).code == 0


def test_a_dropped_log_gives_an_audit(visit, run, examples, line, tmp_path):
    line.write_text((examples / "audit.toml").read_text().partition("[audit]")[0])
    rows = (examples / "audit-log.csv").read_text().splitlines()[:145]
    page = visit(line)
    transfer = page.evaluate_handle(
        "t => { const d = new DataTransfer(); d.items.add(new File([t], 'week.csv')); return d }",
        "\n".join(rows).replace("C2", "Meter B", 1),
    )
    page.dispatch_event("#canvas", "drop", {"dataTransfer": transfer})
    expect(page.get_by_label("Use of C1")).to_have_value("compressor:C1")
    page.get_by_label("Use of Meter B").select_option("compressor:C2")
    press(page, "Use for the audit")
    press(page, "Run")
    _, result = report(page)
    save(page)
    assert result == run("audit", line, "--format", "json").json
    (log,) = ringmain.load(line).to_dict()["audit"]["log"]
    assert {channel.get("compressor") for channel in log["channel"]} >= {"C1", "C2"}


def test_a_pumpdown_is_rerun_with_another_bore(visit, run, examples, line):
    shutil.copy(examples / "pumpdown.toml", line)
    page = visit(line)
    press(page, "Run")
    before, _ = report(page)
    enter(page, "Bores", "200 mm; 200 mm; 200 mm; 200 mm")
    expect(page.locator("#stale")).to_contain_text("has changed")
    press(page, "Run")
    expect(page.locator("#stale")).to_be_empty()
    after, result = report(page)
    save(page)
    assert after != before
    assert 'bores = ["200 mm", "200 mm", "200 mm", "200 mm"]' in line.read_text()
    assert result == run("pumpdown", line, "--format", "json").json


def test_the_keyboard_alone_draws_a_plant(visit, run, tmp_path):
    page = visit(tmp_path / "new.toml")

    def keys(text):
        for key in text.split():
            page.keyboard.press(key)

    def answer(label, text):
        expect(page.get_by_label(label, exact=True).first).to_be_focused()
        page.keyboard.type(text)
        keys("Enter Escape")

    keys("Enter")
    expect(page.locator("#canvas")).to_be_focused()
    keys("p Space" + " ArrowRight" * 8 + " Space Enter")
    expect(page.locator("#scene .pipe")).to_have_count(1)
    keys("u Space")
    answer("Flow", "1 m3/min FAD")
    keys("y" + " ArrowLeft" * 8 + " Space")
    answer("Pressure", "7 bar(g)")
    keys("n n Enter")
    expect(page.get_by_label("Name", exact=True)).to_be_focused()
    keys("Tab Tab Enter")
    page.keyboard.type("en10255 dn25")
    expect(page.locator("dialog tbody tr")).to_have_count(1)
    keys("Enter")
    expect(page.locator("#verdict")).to_contain_text("OK")
    save(page)
    (pipe,) = run("check", tmp_path / "new.toml", "--format", "json").json["pipes"]
    assert pipe["length_m"] == pytest.approx(10, abs=0.2)


def test_parts_are_dragged_framed_copied_and_deleted(visit, line):
    page = visit(line)

    def centre(part):
        box = page.locator(f'[data-part="{part}"] > :last-child').bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(start, end):
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end, steps=3)
        page.mouse.up()

    (left, y), (right, _) = centre("node:room"), centre("node:shop")
    drag((right, y), (middle := (left + right) / 2, y + 3))
    expect(page.locator("#scene")).to_contain_text("DN25 · 20 m")
    page.mouse.click(left + 40, y)
    drag(((left + middle) / 2, y), (left + 2, y + (right - left) / 40 * 15))
    expect(page.locator("#scene")).to_contain_text("DN25 · 40 m")
    page.keyboard.down("Shift")
    drag((left - 70, y - 80), (right, y + 215))
    page.keyboard.up("Shift")
    expect(page.locator("#panel h2")).to_have_text("3 elements")
    page.keyboard.press("Control+c")
    page.keyboard.press("Control+v")
    expect(page.locator("#scene .consumer")).to_have_count(2)
    page.keyboard.press("Delete")
    expect(page.locator("#scene .consumer")).to_have_count(1)
    tool = page.get_by_role("button", name="Receiver").bounding_box()
    drag((tool["x"] + 9, tool["y"] + 9), (left, y))
    expect(page.locator("#panel h2")).to_contain_text("Receiver 1")
    assert page.get_by_label("Node", exact=True).input_value() == "room"


def test_errors_open_as_text_and_tabs_and_reloads_keep_the_work(visit, line):
    name = "<img src=x onerror=alert(1)>"
    line.write_text(line.read_text().replace('"Shop"', f'"{name}"') + "oops")
    page = visit(line)
    expect(page.locator("#source")).to_have_value(re.compile("oops$"))
    page.get_by_role("button", name="broken TOML").click()
    page.keyboard.press("Delete")
    expect(page.locator("#verdict")).to_contain_text(f"at {name}.")
    page.reload()
    expect(page.locator("#title")).to_contain_text("unsaved")
    other = visit(page.url)
    other.locator("#panel").get_by_role("button", name=name).click()
    expect(other.locator("#panel h2")).to_contain_text(name)
    enter(other, "Name", "Saw")
    expect(page.locator("#scene")).to_contain_text("Saw")
    line.write_text("format = 1")
    press(page, "Save mine over it")
    expect(page.locator("#title")).not_to_contain_text("unsaved")
    assert ringmain.load(line).consumers[0].name == "Saw"
    assert other.locator("img").count() == 1  # the logo


VENDOR = """
import time
import ringmain
from ringmain.commands import Study
from ringmain.spec import Spec
from ringmain.units import Duration

class Soak(Spec):
    hold: Duration

def soak(plant, progress):
    progress(1, 4)
    time.sleep(plant.section("soak", Soak).hold)
    return ringmain.check(plant)

@ringmain.hookimpl
def ringmain_commands():
    return [Study(name="soak", help="Waits.", example="x", run=soak, sections={"soak": Soak})]
"""


def test_a_vendors_study_has_a_form_and_progress_and_can_be_cancelled(visit, install, line):
    page = visit(line, PYTHONPATH=str(install("acme", VENDOR).parent))
    press(page, "Studies")
    press(page, "Soak")
    enter(page, "Hold", "1 h")
    press(page, "Run")
    expect(page.get_by_label("Progress")).to_have_attribute("value", "0.25")
    press(page, "Cancel")
    expect(page.locator("#study-result")).to_contain_text("stopped")
    enter(page, "Hold", "0.01 s")
    press(page, "Run")
    assert "Every consumer is served" in report(page)[0]
