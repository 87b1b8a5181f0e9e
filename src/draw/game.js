// The token game. It plays the P/T net, and shows it as a film that grows.

/** @typedef {{place: number, takes: number, gives: number, most: number | null}} Arc */
/** @typedef {{node: number, name: string, binding: string, priority: number, arcs: Arc[]}} Move */
/** @typedef {{names: string[], places: {node: number | null, colour: string | null, tokens: number}[], moves: Move[]}} Game */

const MOST_CHOICES = 200;
const LONGEST_LINE = 16;
/** The tokens of the P/T places, for each frame of the game. @type {number[][]} */
let markings = [];

/** The firing rule: of the enabled moves, those with the highest priority. @type {(game: Game, tokens: number[]) => Move[]} */
function fireable(game, tokens) {
  const enabled = game.moves.filter(({ arcs }) => arcs.every(({ place, takes, most }) => takes <= tokens[place] && tokens[place] <= (most ?? Infinity)));
  const highest = enabled.reduce((best, { priority }) => Math.max(best, priority), 0);
  return enabled.filter(({ priority }) => priority === highest);
}

/** @type {(tokens: number[], move: Move) => number[]} */
function after(tokens, { arcs }) {
  const next = [...tokens];
  for (const { place, takes, gives } of arcs) next[place] += gives - takes;
  return next;
}

/** @type {(game: Game, tokens: number[], step: number, move?: Move) => Frame} */
function frameOf(game, tokens, step, move) {
  const contents = game.names.map(() => ({ total: 0, words: /** @type {string[]} */ ([]) }));
  game.places.forEach(({ node, colour }, place) => {
    if (node === null || tokens[place] === 0) return;
    contents[node].total += tokens[place];
    if (colour !== null) contents[node].words.push(tokens[place] === 1 ? colour : `${tokens[place]}'${colour}`);
  });
  const places = contents.map(({ total, words }, node) => {
    const text = words.join(" + ");
    const line = text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE - 1)}…` : text;
    return { node, name: game.names[node], count: total < 1000 ? String(total) : "…", text: text || String(total), lines: [line] };
  });
  const enabled = [...new Set(fireable(game, tokens).map(({ node }) => node))];
  return { step, node: move?.node ?? null, name: move?.name ?? "", binding: move?.binding ?? "", places, enabled };
}

/** A move from an earlier frame replaces the later ones. @type {(game: Game, move: Move) => void} */
function fire(game, move) {
  if (!film) return;
  markings = [...markings.slice(0, position + 1), after(markings[position], move)];
  film.steps = position + 1;
  film.frames = [...film.frames.slice(0, film.steps), frameOf(game, markings[film.steps], film.steps, move)];
  listSteps(film);
  goTo(film.steps);
}

/** @type {(game: Game, moves: Move[]) => void} */
function offer(game, moves) {
  const list = one("#choices");
  list.replaceChildren();
  for (const move of moves.slice(0, MOST_CHOICES)) {
    addElement(list, "button", `${move.name} ${move.binding}`).addEventListener("click", () => fire(game, move));
  }
  if (moves.length > MOST_CHOICES) addElement(list, "button", `and ${moves.length - MOST_CHOICES} more`).addEventListener("click", () => offer(game, moves.slice(MOST_CHOICES)));
  if (moves.length === 0) addElement(list, "p", "No transition can fire.");
}

/** @type {(game: Game) => void} */
function startGame(game) {
  markings = [game.places.map(({ tokens }) => tokens)];
  afterMove = () => offer(game, fireable(game, markings[position]));
  takesClick = (node) => {
    const moves = fireable(game, markings[position]).filter((move) => move.node === node);
    if (moves.length === 1) fire(game, moves[0]);
    if (moves.length > 1) offer(game, moves);
    return moves.length > 0;
  };
  one("#previous").textContent = "Undo";
  one("#next").textContent = "Redo";
  const caption = { title: "Token game", property: "Click a green transition, or choose a binding.", ending: [] };
  play({ caption, steps: 0, cycle: null, isClosed: false, frames: [frameOf(game, markings[0], 0)] });
}

/** @returns {void} */
function endGame() {
  afterMove = () => {};
  takesClick = () => false;
  one("#choices").replaceChildren();
  one("#previous").textContent = "Previous";
  one("#next").textContent = "Next";
}
