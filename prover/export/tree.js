// Lays out a derivation, so that a bar is as long as its sequents need, and not as the subtrees above it.

/** @typedef {{left: number, own: number, width: number}} Laid where a conclusion lies in its subtree */

/** @param {HTMLElement} node */
function partsOf(node) {
  const [above, below, label] = /** @type {HTMLElement[]} */ ([...node.children]);
  return { above, below, label };
}

/**
 * @param {HTMLElement} node
 * @param {Map<Element, number>} widths
 * @returns {Laid}
 */
function lay(node, widths) {
  const { above, below, label } = partsOf(node);
  const shown = node.classList.contains("folded") ? [] : /** @type {HTMLElement[]} */ ([...above.children]);
  const premises = shown.filter((part) => part.matches(".node"));
  const own = widths.get(below) ?? 0;
  let [x, from, to] = [0, 0, 0];
  premises.forEach((premise, n) => {
    const laid = lay(premise, widths);
    if (n === 0) from = laid.left;
    to = x + laid.left + laid.own;
    x += laid.width;
  });
  const bar = Math.max(own, to - from);
  const shift = Math.max(0, (bar - from - to) / 2);
  const start = (from + to - bar) / 2 + shift;
  const width = Math.max(x + shift, start + bar + (label ? (widths.get(label) ?? 0) + 6 : 0) + 18);
  Object.assign(above.style, {
    paddingLeft: premises.length ? `${shift}px` : "0",
    width: premises.length ? "" : `${bar}px`,
    justifyContent: premises.length ? "" : "center",
  });
  Object.assign(below.style, { marginLeft: `${start}px`, width: `${bar}px` });
  if (label) label.style.left = `${start + bar}px`;
  node.style.width = `${width}px`;
  return { left: start + (bar - own) / 2, own, width };
}

/**
 * Lays out each tree in `figure`, which must be visible. The result does so again, for after a fold.
 * @param {Element} figure
 */
export function layOut(figure) {
  /** @type {Map<Element, number>} */
  const widths = new Map();
  const range = document.createRange();
  for (const element of figure.querySelectorAll(".below, .label")) {
    range.selectNodeContents(element);
    widths.set(element, range.getBoundingClientRect().width + (element.matches(".below") ? 9 : 0));
  }
  figure.classList.add("laid");
  const roots = /** @type {NodeListOf<HTMLElement>} */ (figure.querySelectorAll(".part > .node"));
  const again = () => roots.forEach((root) => lay(root, widths));
  again();
  return again;
}
