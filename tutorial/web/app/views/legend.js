// The names, such as ρ1, that stand for the long parts of judgements.

import { element } from "../dom.js";

/** @import { Derivation } from "../shapes.js" */

const NAME = /(?<![\p{L}\d_'])\p{L}\d+(?![\p{L}\d_'])/gu;

/** Each part of a tree that is fetched numbers its names from 1, so they are renamed into one list. */
export class Legend {
  /** @type {Map<string, string>} */
  values = new Map();
  /** @type {Map<string, string>} */
  names = new Map();
  element = element("dl", { class: "legend" });

  /**
   * Takes in the legend of a part, and gives the function that renames its judgements.
   * @param {Derivation["legend"]} entries
   */
  merge(entries) {
    const theirs = new Map(entries.map(({ name, value }) => [name, value]));
    const isFirst = this.values.size === 0;
    /** @type {Map<string, string>} */
    const renamed = new Map();
    /** @type {(text: string) => string} */
    const rename = (text) => text.replace(NAME, (name) => renamed.get(name) ?? adopt(name));
    /** @param {string} name */
    const adopt = (name) => {
      const written = theirs.get(name);
      if (written === undefined) return name;
      renamed.set(name, name);
      const value = rename(written);
      const own = isFirst ? name : (this.names.get(name[0] + value) ?? this.next(name[0]));
      renamed.set(name, own);
      this.values.set(own, value);
      this.names.set(name[0] + value, own);
      return own;
    };
    for (const { name } of entries) rename(name);
    return rename;
  }

  /** @param {string} letter */
  next(letter) {
    return letter + ([...this.values.keys()].filter((name) => name[0] === letter).length + 1);
  }

  /**
   * Shows the names in some text, and those in their values.
   * @param {string} text
   */
  showFor(text) {
    const used = new Set(text.match(NAME));
    for (const name of used)
      for (const inner of this.values.get(name)?.match(NAME) ?? []) used.add(inner);
    const shown = [...this.values].filter(([name]) => used.has(name));
    shown.sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }));
    this.element.replaceChildren(
      ...shown.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]),
    );
  }
}
