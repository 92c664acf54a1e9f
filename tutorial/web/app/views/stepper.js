// Going forward and back through a list of pictures.

import { button, element, fill } from "../dom.js";

/** @import { Child } from "../dom.js" */

/**
 * @param {object} steps
 * @param {() => number} steps.count
 * @param {(at: number) => string} steps.title
 * @param {(at: number) => Child[]} steps.draw
 * @param {(at: number) => Promise<void>} [steps.prepare] may make the list longer before a step
 */
export function stepper({ count, title, draw, prepare }) {
  const slider = element("input", { type: "range", min: "0", value: "0", "aria-label": "Step" });
  const [label, picture] = [element("output", {}), element("div", { class: "picture" })];
  let current = 0;
  /** @param {number} at */
  const go = (at) => {
    current = Math.max(0, Math.min(at, count() - 1));
    slider.max = `${count() - 1}`;
    slider.value = `${current}`;
    label.textContent = title(current);
    back.setAttribute("aria-disabled", `${current === 0}`);
    forward.setAttribute("aria-disabled", `${current === count() - 1}`);
    fill(picture, ...draw(current));
  };
  const next = async () => {
    await prepare?.(current + 1);
    go(current + 1);
  };
  const back = button("← Back", () => go(current - 1));
  const forward = button("Next →", next);
  slider.addEventListener("input", () => go(slider.valueAsNumber));
  const controls = element("div", { class: "controls" }, back, forward, slider, label);
  controls.addEventListener("keydown", (event) => {
    if (event.target === slider) return;
    if (event.key === "ArrowLeft") go(current - 1);
    if (event.key === "ArrowRight") next();
  });
  go(0);
  return element("div", { class: "stepper" }, controls, picture);
}
