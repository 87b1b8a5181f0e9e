// @ts-check
// Steps through a path. It runs after page.js, and uses its view. Names only ever become text.
"use strict";

/** @typedef {{node: number, name: string, count: string, text: string, lines: string[]}} PlaceView */
/** @typedef {{step: number, node: number | null, name: string, binding: string, places: PlaceView[], enabled: number[]}} Frame */
/** @typedef {{title: string, property: string, ending: string[]}} Caption */
/** @typedef {{caption: Caption, steps: number, cycle: number | null, isClosed: boolean, frames: Frame[]}} Film */

/** @type {{films: Film[], game: Game | null}} */
const data = JSON.parse(one("#data").textContent ?? "");
const slider = /** @type {HTMLInputElement} */ (one("#position"));
/** The one that is shown. A long run has frames only for some of its steps. @type {Film | undefined} */
let film;
/** The frame that is shown. */
let position = 0;
/** Is called after each move to a frame. @type {() => void} */
let afterMove = () => {};

/** @type {(parent: Element, tag: string, text: string) => HTMLElement} */
function addElement(parent, tag, text) {
  return Object.assign(parent.appendChild(document.createElement(tag)), { textContent: text });
}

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
const slots = all("main > svg .place").map((_, node) => {
  const circle = outlineOf(node);
  const middle = circle.x + circle.width / 2;
  const lines = Array.from(nodes[node].querySelectorAll("text.marking"), (line) => /** @type {SVGTextElement} */ (line));
  for (const line of lines) {
    const { x, width } = line.getBBox();
    if (x < middle && middle < x + width) continue;
    line.style.textAnchor = x > middle ? "start" : "end";
    line.setAttribute("x", String(x > middle ? x : x + width));
  }
  const count = addText(nodes[node], "count");
  moveText(count, middle, circle.y + circle.height / 2 + 4);
  return { lines, count };
});
const bindingLabel = addText(svg, "binding");

/** @type {(frames: Frame[]) => void} */
function showMarking(frames) {
  /** @type {PlaceView[]} */
  const marking = [];
  for (const frame of frames) {
    for (const place of frame.places) marking[place.node] = place;
  }
  const list = one("#marking");
  list.replaceChildren();
  for (const place of marking) {
    const { lines, count } = slots[place.node];
    lines.forEach((line, index) => (line.textContent = place.lines[index] ?? ""));
    count.textContent = place.count === "0" ? "" : place.count;
    nodes[place.node].querySelector(".token")?.remove();
    if (place.count === "0") continue;
    addElement(list, "dt", place.name);
    addElement(list, "dd", place.text);
  }
}

/** Lights the transition that fired last and those that may fire next, and brings it into view. @type {(frame: Frame) => void} */
function showFiring({ node, binding, enabled }) {
  nodes.forEach((element, index) => {
    element.classList.toggle("firing", index === node);
    element.classList.toggle("enabled", enabled.includes(index));
  });
  for (const edge of edges) edge.classList.toggle("firing", [edge.dataset.from, edge.dataset.to].includes(String(node)));
  bindingLabel.textContent = binding;
  if (node !== null) {
    const box = outlineOf(node);
    moveText(bindingLabel, box.x + box.width / 2, box.y + box.height + 15);
  }
  follow(node ?? enabled[0]);
}

/** @type {(node: number | undefined) => void} */
function follow(node) {
  if (node === undefined) return;
  const box = outlineOf(node);
  const right = Math.abs(box.x + box.width / 2 - view.x) * view.scale;
  const down = (box.y + box.height / 2 - view.y) * view.scale;
  const lowest = canvas.clientHeight / 2 - one("#stepper").offsetHeight - 20;
  if (right > 0.48 * canvas.clientWidth || down > lowest || down < -0.48 * canvas.clientHeight) centre(box, view.scale);
}

/** @type {(film: Film) => void} */
function listSteps({ frames, cycle }) {
  const list = one("#steps");
  list.replaceChildren();
  frames.forEach(({ step, name, binding }, index) => {
    const skipped = index === 0 ? 0 : step - frames[index - 1].step - 1;
    if (skipped > 0) addElement(list, "li", `… ${skipped} steps are left out`).className = "aside";
    if (step - 1 === cycle) addElement(list, "li", "the cycle starts here").className = "aside";
    const button = addElement(addElement(list, "li", ""), "button", index === 0 ? "start" : `${step}. ${name} ${binding}`);
    button.addEventListener("click", () => goTo(index));
  });
  slider.max = String(frames.length - 1);
}

/** @type {(frame: number) => void} */
function goTo(frame) {
  if (!film) return;
  const { frames, steps, cycle, isClosed } = film;
  // A closed cycle ends where it starts, so the path goes on from there.
  const wraps = frame >= frames.length && isClosed;
  position = wraps ? frames.findIndex(({ step }) => step - 1 === cycle) : Math.min(Math.max(frame, 0), frames.length - 1);
  slider.value = String(position);
  const { step, name, binding } = frames[position];
  one("#step").textContent = step === 0 ? `Start of ${steps} steps` : `Step ${step} of ${steps}: ${name} ${binding}`;
  one("#cycle").classList.toggle("inside", cycle !== null && step > cycle);
  one("#previous").toggleAttribute("disabled", step === 0);
  one("#next").toggleAttribute("disabled", step === steps && !isClosed);
  one("#ending").hidden = step < steps;
  const buttons = all("#steps button");
  buttons.forEach((button, index) => button.setAttribute("aria-current", String(index === position)));
  one("#steps").scrollTop = buttons[position].offsetTop - one("#steps").clientHeight / 2;
  showMarking(frames.slice(0, position + 1));
  showFiring(frames[position]);
  afterMove();
}

/** A net that would be too small to read is not fitted: the view follows the action then. @type {(shown: Film) => void} */
function play(shown) {
  film = shown;
  const { caption, cycle, steps } = film;
  one("#caption").textContent = caption.title.replaceAll("`", "");
  one("#property").textContent = caption.property;
  one("#ending").replaceChildren();
  for (const sentence of caption.ending) addElement(one("#ending"), "p", sentence);
  one("#cycle").textContent = cycle === null ? "" : `cycle: steps ${cycle + 1} to ${steps}`;
  one("#cycle").hidden = cycle === null;
  one("#stepper").hidden = one("#player").hidden = false;
  one("aside").scrollTop = 0;
  listSteps(film);
  fit();
  if (view.scale < LEGIBLE / 2) zoom(LEGIBLE / view.scale);
  goTo(0);
}

/** @type {(number: number) => void} */
function showFilm(number) {
  play(data.films[number]);
}

/** @type {Record<string, () => void>} */
const stepKeys = {
  ArrowLeft: () => goTo(position - 1),
  ArrowRight: () => goTo(position + 1),
  Home: () => goTo(0),
  End: () => goTo(Number(slider.max)),
};

document.addEventListener("keydown", (event) => {
  const isModified = event.shiftKey || event.ctrlKey || event.metaKey || event.altKey;
  if (!film || isModified || event.target === search || !Object.hasOwn(stepKeys, event.key)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  stepKeys[event.key]();
}, { capture: true });
one("#previous").addEventListener("click", stepKeys.ArrowLeft);
one("#next").addEventListener("click", stepKeys.ArrowRight);
slider.addEventListener("input", () => goTo(Number(slider.value)));
