// Files that are dropped on the page: floor plans, logs and the rest.

import { fit } from "./canvas.js";
import { button, byId, complain, dialog, fill, html, select, toast } from "./dom.js";
import { act, ask, attempt, choose, request, store, turnTo } from "./store.js";
import { chooseStudy } from "./studies.js";
import { takeTool } from "./tools.js";

const OWNERS = ["compressor", "consumer", "meter"];
/** @type {[string, string][]} */
const METERS = [
  ["meter:station", "Power of the whole station"],
  ["meter:flow", "Total flow"],
  ["meter:pressure", "Pressure"],
  ["meter:rest", "Flow of the other consumers"],
];

/** @param {File} dropped */
async function take(dropped) {
  const { plans, logs, maxUpload } = store.setup;
  if (dropped.size > maxUpload)
    throw new Error(`${dropped.name} is larger than the limit of ${maxUpload / 1e6} MB.`);
  const path = `upload?${new URLSearchParams({ name: dropped.name })}`;
  const { file } = await (await request(path, { method: "POST", body: dropped })).json();
  const ending = file.slice(file.lastIndexOf(".")).toLowerCase();
  if (file !== dropped.name) toast(`It is stored as ${file}, so that no other file is replaced.`);
  if (logs.includes(ending)) return openLog(file);
  if (!plans.includes(ending))
    return toast(`${file} is now in the plant's folder. Name it under Catalogues to use it.`);
  if (await act({ do: "use-plan", file })) {
    turnTo("drawing");
    choose([["drawing"]]);
    if (!store.state.plan?.scaled) takeTool("scale", false);
    else await importPipes();
  }
}

export async function importPipes() {
  /** @type {{layers: Record<string, number>}} */
  const { layers } = await ask("layers");
  const boxes = Object.keys(layers).map((value) => html("input", { type: "checkbox", value }));
  const rows = boxes.map((box) =>
    html("label", { class: "check" }, box, box.value, html("small", {}, `(${layers[box.value]})`)),
  );
  const problem = html("p", { class: "problem", role: "alert" });
  const start = async () => {
    try {
      const chosen = boxes.filter((each) => each.checked).map((each) => each.value);
      if (!chosen.length) throw new Error("Choose a layer.");
      const notes = await attempt({ do: "import-pipes", layers: chosen });
      box.close();
      fit();
      dialog("Imported pipes", ...notes.map((note) => html("p", {}, note)));
    } catch (error) {
      fill(problem, /** @type {Error} */ (error).message);
    }
  };
  const width = `The plan is ${Number(store.state.plan?.width.toPrecision(3))} m wide. If that is wrong, set its scale first.`;
  const box = dialog(
    "Import pipes from the plan",
    html("p", { class: "note" }, `Choose the layers that hold the pipes. ${width}`),
    html("div", { class: "layers" }, ...rows),
    problem,
    html(
      "div",
      { class: "actions" },
      button("Use it only as a plan", () => box.close()),
      button("Import", start, { class: "primary" }),
    ),
  );
}

/** @param {LogChannel} [channel] Such as "compressor:C1". */
function useOf(channel) {
  const owner = OWNERS.find((key) => channel?.[key]);
  return owner ? `${owner}:${channel?.[owner]}` : "";
}

/**
 * The keys of a log after one column has been given another use or unit.
 * @param {LogKeys} keys @param {string} title @param {string} use @param {string} unit
 */
function reassigned(keys, title, use, unit) {
  const channel = (keys.channel ?? [])
    .map((each) => ({ ...each, columns: each.columns.filter((column) => column !== title) }))
    .filter((each) => each.columns.length);
  const [owner, ...name] = use.split(":");
  const phases = channel.find((each) => useOf(each) === use && each.unit === unit);
  if (phases) phases.columns.push(title);
  else if (use)
    channel.push({ [owner]: name.join(":"), columns: [title], ...(unit ? { unit } : {}) });
  return { ...keys, channel };
}

/** Show how a log is read, and let its channels be reassigned. @param {string} file */
export function openLog(file) {
  const problem = html("p", { class: "problem", role: "alert" });
  const body = html("div", {}, html("p", { class: "note" }, "Reading the log…"));
  /** @type {LogKeys} */
  let keys = { file };
  /** @type {[string, string][]} */
  const orders = [
    ["", "Find out"],
    ["dmy", "Day first"],
    ["mdy", "Month first"],
    ["ymd", "Year first"],
  ];
  const order = select(orders, "", {
    onchange: () => read({ ...keys, date_order: order.value || undefined }),
  });
  const { items, links } = store.state.scene;
  /** @type {[string, string][]} */
  const owners = [...items, ...links]
    .filter((part) => OWNERS.includes(part.table))
    .map((part) => [`${part.table}:${part.name}`, `${part.name} (${part.table})`]);

  /** @param {LogReading["channels"][0]} column */
  function row({ title, unit, lowest, highest }) {
    const use = useOf(keys.channel?.find((channel) => channel.columns.includes(title)));
    const onchange = () => read(reassigned(keys, title, uses.value, units.value.trim()));
    /** @type {[string, string][]} */
    const unknown =
      use && ![...owners, ...METERS].some(([value]) => value === use) ? [[use, use]] : [];
    const uses = select([["", "Not used"], ...owners, ...METERS, ...unknown], use, {
      onchange,
      id: `use ${title}`,
      "aria-label": `Use of ${title}`,
    });
    const units = html("input", {
      value: unit ?? "",
      onchange,
      id: `unit ${title}`,
      "aria-label": `Unit of ${title}`,
    });
    const figures = [lowest, highest].map((n) =>
      html("td", { class: "number" }, n === null ? "–" : String(Number(n.toPrecision(4)))),
    );
    return html(
      "tr",
      {},
      html("td", {}, title),
      ...figures,
      html("td", {}, units),
      html("td", {}, uses),
    );
  }

  /** @param {LogKeys} wanted */
  async function read(wanted) {
    try {
      body.setAttribute("aria-busy", "true");
      /** @type {LogReading} */
      const log = await ask("log", { keys: wanted });
      // With no channel at all, the reader would propose its own again.
      keys = wanted.channel?.length === 0 ? wanted : log.keys;
      const isAudit = log.table === "audit.log";
      const use = async () => {
        if (await act({ do: "use-log", table: log.table, keys })) {
          box.close();
          chooseStudy(isAudit ? "audit" : "simulate");
        }
      };
      const titles = ["Column", "Lowest", "Highest", "Unit", "Used as"].map((t, n) =>
        html("th", { class: n % 3 && n < 3 ? "number" : undefined }, t),
      );
      const focused = document.activeElement?.id ?? "";
      fill(problem);
      fill(
        body,
        html("p", { class: "note" }, log.summary),
        html(
          "div",
          { class: "results" },
          html(
            "table",
            {},
            html("thead", {}, html("tr", {}, ...titles)),
            html("tbody", {}, ...log.channels.map(row)),
          ),
        ),
        ...log.findings.map((finding) => html("p", { class: "banner" }, finding)),
        html(
          "div",
          { class: "actions" },
          button(isAudit ? "Use for the audit" : "Use as the demand", use, {
            class: "primary",
            disabled: !keys.channel?.length,
          }),
        ),
      );
      document.getElementById(focused)?.focus();
    } catch (error) {
      fill(problem, /** @type {Error} */ (error).message);
      if (!body.querySelector("table")) fill(body);
    }
    body.removeAttribute("aria-busy");
  }

  const box = dialog(
    `How ${file} is read`,
    html("label", { class: "check" }, "Dates", order),
    problem,
    body,
  );
  box.classList.add("wide", "log");
  read(keys);
}

export function startFiles() {
  const input = /** @type {HTMLInputElement} */ (byId("file"));
  /** @param {FileList | null | undefined} files */
  const takeAll = async (files) => {
    for (const file of [...(files ?? [])]) await take(file).catch(complain);
    input.value = "";
  };
  byId("add-file").onclick = () => input.click();
  input.onchange = () => takeAll(input.files);
  document.ondragover = (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  };
  document.ondrop = (event) => {
    if (event.dataTransfer?.files.length) event.preventDefault();
    takeAll(event.dataTransfer?.files);
  };
}
