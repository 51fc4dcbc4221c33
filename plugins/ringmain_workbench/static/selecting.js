// The selection tool: clicking, framing, and dragging parts and bends.

import { paintOverlay, pan, repaint, sheet } from "./canvas.js";
import { svg } from "./dom.js";
import { distance, toScreen, toWorld } from "./geometry.js";
import { handles } from "./painting.js";
import { partAt, snap } from "./snapping.js";
import { act, choose, keyOf, store } from "./store.js";

/**
 * What follows a press of the button. `end` comes after a drag, and `click` without one.
 * @typedef {{move: (at: Point, free: boolean) => void, end?: () => unknown, click?: () => void}} Drag
 */

/** The corners of the frame that is being dragged. @type {Point[]} */
let corners = [];
/** Where a dragged part would join. @type {Spot | null} */
let landing = null;

/** @param {Target} target @returns {string[]} */
function nodesOf([table, name]) {
  const { links, items } = store.state.scene;
  /** @param {Part} part */
  const isIt = (part) => part.table === table && part.name === name;
  const ends = [
    ...links.filter(isIt).flatMap((l) => [l.from, l.to]),
    ...items.filter(isIt).map((i) => i.node),
  ];
  return table === "node" ? [name] : ends;
}

/** @param {string} name */
const placeOf = (name) =>
  /** @type {Point} */ (store.state.scene.nodes.find((node) => node.name === name));

/** The pipe that alone is selected, and its path in metres. */
function selectedPipe() {
  const key = store.selection.length === 1 && keyOf(store.selection[0]);
  const pipe = (sheet.preview ?? store.state.scene).links.find(
    (l) => l.table === "pipe" && keyOf([l.table, l.name]) === key,
  );
  return pipe && { pipe, path: [placeOf(pipe.from), ...pipe.via, placeOf(pipe.to)] };
}

/** @param {Point} at */
function handleAt(at) {
  const found = selectedPipe();
  const handle =
    found && handles(found.path.map(toScreen)).find((each) => distance(each.at, at) < 8);
  return found && handle && { ...found, ...handle };
}

/** @param {object} action */
async function finish(action) {
  landing = null;
  await act(action);
  sheet.preview = null;
  repaint();
}

/** @param {NonNullable<ReturnType<typeof handleAt>>} handle @returns {Drag} */
function dragBend({ pipe, path, index, isNew }) {
  const { scene } = store.state;
  const from = [path[index], path[index + (isNew ? 1 : 2)]];
  let via = pipe.via;
  return {
    move(at, free) {
      const { x, y } = snap({ ...sheet.arranged, links: [] }, at, { from, free });
      via = pipe.via.toSpliced(index, isNew ? 0 : 1, { x, y });
      sheet.preview = { ...scene, links: scene.links.map((l) => (l === pipe ? { ...l, via } : l)) };
      repaint();
    },
    end: () => finish({ do: "bend", pipe: pipe.name, via }),
  };
}

/** @param {Point} start @returns {Drag} */
function dragSelection(start) {
  const { selection } = store;
  const { scene } = store.state;
  const moved = [...new Set(selection.flatMap(nodesOf))];
  const [table, name] = selection[0];
  const joined = scene.links.filter((link) => moved.includes(link.from) || moved.includes(link.to));
  const isAlone = selection.length === 1 && moved.length === 1;
  // A machine at the end of its own pipe takes that end with it. Any other leaves its node.
  const shares =
    joined.length > 1 || scene.items.filter((item) => item.node === moved[0]).length > 1;
  const leaves = isAlone && table !== "node" && (shares || !joined.length);
  const from = joined.map((l) =>
    l.from === moved[0] ? (l.via[0] ?? placeOf(l.to)) : (l.via.at(-1) ?? placeOf(l.from)),
  );
  const origin = placeOf(moved[0]);
  let by = { x: 0, y: 0 };
  let onto = /** @type {Spot | null} */ (null);
  return {
    move(at, free) {
      const home = toScreen(origin);
      const carried = { x: home.x + at.x - start.x, y: home.y + at.y - start.y };
      const options = {
        free,
        from: isAlone && !leaves ? from : [origin],
        without: leaves ? [] : moved,
      };
      const spot = leaves
        ? snap({ ...sheet.arranged, items: [] }, at, options)
        : snap(
            isAlone && table === "node"
              ? sheet.arranged
              : { nodes: new Map(), links: [], items: [] },
            carried,
            options,
          );
      by = { x: spot.x - origin.x, y: spot.y - origin.y };
      landing = spot.node || spot.pipe ? spot : null;
      onto = leaves ? spot : landing;
      /** @template {Point} P @param {P} p */
      const shift = (p) => ({ ...p, x: p.x + by.x, y: p.y + by.y });
      sheet.preview = leaves
        ? {
            ...scene,
            nodes: [...scene.nodes, { x: spot.x, y: spot.y, name: "" }],
            items: scene.items.map((i) =>
              i.table === table && i.name === name ? { ...i, node: "" } : i,
            ),
          }
        : {
            ...scene,
            nodes: scene.nodes.map((node) => (moved.includes(node.name) ? shift(node) : node)),
            links: scene.links.map((l) =>
              moved.includes(l.from) && moved.includes(l.to) ? { ...l, via: l.via.map(shift) } : l,
            ),
          };
      repaint();
    },
    end: () => finish({ do: "move", selection, by, onto }),
  };
}

/** The parts that lie wholly within a test. @param {(p: Point) => boolean} inside @returns {Target[]} */
export function partsWithin(inside) {
  const { links, items } = sheet.arranged;
  const parts = [...items.filter(inside), ...links.filter((link) => link.path.every(inside))];
  return parts.map((part) => [part.table, part.name]);
}

/** @param {Point} start @returns {Drag} */
function dragFrame(start) {
  return {
    move(at) {
      corners = [start, at];
      paintOverlay();
    },
    end() {
      const [a, b] = corners;
      corners = [];
      choose(partsWithin((p) => (p.x - a.x) * (p.x - b.x) <= 0 && (p.y - a.y) * (p.y - b.y) <= 0));
    },
  };
}

/** @param {Point} start @returns {Drag} */
export function dragView(start) {
  let last = start;
  return {
    move(at) {
      pan(at.x - last.x, at.y - last.y);
      last = at;
    },
  };
}

/** @param {Point} at @param {boolean} adding Whether Shift or Ctrl is held. @returns {Drag} */
export function press(at, adding) {
  const [handle, part] = [handleAt(at), partAt(sheet.arranged, at)];
  if (handle && !adding && part?.[0] === "pipe") return dragBend(handle);
  if (!part) return adding ? dragFrame(at) : { ...dragView(at), click: () => choose([]) };
  const others = store.selection.filter((target) => keyOf(target) !== keyOf(part));
  const wasSelected = others.length < store.selection.length;
  if (adding) {
    const drawn = others.filter((target) => nodesOf(target).length);
    return { ...dragFrame(at), click: () => choose(wasSelected ? drawn : [...drawn, part]) };
  }
  if (!wasSelected) choose([part]);
  return { ...dragSelection(at), click: () => wasSelected && choose([part]) };
}

/** A double click on a bend takes it out. @param {Point} at */
export function removeBend(at) {
  const handle = handleAt(at);
  if (!handle || handle.isNew) return false;
  act({ do: "bend", pipe: handle.pipe.name, via: handle.pipe.via.toSpliced(handle.index, 1) });
  return true;
}

/** The selection, if it is on the drawing. */
export const drawnSelection = () => store.selection.filter((target) => nodesOf(target).length);

/** @param {Point} pixels @param {string} what "move" or "copy" */
export function stepSelection(pixels, what, selection = drawnSelection()) {
  const [zero, far] = [toWorld({ x: 0, y: 0 }), toWorld(pixels)];
  if (selection.length) act({ do: what, selection, by: { x: far.x - zero.x, y: far.y - zero.y } });
}

export function cancelDrag() {
  [corners, landing, sheet.preview] = [[], null, null];
  repaint();
}

export function selectionOverlay() {
  const [a, b] = corners;
  const path = selectedPipe()?.path.map(toScreen) ?? [];
  const joint = landing && toScreen(landing);
  return [
    a && svg("path", { d: `M${a.x} ${a.y}H${b.x}V${b.y}H${a.x}Z`, class: "frame" }),
    joint && svg("circle", { cx: joint.x, cy: joint.y, r: 9, class: "joint" }),
    ...handles(path).map(({ at, isNew }) =>
      isNew
        ? svg("circle", { cx: at.x, cy: at.y, r: 3.5, class: "handle" })
        : svg("rect", { x: at.x - 4.5, y: at.y - 4.5, width: 9, height: 9, class: "handle" }),
    ),
  ];
}
