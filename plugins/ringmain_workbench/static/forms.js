// Forms, from the server's description of a table's keys.

import { button, fill, html, select, titleOf } from "./dom.js";
import { pickModel } from "./models.js";
import { act, attempt, Refusal } from "./store.js";

/**
 * What was typed and refused, by its place. It stays in its field and goes with the next edit,
 * because two values may be right only together.
 * @type {Map<string, Entry>}
 */
const refused = new Map();
/** @type {Map<string, string>} */
const messages = new Map();
/** The places whose further keys are shown. @type {Set<string>} */
const unfolded = new Set();
const NODE_KEYS = ["node", "from", "to"];
const FILE_KEYS = /^(plan|file|log|profile|map|curve|logo|prices|nodes|pipes|consumers|leaks)$/;

export function forgetRefusals() {
  refused.clear();
  messages.clear();
}

/** Put each message beside its field. @param {Element} root */
export function showMessages(root) {
  for (const note of root.querySelectorAll("p[data-place]")) {
    const { place = "", problem } = /** @type {HTMLElement} */ (note).dataset;
    const message = messages.get(place) ?? problem;
    fill(note, message && message.charAt(0).toUpperCase() + message.slice(1));
    note.parentElement?.classList.toggle("invalid", Boolean(message));
    note.parentElement
      ?.querySelector("input")
      ?.setAttribute("aria-invalid", String(Boolean(message)));
  }
}

/** @param {Field} field @param {string} text */
async function enter(field, text) {
  const entry = { way: field.way, text, takes: field.takes };
  refused.delete(field.place);
  const [earlier, places] = [[...refused.values()], [...refused.keys()]];
  try {
    try {
      await attempt({ do: "fill", entries: [entry, ...earlier] });
      for (const place of places) refused.delete(place);
      messages.clear();
    } catch (error) {
      if (!earlier.length) throw error;
      await attempt({ do: "fill", entries: [entry] });
    }
    messages.delete(field.place);
  } catch (error) {
    const elsewhere = !(error instanceof Refusal) || error.problems[0].place !== field.place;
    refused.set(field.place, entry);
    messages.set(
      field.place,
      elsewhere ? /** @type {Error} */ (error).message : error.problems[0].message,
    );
  }
  showMessages(document.body);
}

/** @param {Way} way @param {unknown} value */
export const put = (way, value) => act({ do: "fill", entries: [{ way, value }] });

/** @param {Field} field */
const problemOf = (field) =>
  html("p", {
    class: "problem",
    "data-place": field.place,
    "data-problem": field.problem,
    "aria-live": "polite",
  });

/** @param {Field} field */
function control(field) {
  const key = String(field.way.at(-1));
  const text = refused.get(field.place)?.text ?? field.text ?? "";
  const shared = { id: field.place, "data-sent": text, required: field.required };
  /** @param {Event} event */
  const send = (event) => {
    const input = /** @type {HTMLInputElement} */ (event.target);
    if (input.value === input.dataset.sent || input.dataset.moved) return;
    input.dataset.sent = input.value;
    enter(field, input.value);
  };
  if (field.type === "choice") {
    const options = [...new Set([...(field.options ?? []), text])].filter(Boolean);
    /** @type {[string, string][]} */
    const rows = options.map((value) => [value, { true: "yes", false: "no" }[value] ?? value]);
    return select([["", field.inherited || "–"], ...rows], text, { ...shared, onchange: send });
  }
  const list = NODE_KEYS.includes(key) ? "node-names" : FILE_KEYS.test(key) && "file-names";
  const placeholder = field.inherited || (field.example && `e.g. ${field.example}`);
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => event.key === "Enter" && send(event);
  const listeners = { onchange: send, onblur: send, onkeydown };
  return html("input", {
    ...shared,
    ...listeners,
    value: text,
    list,
    placeholder,
    autocomplete: "off",
    spellcheck: "false",
  });
}

/** @param {Field} field */
function valueRow(field) {
  const choose = () =>
    pickModel(field.family ?? "", field.way.length === 3, (model) => enter(field, model));
  const picker =
    field.type === "model" &&
    button("…", choose, {
      id: `${field.place} picker`,
      "aria-label": "Choose from the catalogues",
      title: "Choose from the catalogues",
    });
  return html(
    "div",
    { class: "field" },
    html("label", { for: field.place }, titleOf(field.way.at(-1) ?? "")),
    html("div", { class: "control" }, control(field), picker),
    problemOf(field),
    field.help && html("p", { class: "help" }, field.help),
  );
}

/** A table or a list within a table. @param {Field} field @param {string} title @returns {Element} */
function group(field, title = titleOf(field.way.at(-1) ?? "")) {
  const { way, items } = field;
  const name = title.toLowerCase();
  const add = () => (items ? put([...way, items.length], {}) : put(way, {}));
  const actions = [
    (items || !field.given) &&
      button("Add", add, {
        class: "quiet",
        id: `${field.place} add`,
        value: items?.length,
        "aria-label": `Add ${name}`,
      }),
    !items &&
      field.given &&
      button("Remove", () => put(way, null), {
        class: "quiet",
        value: field.place,
        "aria-label": `Remove ${name}`,
      }),
  ];
  const head = html(
    "div",
    { class: "group-head", title: field.help || undefined },
    html("h4", {}, title),
    ...actions,
  );
  const content = items?.map((item, n) => row(item, `${title} ${n + 1}`)) ?? fields(field);
  const heading = html("div", {}, head, problemOf(field));
  return html(
    "div",
    { class: items ? "list" : "group", role: "group", "aria-label": title },
    heading,
    ...content,
  );
}

/** @param {Field} field @param {string} [title] */
const row = (field, title) =>
  field.type === "table" || field.type === "list" ? group(field, title) : valueRow(field);

/** The usual keys, and then the rest on demand. @param {Field} table */
function fields(table) {
  const all = table.fields ?? [];
  const rest = all.filter((field) => !field.usual);
  const more = html(
    "details",
    {
      id: `${table.place} rest`,
      open: unfolded.has(table.place),
      ontoggle: () => unfolded[more.open ? "add" : "delete"](table.place),
    },
    html("summary", { id: `${table.place} more` }, `More keys (${rest.length})`),
    ...rest.map((field) => row(field)),
  );
  return [
    ...all.filter((field) => field.usual).map((field) => row(field)),
    rest.length > 0 && more,
  ];
}

/** The form of a top-level key or of an element. @param {Field} field */
export function form(field) {
  if (field.type !== "table") return row(field);
  return html("div", { class: "form" }, html("div", {}, problemOf(field)), ...fields(field));
}
