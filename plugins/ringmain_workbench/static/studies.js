// Runs any installed study, and shows its report.

import { button, byId, complain, fill, html, prompt, select, titleOf, toast } from "./dom.js";
import {
  act,
  address,
  announce,
  ask,
  attempt,
  on,
  request,
  settled,
  store,
  turnTo,
} from "./store.js";

const FIRST = ["check", "size", "simulate", "audit", "compare", "select"];
const formBox = /** @type {HTMLFormElement} */ (byId("study-form"));

let chosen = "check";
/** @type {Run | null} */
let latest = null;
let isRunning = false;

/** @returns {Study} */
export const chosenStudy = () =>
  store.setup.studies.find((study) => study.name === chosen) ?? store.setup.studies[0];

/** @param {string} name */
export function chooseStudy(name) {
  if (name !== chosen || !formBox.childElementCount) {
    chosen = name;
    renderForm();
    if (!isRunning) renderResult();
  }
  turnTo("studies");
  announce("selection");
}

/** @param {StudyOption} option */
function optionField({ name, help, type, multiple }) {
  const title = multiple ? `${help} Put a semicolon between several.` : help;
  if (type === "bool")
    return html(
      "label",
      { class: "check", title },
      html("input", { name, type: "checkbox" }),
      titleOf(name),
    );
  const input = html("input", {
    name,
    list: type.endsWith("Path") && "file-names",
    autocomplete: "off",
  });
  return html("label", { class: "stacked", title }, titleOf(name), input);
}

function renderForm() {
  const study = chosenStudy();
  const rank = (/** @type {Study} */ each) =>
    FIRST.includes(each.name) ? FIRST.indexOf(each.name) : FIRST.length;
  const buttons = store.setup.studies
    .toSorted((a, b) => rank(a) - rank(b))
    .map(({ name }) =>
      button(titleOf(name), () => chooseStudy(name), {
        id: `study ${name}`,
        "aria-pressed": String(name === study.name),
      }),
    );
  const hadFocus = byId("study-list").contains(document.activeElement);
  fill(byId("study-list"), ...buttons);
  if (hadFocus) byId(`study ${study.name}`).focus();
  fill(
    formBox,
    html(
      "div",
      { class: "about" },
      html("h2", {}, titleOf(study.name)),
      html("p", { class: "note" }, study.help),
    ),
    ...study.options.map(optionField),
    html("label", { class: "stacked", id: "scenario" }),
    html("button", { class: "primary", id: "run", "aria-disabled": isRunning && "true" }, "Run"),
  );
  renderScenarios();
}

const scenario = () => byId("scenario").querySelector("select")?.value ?? "";

function renderScenarios() {
  const names = chosen === "compare" ? [] : store.state.scenarios;
  const pairs = names.map((name) => /** @type {[string, string]} */ ([name, name]));
  const kept = names.includes(scenario()) ? scenario() : "";
  fill(byId("scenario"), "Scenario", select([["", "None"], ...pairs], kept));
  byId("scenario").hidden = !names.length;
}

/** A change that a study offers. @param {Offer} offer @param {Run} run */
export function offerRow({ summary, change }, { version, study }) {
  const action = { do: "apply", change, version };
  const keep = () =>
    prompt("Keep as a scenario", "Name of the scenario", "", (name) =>
      attempt({ ...action, scenario: name }),
    );
  return html(
    "li",
    { class: "offer", "data-version": version },
    html("span", { class: "tag cure" }, ["check", "simulate"].includes(study) ? "cure" : "change"),
    html("span", {}, summary),
    button("Keep as scenario", keep, { class: "quiet" }),
    button("Apply", () => act(action)),
  );
}

/** @param {string} key @param {string} name */
async function download(key, name) {
  const content = await (await request(`download/${key}/${name}`)).blob();
  const file = `${store.state.file.replace(/\.\w+$/, "")}-${latest?.study}.${name.split(".")[1]}`;
  const link = html("a", { href: URL.createObjectURL(content), download: file });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function renderResult() {
  const run = latest;
  if (run?.study !== chosen)
    return fill(
      byId("study-result"),
      html("p", { class: "empty" }, "Press Run to see the report."),
    );
  const files = store.setup.downloads.map((name) => {
    const [kind, ending] = name.split(".");
    const title = kind === ending ? kind.toUpperCase() : `${titleOf(kind)} ${ending.toUpperCase()}`;
    return button(title, () => download(run.key, name).catch(complain), {
      class: "quiet",
      "aria-label": `Download ${title}`,
    });
  });
  fill(
    byId("study-result"),
    html(
      "div",
      { class: "downloads" },
      html("span", { id: "stale", role: "status" }),
      html("small", {}, "Download"),
      ...files,
    ),
    html("ul", { id: "offers" }, ...run.offers.map((offer) => offerRow(offer, run))),
    ...run.warnings.map((warning) => html("p", { class: "banner" }, warning)),
    html("iframe", { src: address(`report/${run.key}`), sandbox: "", title: "Report" }),
  );
  markStale();
}

function markStale() {
  if (latest && byId("stale")) {
    const isStale = latest.version !== store.state.version;
    fill(byId("stale"), isStale && "The plant has changed since this report. Run it again.");
    byId("offers").hidden = isStale;
  }
}

/** @param {string} name */
export async function runStudy(name) {
  chooseStudy(name);
  if (isRunning) return null;
  const data = new FormData(formBox);
  const options = chosenStudy().options.map((option) => {
    const text = String(data.get(option.name) ?? "");
    return [
      option.name,
      (option.multiple ? text.split(";") : [text]).map((t) => t.trim()).filter(Boolean),
    ];
  });
  const question = { study: name, options: Object.fromEntries(options), scenario: scenario() };
  const bar = html("progress", { "aria-label": "Progress" });
  const cancel = button("Cancel", () => ask("cancel").catch(complain));
  fill(
    byId("study-result"),
    html("div", { class: "empty" }, html("p", {}, `Running ${name}…`), bar, cancel),
  );
  const watch = setInterval(async () => {
    const { share } = await ask("progress").catch(() => ({ share: null }));
    if (share !== null) bar.value = share;
  }, 400);
  [isRunning, latest] = [true, null];
  byId("run").setAttribute("aria-disabled", "true");
  try {
    await settled();
    latest = await ask("run", question);
    renderResult();
  } catch (error) {
    fill(
      byId("study-result"),
      html("p", { class: "refusal", role: "alert" }, /** @type {Error} */ (error).message),
    );
  }
  clearInterval(watch);
  isRunning = false;
  byId("run").removeAttribute("aria-disabled");
  return /** @type {Run | null} */ (latest);
}

/** Size the plant and put the choices in it. If that fails, the report stays to say why. */
export async function sizeNow() {
  chosen = "size";
  renderForm();
  const run = await runStudy("size");
  if (
    run?.ok &&
    run.offers.length &&
    (await act({ do: "apply", change: run.offers[0].change, version: run.version }))
  ) {
    run.version = store.state.version;
    run.offers = [];
    renderResult();
    turnTo("drawing");
    toast("The models are chosen. The reasons are under Studies.");
  }
}

export function startStudies() {
  formBox.onsubmit = (event) => {
    event.preventDefault();
    runStudy(chosen);
  };
  byId("view-studies").onclick = () => chooseStudy(chosen);
  on(["state"], () => {
    if (formBox.childElementCount) renderScenarios();
    markStale();
  });
}
