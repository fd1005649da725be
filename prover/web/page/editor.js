// The editor. What is typed is stored at once, and checked at the end of a line.
import { byId } from "./exchange.js";
import * as store from "./store.js";

const editor = /** @type {HTMLTextAreaElement} */ (byId("editor"));
const underlay = byId("underlay");
let key = "";
let edits = 0;

/** @param {() => void} check */
export function watchEditor(check) {
  editor.addEventListener("input", (event) => {
    edits += 1;
    store.set(key, editor.value);
    underlay.replaceChildren();
    if (event instanceof InputEvent && ["insertLineBreak", "insertFromPaste"].includes(event.inputType)) check();
  });
  editor.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) check();
  });
  // Another tab may be at the same place.
  addEventListener("storage", () => {
    if (editor.value === (store.get(key) ?? "")) return;
    editor.value = store.get(key) ?? "";
    underlay.replaceChildren();
  });
  editor.addEventListener("scroll", () => (underlay.scrollTop = editor.scrollTop));
}

/** Call it when a request is sent. The result says which key, if any, has been typed into since. */
export function typedSince() {
  const before = edits;
  return () => (edits === before ? null : key);
}

/**
 * @param {NonNullable<import("./exchange.js").Reply["editing"]>} editing
 * @param {boolean} isOutdated
 */
export function showEditor(editing, isOutdated) {
  key = editing.key;
  editor.placeholder = editing.placeholder;
  byId("editor-label").textContent = editing.label;
  const [text, { selectionStart, selectionEnd }] = [store.get(key) ?? "", editor];
  if (editor.value !== text) {
    editor.value = text;
    if (document.activeElement === editor) editor.setSelectionRange(selectionStart, selectionEnd);
  }
  if (isOutdated) underlay.replaceChildren();
  const mark = underlay.querySelector(".wrong") ?? [...underlay.querySelectorAll(".checked")].pop();
  if (mark instanceof HTMLElement && document.activeElement !== editor) {
    editor.scrollTop = mark.offsetTop + mark.offsetHeight + 60 - editor.clientHeight;
  }
  underlay.scrollTop = editor.scrollTop;
}
