"use strict";
for (const contents of document.querySelectorAll("nav details")) contents.open = matchMedia("(min-width: 1200px)").matches;

const whole = (value) => value.toLocaleString("en-US", { maximumFractionDigits: 2 });
// A half goes to the even number, as in the text and tables.
const rounded = (value) => (value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value));
const asChance = (chance) => (chance < 0.005 ? "<1%" : chance >= 0.995 ? ">99%" : `${rounded(100 * chance)}%`);
const asFish = (fish) => whole(Math.round(Number(fish.toPrecision(3))));
const added = (parent, tag, className) => parent.appendChild(Object.assign(document.createElement(tag), { className }));

function interpolated(xs, ys, x) {
  const after = xs.findIndex((point) => point >= x);
  if (after < 1) return ys.at(after);
  return ys[after - 1] + ((x - xs[after - 1]) / (xs[after] - xs[after - 1])) * (ys[after] - ys[after - 1]);
}

// One panel of a chart. It turns values into places on the screen, and back.
class Plot {
  constructor(frame) {
    Object.assign(this, JSON.parse(frame.dataset.plot), { frame, holder: frame.closest(".art") });
  }

  get box() {
    const matrix = this.frame.getScreenCTM();
    return { left: matrix.e, top: matrix.f, width: matrix.a * this.size[0], height: matrix.d * this.size[1] };
  }

  share(axis, value) {
    return (value - this[axis][0]) / (this[axis][1] - this[axis][0]);
  }

  valueAt(axis, { clientX, clientY }) {
    const { left, top, width, height } = this.box;
    const share = axis === "x" ? (clientX - left) / width : 1 - (clientY - top) / height;
    return this[axis][0] + Math.min(Math.max(share, 0), 1) * (this[axis][1] - this[axis][0]);
  }

  // Sets an element at shares of the panel's width and height, from its lower left.
  place(element, across, up) {
    const { left, top, width, height } = this.box;
    const outer = this.holder.getBoundingClientRect();
    element.style.left = `${left - outer.left + this.holder.scrollLeft + across * width}px`;
    element.style.top = `${top - outer.top + (1 - up) * height}px`;
  }

  // The point nearest to the pointer. Anywhere over a bar counts, so height matters less than place.
  pointAt({ clientX, clientY }) {
    const { left, top, width, height } = this.box;
    if (clientX < left || clientX > left + width || clientY < top || clientY > top + height) return undefined;
    const across = ([x]) => Math.abs(left + this.share("x", x) * width - clientX);
    const distance = (point) => across(point) + Math.abs(top + (1 - this.share("y", point[1])) * height - clientY) / 20;
    return this.points.filter((point) => across(point) < 25).sort((a, b) => distance(a) - distance(b))[0];
  }
}

function addTips(plot) {
  const tip = Object.assign(added(plot.holder, "div", "tip"), { hidden: true, role: "tooltip" });
  const show = (event) => {
    const point = event.type === "pointerleave" ? undefined : plot.pointAt(event);
    tip.hidden = !point;
    if (!point) return;
    tip.textContent = point[2];
    const [across, up] = [plot.share("x", point[0]), Math.min(plot.share("y", point[1]), 1)];
    tip.style.translate = `${-100 * across}% ${up > 0.75 ? "8px" : "calc(-100% - 8px)"}`;
    plot.place(tip, across, up);
  };
  for (const type of ["pointermove", "pointerdown", "pointerleave"]) plot.holder.addEventListener(type, show);
}

// A goal that the reader sets, by typing or by dragging, and what it would mean.
class Explorer {
  constructor(element, plots) {
    this.element = element;
    this.data = JSON.parse(element.dataset.explorer);
    [this.lower, this.upper] = element.querySelectorAll("input");
    this.plots = plots.filter((plot) => plot.goal && plot.frame.closest("figure")?.id.endsWith(`--${this.data.stock}`));
    // Every chart moves a bound by the same round step.
    this.step = Math.max(1, 10 ** Math.round(Math.log10(Math.min(...this.plots.map((p) => p[p.goal][1])) / 100)));
    this.handles = this.plots.flatMap((plot) => ["lower", "upper"].map((end) => this.handle(plot, end)));
    this.echoes = [...new Set(this.plots.map((plot) => plot.frame.closest("figure")))]
      .filter((figure) => figure.nextElementSibling !== element)
      .map((figure) => Object.assign(added(figure, "div", "echo"), { hidden: true, ariaHidden: "true" }));
    element.addEventListener("input", () => this.update(true));
    element.querySelector("[data-copy]")?.addEventListener("click", () => this.copy());
    for (const part of [element, ...element.querySelectorAll("[data-chooser]")]) part.hidden = false;
    const observer = new ResizeObserver(() => this.placeHandles());
    for (const plot of this.plots) observer.observe(plot.holder);
    this.update(false);
  }

  get bounds() {
    return { lower: this.lower.valueAsNumber, upper: this.upper.value === "" ? Infinity : this.upper.valueAsNumber };
  }

  handle(plot, end) {
    const handle = added(plot.holder, "div", `handle along-${plot.goal}`);
    const label = `${this[end].labels[0].textContent.trim()}, ${this.element.dataset.name ?? ""}`;
    Object.assign(handle, { tabIndex: 0, role: "slider", ariaLabel: label, ariaValueMin: 0 });
    handle.ariaOrientation = plot.goal === "x" ? "horizontal" : "vertical";
    const top = plot[plot.goal][1];
    handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
    handle.addEventListener("pointermove", (event) => {
      if (handle.hasPointerCapture(event.pointerId)) this.move(end, plot.valueAt(plot.goal, event), top);
    });
    handle.addEventListener("keydown", (event) => {
      const steps = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 }[event.key];
      const now = Number.isNaN(this.bounds[end]) ? 0 : this.bounds[end];
      const to = { Home: 0, End: top }[event.key] ?? (now === Infinity ? top : now) + steps * this.step;
      if (Number.isNaN(to)) return;
      event.preventDefault();
      this.move(end, to, steps && now >= top && now < Infinity ? Infinity : top);
    });
    return { handle, plot, end };
  }

  // A bound stops at the other one. An upper bound that reaches the end of the axis is taken away.
  move(end, to, top) {
    const { lower, upper } = this.bounds;
    const value = Math.max(Math.round(to / this.step) * this.step, 0);
    if (end === "lower") this.lower.value = Math.min(value, upper);
    else this.upper.value = to >= top ? "" : Math.max(value, lower || 0);
    this.update(true);
  }

  placeHandles() {
    for (const { handle, plot, end } of this.handles) {
      const [bound, top] = [this.bounds[end] || 0, plot[plot.goal][1]];
      const share = Math.min(Math.max(plot.share(plot.goal, bound), 0), 1);
      if (plot.goal === "x") plot.place(handle, share, 1);
      else plot.place(handle, 0, share);
      handle.style[plot.goal === "x" ? "height" : "width"] = `${plot.box[plot.goal === "x" ? "height" : "width"]}px`;
      handle.ariaValueNow = bound < Infinity ? bound : top;
      handle.ariaValueMax = Math.max(top, handle.ariaValueNow);
      handle.ariaValueText = handle.dataset.value = bound < Infinity ? whole(bound) : this.element.dataset.none;
    }
  }

  update(isMoved) {
    const { element, data, bounds } = this;
    const valid = bounds.lower >= 0 && bounds.upper >= bounds.lower;
    const shown = { valid, invalid: !valid, upper: valid && bounds.upper < Infinity };
    for (const part of element.querySelectorAll("[data-when]")) part.hidden = !shown[part.dataset.when];
    this.placeHandles();
    for (const { handle } of this.handles) handle.classList.toggle("moved", isMoved);
    if (valid) this.tell(bounds, data);
    for (const echo of isMoved ? this.echoes : []) {
      const said = [...element.querySelectorAll("[aria-live] p:not([hidden])")].map((part) => part.cloneNode(true));
      for (const part of said.flatMap((each) => [each, ...each.querySelectorAll("*")])) {
        for (const name of Object.keys(part.dataset)) delete part.dataset[name];
      }
      echo.replaceChildren(...said);
      echo.hidden = false;
    }
  }

  tell(bounds, data) {
    const years = { below: 0, within: 0, above: 0 };
    for (const [count, incomplete] of data.counts) {
      const printed = count >= 100 ? Math.round(count) : count;
      if (printed >= bounds.lower) years[printed > bounds.upper ? "above" : "within"] += 1;
      else if (!incomplete) years.below += 1;
    }
    for (const part of this.element.querySelectorAll("[data-show]")) {
      const [name, end] = part.dataset.show.split(" ");
      part.textContent = end ? asChance(interpolated(data.grid, data[name], bounds[end])) : years[name];
    }
    for (const part of this.element.querySelectorAll("[data-yield]")) {
      const [escapements, yields] = [0, 1].map((i) => data.expected.map((pair) => pair[i]));
      part.textContent = asFish(interpolated(escapements, yields, bounds[part.dataset.yield]));
    }
    const type = this.element.querySelector("select")?.value;
    const keys = { type, lower: bounds.lower, upper: bounds.upper, ...data.keys, line: data.line };
    const lines = Object.entries(keys).filter(([, value]) => value !== null && value !== Infinity);
    for (const part of this.element.querySelectorAll("[data-finding]")) {
      const table = data.line ? "[[finding]]" : "[finding]";
      part.textContent = [table, ...lines.map(([key, value]) => `${key} = ${JSON.stringify(value)}`)].join("\n");
    }
  }

  // The lines stay selected, so that they can be copied by hand where the browser refuses.
  copy() {
    const lines = this.element.querySelector("[data-finding]");
    getSelection().selectAllChildren(lines);
    navigator.clipboard?.writeText(`${lines.textContent}\n`).catch(() => {});
  }
}

// Gives the charts in a part of the page their tips and handles.
function explore(part) {
  const plots = [...part.querySelectorAll(".art [data-plot]")].map((frame) => new Plot(frame));
  plots.filter((plot) => plot.points.length).forEach(addTips);
  for (const element of part.querySelectorAll("[data-explorer]")) new Explorer(element, plots);
}

explore(document);
