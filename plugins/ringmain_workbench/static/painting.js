// Draws the plant, with its pressures.

import { byId, fill, html, svg } from "./dom.js";
import { camera, legs, lengthOf, roundUp, toScreen, toWorld } from "./geometry.js";
import { keyOf, store } from "./store.js";
import { symbol } from "./symbols.js";

/** @typedef {import("./geometry.js").Arranged} Arranged */

/** From the lowest pressure to the highest. Red is kept for what fails. */
const RAMP = ["#e8a317", "#5fb56a", "#1f9aa5", "#1d5fb4"];
const FOOT = 0.3048;
const MOST_LABELS = 300;

/** @param {Point[]} path */
export const points = (path) => path.map((p) => `${p.x.toFixed(1)},${p.y.toFixed(1)}`).join(" ");

/** @param {number} metres */
export function lengthText(metres) {
  const [size, unit] = store.units === "us" ? [metres / FOOT, "ft"] : [metres, "m"];
  return `${Number(size.toPrecision(3))} ${unit}`;
}

/** @param {number} share From 0 to 1. */
function colour(share) {
  const step = Math.min(Math.floor(share * 3), 2);
  return `color-mix(in oklab, ${RAMP[step]}, ${RAMP[step + 1]} ${Math.round((share * 3 - step) * 100)}%)`;
}

/** The lowest and the highest pressure. */
function range() {
  const levels = Object.values(store.state.live.pressures).sort((a, b) => a.value - b.value);
  return levels.length ? { low: levels[0], high: levels[levels.length - 1] } : null;
}

/** Writes labels, the most important first, and leaves out those that would cover something. */
class Labels {
  /** @type {number[][]} */
  boxes = [];
  /** @type {Element[]} */
  texts = [];

  /** @param {Point} p @param {number} radius */
  avoid(p, radius) {
    this.boxes.push([p.x - radius, p.y - radius, p.x + radius, p.y + radius]);
  }

  /**
   * @param {Point} at @param {number} gap @param {number[]} angles The sides to try.
   * @param {string[]} lines @param {string} kind
   */
  add(at, gap, angles, lines, kind) {
    if (this.texts.length > MOST_LABELS) return;
    const shown = lines.filter(Boolean).map((l) => (l.length > 30 ? `${l.slice(0, 29)}…` : l));
    const [w, h] = [Math.max(...shown.map((line) => line.length)) * 3.3, shown.length * 6.5];
    for (const angle of angles) {
      const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
      const side = Math.abs(dx) > 0.35 ? Math.sign(dx) : 0;
      const x = at.x + dx * gap + side * w;
      const y = at.y + dy * gap + (Math.abs(dy) > 0.35 ? Math.sign(dy) * h : 0);
      if (this.boxes.some(([l, t, r, b]) => x + w > l && x - w < r && y + h > t && y - h < b))
        continue;
      this.boxes.push([x - w, y - h, x + w, y + h]);
      const rows = shown.map((text, n) =>
        svg("tspan", { x: x - side * w, y: y - h + 10 + 13 * n }, text),
      );
      const anchor = ["end", "middle", "start"][side + 1];
      this.texts.push(svg("text", { class: kind, "text-anchor": anchor }, ...rows));
      return;
    }
  }
}

/** @param {Arranged} arranged @param {number} width @param {number} height */
export function paint(arranged, width, height) {
  const { live, loose } = store.state;
  const [selected, failing] = [store.selection, live.failing].map(
    (list) => new Set(list.map(keyOf)),
  );
  const wanting = new Set(
    live.findings.map((f) => f.severity === "need" && f.target && keyOf(f.target)),
  );
  /** @param {Point[]} path */
  const inView = (path) =>
    path.some((p) => p.x > -60) &&
    path.some((p) => p.x < width + 60) &&
    path.some((p) => p.y > -60) &&
    path.some((p) => p.y < height + 60);
  /** @param {string} table @param {string} name */
  const marks = (table, name) => {
    const key = keyOf([table, name]);
    const states = [
      selected.has(key) && "selected",
      failing.has(key) && "failing",
      wanting.has(key) && "wanting",
    ];
    return { class: [table, ...states].filter(Boolean).join(" "), "data-part": key };
  };
  const links = arranged.links.filter((link) => inView(link.path));
  const items = arranged.items.filter((item) => inView([item]));
  const nodes = [...arranged.nodes].filter(([, place]) => inView([place]));
  const devices = links.filter((link) => link.table !== "pipe");
  const size = Math.min(1, Math.max(0.35, 6 / Math.sqrt(items.length + devices.length)));
  const ends = new Map(loose.map((end) => [end.node, end]));
  const levels = range();

  /** @param {Arranged["links"][0]} link */
  const line = (link) => {
    const [a, b] = [live.pressures[link.from], live.pressures[link.to]];
    const stroke = svg("polyline", { points: points(link.path), class: "line" });
    if (levels && a && b) {
      const span = levels.high.value - levels.low.value;
      const share = span > 1e-9 ? (Math.min(a.value, b.value) - levels.low.value) / span : 1;
      stroke.style.stroke = colour(share);
    }
    const marked = marks(link.table, link.name);
    const halo =
      marked.class !== link.table && svg("polyline", { points: points(link.path), class: "halo" });
    return svg(
      "g",
      link.table === "pipe" ? marked : { class: "lead" },
      link.table === "pipe" && halo,
      stroke,
    );
  };
  /** @param {Part & {closed?: boolean}} part @param {Point} at @param {number} angle */
  const sign = (part, at, angle) => {
    const marked = marks(part.table, part.name);
    const upright =
      Math.cos(angle) < -0.01 && part.table !== "compressor" ? angle + Math.PI : angle;
    return svg(
      "g",
      { ...marked, transform: `translate(${at.x} ${at.y}) scale(${size})` },
      svg("circle", { r: 21, class: "halo" }),
      symbol(part.table, {
        transform: `rotate(${(upright * 180) / Math.PI})`,
        class: part.closed && "closed",
      }),
      marked.class.includes("failing") && badge(),
    );
  };
  const dots = nodes.map(([name, { x, y }]) => {
    const end = ends.get(name);
    return svg(
      "g",
      marks("node", name),
      (end || selected.has(keyOf(["node", name]))) &&
        svg("circle", { cx: x, cy: y, r: 10, class: end ? (end.near ? "near" : "loose") : "halo" }),
      svg("circle", { cx: x, cy: y, r: 1.5 + 2 * size, class: "dot" }),
    );
  });
  const stems = items.map((item) => `M${points([item.root])}L${points([item])}`).join("");
  fill(
    byId("scene"),
    svg("path", { d: stems, class: "stem" }),
    ...links.map(line),
    ...dots,
    ...devices.map((link) => sign(link, link.middle, link.middle.angle)),
    ...items.map((item) => sign(item, item, 0)),
    ...label({ nodes: new Map(nodes), links, items }, failing),
  );
  paintGrid(width, height);
  paintLegend();
}

const badge = () =>
  svg(
    "g",
    { class: "badge" },
    svg("circle", { cx: 15, cy: -15, r: 8 }),
    svg("text", { x: 15, y: -11 }, "!"),
  );

/** @param {Arranged} arranged @param {Set<string>} failing */
function label({ nodes, links, items }, failing) {
  const labels = new Labels();
  const { pressures, unit } = store.state.live;
  const around = [-1, 1, 0, 2, -0.5, 0.5, -1.5, 1.5].map((quarters) => (quarters * Math.PI) / 2);
  const devices = links.filter((link) => link.table !== "pipe");
  for (const place of [...items, ...devices.map((link) => link.middle)]) labels.avoid(place, 15);
  for (const place of nodes.values()) labels.avoid(place, 3);
  /** @param {Part} part */
  const fails = (part) => failing.has(keyOf([part.table, part.name]));
  for (const item of [...items].sort((a, b) => Number(fails(b)) - Number(fails(a)))) {
    const level = item.table === "consumer" && pressures[item.node];
    const lines = [item.name, level ? `${level.text} ${unit}` : item.note];
    const sides = [item.angle, ...around].filter((side) => Math.cos(side - item.angle) > -0.5);
    labels.add(item, 22, sides, lines, fails(item) ? "name fails" : "name");
  }
  for (const { middle, name, note } of devices) {
    labels.add(
      middle,
      22,
      [middle.angle + Math.PI / 2, middle.angle - Math.PI / 2, ...around],
      [name, note],
      "name",
    );
  }
  for (const { table, path, middle, note } of links) {
    if (table === "pipe" && lengthOf(path) > 60) {
      const sides = [middle.angle - Math.PI / 2, middle.angle + Math.PI / 2];
      labels.add(
        middle,
        6,
        sides.sort((a, b) => Math.sin(a) - Math.sin(b)),
        [note],
        "note",
      );
    }
  }
  return labels.texts;
}

/** @param {number} width @param {number} height */
function paintGrid(width, height) {
  const step = roundUp(40 / camera.scale);
  const corner = toWorld({ x: 0, y: 0 });
  const first = toScreen({
    x: Math.ceil(corner.x / step) * step,
    y: Math.floor(corner.y / step) * step,
  });
  let d = "";
  for (let x = first.x; x < width; x += step * camera.scale)
    d += `M${Math.round(x) + 0.5} 0V${height}`;
  for (let y = first.y; y < height; y += step * camera.scale)
    d += `M0 ${Math.round(y) + 0.5}H${width}`;
  fill(byId("grid"), svg("path", { d }));
}

function paintLegend() {
  const unit = store.units === "us" ? FOOT : 1;
  const metres = roundUp(50 / camera.scale / unit) * unit;
  const bar = html("span", { class: "bar" }, lengthText(metres));
  bar.style.width = `${metres * camera.scale}px`;
  const [levels, ramp] = [range(), html("span", { class: "ramp" })];
  ramp.style.background = `linear-gradient(to right in oklab, ${RAMP.join(", ")})`;
  const scale =
    levels &&
    html("span", {}, levels.low.text, ramp, `${levels.high.text} ${store.state.live.unit}`);
  fill(byId("legend"), bar, scale);
}

/** The squares by which a pipe's bends are dragged, and the dots that add one. @param {Point[]} path */
export function handles(path) {
  const bends = path.slice(1, -1).map((at, index) => ({ at, index, isNew: false }));
  const middles = legs(path).map(([a, b], index) => ({
    at: { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 },
    index,
    isNew: true,
  }));
  return [...bends, ...middles];
}
