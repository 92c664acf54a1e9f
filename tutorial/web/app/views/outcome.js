// What a run printed, its result, or why it has none.

import { counted, element, note } from "../dom.js";

/** @import { Problem, Reply, Result } from "../shapes.js" */

/** The characters of an output that are shown. */
const LONGEST = 20_000;

/** @param {string} text */
function shortened(text) {
  if (text.length <= LONGEST) return text;
  return `${text.slice(0, LONGEST)}\n… and ${counted(text.length - LONGEST, "character")} more`;
}

/** @param {Problem} problem */
export function problemBox({ kind, message, labels, notes, help }) {
  /** @type {Record<string, string>} */
  const titles = { syntax: "Syntax error", runtime: "Run-time error", limit: "Limit reached" };
  const place = labels[0] ? ` (line ${labels[0].line}, column ${labels[0].column})` : "";
  const advice =
    kind === "limit" ? "The program may never end. `plkit run` has higher limits." : help;
  return element(
    "div",
    { class: "problem", role: "alert" },
    element(
      "p",
      {},
      element("strong", {}, `${titles[kind] ?? "Error"}: `),
      ...withCode(message + place),
    ),
    ...[...notes, advice ?? ""].filter(Boolean).map((text) => element("p", {}, ...withCode(text))),
  );
}

/**
 * A message, with what stands between backquotes set as code.
 * @param {string} text
 */
export function withCode(text) {
  return text.split("`").map((part, at) => (at % 2 ? element("code", {}, part) : part));
}

/** @param {Result} found */
export function outcome(found) {
  const lines = found.declarations ?? found.results?.map((result) => result.line);
  const value = found.value ?? found.type ?? lines?.join("\n");
  const isSilent = !found.output && !value && !found.error;
  return element(
    "div",
    { class: "outcome" },
    !!found.output && element("pre", { class: "printed" }, shortened(found.output)),
    !!value && element("pre", { class: "value" }, shortened(value)),
    found.error && problemBox(found.error),
    isSilent && note("The program has ended, and printed nothing."),
  );
}

/**
 * The same as a terminal shows it.
 * @param {Reply} reply
 */
export function transcript({ output, errors }) {
  return element(
    "div",
    { class: "outcome" },
    !!output && element("pre", { class: "terminal", tabindex: "0" }, shortened(output)),
    !!errors && element("pre", { class: "terminal problem", tabindex: "0" }, shortened(errors)),
  );
}
