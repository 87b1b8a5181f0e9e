// The buttons of a report. Its first film is only the initial marking.

/** Back to the net in its initial marking. @returns {void} */
function showNet() {
  endGame();
  film = undefined;
  one("#stepper").hidden = one("#player").hidden = one("#graph").hidden = true;
  showMarking(data.films[0].frames);
  showFiring({ step: 0, node: null, name: "", binding: "", places: [], enabled: [] });
  select(undefined);
}

for (const button of all("button.finding")) {
  button.addEventListener("click", () => {
    const { film: number, about } = button.dataset;
    showNet();
    if (number === undefined) select(about, true);
    else showFilm(Number(number));
  });
}
one("#show-net").addEventListener("click", () => {
  showNet();
  fit();
});
one("#show-graph").addEventListener("click", () => {
  showNet();
  one("#graph").hidden = false;
});
one("#graph").addEventListener("click", () => one("#graph svg").classList.toggle("whole"));
one("#play").addEventListener("click", () => {
  showNet();
  if (data.game) startGame(data.game);
});
showNet();
