// The playground. All of its state is in the address, so the address is a link to the program.

import { Display } from "./display.js";
import { button, element, fill, select } from "./dom.js";
import { draft, keep } from "./drafts.js";
import { Editor } from "./editor.js";
import { SEMANTICS, VIEWS, viewOf } from "./views.js";

/** @import { Course, Job } from "./shapes.js" */

/** The milliseconds without a key after which the program runs. */
const PAUSE = 500;
const READERS = ["k--", "k-", "k", "sm5", "m", "nml"];
const CELLS = ["8", "3", "4", "5", "6", "7", "10", "12", "16", "24", "32", "64"];

/**
 * The address of a lesson's example in the playground.
 * @param {Job} job
 */
export function linkTo(job) {
  const { language, source, input = "", options = [], program } = job;
  const view = options.some(([name]) => name === "via") ? "machine" : (viewOf(job) ?? "run");
  const state = new URLSearchParams([
    ["lang", language],
    ["view", view],
    ["code", source],
    ...options,
  ]);
  if (input) state.set("input", input);
  if (program?.[0] === "k--") state.set("program", program[1]);
  return `#/play?${state}`;
}

/**
 * The values of an option in a language, the default first.
 * @param {string} language
 * @param {string} option
 */
function valuesOf(language, option) {
  if (option === "memory") return CELLS;
  if (option !== "system") return SEMANTICS[language]?.[option];
  if (language === "m") return ["poly", "simple"];
  return VIEWS.inference.languages?.includes(language) ? ["simple", "poly"] : undefined;
}

/**
 * @param {Course} course
 * @param {URLSearchParams} state
 */
export function playground({ languages }, state) {
  const language = () => languages.find(({ name }) => name === state.get("lang"))?.name ?? "proc";
  const views = () =>
    Object.keys(VIEWS).filter((name) => VIEWS[name].languages?.includes(language()) ?? true);
  const view = () => views().find((name) => name === state.get("view")) ?? views()[1];
  const offered = () => VIEWS[view()].options.filter((option) => valuesOf(language(), option));
  const firstText = () =>
    draft(`play/${language()}`) ?? languages.find(({ name }) => name === language())?.sample ?? "";

  let timer = 0;
  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(() => page.isConnected && run(), PAUSE);
  };
  const run = () => {
    clearTimeout(timer);
    const program = language() === "rabbit" && subject.text.trim() ? subject.text : "";
    const given = READERS.includes(language()) ? input.value : "";
    /** @type {[string, string][]} */
    const options = offered().flatMap((name) =>
      state.get(name) ? [[name, `${state.get(name)}`]] : [],
    );
    const texts = Object.entries({ input: given, program }).filter(([, text]) => text);
    const link = new URLSearchParams([
      ["lang", language()],
      ["view", view()],
      ...options,
      ["code", editor.text],
      ...texts,
    ]);
    history.replaceState(null, "", `#/play?${link}`);
    display.present(VIEWS[view()].show, {
      command: "run",
      language: language(),
      source: editor.text,
      input: given,
      options,
      program: program ? ["k--", program] : null,
    });
  };
  const edited = () => {
    keep(`play/${language()}`, editor.text);
    soon();
  };
  const editor = new Editor({
    text: state.get("code") ?? firstText(),
    language: language(),
    label: "Program",
    onChange: edited,
    onRun: run,
  });
  const subject = new Editor({
    text: state.get("program") ?? "",
    language: "k--",
    label: "Program to analyse",
    onChange: soon,
    onRun: run,
  });
  const input = element("input", { type: "text", value: state.get("input") ?? "" });
  input.addEventListener("input", soon);
  const inputField = element("label", { class: "wide" }, "Input", input);
  const subjectField = element(
    "div",
    {},
    element("h3", {}, "A program of K-- to analyse, if any"),
    subject.element,
  );
  const display = new Display(editor);
  const [tabs, settings] = [
    element("div", { class: "tabs", role: "group", "aria-label": "View" }),
    element("div", { class: "controls" }),
  ];

  /**
   * @param {string} name
   * @param {string} value
   */
  const choose = (name, value) => {
    state.set(name, value);
    if (name === "lang") {
      for (const option of ["scope", "strategy", "system"]) state.delete(option);
      editor.colourAs(value);
      editor.text = firstText();
    }
    if (name === "lang" || name === "view") arrange();
    if (name === "view") /** @type {HTMLElement} */ (tabs.children[views().indexOf(value)]).focus();
    run();
  };
  const arrange = () => {
    const tab = (/** @type {string} */ name) =>
      button(VIEWS[name].title, () => choose("view", name), {
        "aria-pressed": `${name === view()}`,
      });
    fill(tabs, ...views().map(tab));
    const setting = (/** @type {string} */ name) => {
      const values = new Set([...(valuesOf(language(), name) ?? []), state.get(name) || []].flat());
      return select(
        name === "memory" ? "cells" : name,
        [...values].map((it) => [it, it]),
        state.get(name) ?? "",
        (it) => choose(name, it),
      );
    };
    fill(settings, ...offered().map(setting));
    page.classList.toggle("stacked", VIEWS[view()].isWide ?? false);
    inputField.hidden = !READERS.includes(language());
    subjectField.hidden = language() !== "rabbit";
  };

  const copied = element("output", { class: "note" });
  const copy = async () => {
    run();
    const failed = () => "Copy the address: it holds the program.";
    copied.textContent = await navigator.clipboard
      .writeText(location.href)
      .then(() => "Copied.", failed);
    setTimeout(() => copied.replaceChildren(), 4000);
  };
  /** @type {[string, string][]} */
  const names = languages.map(({ name, summary }) => [name, `${name}: ${summary}`]);
  const page = element(
    "div",
    { class: "workbench" },
    element(
      "section",
      { "aria-label": "Program" },
      element(
        "div",
        { class: "controls" },
        select("Language", names, language(), (name) => choose("lang", name)),
      ),
      editor.element,
      inputField,
      subjectField,
      element(
        "div",
        { class: "controls" },
        button("Run", run, { class: "primary", title: "Ctrl+Enter" }),
        button("Copy link", copy),
        copied,
      ),
    ),
    element("section", { "aria-label": "Result" }, tabs, settings, display.element),
  );
  arrange();
  run();
  return page;
}
