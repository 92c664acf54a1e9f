// A derivation as the book draws it: premises over a line, the conclusion under it.

import { button, counted, element, fill, note } from "../dom.js";
import { reason } from "../server.js";
import { Legend } from "./legend.js";

/** @import { Derivation, Judgement, Result, Span } from "../shapes.js" */

/**
 * @typedef {object} Node
 * @property {Judgement} step
 * @property {Node | null} parent
 * @property {Node[]} premises
 * @property {boolean} isOpen
 * @property {HTMLElement} box
 * @property {HTMLElement} conclusion
 */

/** The most judgements that are unfolded at first. */
const AT_FIRST = 40;

class Tree {
  legend = new Legend();
  status = note("");

  /**
   * @param {Derivation} derivation
   * @param {(span: Span | undefined) => void} mark
   * @param {(number: number) => Promise<Result>} fetchFrom
   */
  constructor(derivation, mark, fetchFrom) {
    this.mark = mark;
    this.fetchFrom = fetchFrom;
    this.root = this.nodes(derivation, null);
    this.current = this.root;
    this.root.conclusion.tabIndex = 0;
    this.element = element(
      "div",
      { class: "tree", role: "tree", "aria-label": "Derivation" },
      this.root.box,
    );
    // The root is always open, and so is the way to a failure.
    for (let way = [this.root]; way.length > 0; ) {
      for (const node of way) node.isOpen = node.premises.length > 0;
      way = way.flatMap((node) => node.premises).filter((it) => it.step.status !== "derived");
    }
    this.draw(this.root);
  }

  /** Unfolds what the pane has room for, from the root up. The tree must be on the page. */
  fit() {
    const { element: pane } = this;
    const room = pane.scrollWidth;
    const shown = [this.root];
    for (const node of shown) {
      if (!node.isOpen && node.premises.length > 0 && shown.length < AT_FIRST) {
        node.isOpen = true;
        this.draw(node);
        node.isOpen = pane.scrollWidth <= room;
        this.draw(node);
      }
      if (node.isOpen) shown.push(...node.premises);
    }
    this.legend.showFor(this.shownText(this.root));
    // The root stands at the bottom, in the middle.
    pane.scrollTo((pane.scrollWidth - pane.clientWidth) / 2, pane.scrollHeight);
  }

  /**
   * @param {Derivation} derivation
   * @param {Node | null} parent
   */
  nodes({ steps, legend }, parent) {
    const rename = this.legend.merge(legend);
    const all = steps.map((step) => this.node({ ...step, judgement: rename(step.judgement) }));
    for (const node of all) {
      node.premises = node.step.premises.map((id) => all[id]);
      for (const premise of node.premises) premise.parent = node;
    }
    for (const premise of parent ? all[0].premises : []) premise.parent = parent;
    return all[0];
  }

  /** @param {Judgement} step */
  node(step) {
    const attributes = {
      class: `conclusion ${step.status}`,
      role: "treeitem",
      tabindex: "-1",
      title: step.judgement,
    };
    const conclusion = element("div", attributes, step.judgement);
    const box = element("div", { class: "proof" });
    /** @type {Node} */
    const node = { step, parent: null, premises: [], isOpen: false, box, conclusion };
    conclusion.addEventListener("click", () => this.toggle(node));
    conclusion.addEventListener("keydown", (event) => this.press(node, event));
    conclusion.addEventListener("mouseenter", () => this.mark(step.span));
    conclusion.addEventListener("focus", () => {
      this.current.conclusion.tabIndex = -1;
      this.current = node;
      conclusion.tabIndex = 0;
      this.mark(step.span);
    });
    return node;
  }

  /**
   * @param {Node} node
   * @returns {HTMLElement}
   */
  draw(node) {
    const { step, premises, isOpen, box, conclusion } = node;
    const hasMore = premises.length > 0 || step.folded > 0 || step.status === "unfinished";
    const dots = element("div", { class: "dots", "aria-hidden": "true" }, "⋮");
    dots.addEventListener("click", () => this.toggle(node));
    const above = isOpen ? premises.map((premise) => this.draw(premise)) : [hasMore && dots];
    const rule =
      step.rule ??
      { "no-rule": "no rule", stopped: "stopped" }[/** @type {string} */ (step.status)];
    const skipped = button(`⋮ ${counted(step.skipped, "level")}`, () => this.fillIn(node), {
      class: "skipped",
    });
    if (hasMore) conclusion.setAttribute("aria-expanded", `${isOpen}`);
    fill(
      box,
      element("div", { class: "premises", role: "group" }, ...above),
      element("div", { class: "bar" }),
      element("div", { class: `rule ${step.status}` }, rule),
      conclusion,
      step.skipped > 0 && skipped,
    );
    return box;
  }

  /**
   * @param {Node} node
   * @returns {string}
   */
  shownText(node) {
    const above = node.isOpen ? node.premises.map((premise) => this.shownText(premise)) : [];
    return [node.step.judgement, ...above].join("\n");
  }

  /**
   * Fetches the first of the levels that are left out below a judgement.
   * @param {Node} node
   */
  async fillIn({ parent }) {
    if (!parent) return;
    parent.isOpen = false;
    await this.toggle(parent);
  }

  /** @param {Node} node */
  async toggle(node) {
    const { folded, number, status } = node.step;
    const isCut =
      node.premises.length === 0
        ? folded > 0 || status === "unfinished"
        : node.premises.some((premise) => premise.step.skipped > 0);
    if (!node.isOpen && isCut && number !== undefined) {
      this.status.textContent = "Deriving…";
      try {
        const { derivation, error } = await this.fetchFrom(number);
        if (!derivation) throw new Error(error?.message);
        node.premises = this.nodes(derivation, node).premises;
        this.status.textContent = "";
      } catch (error) {
        this.status.textContent = reason(error);
      }
    }
    node.isOpen = !node.isOpen && node.premises.length > 0;
    this.draw(node);
    this.legend.showFor(this.shownText(this.root));
    node.conclusion.focus({ preventScroll: true });
    node.conclusion.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /**
   * The arrows move as the tree is drawn: up to the premises, down to the conclusion.
   * @param {Node} node
   * @param {KeyboardEvent} event
   */
  async press(node, event) {
    const siblings = node.parent?.premises ?? [];
    const beside = (/** @type {number} */ step) => siblings[siblings.indexOf(node) + step];
    /** @type {Record<string, () => Promise<unknown> | unknown>} */
    const actions = {
      Enter: () => this.toggle(node),
      " ": () => this.toggle(node),
      ArrowDown: () => node.parent?.conclusion.focus(),
      ArrowLeft: () => beside(-1)?.conclusion.focus(),
      ArrowRight: () => beside(1)?.conclusion.focus(),
      ArrowUp: async () => {
        if (!node.isOpen) await this.toggle(node);
        node.premises[0]?.conclusion.focus();
      },
    };
    if (!Object.hasOwn(actions, event.key) || event.altKey) return;
    event.preventDefault();
    await actions[event.key]();
  }
}

/**
 * @param {Result} found
 * @param {(span: Span | undefined) => void} mark
 * @param {(number: number) => Promise<Result>} fetchFrom gives the tree above one judgement
 */
export function derivationView({ derivation, judgements }, mark, fetchFrom) {
  if (!derivation || derivation.steps.length === 0) return null;
  const tree = new Tree(derivation, mark, fetchFrom);
  const size = judgements ? `${counted(judgements, "judgement")}. ` : "";
  const placed = new ResizeObserver(() => {
    if (tree.element.clientWidth === 0) return;
    placed.disconnect();
    tree.fit();
  });
  placed.observe(tree.element);
  return element(
    "div",
    {},
    tree.element,
    note(`${size}Click one to fold or unfold it, or use Enter and the arrow keys.`),
    tree.status,
    tree.legend.element,
  );
}
