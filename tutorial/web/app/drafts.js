// What has been typed, kept in the browser so that leaving a page loses nothing.

/** The version of what is stored. */
const PREFIX = "plkit/1/";

/** @param {string} name */
export function draft(name) {
  try {
    return localStorage.getItem(PREFIX + name);
  } catch {
    return null;
  }
}

/**
 * @param {string} name
 * @param {string} text
 */
export function keep(name, text) {
  try {
    localStorage.setItem(PREFIX + name, text);
  } catch {
    // Storage is full or turned off. The text is still in its editor.
  }
}
