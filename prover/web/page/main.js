// Sends what the user does to Python, one action at a time, and shows what comes back.
import { typedSince, watchEditor } from "./editor.js";
import { byId, Restarted } from "./exchange.js";
import { noteClick, watchTree } from "./pointing.js";
import { pyodideEngine } from "./pyodide-engine.js";
import { draw, notify } from "./screen.js";
import { serverEngine } from "./server-engine.js";
import * as store from "./store.js";

/** @typedef {import("./exchange.js").Action} Action */

const SLOW = 300; // milliseconds before the page says that it is working
const IDLE = 150; // before it sends what can wait
const CHARACTER = 8.5; // pixels across, in a message

const engine = document.documentElement.dataset.engine === "pyodide" ? pyodideEngine() : serverEngine();
const [status, stop] = [byId("status"), byId("stop")];
/** @type {Action[]} */
const queue = [];
let place = history.state?.place ?? store.get("place") ?? "start";
let [isBusy, hasAnswered, isOutdated, idleTimer] = [false, false, false, 0];

/** @param {Action} action */
async function perform(action) {
  const [asked, typed] = [place, typedSince()];
  const columns = Math.floor((byId("messages").clientWidth || 800) / CHARACTER) - 4;
  const request = JSON.stringify({ place, action, columns, store: store.work() });
  /** @type {import("./exchange.js").Reply} */
  const reply = JSON.parse(await engine.ask(request, (progress) => (status.textContent = progress)));
  hasAnswered = true;
  for (const [key, value] of Object.entries(reply.changes)) if (key !== typed()) store.set(key, value);
  if (asked !== place) return; // the user has gone back meanwhile
  place = reply.place ?? place;
  store.set("place", place);
  history[place === asked || action.do === "follow" ? "replaceState" : "pushState"]({ place }, "", location.pathname);
  draw(reply, typed() !== null);
  if (!store.isKept()) notify("This browser cannot keep your work. Download the script before you leave.");
  const next = reply.then;
  if (next?.do === "ponder") idleTimer = window.setTimeout(() => send(next), IDLE);
  else if (next) queue.unshift(next);
}

/**
 * @param {Action} action
 * @param {unknown} error
 */
async function recover(action, error) {
  queue.length = 0;
  if (error instanceof Restarted) {
    if (action.do === "show") store.set(`checked:${place}`, null); // what had been run cannot be run again
    [hasAnswered, status.textContent] = [false, "Starting Python…"];
    await perform({ do: "show" }).catch(() => store.set("place", "start"));
  }
  notify(error instanceof Error ? error.message : String(error));
}

/** @param {Action} action */
async function send(action) {
  clearTimeout(idleTimer);
  if (queue.at(-1)?.do === action.do && ["read", "check"].includes(action.do)) queue.pop();
  queue.push(action);
  if (isBusy) return;
  isBusy = true;
  document.body.dataset.busy = "";
  for (let next = queue.shift(); next; next = queue.shift()) {
    const slow = setTimeout(() => {
      status.textContent ||= hasAnswered ? "Working…" : "Starting Python…";
      stop.hidden = !hasAnswered && place === "start";
    }, SLOW);
    await perform(next).catch(recover.bind(null, next));
    clearTimeout(slow);
    [status.textContent, stop.hidden] = ["", true];
  }
  isBusy = false;
  delete document.body.dataset.busy;
}

/**
 * Sends the action in an attribute of the element that an event is in, with the fields of that element if it is a form.
 * @param {Event} event
 * @param {string} selector
 * @param {string} attribute
 * @param {Action} [more]
 */
function relay(event, selector, attribute, more) {
  const element = event.target instanceof Element ? event.target.closest(`${selector}[${attribute}]`) : null;
  if (!(element instanceof HTMLElement)) return;
  event.preventDefault();
  if ("confirm" in element.dataset && !confirm(`${element.ariaLabel}?`)) return;
  noteClick(element);
  const fields = element instanceof HTMLFormElement ? Object.fromEntries(new FormData(element)) : {};
  void send({ ...JSON.parse(element.getAttribute(attribute) ?? ""), ...fields, ...more });
}

function watchCommandLine() {
  const command = /** @type {HTMLInputElement} */ (byId("command"));
  const typed = [""];
  let back = 0;
  document.addEventListener("submit", ({ target }) => {
    if (target !== command.form) return;
    typed.splice(1, 0, command.value);
    [command.value, back] = ["", 0];
  });
  command.addEventListener("keydown", (event) => {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (step && back + step in typed) {
      event.preventDefault();
      command.value = typed[(back += step)];
    }
  });
}

function watchOpening() {
  const chooser = /** @type {HTMLInputElement} */ (byId("chooser"));
  byId("open").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    const [file, reader] = [chooser.files?.[0], new FileReader()];
    if (!file) return;
    reader.onload = () => void send({ do: "open", name: file.name, base64: String(reader.result).split(",")[1] ?? "" });
    reader.readAsDataURL(file);
    chooser.value = "";
  });
}

function watchTheme() {
  const style = document.documentElement.style;
  style.colorScheme = store.get("theme") ?? "";
  byId("theme").addEventListener("click", () => {
    const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    store.set("theme", (style.colorScheme = isDark ? "light" : "dark"));
  });
}

const arrive = () => void send(location.hash.includes("=") ? { do: "follow", link: location.hash } : { do: "show" });

document.addEventListener("click", (event) => relay(event, "button", "data-action", event.shiftKey ? { every: "" } : {}));
document.addEventListener("contextmenu", (event) => relay(event, "#tree button", "data-action", { every: "" }));
document.addEventListener("submit", (event) => relay(event, "form", "data-action"));
document.addEventListener("input", (event) => relay(event, "form", "data-live"));
document.addEventListener("keydown", (event) => {
  const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
  const field = event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement ? event.target : null;
  if (event.key === "Escape" && !stop.hidden) engine.stop();
  if (["z", "y"].includes(key) && document.body.dataset.screen === "proof" && !field?.value) {
    event.preventDefault();
    void send({ do: key === "z" && !event.shiftKey ? "undo" : "redo" });
  }
});
stop.addEventListener("click", () => engine.stop());
addEventListener("storage", () => (isOutdated = true));
addEventListener("focus", () => {
  if (isOutdated) void send({ do: "show" });
  isOutdated = false;
});
addEventListener("popstate", (event) => {
  place = event.state?.place ?? place;
  arrive();
});
watchEditor(() => void send({ do: "check" }));
watchCommandLine();
watchOpening();
watchTheme();
watchTree();
arrive();
