// The trade's symbols, after ISO 1219 and process diagrams. Each fits a square of 32 around zero.

import { svg } from "./dom.js";

const CIRCLE = "M-14 0a14 14 0 1 0 28 0a14 14 0 1 0-28 0";
const DIAMOND = "M-15 0 0-15 15 0 0 15Z";
const VALVE = "M-14-9V9L14-9V9Z";

/** For each, the outline, the lines on it, and the parts that are filled. @type {Record<string, string[]>} */
const SHAPES = {
  compressor: [CIRCLE, "M-8-11.5 13-5M-8 11.5 13 5"],
  supply: [CIRCLE, "", "M-5-7 8 0-5 7Z"],
  receiver: ["M-9-7a9 9 0 0 1 18 0V7a9 9 0 0 1-18 0Z", "M-9-7H9M-9 7H9"],
  consumer: ["M-13-11H13V11H-13Z", "M-8 0H2", "M1-5 9 0 1 5Z"],
  leak: ["M-11 0a11 11 0 1 0 22 0a11 11 0 1 0-22 0", "M-6-6Q0-1 6-6M-6 6Q0 1 6 6"],
  dryer: [DIAMOND, "M-9-6H9M-9 6H9"],
  filter: [DIAMOND, "M0-13v5m0 3v4m0 3v4m0 3v4"],
  cooler: [DIAMOND, "M0-6V6", "M-4-6 0-13 4-6ZM-4 6 0 13 4 6Z"],
  valve: [VALVE],
  regulator: [`${VALVE}M-7-10a7 6 0 0 1 14 0Z`, "M0 0V-10"],
  select: ["M-7-13V9L-1 4 3 13 7 11 3 3H10Z"],
  pipe: ["", "M-12 9H0V-9H12", "M-15 6h6v6h-6ZM9-12h6v6H9Z"],
  scale: ["M-15-6H15V6H-15Z", "M-9-6V0M-3-6V2M3-6V0M9-6V2"],
};

/** @param {string} table @param {Record<string, unknown>} attributes */
export function symbol(table, attributes = {}) {
  const classes = ["outline", "lines", "solid"];
  const paths = SHAPES[table].map((d, n) => d && svg("path", { d, class: classes[n] }));
  return svg("g", attributes, ...paths);
}

/** @param {string} table */
export const icon = (table) =>
  table in SHAPES &&
  svg("svg", { viewBox: "-17 -17 34 34", class: "icon", "aria-hidden": "true" }, symbol(table));
