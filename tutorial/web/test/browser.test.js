// The pages in a real browser. PLKIT names the binary, and CHROMIUM the browser if it is not on PATH.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { chromium } from "playwright-core";

const PLKIT = process.env.PLKIT ?? join(import.meta.dirname, "../../../target/debug/plkit");
const OFFLINE = ["--disable-quic", "--disable-background-networking", "--disable-component-update"];

const home = mkdtempSync(join(tmpdir(), "plkit-pages-"));
let server, url, browser, page, faults;

before(async () => {
  server = spawn(PLKIT, ["serve", "--port", "0", "--format", "json"], {
    env: { ...process.env, PLKIT_HOME: home },
    stdio: ["ignore", "pipe", "inherit"],
  });
  url = JSON.parse(await once(server.stdout, "data")).url;
  const executablePath =
    process.env.CHROMIUM ?? `${execFileSync("sh", ["-c", "command -v chromium"])}`.trim();
  browser = await chromium.launch({ executablePath, args: OFFLINE });
});

after(async () => {
  await browser?.close();
  server.kill();
  rmSync(home, { recursive: true });
});

beforeEach(async () => {
  [page, faults] = [await browser.newPage(), []];
  page.setDefaultTimeout(30_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(faults, []);
});

const play = (state) => page.goto(`${url}#/play?${new URLSearchParams(state)}`);
const sees = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const press = (name) => page.getByRole("button", { name }).first().click();

async function type(text) {
  await page.getByRole("textbox").first().focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await page.keyboard.press("ControlOrMeta+Enter");
}

test("a program is edited and run, and its link carries it", async () => {
  await play({ lang: "let", view: "run", code: "1" });
  await type("let x = 6 in x * 7");
  await sees(".value", /^42$/);
  await sees(".tok-keyword", "let");
  await page.reload();
  await sees(".value", /^42$/);
});

test("an error is marked in place, after Hangul too", async () => {
  await play({ lang: "let", view: "run", code: "(* 합계 😀 *) 1 + missing" });
  await sees(".cm-lintRange-error", /^missing$/);
});

test("a tree unfolds on demand, marks its source, and folds by keyboard", async () => {
  const code = "letrec f(n) = if iszero n then 0 else f (n - 1) + 1 in f 3000";
  await play({ lang: "proc", view: "tree", code });
  const fetched = page.waitForRequest((request) => request.postData()?.includes('"from"'));
  let hasFetched = false;
  fetched.then(() => {
    hasFetched = true;
  });
  const recursion = page
    .getByRole("treeitem", { expanded: false })
    .filter({ hasText: /⊢ (if|f \()/ });
  for (let level = 0; !hasFetched; level++) {
    assert(level < 40);
    const judgement = await recursion.first().elementHandle();
    await judgement.click();
    await page.waitForFunction((it) => it.ariaExpanded === "true", judgement);
  }
  await page.getByRole("treeitem").filter({ hasText: "⊢ f 3000" }).focus();
  await sees(".spoken", "3000");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  assert.equal(await page.getByRole("treeitem").count(), 1);
});

test("a reduction steps forward and back", async () => {
  await play({ lang: "lambda", view: "steps", code: "(\\x. x x) (\\y. y)" });
  await press("Next");
  await press("Next");
  await sees(".term", /^.y\.y$/);
  await press("Back");
  await sees(".term mark", /^\(.y\.y\) \(.y\.y\)$/);
});

test("two scopes stand side by side", async () => {
  await play({
    lang: "proc",
    view: "scopes",
    code: "let x = 1 in let f = fun y x in let x = 2 in f 0",
  });
  await sees(".sides", "dynamic scope");
  assert.deepEqual(await page.locator(".sides .value").allTextContents(), ["1", "2"]);
});

test("every view draws a language's first program", async () => {
  for (const lang of ["typed", "ptr", "k--", "m"]) {
    await page.goto("about:blank");
    await play({ lang });
    await page.locator(".tabs").waitFor();
    for (const name of await page.locator(".tabs button").allTextContents()) {
      await page.getByRole("button", { name, exact: true }).click();
      await page.locator(".display:not([aria-busy]) .outcome").first().waitFor();
      assert.deepEqual(await page.locator(".problem").allTextContents(), [], `${lang}: ${name}`);
    }
  }
});

test("an exercise refuses a wrong answer, takes the right one, and stays done", async () => {
  const post = (path, data) => page.request.post(`${url}api/${path}`, { data });
  const { lessons } = await (await page.request.get(`${url}api/course`)).json();
  const { id, shown } = lessons[0].blocks.find((block) => block.form === "predict");
  const { output } = await (await post("text", shown)).json();
  await page.goto(`${url}#/lessons/${lessons[0].id}`);
  const exercise = page.locator(`[id="exercise-${id}"]`);
  const answer = exercise.getByLabel("Your answer");
  await answer.fill("987654");
  await answer.press("Enter");
  await exercise.locator(".problem").waitFor();
  await answer.fill(output.trim());
  await answer.press("Enter");
  await exercise.locator(".passed").waitFor();
  await page.reload();
  await exercise.and(page.locator(".done")).waitFor();
});

test("a solution in nML is checked", async () => {
  await page.goto(`${url}#/homework/range`);
  await sees("summary", "Handout");
  await type("fun range a b = if a > b then [] else a :: range (a + 1) b");
  await sees(".terminal", "100");
});

test("markup in a program is shown as text", async () => {
  const markup = "<img src=x onerror=alert(1)><b>bold</b>";
  for (const state of [
    { lang: "nml", view: "run", code: `val _ = print_string "${markup}"` },
    { lang: "m", view: "tree", code: `"${markup}"` },
    { lang: "m", view: "steps", code: `(fn x => x) "${markup}"` },
  ]) {
    await page.goto("about:blank");
    await play(state);
    await sees(".display", markup);
    assert.equal(await page.locator("main img[src], main b").count(), 0);
  }
});

test("a narrow screen needs no scrolling sideways", async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  for (const [address, part] of [
    ["play", ".tree"],
    ["lessons", ".exercise"],
    ["homework", ".prose"],
  ]) {
    await page.goto(`${url}#/${address}`);
    await page.locator(part).first().waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, address);
  }
});
