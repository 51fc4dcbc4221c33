// The sheet that the plant is drawn on: its view, its floor plan, and when it is painted.

import { byId, complain, fill } from "./dom.js";
import { arrange, camera, centre, frame, toScreen, toWorld, zoom } from "./geometry.js";
import { paint } from "./painting.js";
import { address, on, request, store } from "./store.js";

export const canvas = byId("canvas");

export const sheet = {
  /** The plant in pixels, as the server has it. */
  arranged: arrange({ nodes: [], links: [], items: [] }),
  /** What is shown in its place during a drag. @type {Scene | null} */
  preview: null,
  /** What the tool in use shows on top. @type {() => import("./dom.js").Child[]} */
  overlay: () => [],
};

const plan = { key: "", aspect: 0 };
let [waiting, framed] = [false, false];

export const middle = () => ({ x: canvas.clientWidth / 2, y: canvas.clientHeight / 2 });

export function paintOverlay() {
  fill(byId("overlay"), ...sheet.overlay());
}

function paintNow() {
  waiting = false;
  if (store.view !== "drawing" || !canvas.clientWidth) return;
  if (!framed) frameAll();
  sheet.arranged = arrange(store.state.scene);
  const shown = sheet.preview ? arrange(sheet.preview) : sheet.arranged;
  paint(shown, canvas.clientWidth, canvas.clientHeight);
  const [low, high] = planCorners().map(toScreen);
  const box = low
    ? { x: low.x, y: high.y, width: high.x - low.x, height: low.y - high.y }
    : { width: 0 };
  for (const [key, value] of Object.entries(box)) byId("plan").setAttribute(key, String(value));
  paintOverlay();
}

export function repaint() {
  if (!waiting) requestAnimationFrame(paintNow);
  waiting = true;
}

/** @returns {Point[]} */
function planCorners() {
  const at = store.state.plan;
  return at && plan.aspect ? [at, { x: at.x + at.width, y: at.y + at.width * plan.aspect }] : [];
}

function frameAll() {
  const { nodes, links } = store.state.scene;
  const places = [...nodes, ...links.flatMap((link) => link.via), ...planCorners()];
  if (places.length) frame(places, canvas.clientWidth, canvas.clientHeight, plan.aspect ? 24 : 100);
  framed = true;
}

/** Show the whole plant and its plan. */
export function fit() {
  framed = false;
  paintNow();
}

/** @param {number} factor */
export function zoomBy(factor, at = middle()) {
  zoom(factor, at);
  repaint();
}

/** @param {number} right @param {number} down Both in pixels. */
export function pan(right, down) {
  camera.x -= right / camera.scale;
  camera.y += down / camera.scale;
  repaint();
}

async function loadPlan() {
  const key = store.state.plan?.key ?? "";
  if (key === plan.key) return;
  Object.assign(plan, { key, aspect: 0 });
  if (!key) return;
  const path = `plan?${new URLSearchParams({ key })}`;
  const image = new Image();
  image.src = address(path);
  try {
    await image.decode();
  } catch {
    await request(path); // The server says why, unless it is the browser that cannot show it.
    throw new Error("The floor plan is not a picture that this browser can show.");
  }
  if (key === plan.key) {
    plan.aspect = image.naturalHeight / image.naturalWidth;
    byId("plan").setAttribute("href", image.src);
    fit();
  }
}

/** Bring the first of the selection into view. */
function reveal() {
  const [table, name] = store.selection[0] ?? [];
  const { nodes, links, items } = arrange(store.state.scene);
  /** @param {Part} part */
  const isIt = (part) => part.table === table && part.name === name;
  const at = table === "node" ? nodes.get(name) : (items.find(isIt) ?? links.find(isIt)?.middle);
  const { clientWidth: width, clientHeight: height } = canvas;
  if (at && (at.x < 30 || at.y < 30 || at.x > width - 30 || at.y > height - 30)) {
    centre(toWorld(at), width, height);
    repaint();
  }
}

export function startCanvas() {
  on(["state"], () => loadPlan().catch(complain));
  on(["state", "selection", "view"], paintNow);
  on(["reveal"], reveal);
  new ResizeObserver(repaint).observe(canvas);
  byId("fit").onclick = fit;
  byId("zoom-in").onclick = () => zoomBy(1.4);
  byId("zoom-out").onclick = () => zoomBy(1 / 1.4);
}
