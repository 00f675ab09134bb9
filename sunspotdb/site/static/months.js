// Move through a month's grid as through a spreadsheet. The form works without this.
const form = document.getElementById("month");
const save = document.getElementById("save");
const rows = [...form.querySelectorAll("tr.cells")].map((row) => [...row.querySelectorAll("[data-column]")]);
let unsaved = "unsaved" in form.dataset;

function destination(key, row, column) {
  const { selectionStart: start, selectionEnd: end, value } = rows[row][column];
  switch (key) {
    case "ArrowUp": return rows[row - 1]?.[column];
    case "ArrowDown": return rows[row + 1]?.[column];
    case "ArrowLeft": return start === 0 ? rows[row][column - 1] : null;
    case "ArrowRight": return end === value.length ? rows[row][column + 1] : null;
    case "Enter": return rows[row + 1]?.[0] ?? save;
  }
}

rows.forEach((cells, row) => cells.forEach((cell, column) => cell.addEventListener("keydown", (event) => {
  const isCommand = event.ctrlKey || event.metaKey;
  if (event.key === "Enter" && isCommand) {
    event.preventDefault();
    form.requestSubmit(save);
  }
  const isPlain = !(isCommand || event.altKey || event.shiftKey || event.isComposing);
  const next = isPlain && destination(event.key, row, column);
  if (next) {
    event.preventDefault();
    next.focus();
    next.select?.();
  }
})));

form.addEventListener("input", () => { unsaved = true; });
form.addEventListener("submit", () => { unsaved = false; });
addEventListener("beforeunload", (event) => { if (unsaved) event.preventDefault(); });
document.getElementById("keys").hidden = false;
