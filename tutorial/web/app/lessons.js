// The course: a list of the lessons, and one of them.

import { Display } from "./display.js";
import { button, element, fill, prose } from "./dom.js";
import { Editor } from "./editor.js";
import { exerciseView } from "./exercise.js";
import { linkTo } from "./playground.js";
import { showOf } from "./views.js";

/** @import { Course, Job, Lesson } from "./shapes.js" */

/** @param {Job} job */
function example(job) {
  const current = () => ({ ...job, source: editor.text });
  const run = () => display.present(showOf(job), current());
  const relink = () => link.setAttribute("href", linkTo(current()));
  const editor = new Editor({
    text: job.source.trimEnd(),
    language: job.language,
    label: "Example",
    onChange: relink,
    onRun: run,
  });
  const [display, link] = [new Display(editor), element("a", {}, "Open in the playground")];
  relink();
  const words = (job.options ?? []).map(([name, value]) => `--${name} ${value}`.trim());
  const command = element(
    "code",
    { class: "note" },
    ["plkit", job.command, "--lang", job.language, ...words].join(" "),
  );
  return element(
    "div",
    { class: "example" },
    editor.element,
    job.program &&
      new Editor({
        text: job.program[1].trimEnd(),
        language: job.program[0],
        label: "Program to analyse",
      }).element,
    !!job.input && element("p", { class: "note" }, `Its input: ${job.input}`),
    element(
      "div",
      { class: "controls" },
      button("Run", run, { class: "primary", title: "Ctrl+Enter" }),
      link,
      command,
    ),
    display.element,
  );
}

/**
 * @param {Course} course
 * @param {Lesson} open
 */
function contents({ lessons, done }, open) {
  return lessons.map((lesson) => {
    const ids = lesson.blocks.flatMap((block) => (block.kind === "exercise" ? [block.id] : []));
    const solved = ids.filter((id) => done.includes(id)).length;
    const link = element("a", { href: `#/lessons/${lesson.id}` }, lesson.title);
    if (lesson === open) link.setAttribute("aria-current", "page");
    const count = element(
      "span",
      { class: solved === ids.length ? "count done" : "count" },
      `${solved}/${ids.length}`,
    );
    return element("li", {}, link, count);
  });
}

/**
 * @param {Course} course
 * @param {string | undefined} id without one, the first lesson that has an open exercise
 */
export function lessonPage(course, id) {
  const { lessons, done } = course;
  const isOpen = (/** @type {Lesson} */ it) =>
    it.blocks.some((block) => block.kind === "exercise" && !done.includes(block.id));
  const lesson = lessons.find((it) => it.id === id) ?? lessons.find(isOpen) ?? lessons[0];
  const number = lessons.indexOf(lesson);
  const list = element("ol", {}, ...contents(course, lesson));
  const blocks = lesson.blocks.map((block) => {
    if (block.kind === "prose") return prose(block.html);
    if (block.kind === "example") return example(block.job);
    return exerciseView(block, done.includes(block.id), () => {
      done.push(block.id);
      fill(list, ...contents(course, lesson));
    });
  });
  const towards = (/** @type {Lesson | undefined} */ other, /** @type {string} */ word) =>
    other
      ? element("a", { href: `#/lessons/${other.id}` }, `${word}: ${other.title}`)
      : element("span");
  const menu = element(
    "details",
    { class: "contents" },
    element("summary", {}, "All lessons"),
    list,
  );
  menu.open = matchMedia("(min-width: 60rem)").matches;
  document.title = `${lesson.title} · plkit`;
  return element(
    "div",
    { class: "course" },
    element("nav", { "aria-label": "Lessons" }, menu),
    element(
      "article",
      {},
      element("h1", {}, `${number + 1}. ${lesson.title}`),
      ...blocks,
      element(
        "footer",
        {},
        towards(lessons[number - 1], "Back"),
        towards(lessons[number + 1], "Next"),
      ),
    ),
  );
}
