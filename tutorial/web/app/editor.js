// The editor: CodeMirror, with errors in place and a mark on the part that a view speaks of.

import * as cm from "../vendor/codemirror.js";
import { element } from "./dom.js";
import { highlighting } from "./highlight.js";

/** @import { Position, Problem, Span } from "./shapes.js" */

/** @type {import("@codemirror/state").StateEffectType<Span | null>} */
const moveMark = cm.StateEffect.define();
const spoken = cm.Decoration.mark({ class: "spoken" });
const mark = cm.StateField.define({
  create: () => cm.Decoration.none,
  update(marks, change) {
    const moved = change.effects.findLast((effect) => effect.is(moveMark));
    if (!moved) return change.docChanged ? cm.Decoration.none : marks;
    const span = moved.value;
    return cm.Decoration.set(
      span && span.start < span.end ? spoken.range(span.start, span.end) : [],
    );
  },
  provide: (field) => cm.EditorView.decorations.from(field),
});

export class Editor {
  /**
   * @param {object} settings
   * @param {string} settings.text
   * @param {string} settings.language
   * @param {string} settings.label
   * @param {() => void} [settings.onChange]
   * @param {() => void} [settings.onRun] Without it, the text cannot be changed.
   */
  constructor({ text, language, label, onChange, onRun }) {
    this.element = element("div", { class: "editor" });
    this.colours = new cm.Compartment();
    const run = () => {
      onRun?.();
      return true;
    };
    // Tab is left alone, so that it moves on to the next control.
    const keys = [
      { key: "Mod-Enter", run },
      ...cm.defaultKeymap,
      ...cm.historyKeymap,
      ...cm.lintKeymap,
    ];
    const extensions = [
      cm.lineNumbers(),
      cm.history(),
      cm.bracketMatching(),
      cm.keymap.of(keys),
      cm.syntaxHighlighting(cm.classHighlighter),
      cm.EditorState.readOnly.of(!onRun),
      cm.EditorView.lineWrapping,
      cm.EditorView.contentAttributes.of({ "aria-label": label }),
      cm.EditorView.updateListener.of((update) => update.docChanged && onChange?.()),
      this.colours.of(highlighting(language)),
      mark,
    ];
    this.view = new cm.EditorView({ doc: text, extensions, parent: this.element });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  set text(insert) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /** @param {string} language */
  colourAs(language) {
    this.view.dispatch({ effects: this.colours.reconfigure(highlighting(language)) });
  }

  /** @param {Span | null | undefined} span in bytes of UTF-8 */
  mark(span) {
    const bytes = new TextEncoder().encode(this.text);
    const offset = (/** @type {number} */ at) =>
      new TextDecoder().decode(bytes.subarray(0, at)).length;
    const place = span ? { start: offset(span.start), end: offset(span.end) } : null;
    this.view.dispatch({ effects: moveMark.of(place) });
  }

  /** @param {Problem | null | undefined} problem */
  show(problem) {
    const own = problem?.labels.filter((label) => label.file.startsWith("program.")) ?? [];
    const diagnostics = own.map((label, number) => {
      const [from, to] = [this.offset(label), this.offset(label.end)];
      const lines = number === 0 ? [problem?.message, label.text, problem?.help] : [label.text];
      /** @type {"error" | "info"} */
      const severity = number === 0 ? "error" : "info";
      return { from, to, severity, message: lines.filter(Boolean).join("\n") };
    });
    this.view.dispatch(cm.setDiagnostics(this.view.state, diagnostics));
  }

  /** @param {Position} position whose column counts characters, not units of UTF-16 */
  offset({ line, column }) {
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    return from + [...text].slice(0, column - 1).join("").length;
  }
}
