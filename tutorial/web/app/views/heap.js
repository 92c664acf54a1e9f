// The memory before and after each garbage collection, as boxes and arrows.

import { counted, element, note, shape } from "../dom.js";
import { stepper } from "./stepper.js";

/** @import { Cell, Collection, Edge, Result } from "../shapes.js" */

/** In pixels: where the cells stand, their size, and the room for arrows on their right. */
const [LEFT, WIDTH, HEIGHT, PITCH, RIGHT] = [120, 150, 24, 32, 70];
const LONGEST_TEXT = 14;

/** @param {string} text */
function clipped(text, room = LONGEST_TEXT) {
  return [...text].length > room ? `${[...text].slice(0, room - 1).join("")}…` : text;
}

/**
 * @param {string} path
 * @param {[number, number]} tip
 * @param {1 | -1} direction
 * @param {string} kind
 */
function arrow(path, [x, y], direction, kind = "") {
  const head = `M${x} ${y}l${-7 * direction} -4v8z`;
  return shape(
    "g",
    { class: `arrow ${kind}` },
    shape("path", { d: path }),
    shape("path", { class: "head", d: head }),
  );
}

/**
 * @param {Collection} collection
 * @param {boolean} isAfter
 */
function picture({ environment, pending, cells }, isAfter) {
  const rows = new Map(cells.map((cell, at) => [cell.location, at * PITCH + HEIGHT / 2 + 2]));
  const roots = [...environment, ...pending].filter(({ to }) => rows.has(to));
  roots.sort((one, other) => one.to - other.to);
  let lowest = -PITCH;
  /** @param {Edge} root */
  const drawRoot = (root) => {
    const to = rows.get(root.to) ?? 0;
    lowest = Math.max(to, lowest + 18);
    const label = environment.includes(root) ? (root.name ?? "ρ") : `(${root.name ?? "pending"})`;
    const path = `M${LEFT - 40} ${lowest}C${LEFT - 20} ${lowest} ${LEFT - 25} ${to} ${LEFT} ${to}`;
    return [
      shape("text", { class: "root", x: LEFT - 44, y: lowest }, clipped(label, 9)),
      arrow(path, [LEFT, to], 1),
    ];
  };
  /** @param {Cell} cell */
  const drawCell = ({ location, value, edges, step }) => {
    const [y, x] = [rows.get(location) ?? 0, LEFT + WIDTH];
    const isFreed = step === null && isAfter;
    const kind = isFreed ? "freed" : step === null ? "garbage" : "live";
    const arrows = (isFreed ? [] : edges.filter(({ to }) => rows.has(to))).map(({ to }) => {
      const end = (rows.get(to) ?? 0) + 5;
      const reach = x + Math.min(RIGHT + 15, 28 + Math.abs(end - y) / 4);
      return arrow(
        `M${x} ${y - 5}C${reach} ${y - 9} ${reach} ${end} ${x} ${end}`,
        [x, end],
        -1,
        kind,
      );
    });
    return shape(
      "g",
      { class: `cell ${kind}` },
      shape("title", {}, `l${location} ↦ ${value}`),
      shape("rect", { x: LEFT, y: y - HEIGHT / 2, width: WIDTH, height: HEIGHT, rx: 4 }),
      shape("text", { class: "location", x: LEFT + 6, y }, `l${location}`),
      shape("text", { x: LEFT + 38, y }, isFreed ? "free" : clipped(value)),
      ...arrows,
    );
  };
  const parts = [...roots.flatMap(drawRoot), ...cells.map(drawCell)];
  const [width, height] = [LEFT + WIDTH + RIGHT, Math.max(cells.length * PITCH, lowest + HEIGHT)];
  const caption = isAfter ? "After" : "Before";
  const garbage = cells.filter(({ step }) => step === null).map(({ location }) => `l${location}`);
  const description = `${caption} the collection. ${isAfter ? "Freed" : "Unreachable"}: ${garbage.join(", ") || "none"}.`;
  return element(
    "figure",
    {},
    element("figcaption", {}, caption),
    shape(
      "svg",
      {
        class: "heap",
        viewBox: `0 0 ${width} ${height}`,
        width,
        role: "img",
        "aria-label": description,
      },
      ...parts,
    ),
  );
}

/** @param {Result} found */
export function heapView({ heap }) {
  if (!heap) return null;
  const { count, collections } = heap;
  if (count === 0)
    return note("The memory was never full, so nothing was collected. Try fewer cells.");
  return stepper({
    count: () => collections.length,
    title: (at) => `collection ${collections[at].number} of ${count}`,
    draw: (at) => {
      const { used, freed, at: needing } = collections[at];
      return [
        element(
          "p",
          {},
          element("code", {}, needing),
          ` needs a cell. Of ${counted(used, "cell")}, ${freed} cannot be reached.`,
        ),
        element(
          "div",
          { class: "columns" },
          picture(collections[at], false),
          picture(collections[at], true),
        ),
        note(
          "The roots are on the left. Those in brackets are held by rules that have not finished.",
        ),
      ];
    },
  });
}
