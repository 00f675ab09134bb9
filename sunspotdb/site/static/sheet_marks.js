// Turns clicks and drags on a sheet into the fields of the form beside it. The server works out what they mean:
// after each change it sends the parts that have `data-drawn`, which replace those of the same id.
const form = document.getElementById("measure");
const fields = form.elements;
const rows = document.getElementById("marks");
const frame = form.querySelector(".sheet-frame");
const save = document.getElementById("save");
const unreached = document.getElementById("unreached");
let unsaved = "unsaved" in form.dataset, isAsking = false, isOutdated = false;

const tenths = (pixels) => pixels.toFixed(1);
const inRow = (row, name) => row.querySelector(`[name=${name}]`);
const rowOf = (mark) => document.getElementById(`mark-${mark.dataset.key}`);

function set(values) {
  for (const [name, value] of Object.entries(values)) fields[name].value = value;
}

async function drawnParts() {
  const response = await fetch(form.dataset.preview, { method: "POST", body: new URLSearchParams(new FormData(form)) });
  if (!response.ok) throw new Error(response.statusText);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function show(parts) {
  for (const part of parts.querySelectorAll("[data-drawn]")) {
    const shown = document.getElementById(part.id);
    if (shown && shown.innerHTML !== part.innerHTML) shown.replaceChildren(...part.childNodes);
  }
  if (parts.body.dataset.set && !isOutdated) set(JSON.parse(parts.body.dataset.set));
}

// One request at a time, so that an old answer never overtakes a new one.
async function redraw() {
  isOutdated = true;
  if (isAsking) return;
  isAsking = true;
  while (isOutdated) {
    isOutdated = false;
    unreached.hidden = await drawnParts().then(show).then(() => true, () => false);
  }
  isAsking = false;
}

function changed() {
  unsaved = true;
  redraw();
}

function place(row, x, y) {
  inRow(row, "x").value = tenths(x);
  inRow(row, "y").value = tenths(y);
}

function addRow(x, y) {
  const key = 1 + Math.max(0, ...new FormData(form).getAll("key"));
  rows.insertAdjacentHTML("beforeend", document.getElementById("new-mark").innerHTML.replaceAll("KEY", key));
  place(rows.lastElementChild, x, y);
  return rows.lastElementChild;
}

document.addEventListener("sheet:tap", ({ detail: { x, y, target } }) => {
  if (fields.tool.value === "rim") fields.rim.value += ` ${tenths(x)} ${tenths(y)}`;
  else if (target.dataset.drag === "mark") return inRow(rowOf(target), "spots").focus();
  else if (!target.dataset.drag) inRow(addRow(x, y), "spots").focus();
  changed();
});

document.addEventListener("sheet:drag", ({ detail: { x, y, target } }) => {
  const fromCentre = Math.hypot(x - fields.centre_x.value, y - fields.centre_y.value);
  if (target.dataset.drag === "mark") place(rowOf(target), x, y);
  if (target.dataset.drag === "centre") set({ centre_x: tenths(x), centre_y: tenths(y) });
  if (target.dataset.drag === "radius") set({ radius: tenths(fromCentre) });
  changed();
});

// Or a browser would follow a tap with a mouse's click, which takes the focus from the new mark's box.
frame.addEventListener("touchend", (event) => event.cancelable && event.preventDefault());

form.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-remove], [data-set]")) return;
  if (target.dataset.set) set(JSON.parse(target.dataset.set));
  else target.closest("tr").remove();
  frame.focus({ preventScroll: !target.dataset.set }); // The button may be gone, and on a phone the sheet is far from it.
  changed();
});

// Enter goes on to the next box, so that it saves nothing half done.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  if (event.ctrlKey || event.metaKey) form.requestSubmit(save);
  else if (event.target.matches("input")) {
    const boxes = [...rows.querySelectorAll("input:not([type=hidden])")];
    if (boxes.includes(event.target)) (boxes[boxes.indexOf(event.target) + 1] ?? save).focus();
  } else return;
  event.preventDefault();
});

form.addEventListener("input", ({ target }) => {
  if (target.name === "witnesses") redraw();
  else if (target.name && target.name !== "checked") changed();
});
form.addEventListener("submit", () => { unsaved = false; });
addEventListener("beforeunload", (event) => { if (unsaved) event.preventDefault(); });

// A new sheet is as dark as the last, but shows whole, so that no group is out of sight.
if (!unsaved) form.querySelector("[data-zoom=whole]").click();

// A question is of no use without its buttons, and those of a doubt come last.
if (form.querySelector("#question .warning")) addEventListener("load", () => save.scrollIntoView({ block: "end" }));
