// The tools, and what the mouse and the keys do on the drawing.

import { canvas, fit, middle, paintOverlay, pan, sheet, zoomBy } from "./canvas.js";
import { byId, fill, html, prompt, svg, titleOf } from "./dom.js";
import { camera, distance, lengthOf, toScreen } from "./geometry.js";
import { lengthText, points } from "./painting.js";
import * as selecting from "./selecting.js";
import { partAt, snap } from "./snapping.js";
import { act, announce, attempt, choose, keyOf, on, store } from "./store.js";
import { icon, symbol } from "./symbols.js";

/** Each tool and its key, in the groups of the toolbar. @type {Record<string, string>[]} */
const GROUPS = [
  { select: "s", pipe: "p" },
  { compressor: "c", supply: "y", receiver: "r", consumer: "u", leak: "l" },
  { dryer: "d", filter: "f", cooler: "o", valve: "v", regulator: "g" },
];
/** @type {Record<string, string>} */
const HINTS = {
  select: "",
  pipe: "Click to start a pipe, and at each bend. It ends on a node or a pipe, or with a double click.",
  scale: "Click two places on the plan whose distance you know.",
};
/** @type {Record<string, Point>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

let tool = "select";
/** The places that have been clicked for a pipe or a scale. @type {Spot[]} */
let spots = [];
/** The mouse or the keyboard's cursor. @type {Point | null} */
let pointer = null;
let isFree = false;
/** Whether a tool is being dragged from the toolbar. */
let isCarrying = false;
let scalesPlant = true;
/** @type {Target[]} */
let copied = [];

/** @param {string} name @param {boolean} [withPlant] Whether a new scale also applies to the plant. */
export function takeTool(name, withPlant = true) {
  [tool, spots, scalesPlant] = [name, [], withPlant];
  for (const each of byId("tools").querySelectorAll("button")) {
    each.setAttribute("aria-pressed", String(each.value === name));
  }
  canvas.dataset.tool = name;
  canvas.focus();
  showHint();
  paintOverlay();
}

function showHint() {
  const { scene, plan } = store.state;
  const empty = !scene.nodes.length && "Choose a tool on the left, or drop a floor plan here.";
  const unscaled = plan && !plan.scaled && "The plan has no scale yet, so drawn lengths are wrong.";
  const hint = HINTS[tool] ?? `Click a pipe, a node or a free place to put the ${tool} there.`;
  fill(byId("hint"), hint || unscaled || empty);
}

/** @param {Point} at @returns {Spot} */
function spotAt(at) {
  if (tool === "scale") return snap(sheet.arranged, at, { free: true });
  if (spots.length > 2 && distance(toScreen(spots[0]), at) < 12) return spots[0];
  const from = spots.length ? [spots[spots.length - 1], spots[0]] : [];
  return snap(sheet.arranged, at, { from, free: isFree });
}

function endPipe() {
  if (spots.length > 1) act({ do: "lay", spots });
  spots = [];
  paintOverlay();
}

/** Use the tool at a place. @param {Point} at */
async function place(at) {
  const [spot, last] = [spotAt(at), spots.at(-1)];
  const isRepeat = last && distance(toScreen(last), toScreen(spot)) < 5;
  if (tool === "pipe") {
    if (!isRepeat) spots.push(spot);
    if (isRepeat || (last && (spot.node || spot.pipe || spot === spots[0]))) endPipe();
  } else if (tool === "scale") {
    if (!isRepeat && spots.push(spot) === 2) askDistance(spots);
  } else {
    const table = tool;
    takeTool("select");
    if (await act({ do: "drop", table, spot, size: 70 / camera.scale })) announce("edit");
  }
  paintOverlay();
}

/** @param {Spot[]} ends */
function askDistance(ends) {
  const follow = html("input", { type: "checkbox", checked: scalesPlant });
  const choice = html("label", { class: "check" }, follow, "Scale the plant with the plan");
  takeTool("select");
  /** @param {string} text */
  const use = (text) =>
    attempt({ do: "scale", spots: ends, distance: text, with_plant: follow.checked }).then(fit);
  prompt(
    "Scale of the plan",
    "Distance between the two places",
    "such as 20 m",
    use,
    store.state.scene.nodes.length > 0 && choice,
  );
}

function overlay() {
  if (tool === "select" || !pointer) return selecting.selectionOverlay();
  const spot = spotAt(pointer);
  const at = toScreen(spot);
  const length = tool === "pipe" && spots.length > 0 && lengthText(lengthOf([...spots, spot]));
  return [
    svg("polyline", { points: points([...spots, spot].map(toScreen)), class: "draft" }),
    !(tool in HINTS) && symbol(tool, { transform: `translate(${at.x} ${at.y})`, class: "ghost" }),
    svg("circle", { cx: at.x, cy: at.y, r: spot.node || spot.pipe ? 9 : 3, class: "joint" }),
    length && svg("text", { x: at.x + 14, y: at.y - 12, class: "name" }, length),
  ];
}

/** @param {MouseEvent} event @returns {Point} */
function pointOf(event) {
  const box = canvas.getBoundingClientRect();
  return { x: event.clientX - box.left, y: event.clientY - box.top };
}

/** @type {{start: Point, drag: selecting.Drag, moved: boolean} | null} */
let pressed = null;

/** @param {PointerEvent} event */
function onDown(event) {
  const start = pointOf(event);
  const adding = event.shiftKey || event.ctrlKey || event.metaKey;
  canvas.focus();
  canvas.setPointerCapture(event.pointerId);
  const view = selecting.dragView(start);
  const own = () =>
    tool === "select" ? selecting.press(start, adding) : { ...view, click: () => place(start) };
  pressed = { start, drag: event.button ? view : own(), moved: false };
}

/** @param {PointerEvent} event */
function onMove(event) {
  [pointer, isFree] = [pointOf(event), event.altKey];
  if (pressed && (pressed.moved || distance(pressed.start, pointer) > 4)) {
    pressed.moved = true;
    pressed.drag.move(pointer, isFree);
  } else if (tool === "select") {
    canvas.classList.toggle("pointing", Boolean(partAt(sheet.arranged, pointer)));
  } else {
    paintOverlay();
  }
}

/** @param {PointerEvent} event */
function onUp(event) {
  if (isCarrying && !(tool in HINTS)) place(pointOf(event));
  (pressed?.moved ? pressed.drag.end : pressed?.drag.click)?.();
  pressed = null;
}

export const remove = () =>
  selecting.drawnSelection().length && act({ do: "delete", selection: selecting.drawnSelection() });

export const duplicate = (selection = selecting.drawnSelection()) =>
  selecting.stepSelection({ x: 40, y: 40 }, "copy", selection);

/** @param {number} step @param {boolean} adding */
function selectNext(step, adding) {
  const nodes = store.state.scene.nodes.map((node) => ["node", node.name]);
  const parts = [...selecting.partsWithin(() => true), ...nodes];
  const index = parts.findIndex((part) => keyOf(part) === keyOf(store.selection.at(-1) ?? []));
  const next = parts.at((Math.max(index, step < 0 ? 0 : -1) + step) % parts.length);
  const kept = adding ? selecting.drawnSelection() : [];
  choose(next ? [...kept.filter((part) => keyOf(part) !== keyOf(next)), next] : []);
  announce("reveal");
}

/** @param {Point} way @param {number} pixels */
function onArrow(way, pixels) {
  const step = { x: way.x * pixels, y: way.y * pixels };
  if (tool !== "select") {
    const from = pointer ?? middle();
    pointer = { x: from.x + step.x, y: from.y + step.y };
    paintOverlay();
  } else if (selecting.drawnSelection().length) {
    selecting.stepSelection(step, "move");
  } else {
    pan(-3 * step.x, -3 * step.y);
  }
}

function onSpace() {
  pointer ??= middle();
  if (tool !== "select") place(pointer);
}

function onEnter() {
  if (tool === "select") announce("edit");
  else if (tool === "pipe" && spots.length > 1) endPipe();
  else onSpace();
}

function cancel() {
  pressed = null;
  selecting.cancelDrag();
  if (tool === "select") choose([]);
  takeTool(spots.length ? tool : "select");
}

function back() {
  if (spots.pop()) paintOverlay();
  else remove();
}

/** @type {Record<string, (event: KeyboardEvent) => unknown>} */
const KEYS = {
  escape: cancel,
  enter: onEnter,
  " ": onSpace,
  delete: back,
  backspace: back,
  n: (event) => selectNext(1, event.shiftKey),
  b: (event) => selectNext(-1, event.shiftKey),
  "+": () => zoomBy(1.4),
  "=": () => zoomBy(1.4),
  "-": () => zoomBy(1 / 1.4),
  0: fit,
  "ctrl+a": () => choose(selecting.partsWithin(() => true)),
  "ctrl+c": () => (copied = selecting.drawnSelection()),
  "ctrl+v": () => duplicate(copied),
  "ctrl+d": () => duplicate(),
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const key = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + event.key.toLowerCase();
  const wanted = GROUPS.flatMap(Object.entries).find(([, letter]) => letter === key);
  if (event.key in ARROWS) onArrow(ARROWS[event.key], event.shiftKey ? 2 : 20);
  else if (wanted) takeTool(wanted[0]);
  else if (Object.hasOwn(KEYS, key)) KEYS[key](event);
  else return;
  event.preventDefault();
}

/** @param {string} name */
function carry(name) {
  takeTool(name);
  isCarrying = true;
  window.addEventListener("pointerup", () => (isCarrying = false), { once: true });
}

export function startTools() {
  const groups = GROUPS.map((group) =>
    Object.entries(group).map(([name, key]) =>
      html(
        "button",
        {
          value: name,
          "aria-keyshortcuts": key,
          onclick: () => takeTool(name),
          onpointerdown: () => carry(name),
        },
        icon(name),
        titleOf(name),
        html("kbd", { "aria-hidden": "true" }, key.toUpperCase()),
      ),
    ),
  );
  fill(byId("tools"), ...groups.map((buttons) => html("div", {}, ...buttons)));
  byId("tools").querySelector("button")?.setAttribute("aria-pressed", "true");
  sheet.overlay = overlay;
  on(["state"], showHint);
  Object.assign(canvas, {
    onpointerdown: onDown,
    onpointermove: onMove,
    onpointerup: onUp,
    onkeydown: onKey,
  });
  canvas.onpointercancel = cancel;
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.ondblclick = (event) =>
    tool === "select" && !selecting.removeBend(pointOf(event)) && announce("edit");
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      zoomBy(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), pointOf(event));
    },
    { passive: false },
  );
}
