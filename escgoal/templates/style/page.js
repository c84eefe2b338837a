"use strict";
document.querySelector("nav details").open = matchMedia("(min-width: 1200px)").matches;

for (const explorer of document.querySelectorAll("[data-explorer]")) {
  const data = JSON.parse(explorer.dataset.explorer);
  const [lowerInput, upperInput] = explorer.querySelectorAll("input");

  const chanceAt = (profile, escapement) => {
    const after = data.grid.findIndex((point) => point >= escapement);
    if (after < 1) return profile.at(after);
    const along = (escapement - data.grid[after - 1]) / (data.grid[after] - data.grid[after - 1]);
    return profile[after - 1] + along * (profile[after] - profile[after - 1]);
  };
  // A half goes to the even number, as in the text and tables.
  const rounded = (value) => (value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value));
  const written = (chance) => (chance < 0.005 ? "<1%" : chance >= 0.995 ? ">99%" : `${rounded(100 * chance)}%`);

  const update = () => {
    const bounds = { lower: lowerInput.valueAsNumber, upper: upperInput.value === "" ? Infinity : upperInput.valueAsNumber };
    const valid = bounds.lower >= 0 && bounds.upper >= bounds.lower;
    const shown = { valid, invalid: !valid, upper: valid && bounds.upper < Infinity };
    for (const element of explorer.querySelectorAll("[data-when]")) element.hidden = !shown[element.dataset.when];
    if (!valid) return;
    const years = { below: 0, within: 0, above: 0 };
    for (const [count, incomplete] of data.counts) {
      if (count >= bounds.lower) years[count > bounds.upper ? "above" : "within"] += 1;
      else if (!incomplete) years.below += 1;
    }
    for (const element of explorer.querySelectorAll("[data-show]")) {
      const [name, bound] = element.dataset.show.split(" ");
      element.textContent = bound ? written(chanceAt(data[name], bounds[bound])) : years[name];
    }
  };
  explorer.addEventListener("input", update);
  explorer.hidden = false;
  update();
}
