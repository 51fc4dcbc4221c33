// The list from which a catalogue's model is picked.

import { button, dialog, fill, html } from "./dom.js";
import { ask } from "./store.js";

const SIZED = ["compressor", "cooler", "dryer", "filter", "pipe", "receiver"];
const RATED = ["compressor", "cooler", "dryer", "filter", "fan", "consumer", "valve", "regulator"];
const MOST_ROWS = 300;

/**
 * @param {string} family @param {boolean} isElement Only an element's model can be left to `size`.
 * @param {(model: string) => unknown} use
 */
export function pickModel(family, isElement, use) {
  let listing = {
    titles: /** @type {string[][]} */ ([]),
    rows: /** @type {string[][]} */ ([]),
    models: [""],
  };
  const search = html("input", { type: "search", autofocus: true, oninput: show });
  const flow = html("input", { placeholder: "e.g. 5 m3/min FAD", onchange: load });
  const pressure = html("input", { placeholder: "e.g. 7 bar(g)", onchange: load });
  const oilFree = html("input", { type: "checkbox", onchange: load });
  const problem = html("p", { class: "problem", role: "alert" });
  const results = html(
    "div",
    { class: "results" },
    html("p", { class: "note" }, "Reading the catalogues…"),
  );
  const open = html("div", { class: "actions" });

  /** @param {string} model */
  function pick(model) {
    box.close();
    use(model);
  }

  function found() {
    const words = search.value.toLowerCase().split(/\s+/);
    const rows = listing.rows.map((cells, n) => ({ cells, model: listing.models[n] }));
    return rows.filter(({ cells }) =>
      words.every((word) => cells.join(" ").toLowerCase().includes(word)),
    );
  }

  function show() {
    const rows = found();
    /** @param {number} n */
    const align = (n) => ({ class: listing.titles[n][1] ? "number" : undefined });
    const head = listing.titles.map(([title, unit], n) =>
      html("th", align(n), title, html("small", {}, unit)),
    );
    const body = rows
      .slice(0, MOST_ROWS)
      .map(({ cells, model }) =>
        html(
          "tr",
          { onclick: () => pick(model) },
          ...cells.map((cell, n) =>
            html("td", align(n), n ? cell : html("button", { class: "quiet" }, cell)),
          ),
        ),
      );
    const more = rows.length > MOST_ROWS && `${rows.length - MOST_ROWS} more. Use the search.`;
    const note = html(
      "p",
      { class: "note" },
      rows.length ? more : "No model fits. Use wider limits.",
    );
    fill(
      results,
      html("table", {}, html("thead", {}, html("tr", {}, ...head)), html("tbody", {}, ...body)),
      note,
    );
    const catalogues = [...new Set(rows.map(({ model }) => model.split("/")[0]))];
    const narrowed =
      catalogues.length === 1 &&
      button(`Let size choose from ${catalogues[0]}`, () => pick(`${catalogues[0]}/auto`));
    if (isElement && SIZED.includes(family))
      fill(
        open,
        narrowed,
        button("Let size choose", () => pick("auto")),
      );
  }

  async function load() {
    try {
      listing = await ask("catalogue", {
        family,
        flow: flow.value,
        pressure: pressure.value,
        oil_free: oilFree.checked,
      });
      fill(problem);
      show();
    } catch (error) {
      fill(problem, /** @type {Error} */ (error).message);
    }
  }

  search.onkeydown = (event) => {
    if (event.key === "Enter" && found().length) {
      event.preventDefault();
      pick(found()[0].model);
    }
  };
  const filters = html(
    "div",
    { class: "filters" },
    html("label", { class: "stacked" }, "Search", search),
    RATED.includes(family) && html("label", { class: "stacked" }, "Least flow", flow),
    html("label", { class: "stacked" }, "Working pressure", pressure),
    family === "compressor" && html("label", { class: "check" }, oilFree, "Oil-free"),
  );
  const box = dialog(`Choose a ${family}`, filters, problem, results, open);
  box.classList.add("wide");
  load();
}
