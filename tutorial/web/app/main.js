// Chooses the page by the address, and the colours by the user's wish.

import { element, fill } from "./dom.js";
import { draft, keep } from "./drafts.js";
import { homeworkPage } from "./homework.js";
import { lessonPage } from "./lessons.js";
import { playground } from "./playground.js";
import { ask, reason } from "./server.js";

/** @import { Course } from "./shapes.js" */

const main = /** @type {HTMLElement} */ (document.querySelector("main"));

/** @param {Course} course */
function route(course) {
  const [path, query] = location.hash.split(/\?(.*)/s);
  const [, named, id] = path.split("/");
  const page = ["play", "homework"].includes(named) ? named : "lessons";
  document.title = "plkit";
  for (const link of document.querySelectorAll("header nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#/${page}` ? "page" : null;
  }
  if (page === "play") fill(main, playground(course, new URLSearchParams(query)));
  else fill(main, page === "homework" ? homeworkPage(course, id) : lessonPage(course, id));
}

function offerThemes() {
  const toggle = /** @type {HTMLElement} */ (document.getElementById("theme"));
  const dark = matchMedia("(prefers-color-scheme: dark)");
  let chosen = draft("theme");
  const other = () => ((chosen ?? (dark.matches ? "dark" : "light")) === "dark" ? "light" : "dark");
  const apply = () => {
    document.documentElement.style.colorScheme = chosen ?? "";
    toggle.textContent = other() === "dark" ? "Dark" : "Light";
  };
  toggle.addEventListener("click", () => {
    chosen = other();
    keep("theme", chosen);
    apply();
  });
  dark.addEventListener("change", apply);
  apply();
}

offerThemes();
try {
  const course = await ask("course");
  route(course);
  addEventListener("hashchange", () => {
    route(course);
    main.focus({ preventScroll: true });
    scrollTo(0, 0);
  });
} catch (error) {
  fill(main, element("p", { class: "problem" }, reason(error)));
}
