// Steps through a path like a person would, and reports what the page shows.
{
  const seen = [];
  const texts = (selector) => [...document.querySelectorAll(selector)].map((element) => element.textContent).filter(Boolean);
  const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const report = () =>
    seen.push(`${texts("#step")}; lit ${texts(".firing .node-name, .binding")}; tokens ${texts(".node .marking")}; ` +
      `counts ${texts(".count")}; ${document.querySelector("#cycle.inside") ? "in" : "before"} ${texts("#cycle")}`);

  report();
  document.querySelector("#next").click();
  report();
  press("ArrowRight");
  press("ArrowRight");
  report();
  press("End");
  press("ArrowRight");
  report();
  document.querySelector("#previous").click();
  press("ArrowLeft");
  report();
  document.body.textContent = `\n${seen.join("\n")}\nerrors: ${errors.length}\n`;
}
