// What the page and Python say to each other; exchange.py has the other side.

/** @typedef {Record<string, string>} Action */
/**
 * @typedef {object} Reply
 * @property {string} [place]
 * @property {Record<string, string | null>} changes
 * @property {string} [title]
 * @property {string} [screen]
 * @property {Record<string, string>} panes
 * @property {{key: string, label: string, placeholder: string}} [editing]
 * @property {{name: string, base64: string}} [download]
 * @property {Action} [then]
 */
/**
 * @typedef {object} Engine
 * @property {(request: string, progress: (text: string) => void) => Promise<string>} ask
 * @property {() => void} stop
 */

/** Python was lost, and has been started again. */
export class Restarted extends Error {}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
