// Uses a report like a person would, and says what the page shows.
{
  const seen = [];
  const texts = (selector) => [...document.querySelectorAll(selector)].filter((it) => it.checkVisibility()).map((it) => it.textContent);
  const click = (selector, text) =>
    [...document.querySelectorAll(selector)].find((it) => it.textContent.includes(text)).dispatchEvent(new MouseEvent("click", { bubbles: true }));
  const state = () => `${texts("#step")}; enabled ${texts(".enabled .node-name")}; marking ${texts("#marking dd")}`;

  seen.push(`bounds ${texts("main > svg .found")}; paper ${getComputedStyle(document.body).backgroundColor}`);
  click(".finding", "deadlock");
  seen.push(`${texts("#caption, #property")}; ${texts("#steps li")}`);
  click("#steps button", "3.");
  seen.push(`${state()}; ${texts("#ending p")[0]}`);
  click(".finding", "for ever");
  seen.push(`${texts("#steps li")}`);
  click("#views button", "Token game");
  click("main > svg .node", "takeLeft");
  seen.push(`choices ${texts("#choices button")}`);
  click("#choices button", "x=s2");
  click("main > svg .node", "takeRight");
  seen.push(state());
  click("#stepper button", "Undo");
  seen.push(state());
  click("#views button", "graph");
  seen.push(`markings ${texts("#graph .node").length}; dead ${texts("#graph .fault .node-name").length}`);
  document.body.textContent = `\n${seen.join("\n")}\nerrors: ${errors.length}\n`;
}
