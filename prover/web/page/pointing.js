// The tree: its size, the ancestry of the formula that is pointed at, and its menu.
import { layOut } from "../../export/tree.js";
import { byId } from "./exchange.js";

const [tree, menu] = [byId("tree"), byId("menu")];
const SIZES = [28, 24, 20, 17, 15]; // pixels to an em; few, since a change costs a second layout
let size = SIZES[0];

/** @type {HTMLElement | null} */
let opener = null;

/** As large as fits, with the current goal in view. */
export function fitTree() {
  const figure = tree.querySelector(".sequent-prover:not(.figures)");
  const root = figure?.querySelector(".node");
  if (!(figure instanceof HTMLElement && root instanceof HTMLElement)) return;
  figure.style.fontSize = `${size}px`;
  layOut(figure);
  const room = Math.min((tree.clientWidth - 50) / root.offsetWidth, (tree.clientHeight - 60) / root.offsetHeight);
  const fitting = SIZES.find((other) => other <= size * room) ?? Math.min(...SIZES);
  if (fitting !== size) {
    figure.style.fontSize = `${(size = fitting)}px`;
    layOut(figure);
  }
  (tree.querySelector(".current > .below") ?? root.children[1]).scrollIntoView({ block: "center", inline: "center" });
}

export function focusGoal() {
  const first = tree.querySelector(".current > .below button") ?? tree;
  if (first instanceof HTMLElement) first.focus({ preventScroll: true });
}

/** @param {Event} event */
function markKin(event) {
  tree.querySelectorAll(".kin").forEach((formula) => formula.classList.remove("kin"));
  const pointed = event.target instanceof Element ? event.target.closest(".formula") : null;
  const kin = pointed ? [pointed] : [];
  for (const formula of kin) kin.push(...tree.querySelectorAll(`[data-from="${formula.id}"]`));
  for (let formula = pointed; formula; formula = document.getElementById(formula.getAttribute("data-from") ?? "")) {
    kin.push(formula);
  }
  kin.forEach((formula) => formula.classList.add("kin"));
}

/** @param {HTMLElement} element what was clicked; a menu opens there */
export function noteClick(element) {
  if (tree.contains(element)) opener = element;
}

export function showMenu() {
  menu.hidden = !menu.firstChild;
  if (menu.hidden) return;
  const beside = opener?.isConnected ? opener : (tree.querySelector(".current > .below") ?? tree);
  const { left, top, bottom } = beside.getBoundingClientRect();
  const above = top - menu.offsetHeight - 16; // which hides nothing of the proof
  menu.style.left = `${Math.max(8, Math.min(left, innerWidth - menu.offsetWidth - 8))}px`;
  menu.style.top = `${Math.max(8, above > 8 ? above : Math.min(bottom + 8, innerHeight - menu.offsetHeight - 8))}px`;
  /** @type {HTMLElement | null} */ (menu.querySelector("input, button"))?.focus();
}

/**
 * @param {HTMLElement} within
 * @param {number} step
 */
function moveFocus(within, step) {
  const buttons = [...within.querySelectorAll("button")];
  buttons.at((buttons.findIndex((button) => button === document.activeElement) + step) % buttons.length)?.focus();
}

export function watchTree() {
  tree.addEventListener("pointerover", markKin);
  tree.addEventListener("pointerleave", markKin);
  tree.addEventListener("focusin", (event) => tree.querySelector(":focus-visible") && markKin(event));
  addEventListener("resize", fitTree);
  document.addEventListener("pointerdown", ({ target }) => {
    if (target instanceof Node && !menu.contains(target)) menu.hidden = true;
  });
  for (const area of [tree, menu]) {
    area.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
      if (step && !(event.target instanceof HTMLInputElement)) {
        event.preventDefault();
        moveFocus(area, step);
      } else if (event.key === "Escape") {
        menu.hidden = true;
        if (opener?.isConnected) opener.focus();
        else focusGoal();
      }
    });
  }
}
