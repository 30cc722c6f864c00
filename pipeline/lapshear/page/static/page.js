// The server makes every page. This only swaps parts of it in place, selects cells and collects files.
"use strict";
const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const parsed = (html) => new DOMParser().parseFromString(html, "text/html");
const GONE = "lapshear does not answer. If it has ended, start it again with: lapshear open";

// --- Asking the server, and showing its answer in place ---

async function ask(address, body, words = "Working…") {
  const timer = setTimeout(() => (one("#busy").textContent = words), 500);
  try {
    const response = await fetch(address, body ? { method: "POST", body } : {});
    const text = await response.text();
    clearTimeout(timer);
    one("#busy").textContent = "";
    return { response, text };
  } catch {
    clearTimeout(timer);
    one("#busy").textContent = GONE;
    return null;
  }
}

const fieldsOf = (form, button) => new URLSearchParams(new FormData(form, button));

// Keeps the focus, what is unfolded, and how far things are scrolled.
function replace(target, html) {
  const focused = document.activeElement?.id;
  const open = all("details[id][open]", target).map((details) => details.id);
  const { scrollTop = 0, scrollLeft = 0 } = one("#window") ?? {};
  target.innerHTML = html;
  open.forEach((id) => document.getElementById(id)?.setAttribute("open", ""));
  one("#window")?.scrollTo(scrollLeft, scrollTop);
  prepare();
  if (focused) (document.getElementById(focused) ?? one("main")).focus({ preventScroll: true });
}

function showErrors(source) {
  const given = new Map(all("[data-error-of]", source).map((e) => [e.dataset.errorOf, e.innerHTML]));
  for (const place of all("p[data-error-of]")) {
    place.innerHTML = given.get(place.dataset.errorOf) ?? "";
    const field = one(`[aria-describedby="${CSS.escape(place.id)}"]`);
    field?.toggleAttribute("aria-invalid", place.innerHTML !== "");
    if (place.innerHTML) field?.setAttribute("aria-invalid", "true");
  }
}

let submitting = Promise.resolve();
async function submit(form, button) {
  const body = fieldsOf(form, button);
  const answer = await ask(form.getAttribute("action"), body);
  if (!answer) return;
  const page = parsed(answer.text);
  if (!one("form", page)) {
    one("#busy").textContent = one("main .error", page)?.textContent ?? answer.text;
    return;
  }
  if (answer.response.redirected) history.replaceState(null, "", answer.response.url.replace(/.saved=1/, ""));
  // What was typed while the server worked is newer than its answer.
  const newer = [...fieldsOf(form)].filter(([name, text]) => name !== "files" && body.get(name) !== text);
  replace(one("main"), one("main", page).innerHTML);
  for (const [name, text] of newer) {
    const field = one(`main [name="${CSS.escape(name)}"]`);
    if (field && !form.matches("[data-on-change]")) field.value = text;
  }
  if (newer.length && one("[data-answer]")) redraw();
  if (!answer.response.ok) (one("input[aria-invalid]") ?? one("main .error:not(:empty)"))?.scrollIntoView({ block: "nearest" });
  if (!answer.response.ok) one("input[aria-invalid]")?.focus();
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.matches("[data-upload]")) upload(form);
  else if (form.matches("[data-in-place]") && !event.submitter?.formTarget) submitting = submit(form, event.submitter);
  else return;
  event.preventDefault();
});

// Enter in a field presses the button that belongs to it.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.dataset.enter) {
    event.preventDefault();
    document.getElementById(event.target.dataset.enter).click();
  }
});

// Arrow keys pass through a menu's values, so it waits until they rest.
let resting;
function soon(action, milliseconds) {
  clearTimeout(resting);
  resting = setTimeout(action, milliseconds);
}

document.addEventListener("change", async ({ target }) => {
  const form = target.form;
  if (!form) return;
  const changesFields = form.matches("[data-answer]") && ["evidence", "units", "joint"].includes(target.name);
  if (form.matches("[data-on-change]")) soon(() => submit(form), 600);
  else if (changesFields) soon(() => (submitting = submit(form)), 0);
  else if (target.type === "file") collect(form, [...target.files].map((f) => [f.webkitRelativePath || f.name, f]));
  else if (form.dataset.drawing && ["joint", "clamped"].includes(target.name)) {
    const query = new URLSearchParams({ joint: form.elements.joint.value, clamped: form.elements.clamped.value });
    const answer = await ask(`${form.dataset.drawing}?${query}`);
    if (answer) one("#drawing").innerHTML = answer.text;
  }
});

// --- The design: one question at a time, and never an answer to earlier inputs ---

let isAsking = false;
let isOutdated = false;
async function redraw() {
  isOutdated = true;
  one("#answer").setAttribute("aria-busy", "true");
  if (isAsking) return;
  isAsking = true;
  let answer;
  while (isOutdated) {
    await submitting;
    isOutdated = false;
    const form = one("[data-answer]");
    answer = await ask(form.dataset.answer, fieldsOf(form), "Solving…");
  }
  isAsking = false;
  if (!answer) return;
  const page = parsed(answer.text);
  replace(one("#answer"), answer.response.ok ? answer.text : (one("main .warnings", page)?.innerHTML ?? ""));
  one("#answer").removeAttribute("aria-busy");
  showErrors(one("#answer"));
}

document.addEventListener("input", ({ target }) => {
  if (target.id === "cells") return markSelection();
  if (!target.form?.matches("[data-answer]") || target.id === "name") return;
  one("#saved").textContent = "";
  one("#answer").setAttribute("aria-busy", "true");
  soon(redraw, 150);
});

document.addEventListener("click", ({ target }) => {
  if ("print" in target.dataset) print();
  if (target.dataset.overlap) {
    const field = one("[name=overlap]");
    field.value = target.dataset.overlap;
    field.focus();
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
  if (target.dataset.cells) {
    one("#cells").value = target.dataset.cells;
    markSelection();
  }
});

// --- Selecting cells ---

let anchor = null;
let isDragging = false;
const columnNumber = (letters) => [...letters].reduce((n, letter) => 26 * n + letter.charCodeAt(0) - 64, 0);

function address(name) {
  const [, letters = "", row = ""] = name.trim().toUpperCase().match(/^([A-Z]*)(\d*)$/) ?? [];
  return { letters, column: columnNumber(letters) || Infinity, row: Number(row) || Infinity };
}

function markSelection() {
  const [first, last = first] = one("#cells").value.split(":").map(address);
  for (const cell of all("[data-cell]")) {
    const { column, row } = address(cell.dataset.cell);
    const isIn = first.column <= column && column <= last.column && first.row <= row && row <= last.row;
    if (isIn) cell.setAttribute("aria-selected", "true");
    else cell.removeAttribute("aria-selected");
  }
}

function select(cell, extend) {
  anchor = extend && anchor ? anchor : cell.dataset.cell;
  const ends = [address(anchor), address(cell.dataset.cell)];
  const [left, right] = ends.sort((a, b) => a.column - b.column).map((end) => end.letters);
  const [top, bottom] = ends.map((end) => end.row).sort((a, b) => a - b);
  one("#cells").value = [...new Set([left + top, right + bottom])].join(":");
  markSelection();
  all('[data-cell][tabindex="0"]').forEach((other) => (other.tabIndex = -1));
  cell.tabIndex = 0;
  cell.focus();
}

document.addEventListener("mousedown", ({ target, shiftKey, button }) => {
  isDragging = button === 0 && "cell" in target.dataset;
  if (isDragging) select(target, shiftKey);
});
document.addEventListener("mouseover", ({ target }) => isDragging && target.dataset.cell && select(target, true));
document.addEventListener("mouseup", () => (isDragging = false));

document.addEventListener("keydown", (event) => {
  const cell = event.target;
  if (!cell.dataset.cell) return;
  const row = cell.parentElement;
  const next = {
    ArrowLeft: cell.previousElementSibling,
    ArrowRight: cell.nextElementSibling,
    ArrowUp: row.previousElementSibling?.cells[cell.cellIndex],
    ArrowDown: row.nextElementSibling?.cells[cell.cellIndex],
    " ": cell,
  };
  if (!(event.key in next)) return;
  event.preventDefault();
  anchor ??= cell.dataset.cell;
  if (next[event.key]?.dataset.cell) select(next[event.key], event.shiftKey);
});

// --- Files: they stay chosen until the server has taken them ---

const chosen = new WeakMap();

function collect(form, files) {
  chosen.set(form, files);
  const names = files.slice(0, 3).map(([path]) => path).join(", ");
  one(".chosen", form).textContent = files.length > 3 ? `${files.length} files: ${names}, …` : names;
  const { mostBytes, mostFiles } = one(".drop", form).dataset;
  const bytes = files.reduce((sum, [, file]) => sum + file.size, 0);
  const isTooMuch = bytes > Number(mostBytes) || files.length > Number(mostFiles);
  const refusal = `That is more than ${mostBytes / 1e6} MB or ${mostFiles} files at once. Nothing was stored.`;
  one('[data-error-of="files"]', form).textContent = isTooMuch ? refusal : "";
  if (isTooMuch) chosen.set(form, null);
  const name = form.elements.name;
  if (name && files.length && [name.dataset.offered, ""].includes(name.value)) {
    const first = files[0][0];
    name.value = name.dataset.offered = first.includes("/") ? first.split("/")[0] : first.replace(/\.\w+$/, "");
  }
}

async function filesUnder(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const reader = entry.createReader();
  const files = [];
  for (let some; (some = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
    for (const inner of some) files.push(...(await filesUnder(inner)));
  }
  return files;
}

async function upload(form) {
  if (chosen.get(form) === null) return;
  const body = new FormData(form);
  body.delete("files");
  for (const [path, file] of chosen.get(form) ?? []) body.append("files", file, path);
  const answer = await ask(form.getAttribute("action"), body, "Storing and reading the files…");
  if (answer?.response.ok) location.assign(answer.response.url);
  else if (answer) {
    const page = parsed(answer.text);
    showErrors(page);
    if (!one(".error:not(:empty)", form)) one(".error", form).textContent = (one(".error", page) ?? page.body).textContent;
    one("input[aria-invalid]", form)?.focus();
  }
}

// Dropped anywhere, files go to the page's form, and the browser does not open them.
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, async (event) => {
    const zone = one(".drop");
    if (!zone) return;
    event.preventDefault();
    zone.closest("details")?.setAttribute("open", "");
    zone.classList.toggle("over", kind === "dragover");
    if (kind !== "drop") return;
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const found = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
    const files = await Promise.all(found.map(([entry, file]) => (entry ? filesUnder(entry) : [[file.name, file]])));
    collect(zone.closest("form"), files.flat());
    zone.scrollIntoView({ block: "nearest" });
  });
}

// --- Whenever a page or a part of it is new ---

let polling;
function prepare() {
  const cell = one("[data-cell]");
  if (cell && !one('[data-cell][tabindex="0"]')) {
    cell.tabIndex = 0;
    anchor = null;
    markSelection();
  }
  clearTimeout(polling);
  if (one("[data-poll]")) polling = setTimeout(poll, 700);
}

async function poll() {
  const answer = await ask(location.href);
  if (!answer) return;
  const fresh = one("main", parsed(answer.text));
  if (!one("[data-poll]", fresh)) return replace(one("main"), fresh.innerHTML);
  // The button stays, so that a click on it is never lost.
  one("#step").innerHTML = one("#step", fresh).innerHTML;
  one("#log pre").textContent = one("#log pre", fresh).textContent;
  prepare();
}
prepare();

// In a wide sheet the loads may lie out of sight, and they are what must be looked at.
const firstLoad = one(".grid .load");
if (firstLoad) one("#window").scrollLeft = firstLoad.offsetLeft + 340 - one("#window").clientWidth;
