// The verdict and the findings, which stay in view, with the cures for a plant that fails.

import { button, byId, html, patch } from "./dom.js";
import { announce, ask, choose, on, store, turnTo } from "./store.js";
import { offerRow, runStudy, sizeNow } from "./studies.js";
import { goToLine } from "./text.js";

/** @type {Record<string, string>} */
const TAGS = {
  ok: "OK",
  fails: "Fails",
  errors: "Errors",
  unfinished: "Draft",
  "to-size": "Draft",
  "no-network": "Empty",
};
const PAUSE = 400; // ms without an edit before cures are sought
const PATIENCE = 3000; // ms after which a search for an older version is stopped

/** The cures for one version of the plant. @type {{version: number, run: Run | null}} */
let advice = { version: 0, run: null };
/** When the search that is under way began, or 0. */
let began = 0;
let timer = 0;

/** Cures may take seconds, so they follow the steady answer and do not hold it up. */
async function seekCures() {
  const { version, live } = store.state;
  if (live.status !== "fails" || advice.version === version) return;
  if (began) {
    if (Date.now() - began > PATIENCE) await ask("cancel", { advice: true }).catch(() => {});
    return;
  }
  began = Date.now();
  const run = await ask("run", { study: "check", advice: true }).catch(() => null);
  [advice, began] = [{ version, run }, 0];
  render();
  seekCures();
}

/** @param {Finding} finding */
function findingRow({ severity, subject, message, target, line }) {
  const go = () => {
    if (line || !target) return goToLine(line ?? 0);
    turnTo("drawing");
    choose([target]);
    announce("reveal");
  };
  const tag = html("span", { class: `tag ${severity}` }, severity === "need" ? "needs" : severity);
  const words = html("span", {}, subject && html("b", {}, `${subject}: `), message);
  const leads = target || line;
  return html(
    "li",
    { "data-target": target },
    html(
      leads ? "button" : "div",
      { class: "finding", onclick: leads ? go : undefined },
      tag,
      words,
    ),
  );
}

function render() {
  const { live, loose, version, tables, plan } = store.state;
  const study =
    live.status === "no-network" &&
    store.setup.studies.find((s) => s.tables.some((t) => tables.includes(t)));
  const run = advice.version === version ? advice.run : null;
  const waiting = live.status === "fails" && advice.version !== version;
  byId("verdict").className = live.status;
  patch(
    byId("verdict"),
    html("strong", {}, study ? "Study" : TAGS[live.status]),
    html("span", {}, study ? `This file is for the study ${study.name}.` : live.verdict),
    html("small", {}, waiting && "Looking for cures…"),
    live.status === "to-size" && button("Size the plant", sizeNow, { class: "primary" }),
    ["ok", "fails"].includes(live.status) && button("Report", () => runStudy("check")),
  );
  /** @type {Finding[]} */
  const ends = loose.map(({ node, near, message }) => ({
    severity: near ? "warning" : "info",
    subject: node,
    message,
    target: ["node", node],
  }));
  /** @type {Finding[]} */
  const scale =
    plan && !plan.scaled
      ? [
          {
            severity: "warning",
            subject: "Floor plan",
            message: "It has no scale, so drawn lengths are wrong. Set the scale.",
            target: ["drawing"],
          },
        ]
      : [];
  const all = [...live.findings, ...scale, ...ends];
  /** @param {string[]} severities */
  const rows = (severities) =>
    all.filter((finding) => severities.includes(finding.severity)).map(findingRow);
  const errors = rows(["error", "need"]);
  const cures = run ? run.offers.map((offer) => offerRow(offer, run)) : [];
  patch(
    byId("findings"),
    ...errors.slice(0, 2),
    ...cures,
    ...errors.slice(2),
    ...rows(["warning"]),
    ...rows(["info"]),
  );
}

export function startAnswer() {
  on(["state"], () => {
    render();
    clearTimeout(timer);
    timer = setTimeout(seekCures, PAUSE);
  });
}
