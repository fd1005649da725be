import { layOut } from "./tree.js";

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

// Steps are in the order of a proof search: from the root, each premise in turn.
const steps = [...document.querySelectorAll("main .ruled")];
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
slider.max = String(steps.length);

/** @param {number} wanted how many steps */
function show(wanted) {
  const count = Math.max(0, Math.min(steps.length, wanted));
  slider.value = String(count);
  steps.forEach((step, n) => {
    step.classList.toggle("ahead", n >= count);
    step.classList.toggle("current", n === count - 1 && count < steps.length);
  });
  byId("counter").textContent = `step ${count} of ${steps.length}`;
  document.querySelector(".current > .label")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

const layAgain = layOut(byId("derivation"));

/** @type {Record<string, () => number>} */
const moves = {
  first: () => 0,
  back: () => Number(slider.value) - 1,
  forward: () => Number(slider.value) + 1,
  last: () => steps.length,
};
/** @type {Record<string, string>} */
const keys = { Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "forward", PageDown: "forward", End: "last" };
for (const [name, target] of Object.entries(moves)) {
  byId(name).addEventListener("click", () => show(target()));
}
slider.addEventListener("input", () => show(Number(slider.value)));
document.addEventListener("keydown", (event) => {
  if (event.key in keys && !event.altKey) {
    event.preventDefault();
    show(moves[keys[event.key]]());
  }
});

for (const step of steps) {
  const [, below, label] = step.children;
  const rule = document.getElementById(label.getAttribute("data-rule") ?? "");
  label.addEventListener("click", () => {
    step.classList.toggle("folded");
    layAgain();
  });
  for (const element of [label, below]) {
    element.addEventListener("mouseenter", () => rule?.classList.add("shown"));
    element.addEventListener("mouseleave", () => rule?.classList.remove("shown"));
  }
}
show(steps.length);
