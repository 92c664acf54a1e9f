// Checking a solution in nML against a built-in assignment.

import { Display } from "./display.js";
import { button, element, fill, note, prose, select } from "./dom.js";
import { draft, keep } from "./drafts.js";
import { Editor } from "./editor.js";
import { ask, printed, reason, result } from "./server.js";
import { transcript } from "./views/outcome.js";

/** @import { Course, Job } from "./shapes.js" */

/**
 * @param {Course} course
 * @param {string | undefined} chosen
 */
export function homeworkPage({ assignments }, chosen) {
  const id = assignments.find((it) => it.id === chosen)?.id ?? "int";
  const name = `homework/${id}`;
  let [starter, language] = ["", "nml"];
  /** @param {Job} job */
  const report = async (job) => {
    const [reply, typed] = await Promise.all([
      printed(job),
      result({ ...job, command: "type", language }),
    ]);
    // A solution may use what its assignment supplies, so only a file that did not compile is marked.
    return {
      picture: transcript(reply),
      problem: /does not compile/i.test(reply.output) ? typed.error : null,
    };
  };
  const check = () => {
    fill(display.element, note("Checking…"));
    display.present(report, { command: "check", language: id, source: editor.text });
  };
  const editor = new Editor({
    text: "",
    language,
    label: "Solution",
    onChange: () => keep(name, editor.text),
    onRun: check,
  });
  const [display, handout] = [new Display(editor), element("details", { open: "" })];
  ask(`assignments/${id}`).then(
    (/** @type {{ html: string, starter: string, language: string }} */ found) => {
      ({ starter, language } = found);
      editor.colourAs(language);
      editor.text = draft(name) ?? starter;
      fill(handout, element("summary", {}, "Handout"), prose(found.html));
    },
    (error) => fill(display.element, element("p", { class: "problem" }, reason(error))),
  );
  /** @type {[string, string][]} */
  const choices = assignments.map((it) => [it.id, `${it.id}: ${it.title}`]);
  const open = (/** @type {string} */ other) => location.assign(`#/homework/${other}`);
  return element(
    "div",
    { class: "workbench homework" },
    element(
      "section",
      { "aria-label": "Solution" },
      element("div", { class: "controls" }, select("Assignment", choices, id, open)),
      editor.element,
      element(
        "div",
        { class: "controls" },
        button("Check", check, { class: "primary", title: "Ctrl+Enter" }),
        button("Start over", () => Object.assign(editor, { text: starter })),
      ),
    ),
    element("section", { "aria-label": "Report" }, display.element, handout),
  );
}
