// Uses the page of train-stop-dist like a person would, and reports what it sees.
{
  const seen = [];
  const box = document.querySelector("#search");
  const frame = () => document.querySelector("svg").viewBox.baseVal;
  const texts = (selector) =>
    [...document.querySelectorAll(selector)].filter((element) => element.checkVisibility()).map((element) => element.textContent);
  const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const report = (step) =>
    seen.push(`${step}: lists ${texts("li span:first-child")}; shows ${texts("section dd:nth-of-type(1)")}; ` +
      `marks ${texts(".match .node-name, .selected .node-name")} and ${document.querySelectorAll(".selected .line").length} arcs`);

  press("/");
  document.activeElement.value = "TABLE";
  box.dispatchEvent(new Event("input"));
  report("search");
  press("Enter");
  report("enter");
  press("Escape");
  [...document.querySelectorAll(".node .node-name")].find((name) => name.textContent === "brake")
    .dispatchEvent(new MouseEvent("click", { bubbles: true }));
  report("click");

  const { x, width } = frame();
  press("ArrowRight");
  const panned = frame().x > x;
  press("+");
  seen.push(`pans ${panned}; zooms ${frame().width < width}; paper ${getComputedStyle(document.body).backgroundColor}`);
  document.body.textContent = `\n${seen.join("\n")}\nerrors: ${errors.length}\n`;
}
