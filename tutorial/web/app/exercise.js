// An exercise of a lesson: its question, a place for the answer, hints, and the verdict.

import { button, element, fill, prose } from "./dom.js";
import { draft, keep } from "./drafts.js";
import { Editor } from "./editor.js";
import { ask, reason } from "./server.js";

/** @import { Exercise } from "./shapes.js" */

/**
 * @param {Exercise} exercise
 * @param {boolean} isDone
 * @param {() => void} onDone
 */
export function exerciseView(
  { id, title, form, html, language, shown, starter, hints },
  isDone,
  onDone,
) {
  const [verdict, given] = [
    element("div", { role: "status" }),
    element("div", { "aria-live": "polite" }),
  ];
  const name = `exercise/${id}`;
  const check = async () => {
    fill(verdict, element("p", { class: "note" }, "Checking…"));
    const answer = editor ? editor.text : line.value;
    /** @type {{ passed: boolean, message: string }} */
    const { passed, message } = await ask("answer", { exercise: id, answer }).catch((error) => ({
      passed: false,
      message: reason(error),
    }));
    fill(verdict, element("pre", { class: passed ? "passed" : "problem" }, message));
    if (passed) {
      box.classList.add("done");
      onDone();
    }
  };
  const line = element("input", {
    type: "text",
    value: draft(name) ?? "",
    autocomplete: "off",
    spellcheck: "false",
  });
  line.addEventListener("input", () => keep(name, line.value));
  line.addEventListener("keydown", (event) => event.key === "Enter" && check());
  /** @type {Editor | null} */
  const editor =
    form === "predict"
      ? null
      : new Editor({
          text: draft(name) ?? starter,
          language,
          label: `Answer: ${title}`,
          onChange: () => keep(name, editor?.text ?? ""),
          onRun: check,
        });
  const hint = button("Hint", () => {
    given.append(element("aside", { class: "hint" }, prose(hints[given.children.length])));
    hint.disabled = given.children.length === hints.length;
    hint.textContent = hint.disabled ? "No more hints" : "Another hint";
  });
  const box = element(
    "section",
    { class: isDone ? "exercise done" : "exercise", id: `exercise-${id}` },
    element("h3", {}, title),
    prose(html),
    shown &&
      new Editor({ text: shown.source.trimEnd(), language: shown.language, label: title }).element,
    editor ? editor.element : element("label", { class: "wide" }, "Your answer", line),
    element(
      "div",
      { class: "controls" },
      button("Check", check, { class: "primary" }),
      hints.length > 0 && hint,
      editor && button("Start over", () => Object.assign(editor, { text: starter })),
    ),
    given,
    verdict,
  );
  return box;
}
