// The steps of a reduction or of a machine, and the rounds of an analysis.

import { counted, element, note, row, table } from "../dom.js";
import { stepper } from "./stepper.js";

/** @import { Result, State } from "../shapes.js" */

/** The steps that are fetched at first, and the most that plkit shows. */
export const STEPS = { first: 200, most: 10_000 };

/** @type {Record<string, string>} */
const REGISTERS = { S: "S (stack)", M: "M (memory)", E: "E (environment)", K: "K (continuation)" };

/** @param {State} state */
function term({ term, redex }) {
  if (term === null) return note("This term is too large to show.");
  const characters = [...term];
  const part = (/** @type {number} */ from, to = characters.length) =>
    characters.slice(from, to).join("");
  if (!redex) return element("pre", { class: "term" }, term);
  const marked = element("mark", {}, part(redex.start, redex.end));
  return element("pre", { class: "term" }, part(0, redex.start), marked, part(redex.end));
}

/**
 * @param {Result} found
 * @param {(steps: number) => Promise<Result>} fetchFirst
 */
export function statesView(found, fetchFirst) {
  const statesOf = (/** @type {Result} */ result) => result.reduction ?? result.states ?? [];
  let [states, asked] = [statesOf(found), STEPS.first];
  if (states.length === 0) return null;
  const total = typeof found.steps === "number" ? ` of ${found.steps.toLocaleString("en")}` : "";
  return stepper({
    count: () => states.length,
    title: (at) => `step ${states[at].after.toLocaleString("en")}${total}`,
    prepare: async (at) => {
      if (at !== asked || asked === STEPS.most) return;
      asked = Math.min(4 * asked, STEPS.most);
      states = statesOf(await fetchFirst(asked));
    },
    draw: (at) => {
      const [state, before] = [states[at], states[at - 1]];
      const left = before ? state.after - before.after - 1 : 0;
      const parts = Object.entries(state.parts ?? {}).flatMap(([name, text]) => {
        const hasChanged = before && before.parts?.[name] !== text;
        return [
          element("dt", {}, REGISTERS[name] ?? name),
          element("dd", hasChanged ? { class: "changed" } : {}, text || "∅"),
        ];
      });
      const isLast = state.after === found.steps;
      return [
        left > 0 && note(`After ${counted(left, "step")} more:`),
        term(state),
        parts.length > 0 && element("dl", { class: "legend" }, ...parts),
        note(
          isLast
            ? "No step is left to take."
            : `The marked part is next${state.rule ? `, by ${state.rule}` : ""}.`,
        ),
      ];
    },
  });
}

/** @param {Result} found */
export function roundsView({ iterations = [] }) {
  const rounds = iterations.flatMap((run) => run.rounds.map((round, at) => ({ run, round, at })));
  if (rounds.length === 0) return null;
  return stepper({
    count: () => rounds.length,
    title: (at) => `round ${rounds[at].round.number}, ${rounds[at].round.phase}ing`,
    draw: (index) => {
      const { run, round, at } = rounds[index];
      const values = new Map(run.rounds.slice(0, at + 1).flatMap((earlier) => earlier.changes));
      const rows = [...values].map(([unknown, value]) => {
        const made = row(unknown, value);
        made.classList.toggle(
          "changed",
          round.changes.some(([name]) => name === unknown),
        );
        return made;
      });
      return [
        note(`Solving ${run.title}. What is not listed is still bottom.`),
        table(["unknown", "value"], rows),
      ];
    },
  });
}
