// Type equations, and their solving by unification.

import { element, note, row, table } from "../dom.js";
import { stepper } from "./stepper.js";

/** @import { Inference, Result, Span } from "../shapes.js" */

/**
 * @param {Inference} inference
 * @param {(span: Span | undefined) => void} mark
 */
function solving({ equations, steps, complete }, mark) {
  return stepper({
    count: () => steps.length + 1,
    title: (at) => (at === 0 ? "the equations" : `step ${at} of ${steps.length}`),
    draw: (at) => {
      const step = steps[at - 1];
      const rows = equations.map(({ number, left, right, rule, span }) => {
        const made = row(`${number}`, `${left} ≐ ${right}`, rule);
        made.classList.toggle("changed", number === step?.equation);
        made.classList.toggle("past", number < step?.equation);
        made.addEventListener("mouseenter", () => mark(span));
        return made;
      });
      mark(equations.find(({ number }) => number === step?.equation)?.span);
      const changes = steps.slice(0, at).flatMap(({ substitution }) => substitution);
      const bindings = [...new Map(changes.map(({ variable, type }) => [variable, type]))].map(
        ([variable, type]) => {
          const made = row(`${variable} ↦ ${type}`);
          made.classList.toggle(
            "changed",
            step.substitution.some((it) => it.variable === variable),
          );
          return made;
        },
      );
      return [
        step
          ? element(
              "pre",
              { class: "term" },
              `${step.left} ≐ ${step.right}`,
              element("em", {}, `   ${step.action}`),
            )
          : note("Each rule adds an equation. Step forward to solve them in order."),
        element(
          "div",
          { class: "columns" },
          table(["", "equation", "rule"], rows),
          table(["substitution"], bindings),
        ),
        !complete && at === steps.length && note("The remaining steps are left out."),
      ];
    },
  });
}

/**
 * M's inference comes as tables, which are filled in a row at a time.
 * @param {NonNullable<Result["tables"]>} tables
 */
function filling(tables) {
  const lines = tables.flatMap((whole) => whole.rows.map((_, at) => ({ whole, at })));
  if (lines.length === 0) return null;
  return stepper({
    count: () => lines.length,
    title: (at) => `step ${at + 1} of ${lines.length}`,
    draw: (index) => {
      const { whole, at } = lines[index];
      const rows = whole.rows.slice(0, at + 1).map((cells) => row(...[cells].flat()));
      rows[at].classList.add("changed");
      return [note(whole.title), table(whole.header, rows)];
    },
  });
}

/**
 * @param {Result} found
 * @param {(span: Span | undefined) => void} mark
 */
export function inferenceView({ inference, tables = [] }, mark) {
  return inference ? solving(inference, mark) : filling(tables);
}
