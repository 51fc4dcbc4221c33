// Builds elements. A text always becomes a text node, so nothing that a file says can be markup.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Record<string, unknown>} attributes Those that start with "on" are listeners.
 * @param {Child[]} children
 */
function build(element, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(key.slice(2), /** @type {EventListener} */ (value));
    } else if (value !== undefined && value !== false) {
      element.setAttribute(key, value === true ? "" : String(value));
    }
  }
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/**
 * Like `fill`, but what has not changed stays, so a click or an open list there is not lost.
 * @param {Element} element @param {Child[]} children
 */
export function patch(element, ...children) {
  const fresh = html("div", {}, ...children).childNodes;
  if (fresh.length !== element.childNodes.length) return fill(element, ...fresh);
  [...fresh].forEach((node, n) => {
    const old = element.childNodes[n];
    if (old.isEqualNode(node)) return;
    const holds = old instanceof Element && old.matches("div, details") && node instanceof Element;
    if (holds && old.tagName === node.tagName && old.id === node.id) {
      for (const key of old.getAttributeNames())
        if (!node.hasAttribute(key)) old.removeAttribute(key);
      for (const { name, value } of node.attributes) old.setAttribute(name, value);
      patch(old, ...node.childNodes);
    } else {
      old.replaceWith(node);
    }
  });
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Record<string, unknown>} attributes @param {Child[]} children
 */
export const html = (tag, attributes = {}, ...children) =>
  build(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Record<string, unknown>} attributes @param {Child[]} children */
export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} text @param {() => unknown} onclick @param {Record<string, unknown>} more */
export const button = (text, onclick, more = {}) =>
  html("button", { type: "button", onclick, ...more }, text);

/**
 * @param {[string, string][]} options Each is a value and its text.
 * @param {string} chosen @param {Record<string, unknown>} attributes
 */
export function select(options, chosen, attributes = {}) {
  const items = options.map(([value, text]) => html("option", { value }, text));
  const element = html("select", attributes, ...items);
  element.value = chosen;
  return element;
}

/** A key such as "min_pressure" as a title. @param {string | number} key */
export function titleOf(key) {
  const words = String(key)
    .replaceAll(/[_-]/g, " ")
    .replace(/\bkw(h?)\b/, "kW$1");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** @param {string} title @param {Child[]} children */
export function dialog(title, ...children) {
  const close = button("×", () => box.close(), { class: "quiet close", "aria-label": "Close" });
  const box = html(
    "dialog",
    { "aria-label": title, onclose: () => box.remove() },
    html("h2", {}, title),
    ...children,
    close,
  );
  document.body.append(box);
  box.showModal();
  return box;
}

/**
 * A dialog with one field. It stays open, with the message, while `use` refuses the text.
 * @param {string} title @param {string} label @param {string} placeholder
 * @param {(text: string) => Promise<unknown>} use @param {Child[]} more
 */
export function prompt(title, label, placeholder, use, ...more) {
  const input = html("input", { placeholder, required: true, autofocus: true });
  const problem = html("p", { class: "problem", role: "alert" });
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    use(input.value).then(
      () => box.close(),
      (error) => fill(problem, error.message),
    );
  };
  const done = html("div", { class: "actions" }, html("button", { class: "primary" }, "OK"));
  const field = html("label", { class: "stacked" }, label, input);
  const box = dialog(title, html("form", { onsubmit }, field, problem, ...more, done));
}

/** A short message that goes away by itself. @param {string} text */
export function toast(text, kind = "info") {
  const note = html("p", { class: `toast ${kind}`, onclick: () => note.remove() }, text);
  byId("toasts").append(note);
  setTimeout(() => note.remove(), 4000 + 50 * text.length);
}

/** @param {Error} error */
export const complain = (error) => toast(error.message, "error");
