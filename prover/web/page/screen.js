// Shows a reply. Its HTML was made by Python, which has escaped whatever is text.
import { showEditor } from "./editor.js";
import { byId } from "./exchange.js";
import { fitTree, focusGoal, showMenu } from "./pointing.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));
const calculus = /** @type {HTMLSelectElement} */ (byId("calculus"));
const REDRAWN = ["underlay", "menu", "dialog", "notices"]; // the page changes these too

/** @type {Map<string, string>} */
const shown = new Map();

/** @param {{name: string, base64: string}} file */
function download({ name, base64 }) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function showDialog() {
  for (const field of dialog.querySelectorAll("input")) {
    field.value = location.origin + location.pathname + field.dataset.fragment;
    dialog.querySelector("[data-copy]")?.addEventListener("click", () => {
      field.select();
      void navigator.clipboard?.writeText(field.value);
    });
  }
  dialog.querySelector("[data-close]")?.addEventListener("click", () => dialog.close());
  dialog.showModal();
}

/** @param {string} text */
export function notify(text) {
  byId("notices").replaceChildren(Object.assign(document.createElement("p"), { className: "message warning", textContent: text }));
}

/**
 * @param {import("./exchange.js").Reply} reply
 * @param {boolean} wasTypedOver
 */
export function draw(reply, wasTypedOver) {
  const [focused, chosen] = [document.activeElement, calculus.value];
  const wasPointing = Boolean(focused?.closest("#tree, #menu"));
  if (reply.screen) {
    dialog.close();
    document.body.dataset.screen = reply.screen;
    document.title = [reply.title, "Sequent prover"].filter(Boolean).join(" · ");
  }
  const changed = Object.keys(reply.panes).filter((id) => REDRAWN.includes(id) || shown.get(id) !== reply.panes[id]);
  for (const id of changed) {
    byId(id).innerHTML = reply.panes[id];
    shown.set(id, reply.panes[id]);
  }
  if ([...calculus.options].some((option) => option.value === chosen)) calculus.value = chosen;
  if (changed.includes("tree") || (reply.screen && changed.includes("messages"))) fitTree();
  if (reply.editing) showEditor(reply.editing, wasTypedOver);
  if (focused && (focused.id === "tree" || !focused.checkVisibility())) {
    const twin = wasPointing ? null : document.getElementById(focused.id);
    if (twin?.matches(":enabled") && twin.checkVisibility()) twin.focus();
    else focusGoal();
  }
  if (changed.includes("menu")) showMenu();
  if (changed.includes("dialog")) showDialog();
  if (reply.download) download(reply.download);
}
