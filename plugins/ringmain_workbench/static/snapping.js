// What the pointer is on, and the place that it means.

import { between, camera, distance, foot, legs, roundUp, toScreen, toWorld } from "./geometry.js";

/** @typedef {import("./geometry.js").Arranged} Arranged */

const REACH = 10;
const SYMBOL = 17;

/**
 * @template T
 * @param {Iterable<T>} things @param {(thing: T) => number} gap @param {number} reach
 */
function nearest(things, gap, reach) {
  let [best, least] = [/** @type {T | undefined} */ (undefined), reach];
  for (const thing of things) {
    const size = gap(thing);
    if (size < least) [best, least] = [thing, size];
  }
  return best;
}

/** @param {Arranged["links"]} links @param {Point} at */
function nearestLeg(links, at) {
  const all = links.flatMap((link) => legs(link.path).map((leg) => ({ link, leg })));
  return nearest(all, ({ leg }) => distance(at, foot(at, ...leg)), REACH - 2);
}

/** @param {Arranged} arranged @param {Point} at @returns {Target | undefined} */
export function partAt({ nodes, links, items }, at) {
  const devices = links.filter((link) => link.table !== "pipe");
  const part =
    nearest(items, (item) => distance(item, at), SYMBOL) ??
    nearest(devices, (link) => distance(link.middle, at), SYMBOL - 3);
  const node = nearest(nodes, ([, place]) => distance(place, at), REACH);
  const found = part ?? (node ? { table: "node", name: node[0] } : nearestLeg(links, at)?.link);
  return found && [found.table, found.name];
}

/**
 * A node comes first, then a pipe, then a right angle to `from`, then being in line with others.
 * @param {Arranged} arranged @param {Point} at
 * @param {{from?: Point[], without?: string[], free?: boolean}} options
 *   `without` names nodes to pass over, with their pipes. `free` turns snapping off.
 * @returns {Spot}
 */
export function snap({ nodes, links, items }, at, { from = [], without = [], free = false } = {}) {
  if (free) return toWorld(at);
  const others = [...nodes].filter(([name]) => !without.includes(name));
  const standing = items.filter((item) => !without.includes(item.node));
  const item = nearest(standing, (each) => distance(each, at), SYMBOL);
  const node = nearest(others, ([, place]) => distance(place, at), REACH + 2);
  if (node) return { ...toWorld(node[1]), node: node[0] };
  if (item) return { ...toWorld(item.root), node: item.node };

  const guides = from.map(toScreen);
  const pipes = links.filter(
    (link) => link.table === "pipe" && !without.includes(link.from) && !without.includes(link.to),
  );
  const hit = nearestLeg(pipes, at);
  if (hit) {
    const [a, b] = hit.leg;
    const square = guides.flatMap((g) => [(g.x - a.x) / (b.x - a.x), (g.y - a.y) / (b.y - a.y)]);
    const crossings = square.filter((s) => s >= 0 && s <= 1).map((s) => between(a, b, s));
    const place = nearest([a, b, ...crossings], (p) => distance(p, at), REACH + 2);
    return { ...toWorld(place ?? foot(at, a, b)), pipe: hit.link.name };
  }

  const step = roundUp(2 / camera.scale);
  /** @param {"x" | "y"} axis */
  const along = (axis) => {
    const other = axis === "x" ? "y" : "x";
    /** @param {Point} g Within four degrees of a right angle counts, however far away. */
    const slant = (g) =>
      Math.abs(g[axis] - at[axis]) / Math.max(REACH, 0.07 * Math.abs(g[other] - at[other]));
    const line =
      nearest(guides, slant, 1) ??
      nearest(others, ([, place]) => Math.abs(place[axis] - at[axis]), 5)?.[1];
    return line ? toWorld(line)[axis] : Math.round(toWorld(at)[axis] / step) * step;
  };
  return { x: along("x"), y: along("y") };
}
