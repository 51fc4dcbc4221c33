// The side panel: the selection's form, or else the plant's tables and scenarios.

import { canvas } from "./canvas.js";
import { button, byId, complain, fill, html, patch, prompt, select, titleOf } from "./dom.js";
import { importPipes, openLog } from "./files.js";
import { forgetRefusals, form, put, showMessages } from "./forms.js";
import { act, announce, ask, attempt, choose, keyOf, on, store } from "./store.js";
import { chosenStudy, runStudy } from "./studies.js";
import { icon } from "./symbols.js";
import { duplicate, remove, takeTool } from "./tools.js";

const panel = byId("panel");
/** @type {Record<string, string>} */
const TITLES = { drawing: "Floor plan", units: "Units of the file" };
/** @param {string | number} key */
const nameOf = (key) => TITLES[key] ?? titleOf(key);

let shown = "";
let latest = Promise.resolve();

/** @returns {Way[]} */
function ways() {
  if (store.view === "studies" && chosenStudy().tables.length)
    return chosenStudy().tables.map((key) => [key]);
  if (store.selection.length > 1) return [];
  return store.selection.length ? store.selection : [["name"]];
}

async function render() {
  const [wanted, { revision }] = [ways(), store.state];
  const answer = await ask("form", { ways: wanted });
  if (JSON.stringify(wanted) !== JSON.stringify(ways()) || revision !== store.state.revision)
    return;
  const isOther = shown !== JSON.stringify(wanted);
  if (isOther) forgetRefusals();
  shown = JSON.stringify(wanted);
  const names = [
    datalist(
      "node-names",
      store.state.scene.nodes.map((node) => node.name),
    ),
    datalist("file-names", answer.files),
  ];
  const fresh = html("div", {}, ...content(answer.forms, answer.figures, answer.files), ...names);
  showMessages(fresh);
  keepingFocus(() => (isOther ? fill : patch)(panel, ...fresh.childNodes));
  if (isOther) panel.scrollTop = 0;
}

/** @param {string} id @param {string[]} values */
const datalist = (id, values) =>
  html("datalist", { id }, ...values.map((value) => html("option", { value })));

/** A field that is being typed in keeps its text and its caret. @param {() => void} replace */
function keepingFocus(replace) {
  const old = document.activeElement;
  if (!(old instanceof HTMLElement) || !panel.contains(old)) return replace();
  const top = panel.scrollTop;
  old.dataset.moved = "yes";
  replace();
  delete old.dataset.moved;
  if (old === document.activeElement) return;
  const same = old.id ? document.getElementById(old.id) : null;
  (same ?? panel).focus({ preventScroll: true });
  if (old instanceof HTMLInputElement && same instanceof HTMLInputElement) {
    if (old.value !== old.dataset.sent) same.value = old.value;
    same.setSelectionRange(old.selectionStart, old.selectionEnd);
  }
  panel.scrollTop = top;
}

/** @param {Field[]} forms @param {string[][]} figures @param {string[]} files */
function content(forms, figures, files) {
  if (!store.state.readable)
    return [html("p", { class: "note" }, "The forms return when the text can be read.")];
  if (!forms.length) return [heading(`${store.selection.length} elements`), elementActions()];
  const [first] = forms;
  if (first.way[0] === "name") return overview(first);
  if (first.way.length === 1) return forms.flatMap((field) => tableForm(field, files));
  const [table, name] = first.way.map(String);
  const results = figures.flatMap(([title, value]) => [
    html("dt", {}, title),
    html("dd", {}, value),
  ]);
  return [
    heading(name, table),
    form(first),
    table === "pipe" && pipeNote(name),
    html("div", { hidden: !results.length }, html("h3", {}, "Result"), html("dl", {}, ...results)),
    table === "scenario" ? scenarioActions(name) : elementActions(),
  ];
}

/** @param {string} title @param {string} [table] */
function heading(title, table) {
  const back = button("×", () => choose([]), {
    class: "quiet close",
    "aria-label": "Back to the plant",
  });
  const words = html("h2", {}, table && html("small", {}, titleOf(table)), title);
  const isStudy = store.view === "studies" && chosenStudy().tables.length > 0;
  return html(
    "div",
    { class: "heading" },
    table && icon(table),
    words,
    !isStudy && store.selection.length > 0 && back,
  );
}

/** @param {string} name */
function pipeNote(name) {
  const bends = store.state.scene.links.find((link) => link.table === "pipe" && link.name === name)
    ?.via.length;
  const loss = bends ? " Its bends lose no pressure until you add them as fittings." : "";
  return html("p", { class: "note" }, `If the length is empty, it follows the drawing.${loss}`);
}

function elementActions() {
  const [table, name] = store.selection[0];
  const link = store.state.scene.links.find((each) => each.table === table && each.name === name);
  const turns = store.selection.length === 1 && link && !["pipe", "compressor"].includes(table);
  return html(
    "div",
    { class: "actions" },
    turns && button("Reverse", () => act({ do: "reverse", table, name }), { value: name }),
    (table !== "node" || store.selection.length > 1) && button("Copy", () => duplicate()),
    button("Delete", remove, { class: "danger" }),
  );
}

/** @param {string} name */
const scenarioActions = (name) =>
  html(
    "div",
    { class: "actions" },
    button("Make this the plant", () => act({ do: "adopt-scenario", name })),
    button("Delete", () => put(["scenario", name], null), { class: "danger" }),
  );

/** @param {Field} field @param {string[]} files */
function tableForm(field, files) {
  const key = String(field.way[0]);
  const { plan } = store.state;
  const logs = files.filter((file) =>
    store.setup.logs.some((ending) => file.toLowerCase().endsWith(ending)),
  );
  /** @param {Event} event */
  const onchange = (event) => {
    const list = /** @type {HTMLSelectElement} */ (event.target);
    openLog(list.value);
    list.value = "";
  };
  const pairs = logs.map((file) => /** @type {[string, string]} */ ([file, file]));
  const actions = [
    key === "drawing" && plan && button("Set the scale", () => takeTool("scale")),
    key === "drawing" &&
      plan?.file.toLowerCase().endsWith(".dxf") &&
      button("Import pipes", importPipes),
    ["audit", "simulation"].includes(key) &&
      logs.length > 0 &&
      select([["", "Read a log…"], ...pairs], "", { onchange, "aria-label": "Read a log" }),
    field.given &&
      button("Remove", () => put([key], null), { class: "danger", "aria-label": `Remove ${key}` }),
  ];
  return [
    heading(nameOf(key)),
    html("p", { class: "note" }, field.help),
    form(field),
    html("div", { class: "actions" }, ...actions),
  ];
}

/** @param {Target} target @param {string} title @param {string} [note] */
function link(target, title, note) {
  const onclick = () => {
    choose([target]);
    announce("reveal");
  };
  const symbol = target.length > 1 && icon(target[0]);
  return html(
    "button",
    { class: "row", id: keyOf(target), onclick },
    symbol,
    html("span", {}, title),
    html("small", {}, note),
  );
}

/** @param {Field} name */
function overview(name) {
  const { tables, scenarios, scene } = store.state;
  const { settings, sections, studies } = store.setup;
  const keys = [...settings, ...sections].filter((key) => key !== "name");
  const usual = keys.filter((key) => tables.includes(key) || ["site", "drawing"].includes(key));
  const others = keys.filter((key) => !usual.includes(key));
  /** @param {Event} event */
  const onchange = (event) => choose([[/** @type {HTMLSelectElement} */ (event.target).value]]);
  const pairs = others.map((key) => /** @type {[string, string]} */ ([key, nameOf(key)]));
  const machines = [...scene.items, ...scene.links.filter((each) => each.table !== "pipe")];
  const compares = scenarios.length > 0 && studies.some((study) => study.name === "compare");
  return [
    heading("Plant"),
    form(name),
    html("h3", {}, "Settings"),
    ...usual.map((key) =>
      link([key], nameOf(key), key === "drawing" ? store.state.plan?.file : ""),
    ),
    html(
      "div",
      { class: "actions" },
      select([["", "Other settings…"], ...pairs], "", { onchange, "aria-label": "Other settings" }),
    ),
    html("h3", {}, "Scenarios"),
    ...scenarios.map((scenario) => link(["scenario", scenario], scenario)),
    html(
      "div",
      { class: "actions" },
      button("New scenario", newScenario),
      compares && button("Compare", () => runStudy("compare")),
    ),
    machines.length > 0 && html("h3", {}, "Equipment"),
    ...machines.slice(0, 200).map((part) => link([part.table, part.name], part.name, part.note)),
  ];
}

function newScenario() {
  const how =
    "Your edits since the last save become the scenario, and the plant goes back to how it was saved.";
  /** @param {string} name */
  const use = (name) => attempt({ do: "keep-scenario", name });
  prompt(
    "New scenario",
    "Name of the scenario",
    "such as Larger line",
    use,
    html("p", { class: "note" }, how),
  );
}

export function startPanel() {
  panel.tabIndex = -1;
  on(["state", "selection", "view"], () => (latest = render().catch(complain)));
  on(["edit"], async () => {
    // An answer that arrives meanwhile starts a newer form, and the focus must wait for that one.
    let awaited;
    while (awaited !== latest) {
      awaited = latest;
      await awaited;
    }
    const field =
      panel.querySelector(".invalid > .control > input") ?? panel.querySelector("input");
    if (field instanceof HTMLInputElement && document.activeElement === canvas) {
      field.focus();
      field.select();
    }
  });
  panel.onkeydown = (event) => {
    if (event.key === "Escape" && store.view === "drawing") canvas.focus();
  };
}
