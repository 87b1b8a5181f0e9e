// @ts-check
"use strict";

/** @type {(selector: string) => HTMLElement[]} */
const all = (selector) => Array.from(document.querySelectorAll(selector));
/** @type {(selector: string) => HTMLElement} */
const one = (selector) => all(selector)[0];

const canvas = one("#canvas");
const search = /** @type {HTMLInputElement} */ (one("#search"));
const svg = /** @type {SVGSVGElement} */ (document.querySelector("svg"));
const [nodes, edges, entries] = [all("main > svg .node"), all("main > svg .edge"), all(".nodes button")];
const whole = DOMRect.fromRect(svg.viewBox.baseVal);

/** The point of the net in the middle of the canvas, and screen pixels for each pixel of the net. */
const view = { x: 0, y: 0, scale: 1 };
/** @type {string | undefined} */
let selected;
/** Takes a click on a node, and says whether it had a use for it. @type {(node: number) => boolean} */
let takesClick = () => false;

/** @returns {void} */
function show() {
  const [width, height] = [canvas.clientWidth / view.scale, canvas.clientHeight / view.scale];
  svg.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
}

/** @type {(box: DOMRect, scale: number) => void} */
function centre(box, scale) {
  Object.assign(view, { x: box.x + box.width / 2, y: box.y + box.height / 2, scale });
  show();
}

/** @returns {void} */
function fit() {
  const [above, below] = ["#views", "#stepper"].map((bar) => (one(bar)?.offsetHeight ? one(bar).offsetHeight + 16 : 0));
  centre(whole, Math.min(canvas.clientWidth / whole.width, Math.max(canvas.clientHeight - above - below, 0) / whole.height, 1.5) || 1);
  pan(0, (below - above) / 2);
}

/** @type {(right: number, down: number) => void} */
function pan(right, down) {
  view.x += right / view.scale;
  view.y += down / view.scale;
  show();
}

/**
 * Keeps still the point that is this far from the middle of the canvas.
 * @type {(factor: number, right?: number, down?: number) => void}
 */
function zoom(factor, right = 0, down = 0) {
  pan(right, down);
  view.scale = Math.min(Math.max(view.scale * factor, 0.02), 8);
  pan(-right, -down);
}

/** @returns {HTMLElement[]} */
function matches() {
  const query = search.value.trim().toLowerCase();
  return entries.filter((entry) => entry.children[0].textContent?.toLowerCase().includes(query));
}

/** Fades what is neither selected, next to the selection, nor found. @returns {void} */
function highlight() {
  const isSearching = search.value.trim() !== "";
  const found = new Set(matches().map((entry) => entry.dataset.node));
  const near = new Set([selected]);
  for (const edge of edges) {
    const { from, to } = edge.dataset;
    const touches = from === selected || to === selected;
    if (touches) near.add(from).add(to);
    edge.classList.toggle("selected", touches);
    edge.classList.toggle("faded", !touches && (isSearching || selected !== undefined));
  }
  for (const node of nodes) {
    const id = node.dataset.node;
    node.classList.toggle("selected", id === selected);
    node.classList.toggle("match", selected === undefined && isSearching && found.has(id));
    node.classList.toggle("faded", !(selected === undefined ? found : near).has(id));
  }
  for (const entry of entries) {
    entry.setAttribute("aria-current", String(entry.dataset.node === selected));
    if (entry.parentElement) entry.parentElement.hidden = !found.has(entry.dataset.node);
  }
  for (const section of all("section")) section.hidden = section.dataset.node !== selected;
  one("#status").textContent = isSearching ? `${found.size} of ${nodes.length} nodes match` : "";
}

/** @type {(id: string | undefined, goesThere?: boolean) => void} */
function select(id, goesThere = false) {
  selected = id;
  highlight();
  const node = svg.querySelector(`[data-node="${id}"] .outline`);
  if (!(node instanceof SVGGraphicsElement)) return;
  if (goesThere) centre(node.getBBox(), Math.max(view.scale, 0.8));
  one(`section[data-node="${id}"]`).scrollIntoView({ block: "nearest" });
}

/** @type {(step: number) => void} */
function selectNextMatch(step) {
  const found = matches().map((entry) => entry.dataset.node);
  const current = found.indexOf(selected);
  const exact = matches().findIndex((entry) => entry.children[0].textContent === search.value.trim());
  select(found.at(current < 0 ? Math.max(exact, 0) : (current + step) % found.length), true);
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowLeft: () => pan(-60, 0),
  ArrowRight: () => pan(60, 0),
  ArrowUp: () => pan(0, -60),
  ArrowDown: () => pan(0, 60),
  "+": () => zoom(1.25),
  "=": () => zoom(1.25),
  "-": () => zoom(0.8),
  0: fit,
  "/": () => search.focus(),
};

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "Escape") {
    search.value = "";
    select(undefined);
    canvas.focus();
  } else if (event.target === search) {
    if (event.key === "Enter") selectNextMatch(event.shiftKey ? -1 : 1);
  } else if (Object.hasOwn(keys, event.key)) {
    // In the panel, the arrow keys scroll.
    if (event.key.startsWith("Arrow") && one("aside").contains(document.activeElement)) return;
    event.preventDefault();
    keys[event.key]();
  }
});

let dragged = 0;
svg.addEventListener("pointerdown", () => (dragged = 0));
svg.addEventListener("pointermove", (event) => {
  if (event.buttons !== 1) return;
  dragged += Math.hypot(event.movementX, event.movementY);
  pan(-event.movementX, -event.movementY);
});
svg.addEventListener("click", (event) => {
  const node = event.target instanceof Element ? event.target.closest(".node") : null;
  const id = node?.getAttribute("data-node") ?? undefined;
  if (dragged < 5 && !(id !== undefined && takesClick(Number(id)))) select(id);
});
svg.addEventListener("wheel", (event) => {
  event.preventDefault();
  const { x, y, width, height } = canvas.getBoundingClientRect();
  zoom(Math.exp(-event.deltaY / 400), event.clientX - x - width / 2, event.clientY - y - height / 2);
}, { passive: false });

for (const entry of entries) entry.addEventListener("click", () => select(entry.dataset.node, true));
search.addEventListener("input", () => select(undefined));
one("#in").addEventListener("click", keys["+"]);
one("#out").addEventListener("click", keys["-"]);
one("#fit").addEventListener("click", fit);
window.addEventListener("resize", show);
fit();
// A net that would be too small to read opens at its top, where tokens start.
const LEGIBLE = 0.8;
if (view.scale < LEGIBLE) {
  view.scale = Math.max(Math.min(canvas.clientWidth / whole.width, 1), LEGIBLE);
  const start = svg.querySelector(".token") ?? svg.querySelector(".outline");
  const { x, y } = start instanceof SVGGraphicsElement ? start.getBBox() : whole;
  /** @type {(wanted: number, low: number, size: number, room: number) => number} */
  const inside = (wanted, low, size, room) => (size < room ? low + size / 2 : Math.min(Math.max(wanted, low + room / 2), low + size - room / 2));
  view.x = inside(x, whole.x, whole.width, canvas.clientWidth / view.scale);
  view.y = inside(y, whole.y, whole.height, canvas.clientHeight / view.scale);
  show();
}