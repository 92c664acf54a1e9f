// Talking to `plkit serve`.

/** @import { Job, Reply, Result } from "./shapes.js" */

/**
 * @param {string} path
 * @param {unknown} [body]
 */
export async function ask(path, body) {
  const headers = { "Content-Type": "application/json" };
  const request = body === undefined ? {} : { method: "POST", headers, body: JSON.stringify(body) };
  const response = await fetch(`/api/${path}`, request).catch(() => {
    throw new Error("plkit does not answer. Is `plkit serve` still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/**
 * What the command prints in a terminal.
 * @param {Job} job
 * @returns {Promise<Reply>}
 */
export function printed(job) {
  return ask("text", job);
}

/**
 * What it prints under `--format json`, with more options.
 * @param {Job} job
 * @param {[string, string][]} options
 * @returns {Promise<Result>}
 */
export function result(job, ...options) {
  const kept = (job.options ?? []).filter(([name]) => options.every(([other]) => other !== name));
  return ask("json", { ...job, options: [...kept, ...options] });
}

/** @param {unknown} error */
export function reason(error) {
  return error instanceof Error ? error.message : `${error}`;
}
