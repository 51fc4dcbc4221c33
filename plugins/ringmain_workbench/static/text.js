// The file as text. What is typed goes to the server after a short pause.

import { button, byId, complain, fill, html } from "./dom.js";
import { ask, attempt, on, store, turnTo } from "./store.js";

const PAUSE = 500; // ms
const source = /** @type {HTMLTextAreaElement} */ (byId("source"));
const warning = byId("text-conflict");

/** The version that the typing started from, and the text that the server has of it. */
let base = { version: 0, text: "" };
let [timer, isSending, sending] = [0, false, Promise.resolve()];

export const hasUnsentText = () => source.value !== base.text;

function number() {
  fill(
    byId("numbers"),
    source.value
      .split("\n")
      .map((_, n) => n + 1)
      .join("\n"),
  );
  byId("numbers").scrollTop = source.scrollTop;
}

/** @param {boolean} [always] Also if that drops what was typed. */
async function load(always) {
  if (!always && (store.view !== "text" || isSending || base.version === store.state.version))
    return;
  const { text, version } = await ask("text");
  if (!always && (isSending || version === base.version)) return;
  if (!always && hasUnsentText()) {
    warning.hidden = false;
    return;
  }
  source.value = text;
  base = { version, text: source.value };
  warning.hidden = true;
  number();
}

/** Send what was typed. It never replaces a version that the user has not been told of. */
export function sendText() {
  clearTimeout(timer);
  sending = sending.then(send);
  return sending;
}

async function send() {
  if (!hasUnsentText() || !warning.hidden) return;
  const text = source.value;
  isSending = true;
  try {
    await attempt({ do: "write", text, version: base.version });
    base = { version: store.state.version, text };
  } catch (error) {
    if (base.version === store.state.version) complain(/** @type {Error} */ (error));
    else warning.hidden = false;
  }
  isSending = false;
}

/** @param {number} line From 1. */
export function goToLine(line) {
  turnTo("text");
  const lines = source.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  source.focus();
  source.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  source.scrollTop = (source.scrollHeight * (line - 5)) / lines.length;
}

export function startText() {
  const keep = () => {
    [base.version, warning.hidden] = [store.state.version, true];
    sendText();
  };
  fill(
    warning,
    html("span", {}, "Another tab or program changed the plant while you were typing."),
    button("Keep my text", keep),
    button("Take the other", () => load(true).catch(complain)),
  );
  source.oninput = () => {
    number();
    clearTimeout(timer);
    timer = setTimeout(sendText, PAUSE);
  };
  source.onscroll = () => (byId("numbers").scrollTop = source.scrollTop);
  source.onblur = sendText;
  on(["state", "view"], () => load().catch(complain));
}
