// The ways to look at a program: which languages have each, and which command it stands on.

import { element } from "./dom.js";
import { printed, result } from "./server.js";
import { heapView } from "./views/heap.js";
import { inferenceView } from "./views/inference.js";
import { outcome, transcript } from "./views/outcome.js";
import { roundsView, STEPS, statesView } from "./views/states.js";
import { derivationView } from "./views/tree.js";

/** @import { Job, Problem, Span } from "./shapes.js" */
/** @typedef {(span: Span | undefined) => void} Mark */
/** @typedef {{ picture: HTMLElement, problem?: Problem | null }} Shown */
/** @typedef {(job: Job, mark: Mark) => Promise<Shown>} Show */

const TYPED = ["int", "let", "proc", "fun", "typed"];
const HEAPS = ["ref", "mut", "ptr"];
const KS = ["k--", "k-", "k"];
const RULES = [...TYPED, ...HEAPS, ...KS, "m", "logic"];

/** @type {Record<string, string[]>} */
const CALLS = { scope: ["static", "dynamic"], strategy: ["value", "name", "need"] };

/**
 * The options that a language has when it runs, each with its values, the default first.
 * @type {Record<string, Record<string, string[]>>}
 */
export const SEMANTICS = {
  proc: CALLS,
  fun: CALLS,
  m: { strategy: ["value", "name"] },
  lambda: { strategy: ["normal", "applicative", "name", "value"] },
};

/**
 * Explains a job under these options, with a picture above its outcome.
 * @param {[string, string][]} options
 * @param {(found: import("./shapes.js").Result, job: Job, mark: Mark) => HTMLElement | null} draw
 * @returns {Show}
 */
function explaining(options, draw) {
  return async (given, mark) => {
    const own = options.filter(
      ([name]) => name === "depth" || !given.options?.some(([it]) => it === name),
    );
    const kept = (given.options ?? []).filter(([name]) => name !== "depth");
    /** @type {Job} */
    const job = { ...given, command: "explain", options: [...kept, ...own] };
    const found = await result(job);
    const picture = element("div", {}, draw(found, job, mark), outcome(found));
    return { picture, problem: found.error };
  };
}

/** @param {Job["command"]} command */
function plainly(command) {
  /** @type {Show} */
  return async (job) => {
    const found = await result({ ...job, command });
    return { picture: outcome(found), problem: found.error };
  };
}

/** @param {[string, string][]} options */
function deriving(options) {
  return explaining(options, (found, job, mark) =>
    derivationView(found, mark, (from) => result(job, ["from", `${from}`])),
  );
}

/** A tree that is not of a run is no larger than its program, and comes in one piece. */
const wholeTree = deriving([["depth", "1000"]]);

/** @type {Show} */
const tree = (job, mark) => (job.language === "logic" ? wholeTree : deriving([]))(job, mark);

const steps = explaining(
  [
    ["steps", ""],
    ["depth", `${STEPS.first}`],
  ],
  (found, job) => statesView(found, (count) => result(job, ["depth", `${count}`])),
);

/**
 * The same program under each value of one option, side by side.
 * @param {string} option
 * @returns {Show}
 */
function comparing(option) {
  return async (job, mark) => {
    const others = (job.options ?? []).filter(([name]) => name !== option);
    const show = job.language === "lambda" ? steps : tree;
    const side = async (/** @type {string} */ value) => {
      const { picture, problem } = await show(
        { ...job, options: [...others, [option, value]] },
        mark,
      );
      picture.prepend(...picture.querySelectorAll(":scope > .outcome"));
      const title =
        option === "scope"
          ? `${value} scope`
          : /^(normal|app)/.test(value)
            ? `${value} order`
            : `call by ${value}`;
      return { picture: element("section", {}, element("h3", {}, title), picture), problem };
    };
    const sides = await Promise.all(SEMANTICS[job.language][option].map(side));
    const picture = element("div", { class: "columns sides" }, ...sides.map((it) => it.picture));
    return { picture, problem: sides.every((it) => it.problem) ? sides[0].problem : null };
  };
}

/** @param {Job} job */
async function asText(job) {
  return { picture: transcript(await printed(job)) };
}

/**
 * @typedef {object} View
 * @property {string} title
 * @property {string[] | null} languages or null for all
 * @property {string[]} options those that the playground offers with it
 * @property {Show} show
 * @property {boolean} [isWide] whether it stands under the editor, rather than beside it
 */

/** @type {Record<string, View>} */
export const VIEWS = {
  run: { title: "Result", languages: null, options: ["scope", "strategy"], show: plainly("run") },
  tree: {
    title: "Derivation",
    languages: RULES,
    options: ["scope", "strategy"],
    show: tree,
    isWide: true,
  },
  steps: {
    title: "Steps",
    languages: ["lambda", "sm5", "m", ...KS],
    options: ["strategy"],
    show: steps,
  },
  machine: {
    title: "On SM5",
    languages: ["k--", "k-"],
    options: [],
    show: (job, mark) => steps({ ...job, options: [["via", "sm5"]] }, mark),
  },
  type: {
    title: "Type",
    languages: [...TYPED, "k", "m", "nml", "rabbit"],
    options: ["system"],
    show: plainly("type"),
  },
  inference: {
    title: "Unification",
    languages: [...TYPED, "m"],
    options: ["system"],
    show: explaining([["types", ""]], (found, _, mark) => inferenceView(found, mark)),
  },
  heap: {
    title: "Heap",
    languages: HEAPS,
    options: ["memory"],
    show: explaining(
      [
        ["heap", ""],
        ["memory", "8"],
      ],
      heapView,
    ),
  },
  scopes: {
    title: "Compare scopes",
    languages: ["proc", "fun"],
    options: ["strategy"],
    show: comparing("scope"),
    isWide: true,
  },
  strategies: {
    title: "Compare calls",
    languages: Object.keys(SEMANTICS),
    options: ["scope"],
    show: comparing("strategy"),
    isWide: true,
  },
  rounds: {
    title: "Rounds",
    languages: ["rabbit"],
    options: [],
    show: explaining([["depth", "500"]], roundsView),
  },
  code: {
    title: "Compiled code",
    languages: ["nml"],
    options: [],
    show: (job) => asText({ ...job, command: "explain" }),
  },
};

/**
 * The view that shows best what a lesson's command prints, if there is one.
 * @param {Job} job
 */
export function viewOf({ command, language, options = [] }) {
  const has = (/** @type {string} */ name) => options.some(([own]) => own === name);
  if (has("annotate") || has("lattice")) return null;
  if (command !== "explain") return command === "run" || command === "type" ? command : null;
  if (has("types")) return has("annotated") ? null : "inference";
  if (has("heap")) return "heap";
  if (has("steps") || has("via") || language === "lambda" || language === "sm5") return "steps";
  return { rabbit: "rounds", nml: "code" }[language] ?? "tree";
}

/**
 * @param {Job} job
 * @returns {Show}
 */
export function showOf(job) {
  const view = viewOf(job);
  if (view) return VIEWS[view].show;
  return job.options?.some(([name]) => name === "annotated") ? wholeTree : asText;
}
