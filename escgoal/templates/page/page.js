// Posts what the user does, and keeps the page in step with the review's files. The server writes all the words.
"use strict";

const MILLISECONDS_BETWEEN_LOOKS = 300;
const MILLISECONDS_AFTER_TYPING = 900;
const byId = (id) => document.getElementById(id);
const isUnsaved = (control) => "was" in control.dataset && control.value.trim() !== control.dataset.was.trim();

// Makes a part of the page into its new form, leaving the focus, the scrolling and any typing as they are.
function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  if ("keep" in old.dataset) return;
  const [isTyped, value] = [isUnsaved(old), fresh.value];
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (name === "open" || (name === "data-was" && isTyped) || (name === "style" && old.matches("dialog"))) continue;
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
    else if (old.getAttribute(name) !== fresh.getAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
  }
  if (!old.matches("textarea") && !(isTyped && old.matches("select"))) morphChildren(old, fresh);
  if ("was" in old.dataset && !isTyped && old.value.trim() !== value.trim()) old.value = value;
}

function morphChildren(old, fresh) {
  if (old.id === "rows") return old.replaceChildren(...fresh.childNodes);
  const isLike = (one, other) => one.nodeName === other.nodeName && one.id === other.id;
  let next = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    let match = next;
    while (match && !isLike(match, child) && child.id) match = match.nextSibling;
    while (match && !child.id && match.id && !fresh.querySelector(`#${CSS.escape(match.id)}`)) match = match.nextSibling;
    if (match && isLike(match, child)) {
      while (next !== match) next = removed(next);
      next = match.nextSibling;
      morph(match, child);
    } else {
      old.insertBefore(child, next);
      if (child.matches?.(".analysis")) explore(child);
    }
  }
  while (next) next = removed(next);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

async function refresh() {
  const address = new URL(location);
  for (const [key, value] of Object.entries(sheet.place())) address.searchParams.set(key, value);
  const fresh = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
  document.title = fresh.title;
  morph(document.body, fresh.body);
  sheet.drawn();
}

function say(state) {
  byId("status").textContent = byId("status").dataset[state] ?? "";
  document.documentElement.ariaBusy = state === "working";
}

// One thing is done at a time, each to the page as the last one left it.
let queue = Promise.resolve();
let waiting = 0;
function inTurn(task) {
  waiting += 1;
  queue = queue.then(task).catch(() => say("stopped")).finally(() => (waiting -= 1));
  return queue;
}

// `answered` is told whether the change was made, before the page is redrawn. One that `leaves` may have
// made another sheet the one to see.
function post(action, body, { saves, answered, leaves }) {
  say("working");
  return inTurn(async () => {
    const data = body();
    const { refused } = data ? await (await fetch(action, { method: "POST", body: data })).json() : {};
    if (data) {
      // A refusal may hold words that were not saved, so it stays until it is closed or another takes its place.
      if (refused || !byId("refusal").dataset.holdsWords) byId("refusal").hidden = !refused;
      if (refused) byId("refusal").querySelector("p").textContent = refused.join("\n");
      if (refused) byId("refusal").dataset.holdsWords = answered ? "yes" : "";
      answered?.(!refused);
      if (leaves && !refused) return location.assign("data");
      await refresh();
    }
    if (waiting === 1) say(saves && !refused ? "saved" : "");
  });
}

function save(control) {
  let value;
  const body = () => {
    if (!isUnsaved(control)) return undefined;
    const { field, label, was } = control.dataset;
    const { sheet, stock } = control.closest("[data-sheet], [data-stock]")?.dataset ?? {};
    value = control.value;
    return new URLSearchParams({ field, label, was, value, ...(sheet && { sheet }), ...(stock && { stock }) });
  };
  // After a refusal the control goes back to what the file holds.
  const answered = (isSaved) => (control.dataset.was = isSaved ? value : control.value);
  post(control.dataset.posts, body, { saves: true, answered });
}

let typing;
document.addEventListener("input", ({ target }) => {
  clearTimeout(typing);
  if (target.dataset.posts === "prose") typing = setTimeout(save, MILLISECONDS_AFTER_TYPING, target);
});
document.addEventListener("change", ({ target }) => target.dataset.field && save(target));

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const { target: form, submitter } = event;
  if (submitter?.ariaDisabled) return;
  const data = new FormData(form, submitter);
  if ("ofSelection" in form.dataset) data.set("cells", byId("cells").value);
  form.closest("dialog")?.close();
  if (form.popover) form.hidePopover();
  const sent = [...form.querySelectorAll("[name][data-was]")];
  const body = () => {
    for (const control of sent) data.set(control.name, control.value);
    return new URLSearchParams(data);
  };
  const answered = sent.length ? (isSaved) => isSaved && sent.forEach((each) => (each.dataset.was = each.value)) : undefined;
  post(form.dataset.action, body, { saves: "saves" in form.dataset, leaves: "leaves" in form.dataset, answered });
});

document.addEventListener("click", (event) => {
  const target = event.target.closest("a, button");
  if (!target) return;
  if ("dismiss" in target.dataset) {
    target.closest(".notice").hidden = true;
    delete target.closest(".notice").dataset.holdsWords;
  } else if ("try" in target.dataset) {
    const bounds = target.dataset.try.split(" ");
    document.querySelectorAll(".explorer input").forEach((input, i) => (input.value = bounds[i] ?? ""));
    document.querySelector(".explorer").dispatchEvent(new Event("input"));
  } else if (target.href && !target.target && !target.hash && !event.ctrlKey && !event.metaKey) {
    // A link waits for what is being saved.
    event.preventDefault();
    const { href, dataset } = target;
    say("working");
    inTurn(async () => {
      if (!("inPlace" in dataset)) return location.assign(href);
      history.replaceState(null, "", href);
      await refresh();
      say("");
    });
  }
});

addEventListener("keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z";
  if (isUndo && !event.target.matches("input, textarea")) byId("undo").querySelector("button").click();
  // Enter in a bound would otherwise press the first button of its form.
  if (event.key === "Enter" && event.target.matches(".explorer input")) event.preventDefault();
});
addEventListener("pageshow", () => say(""));
addEventListener("beforeunload", (event) => {
  if ([...document.querySelectorAll("textarea[data-was], input[data-was]")].some(isUnsaved)) event.preventDefault();
});

async function look() {
  try {
    const { serial, working, share } = await (await fetch("news")).json();
    if (byId("status").textContent === byId("status").dataset.stopped) say("");
    if (serial !== document.body.dataset.serial && !waiting) await inTurn(refresh);
    if (byId("job")) {
      byId("working").textContent = working;
      if (share) byId("progress").value = share;
      else byId("progress").removeAttribute("value");
    }
  } catch {
    say("stopped");
  }
  setTimeout(look, MILLISECONDS_BETWEEN_LOOKS);
}

sheet.drawn();
setTimeout(look, MILLISECONDS_BETWEEN_LOOKS);
