// The view of the drawing, and where each part of the plant stands in it.

/** The place at the top left of the view, and the pixels in a metre. */
export const camera = { x: -5, y: 30, scale: 16 };

/** @param {Point} p @returns {Point} */
export const toScreen = (p) => ({
  x: (p.x - camera.x) * camera.scale,
  y: (camera.y - p.y) * camera.scale,
});

/** @param {Point} p @returns {Point} */
export const toWorld = (p) => ({
  x: camera.x + p.x / camera.scale,
  y: camera.y - p.y / camera.scale,
});

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @param {Point} a @param {Point} b @param {number} share @returns {Point} */
export const between = (a, b, share) => ({
  x: a.x + (b.x - a.x) * share,
  y: a.y + (b.y - a.y) * share,
});

/** @param {Point[]} path @returns {[Point, Point][]} */
export const legs = (path) => path.slice(1).map((point, n) => [path[n], point]);

/** @param {Point[]} path */
export const lengthOf = (path) => legs(path).reduce((sum, [a, b]) => sum + distance(a, b), 0);

/** The nearest point of a leg. @param {Point} p @param {Point} a @param {Point} b */
export function foot(p, a, b) {
  const along = ((p.x - a.x) * (b.x - a.x) + (p.y - a.y) * (b.y - a.y)) / distance(a, b) ** 2;
  return between(a, b, Math.min(Math.max(along || 0, 0), 1));
}

/** The middle, the length and the direction of the longest leg. @param {Point[]} path */
export function longestLeg(path) {
  const [[a, b]] = legs(path).sort((one, other) => distance(...other) - distance(...one));
  return { ...between(a, b, 0.5), length: distance(a, b), angle: Math.atan2(b.y - a.y, b.x - a.x) };
}

/** The round number (1, 2 or 5 times a power of ten) at or above a size. @param {number} size */
export function roundUp(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 5].find((step) => step * power >= size) ?? 10);
}

/** @param {number} factor @param {Point} at A point of the screen that stays where it is. */
export function zoom(factor, at) {
  const fixed = toWorld(at);
  camera.scale = Math.min(Math.max(camera.scale * factor, 1e-4), 1e4);
  camera.x = fixed.x - at.x / camera.scale;
  camera.y = fixed.y + at.y / camera.scale;
}

/** @param {Point} place @param {number} width @param {number} height */
export function centre(place, width, height) {
  camera.x = place.x - width / 2 / camera.scale;
  camera.y = place.y + height / 2 / camera.scale;
}

/** @param {Point[]} places @param {number} width @param {number} height @param {number} margin */
export function frame(places, width, height, margin) {
  /** @param {"x" | "y"} axis @param {(a: number, b: number) => number} pick */
  const edge = (axis, pick) => places.reduce((most, p) => pick(most, p[axis]), places[0][axis]);
  const low = { x: edge("x", Math.min), y: edge("y", Math.min) };
  const high = { x: edge("x", Math.max), y: edge("y", Math.max) };
  const across = Math.max(width - 2.6 * margin, 50) / (high.x - low.x);
  const down = Math.max(height - 2 * margin, 50) / (high.y - low.y);
  camera.scale = distance(low, high) > 0.1 ? Math.min(across, down) : 16;
  centre(between(low, high, 0.5), width, height);
}

const STEM = 42;
/** The directions in which a symbol may stand from its node, in eighths of a turn, best first. */
const SIDES = [6, 2, 4, 0, 7, 5, 1, 3].map((eighths) => (eighths * Math.PI) / 4);

/**
 * The scene in pixels. The machines at a node stand around it, clear of its pipes.
 * @param {Scene} scene
 */
export function arrange(scene) {
  const nodes = new Map(scene.nodes.map((node) => [node.name, toScreen(node)]));
  /** @param {string} name */
  const at = (name) => /** @type {Point} */ (nodes.get(name));
  /** @type {Map<string, number[]>} */
  const taken = new Map(scene.nodes.map((node) => [node.name, []]));
  const drawn = new Map();
  const links = scene.links.map((link) => {
    const path = [at(link.from), ...link.via.map(toScreen), at(link.to)];
    const pair = [link.from, link.to].sort().join("\n");
    const twins = link.via.length ? 0 : (drawn.get(pair) ?? 0);
    if (!link.via.length) drawn.set(pair, twins + 1);
    if (twins) path.splice(1, 0, ...detour(path[0], path[1], twins, link.from < link.to));
    const [first, last] = [path.slice(0, 2), path.slice(-2).reverse()];
    taken.get(link.from)?.push(Math.atan2(first[1].y - first[0].y, first[1].x - first[0].x));
    taken.get(link.to)?.push(Math.atan2(last[1].y - last[0].y, last[1].x - last[0].x));
    return { ...link, path, middle: longestLeg(path) };
  });
  const items = scene.items.map((item) => {
    const others = taken.get(item.node) ?? [];
    /** @param {number} side */
    const room = (side) =>
      Math.min(1.5, ...others.map((other) => Math.acos(Math.cos(side - other))));
    const angle = SIDES.reduce((best, side) => (room(side) > room(best) + 0.01 ? side : best));
    const reach = STEM * (1 + Math.floor(others.length / 8) + (room(angle) < 1 ? 0.35 : 0));
    others.push(angle);
    const root = at(item.node);
    const place = { x: root.x + reach * Math.cos(angle), y: root.y + reach * Math.sin(angle) };
    return { ...item, ...place, root, angle };
  });
  return { nodes, links, items };
}

/**
 * Straight links between the same two nodes are drawn side by side.
 * @param {Point} a @param {Point} b @param {number} number @param {boolean} forwards
 */
function detour(a, b, number, forwards) {
  const side = (number % 2 ? 1 : -1) * (forwards ? 1 : -1) * Math.ceil(number / 2);
  const step = (36 * side) / (distance(a, b) || 1);
  return [0.15, 0.85]
    .map((share) => between(a, b, share))
    .map((p) => ({ x: p.x - (b.y - a.y) * step, y: p.y + (b.x - a.x) * step }));
}

/** @typedef {ReturnType<typeof arrange>} Arranged */
