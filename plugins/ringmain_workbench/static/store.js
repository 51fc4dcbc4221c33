// What the page knows, and its only way to the server. The plant itself is kept there.

import { complain, toast } from "./dom.js";

const BASE = new URL("..", import.meta.url);

export const store = {
  setup: /** @type {Setup} */ ({}),
  state: /** @type {State} */ ({}),
  /** @type {Target[]} */
  selection: [],
  view: "drawing",
  units: localStorage.getItem("units") ?? "metric",
  connected: true,
};

/** @typedef {"state" | "selection" | "view" | "connection" | "reveal" | "edit"} Topic */
const events = new EventTarget();

/** @param {Topic[]} topics @param {() => unknown} listener */
export function on(topics, listener) {
  for (const topic of topics) events.addEventListener(topic, listener);
}

/** @param {Topic} topic */
export const announce = (topic) => events.dispatchEvent(new Event(topic));

/** The server has understood a request, and says why it cannot be met. */
export class Refusal extends Error {
  /** @param {Problem[]} problems */
  constructor(problems) {
    super(problems.map((p) => [p.file, p.place, p.message].filter(Boolean).join(": ")).join("\n"));
    this.problems = problems;
  }
}

/** @param {string} path */
export const address = (path) => new URL(path, BASE).href;

/** @param {string} path @param {RequestInit} options */
export async function request(path, options = {}) {
  const response = await fetch(address(path), options).catch(() => null);
  const connected = response !== null && response.status !== 403;
  if (connected !== store.connected) {
    store.connected = connected;
    announce("connection");
  }
  if (!connected) throw new Error("Ringmain does not answer.");
  if (response.status === 400) throw new Refusal((await response.json()).problems);
  if (!response.ok) throw new Error("That is no longer there.");
  return response;
}

/** @param {string} name @param {object} question @returns {Promise<any>} */
export async function ask(name, question = {}) {
  const body = JSON.stringify({ units: store.units, ...question });
  return (await request(`ask/${name}`, { method: "POST", body })).json();
}

let queue = Promise.resolve();

/**
 * Edits go one at a time, each against the revision that the one before has left.
 * @template T @param {() => Promise<T>} task
 */
function inTurn(task) {
  const result = queue.then(task);
  queue = result.then(
    () => {},
    () => {},
  );
  return result;
}

/** Resolves when all edits so far have reached the server. */
export const settled = () => queue;

/** @param {State} state @param {Target[] | null} [selection] */
function show(state, selection) {
  const { nodes, links, items } = state.scene;
  const present = new Set([
    ...nodes.map((node) => keyOf(["node", node.name])),
    ...[...links, ...items].map((part) => keyOf([part.table, part.name])),
    ...state.scenarios.map((name) => keyOf(["scenario", name])),
  ]);
  store.state = state;
  store.selection =
    selection ?? store.selection.filter((t) => t.length < 2 || present.has(keyOf(t)));
  announce("state");
}

/** @param {boolean} [always] Also if the revision is the same, as after a change of units. */
async function look(always) {
  const { state } = await ask("state", { revision: always ? null : store.state.revision });
  if (state) show(state);
}

/** Pick up what another tab or program has changed. @param {boolean} [always] */
export const refresh = (always) => inTurn(() => look(always));

/** Change the document. It is rejected with a Refusal if nothing was changed. @param {object} action */
export function attempt(action) {
  return inTurn(async () => {
    try {
      const answer = await ask("act", { ...action, revision: store.state.revision });
      show(answer.state, answer.select);
      return /** @type {string[]} */ (answer.notes);
    } catch (error) {
      if (error instanceof Refusal) await look();
      throw error;
    }
  });
}

/** The same, with any message shown as a toast. @param {object} action */
export async function act(action) {
  try {
    for (const note of await attempt(action)) toast(note);
    return true;
  } catch (error) {
    complain(/** @type {Error} */ (error));
    return false;
  }
}

/** @param {Target} target */
export const keyOf = (target) => target.join(":");

/** @param {Target[]} selection */
export function choose(selection) {
  store.selection = selection;
  announce("selection");
}

/** @param {string} view */
export function turnTo(view) {
  if (view !== store.view) {
    store.view = view;
    announce("view");
  }
}
