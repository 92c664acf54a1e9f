// The pane that shows what becomes of an editor's program.

import { element, fill } from "./dom.js";
import { reason } from "./server.js";

/** @import { Editor } from "./editor.js" */
/** @import { Job } from "./shapes.js" */
/** @import { Show } from "./views.js" */

export class Display {
  element = element("div", { class: "display", "aria-live": "polite" });
  /** Counts the requests, so that a slow answer does not replace a later one. */
  latest = 0;

  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    this.element.addEventListener("mouseleave", () => editor.mark(null));
  }

  /**
   * @param {Show} show
   * @param {Job} job
   */
  async present(show, job) {
    const own = ++this.latest;
    this.element.setAttribute("aria-busy", "true");
    const isCurrent = () => this.editor.text === job.source;
    const { picture, problem } = await show(
      job,
      (span) => isCurrent() && this.editor.mark(span),
    ).catch((error) => ({
      picture: element("p", { class: "problem", role: "alert" }, reason(error)),
      problem: null,
    }));
    if (own !== this.latest) return;
    this.element.removeAttribute("aria-busy");
    fill(this.element, picture);
    if (isCurrent()) this.editor.show(problem);
  }
}
