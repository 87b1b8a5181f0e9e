// @ts-check
// Steps through a path. It runs after page.js, and uses its view. Names only ever become text.
"use strict";

/** @typedef {{node: number, name: string, count: string, text: string, lines: string[]}} PlaceView */
/** @typedef {{node?: number, name?: string, binding?: string, places: PlaceView[]}} Frame */

/** @type {{cycle: number | null, isClosed: boolean, frames: Frame[]}} */
const film = JSON.parse(one("#film").textContent ?? "");
const lastStep = film.frames.length - 1;
const slider = /** @type {HTMLInputElement} */ (one("#position"));
/** How many steps have fired. */
let position = 0;

/** @type {(parent: Element, className: string) => SVGTextElement} */
function addText(parent, className) {
  const text = document.createElementNS("http://www.w3.org/2000/svg", "text");
  text.setAttribute("class", className);
  return parent.appendChild(text);
}

/** @type {(node: number) => DOMRect} */
function outlineOf(node) {
  return /** @type {SVGGraphicsElement} */ (nodes[node].querySelector(".outline")).getBBox();
}

/** @type {(text: SVGTextElement, x: number, y: number) => void} */
function moveText(text, x, y) {
  text.setAttribute("x", String(x));
  text.setAttribute("y", String(y));
}

/** The elements that show each place's tokens. Its lines were laid out at their widest. */
const slots = film.frames[0].places.map(({ node }) => {
  const circle = outlineOf(node);
  const middle = circle.x + circle.width / 2;
  const lines = Array.from(nodes[node].querySelectorAll("text.marking"), (line) => /** @type {SVGTextElement} */ (line));
  for (const line of lines) {
    const { x, width } = line.getBBox();
    if (x < middle && middle < x + width) continue;
    line.style.textAnchor = x > middle ? "start" : "end";
    line.setAttribute("x", String(x > middle ? x : x + width));
  }
  nodes[node].querySelector(".token")?.remove();
  const count = addText(nodes[node], "count");
  moveText(count, middle, circle.y + circle.height / 2 + 4);
  return { lines, count };
});
const bindingLabel = addText(svg, "binding");

/** The latest view of each place. @returns {PlaceView[]} */
function currentMarking() {
  /** @type {PlaceView[]} */
  const marking = [];
  for (const frame of film.frames.slice(0, position + 1)) {
    for (const place of frame.places) marking[place.node] = place;
  }
  return marking;
}

/** @returns {void} */
function showMarking() {
  const list = one("#marking");
  list.replaceChildren();
  for (const place of currentMarking()) {
    const { lines, count } = slots[place.node];
    lines.forEach((line, index) => (line.textContent = place.lines[index] ?? ""));
    count.textContent = place.count === "0" ? "" : place.count;
    if (place.count === "0") continue;
    list.appendChild(document.createElement("dt")).textContent = place.name;
    list.appendChild(document.createElement("dd")).textContent = place.text;
  }
}

/** Lights the transition that fired last, and brings it into view. @returns {void} */
function showFiring() {
  const { node, binding } = film.frames[position];
  nodes.forEach((element, index) => element.classList.toggle("firing", index === node));
  for (const edge of edges) edge.classList.toggle("firing", [edge.dataset.from, edge.dataset.to].includes(String(node)));
  bindingLabel.textContent = binding ?? "";
  if (node === undefined) return;

  const box = outlineOf(node);
  moveText(bindingLabel, box.x + box.width / 2, box.y + box.height + 15);
  const right = Math.abs(box.x + box.width / 2 - view.x) * view.scale;
  const down = Math.abs(box.y + box.height / 2 - view.y) * view.scale;
  if (right > 0.42 * canvas.clientWidth || down > 0.38 * canvas.clientHeight) centre(box, view.scale);
}

/** @type {(step: number) => void} */
function goTo(step) {
  // A closed cycle ends where it starts, so the path goes on from there.
  const wraps = step > lastStep && film.isClosed && film.cycle !== null;
  position = wraps ? Number(film.cycle) + 1 : Math.min(Math.max(step, 0), lastStep);
  slider.value = String(position);
  const { name, binding } = film.frames[position];
  one("#step").textContent = position === 0 ? `Start of ${lastStep} steps` : `Step ${position} of ${lastStep}: ${name} ${binding}`;
  one("#cycle").classList.toggle("inside", film.cycle !== null && position > film.cycle);
  one("#previous").toggleAttribute("disabled", position === 0);
  one("#next").toggleAttribute("disabled", position === lastStep && !film.isClosed);
  showMarking();
  showFiring();
}

/** @type {Record<string, () => void>} */
const stepKeys = {
  ArrowLeft: () => goTo(position - 1),
  ArrowRight: () => goTo(position + 1),
  Home: () => goTo(0),
  End: () => goTo(lastStep),
};

document.addEventListener("keydown", (event) => {
  const isModified = event.shiftKey || event.ctrlKey || event.metaKey || event.altKey;
  if (isModified || event.target === search || !Object.hasOwn(stepKeys, event.key)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  stepKeys[event.key]();
}, { capture: true });
one("#previous").addEventListener("click", stepKeys.ArrowLeft);
one("#next").addEventListener("click", stepKeys.ArrowRight);
slider.addEventListener("input", () => goTo(Number(slider.value)));

slider.max = String(lastStep);
if (film.cycle !== null) {
  one("#cycle").textContent = `cycle: steps ${film.cycle + 1} to ${lastStep}`;
  one("#cycle").hidden = false;
}
goTo(0);
