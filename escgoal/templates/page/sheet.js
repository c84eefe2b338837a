// The sheet of the Data view: selecting cells, the menu of roles, and fetching rows as it is scrolled.
"use strict";

const sheet = (() => {
  const ROW = 24;
  const SPARE_ROWS = 15;
  const part = (id) => document.getElementById(id);
  const letters = (column) => (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
  const columnOf = (name) => [...name].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0) - 1;
  const within = (value, last) => Math.min(Math.max(value, 0), last);
  const heads = () => [...part("sheet").querySelectorAll("thead th")];
  const last = () => ({ row: Math.max(part("sheet").dataset.height - 1, 0), column: heads().length - 1 });
  const headHeight = () => part("sheet").querySelector("thead").offsetHeight;

  // A selection runs from its anchor to its end. Whole rows have no column, and whole columns no row.
  let selected, shownSheet, isFetching;

  function parsed(text) {
    const corners = text.toUpperCase().replace(/[\s$]/g, "").split(":").map((name) => name.match(/^([A-Z]*)(\d*)$/));
    if (!text || corners.length > 2 || !corners.every((found) => found?.[0])) return undefined;
    const [anchor, end] = corners.map(([, column, row]) => ({
      row: row ? within(row - 1, last().row) : undefined,
      column: column ? within(columnOf(column), last().column) : undefined,
    }));
    return { anchor, end: end ?? anchor };
  }

  function edges({ anchor, end }) {
    const span = (axis) => (anchor[axis] === undefined || end[axis] === undefined
      ? [0, last()[axis]] : [anchor[axis], end[axis]].sort((a, b) => a - b));
    return { rows: span("row"), columns: span("column") };
  }

  function nameOf(selection) {
    const { rows, columns } = edges(selection);
    const { row, column } = selection.anchor;
    const corners = [0, 1].map((i) => (column === undefined ? "" : letters(columns[i])) + (row === undefined ? "" : rows[i] + 1));
    return [...new Set(corners)].join(":");
  }

  function outline(element, selection) {
    element.hidden = !selection;
    if (!selection) return;
    const { rows, columns } = edges(selection);
    const [left, right] = columns.map((column) => heads()[column]);
    Object.assign(element.style, {
      left: `${left.offsetLeft}px`,
      width: `${right.offsetLeft + right.offsetWidth - left.offsetLeft}px`,
      top: `${headHeight() + rows[0] * ROW}px`,
      height: `${(rows[1] - rows[0] + 1) * ROW}px`,
    });
  }

  function cellAt({ row, column }) {
    let next = 0;
    const cells = part("rows").rows[row - part("rows").dataset.first]?.querySelectorAll("td") ?? [];
    return [...cells].find((cell) => (next += cell.colSpan) > column);
  }

  // A cell's title is what it was taken for, with its whole text if that is long.
  function describe(cell) {
    const [what, ...more] = cell?.title.split("\n") ?? [];
    part("cell").textContent = [what, ...(more.length ? more : [cell?.textContent])].filter(Boolean).join(" · ");
  }

  function select(selection) {
    selected = selection;
    outline(part("selection"), selected);
    part("cells").value = selected ? nameOf(selected) : "";
    if (selected) describe(cellAt(selected.end));
    const menus = [...part("sheet").querySelectorAll(".role")];
    menus.forEach((menu, column) => (menu.tabIndex = column === (selected?.end.column ?? 0) ? 0 : -1));
  }

  function reveal({ row, column }) {
    const box = part("sheet");
    if (row !== undefined) {
      box.scrollTop = Math.max(Math.min(box.scrollTop, row * ROW), (row + 1) * ROW + headHeight() - box.clientHeight);
    }
    if (column !== undefined) {
      const { offsetLeft, offsetWidth } = heads()[column];
      const leftmost = offsetLeft - heads()[0].offsetLeft;
      box.scrollLeft = Math.min(Math.max(box.scrollLeft, offsetLeft + offsetWidth - box.clientWidth), leftmost);
    }
  }

  function spaced() {
    const first = Number(part("rows").dataset.first);
    part("above").rows[0].style.height = `${first * ROW}px`;
    part("below").rows[0].style.height = `${(part("sheet").dataset.height - first - part("rows").rows.length) * ROW}px`;
  }

  async function fetchRows() {
    const box = part("sheet");
    if (!box || isFetching) return;
    const [first, held] = [Number(part("rows").dataset.first), part("rows").rows.length];
    const [top, inView] = [Math.floor(box.scrollTop / ROW), Math.ceil(box.clientHeight / ROW)];
    const spare = Math.min(SPARE_ROWS, Math.floor((held - inView) / 4));
    const lacksAbove = first > 0 && top - spare < first;
    const lacksBelow = first + held < box.dataset.height && top + inView + spare > first + held;
    const row = Math.max(top - Math.max(Math.floor((held - inView) / 2), 0), 0);
    if (!(lacksAbove || lacksBelow) || row === first) return;
    isFetching = true;
    const serial = document.body.dataset.serial;
    try {
      const html = await (await fetch(`rows?${new URLSearchParams({ sheet: shownSheet, row })}`)).text();
      const fresh = Object.assign(document.createElement("table"), { innerHTML: html }).querySelector("#rows");
      if (!fresh) return;
      if (serial === document.body.dataset.serial) part("rows").replaceWith(fresh);
      spaced();
      if (selected) describe(cellAt(selected.end));
    } finally {
      isFetching = false;
    }
    if (Number(part("rows").dataset.first) !== first) fetchRows();
  }

  function under({ clientX, clientY }) {
    const paper = part("paper").getBoundingClientRect();
    const column = heads().findLastIndex((head) => head.offsetLeft <= clientX - paper.left);
    return { row: within(Math.floor((clientY - paper.top - headHeight()) / ROW), last().row), column: Math.max(column, 0) };
  }

  function drag(down) {
    const box = part("sheet");
    const whole = down.target.closest("thead") ? { row: undefined } : down.target.closest("th") ? { column: undefined } : {};
    let pointer = down;
    const end = () => ({ ...under(pointer), ...whole });
    const anchor = down.shiftKey && selected ? selected.anchor : end();
    const follow = (event) => {
      pointer = event ?? pointer;
      select({ anchor, end: end() });
    };
    // Past an edge the sheet scrolls, faster the farther the pointer is.
    const scrolling = setInterval(() => {
      const { left, top, right, bottom } = box.getBoundingClientRect();
      const past = (at, low, high) => Math.min(at - low, 0) + Math.max(at - high, 0);
      const [across, up] = [past(pointer.clientX, left, right), past(pointer.clientY, top + headHeight(), bottom)];
      box.scrollBy("column" in whole ? 0 : across, "row" in whole ? 0 : up);
      follow();
    }, 40);
    box.setPointerCapture(down.pointerId);
    box.addEventListener("pointermove", follow);
    box.addEventListener("lostpointercapture", () => {
      clearInterval(scrolling);
      box.removeEventListener("pointermove", follow);
    }, { once: true });
    follow();
  }

  function move(event) {
    const page = Math.floor(part("sheet").clientHeight / ROW) - 3;
    const far = event.ctrlKey || event.metaKey ? Infinity : 1;
    const step = {
      ArrowUp: [-far, 0], ArrowDown: [far, 0], ArrowLeft: [0, -far], ArrowRight: [0, far], PageUp: [-page, 0],
      PageDown: [page, 0], Home: [far > 1 ? -far : 0, -Infinity], End: [far > 1 ? far : 0, Infinity],
    }[event.key];
    if (!step) return;
    event.preventDefault();
    const from = selected?.end ?? { row: Number(part("sheet").dataset.opensAt), column: 0 };
    const end = selected
      ? { row: within((from.row ?? 0) + step[0], last().row), column: within((from.column ?? 0) + step[1], last().column) }
      : from;
    select({ anchor: event.shiftKey && selected ? selected.anchor : end, end });
    reveal(end);
  }

  // The menu is for its own column, and for the others that are selected with it.
  function openRoles(button) {
    const column = columnOf(button.dataset.column);
    const { columns } = edges(selected ?? { anchor: { column }, end: { column } });
    const isAmong = selected && selected.anchor.row === undefined && columns[0] <= column && column <= columns[1];
    const names = [...new Set((isAmong ? columns : [column]).map(letters))];
    const menu = part("roles");
    menu.querySelector("[name=columns]").value = names.join(":");
    part("roles-of").textContent = names.join("–");
    menu.showModal();
    const { left, bottom } = button.getBoundingClientRect();
    Object.assign(menu.style, { left: `${Math.min(left, innerWidth - menu.offsetWidth - 12)}px`, top: `${bottom + 4}px` });
  }

  function show(cells) {
    select(parsed(cells));
    if (selected) reveal(selected.anchor);
    part("sheet").focus({ preventScroll: true });
  }

  document.addEventListener("scroll", ({ target }) => target.id === "sheet" && fetchRows(), true);
  document.addEventListener("pointerdown", (event) => {
    if (event.button === 0 && event.target.closest("#sheet :is(tbody, th)") && !event.target.closest("button")) drag(event);
  });
  document.addEventListener("keydown", (event) => {
    if (event.target.id === "sheet") move(event);
    if (event.target.id === "cells" && event.key === "Enter") {
      event.preventDefault();
      show(event.target.value);
    }
  });
  document.addEventListener("click", ({ target }) => {
    if (target.matches(".role")) openRoles(target);
    if (target.id === "roles") target.close();
    if (target.dataset.showCells) show(target.dataset.showCells);
  });

  return {
    // What a redrawn view must keep.
    place: () => (part("sheet") ? { sheet: shownSheet, row: part("rows").dataset.first } : {}),

    drawn() {
      const box = part("sheet");
      if (!box) return;
      const name = box.closest("[data-sheet]").dataset.sheet;
      spaced();
      if (name !== shownSheet) {
        [shownSheet, selected] = [name, undefined];
        history.replaceState(null, "", `data?${new URLSearchParams({ sheet: name })}`);
        box.scrollTop = box.dataset.opensAt * ROW > box.clientHeight / 2 ? (box.dataset.opensAt - 4) * ROW : 0;
        document.querySelector(".foot [aria-current]").scrollIntoView({ block: "nearest", inline: "nearest" });
      }
      outline(part("block"), parsed(box.dataset.block));
      select(selected && parsed(nameOf(selected)));
      fetchRows();
    },
  };
})();
