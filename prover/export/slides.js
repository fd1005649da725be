import { layOut } from "./tree.js";

const slides = [...document.querySelectorAll("section")];
const slider = /** @type {HTMLInputElement} */ (document.getElementById("slider"));
slider.max = String(slides.length - 1);

/** @param {number} wanted */
function show(wanted) {
  const place = Math.max(0, Math.min(slides.length - 1, wanted));
  slider.value = String(place);
  slides.forEach((slide, number) => (slide.hidden = number !== place));
  layOut(slides[place]);
  document.getElementById("counter")?.replaceChildren(`${place + 1} of ${slides.length}`);
}

/** @type {Record<string, number>} */
const moves = { first: -slides.length, back: -1, forward: 1, last: slides.length };
/** @type {Record<string, string>} */
const keys = { Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "forward", PageDown: "forward", End: "last" };
for (const [name, move] of Object.entries(moves)) {
  document.getElementById(name)?.addEventListener("click", () => show(Number(slider.value) + move));
}
slider.addEventListener("input", () => show(Number(slider.value)));
document.addEventListener("keydown", (event) => {
  if (event.key in keys && !event.altKey) {
    event.preventDefault();
    show(Number(slider.value) + moves[keys[event.key]]);
  }
});
show(0);
