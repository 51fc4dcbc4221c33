// Starts the page, and looks after its header and its banners.

import { startAnswer } from "./answer.js";
import { canvas, fit, startCanvas } from "./canvas.js";
import { button, byId, complain, dialog, fill, html, toast } from "./dom.js";
import { startFiles } from "./files.js";
import { startPanel } from "./panel.js";
import { act, announce, ask, on, refresh, store, turnTo } from "./store.js";
import { chooseStudy, startStudies } from "./studies.js";
import { hasUnsentText, sendText, startText } from "./text.js";
import { startTools } from "./tools.js";

const KEYS = [
  ["A tool's letter", "Take that tool"],
  ["Arrows", "Move the tool's cursor, the selection or the view. With Shift, in small steps"],
  ["Space", "Click at the cursor"],
  ["Enter", "End the pipe, or go to the selection's form"],
  ["Esc", "Cancel, or go back to the drawing"],
  ["N, B", "Select the next element, or the one before. With Shift, add it"],
  ["Shift and click or drag", "Select several"],
  ["Alt", "Do not snap"],
  ["Delete", "Delete the selection, or the last bend of a new pipe"],
  ["+, −, 0", "Zoom in, zoom out, show all"],
  ["Ctrl+C, V, D, A", "Copy, paste, duplicate, select all"],
  ["Ctrl+Z, Y, S", "Undo, redo, save"],
];

const showKeys = () =>
  dialog(
    "Keys",
    html(
      "dl",
      { class: "keys" },
      ...KEYS.flatMap(([key, what]) => [html("dt", {}, key), html("dd", {}, what)]),
    ),
  );

/** @param {string} what */
async function manage(what) {
  const field = document.activeElement;
  if (field instanceof HTMLInputElement) field.dispatchEvent(new Event("change"));
  await sendText();
  if (what === "save" && hasUnsentText())
    return toast("Not saved: the text that you typed is not taken yet.", "error");
  return act({ do: what });
}

function renderHeader() {
  const { file, name, unsaved, canUndo, canRedo } = store.state;
  document.title = `${unsaved ? "• " : ""}${file} – Ringmain`;
  fill(byId("title"), name && html("b", {}, name), file, unsaved && html("em", {}, "unsaved"));
  byId("undo").toggleAttribute("disabled", !canUndo);
  byId("redo").toggleAttribute("disabled", !canRedo);
}

function renderBanners() {
  const { conflict, leftOver, file } = store.state;
  /** @param {string} text @param {Record<string, string>} choices */
  const banner = (text, choices) => {
    const buttons = Object.entries(choices).map(([title, what]) =>
      button(title, () => manage(what)),
    );
    return html("div", { class: "banner", role: "alert" }, html("span", {}, text), ...buttons);
  };
  fill(
    byId("banners"),
    !store.connected &&
      banner('Ringmain has stopped. Start "ringmain edit" again: it offers any unsaved work.', {}),
    conflict &&
      banner(
        `${file} has changed on the disk, and you have unsaved edits. Undo brings back the other version.`,
        { "Take the file on the disk": "take-disk", "Save mine over it": "overwrite" },
      ),
    leftOver &&
      banner("There is unsaved work on this file from an earlier time.", {
        Restore: "restore",
        Discard: "discard",
      }),
  );
}

function renderView() {
  for (const view of ["drawing", "studies", "text"]) {
    byId(view).hidden = view !== store.view;
    byId(`view-${view}`).setAttribute("aria-pressed", String(view === store.view));
  }
  document.body.dataset.view = store.view;
}

/** Open the view that suits the file. */
function begin() {
  const { live, tables, readable } = store.state;
  const study = store.setup.studies.find((each) =>
    each.tables.some((table) => tables.includes(table)),
  );
  if (!readable || live.status === "errors") turnTo("text");
  else if (live.status === "no-network" && study) chooseStudy(study.name);
  fit();
  canvas.focus();
}

function welcome() {
  /** @param {string} name */
  const use = async (name) => {
    box.close();
    if (await act({ do: "use-example", name })) begin();
  };
  const examples = Object.entries({ starter: "", ...store.setup.examples }).map(([name, title]) =>
    html(
      "button",
      { class: "example", onclick: () => use(name) },
      html("b", {}, name),
      html("small", {}, title.replaceAll("`", "")),
    ),
  );
  const box = dialog(
    `${store.state.file} is a new file`,
    button("Start with an empty plant", () => box.close(), { class: "primary" }),
    html("h3", {}, "Or start from an example"),
    html("div", { class: "results examples" }, ...examples),
  );
  box.classList.add("wide");
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const key = event.key.toLowerCase();
  const { target } = event;
  const isTyping =
    target instanceof HTMLTextAreaElement ||
    (target instanceof HTMLInputElement && target.value !== target.dataset.sent);
  const undoes = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
  const what = key === "s" ? "save" : !isTyping && undoes;
  if ((event.ctrlKey || event.metaKey) && what) {
    event.preventDefault();
    manage(what);
  } else if (key === "?" && target === canvas) {
    showKeys();
  }
}

function startHeader() {
  const units = /** @type {HTMLSelectElement} */ (byId("units"));
  units.value = store.units;
  units.onchange = () => {
    store.units = units.value;
    localStorage.setItem("units", units.value);
    refresh(true).catch(complain);
  };
  for (const what of ["undo", "redo", "save"]) byId(what).onclick = () => manage(what);
  for (const view of ["drawing", "text"]) byId(`view-${view}`).onclick = () => turnTo(view);
  byId("help").onclick = showKeys;
  document.onkeydown = onKey;
  window.onbeforeunload = (event) => {
    if (hasUnsentText()) event.preventDefault();
  };
  on(["state"], renderHeader);
  on(["state", "connection"], renderBanners);
  on(["view"], renderView);
}

async function watch() {
  await refresh().catch(() => {}); // The banner tells of a lost connection.
  setTimeout(watch, 1000);
}

store.setup = await ask("start");
await refresh();
for (const start of [
  startHeader,
  startCanvas,
  startTools,
  startPanel,
  startAnswer,
  startStudies,
  startText,
  startFiles,
])
  start();
announce("view");
announce("state");
begin();
if (store.state.isNew && !store.state.leftOver) welcome();
for (const fault of store.setup.faults) toast(fault, "error");
watch();
