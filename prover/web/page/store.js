// The user's work, in the browser's storage. store.py says what the keys mean.

// Sites in several folders of one host keep their work apart.
const prefix = `sequent-prover ${location.pathname.replace(/index\.html$/, "")} `;

/** @type {Map<string, string | null>} what the browser has refused to keep */
const unkept = new Map();

/** @param {string} key */
export function get(key) {
  if (unkept.has(key)) return unkept.get(key) ?? null;
  try {
    return localStorage.getItem(prefix + key);
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {string | null} value
 */
export function set(key, value) {
  try {
    if (value === null) localStorage.removeItem(prefix + key);
    else localStorage.setItem(prefix + key, value);
    unkept.delete(key);
  } catch {
    unkept.set(key, value);
  }
}

export const isKept = () => unkept.size === 0;

function storedKeys() {
  try {
    return Object.keys(localStorage).flatMap((key) => (key.startsWith(prefix) ? [key.slice(prefix.length)] : []));
  } catch {
    return [];
  }
}

/** What Python is told. The page's own keys have no colon. */
export function work() {
  const entries = [...storedKeys(), ...unkept.keys()].filter((key) => key.includes(":")).map((key) => [key, get(key)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== null));
}
